package presolve_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/internal/testenv"
	"github.com/sdpclust/sdpclust/presolve"
	"github.com/sdpclust/sdpclust/presolve/regularity"
	"github.com/sdpclust/sdpclust/sdp"
	"github.com/sdpclust/sdpclust/sdp/sdpa"
)

var (
	oneSide = []presolve.Side{presolve.PrimalSide, presolve.DualSide}
	cones   = []presolve.Method{presolve.D, presolve.DD, presolve.SDD, presolve.FactorWidth(3), presolve.Full}
	// slow lets the sweeps take their large problems too.
	slow = os.Getenv("SDPCLUST_SLOW") != ""
)

func denseOrder(p *sdp.Problem) (order int) {
	if p != nil {
		for _, size := range p.Blocks {
			order += max(size, 0)
		}
	}
	return order
}

func statusOf(c map[string]string, side presolve.Side) (status, optimum string) {
	if side == presolve.DualSide {
		return c["lmi_status"], c["lmi_optimum"]
	}
	return c["matrix_status"], c["matrix_optimum"]
}

func TestDiagonalAndDominantReachThePublishedSizes(t *testing.T) {
	testenv.SkipUnderRace(t)
	for _, c := range testenv.Cases(t, "pathological", "expected.csv") {
		if c["pfr_paper"] == "" {
			continue
		}
		p := testenv.Problem(t, sdpa.Read, "pathological", c["file"])
		if len(p.Constraints) > 1000 && !slow {
			continue
		}
		for k, text := range strings.Fields(c["pfr_paper"]) {
			s := presolve.Settings{Method: cones[k%2], Side: oneSide[k/2]}
			t.Run(fmt.Sprint(c["name"], "/", s.Method, "/", s.Side), func(t *testing.T) {
				r := reduceWith(t, p, s)
				if want, err := strconv.Atoi(text); err == nil && denseOrder(r.Problem) > want {
					t.Errorf("left order %d, want at most %d; %v", denseOrder(r.Problem), want, r.Warnings)
				}
				if status, _ := statusOf(c, s.Side); status == "feasible" && r.Problem == nil {
					t.Errorf("called infeasible: %v", r.Steps)
				}
			})
		}
	}
}

func TestNoConeChangesItsOwnSide(t *testing.T) {
	testenv.SkipUnderRace(t)
	statuses := map[sdp.Status]int{}
	for _, c := range testenv.Cases(t, "pathological", "expected.csv") {
		p := testenv.Problem(t, sdpa.Read, "pathological", c["file"])
		for k, method := range cones {
			limit := []int{30, 30, 12, 8, 30}[k]
			if slow {
				limit = []int{60, 60, 24, 12, 60}[k]
			}
			if p.Order() > limit {
				continue
			}
			for _, side := range oneSide {
				r := solveSide(t, p, presolve.Settings{Method: method, Side: side})
				statuses[r.Status]++
				if fault := ownSideFault(t, r, side, c); fault != "" {
					t.Errorf("%s, %s, %s: %s; %v", c["name"], method, side, fault, r.Warnings)
				}
			}
		}
	}
	t.Log(statuses)
}

// ownSideFault says what is false in a result's claim about a feasible side.
func ownSideFault(t *testing.T, r *presolve.Result, side presolve.Side, c map[string]string) string {
	status, optimum := statusOf(c, side)
	infeasible, alone, value := sdp.PrimalInfeasible, sdp.PrimalOptimal, r.PrimalObjective
	if side == presolve.DualSide {
		infeasible, alone, value = sdp.DualInfeasible, sdp.DualOptimal, r.DualObjective
	}
	switch {
	case status != "feasible":
	case r.Status == infeasible:
		return "called infeasible"
	case optimum == "" || r.Status != sdp.Optimal && r.Status != alone:
	case r.Reduction.Status == presolve.Unchanged:
		// No step was taken, so the value is the solver's doing.
	case !near(value, number(t, optimum), c) || optimum == "-inf":
		return fmt.Sprintf("%s with the value %g, want %s", r.Status, value, optimum)
	}
	return ""
}

func solveSide(t *testing.T, p *sdp.Problem, s presolve.Settings) *presolve.Result {
	t.Helper()
	r := solve(t, p, s)
	if !r.Reduction.Exact() && r.Status != sdp.Optimal && r.Status != sdp.Inaccurate && r.Status != sdp.Stalled && r.Status != sdp.Limit {
		t.Errorf("%s after an inexact step", r.Status)
	}
	return r
}

