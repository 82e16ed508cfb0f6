package datasets

import (
	"regexp"
	"strings"
)

// expand returns the columns that an entry of a list stands for: the column of that
// name, or else those that it matches as a pattern, in which * is any text and ? any
// one character. A vector that has its entries stands for those.
func (f *finder) expand(entry string) (columns []int, isPattern bool, err error) {
	t := f.table
	isPattern = len(f.matches(entry)) == 0 && strings.ContainsAny(entry, "*?")
	if isPattern {
		columns = t.matchPattern(entry)
	} else {
		j, err := f.find(entry)
		if err != nil {
			return nil, false, err
		}
		columns = []int{j}
	}
	if columns == nil {
		return nil, true, fault(CodeUnknownColumn, t.Name(), 0, "no column matches %s", quote(entry)).in(entry).fix("the columns are %s", list(t.Names()))
	}
	var expanded []int
	for _, j := range columns {
		entries := t.entriesOf(j)
		if entries == nil {
			entries = []int{j}
		}
		expanded = append(expanded, entries...)
	}
	return expanded, isPattern, nil
}

func (t *Table) matchPattern(entry string) (columns []int) {
	wildcards := strings.NewReplacer(`\*`, ".*", `\?`, ".")
	pattern, err := regexp.Compile("^" + wildcards.Replace(regexp.QuoteMeta(fold(entry))) + "$")
	for j := 0; err == nil && j < len(t.columns); j++ {
		if pattern.MatchString(fold(t.columns[j].name)) {
			columns = append(columns, j)
		}
	}
	return columns
}

// entriesOf returns the columns that hold the entries of column j, if it is a list.
func (t *Table) entriesOf(j int) (entries []int) {
	for k := t.fileColumns(); t.columns[j].list && k < len(t.columns); k++ {
		if t.columns[k].vector == t.columns[j].name {
			entries = append(entries, k)
		}
	}
	return entries
}

// listsIn returns the vectors that some entries of a list name, match or are part of.
func (t *Table) listsIn(entries []string) (lists map[string]int) {
	find := t.finder()
	for _, entry := range entries {
		columns := []int{find.listNamed(entry)}
		if columns[0] < 0 && len(find.matches(entry)) == 0 {
			columns = t.matchPattern(entry)
		}
		for _, j := range columns {
			if j >= 0 && t.columns[j].list {
				lists = with(lists, t.columns[j].name, 0)
			}
		}
	}
	return lists
}
