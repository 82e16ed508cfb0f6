package datasets

import (
	"bytes"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/datasets/internal/cell"
)

var zeroText = []byte("0")

// readDashes turns the padded dashes of the accounting format into zeros, in the
// record that has just been split. Once trimmed, they would be missing cells.
func (p *parser) readDashes(line int) {
	cells, r := p.split.Cells, p.reader
	for j, text := range cells[:min(len(cells), len(p.fields))] {
		if !cell.IsPaddedDash(text) || p.fields[j].slot < 0 || isCode(r.columns[j].codes, "-") {
			continue
		}
		if stored := r.asked.Layout; stored != nil && !slices.Contains(stored.decisions.Zeros, j) || p.isSpacedOut() {
			continue
		}
		p.evidence.columns[j].dashes.see(line, text)
		cells[j] = zeroText
	}
}

// isSpacedOut reports whether the blanks in a record belong to its delimiters, as
// in "1 ; - ; 3" and in tables that are drawn with pipes.
func (p *parser) isSpacedOut() bool {
	cells, last := p.split.Cells, len(p.split.Cells)-1
	if p.reader.format.Delimiter == "|" {
		return true
	}
	for j, text := range cells {
		if bytes.HasPrefix(text, []byte(" ")) != (j > 0) || bytes.HasSuffix(text, []byte(" ")) != (j < last) {
			return false
		}
	}
	return true
}

// seeSigns tallies the spellings that may be meant in another way.
func (t *tally) seeSigns(n cell.Number, line int, text []byte) {
	switch {
	case n.Value < 0 && (cell.EndsInMinus(text) || cell.HasDashForCents(text)):
		t.trailing.see(line, text)
	case n.Value == 0 && n.Unit != 0 && cell.IsCurrencyDash(text):
		t.dashes.see(line, text)
	case bytes.HasPrefix(text, []byte(`'="`)):
		t.defused = true
	}
}

// noteSigns tells how dashes were read, and records what the spelling shows.
func (r *reader) noteSigns() {
	var zeros []string
	for j := range r.columns {
		c, t := &r.columns[j], &r.evidence.columns[j]
		if !c.numeric() {
			continue
		}
		c.amount, c.revised = len(t.units) > 0, t.dashes.count > 0 || t.defused
		if t.dashes.count > 0 && r.asked.Layout == nil {
			r.layout.Zeros = append(r.layout.Zeros, j)
		}
		if t.dashes.count > 0 && c.fault == nil {
			zeros = append(zeros, c.name)
		}
		if t.trailing.count > 0 && c.fault == nil {
			r.noteTrailingMinus(j, t.trailing)
		}
	}
	if zeros != nil {
		dash := r.evidence.columns[r.finder().optional(zeros[0])].dashes.text
		r.note("accounting_zero", "in %s, %s was read as 0, as the accounting format writes it; pass --na=%s if it means missing",
			list(zeros), quote(dash), argument(string(cell.Trim([]byte(dash)))))
	}
}

// noteTrailingMinus warns where a dash after a number may be no sign.
func (r *reader) noteTrailingMinus(j int, seen sighting) {
	c, meaning := &r.columns[j], `"or less" or an open range`
	if cell.HasDashForCents([]byte(seen.text)) {
		meaning = `"and no cents"`
	} else if !r.mayBeOpenRange(c) {
		return
	}
	r.note("trailing_minus", "in %s, %s on line %d was read as a negative number; if it means %s, remove the dash",
		quote(c.name), quote(seen.text), r.fileLine(seen.line, j), meaning)
}

// mayBeOpenRange reports whether a column's negative numbers fit it better without
// their sign, as "1939-" does among years: they are one value at an end of the
// others, or they lie far below them. A ledger's credits do neither.
func (r *reader) mayBeOpenRange(c *column) bool {
	low, high, least, most := math.Inf(1), math.Inf(-1), math.Inf(1), math.Inf(-1)
	r.all(c, func(_ int, x float64) bool {
		if x < 0 {
			least, most = min(least, -x), max(most, -x)
		} else {
			low, high = min(low, x), max(high, x)
		}
		return true
	})
	return low <= high && (least == most && (least <= low || least >= high) || low+least > farRanges*(high-low))
}