func TestFullUndoesARotation(t *testing.T) {
	full := presolve.Settings{Method: presolve.Full}
	if r := solve(t, testenv.Problem(t, sdpa.Read, "pathological", "sieve_ex3_rotated.dat-s"), full); r.Status != sdp.PrimalOptimal || math.Abs(r.PrimalObjective+1) > 1e-6 {
		t.Errorf("%s with the value %g, want primal_optimal and -1", r.Status, r.PrimalObjective)
	}
	if r := solve(t, testenv.Problem(t, sdpa.Read, "pathological", "sieve_ex1_rotated.dat-s"), full); r.Status != sdp.PrimalInfeasible {
		t.Errorf("%s, want primal_infeasible", r.Status)
	}
}

func TestFullGivesTheCollectionItsValue(t *testing.T) {
	testenv.SkipUnderRace(t)
	for _, instance := range regularity.Collection() {
		p, err := regularity.Generate(instance)
		if err != nil {
			t.Fatal(err)
		}
		r := solve(t, p, presolve.Settings{Method: presolve.Full, Side: presolve.DualSide})
		if r.Status != sdp.Optimal && r.Status != sdp.DualOptimal || !(math.Abs(r.DualObjective) <= 1e-8) ||
			r.Reduction.Sizes.OrderAfter != instance.Order-instance.Degree {
			t.Errorf("%s: %s with the value %g, %+v, %v", instance.Name, r.Status, r.DualObjective, r.Reduction.Sizes, r.Warnings)
		}
	}
}

// hiddenRay returns a problem whose only certificate on a side is v v'. On the
// primal side no single constraint shows it.
func hiddenRay(v []float64, side presolve.Side) *sdp.Problem {
	p := &sdp.Problem{Blocks: []int{len(v)}}
	var first, second []sdp.Entry
	for i := range v {
		p.Objective = append(p.Objective, sdp.Entry{Row: i, Col: i, Value: -1})
		second = append(second, sdp.Entry{Row: i, Col: i, Value: 1})
		for j := i; j < len(v); j++ {
			first = append(first, sdp.Entry{Row: i, Col: j, Value: v[i] * v[j]})
			if i == j {
				first[len(first)-1].Value++
			}
		}
	}
	if side == presolve.PrimalSide {
		p.Constraints = []sdp.Constraint{{Entries: first, RHS: 1}, {Entries: second, RHS: 1}}
		return p
	}
	// Each matrix is g g' for a g orthogonal to v.
	p.Objective = nil
	for i := 1; i < len(v); i++ {
		p.Constraints = append(p.Constraints, sdp.Constraint{RHS: 1, Entries: []sdp.Entry{
			{Value: v[i] * v[i]}, {Col: i, Value: -v[0] * v[i]}, {Row: i, Col: i, Value: v[0] * v[0]},
		}})
	}
	return p
}

func TestEachConeFindsWhatTheSmallerOnesMiss(t *testing.T) {
	for first, v := range map[int][]float64{1: {1, -1}, 2: {1, 2}, 3: {1, 2, 3}, 4: {1, 2, 3, 1}} {
		for _, side := range oneSide {
			for k, method := range cones {
				r := solve(t, hiddenRay(v, side), presolve.Settings{Method: method, Side: side})
				want := len(v)
				if k >= first {
					want--
				}
				if r.Reduction.Sizes.OrderAfter != want || !r.Reduction.Exact() || k >= first && r.Status != sdp.Optimal {
					t.Errorf("%v, %s, %s: %s, order %d, want %d; %v", v, side, method, r.Status, r.Reduction.Sizes.OrderAfter, want, r.Warnings)
				}
			}
		}
	}
}

