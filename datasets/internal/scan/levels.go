package scan

import (
	"bytes"
	"slices"

	"github.com/sdpclust/sdpclust/datasets/internal/cell"
)

// isLevel reports whether record i, below the header in record names, is a further
// level of a pivot table's headings, though it may hold numbers:
//
//	,sales,sales,staff,staff
//	year,2022,2023,2022,2023
//	shop,,,,
func (s *Sample) isLevel(names, i int) bool {
	header, r := &s.records[names], &s.records[i]
	if len(r.cells) != s.Cells || len(s.records)-i < 3 {
		return false
	}
	grouped := s.hasGroups(header)
	switch {
	case s.namesIndex(r):
		return grouped && (i > names+1 || header.numbers > 0) || i > names+1 && len(header.cells[0]) == 0
	case s.holdsYears(r) && (grouped || s.liesApart(r) && !s.hasName(r)):
		return true
	case !grouped:
		return false
	case s.isPeriodic(r) && !slices.ContainsFunc(s.body, s.isPeriodic) && len(s.body) > 3:
		return true
	}
	// pandas leaves the corner empty, and names the index on a line below the last level.
	later := s.records[i+1 : min(len(s.records), names+1+mostHeadings)]
	return (len(header.cells[0]) == 0 || header.numbers > 0) && r.isUnmarked() && slices.ContainsFunc(later, func(r record) bool { return s.namesIndex(&r) })
}

// overNumbers returns a record's cells in the numeric columns.
func (s *Sample) overNumbers(r *record) (cells [][]byte) {
	for j, text := range r.cells[:min(len(r.cells), s.Cells)] {
		if s.kinds[j] == cell.Numeric && (j > 0 || r.kinds[0] == cell.Numeric) {
			cells = append(cells, text)
		}
	}
	return cells
}

// hasGroups reports whether a header gives some numeric columns one name, or
// leaves one blank after a name, as a merged cell does.
func (s *Sample) hasGroups(header *record) bool {
	seen := map[string]bool{}
	for _, name := range s.overNumbers(header) {
		if seen[string(name)] || len(name) == 0 && len(seen) > 0 {
			return true
		}
		if len(name) > 0 {
			seen[string(name)] = true
		}
	}
	return false
}

// namesIndex reports whether a record has words in its first cells and nothing else.
func (s *Sample) namesIndex(r *record) bool {
	return len(r.cells) == s.Cells && r.words == r.filled && r.filled == r.extent && r.extent < s.width && !s.recurs(r, 0)
}

// holdsYears reports whether a record has a year over every numeric column, as no
// usual row has.
func (s *Sample) holdsYears(r *record) bool {
	values := r.values()
	return len(values) > 1 && len(values) == len(s.overNumbers(r)) && areYears(values) &&
		!slices.ContainsFunc(s.body, func(other *record) bool { return other.numbers > 0 && areYears(other.values()) })
}

// hasName reports whether a record has text that could name a row of data.
func (s *Sample) hasName(r *record) bool {
	return slices.ContainsFunc(r.cells, func(text []byte) bool {
		return cell.KindOf(text) == cell.Word && !bytes.EqualFold(text, []byte("year"))
	})
}

// isPeriodic reports whether the cells over the numeric columns run through the
// same two or more labels again and again.
func (s *Sample) isPeriodic(r *record) bool {
	cells := s.overNumbers(r)
	if len(cells) < 4 {
		return false
	}
	period := 1 + slices.IndexFunc(cells[1:], func(text []byte) bool { return bytes.Equal(text, cells[0]) })
	return period > 1 && len(cells) >= 2*period && slices.EqualFunc(cells[period:], cells[:len(cells)-period], bytes.Equal)
}

// isLoneUnit reports whether a record's one word is a unit, as in ",-,$": it is
// short or in brackets, and the text columns have nothing beside it.
func (s *Sample) isLoneUnit(r *record) bool {
	return r.words == 1 && len(r.cells) == s.Cells && s.used > 1 && !s.isStrayRow(r) && !s.namesIndex(r)
}
