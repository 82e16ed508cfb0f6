package datasets

import (
	"regexp"
	"strings"
)

// expand returns the columns that an entry of a list stands for: the column of that
// name, or else those of the vector of that name, or else those that it matches as a
// pattern, in which * is any text and ? any one character.
func (f *finder) expand(entry string) (columns []int, isPattern bool, err error) {
	if len(f.matches(entry)) == 0 {
		if columns = f.table.vectorColumns(entry); columns != nil {
			return columns, false, nil
		}
		if strings.ContainsAny(entry, "*?") {
			columns, err = f.matchPattern(entry)
			return columns, true, err
		}
	}
	j, err := f.find(entry)
	return []int{j}, false, err
}

func (f *finder) matchPattern(entry string) (columns []int, err error) {
	t := f.table
	wildcards := strings.NewReplacer(`\*`, ".*", `\?`, ".")
	pattern, err := regexp.Compile("^" + wildcards.Replace(regexp.QuoteMeta(fold(entry))) + "$")
	for j := 0; err == nil && j < len(t.columns); j++ {
		if pattern.MatchString(fold(t.columns[j].name)) {
			columns = append(columns, j)
		}
	}
	if columns == nil {
		return nil, fault(CodeUnknownColumn, t.Name(), 0, "no column matches %s", quote(entry)).in(entry).fix("the columns are %s", list(t.Names()))
	}
	return columns, nil
}

// vectorColumns returns the columns of the vector of that name, if there is one.
func (t *Table) vectorColumns(name string) (columns []int) {
	name = fold(name)
	for j := range t.columns {
		if vector := t.vectorOf(j); vector != "" && fold(vector) == name {
			columns = append(columns, j)
		}
	}
	return columns
}

var vectorEntry = regexp.MustCompile(`^(.+)\[\d+\]$`)

// vectorOf returns the name of the vector that column j is an entry of, or "".
func (t *Table) vectorOf(j int) string {
	if m := vectorEntry.FindStringSubmatch(t.columns[j].name); m != nil {
		return m[1]
	}
	return ""
}
