package presolve_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/internal/testenv"
	"github.com/sdpclust/sdpclust/presolve"
	"github.com/sdpclust/sdpclust/sdp"
	"github.com/sdpclust/sdpclust/sdp/sdpa"
)

var psd = presolve.Settings{Method: presolve.PSD}

func TestSemidefiniteSteps(t *testing.T) {
	for name, c := range map[string]struct{ file, size, lastStep string }{
		"singular": {
			"1;1;2;0;1 1 1 1 2;1 1 1 2 2;1 1 2 2 2", "m=0; 1",
			"constraint 1 is a positive semidefinite form of rank 1 in rows 1 and 2 of block 1 and equals 0, " +
				"so row 1 of block 1 is determined by the others and is removed",
		},
		"infeasible, over blocks": {
			"1;2;2 -1;3;1 1 1 1 -1;1 1 1 2 1;1 1 2 2 -1;1 2 1 1 -1", "infeasible",
			"constraint 1 is a negative semidefinite form of rank 2 in rows 1 and 2 of block 1 and row 1 of block 2 " +
				"but equals 3, so no X is feasible",
		},
		"indefinite by one bit": {"1;1;2;-1;1 1 1 1 1;1 1 1 2 1;1 1 2 2 0.9999999999999999", "m=1; 2", ""},
		// The bit may be rounding, and then only one row is zero.
		"definite by one bit": {"1;1;2;0;1 1 1 1 1;1 1 1 2 1;1 1 2 2 1.0000000000000002", "m=1; 2", ""},
		"barely definite in integers": {
			"1;1;2;0;1 1 1 1 1;1 1 1 2 65536;1 1 2 2 4294967297", "m=0; ",
			"constraint 1 is a positive definite form in rows 1 and 2 of block 1 and equals 0, so those rows of X are zero",
		},
		// x1 = -x2/3 cancels the second constraint, though 1/3 is no float64.
		"exact cancellation": {
			"2;1;2;0 1;1 1 1 1 9;1 1 1 2 3;1 1 2 2 1;2 1 1 1 27;2 1 1 2 1.5;2 1 2 2 -2", "infeasible",
			"constraint 2 has no entries left but equals 1, so no X is feasible",
		},
		// It turns (x1 + x3)^2 into (x3 - x2/3)^2, which is indefinite once rounded.
		"singular only before rounding": {
			"2;1;3;0 0;1 1 1 1 9;1 1 1 2 3;1 1 2 2 1;2 1 1 1 1;2 1 1 3 1;2 1 3 3 1", "m=0; 1",
			"constraint 2 is a positive semidefinite form of rank 1 in rows 2 and 3 of block 1 and equals 0, " +
				"so row 3 of block 1 is determined by the others and is removed",
		},
		"overflow": {"1;1;2;0;0 1 1 1 1e308;0 1 2 2 1e308;1 1 1 1 1;1 1 1 2 1;1 1 2 2 1", "m=1; 2", ""},
	} {
		r, last := reduceWith(t, inline(t, c.file), psd), ""
		if len(r.Steps) > 0 {
			last = r.Steps[len(r.Steps)-1].String()
		}
		if size(r.Problem) != c.size || last != c.lastStep {
			t.Errorf("%s: %s, %q", name, size(r.Problem), last)
		}
	}
}

func upperTriangle(a mat.Matrix) (entries []sdp.Entry) {
	n, _ := a.Dims()
	for i := range n {
		for j := i; j < n; j++ {
			entries = append(entries, sdp.Entry{Row: i, Col: j, Value: a.At(i, j)})
		}
	}
	return entries
}

func integers(rng *rand.Rand, rows, cols, bound int) *mat.Dense {
	a := mat.NewDense(rows, cols, nil)
	a.Apply(func(_, _ int, _ float64) float64 { return float64(rng.IntN(2*bound+1) - bound) }, a)
	return a
}

