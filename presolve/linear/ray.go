package linear

import (
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/sdp/lp"
)

// A Farkas ray is a dual point of the problem with c = 0 whose objective is
// positive. The stack therefore carries it back as it does any dual point, once
// the costs are left out.

// refute returns a checked proof that the original problem is infeasible by
// more than rounding, or nil.
// It starts from the last step's contradiction if the status is Infeasible, and
// otherwise from a ray of the reduced problem.
func (r *Reduction) refute(ray []float64, s lp.Settings) *lp.Solution {
	p := r.original
	t := newTriple(p)
	if r.Status == Infeasible {
		last := r.stack.at(r.stack.height - 1)
		t.contradict(last, r.stack.saved(last.terms))
	} else {
		r.place(t, ray)
	}
	for n := r.stack.height - 1; n >= 0; n-- {
		if step := *r.stack.at(n); !step.final {
			step.cost = 0
			t.undo(&step, r.stack.saved(step.terms))
		}
	}
	if !allFinite(t.y) || !r.tidy.RulesOutOptimal(t.y, s) {
		return nil
	}
	zero := newTriple(p)
	return &lp.Solution{Status: lp.Infeasible, Ray: t.y, X: zero.x, Y: zero.y, Z: zero.z, Activities: slices.Clone(zero.y)}
}

// contradict sets y and z = -A'y to the ray of a step that ended in infeasibility.
func (t triple) contradict(r *record, row []term) {
	switch r.rule {
	case emptyRow, dominatedRow:
		y := math.Copysign(1, r.bounds.lower-r.value)
		t.y[r.row] = y
		for _, e := range row {
			t.z[e.index] = -y * e.value
		}
	case duplicateRow:
		t.y[r.other], t.y[r.row] = r.value, -r.value/r.pivot
	}
}

// place sets y and z = -A'y to a ray of the reduced problem.
func (r *Reduction) place(t triple, ray []float64) {
	for n, row := range r.Problem.Rows {
		t.y[r.rows[n]] = ray[n]
		for _, e := range row.Terms {
			z := &t.z[r.columns[e.Column]]
			*z = subtract(*z, ray[n]*e.Value)
		}
	}
}
