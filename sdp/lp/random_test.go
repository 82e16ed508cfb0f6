package lp_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	simplex "gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/sdpclust/sdpclust/sdp/lp"
)

func smallInteger(rng *rand.Rand) float64 { return float64(rng.IntN(9) - 4) }

// boundsAround returns bounds of any kind that value meets, and a multiplier that suits them.
func boundsAround(rng *rand.Rand, value float64) (lower, upper, multiplier float64) {
	gaps := []float64{0, 0, 1, 7, inf, inf}
	lower, upper = value-gaps[rng.IntN(len(gaps))], value+gaps[rng.IntN(len(gaps))]
	if m := smallInteger(rng); m > 0 && lower == value || m < 0 && upper == value {
		multiplier = m
	}
	return lower, upper, multiplier
}

// planted builds a problem around an optimum, which is often degenerate and not unique.
func planted(rng *rand.Rand, m, n int, density float64) known {
	p, x := &lp.Problem{Offset: smallInteger(rng), Columns: make([]lp.Column, n)}, make([]float64, n)
	for j := range x {
		c := &p.Columns[j]
		x[j] = smallInteger(rng)
		c.Lower, c.Upper, c.Cost = boundsAround(rng, x[j])
	}
	for range m {
		var r lp.Row
		var activity, y float64
		for j := range n {
			if rng.Float64() < density {
				v := smallInteger(rng)
				r.Terms, activity = append(r.Terms, lp.Term{Column: j, Value: v}), activity+v*x[j]
			}
		}
		r.Lower, r.Upper, y = boundsAround(rng, activity)
		for _, t := range r.Terms {
			p.Columns[t.Column].Cost += y * t.Value
		}
		p.Rows = append(p.Rows, r)
	}
	return known{p, lp.Optimal, p.Objective(x)}
}

func mirrored(k known) known {
	k.Maximize, k.Offset, k.objective = !k.Maximize, -k.Offset, -k.objective
	for j := range k.Columns {
		k.Columns[j].Cost *= -1
	}
	return k
}

func TestPlantedAnswers(t *testing.T) {
	for seed := range uint64(600) {
		rng := rand.New(rand.NewPCG(seed, 1))
		size := []int{4, 12, 40}[seed%3]
		k := planted(rng, rng.IntN(size), rng.IntN(size), 0.05+0.6*rng.Float64())
		beyond := k.clone()
		beyond.objective -= 0.5
		beyond = cutOff(beyond)
		// Without costs the dual of an infeasible problem is feasible, so unbounded.
		costless := beyond.clone()
		for j := range costless.Columns {
			costless.Columns[j].Cost = 0
		}
		for i, c := range []known{k, beyond, dual(costless)} {
			c.Name = fmt.Sprintf("seed %d, case %d", seed, i)
			if seed%2 == 1 {
				c = mirrored(c.clone())
			}
			c.check(t, 1e-7)
		}
	}
}

// The best polynomial of degree n for x^(n+1) on [-1, 1] errs by 2^-n (Chebyshev),
// at points that the grid holds.
func TestDenseFreeColumns(t *testing.T) {
	for _, degree := range []int{3, 7, 11} {
		k := known{&lp.Problem{Name: fmt.Sprint("degree ", degree)}, lp.Optimal, math.Ldexp(1, -degree)}
		for range degree + 1 {
			k.Columns = append(k.Columns, column(0, -inf, inf))
		}
		k.Columns = append(k.Columns, column(1, -inf, inf))
		for i := range 481 {
			x, powers := math.Cos(math.Pi*float64(i)/480), []float64{1}
			for j := range degree {
				powers = append(powers, x*powers[j])
			}
			want := x * powers[degree]
			k.Rows = append(k.Rows, row(want, inf, append(powers, 1)...), row(-inf, want, append(powers, -1)...))
		}
		k.check(t, 1e-8)
	}
}

func TestAgainstSimplex(t *testing.T) {
	seen := map[lp.Status]int{}
	for seed := range uint64(500) {
		rng := rand.New(rand.NewPCG(seed, 2))
		m := 1 + rng.IntN(8)
		n := m + 1 + rng.IntN(10)
		a, b, c := mat.NewDense(m, n, nil), make([]float64, m), make([]float64, n)
		k := known{Problem: &lp.Problem{Name: fmt.Sprint("seed ", seed)}, status: lp.Optimal}
		for j := range c {
			c[j] = rng.NormFloat64()
			k.Columns = append(k.Columns, lp.Column{Cost: c[j], Upper: inf})
		}
		for i := range b {
			b[i] = rng.NormFloat64()
			r := lp.Row{Lower: b[i], Upper: b[i]}
			for j := range c {
				a.Set(i, j, rng.NormFloat64())
				r.Terms = append(r.Terms, lp.Term{Column: j, Value: a.At(i, j)})
			}
			k.Rows = append(k.Rows, r)
		}
		var err error
		k.objective, _, err = simplex.Simplex(c, a, b, 1e-10, nil)
		switch {
		case errors.Is(err, simplex.ErrInfeasible):
			k.status = lp.Infeasible
		case errors.Is(err, simplex.ErrUnbounded):
			k.status = lp.Unbounded
		case err != nil:
			continue
		}
		seen[k.check(t, 1e-7).Status]++
	}
	if min(seen[lp.Optimal], seen[lp.Infeasible], seen[lp.Unbounded]) < 50 {
		t.Errorf("too few of some status: %v", seen)
	}
}

// cone returns a problem with Ax = 0 and 0 <= x <= 1, in which exactly the even
// columns can be positive: each pair of rows sums to a positive multiple of an
// odd column. Rows reach only nearby columns, except the last.
func cone(rng *rand.Rand, n int) *lp.Problem {
	p := &lp.Problem{Columns: make([]lp.Column, n)}
	var sum lp.Row
	for j := 0; j < n; j += 2 {
		p.Columns[j].Upper, p.Columns[j+1].Upper = 1, 1
		sum.Terms = append(sum.Terms, lp.Term{Column: j, Value: 1})
		near := (j + 2 + 2*rng.IntN(20)) % n
		for _, sign := range []float64{1, -1} {
			p.Rows = append(p.Rows, lp.Row{Terms: []lp.Term{
				{Column: j, Value: sign}, {Column: near, Value: -sign}, {Column: j + 1, Value: 0.1 + rng.Float64()},
			}})
		}
	}
	sum.Upper = float64(n)
	p.Rows = append(p.Rows, sum)
	return p
}

func TestSupportIsMaximal(t *testing.T) {
	s := known{cone(rand.New(rand.NewPCG(1, 3)), 2000), lp.Optimal, 0}.check(t, 1e-9)
	for j, x := range s.X {
		if large, small := []float64{x, s.Z[j]}[j%2], []float64{s.Z[j], x}[j%2]; large <= 1e6*math.Abs(small) {
			t.Fatalf("column %d has x = %g and z = %g", j, x, s.Z[j])
		}
	}
}

func BenchmarkLarge(b *testing.B) {
	rng := rand.New(rand.NewPCG(1, 4))
	for name, p := range map[string]*lp.Problem{
		"cone":   cone(rng, 100_000),
		"filled": planted(rng, 4000, 10_000, 0.001).Problem,
		"dense":  planted(rng, 500, 1000, 1).Problem,
	} {
		b.Run(name, func(b *testing.B) {
			for b.Loop() {
				s, err := lp.Solve(b.Context(), p, lp.Settings{})
				if err != nil || s.Status != lp.Optimal {
					b.Fatal(err, s.Status)
				}
				b.ReportMetric(float64(s.Iterations), "steps/op")
			}
		})
	}
}
