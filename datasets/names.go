package datasets

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"
)

// Find returns the place in Names of the column with that name: the exact name,
// or else the only one that differs in case and padding. The error for a miss
// suggests the nearest name.
func (t *Table) Find(name string) (int, error) { return t.finder().find(name) }

// finder looks up many names in a wide table without a search for each.
type finder struct {
	table  *Table
	exact  map[string]int
	folded map[string][]int // made at the first miss
}

func (t *Table) finder() *finder {
	f := &finder{table: t, exact: make(map[string]int, len(t.columns))}
	for j := range t.columns {
		f.exact[t.columns[j].name] = j
		if path := t.columns[j].declared.Path; path != "" {
			f.exact[path] = j
		}
	}
	return f
}

// matches returns the columns that name can stand for.
func (f *finder) matches(name string) []int {
	if j, ok := f.exact[name]; ok {
		return []int{j}
	}
	if f.folded == nil {
		f.folded = make(map[string][]int, len(f.exact))
		for j := range f.table.columns {
			key := fold(f.table.columns[j].name)
			f.folded[key] = append(f.folded[key], j)
		}
	}
	return f.folded[fold(name)]
}

// optional returns the column of that name, or -1.
func (f *finder) optional(name string) int {
	if found := f.matches(name); len(found) == 1 {
		return found[0]
	}
	return -1
}

func (f *finder) find(name string) (int, error) {
	found, names := f.matches(name), f.table
	switch len(found) {
	case 1:
		return found[0], nil
	case 0:
		err := fault(CodeUnknownColumn, names.Name(), 0, "there is no column %s", quote(name)).in(name)
		if near := nearest(name, names.Names()); near != "" {
			return -1, err.fix("did you mean %s?", quote(near))
		}
		return -1, err.fix("the columns are %s", list(names.Names()))
	}
	return -1, fault(CodeAmbiguous, names.Name(), 0, "%s could be column %s or %s", quote(name),
		quote(names.columns[found[0]].name), quote(names.columns[found[1]].name)).in(name).fix("write the name exactly")
}

// fold removes differences of case, padding, Unicode composition and defusing.
func fold(name string) string {
	return norm.NFC.String(strings.ToLower(strings.Join(strings.Fields(undefuse(name)), " ")))
}

// nearest returns the name that is fewest edits away, if it is close at all.
func nearest(name string, names []string) string {
	const longest = 100 // bounds the work of one comparison
	want := []rune(fold(name))
	best, fewest := "", len(want)/2+1
	for _, other := range names {
		have := []rune(fold(other))
		if len(want) > longest || len(have) > longest {
			continue
		}
		edits := editDistance(want, have)
		if len(want) >= 3 && strings.Contains(string(have), string(want)) {
			edits = min(edits, len(want)/2)
		}
		if edits < fewest {
			best, fewest = other, edits
		}
	}
	return best
}

func editDistance(a, b []rune) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

// nameColumns makes columns with distinct, non-empty names from a header, which
// is nil for a table without one.
func nameColumns(header []string, width int) ([]column, []Note) {
	columns := make([]column, width)
	taken := make(nameSet, width)
	for j := range min(width, len(header)) {
		if name := header[j]; name != "" && taken[name] == 0 {
			columns[j].name, taken[name] = name, 1
		}
	}
	var renamed []string
	for j := range columns {
		c := &columns[j]
		switch {
		case c.name != "":
		case j < len(header) && header[j] != "":
			c.name = taken.claim(header[j])
			renamed = append(renamed, c.name)
		default:
			c.name, c.unnamed = taken.claim(fmt.Sprintf("column_%d", j+1)), header != nil
		}
	}
	if renamed == nil {
		return columns, nil
	}
	return columns, []Note{note("renamed_columns", "columns that repeat an earlier name are called %s", list(renamed))}
}

// nameSet holds, for each name in use, the last suffix that was tried on it.
type nameSet map[string]int

// claim takes name, or name_2, name_3 and so on where it is in use.
func (s nameSet) claim(name string) string {
	free := name
	for s[free] > 0 {
		s[name]++
		free = fmt.Sprintf("%s_%d", name, s[name])
	}
	s[free] = 1
	return free
}
