package mps

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/sdpclust/sdpclust/sdp/lp"
)

// WriteSettings controls [Write]. The zero WriteSettings are the defaults.
type WriteSettings struct {
	// Fixed makes the file valid as fixed MPS at any cost: names over 8 bytes are
	// replaced, and numbers are rounded to 12 characters.
	Fixed bool
}

// Written tells how a file differs from the problem that it was made of.
type Written struct {
	// Fixed is set if the file is valid as fixed MPS. It is always valid as free MPS.
	Fixed bool
	// Negated is set if the file minimises the negative of the objective.
	Negated bool
	// Constant names the added column, fixed at 1, whose cost is the offset. It is
	// empty if there is none.
	Constant string
	// Renamed lists the rows and then the columns whose names could not be kept.
	Renamed []Rename
	// Rounded counts the numbers that lost digits.
	Rounded int
}

// Rename is a name in the problem and the one in the file.
type Rename struct{ From, To string }

// Write writes a problem in a form that all programs read alike. They disagree
// about OBJSENSE and about the sign of the objective's right-hand side, so neither
// is used: a maximum is written as the minimum of the negated objective, and the
// offset as the cost of a last column that is fixed at 1. A problem without columns
// also gets that one. Blanks in names become underscores, and a name that is
// missing, repeated or too long gives way to a numbered one.
//
// Numbers read back exactly, except that one limit of a row with two is a sum in
// MPS and may be off by a rounding error. Fields are aligned, so the file is also
// fixed MPS if all names and numbers fit.
func Write(w io.Writer, p *lp.Problem, s WriteSettings) (Written, error) {
	if err := checkWritable(p); err != nil {
		return Written{}, err
	}
	out := &writer{Writer: bufio.NewWriter(w), settings: s, written: Written{Fixed: true, Negated: p.Maximize}}
	out.prepare(p)
	out.heading(p.Name)
	out.rowsSection()
	out.columnsSection()
	out.sideSections()
	out.boundsSection()
	out.text(string(endSection))
	return out.written, out.Flush()
}

func checkWritable(p *lp.Problem) error {
	if err := p.Validate(); err != nil {
		return err
	}
	huge := func(v float64) bool { return math.Abs(v) >= infinite && !math.IsInf(v, 0) }
	found := huge(p.Offset) || slices.ContainsFunc(p.Columns, func(c lp.Column) bool { return huge(c.Cost) || huge(c.Lower) || huge(c.Upper) })
	for i, r := range p.Rows {
		if r.Lower > r.Upper {
			return fmt.Errorf("mps: row %d has its lower limit above its upper one, which MPS cannot state", i+1)
		}
		found = found || huge(r.Lower) || huge(r.Upper) || huge(r.Upper-r.Lower) || slices.ContainsFunc(r.Terms, func(t lp.Term) bool { return huge(t.Value) })
	}
	if found {
		return fmt.Errorf("mps: the problem has a finite number of %g or more in size, which MPS takes for infinite; scale it down", infinite)
	}
	return nil
}

// writer leaves errors to Flush, which returns the first.
type writer struct {
	*bufio.Writer
	settings WriteSettings
	written  Written

	rows                       []lp.Row
	columns                    []lp.Column
	rowNames, columnNames      []string
	objective                  string
	rhsSet, rangeSet, boundSet string
	// pending is the heading that the next record needs.
	pending section
	line    []byte
}

func (w *writer) prepare(p *lp.Problem) {
	longest := freeNameBytes
	if w.settings.Fixed {
		longest = fixedNameBytes
	}
	w.rows, w.columns = p.Rows, slices.Clip(p.Columns)
	for _, r := range p.Rows {
		w.rowNames = append(w.rowNames, r.Name)
	}
	for _, c := range p.Columns {
		w.columnNames = append(w.columnNames, c.Name)
	}
	rows, columns := namer{"R", longest, map[string]bool{}, 0}, namer{"C", longest, map[string]bool{}, 0}
	var renamed []Rename
	w.rowNames, w.written.Renamed = rows.assign(w.rowNames)
	w.columnNames, renamed = columns.assign(w.columnNames)
	w.written.Renamed = append(w.written.Renamed, renamed...)
	w.objective = rows.fresh("OBJ")
	if p.Offset != 0 || len(p.Columns) == 0 {
		w.written.Constant = columns.fresh("CONSTANT")
		w.columns = append(w.columns, lp.Column{Cost: p.Offset, Lower: 1, Upper: 1})
		w.columnNames = append(w.columnNames, w.written.Constant)
	}
	w.rhsSet, w.rangeSet, w.boundSet = setName("RHS", &rows, &columns), setName("RNG", &rows, &columns), setName("BND", &rows, &columns)
}

