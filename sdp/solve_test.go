package sdp_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"
	"time"

	"github.com/sdpclust/sdpclust/sdp"
)

func mustSolve(tb testing.TB, p *sdp.Problem, settings sdp.Settings) *sdp.Solution {
	tb.Helper()
	s, err := sdp.Solve(tb.Context(), p, settings)
	if err != nil {
		tb.Fatal(err)
	}
	return s
}

func warned(s *sdp.Solution, code string) bool {
	return slices.ContainsFunc(s.Warnings, func(w sdp.Warning) bool { return w.Code == code })
}

func near(value, want, tolerance float64) bool {
	return math.Abs(value-want) <= tolerance*(1+math.Abs(want))
}

// randomPart returns a matrix in one block: sparse, of rank 1 or 2, or dense.
func randomPart(rng *rand.Rand, block, size int) (entries []sdp.Entry) {
	n, kind := max(size, -size), rng.IntN(5)
	u, v := make([]float64, n), make([]float64, n)
	for i := range u {
		u[i], v[i] = float64(rng.IntN(7)-3), float64(rng.IntN(5)-2)
	}
	for i := range n {
		for j := i; j < max(i+1, size); j++ {
			value := rng.NormFloat64()
			switch {
			case kind == 0:
				value = u[i] * u[j] / 3
			case kind == 1:
				value = u[i]*v[j] + v[i]*u[j]
			case kind > 2 && rng.IntN(n*n) > 3:
				continue
			}
			entries = append(entries, entry(block, j, i, value))
		}
	}
	return entries
}

// planted returns a problem with a known optimum, at an X and a Z that are
// diagonal and complementary. Both sides are strictly feasible, since F1 = I and
// the other Fi have no trace against the diagonal matrix I - X.
func planted(rng *rand.Rand, blocks []int, m int) (p *sdp.Problem, value float64) {
	p = &sdp.Problem{Blocks: blocks}
	x, cost := sdp.NewMatrix(blocks), sdp.NewMatrix(blocks)
	var identity []sdp.Entry
	for b, size := range blocks {
		for i := range max(size, -size) {
			if len(identity)%2 == 0 {
				x.Set(b, i, i, 2)
			} else {
				cost.Set(b, i, i, -1-rng.Float64())
			}
			identity = append(identity, entry(b, i, i, 1))
		}
	}
	for i := range m {
		entries := identity
		if i > 0 {
			b := rng.IntN(len(blocks) - 1)
			entries = balanced(randomPart(rng, b, blocks[b]), x, len(blocks)-1)
		}
		rhs, y := 0.0, rng.NormFloat64()
		for _, e := range entries {
			rhs += e.Value * x.At(e.Block, e.Row, e.Col)
			cost.Set(e.Block, e.Row, e.Col, cost.At(e.Block, e.Row, e.Col)+y*e.Value)
		}
		p.Constraints, value = append(p.Constraints, equation(rhs, entries...)), value+y*rhs
	}
	for b, size := range blocks {
		for i := range max(size, -size) {
			for j := i; j < max(i+1, size); j++ {
				p.Objective = append(p.Objective, entry(b, i, j, cost.At(b, i, j)))
			}
		}
	}
	return p, value
}

// balanced adds an entry in a spare block so that tr(F (I - X)) = 0.
func balanced(entries []sdp.Entry, x sdp.Matrix, spare int) []sdp.Entry {
	sum := 0.0
	for _, e := range entries {
		if e.Row == e.Col {
			sum += e.Value * (1 - x.At(e.Block, e.Row, e.Row))
		}
	}
	return append(entries, entry(spare, 0, 0, -sum/(1-x.At(spare, 0, 0))))
}

// randomPlanted has an even order, so that I and X have the same trace.
func randomPlanted(rng *rand.Rand, largest int) (*sdp.Problem, float64) {
	blocks := []int{2 + 2*rng.IntN(largest/2), 3, -1 - 2*rng.IntN(3), 4, -2}
	return planted(rng, blocks, 1+rng.IntN(30))
}

