package regularity_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/presolve/regularity"
	"github.com/sdpclust/sdpclust/sdp"
)

func check(t *testing.T, p *sdp.Problem, x sdp.Matrix) *regularity.InteriorReport {
	t.Helper()
	c, err := regularity.CheckInterior(t.Context(), p, x)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

// fixing returns constraints that only x meets: each entry in turn, plus whole
// multiples of those before it, all at a random scale. They are exact if x holds
// small multiples of 2^-20.
func fixing(x sdp.Matrix, n int, rng *rand.Rand) *sdp.Problem {
	p := &sdp.Problem{Blocks: []int{n}}
	var places []sdp.Entry
	for i := range n {
		for j := range i + 1 {
			places = append(places, sdp.Entry{Row: i, Col: j})
			var c sdp.Constraint
			scale := math.Ldexp(1, rng.IntN(801)-400)
			for k, e := range places {
				e.Value = scale
				if k < len(places)-1 {
					e.Value *= float64(rng.IntN(3) - 1)
				}
				c.Entries = append(c.Entries, e)
				c.RHS += e.Value * x.At(0, e.Row, e.Col) * float64(1+min(1, e.Row-e.Col))
			}
			p.Constraints = append(p.Constraints, c)
		}
	}
	return p
}

// shiftedGram returns B B' + shift I for a seeded B of n rows and n - 1 columns,
// whose least eigenvalue is exactly shift.
func shiftedGram(n int, seed uint64, shift float64) sdp.Matrix {
	rng := rand.New(rand.NewPCG(seed, 0))
	x, column := sdp.NewMatrix([]int{n}), make([]float64, n)
	for range n - 1 {
		for i := range column {
			column[i] = float64(rng.IntN(7) - 3)
			for j, v := range column[:i+1] {
				x.Set(0, i, j, x.At(0, i, j)+column[i]*v)
			}
		}
	}
	for i := range n {
		x.Set(0, i, i, x.At(0, i, i)+shift)
	}
	return x
}

func TestVerdictFollowsTheOnlyFeasiblePoint(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for seed := range uint64(300) {
		n := 1 + rng.IntN(4)
		interior := shiftedGram(n, seed, 0x1p-20)
		if c := check(t, fixing(interior, n, rng), interior); c.Slater != regularity.Holds || math.Abs(c.MinEigenvalue-0x1p-20) > 1e-12 {
			t.Fatalf("seed %d: %+v", seed, c)
		}
		singular := fixing(shiftedGram(n, seed, 0), n, rng)
		for _, shift := range []float64{0, 1e-15, 1e-13, 1e-8, 1, 1e6} {
			if c := check(t, singular, shiftedGram(n, seed, shift)); c.Slater != regularity.Undecided {
				t.Fatalf("seed %d, shift %g: %+v", seed, shift, c)
			}
		}
	}
}

func TestSmallResidualsProveNothingAlone(t *testing.T) {
	sum := func(a, b, rhs float64) sdp.Constraint {
		return sdp.Constraint{Entries: []sdp.Entry{{Value: a}, {Row: 1, Col: 1, Value: b}}, RHS: rhs}
	}
	x := sdp.NewMatrix([]int{-2})
	x.Set(0, 0, 0, 0.5)
	x.Set(0, 1, 1, 0.5)
	for want, constraints := range map[string][]sdp.Constraint{
		"not provably larger": {sum(1, 1, 1), sum(1, 1+0x1p-18, 1)}, // the second variable is 0
		"dependent":           {sum(1, 1, 1), sum(1, 1, 1+0x1p-52)},
		"empty":               {sum(0, 0, 1e-300)},
		"overflow":            {sum(1e-300, 0, 1e300)},
	} {
		c := check(t, &sdp.Problem{Blocks: []int{-2}, Constraints: constraints}, x)
		if c.Slater != regularity.Undecided || !strings.Contains(c.Evidence, want) {
			t.Errorf("want %q: %+v", want, c)
		}
	}
	c := check(t, &sdp.Problem{Blocks: []int{-2}, Constraints: []sdp.Constraint{{}, sum(100, 100, 103)}}, x)
	if c.Slater != regularity.Holds || c.Residual != 3 {
		t.Errorf("%+v", c)
	}
}

func TestCheckPointRefusesBadInputAndStops(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	p, bad := &sdp.Problem{Blocks: []int{2}}, sdp.NewMatrix([]int{2})
	bad.Set(0, 0, 1, math.NaN())
	for _, x := range []sdp.Matrix{{}, sdp.NewMatrix([]int{-2}), bad} {
		if _, err := regularity.CheckInterior(ctx, p, x); err == nil {
			t.Errorf("%v accepted", x)
		}
	}
	cancel()
	if _, err := regularity.CheckInterior(ctx, p, sdp.NewMatrix(p.Blocks)); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v", err)
	}
}
