package regularity_test

import (
	"context"
	"math"
	"testing"

	"github.com/sdpclust/sdpclust/internal/testenv"
	"github.com/sdpclust/sdpclust/presolve/regularity"
	"github.com/sdpclust/sdpclust/sdp"
	"github.com/sdpclust/sdpclust/sdp/sdpa"
)

func conditionOf(t *testing.T, p *sdp.Problem) regularity.Interval {
	t.Helper()
	got, err := regularity.Condition(t.Context(), reportOf(t, p), regularity.ConditionSettings{})
	if err != nil {
		t.Fatal(err)
	}
	return got.Interval
}

func TestConditionOverlapsPublishedIntervals(t *testing.T) {
	testenv.SkipUnderRace(t)
	for _, row := range testenv.Cases(t, "sdplib", "regularity.csv") {
		name, lower, upper := row["name"], testenv.Number(row["condition_lower"]), testenv.Number(row["condition_upper"])
		if slow := name == "control3" || math.IsInf(lower, 1) && name != "hinf1" && name != "qap5"; slow || math.IsNaN(lower) {
			continue
		}
		got := conditionOf(t, testenv.Problem(t, sdpa.Read, "sdplib", name+".dat-s"))
		if !(got.Lower <= upper && lower <= got.Upper && got.Upper <= 10*got.Lower) {
			t.Errorf("%s: got %v, published [%g, %g]", name, got, lower, upper)
		}
	}
}

// scalarProblem is max f x subject to a x = c.
func scalarProblem(f, a, c float64) *sdp.Problem {
	return &sdp.Problem{Blocks: []int{-1}, Objective: []sdp.Entry{{Value: f}}, Constraints: []sdp.Constraint{{Entries: []sdp.Entry{{Value: a}}, RHS: c}}}
}

func TestConditionOfKnownProblems(t *testing.T) {
	// The primal becomes infeasible when a or c changes its sign, at any scale.
	for _, scale := range []float64{1e-30, 1, 1e30} {
		if got := conditionOf(t, scalarProblem(-scale, 4*scale, scale/8)); !(math.Abs(got.Lower-32) < 1e-5 && math.Abs(got.Upper-32) < 1e-5) {
			t.Errorf("scale %g: got %v, want 32", scale, got)
		}
	}
	p := scalarProblem(-1, 1, 1)
	p.Constraints = append(p.Constraints, p.Constraints[0])
	if got := conditionOf(t, p); got.Lower < 1e6 || !math.IsInf(got.Upper, 1) {
		t.Errorf("got %v for a repeated constraint, which the least change makes contradictory", got)
	}
}

func TestInterruptedConditionIsALowerBound(t *testing.T) {
	p := testenv.Problem(t, sdpa.Read, "sdplib", "truss4.dat-s")
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	got, err := regularity.Condition(ctx, reportOf(t, p), regularity.ConditionSettings{Progress: func(done, _ int) {
		if done == 5 {
			cancel()
		}
	}})
	if whole := conditionOf(t, p); err != nil || got.Solves != 5 || got.Total != 25 || !(1 < got.Lower && got.Lower <= whole.Lower) || !math.IsInf(got.Upper, 1) {
		t.Errorf("got %+v and %v; the whole run gives %v", got, err, whole)
	}
}
