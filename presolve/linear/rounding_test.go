package linear_test

import (
	"errors"
	"fmt"
	"math"
	"testing"

	"github.com/sdpclust/sdpclust/internal/memory/memtest"
	"github.com/sdpclust/sdpclust/presolve/linear"
	"github.com/sdpclust/sdpclust/sdp/lp"
)

// sin180 is what sin(π) comes to.
const sin180 = 1.2246467991473532e-16

// costs returns columns from 0 up.
func costs(values ...float64) (columns []lp.Column) {
	for _, v := range values {
		columns = append(columns, lp.Column{Cost: v, Upper: inf})
	}
	return columns
}

func program(columns []lp.Column, rows ...lp.Row) *lp.Problem {
	return &lp.Problem{Columns: columns, Rows: rows}
}

// shares asks three parts of at most the given size to make up 2.
func shares(size float64) *lp.Problem {
	return program([]lp.Column{{Cost: 3, Upper: size}, {Cost: 6, Upper: size}, {Upper: size}}, row(2, 2, 0, 1, 1, 1, 2, 1))
}

// transport ships from two depots to two shops, which want more than there is by the shortfall.
func transport(shortfall float64) *lp.Problem {
	return program(costs(1, 2, 3, 1), row(-inf, 3, 0, 1, 1, 1), row(-inf, 4, 2, 1, 3, 1), row(2, inf, 0, 1, 2, 1), row(5+shortfall, inf, 1, 1, 3, 1))
}

func TestRoundingDecidesNothing(t *testing.T) {
	const noise, feasible, bounded = "[rounding_noise]", "[nearly_feasible]", "[nearly_bounded]"
	free := lp.Column{Lower: -inf, Upper: inf}
	for name, c := range map[string]struct {
		p        *lp.Problem
		status   lp.Status
		value    float64
		warnings string // not checked if empty
	}{
		"noise forces no column to 0":   {program(costs(1, 1, 5), row(0, 0, 0, 2, 1, sin180), row(3, inf, 1, 1, 2, 1)), lp.Optimal, 3, noise},
		"noise makes no conflict":       {program(costs(1, 2), row(-inf, 0, 0, 3, 1, sin180), row(5, inf, 1, 1)), lp.Optimal, 10, noise},
		"noise feeds no row":            {program(costs(4, 0), row(2, inf, 0, 1, 1, sin180)), lp.Optimal, 8, noise},
		"noise ends no conflict":        {program(costs(1, 1), row(-inf, -2, 0, 1, 1, -sin180)), lp.Infeasible, 0, noise},
		"noise stops no ray":            {program(costs(1, -1), row(-inf, 2, 0, 1, 1, sin180)), lp.Unbounded, 0, noise},
		"a row of noise":                {program(costs(1), row(0, 0, 0, sin180), row(2, inf, 0, 1)), lp.Optimal, 2, noise},
		"noise among thousands":         {program(costs(1, 2), row(0, 0, 0, 5000, 1, 5000*sin180), row(5, inf, 1, 1)), lp.Optimal, 10, noise},
		"a row of larger noise":         {program(costs(1, 2), row(0, 0, 0, 700*sin180), row(5, inf, 0, 700, 1, 1)), lp.Optimal, 5. / 700, noise},
		"a row of noise with its bound": {program(costs(1, 2), row(30*sin180, 30*sin180, 1, 10*sin180), row(2, inf, 0, 1, 1, 1)), lp.Optimal, 2, "[rounding_noise nearly_feasible]"},
		"a column of larger noise":      {program(costs(4, 0), row(1400, inf, 0, 700, 1, 700*sin180)), lp.Optimal, 8, noise},
		"a row in femto units":          {program(costs(1, 3), row(8e-15, inf, 0, 2e-15, 1, 4e-15), row(-inf, 9, 0, 1, 1, 1)), lp.Optimal, 4, "[]"},
		"a row in small units":          {program(costs(1, 3), row(8e-20, inf, 0, 2e-20, 1, 4e-20), row(-inf, 9, 0, 1, 1, 1)), lp.Optimal, 4, "[]"},
		"a column in small units":       {program([]lp.Column{{Cost: 1, Upper: inf}, {Upper: 1e16}}, row(3, inf, 0, 1, 1, 1e-16)), lp.Optimal, 2, "[]"},
		"a big M":                       {program([]lp.Column{{Cost: -1, Upper: 4}, {}}, row(-inf, 1, 0, 1, 1, -1e15)), lp.Optimal, -1, "[]"},
		"a tiny term of a vast column":  {program(costs(1, 0), row(3, inf, 0, 1, 1, -1e-13), row(1e13, 1e13, 1, 1)), lp.Optimal, 4, "[]"},
		"parts of 8 digits":             {shares(0.66666666), lp.Optimal, 6, feasible},
		"parts of 12 digits":            {shares(0.666666666666), lp.Optimal, 6, feasible},
		"parts of 5 digits":             {shares(0.66666), lp.Infeasible, 0, "[]"},
		"totals 1e-7 apart":             {transport(1e-7), lp.Optimal, 8, feasible},
		"totals 1e-5 apart":             {transport(1e-5), lp.Infeasible, 0, "[]"},
		"a column's bounds cross":       {program([]lp.Column{{Cost: 10, Lower: math.Nextafter(0.7, 1), Upper: 0.7}}), lp.Optimal, 7, feasible},
		"a row's bounds cross":          {program(costs(2), row(1+1e-8, 1, 0, 1)), lp.Optimal, 2, feasible},
		"a slight and a real conflict":  {program(costs(1, 1), row(-inf, -1e-8, 0, 1), row(-inf, -1, 1, 1)), lp.Infeasible, 0, "[]"},
		"a conflict in small units":     {program([]lp.Column{{Upper: 1}}, row(2e-9, inf, 0, 1e-9)), lp.Infeasible, 0, "[]"},
		"costs that nearly cancel":      {program(costs(0.66666666, -0.66666667), row(3, inf, 0, 1, 1, -1)), lp.Optimal, 2, bounded},
		"costs that do not":             {program(costs(0.66666, -0.66667), row(3, inf, 0, 1, 1, -1)), lp.Unbounded, 0, "[]"},
		"costs in small units":          {program([]lp.Column{{Cost: 1e-9, Lower: -inf}, free}), lp.Unbounded, 0, "[]"},
		"a row stated twice": {
			program(costs(1, 3), row(3, 3, 0, 1, 1, 2), row(1, 1, 0, 0.333333333, 1, 0.666666667)), lp.Optimal, 3, "",
		},
		"a row and its rounded multiple": {
			program(costs(-1, 1), row(-3, -3, 0, -1.28571429, 1, -1.33333333), row(-4, -4, 0, -1.71428571, 1, -1.77777778)), lp.Optimal, -7. / 3, "",
		},
	} {
		for _, s := range []linear.Settings{{}, {NoPresolve: true}} {
			got := solve(t, c.p, s)
			var codes []string
			for _, w := range got.Warnings {
				codes = append(codes, w.Code)
			}
			if got.Status != c.status || math.Abs(got.Objective-c.value) > 1e-6 || c.warnings != "" && fmt.Sprint(codes) != c.warnings {
				t.Errorf("%s, %+v: %s at %.9g with %v, want %s at %g with %s", name, s.NoPresolve, got.Status, got.Objective, got.Warnings, c.status, c.value, c.warnings)
			}
			if got.Status == lp.Optimal && !(c.p.Residuals(got.X, got.Y, got.Z).Worst() <= 1e-7) ||
				got.Status == lp.Infeasible && !c.p.ProvesInfeasible(got.Ray) || got.Status == lp.Unbounded && !c.p.ProvesUnbounded(got.Ray) {
				t.Errorf("%s, %+v: %+v fails its check", name, s.NoPresolve, got.Solution)
			}
		}
		if r := reduce(t, c.p); c.status == lp.Optimal && r.Problem == nil {
			t.Errorf("%s: presolve says %s", name, r.Status)
		}
	}
}

