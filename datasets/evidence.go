package datasets

import (
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/datasets/internal/cell"
)

// sighting counts some kind of cell or row, and keeps the first.
type sighting struct {
	count, line int
	text        string
}

func (s *sighting) see(line int, text []byte) {
	s.count++
	if s.count == 1 {
		s.line, s.text = line, string(text)
	}
}

func (s *sighting) merge(other sighting) {
	if other.count > 0 && (s.count == 0 || other.line < s.line) {
		s.line, s.text = other.line, other.text
	}
	s.count += other.count
}

// tally is what the cells of a numeric column showed.
type tally struct {
	missing  int
	words    sighting
	forms    [cell.Forms]sighting // their counts are only zero or not
	units    map[rune]*sighting   // of numbers other than zero
	dashes   sighting             // that were read as zeros
	trailing sighting             // numbers that end in a minus
	defused  bool                 // some number is a formula behind an apostrophe
}

func (t *tally) seeUnit(n cell.Number, line int, text []byte) {
	t.seeSigns(n, line, text)
	if n.Unit != 0 && n.Value != 0 {
		t.unit(n.Unit).see(line, text)
	}
}

func (t *tally) unit(unit rune) *sighting {
	if t.units[unit] == nil {
		if t.units == nil {
			t.units = map[rune]*sighting{}
		}
		t.units[unit] = new(sighting)
	}
	return t.units[unit]
}

func (t *tally) has(form cell.Form) bool { return t.forms[form].count > 0 }

// doubtful returns the first number that the decimal mark would change.
func (t *tally) doubtful() sighting {
	first := t.forms[cell.EitherPoint]
	first.merge(t.forms[cell.EitherComma])
	return first
}

// evidence is what a parse showed. Merged, it does not depend on which core
// parsed which block.
type evidence struct {
	columns   []tally
	passed    [dataRow]sighting
	overlong  sighting // rows with more empty cells at the end than is usual
	swallowed sighting // cells in which a stray quote has caught rows
	lastEmpty bool     // some row has nothing in the last column
	last      []string // the last row, if it could be totals
}

func (e *evidence) merge(other *evidence) {
	for j := range e.columns {
		t, o := &e.columns[j], &other.columns[j]
		t.missing += o.missing
		t.words.merge(o.words)
		t.dashes.merge(o.dashes)
		t.trailing.merge(o.trailing)
		t.defused = t.defused || o.defused
		for form := range t.forms {
			t.forms[form].merge(o.forms[form])
		}
		for unit, seen := range o.units {
			t.unit(unit).merge(*seen)
		}
	}
	for kind := range e.passed {
		e.passed[kind].merge(other.passed[kind])
	}
	e.overlong.merge(other.overlong)
	e.swallowed.merge(other.swallowed)
	e.lastEmpty = e.lastEmpty || other.lastEmpty
}

// reviseKinds makes a column numeric if it has no more words than numbers, and
// reports whether that changed any.
func (r *reader) reviseKinds() bool {
	changed := false
	for j := range r.columns {
		c, t := &r.columns[j], &r.evidence.columns[j]
		switch {
		case c.numeric() && t.words.count > r.rows-t.missing-t.words.count:
			c.slot, changed = -1, true
		case !c.numeric() && c.mostlyNumbers(r.dataRows()):
			c.slot, changed = 0, true
		}
	}
	r.assignSlots()
	return changed
}

func (c *column) mostlyNumbers(rows int) bool {
	var kinds [3]int
	var text []byte
	for i := 0; i < rows && 2*kinds[cell.Word] <= rows; i++ {
		text = append(text[:0], c.cells.at(i)...)
		if !isCode(c.codes, c.cells.at(i)) {
			kinds[cell.KindOf(text)]++
		}
	}
	return kinds[cell.Numeric] >= kinds[cell.Word]
}

// fileMarks reports which decimal marks the columns prove.
func (r *reader) fileMarks() (point, comma bool) {
	for j := range r.evidence.columns {
		t := &r.evidence.columns[j]
		point = point || t.has(cell.Point) && !t.has(cell.Comma)
		comma = comma || t.has(cell.Comma) && !t.has(cell.Point)
	}
	return point, comma
}

// markOf decides a column's decimal mark: by its own cells, or else by the other
// columns, or else by the custom of its delimiter. It may not be sure.
func (r *reader) markOf(t *tally, filePoint, fileComma bool) (comma, sure bool) {
	commaSeparated := r.format.Delimiter == "," || r.origin.generated
	printed := r.origin.generated && r.origin.typed == nil // records, in which a program's numbers have points
	switch {
	case r.asked.Decimal != "":
		return r.asked.Decimal == DecimalComma, true
	case printed && t.has(cell.Comma) && !t.has(cell.Point):
		return true, !t.has(cell.EitherPoint)
	case t.has(cell.Point) || t.has(cell.Comma):
		return !t.has(cell.Point), true
	case t.doubtful().count == 0:
		return fileComma && !filePoint, true
	case fileComma && printed && t.has(cell.EitherPoint):
		return false, filePoint
	case filePoint != fileComma:
		return fileComma, true
	case filePoint:
		return false, false
	}
	return false, commaSeparated || r.format.Delimiter != ";" && !t.has(cell.EitherComma)
}

