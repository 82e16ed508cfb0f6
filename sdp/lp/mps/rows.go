package mps

import (
	"fmt"
	"math"
	"strings"

	"github.com/sdpclust/sdpclust/sdp/lp"
)

// objectiveKind stands beside the kinds N, E, L and G for the N row that is the objective.
const objectiveKind = 'O'

// given is a value and its line, which is 0 for a default.
type given struct {
	value float64
	line  int
}

type row struct {
	name       string
	kind       byte
	line       int
	rhs, width given
	terms      []lp.Term
	// lastColumn, from 1, and lastLine are those of the latest entry.
	lastColumn, lastLine int
}

func (p *parser) readRow(r record) error {
	kind, name := strings.ToUpper(r[0]), r[1]
	if name == "" || r != (record{r[0], name}) {
		return p.misshapen()
	}
	if kind != "N" && kind != "E" && kind != "L" && kind != "G" {
		return fmt.Errorf("row %.40q has the type %.40q; it must be N, E, L or G", name, r[0])
	}
	if i, ok := p.rowIndex[name]; ok {
		return fmt.Errorf("row %.40q was already declared on line %d; give each row a name of its own", name, p.rows[i].line)
	}
	added := row{name: strings.Clone(name), kind: kind[0], line: p.line}
	switch {
	case kind != "N":
	case !p.hasObjective && (p.objectiveName == "" || p.objectiveName == name):
		added.kind, p.hasObjective = objectiveKind, true
	default:
		p.warn("free_rows", p.line, "N rows other than the objective, such as %.40q, limit nothing and are dropped", name)
	}
	p.rowIndex[added.name] = len(p.rows)
	p.rows = append(p.rows, added)
	return nil
}

// eachPair calls take for the one or two pairs of a row and a value in a record.
func (p *parser) eachPair(r record, take func(*row, float64) error) error {
	if r[0] != "" || r[2] == "" || r[3] == "" || (r[4] == "") != (r[5] == "") {
		return p.misshapen()
	}
	for f := 2; f < len(r) && r[f] != ""; f += 2 {
		i, ok := p.rowIndex[r[f]]
		if !ok {
			return fmt.Errorf("row %.40q is not declared in ROWS", r[f])
		}
		value, err := limit(r[f+1])
		if err != nil {
			return err
		}
		if err := take(&p.rows[i], value); err != nil {
			return err
		}
	}
	return nil
}

// readSide reads a line of RHS or RANGES.
func (p *parser) readSide(r record) error {
	counts := p.inFirstSet(r[1])
	return p.eachPair(r, func(to *row, value float64) error {
		side := &to.rhs
		if p.section == rangesSection {
			side = &to.width
		}
		switch {
		case !counts:
		case side.line > 0:
			return fmt.Errorf("row %.40q already has a value in %s, on line %d; give it once", to.name, p.section, side.line)
		default:
			*side = given{value, p.line}
			p.noteVast(value)
		}
		return nil
	})
}

func (r *row) limits() (lower, upper float64) {
	b, width := r.rhs.value, math.Abs(r.width.value)
	if r.width.line == 0 && r.kind != 'E' {
		width = math.Inf(1)
	}
	below := r.kind == 'L' || r.kind == 'E' && r.width.value < 0
	switch {
	case below && math.IsInf(width, 1):
		return -width, b
	case below:
		return b - width, b
	case math.IsInf(width, 1):
		return b, width
	}
	return b, b + width
}

func (p *parser) finishRows() error {
	p.problem.Rows = make([]lp.Row, 0, len(p.rows))
	for i := range p.rows {
		r := &p.rows[i]
		lower, upper := r.limits()
		switch {
		case r.kind == 'N':
		case math.IsInf(lower, 1) || math.IsInf(upper, -1), r.kind == objectiveKind && math.IsInf(r.rhs.value, 0):
			p.faultLine = r.rhs.line
			return fmt.Errorf("row %.40q cannot have this infinite right-hand side; give one below 1e30 in size", r.name)
		case r.kind == objectiveKind:
			if r.width.line > 0 {
				p.warn("objective_range", r.width.line, "the range on the objective %.40q is ignored", r.name)
			}
			if r.rhs.value != 0 {
				p.problem.Offset = -r.rhs.value
				p.warn("objective_constant", r.rhs.line, "the objective's right-hand side is read as the constant %v; GLPK takes the other sign", p.problem.Offset)
			}
		default:
			p.problem.Rows = append(p.problem.Rows, lp.Row{Name: r.name, Lower: lower, Upper: upper, Terms: r.terms})
		}
	}
	return nil
}
