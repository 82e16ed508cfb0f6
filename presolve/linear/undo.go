package linear

import (
	"math"

	"github.com/sdpclust/sdpclust/sdp/lp"
)

// A triple is a primal and dual point of the minimisation, in the original
// numbering. Whatever has not been restored yet is 0.
type triple struct{ x, y, z []float64 }

func newTriple(p *lp.Problem) triple {
	return triple{x: make([]float64, len(p.Columns)), y: make([]float64, len(p.Rows)), z: make([]float64, len(p.Columns))}
}

// unwind turns a solution of the reduced problem into one of the original.
//
// Every undo keeps z = c - A'y, and hands a multiplier only to the constraint
// that gave the bound it presses on, which leaves its product with the slack as
// it was. So no undo asks whether a variable is at a bound, and a tiny dual of
// either sign stays as harmless as it was in the reduced problem.
func (s *stack) unwind(t triple) {
	for n := s.height - 1; n >= 0; n-- {
		r := s.at(n)
		t.undo(r, s.saved(r.terms))
	}
}

// undo takes back one step. A dropped row starts with y = 0, a fixed column gets
// its z from y, and a substituted one its x from its row and that row y = c/a. A
// multiplier that presses on a bound which a step passed on returns to its source.
func (t triple) undo(r *record, terms []term) {
	i, j := r.row, r.column
	switch r.rule {
	case crossedBounds, emptyRow, dominatedRow:
	case fixedColumn, emptyColumn, oneWayColumn, dominatedColumn, replacedColumn:
		t.x[j], t.z[j] = r.value, r.cost-dot(terms, t.y)
	case rowSingleton:
		if r.given.pointedAt(t.z[j]) {
			t.y[i], t.z[j] = t.z[j]/r.pivot, 0
		}
	case forcingRow:
		t.undoForcingRow(r, terms)
	case forcingColumn:
		t.x[j] = r.bounds.minus(point(dot(terms, t.x))).over(r.pivot).clamp(t.x[j])
	case freeSingleton:
		rest := dot(terms, t.x)
		t.x[j], t.y[i] = (r.bounds.clamp(rest)-rest)/r.pivot, r.cost/r.pivot
	case equationSingleton:
		t.x[j], t.z[j] = (r.bounds.lower-dot(terms, t.x))/r.pivot, -r.pivot*t.y[i]
		t.y[i] += r.cost / r.pivot
	case doubletonEquation:
		t.undoDoubleton(r, terms)
	case duplicateRow:
		if r.given.pointedAt(t.y[r.other]) {
			t.y[i], t.y[r.other] = t.y[r.other]/r.pivot, 0
		}
	case mergedColumn:
		t.split(r, interval{terms[0].value, terms[1].value})
	}
}

// undoForcingRow gives the row the smallest multiplier that leaves each reduced
// cost pressing on the bound at which its column was fixed.
func (t triple) undoForcingRow(r *record, row []term) {
	sign, y := r.value, 0.0
	for _, e := range row {
		y = min(y, sign*t.z[e.index]/e.value)
	}
	y *= sign
	t.y[r.row] = y
	for _, e := range row {
		t.z[e.index] = subtract(t.z[e.index], e.value*y)
	}
}

func (t triple) undoDoubleton(r *record, column []term) {
	out, kept := r.column, r.other
	t.x[out] = (r.bounds.lower - r.value*t.x[kept]) / r.pivot
	t.y[r.row] = (r.cost - dot(column, t.y)) / r.pivot
	if r.given.pointedAt(t.z[kept]) {
		extra := t.z[kept] / r.value
		t.y[r.row] = subtract(t.y[r.row], -extra)
		t.z[out], t.z[kept] = -r.pivot*extra, 0
	}
}

// split shares x_j + q x_k between two merged columns. It keeps x_k as near to
// 0 as it can, since a far bound would cost x_j its digits.
func (t triple) split(r *record, kept interval) {
	k, j, q := r.column, r.other, r.pivot
	allowed := interval{t.x[j] - kept.upper, t.x[j] - kept.lower}.over(q)
	t.x[k] = r.bounds.clamp(allowed.clamp(0))
	t.x[j] -= q * t.x[k]
	t.z[k] = q * t.z[j]
}

// dot returns exactly 0 for a sum that is only rounding noise: a ray has no
// scale against which such a remainder could be called small.
func dot(terms []term, v []float64) float64 {
	const noise = 0x1p-50
	total, mass := 0.0, 0.0
	for _, e := range terms {
		total += e.value * v[e.index]
		mass += math.Abs(e.value * v[e.index])
	}
	if math.Abs(total) < noise*mass {
		return 0
	}
	return total
}