// reviseMarks settles the decimal marks and reports whether any value changes.
func (r *reader) reviseMarks() bool {
	changed := false
	point, comma := r.fileMarks()
	for j := range r.columns {
		c, t := &r.columns[j], &r.evidence.columns[j]
		isComma, _ := r.markOf(t, point, comma)
		changed = changed || isComma != c.comma && t.doubtful().count > 0
		c.comma = isComma
	}
	return changed
}

// findFaults records why a column cannot be used as numbers. That is an error
// only once the column is wanted.
func (r *reader) findFaults() {
	point, comma := r.fileMarks()
	var grouped []string
	example := ""
	for j := range r.columns {
		c, t := &r.columns[j], &r.evidence.columns[j]
		if !c.numeric() {
			c.fault = r.textFault(j)
			continue
		}
		c.missing += t.missing + t.words.count
		_, sure := r.markOf(t, point, comma)
		if byCustom := !point && !comma && r.asked.Decimal == "" && r.format.Delimiter != "," && !r.origin.generated; byCustom && t.has(cell.EitherPoint) {
			sure = sure && !r.looksGrouped(c)
		}
		c.fault = r.numberFault(j, sure || r.asked.Layout != nil)
		thousands := t.forms[cell.EitherComma]
		if c.comma {
			thousands = t.forms[cell.EitherPoint]
		}
		if thousands.count > 0 && c.fault == nil && r.asked.Decimal == "" && !t.has(cell.Point) && !t.has(cell.Comma) {
			grouped = append(grouped, c.name)
			if example == "" {
				example = thousands.text
			}
		}
	}
	if grouped != nil {
		r.note("thousands", "in %s, a number such as %s was read as thousands; pass --decimal if that is wrong", list(grouped), quote(example))
	}
	r.noteSigns()
	r.noteSwallowed()
}

// looksGrouped reports whether a column is like 950, 1.020, 870: its whole
// numbers reach the hundreds and the others do not, as when points group thousands.
func (r *reader) looksGrouped(c *column) bool {
	hundreds := false
	return r.all(c, func(_ int, x float64) bool {
		large := math.Abs(x) >= 100
		hundreds = hundreds || large
		return !large || x == math.Trunc(x)
	}) && hundreds
}

func (r *reader) textFault(j int) *Error {
	c := &r.columns[j]
	for row := range r.dataRows() {
		if text := c.cells.at(row); cell.KindOf([]byte(text)) == cell.Word && !isCode(c.codes, text) {
			return r.wordFault(j, sighting{line: r.Line(row), text: text}).fix("pass --one-hot %s to cluster on its categories", argument(c.name))
		}
	}
	return r.wordFault(j, sighting{line: r.Line(0), text: c.cells.at(0)}).fix("fix the cell")
}

func (r *reader) wordFault(j int, word sighting) *Error {
	name := r.columns[j].name
	return fault(CodeNotANumber, r.Name(), r.fileLine(word.line, j), "column %s has %s, which is not a number", quote(name), quote(word.text)).in(name)
}

func (r *reader) numberFault(j int, sure bool) *Error {
	c, t := &r.columns[j], &r.evidence.columns[j]
	ambiguous := func(seen sighting, cause string, args ...any) *Error {
		err := fault(CodeAmbiguous, r.Name(), r.fileLine(seen.line, j), cause, args...).in(c.name)
		err.Cause = "column " + quote(c.name) + " has " + quote(seen.text) + err.Cause
		return err.fix("write the column in one way or pass --exclude %s", argument(c.name))
	}
	right, wrong, mark := t.forms[cell.Point], t.forms[cell.Comma], "point"
	if c.comma {
		right, wrong, mark = wrong, right, "comma"
	}
	switch {
	case t.words.count > 0:
		return r.wordFault(j, t.words).fix("fix the cell, pass --na %s if it means missing, or pass --exclude %s", argument(t.words.text), argument(c.name))
	case wrong.count > 0 && right.count > 0:
		if wrong.line < right.line {
			right, wrong = wrong, right
		}
		return ambiguous(wrong, " but %s on line %d, with another decimal mark", quote(right.text), r.fileLine(right.line, j))
	case wrong.count > 0:
		return ambiguous(wrong, ", which is not a number with a decimal %s", mark).fix("change or leave out --decimal")
	case !sure:
		return ambiguous(t.doubtful(), ", whose mark could be decimal or could group thousands").fix("pass --decimal point or --decimal comma")
	}
	var units []*sighting
	for _, seen := range t.units {
		units = append(units, seen)
	}
	slices.SortFunc(units, func(a, b *sighting) int { return a.line - b.line })
	if len(units) > 1 {
		return ambiguous(*units[1], " but %s on line %d, in another unit", quote(units[0].text), r.fileLine(units[0].line, j))
	}
	if percent := t.units['%']; percent != nil && percent.count < r.nonZero(c) {
		return ambiguous(*percent, " among numbers without a percent sign")
	}
	return nil
}

func (r *reader) nonZero(c *column) (n int) {
	for row := range r.dataRows() {
		if x := r.value(row, c); x != 0 && !math.IsNaN(x) {
			n++
		}
	}
	return n
}
