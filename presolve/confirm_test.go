package presolve_test

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/sdpclust/sdpclust/internal/testenv"
	"github.com/sdpclust/sdpclust/presolve"
	"github.com/sdpclust/sdpclust/sdp"
	"github.com/sdpclust/sdpclust/sdp/sdpa"
)

func TestDoubtfulProblemsGetTheirValues(t *testing.T) {
	for name, c := range map[string]struct {
		file    string
		status  sdp.Status
		value   float64
		warning string
	}{
		// X11 = 0 follows from two constraints, so X22 = 3; the dual's value is 0.
		"a hidden gap": {"3;1;4;2 3 5;0 1 2 2 -1;1 1 1 1 1;1 1 4 4 2;2 1 2 2 1;2 1 1 3 1;3 1 4 4 5", sdp.PrimalOptimal, -3, "solved_by_reduction"},
		"no interior, and no gap": {
			"3;1;2;1 1 0;0 1 1 2 1;1 1 1 1 1;2 1 2 2 1;3 1 1 1 1;3 1 1 2 1;3 1 2 2 1", sdp.Optimal, -2, "no_primal_interior",
		},
		// X12 = 65536 needs an X22 of 1e12, and the solver stops short with a dual residual of 1e-8.
		"a badly scaled disc": {
			"2;1;2;1048576 8192;0 1 1 1 -512;0 1 1 2 3.0517578125e-05;1 1 1 1 268435456;2 1 1 1 2097152;2 1 1 2 -0.25;2 1 2 2 2.9802322387695312e-08", sdp.Optimal, 2, "",
		},
		"a huge solution": {"1;1;2;2;0 1 1 1 -1;0 1 2 2 -1;1 1 1 1 -1;1 1 1 2 1e-7", sdp.Optimal, -2e14, ""},
		// X33 = 1 and tr X(1:2,1:2) - 60 X13 - 80 X23 + s = 1e-6 - 2500 put (X13, X23) within 1e-3 of (30, 40).
		"a thin interior": {
			"2;2;3 -1;1 -2499.999999;0 1 1 3 500;0 1 3 3 -30000;1 1 3 3 1;2 1 1 1 1;2 1 2 2 1;2 1 1 3 -30;2 1 2 3 -40;2 2 1 1 1", sdp.Optimal, 1, "",
		},
		"noise in a right-hand side": {"3;1;3;9 1 -5.551115123125783e-17;0 1 1 2 1;1 1 1 1 1;2 1 2 2 1;3 1 3 3 2", sdp.Optimal, 6, "rounding_noise"},
		"noise in a constraint":      {"2;1;2;3 0;0 1 1 1 1;1 1 1 1 1;2 1 1 1 6.123233995736766e-17;2 1 2 2 1", sdp.Optimal, 3, "rounding_noise"},
		"noise in the objective":     {"1;1;-2;3;0 1 1 1 1;0 1 2 2 1.2e-16;1 1 1 1 1", sdp.Optimal, 3, ""},
		"singular in decimals":       {"3;1;2;1 0.09 0.6;0 1 1 2 1;1 1 1 1 1;2 1 2 2 1;3 1 1 2 1", sdp.Optimal, 0.6, ""},
	} {
		for _, method := range []presolve.Method{presolve.None, presolve.Sieve} {
			r := solve(t, inline(t, c.file), presolve.Settings{Method: method})
			if !claimsValue(r) || c.status == sdp.PrimalOptimal && r.Status != c.status ||
				!(math.Abs(r.PrimalObjective-c.value) <= 1e-5*math.Abs(c.value)) || method == presolve.Sieve && c.warning != "" && !warns(r.Warnings, c.warning) {
				t.Errorf("%s, %s: %s at %g, want %s at %g; %v", name, method, r.Status, r.PrimalObjective, c.status, c.value, r.Warnings)
			}
		}
	}
}

