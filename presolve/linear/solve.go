package linear

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/sdpclust/sdpclust/internal/linalg/accuracy"
	"github.com/sdpclust/sdpclust/sdp"
	"github.com/sdpclust/sdpclust/sdp/lp"
)

// Settings controls [Reduce] and [Solve]. The zero Settings are the defaults.
type Settings struct {
	// NoPresolve leaves the problem as it is.
	NoPresolve bool
	// Solver controls the solver that Solve runs. Its time limit counts from the
	// start of Solve, and its iteration limit holds for each run of the solver.
	Solver lp.Settings
}

// Result is a solution of the original problem, and the way it was reached.
type Result struct {
	// Solution has the original problem's shape, and its status was checked there.
	// Iterations counts the steps of all runs of the solver.
	lp.Solution
	// Reduction is never nil. With NoPresolve its status is Unchanged.
	Reduction *Reduction
	// Fallback says that the reduction led to no answer that passed the check, so
	// the solver was run on the original problem. An unbounded problem needs it.
	Fallback bool
}

// Solve presolves p, solves what is left with [lp.Solve], and carries the solution
// back. The status is [lp.Optimal] only if the residuals, recomputed on p, are
// within 100 times the solver's tolerance: 1e-7 by default. A proof of
// infeasibility is likewise carried back and checked on p. If a check fails, or
// the problem seems unbounded, the solver settles the matter on p itself. So a
// ray is always in p's terms.
//
// The errors are those of [Reduce] and [lp.Solve].
func Solve(ctx context.Context, p *lp.Problem, s Settings) (*Result, error) {
	start := time.Now()
	r, err := s.reduceInTime(ctx, p)
	if err != nil {
		return nil, err
	}
	carried, iterations, err := r.solve(ctx, s.remaining(start), s.optimalResidual())
	if err != nil {
		return nil, err
	}
	result := &Result{Reduction: r}
	if carried == nil || carried.Status == lp.Inaccurate || carried.Status == lp.Stalled ||
		carried.Status == lp.Optimal && !s.Solver.Exact && r.tidy.IllConditioned(carried.Y) {
		direct, err := lp.Solve(ctx, p, s.remaining(start))
		if err != nil {
			return nil, err
		}
		iterations += direct.Iterations
		carried, result.Fallback = better(direct, carried), r.Status != Unchanged
	}
	result.Solution = *carried
	result.Iterations = iterations
	return result, nil
}

// reduceInTime gives up a presolve that outlasts the time limit.
func (s Settings) reduceInTime(ctx context.Context, p *lp.Problem) (*Reduction, error) {
	if s.Solver.TimeLimit <= 0 {
		return Reduce(ctx, p, s)
	}
	limited, cancel := context.WithTimeout(ctx, s.Solver.TimeLimit)
	defer cancel()
	r, err := Reduce(limited, p, s)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		return unchanged(p), nil
	}
	return r, err
}

// solve returns what the reduction leads to in the original's terms, or nil, and
// the number of iterations spent.
func (r *Reduction) solve(ctx context.Context, s lp.Settings, optimal float64) (*lp.Solution, int, error) {
	carried, iterations := r.proof, 0
	if r.Status == Reduced {
		// What is rounding can only be judged in the original's scales, by the fallback.
		exact := s
		exact.Exact = true
		reduced, err := lp.Solve(ctx, r.Problem, exact)
		if err != nil {
			return nil, 0, err
		}
		iterations = reduced.Iterations
		if reduced.Status == lp.Infeasible {
			carried = r.refute(reduced.Ray, s)
		} else if len(reduced.Warnings) == 0 {
			carried, _ = r.postsolve(reduced, optimal) // what cannot be carried back is left to the fallback too
		}
	}
	if carried != nil {
		carried.Warnings = slices.DeleteFunc(slices.Clone(r.Warnings), func(w sdp.Warning) bool {
			return w.Code == "nearly_feasible" && carried.Status == lp.Infeasible
		})
	}
	return carried, iterations, nil
}

// remaining returns the solver's settings less the time used since start.
func (s Settings) remaining(start time.Time) lp.Settings {
	if s.Solver.TimeLimit > 0 {
		s.Solver.TimeLimit = max(s.Solver.TimeLimit-time.Since(start), time.Nanosecond)
	}
	return s.Solver
}

// optimalResidual is the worst residual that lp.Solve would call optimal.
func (s Settings) optimalResidual() float64 {
	if s.Solver.Tolerance == 0 {
		return optimalResidual
	}
	return accuracy.Accepted(s.Solver.Tolerance)
}

// better picks the direct solution if that settles the problem, and otherwise
// the point with the smaller residuals. The carried one may be nil.
func better(direct, carried *lp.Solution) *lp.Solution {
	settled := direct.Status == lp.Optimal || direct.Status == lp.Infeasible || direct.Status == lp.Unbounded
	if settled || carried == nil || direct.Residuals.Worst() <= carried.Residuals.Worst() {
		return direct
	}
	if direct.Status == lp.Interrupted {
		carried.Status = lp.Interrupted
	}
	return carried
}
