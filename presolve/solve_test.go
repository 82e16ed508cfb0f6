package presolve_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/presolve"
	"github.com/sdpclust/sdpclust/sdp"
)

var recoveries = []presolve.Recovery{presolve.AutoRecovery, presolve.BasicRecovery, presolve.IdealRecovery}

func solve(tb testing.TB, p *sdp.Problem, s presolve.Settings) *presolve.Result {
	tb.Helper()
	r, err := presolve.Solve(tb.Context(), p, s)
	if err != nil {
		tb.Fatal(err)
	}
	if r.Status == sdp.Optimal {
		if errs := p.DIMACS(r.X, r.Y, r.Z); !(errs.Worst() <= 1e-6) || r.DualSource == presolve.NoDual {
			tb.Errorf("optimal with errors %g and the dual from %q", errs, r.DualSource)
		}
	}
	if r.DualSource == presolve.NoDual && (r.Y != nil || !math.IsNaN(r.DualObjective) || !math.IsNaN(r.DIMACS[4])) {
		tb.Errorf("no dual, but %+v", r.Solution)
	}
	return r
}

func claimsValue(r *presolve.Result) bool {
	return r.Status == sdp.Optimal || r.Status == sdp.PrimalOptimal
}

func warns(warnings []sdp.Warning, code string) bool {
	return slices.ContainsFunc(warnings, func(w sdp.Warning) bool { return w.Code == code })
}

func TestSolveSaysWhatIsTrueOfTheOriginal(t *testing.T) {
	for name, c := range map[string]struct {
		file    string
		status  sdp.Status
		dual    presolve.DualSource
		value   float64
		warning string
	}{
		"emptied":                     {"1;1;2;0;0 1 1 1 5;0 1 1 2 7;1 1 1 1 1;1 1 2 2 1", sdp.Optimal, presolve.FromClosedForm, 0, ""},
		"no constraint left":          {"1;1;2;0;0 1 1 2 1;0 1 2 2 -1;1 1 1 1 1", sdp.Optimal, presolve.FromClosedForm, 0, ""},
		"only an empty one dropped":   {"2;1;1;0 2;0 1 1 1 3;2 1 1 1 1", sdp.Optimal, presolve.FromClosedForm, 6, ""},
		"diagonal":                    {"2;1;-2;0 2;0 1 1 1 9;0 1 2 2 3;1 1 1 1 -1;2 1 1 1 1;2 1 2 2 1", sdp.Optimal, presolve.FromClosedForm, 6, ""},
		"infeasible dual, but no ray": {"1;1;2;0;0 1 1 2 1;1 1 1 1 1", sdp.PrimalOptimal, presolve.NoDual, 0, "no_dual_recovered"},
		"unbounded":                   {"1;1;2;0;0 1 2 2 2;0 1 1 2 1;1 1 1 1 1", sdp.DualInfeasible, presolve.FromSolver, 1, ""},
		"strongly infeasible": {
			"3;1;2;0 1 2;1 1 1 1 1;2 1 2 2 1;3 1 2 2 1;3 1 1 1 5", sdp.PrimalInfeasible, presolve.FromClosedForm, 0, "",
		},
		"weakly infeasible": {
			"3;1;2;0 1 2;1 1 1 1 1;2 1 2 2 1;3 1 2 2 1;3 1 1 2 1;", sdp.PrimalInfeasible, presolve.NoDual, math.NaN(), "no_ray",
		},
		"infeasible by the steps": {"1;1;1;-1;1 1 1 1 1", sdp.PrimalInfeasible, presolve.NoDual, math.NaN(), ""},
	} {
		p := inline(t, c.file)
		r := solve(t, p, presolve.Settings{})
		if r.Status != c.status || r.DualSource != c.dual || c.warning != "" && !warns(r.Warnings, c.warning) ||
			math.Abs(r.PrimalObjective-c.value) > 1e-6 || math.IsNaN(r.PrimalObjective) != math.IsNaN(c.value) {
			t.Errorf("%s: %s, dual from %q, value %g, %v", name, r.Status, r.DualSource, r.PrimalObjective, r.Warnings)
		}
		checkRay(t, p, r)
	}
}