func TestSolveFindsPlantedOptima(t *testing.T) {
	for seed := range uint64(120) {
		rng := rand.New(rand.NewPCG(seed, 1))
		p, want := randomPlanted(rng, 8+56*int(1-min(1, seed%10)))
		s := mustSolve(t, p, sdp.Settings{})
		if s.Status != sdp.Optimal || !near(s.PrimalObjective, want, 1e-6) || !near(s.DualObjective, want, 1e-6) {
			t.Errorf("seed %d: %s, %v and %v, want %v; errors %g", seed, s.Status, s.PrimalObjective, s.DualObjective, want, s.DIMACS)
		}
		if !s.PrimalInterior || !s.DualInterior {
			t.Errorf("seed %d: interior points seen: primal %v, dual %v", seed, s.PrimalInterior, s.DualInterior)
		}
		if errs := p.DIMACS(s.X, s.Y, s.Z); errs != s.DIMACS {
			t.Errorf("seed %d: the errors are %g, but %g were reported", seed, errs, s.DIMACS)
		}
	}
}

func TestSolveAgreesWithSolveEigen(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 2))
		rank := 1 + rng.IntN(8)
		p := withObjective(sieved(rank, 1+rng.IntN(100), 1.5+float64(rank)*rng.Float64()), rng)
		if seed%2 == 0 {
			p = disguise(p, rng)
		}
		want, s := solve(t, p).PrimalObjective, mustSolve(t, p, sdp.Settings{})
		if s.Status != sdp.Optimal || !near(s.PrimalObjective, want, 1e-6) {
			t.Errorf("seed %d: %s, %v, want %v", seed, s.Status, s.PrimalObjective, want)
		}
	}
}

func problem(blocks []int, objective []sdp.Entry, constraints ...sdp.Constraint) *sdp.Problem {
	return &sdp.Problem{Blocks: blocks, Objective: objective, Constraints: constraints}
}

func ones(n int, scale float64) (entries []sdp.Entry) {
	for i := range n {
		for j := i; j < n; j++ {
			entries = append(entries, entry(0, i, j, scale))
		}
	}
	return entries
}

func TestSolveEdgeCases(t *testing.T) {
	type entries = []sdp.Entry
	x11, x22, x12 := entry(0, 0, 0, 1), entry(0, 1, 1, 1), entry(0, 0, 1, 1)
	free := func(k int, v float64) entries { return entries{entry(1, 2*k, 2*k, v), entry(1, 2*k+1, 2*k+1, -v)} }
	minusTrace := entries{entry(0, 0, 0, -1), entry(0, 1, 1, -1), entry(0, 2, 2, -1), entry(0, 3, 3, -1)}
	cases := map[string]struct {
		p      *sdp.Problem
		status sdp.Status
		value  float64
	}{
		"nothing":                 {problem(nil, nil), sdp.Optimal, 0},
		"no rows, 0 = 0":          {problem(nil, nil, equation(0)), sdp.Optimal, 0},
		"no rows, 0 = 1":          {problem(nil, nil, equation(1)), sdp.PrimalInfeasible, 0},
		"no entries":              {problem([]int{3, -2}, nil), sdp.Optimal, 0},
		"no constraint, bounded":  {problem([]int{3}, minusTrace[:3]), sdp.Optimal, 0},
		"no constraint, a ray":    {problem([]int{2}, entries{x12}), sdp.DualInfeasible, 0},
		"negative trace":          {problem([]int{2}, entries{x12}, equation(-1, x11, x22)), sdp.PrimalInfeasible, 0},
		"a constraint twice":      {problem([]int{2}, entries{x12}, equation(2, x11, x22), equation(2, x11, x22)), sdp.Optimal, 2},
		"a sum of constraints":    {problem([]int{2}, entries{x12}, equation(0.1, x11), equation(0.4, x22), equation(0.5, x11, x22)), sdp.Optimal, 0.4},
		"a sum that disagrees":    {problem([]int{2}, entries{x12}, equation(1, x11), equation(1, x22), equation(3, x11, x22)), sdp.PrimalInfeasible, 0},
		"rank one twice":          {problem([]int{4}, minusTrace, equation(4, ones(4, 1)...), equation(8, ones(4, 2)...)), sdp.Optimal, -1},
		"rank one that disagrees": {problem([]int{4}, minusTrace, equation(4, ones(4, 1)...), equation(9, ones(4, 2)...)), sdp.PrimalInfeasible, 0},
		"a tiny constraint":       {problem([]int{1}, entries{entry(0, 0, 0, -1)}, equation(1, entry(0, 0, 0, 1e-10))), sdp.Optimal, -1e10},
		"a tiny bound":            {problem([]int{-2}, entries{x11}, equation(1e-10, entry(0, 0, 0, 1e-10), entry(0, 1, 1, 1e-10))), sdp.Optimal, 1},
		"only a free variable":    {problem([]int{1, -2}, free(0, 2), equation(-3, free(0, 1)...)), sdp.Optimal, -6},
		"a negative free variable": {problem([]int{2, -2}, free(0, -1),
			equation(1, x11), equation(1, x22), equation(0, append(free(0, -1), x12)...)), sdp.Optimal, 2},
		"a free variable twice": {problem([]int{2, -4}, slices.Concat(free(0, 1), free(1, 1)),
			equation(1, x11), equation(1, x22), equation(0, slices.Concat(free(0, -1), free(1, -1), entries{x12})...)), sdp.Optimal, 2},
		"free variables that disagree": {problem([]int{2, -4}, slices.Concat(free(0, 1), free(1, 2)),
			equation(1, x11), equation(1, x22), equation(0, slices.Concat(free(0, -1), free(1, -1), entries{x12})...)), sdp.DualInfeasible, 0},
	}
	for name, c := range cases {
		s := mustSolve(t, c.p, sdp.Settings{})
		switch {
		case s.Status != c.status:
			t.Errorf("%s: %s with errors %g, want %s", name, s.Status, s.DIMACS, c.status)
		case s.Status != sdp.Optimal:
			checkRay(t, name, c.p, s)
		case !near(s.PrimalObjective, c.value, 1e-7):
			t.Errorf("%s: the value is %v, want %v", name, s.PrimalObjective, c.value)
		}
	}
	if s := mustSolve(t, cases["a constraint twice"].p, sdp.Settings{}); !warned(s, "dependent_constraints") || s.Y[1] != 0 {
		t.Errorf("a repeated constraint gives y = %v and the warnings %v", s.Y, s.Warnings)
	}
}

