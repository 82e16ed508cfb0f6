package sdp_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/sdp"
)

// lyapunov asks for a P >= 0 with A'P + PA <= -I, as the dual, or for one with
// A'P + PA + Q = -I, as the primal. There is one exactly if A is stable.
func lyapunov(a *mat.Dense, primal bool) *sdp.Problem {
	n, _ := a.Dims()
	p, sign := &sdp.Problem{Blocks: []int{n, n}}, -1.0
	if primal {
		a, sign = mat.DenseCopyOf(a.T()), 1
	}
	for i := range n {
		p.Objective = append(p.Objective, entry(0, i, i, -sign))
		for j := i; j < n; j++ {
			var product mat.Dense
			unit := mat.NewSymDense(n, nil)
			unit.SetSym(i, j, 1)
			product.Mul(unit, a)
			c := equation(-sign*mat.Trace(unit), entry(1, i, j, 1))
			for k := range n {
				for l := k; l < n; l++ {
					c.Entries = append(c.Entries, entry(0, k, l, sign*(product.At(k, l)+product.At(l, k))))
				}
			}
			p.Constraints = append(p.Constraints, c)
		}
	}
	return p
}

// The ray is an unstable mode: singular, and with no basis of fractions.
func TestUnstableSystemsHaveNoLyapunovFunction(t *testing.T) {
	seen := map[bool]int{}
	for seed := range uint64(48) {
		rng, n := rand.New(rand.NewPCG(seed, 9)), 2+int(seed%3)
		a := mat.NewDense(n, n, nil)
		a.Apply(func(i, j int, _ float64) float64 {
			v := 4*rng.NormFloat64() - 3*float64(max(0, 1-(i-j)*(i-j)))
			if seed%2 == 0 {
				return math.Round(v)
			}
			return v
		}, a)
		var eigen mat.Eigen
		eigen.Factorize(a, mat.EigenNone)
		growth := math.Inf(-1)
		for _, v := range eigen.Values(nil) {
			growth = max(growth, real(v))
		}
		if math.Abs(growth) < 0.1 {
			continue
		}
		seen[growth > 0]++
		for primal, want := range map[bool]sdp.Status{true: sdp.PrimalInfeasible, false: sdp.DualInfeasible} {
			p := lyapunov(a, primal)
			s := mustSolve(t, p, sdp.Settings{})
			if growth < 0 {
				want = sdp.Optimal
			}
			if s.Status != want {
				t.Errorf("seed %d, growth %.2f: %s, want %s", seed, growth, s.Status, want)
			} else if growth > 0 {
				checkRay(t, "an unstable system", p, s)
			}
		}
	}
	if min(seen[true], seen[false]) < 5 {
		t.Errorf("unstable or not: %v", seen)
	}
}

// 2 e X12 = 1 + X11 needs an X22 of 1/e², in any basis.
func TestHugeSolutionsInFullBlocksAreNoRays(t *testing.T) {
	for _, e := range []float64{1e-5, 1e-8, 1e-12, 0x1p-27, 0x1p-40} {
		cases := [][]sdp.Entry{{entry(0, 0, 0, -1), entry(0, 0, 1, e)}}
		if fraction, _ := math.Frexp(e); fraction == 0.5 { // so that the shear rounds nothing
			cases = append(cases, []sdp.Entry{entry(0, 0, 0, -1), entry(0, 0, 1, e-1), entry(0, 1, 1, 2*e-1)})
		}
		for _, entries := range cases {
			p := problem([]int{2}, []sdp.Entry{entry(0, 0, 0, -1), entry(0, 1, 1, -1)}, equation(1, entries...))
			if s := mustSolve(t, p, sdp.Settings{}); s.Status == sdp.PrimalInfeasible {
				t.Errorf("%v is called infeasible", entries)
			}
		}
	}
}

func TestSolveAloneClaimsNoValueWithoutAnInterior(t *testing.T) {
	p := problem([]int{2}, []sdp.Entry{entry(0, 0, 1, 1)}, equation(1, entry(0, 0, 0, 1)), equation(0, ones(2, 1)...))
	if s := mustSolve(t, p, sdp.Settings{}); s.Status != sdp.Inaccurate || !warned(s, "value_not_confirmed") {
		t.Errorf("%s with the errors %g", s.Status, s.DIMACS)
	}
}

func TestTheBlocksNormsAddUpInTheThirdError(t *testing.T) {
	p := problem([]int{2, -2, 1}, []sdp.Entry{entry(0, 0, 0, 3), entry(0, 1, 1, 4), entry(1, 0, 0, 6), entry(1, 1, 1, 8), entry(2, 0, 0, 3)})
	if got := p.DIMACS(sdp.NewMatrix(p.Blocks), nil, sdp.NewMatrix(p.Blocks))[2]; !near(got, (5.0+10+3)/(1+8), 1e-15) {
		t.Errorf("the error is %v, want 2", got)
	}
}

// X11 = 1 bounds one row, so the ray is zero there, and the problem is too large to polish.
func TestALargeRayWithAZeroRowIsFound(t *testing.T) {
	const n = 36
	rng := rand.New(rand.NewPCG(5, 5))
	p := problem([]int{n}, []sdp.Entry{entry(0, 1, 1, 1)}, equation(1, entry(0, 0, 0, 1)))
	for range 560 {
		i, j, k, w := 1+rng.IntN(n-2), 1+rng.IntN(n-1), 1+rng.IntN(n-1), rng.NormFloat64()
		c := equation(0, entry(0, i, i, w), entry(0, i+1, i+1, -w), entry(0, 0, k, rng.NormFloat64()))
		if j != k {
			c.Entries = append(c.Entries, entry(0, j, k, rng.NormFloat64()))
		}
		p.Constraints = append(p.Constraints, c)
	}
	if s := mustSolve(t, p, sdp.Settings{}); s.Status != sdp.DualInfeasible {
		t.Errorf("%s; %v", s.Status, s.Warnings)
	} else {
		checkRay(t, "a large ray", p, s)
	}
}