// checkRay tests a proof of infeasibility against the problem's own entries.
func checkRay(t *testing.T, p *sdp.Problem, r *presolve.Result) {
	t.Helper()
	if r.Status == sdp.PrimalInfeasible && r.DualSource != presolve.NoDual {
		_, value := p.Objectives(r.X, r.Y)
		least := (&sdp.Problem{Blocks: p.Blocks, Constraints: p.Constraints}).Slack(r.Y).MinEigenvalue()
		if math.Abs(value+1) > 1e-8 || least < -1e-8 {
			t.Errorf("%+v: the ray has c'y = %g and the eigenvalue %g", p, value, least)
		}
	}
	if r.Status == sdp.DualInfeasible && r.DualSource != presolve.NoDual {
		worst := max(math.Abs(trace(p.Objective, r.X)-1), -r.X.MinEigenvalue())
		for _, c := range p.Constraints {
			worst = max(worst, math.Abs(trace(c.Entries, r.X)))
		}
		if worst > 1e-8 {
			t.Errorf("%+v: the ray is off by %g", p, worst)
		}
	}
}

// The gap is 1 however small the entry that joins rows 1 and 3, though Z is then
// ever closer to the cone. Some variants hide Z33 = 0 in a sum, or in the basis.
func TestGapIsNeverRecovered(t *testing.T) {
	for name, file := range map[string]string{
		"plain":            "2;1;3;0 1;0 1 1 1 -1;0 1 2 2 -1;1 1 1 1 1;2 1 2 2 1;2 1 1 3 LINK",
		"by another block": "3;2;3 -1;0 1 0;0 1 1 1 -1;0 1 2 2 -1;1 1 1 1 1;2 1 2 2 1;2 1 1 3 LINK;3 1 3 3 1;3 2 1 1 -1",
		"sheared": "2;1;3;0 1;0 1 1 1 -1;0 1 1 3 -1;0 1 3 3 -1;0 1 2 2 -1;1 1 1 1 1;1 1 1 3 1;1 1 3 3 1;" +
			"2 1 2 2 1;2 1 1 3 LINK;2 1 3 3 TWICE",
	} {
		for _, link := range []float64{1, 0x1p-10, 0x1p-20, 0x1p-40} {
			p := inline(t, strings.NewReplacer("LINK", fmt.Sprint(link), "TWICE", fmt.Sprint(2*link)).Replace(file))
			for _, recovery := range recoveries {
				r := solve(t, p, presolve.Settings{Method: presolve.PSD, Recovery: recovery})
				if r.Status != sdp.PrimalOptimal || math.Abs(r.PrimalObjective+1) > 1e-6 {
					t.Errorf("%s, link %g, %s: %s with value %g and y = %g", name, link, recovery, r.Status, r.PrimalObjective, r.Y)
				}
			}
		}
	}
}

// The primal value is -1e-9 and the dual's 0: as wide a gap as any, in small units.
func TestGapIsNotHiddenByTinyRightHandSides(t *testing.T) {
	p := inline(t, "2;1;3;0 1e-9;0 1 1 1 -1;0 1 2 2 -1;1 1 1 1 1;2 1 2 2 1;2 1 1 3 1")
	for _, recovery := range recoveries {
		if r := solve(t, p, presolve.Settings{Recovery: recovery}); r.Status != sdp.PrimalOptimal || math.Abs(r.PrimalObjective/1e-9+1) > 1e-6 {
			t.Errorf("%s: %s with the values %g and %g", recovery, r.Status, r.PrimalObjective, r.DualObjective)
		}
	}
}