// checkRay tests a proof of infeasibility from its definition.
func checkRay(t *testing.T, name string, p *sdp.Problem, s *sdp.Solution) {
	t.Helper()
	primal, dual := p.Objectives(s.X, s.Y)
	if s.Status == sdp.PrimalInfeasible {
		sum := problem(p.Blocks, nil, p.Constraints...).Slack(s.Y)
		if least := sum.MinEigenvalue(); !near(dual, -1, 1e-12) || least < -1e-8 {
			t.Errorf("%s: c'y = %v and sum yi Fi has the eigenvalue %v", name, dual, least)
		}
		return
	}
	if least := s.X.MinEigenvalue(); !near(primal, 1, 1e-12) || least < -1e-12 {
		t.Errorf("%s: tr(F0 X) = %v and X has the eigenvalue %v", name, primal, least)
	}
	for i, c := range p.Constraints {
		if trace, _ := problem(p.Blocks, c.Entries).Objectives(s.X, nil); math.Abs(trace) > 1e-8 {
			t.Errorf("%s: tr(F%d X) = %v", name, i+1, trace)
		}
	}
}

func TestExtremeNumbersGiveNoFalseClaim(t *testing.T) {
	scales := []float64{1e-310, 1e-200, 1e-30, 1e-9, 1, 1e9, 1e30, 1e200, 1e308}
	for _, a := range scales {
		for _, b := range scales {
			for _, c := range scales {
				p := problem([]int{4}, ones(2, a), equation(b, entry(0, 0, 0, c), entry(0, 1, 1, c)), equation(b, ones(4, c)...))
				s := mustSolve(t, p, sdp.Settings{})
				if s.Status == sdp.PrimalInfeasible || s.Status == sdp.DualInfeasible ||
					s.Status == sdp.Optimal && !(p.DIMACS(s.X, s.Y, s.Z).Worst() <= 1e-6) {
					t.Errorf("objective %g, right-hand side %g, constraints %g: %s", a, b, c, s.Status)
				}
			}
		}
	}
}

