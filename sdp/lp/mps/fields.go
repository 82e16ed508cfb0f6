package mps

import (
	"fmt"
	"math"
	"strings"

	"github.com/sdpclust/sdpclust/sdp/internal/textfile"
)

const (
	// infinite is the size from which a limit is no limit.
	infinite = 1e30
	// vast is that size for HiGHS and some others.
	vast = 1e20
)

// record is a data line: a type, a name, and two pairs of a name and a value.
// A field that is left out is empty.
type record [6]string

// fixedFields are the columns of a record's fields, from 0 and without the last.
var fixedFields = [6][2]int{{1, 3}, {4, 12}, {14, 22}, {24, 36}, {39, 47}, {49, 61}}

// Columns 73 to 80 of a punched card hold its number.
const cardText, cardWidth = 72, 80

func (p *parser) fixedRecord(line string) (r record, err error) {
	if len(line) > cardText && len(line) <= cardWidth {
		line, p.blankLine = line[:cardText], max(p.blankLine, p.line)
	}
	part := func(lo, hi int) string { return strings.Trim(line[min(lo, len(line)):min(hi, len(line))], " ") }
	end := 0
	for i, f := range fixedFields {
		if part(end, f[0]) != "" {
			return r, misplaced(line, end)
		}
		field := part(f[0], f[1])
		if (i == 2 || i == 4) && p.isComment(field) {
			return r, nil
		}
		if strings.Contains(field, "\t") {
			return r, misplaced(line, f[0])
		}
		if p.blankLine == 0 && strings.Contains(field, " ") {
			p.blankLine = p.line
		}
		r[i], end = field, f[1]
	}
	if part(end, len(line)) != "" {
		return r, misplaced(line, end)
	}
	return r, nil
}

func misplaced(line string, from int) error {
	return fmt.Errorf("the text at column %d does not keep to the fields of fixed MPS (columns 2-3, 5-12, 15-22, 25-36, 40-47 and 50-61); "+
		"align it, or take the blanks out of all names", len(line)-len(strings.TrimLeft(line[from:], " "))+1)
}

// isComment reports whether a field starts a comment: it starts with $, and is no name.
func (p *parser) isComment(field string) bool {
	if !strings.HasPrefix(field, "$") {
		return false
	}
	_, isRow := p.rowIndex[field]
	_, isColumn := p.columnIndex[field]
	return !isRow && !isColumn
}

// freeRecord places the words of a line by their number, since a set's name may be left out.
func (p *parser) freeRecord(line string) (r record, err error) {
	words := p.words[:0]
	for word := range strings.FieldsFuncSeq(line, isBlank) {
		if len(words) >= 2 && p.isComment(word) || len(words) > len(r) {
			break
		}
		words = append(words, word)
	}
	p.words = words
	switch n := len(words); {
	case p.section == rowsSection && n == 2:
		copy(r[:], words)
	case p.section == rowsSection, p.section == columnsSection && n%2 == 0, n < 2, n > 5, p.section == boundsSection && n > 4:
		return r, p.misshapen()
	case p.section == boundsSection:
		r[0] = words[0]
		if p.namesBoundSet(words) {
			copy(r[1:], words[1:])
		} else {
			copy(r[2:], words[1:])
		}
	default:
		copy(r[2-n%2:], words)
	}
	return r, nil
}

func isBlank(r rune) bool { return r == ' ' || r == '\t' }

// namesBoundSet tells "FR SET X" from "UP X 4" and "BV X 1".
func (p *parser) namesBoundSet(words []string) bool {
	if len(words) != 3 {
		return len(words) == 4
	}
	_, second := p.columnIndex[words[1]]
	_, third := p.columnIndex[words[2]]
	if needsValue(strings.ToUpper(words[0])) {
		return !second && third
	}
	if !third {
		_, isNumber := textfile.Number(words[2])
		return !isNumber && (!second || words[1] == p.set.first)
	}
	return !second || p.set.first != "" || !p.set.started
}

func (p *parser) misshapen() error {
	shape := "a set name, which may be left out, and one or two pairs of a row and a value"
	switch p.section {
	case rowsSection:
		shape = "a type (N, E, L or G) and a name"
	case columnsSection:
		shape = "a column and one or two pairs of a row and a value"
	case boundsSection:
		shape = "a type, a set name, which may be left out, a column and, except for FR, MI, PL and BV, a value"
	}
	return fmt.Errorf("a line of %s must have %s", p.section, shape)
}

// noteVast warns of a limit or a cost that programs disagree about.
func (p *parser) noteVast(v float64) {
	if size := math.Abs(v); size >= vast && size < infinite {
		p.warn("vast_number", p.line, "a number from 1e20 up to 1e30 in size, such as %g, is taken as it stands; HiGHS takes it for infinite, so write 1e30 if that is meant", v)
	}
}

// limit reads a number that may be infinite.
func limit(field string) (float64, error) {
	v, ok := textfile.Number(field)
	switch {
	case !ok || strings.ContainsAny(field, "xX"):
		return 0, fmt.Errorf("%.40q is not a number; write one such as -1.5 or 2e-3", field)
	case math.Abs(v) >= infinite:
		return math.Copysign(math.Inf(1), v), nil
	}
	return v, nil
}
