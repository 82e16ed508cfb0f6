package scan

import (
	"bytes"
	"slices"

	"github.com/sdpclust/sdpclust/datasets/internal/cell"
)

// QuotedLines returns the first line of a table whose lines are each one quoted
// cell with a row inside, or 0 for any other.
func (s *Sample) QuotedLines() int {
	var inner []byte
	first, quoted := 0, 0
	for i := range s.records {
		r := &s.records[i]
		if r.extent > 1 {
			continue
		}
		inner = append(append(inner, r.cells[0]...), '\n')
		if r.raw[0] == '"' {
			quoted++
			if first == 0 {
				first = r.line
			}
		}
	}
	if 2*quoted <= len(s.records) {
		return 0
	}
	within := Sniff(inner)
	layout, err := within.Locate(Detect)
	if err != nil || within.Cells < 2 || within.agree < mostAgree || !slices.Contains(within.kinds, cell.Numeric) {
		return 0
	}
	// "1,5" is also a number. Only a header of as many names tells, unless it reads as "mass, kg".
	if s.kinds[0] == cell.Numeric && (layout.HeaderLine == 0 || within.Dialect.Gap > 0 || within.records[0].isProse()) {
		return 0
	}
	if layout.RowNames || layout.HeaderLine == 0 && (len(layout.Titles) > 0 || within.Dialect.Gap > 0) { // text such as "item 7"
		return 0
	}
	return first
}

// mostAgree is the share of records of one length that leaves room for a few bad rows.
const mostAgree = 0.8

// partsColumns reports whether a sample that was split at blanks is a table of
// several columns, though each line could be one number with grouped thousands:
// it has a name for each, and no cell is padded with zeros as a group may be.
func (s *Sample) partsColumns() bool {
	layout, err := s.Locate(Detect)
	if err != nil || s.Cells < 2 || s.agree < mostAgree || layout.HeaderLine == 0 || layout.RowNames || slices.Contains(s.kinds, cell.Word) {
		return false
	}
	for _, r := range s.records {
		if r.line == layout.HeaderLine && r.isUnits() || slices.ContainsFunc(r.cells, isZeroPadded) {
			return false
		}
	}
	return true
}

func isZeroPadded(text []byte) bool { return len(text) > 1 && text[0] == '0' && text[1]-'0' <= 9 }

// GroupedByBlank returns a line such as "30 165" if all rows can be read both as
// one number and as several, and the header does not settle it.
func (s *Sample) GroupedByBlank(layout Layout) string {
	if s.Dialect.Delimiter != 0 && s.Dialect.Gap != 1 {
		return ""
	}
	example, rows, blanks := "", 0, 0
	for i := range s.records {
		r := &s.records[i]
		line := cell.Trim(r.raw)
		parts := bytes.Split(line, []byte(" "))
		switch {
		case r.line == layout.HeaderLine && len(parts) == 1:
			return ""
		case r.line < layout.DataLine || r.numbers == 0:
			continue
		case !cell.IsNumber(line), s.Cells == 1 && slices.ContainsFunc(parts, isZeroPadded):
			return ""
		}
		rows++
		if len(parts) > 1 && cell.IsNumber(parts[0]) && cell.IsNumber(parts[1]) {
			blanks++
			if example == "" {
				example = string(line)
			}
		}
	}
	if float64(blanks) < mostAgree*float64(rows) {
		return ""
	}
	return example
}

// isDuration reports whether a cell is a duration that could hardly be a name.
func isDuration(text []byte) bool {
	_, ok := cell.ParseDuration(string(text))
	return ok && bytes.IndexByte(text, ':') >= 0
}
