package linear

import (
	"errors"
	"fmt"
	"slices"

	"github.com/sdpclust/sdpclust/internal/linalg/accuracy"
	"github.com/sdpclust/sdpclust/sdp/lp"
)

// optimalResidual is the worst residual of an optimal solution at the default tolerance.
const optimalResidual = accuracy.Acceptance * accuracy.LPTolerance

// Postsolve carries a solution of the reduced problem back to the original. It
// reads X, Y, Z, Status and Iterations, so the solution may come from any solver
// that has the signs of package lp.
//
// The result's Residuals are measured on the original problem, and decide its
// status: lp.Optimal within 1e-7, lp.Inaccurate within 1e-3, and otherwise
// lp.Stalled. Short of optimal, lp.Limit and lp.Interrupted are kept.
//
// It is an error if s is infeasible or unbounded; [Solve] gives the original's ray.
func (r *Reduction) Postsolve(s *lp.Solution) (*lp.Solution, error) {
	return r.postsolve(s, optimalResidual)
}

func (r *Reduction) postsolve(s *lp.Solution, optimal float64) (*lp.Solution, error) {
	if err := r.accepts(s); err != nil {
		return nil, err
	}
	p := r.original
	t := newTriple(p)
	for n, j := range r.columns {
		t.x[j], t.z[j] = s.X[n], oriented(p, s.Z[n])
	}
	for n, i := range r.rows {
		t.y[i] = oriented(p, s.Y[n])
	}
	r.stack.unwind(t)
	for _, multipliers := range [][]float64{t.y, t.z} {
		for k, v := range multipliers {
			multipliers[k] = oriented(p, v)
		}
	}
	out := &lp.Solution{
		X: t.x, Y: t.y, Z: t.z, Activities: p.Activities(t.x), Objective: p.Objective(t.x),
		Iterations: s.Iterations, Residuals: p.Residuals(t.x, t.y, t.z),
	}
	worst := out.Residuals.Worst()
	switch {
	case !allFinite(out.X, out.Y, out.Z, out.Activities, []float64{out.Objective, worst}):
		return nil, errors.New("linear: the solution is not finite in the original problem's terms; solve with NoPresolve")
	case worst <= optimal:
		out.Status = lp.Optimal
	case s.Status == lp.Limit || s.Status == lp.Interrupted:
		out.Status = s.Status
	case worst <= accuracy.Usable:
		out.Status = lp.Inaccurate
	default:
		out.Status = lp.Stalled
	}
	return out, nil
}

// accepts returns an error unless s is a point of the reduced problem.
func (r *Reduction) accepts(s *lp.Solution) error {
	switch {
	case r.Problem == nil:
		return fmt.Errorf("linear: presolve ended as %q and left no problem to postsolve; call Solve for a certificate", r.Status)
	case s == nil:
		return errors.New("linear: the solution is nil; pass one of the reduced problem")
	case s.Status == lp.Infeasible || s.Status == lp.Unbounded:
		return fmt.Errorf("linear: the reduced problem is %s, so there is no point to postsolve; call Solve for the original's ray", s.Status)
	case len(s.X) != len(r.columns) || len(s.Z) != len(r.columns) || len(s.Y) != len(r.rows):
		return fmt.Errorf("linear: the solution has %d values, %d reduced costs and %d duals, but the reduced problem has %d columns and %d rows; pass one of Reduction.Problem",
			len(s.X), len(s.Z), len(s.Y), len(r.columns), len(r.rows))
	case !allFinite(s.X, s.Y, s.Z):
		return errors.New("linear: the solution holds NaN or an infinity; pass a finite one")
	}
	return nil
}

func allFinite(vectors ...[]float64) bool {
	for _, v := range vectors {
		if slices.ContainsFunc(v, func(x float64) bool { return !finite(x) }) {
			return false
		}
	}
	return true
}