func TestThreadsChangeNoBit(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, blocks := range [][]int{{260, 30, -2}, slices.Repeat([]int{4, 6, -2}, 100)} {
		p, _ := planted(rand.New(rand.NewPCG(3, 3)), blocks, 12)
		runtime.GOMAXPROCS(1)
		one := mustSolve(t, p, sdp.Settings{MaxIterations: 3})
		runtime.GOMAXPROCS(5)
		if many := mustSolve(t, p, sdp.Settings{MaxIterations: 3}); !reflect.DeepEqual(one, many) {
			t.Errorf("%d blocks: one thread gives %v and five give %v", len(blocks), one.DIMACS, many.DIMACS)
		}
	}
}

func TestRunsEndWhenAsked(t *testing.T) {
	p, _ := randomPlanted(rand.New(rand.NewPCG(4, 4)), 8)
	if s := mustSolve(t, p, sdp.Settings{MaxIterations: 2}); s.Status != sdp.Limit || s.Iterations != 2 {
		t.Errorf("with 2 iterations: %s after %d", s.Status, s.Iterations)
	}
	wait := func(sdp.Progress) { time.Sleep(time.Millisecond) }
	if s := mustSolve(t, p, sdp.Settings{TimeLimit: time.Nanosecond, Progress: wait}); s.Status != sdp.Limit {
		t.Errorf("with no time: %s", s.Status)
	}
	var seen [][]float64
	s := mustSolve(t, p, sdp.Settings{Stop: func(y []float64) bool {
		seen = append(seen, slices.Clone(y))
		return len(seen) == 4
	}})
	if s.Status != sdp.Interrupted || s.Iterations != 3 || !slices.Equal(s.Y, seen[3]) {
		t.Errorf("stopped at %v: %s after %d with %v", seen[3], s.Status, s.Iterations, s.Y)
	}

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	best := math.Inf(1)
	s, err := sdp.Solve(ctx, p, sdp.Settings{Progress: func(at sdp.Progress) {
		best = min(best, at.WorstError)
		if at.Iteration == 5 {
			cancel()
		}
	}})
	if err != nil || s.Status != sdp.Interrupted || !near(s.DIMACS.Worst(), best, 1e-9) {
		t.Errorf("cancelled at an error of %v: %+v, %v", best, s, err)
	}
	if _, err := sdp.Solve(ctx, p, sdp.Settings{}); !errors.Is(err, context.Canceled) {
		t.Errorf("with an ended context: %v", err)
	}
}

func TestSolveRefusesWhatItCannotDo(t *testing.T) {
	huge := problem([]int{2_000_000}, nil, equation(1, entry(0, 0, 1, 1)))
	var tooLarge *sdp.TooLargeError
	if _, err := sdp.Solve(t.Context(), huge, sdp.Settings{}); !errors.As(err, &tooLarge) || tooLarge.Need != huge.Cost().Bytes {
		t.Errorf("a block of order 2 million: %v", err)
	}
	for _, settings := range []sdp.Settings{{Tolerance: -1}, {Tolerance: 2e-4}, {MaxIterations: -1}, {TimeLimit: -1}} {
		if _, err := sdp.Solve(t.Context(), &sdp.Problem{}, settings); err == nil {
			t.Errorf("%+v is accepted", settings)
		}
	}
	if _, err := sdp.Solve(t.Context(), nil, sdp.Settings{}); err == nil {
		t.Error("a nil problem is accepted")
	}
}

func TestTightToleranceIsMet(t *testing.T) {
	for seed := range uint64(30) {
		p, want := randomPlanted(rand.New(rand.NewPCG(seed, 5)), 8)
		if s := mustSolve(t, p, sdp.Settings{Tolerance: 1e-13}); s.DIMACS.Worst() > 1e-10 || !near(s.DualObjective, want, 1e-9) {
			t.Errorf("seed %d: %v, want %v; errors %g", seed, s.DualObjective, want, s.DIMACS)
		}
	}
}

func BenchmarkSolveTiny(b *testing.B) {
	p, _ := planted(rand.New(rand.NewPCG(6, 6)), []int{6, 4, -2}, 8)
	for b.Loop() {
		mustSolve(b, p, sdp.Settings{Tolerance: 1e-13})
	}
}

func BenchmarkSolveManyBlocks(b *testing.B) {
	p, _ := planted(rand.New(rand.NewPCG(7, 7)), slices.Repeat([]int{3}, 5000), 300)
	for b.Loop() {
		mustSolve(b, p, sdp.Settings{})
	}
}