func TestDualStepsKeepTheOffset(t *testing.T) {
	// Z = [y1-2 0 0; 0 2-y1 y2-3; 0 y2-3 1] leaves y = (2, 3) and no variable.
	p := inline(t, "2\n1\n3\n5 1\n0 1 1 1 2\n0 1 2 2 -2\n0 1 2 3 3\n0 1 3 3 -1\n1 1 1 1 1\n1 1 2 2 -1\n2 1 2 3 1\n")
	r := solve(t, p, presolve.Settings{Method: presolve.D, Side: presolve.DualSide})
	if r.Reduction.ObjectiveOffset != 13 || r.Reduction.Sizes.ConstraintsAfter != 0 || r.DualObjective != 13 ||
		r.Status != sdp.Optimal && r.Status != sdp.DualOptimal || fmt.Sprint(r.Reduction.RecoverDual(nil)) != "[2 3]" {
		t.Errorf("%s, value %g, offset %g, %+v", r.Status, r.DualObjective, r.Reduction.ObjectiveOffset, r.Reduction.Sizes)
	}
	// Z = [0 1; 1 y] is never semidefinite, though no ray shows it.
	p = inline(t, "1\n1\n2\n1\n0 1 1 2 -1\n1 1 2 2 1\n")
	if r := solve(t, p, presolve.Settings{Method: presolve.D, Side: presolve.DualSide}); r.Status != sdp.DualInfeasible {
		t.Errorf("%s, want dual_infeasible", r.Status)
	}
}

func TestRoundedDataProveNothing(t *testing.T) {
	// X11 = X22 = X12 is forced, and then 3 times 0.1 must be 0.3.
	p := inline(t, "4\n1\n2\n0.1 0.1 0.1 0.3\n0 1 1 1 1\n1 1 1 1 1\n2 1 2 2 1\n3 1 1 2 0.5\n4 1 1 1 1\n4 1 2 2 2\n")
	if r := solve(t, p, presolve.Settings{Method: presolve.DD}); !claimsValue(r) || math.Abs(r.PrimalObjective-0.1) > 1e-6 || r.Reduction.Sizes.OrderAfter != 1 {
		t.Errorf("%s with the value %g, want 0.1; %v", r.Status, r.PrimalObjective, r.Reduction.Steps)
	}
	// U = [1 -1; -1 1] is orthogonal to F1 = [0.1 0.15; 0.15 0.2] only to within rounding.
	p = inline(t, "2\n1\n2\n1 0\n1 1 1 1 0.1\n1 1 1 2 0.15\n1 1 2 2 0.2\n2 1 1 1 1\n2 1 2 2 -1\n")
	r := solveSide(t, p, presolve.Settings{Method: presolve.DD, Side: presolve.DualSide})
	if r.Reduction.Sizes.OrderAfter != 1 || r.Reduction.Exact() || !warns(r.Warnings, "inexact_step") || !(math.Abs(r.DualObjective) < 1e-6) {
		t.Errorf("%s with the value %g; %v, %v", r.Status, r.DualObjective, r.Reduction.Steps, r.Warnings)
	}
}

func TestBothSidesAgreeWithEachAlone(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 1))
	for range 60 {
		p := randomProblem(rng)
		plain := solve(t, p, presolve.Settings{Method: presolve.Full})
		for _, side := range []presolve.Side{presolve.DualSide, presolve.BothSides} {
			r := solveSide(t, p, presolve.Settings{Method: presolve.DD, Side: side})
			if claimsValue(plain) && (r.Status == sdp.PrimalInfeasible || claimsValue(r) && !near(r.PrimalObjective, plain.PrimalObjective, nil)) {
				t.Errorf("%s: %s and %g, want %g: %+v", side, r.Status, r.PrimalObjective, plain.PrimalObjective, p)
			}
			if both := r.Reduction.Problem != nil && r.Reduction.Reduces(presolve.BothSides); both != warns(r.Warnings, "both_sides") {
				t.Errorf("both sides reduced: %v, but %v", both, r.Warnings)
			}
		}
	}
}

func TestTooManySubsetsAreRefusedWithTheirCount(t *testing.T) {
	v := make([]float64, 50)
	for i := range v {
		v[i] = float64(i + 1)
	}
	_, err := presolve.Reduce(t.Context(), hiddenRay(v, presolve.DualSide), presolve.Settings{Method: presolve.FactorWidth(10), Side: presolve.DualSide})
	if _, ok := errors.AsType[*sdp.TooLargeError](err); !ok || !strings.Contains(err.Error(), "10272278171 subsets") {
		t.Error(err)
	}
	for _, name := range []string{"fw:1", "fw:", "fw:K", "fw:-3"} {
		if _, err := presolve.ParseMethod(name); err == nil {
			t.Errorf("%s is accepted", name)
		}
	}
}
