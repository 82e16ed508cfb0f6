package lp_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"runtime/debug"
	"testing"

	"github.com/sdpclust/sdpclust/sdp/lp"
)

func TestEdgeCases(t *testing.T) {
	type columns = []lp.Column
	free, up := column(1, -inf, inf), column(1, 0, inf)
	for name, k := range map[string]known{
		"nothing":             {&lp.Problem{Offset: 3}, lp.Optimal, 3},
		"no rows":             {problem(columns{column(1, 2, 5), column(-1, 2, 5), column(0, -inf, inf)}), lp.Optimal, -3},
		"no rows, free":       {problem(columns{free}), lp.Unbounded, 0},
		"no columns":          {problem(nil, row(-1, 1), row(-inf, inf)), lp.Optimal, 0},
		"empty row":           {problem(columns{up}, row(1, 2, 0)), lp.Infeasible, 0},
		"all fixed":           {problem(columns{column(2, 3, 3)}, row(0.3, 0.3, 0.1)), lp.Optimal, 6},
		"fixed outside":       {problem(columns{column(2, 3, 3)}, row(0, 2, 1)), lp.Infeasible, 0},
		"crossed column":      {problem(columns{column(0, 1, 0)}), lp.Infeasible, 0},
		"crossed row":         {problem(columns{free}, row(1, 0, 1)), lp.Infeasible, 0},
		"range":               {problem(columns{free}, row(-4, 6, -2)), lp.Optimal, -3},
		"narrow box":          {problem(columns{column(-1, 1, 1+1e-13), up}, row(3, inf, 1, 1)), lp.Optimal, 1},
		"rows that disagree":  {problem(columns{free, free}, row(1, 1, 1, 1), row(3, 3, 2, 2)), lp.Infeasible, 0},
		"both sides lack one": {problem(columns{column(-1, 0, inf), column(-1, 0, inf)}, row(1, inf, 1, -1), row(1, inf, -1, 1)), lp.Infeasible, 0},
		"vast bound holds":    {problem(columns{column(-1, 0, 1e20), up}, row(1, inf, 1, 1)), lp.Optimal, -1e20},
		"vast lower bound":    {problem(columns{column(1, -1e30, inf)}), lp.Optimal, -1e30},
		"vast side holds":     {problem(columns{column(-1, 0, inf), up}, row(-inf, 1e15, 1, 1), row(1, inf, 0, 1)), lp.Optimal, -1e15 + 2},
		"vast solution":       {problem(columns{up}, row(1, inf, 1e-12)), lp.Optimal, 1e12},
		"penalty":             {problem(columns{up, column(1e12, 0, inf), column(2, 0, inf)}, row(5, 5, 1, 1, 1)), lp.Optimal, 5},
		"big M":               {problem(columns{column(-1, 0, inf), column(5, 0, 1)}, row(-inf, 0, 1, -1e9), row(-inf, 7, 1)), lp.Optimal, -7 + 35e-9},
	} {
		k.Name = name
		k.check(t, 1e-8)
		mirrored(k.clone()).check(t, 1e-8)
	}
}

func TestExtremeNumbersEndCleanly(t *testing.T) {
	values := []float64{0, 1, -1, 5e-324, 1e-300, -1e-150, 1e150, -1e300, math.MaxFloat64, -math.MaxFloat64}
	rng := rand.New(rand.NewPCG(1, 5))
	pick := func() float64 { return values[rng.IntN(len(values))] }
	for range 500 {
		a, b := pick(), pick()
		p := problem([]lp.Column{column(pick(), min(a, b), max(a, b)), column(pick(), pick(), inf)},
			row(pick(), inf, pick(), pick()), row(-inf, pick(), pick(), pick()))
		s, err := lp.Solve(t.Context(), p, lp.Settings{})
		if err != nil || s.Status == lp.NotSolved || s.Status == lp.Optimal && (math.IsInf(s.Objective, 0) || !(p.Residuals(s.X, s.Y, s.Z).Worst() <= 1e-7)) {
			t.Fatalf("%+v: %+v, %v", p, s, err)
		}
	}
}

func TestLimits(t *testing.T) {
	p := planted(rand.New(rand.NewPCG(1, 6)), 30, 40, 0.3).Problem
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	reports := 0
	interrupt := func(at lp.Progress) {
		reports++
		if at.Iteration == 2 {
			cancel()
		}
	}
	for _, c := range []struct {
		settings lp.Settings
		status   lp.Status
		steps    int
	}{
		{lp.Settings{MaxIterations: 1}, lp.Limit, 1},
		{lp.Settings{TimeLimit: 1}, lp.Limit, 0},
		{lp.Settings{Progress: interrupt}, lp.Interrupted, 2},
	} {
		s, err := lp.Solve(ctx, p, c.settings)
		if err != nil || s.Status != c.status || s.Iterations > c.steps+1 || s.Iterations < c.steps || s.Residuals != p.Residuals(s.X, s.Y, s.Z) {
			t.Errorf("%+v: %+v, %v", c.settings, s, err)
		}
	}
	if _, err := lp.Solve(ctx, p, lp.Settings{}); !errors.Is(err, context.Canceled) || reports != 3 {
		t.Errorf("error %v after %d reports, want the context's after 3", err, reports)
	}
	for _, bad := range []lp.Settings{{Tolerance: -1}, {Tolerance: 2e-4}, {Tolerance: math.NaN()}, {MaxIterations: -1}, {TimeLimit: -1}} {
		if _, err := lp.Solve(t.Context(), p, bad); err == nil {
			t.Errorf("%+v was accepted", bad)
		}
	}
}

func TestSameAnswerOnAnyCores(t *testing.T) {
	k := planted(rand.New(rand.NewPCG(1, 7)), 500, 700, 0.02)
	before := k.clone()
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := k.check(t, 1e-8)
	runtime.GOMAXPROCS(4)
	if !reflect.DeepEqual(one, k.check(t, 1e-8)) || !reflect.DeepEqual(k, before) {
		t.Error("the solutions differ, or the problem was changed")
	}
}

func TestFactorTooLargeIsRefused(t *testing.T) {
	// A random graph has no small separator, so this factor takes far more than 300 MB.
	const m = 30_000
	rng := rand.New(rand.NewPCG(1, 8))
	p := &lp.Problem{Columns: make([]lp.Column, 2*m), Rows: make([]lp.Row, m)}
	for j := range p.Columns {
		p.Columns[j].Upper = 1
		for _, i := range []int{3 * rng.IntN(m/3), 3*rng.IntN(m/3) + 1, 3*rng.IntN(m/3) + 2} {
			p.Rows[i].Terms = append(p.Rows[i].Terms, lp.Term{Column: j, Value: 1})
		}
	}
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(300e6))
	var tooLarge *lp.TooLargeError
	if _, err := lp.Solve(t.Context(), p, lp.Settings{MaxIterations: 1}); !errors.As(err, &tooLarge) || tooLarge.Need <= tooLarge.Available {
		t.Errorf("error %v, want a refusal", err)
	}
}