func (w *writer) text(line string) { _, _ = w.WriteString(line + "\n") }

func (w *writer) heading(name string) {
	if w.written.Negated {
		w.text("* The objective is negated: the maximum sought is minus this file's minimum.")
	}
	if w.written.Constant != "" {
		w.text("* The cost of " + w.written.Constant + ", which is fixed at 1, is the objective's constant.")
	}
	name = cmp.Or(portable(name), "LP")
	w.text("NAME          " + strings.ToValidUTF8(name[:min(len(name), freeNameBytes)], ""))
}

// record writes each field in its fixed place, or as near to it as it can.
func (w *writer) record(fields ...string) {
	if w.pending != "" {
		w.text(string(w.pending))
		w.pending = ""
	}
	line := w.line[:0]
	for i, field := range fields {
		if field == "" {
			continue
		}
		for line = append(line, ' '); len(line) < fixedFields[i][0]; {
			line = append(line, ' ')
		}
		line = append(line, field...)
		w.written.Fixed = w.written.Fixed && len(line) <= fixedFields[i][1]
	}
	w.line = append(line, '\n') //nolint:gocritic // line is the reused buffer
	_, _ = w.Write(w.line)
}

func (w *writer) number(v float64) string {
	if v == 0 {
		return "0"
	}
	text := numberText(v, -1)
	if w.settings.Fixed && len(text) > fixedNumberBytes {
		w.written.Rounded++
		return roundedText(v)
	}
	return text
}

// rowForm returns a row's type, right-hand side and range. Of two limits the
// smaller in size is the one given, so that the sum costs the other no accuracy.
func rowForm(r lp.Row) (kind string, rhs, width float64) {
	width = r.Upper - r.Lower
	if math.IsInf(width, 1) {
		width = 0
	}
	switch {
	case r.Lower == r.Upper:
		return "E", r.Lower, 0
	case math.IsInf(r.Lower, -1) && math.IsInf(r.Upper, 1):
		return "N", 0, 0
	case math.Abs(r.Lower) <= math.Abs(r.Upper):
		return "G", r.Lower, width
	}
	return "L", r.Upper, width
}

func (w *writer) rowsSection() {
	w.pending = rowsSection
	w.record("N", w.objective)
	for i, r := range w.rows {
		kind, _, _ := rowForm(r)
		w.record(kind, w.rowNames[i])
	}
}

func (w *writer) columnsSection() {
	type entry struct {
		row   int
		value float64
	}
	entries := make([][]entry, len(w.columns))
	for i, r := range w.rows {
		for _, t := range r.Terms {
			if t.Value != 0 {
				entries[t.Column] = append(entries[t.Column], entry{i, t.Value})
			}
		}
	}
	w.pending = columnsSection
	for j, c := range w.columns {
		if w.written.Negated {
			c.Cost = -c.Cost
		}
		if c.Cost != 0 || len(entries[j]) == 0 {
			w.record("", w.columnNames[j], w.objective, w.number(c.Cost))
		}
		for _, e := range entries[j] {
			w.record("", w.columnNames[j], w.rowNames[e.row], w.number(e.value))
		}
	}
}

func (w *writer) sideSections() {
	w.text(string(rhsSection)) // some readers need the heading even if nothing follows
	for i, r := range w.rows {
		if _, rhs, _ := rowForm(r); rhs != 0 {
			w.record("", w.rhsSet, w.rowNames[i], w.number(rhs))
		}
	}
	w.pending = rangesSection
	for i, r := range w.rows {
		if _, _, width := rowForm(r); width != 0 {
			w.record("", w.rangeSet, w.rowNames[i], w.number(width))
		}
	}
}

func (w *writer) boundsSection() {
	w.pending = boundsSection
	for j, c := range w.columns {
		name, bounded := w.columnNames[j], !math.IsInf(c.Upper, 1)
		switch {
		case c.Lower == c.Upper:
			w.record("FX", w.boundSet, name, w.number(c.Lower))
			continue
		case math.IsInf(c.Lower, -1) && bounded:
			w.record("MI", w.boundSet, name)
		case math.IsInf(c.Lower, -1):
			w.record("FR", w.boundSet, name)
		case c.Lower != 0 || c.Upper < 0:
			w.record("LO", w.boundSet, name, w.number(c.Lower))
		}
		if bounded {
			w.record("UP", w.boundSet, name, w.number(c.Upper))
		}
	}
}