// hiddenChain returns a problem that confines X to a known subspace, by a chain of
// constraints that a change of basis has made dense. It is max tr(C W) with
// tr(W) = 1 there, so its value is the largest eigenvalue of C.
func hiddenChain(rng *rand.Rand, links, rest int) (p *sdp.Problem, value float64) {
	n := links + rest
	mix := integers(rng, n, n, 1)
	for i := range n {
		mix.Set(i, i, float64(n+1))
	}
	hide := func(a *mat.SymDense) []sdp.Entry {
		var hidden mat.Dense
		hidden.Product(mix.T(), a, mix)
		return upperTriangle(&hidden)
	}
	p = &sdp.Problem{Blocks: []int{n}}
	for k := range links {
		link := mat.NewSymDense(n, nil)
		link.SetSym(k, k, float64(2*rng.IntN(2)-1))
		if k > 0 {
			link.SetSym(k-1, n-1, 1)
		}
		p.Constraints = append(p.Constraints, sdp.Constraint{Entries: hide(link)})
	}
	identity := mat.NewSymDense(n, nil)
	for i := range n {
		identity.SetSym(i, i, 1)
	}
	cost := mat.NewSymDense(n, integers(rng, n, n, 3).RawMatrix().Data)
	p.Objective, p.Constraints = hide(cost), append(p.Constraints, sdp.Constraint{Entries: hide(identity), RHS: 1})
	var e mat.EigenSym
	e.Factorize(cost.SliceSym(links, n), false)
	return p, slices.Max(e.Values(nil))
}

func TestSemidefiniteRuleUnwindsAHiddenChain(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for range 100 {
		links, rest := 1+rng.IntN(4), 1+rng.IntN(4)
		p, want := hiddenChain(rng, links, rest)
		r := solve(t, p, psd)
		if sizes := r.Reduction.Sizes; sizes.OrderAfter != rest || sizes.ConstraintsAfter != 1 {
			t.Fatalf("%d links and %d more rows: %+v", links, rest, sizes)
		}
		if !claimsValue(r) || math.Abs(r.PrimalObjective-want) > 1e-6*(1+math.Abs(want)) {
			t.Fatalf("%s with value %g, want %g", r.Status, r.PrimalObjective, want)
		}
		w := randomPoint(rng, r.Reduction.Problem.Blocks)
		if !reflect.DeepEqual(r.Reduction.Restrict(r.Reduction.RecoverPrimal(w)), w) {
			t.Fatal("Restrict does not undo RecoverPrimal")
		}
	}
}

func TestSemidefiniteRuleGivesUpOnLongNumbers(t *testing.T) {
	testenv.SkipUnderRace(t)
	const n = 200
	b := integers(rand.New(rand.NewPCG(5, 5)), n, n-1, 1<<20)
	var gram mat.SymDense
	gram.SymOuterK(1, b)
	r := reduceWith(t, &sdp.Problem{Blocks: []int{n}, Constraints: []sdp.Constraint{{Entries: upperTriangle(&gram)}}}, psd)
	if r.Status != presolve.Unchanged || !warns(r.Warnings, "untested_constraint") {
		t.Errorf("%s, %v", r.Status, r.Warnings)
	}
}

func TestSemidefiniteRuleRegularisesGraphPartitioning(t *testing.T) {
	testenv.SkipUnderRace(t)
	tried := 0
	for _, c := range testenv.Cases(t, "sdplib", "expected.csv") {
		if !slices.Contains([]string{"gpp100", "gpp124-1", "gpp124-4", "gpp250-2"}, c["name"]) {
			continue
		}
		tried++
		r := solve(t, testenv.Problem(t, sdpa.Read, "sdplib", c["file"]), psd)
		want := number(t, c["reference_optimum"])
		if r.Status != sdp.Optimal || len(r.Warnings) > 0 || math.Abs(r.PrimalObjective-want) > 1e-6*math.Abs(want) {
			t.Errorf("%s: %s with value %.9g, want %.9g; %v", c["name"], r.Status, r.PrimalObjective, want, r.Warnings)
		}
	}
	if tried == 0 {
		t.Error("no cases")
	}
}