func TestSmallNumbersThatAreMeantStillProveInfeasibility(t *testing.T) {
	for name, file := range map[string]string{
		"above noise":         "2;1;2;1 -1e-11;1 1 1 1 1;2 1 2 2 1",
		"all tiny":            "2;1;2;1e-20 -1e-20;1 1 1 1 1;2 1 2 2 1",
		"beside a huge one":   "2;1;2;1e15 -1;1 1 1 1 1;2 1 2 2 1",
		"on a sliding scale":  "3;1;3;1 1e-11 -1e-16;1 1 1 1 1;2 1 2 2 1;3 1 3 3 1",
		"noise and a mistake": "3;1;3;1 -1e-17 -2;1 1 1 1 1;2 1 2 2 1;3 1 3 3 1",
	} {
		if r := solve(t, inline(t, file), presolve.Settings{}); r.Status != sdp.PrimalInfeasible {
			t.Errorf("%s: %s", name, r.Status)
		}
	}
}

// The least value of x⁴ + y⁴ - 3xy + x, whose relaxation of order 3 the sieve cuts down.
func TestRecoveredDualIsAsGoodAsTheSolvers(t *testing.T) {
	var basis [][2]int
	for degree := range 4 {
		for a := range degree + 1 {
			basis = append(basis, [2]int{a, degree - a})
		}
	}
	p, index := &sdp.Problem{Blocks: []int{len(basis)}, Objective: []sdp.Entry{{Value: -1}}}, map[[2]int]int{}
	coefficients := map[[2]int]float64{{4, 0}: 1, {0, 4}: 1, {1, 1}: -3, {1, 0}: 1}
	for j, v := range basis {
		for i := 0; i <= j && j > 0; i++ {
			power := [2]int{basis[i][0] + v[0], basis[i][1] + v[1]}
			if _, seen := index[power]; !seen {
				index[power] = len(p.Constraints)
				p.Constraints = append(p.Constraints, sdp.Constraint{RHS: coefficients[power]})
			}
			c := &p.Constraints[index[power]]
			c.Entries = append(c.Entries, sdp.Entry{Row: i, Col: j, Value: 1})
		}
	}
	r := solve(t, p, presolve.Settings{})
	if r.DualSource != presolve.FromDualSearch || !(math.Abs(r.DIMACS[4]) < 5e-8) {
		t.Errorf("a dual from %q with a gap of %g", r.DualSource, r.DIMACS[4])
	}
}

func TestTimeLimitCoversThePresolve(t *testing.T) {
	p := inline(t, "3;1;4;2 3 5;0 1 2 2 -1;1 1 1 1 1;1 1 4 4 2;2 1 2 2 1;2 1 1 3 1;3 1 4 4 5")
	for _, side := range []presolve.Side{presolve.PrimalSide, presolve.DualSide} {
		r := solve(t, p, presolve.Settings{Method: presolve.Full, Side: side, Solver: sdp.Settings{
			TimeLimit: time.Nanosecond, Progress: func(sdp.Progress) { time.Sleep(time.Millisecond) },
		}})
		if r.Status != sdp.Limit || len(r.Reduction.Steps) > 0 || !warns(r.Warnings, "reduction_unfinished") {
			t.Errorf("%s: %s after %d steps; %v", side, r.Status, len(r.Reduction.Steps), r.Warnings)
		}
	}
}

func TestIrregularProblemsOfSDPLIB(t *testing.T) {
	testenv.SkipUnderRace(t)
	for name, c := range map[string]struct {
		want   float64
		solved bool
	}{"gpp100": {-44.9435507759, true}, "qap6": {-381.438402174, true}, "hinf2": {10.96705562, true}, "hinf4": {271.4977259, false}} {
		for _, method := range []presolve.Method{presolve.Sieve, presolve.Full} {
			r := solve(t, testenv.Problem(t, sdpa.Read, "sdplib", fmt.Sprint(name, ".dat-s")), presolve.Settings{Method: method})
			if claimsValue(r) && math.Abs(r.PrimalObjective/c.want-1) > 1e-6 || c.solved && !claimsValue(r) {
				t.Errorf("%s, %s: %s at %v, want %v", name, method, r.Status, r.PrimalObjective, c.want)
			}
		}
	}
}