func TestEachRecoveryFindsAnEasyDual(t *testing.T) {
	// max 2.5 X11 + X22 subject to X11 = 0 and X22 = 2; so y1 >= 2.5 and y2 = 1.
	p := inline(t, "2;1;2;0 2;0 1 1 1 2.5;0 1 2 2 1;1 1 1 1 1;2 1 2 2 1")
	for k, want := range []presolve.DualSource{presolve.FromClosedForm, presolve.FromBasicRecovery, presolve.FromIdealRecovery} {
		r := solve(t, p, presolve.Settings{Recovery: recoveries[k]})
		if r.DualSource != want || r.Y[0] < 2.5 || want == presolve.FromBasicRecovery && r.Y[0] != 3 {
			t.Errorf("%s: y = %g from %q", recoveries[k], r.Y, r.DualSource)
		}
	}
}

// Where the reduced problems show interior points, the methods must agree. Every
// ray must hold on the original.
func TestMethodsAgreeOnRandomProblems(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	seen := map[sdp.Status]int{}
	for range 3000 {
		p := randomProblem(rng)
		a, b := solve(t, p, presolve.Settings{}), solve(t, p, psd)
		checkRay(t, p, a)
		checkRay(t, p, b)
		seen[a.Status]++
		if warns(a.Warnings, "no_primal_interior") || warns(b.Warnings, "no_primal_interior") {
			continue
		}
		if claimsValue(a) && (!claimsValue(b) || math.Abs(a.PrimalObjective-b.PrimalObjective) > 1e-5*(1+math.Abs(a.PrimalObjective))) {
			t.Errorf("%+v: sieve gives %s %g, psd %s %g", p, a.Status, a.PrimalObjective, b.Status, b.PrimalObjective)
		}
	}
	if min(seen[sdp.Optimal], seen[sdp.PrimalOptimal], seen[sdp.PrimalInfeasible], seen[sdp.DualInfeasible]) < 5 {
		t.Errorf("the problems are too much alike: %v", seen)
	}
}

// The original has no interior point in either case. Only in the second is that a
// reason to doubt the value, as the sieve cannot see (x2 + x3)^2 = 0.
func TestInteriorWarningIsAboutTheReducedProblem(t *testing.T) {
	for file, want := range map[string]bool{
		"2;1;3;0 1;0 1 2 2 1;1 1 1 1 1;2 1 2 2 1;2 1 3 3 1":                                 false,
		"3;1;3;0 1 0;0 1 2 2 1;1 1 1 1 1;2 1 2 2 1;2 1 3 3 1;3 1 2 2 1;3 1 2 3 1;3 1 3 3 1": true,
	} {
		r := solve(t, inline(t, file), presolve.Settings{})
		if (warns(r.Warnings, "no_primal_interior") || warns(r.Warnings, "solved_by_reduction")) != want || r.PrimalInterior {
			t.Errorf("%s: interior %v, %v", file, r.PrimalInterior, r.Warnings)
		}
	}
}

func TestSolveRefusesWhatItCannotDo(t *testing.T) {
	for _, s := range []presolve.Settings{
		{Method: "all"}, {Recovery: "best"}, {SieveMode: "safe"}, {SieveMode: presolve.PaperMode},
		{Solver: sdp.Settings{Tolerance: -1}},
		{Solver: sdp.Settings{Tolerance: 0.5}},
	} {
		if _, err := presolve.Solve(t.Context(), chain(3), s); err == nil {
			t.Errorf("%+v accepted", s)
		}
	}
	// The reduced problem is tiny, but X is not.
	var tooLarge *sdp.TooLargeError
	if _, err := presolve.Solve(t.Context(), chain(300_000), presolve.Settings{}); !errors.As(err, &tooLarge) {
		t.Errorf("error %v", err)
	}
}

func TestInterruptedSolveClaimsNothing(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	p := inline(t, "2;1;2;0 2;0 1 2 2 1;1 1 1 1 1;2 1 2 2 1")
	r, err := presolve.Solve(ctx, p, presolve.Settings{Solver: sdp.Settings{Progress: func(sdp.Progress) { cancel() }}})
	if err != nil || r.Status != sdp.Interrupted || r.DualSource != presolve.NoDual || !slices.Equal(r.X.Blocks(), p.Blocks) {
		t.Errorf("%+v, %v", r, err)
	}
}