// The four bounds' scales 1 + |b| sum to 18, so the shortfall can be spread within
// the tolerance up to 18e-7. Only at that very edge may there be no answer.
func TestShortfallsAreSolvedUpToTheTolerance(t *testing.T) {
	const edge = 18e-7
	for _, s := range []linear.Settings{{}, {NoPresolve: true}} {
		for shortfall := 1e-12; shortfall < 1e-4; shortfall *= 1.2 {
			p := transport(shortfall)
			got := solve(t, p, s)
			if got.Status == lp.Optimal && (p.Residuals(got.X, got.Y, got.Z).Primal > 1e-7 || shortfall > 2e-8 && len(got.Warnings) == 0) {
				t.Errorf("%g short: %+v", shortfall, got.Solution)
			}
			if shortfall < 0.95*edge && got.Status != lp.Optimal || shortfall > 1.05*edge && got.Status != lp.Infeasible {
				t.Errorf("%g short: %s", shortfall, got.Status)
			}
		}
	}
}

func TestStricterSettingsForgiveLess(t *testing.T) {
	noisy := program(costs(1, 2), row(-inf, 0, 0, 3, 1, sin180), row(5, inf, 1, 1))
	for p, s := range map[*lp.Problem]lp.Settings{shares(0.66666666): {Tolerance: 1e-12}, shares(0.66666665): {Exact: true}, noisy: {Exact: true}} {
		if got := solve(t, p, linear.Settings{Solver: s}); got.Status != lp.Infeasible || len(got.Warnings) > 0 {
			t.Errorf("%+v: %s with %v", s, got.Status, got.Warnings)
		}
	}
}

func TestTheTimeLimitCoversPresolve(t *testing.T) {
	got := solve(t, padded(), linear.Settings{Solver: lp.Settings{TimeLimit: 1}})
	if got.Status != lp.Limit || got.Reduction.Status != linear.Unchanged || len(got.X) != 3 {
		t.Errorf("got %+v", got)
	}
}

func TestMemoryIsCountedFirst(t *testing.T) {
	p := boxed(200_000, 1)
	memtest.Leave(t, 20e6)
	memtest.Budget(t, 10e6)
	for _, s := range []linear.Settings{{}, {NoPresolve: true}} {
		if _, err := linear.Solve(t.Context(), p, s); !errors.As(err, new(*lp.TooLargeError)) {
			t.Errorf("%+v: error %v, want a refusal", s, err)
		}
	}
}
