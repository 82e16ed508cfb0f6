package lp_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/sdpclust/sdpclust/internal/testenv"
	"github.com/sdpclust/sdpclust/sdp/lp"
	"github.com/sdpclust/sdpclust/sdp/lp/mps"
)

var inf = math.Inf(1)

// known is a problem with its answer.
type known struct {
	*lp.Problem
	status    lp.Status
	objective float64
}

func (k known) clone() known {
	p := *k.Problem
	p.Columns, p.Rows = slices.Clone(p.Columns), slices.Clone(p.Rows)
	for i := range p.Rows {
		p.Rows[i].Terms = slices.Clone(p.Rows[i].Terms)
	}
	return known{&p, k.status, k.objective}
}

// check solves k and tests the answer and its evidence.
func (k known) check(t *testing.T, residual float64) *lp.Solution {
	t.Helper()
	s, err := lp.Solve(t.Context(), k.Problem, lp.Settings{})
	if err != nil {
		t.Fatalf("%s: %v", k.Name, err)
	}
	r := k.Residuals(s.X, s.Y, s.Z)
	right := s.Status == k.status
	switch k.status {
	case lp.Infeasible:
		right = right && k.ProvesInfeasible(s.Ray)
	case lp.Unbounded:
		right = right && k.ProvesUnbounded(s.Ray) && r.Primal <= residual
	default:
		right = right && r == s.Residuals && r.Worst() <= residual && math.Abs(s.Objective-k.objective) <= 1e-8*(1+math.Abs(k.objective))
	}
	if !right {
		t.Errorf("%s: %s at %.12g after %d steps with %.1e, want %s at %.12g", k.Name, s.Status, s.Objective, s.Iterations, r, k.status, k.objective)
	}
	return s
}

func netlib(tb testing.TB) (list []known) {
	for _, c := range testenv.Cases(tb, "netlib", "expected.csv") {
		k := known{Problem: testenv.Problem(tb, mps.Read, "netlib", c["file"]), status: lp.Status(c["status"])}
		k.Name = c["name"]
		if k.status == lp.Optimal {
			var err error
			k.objective, err = strconv.ParseFloat(c["objective"], 64)
			if err != nil {
				tb.Fatal(err)
			}
		}
		list = append(list, k)
	}
	return list
}

func TestNetlib(t *testing.T) {
	for _, k := range netlib(t) {
		k.check(t, 1e-9)
	}
}

// TestNetlibInDisguise restates each problem in ways that keep its answer known.
func TestNetlibInDisguise(t *testing.T) {
	testenv.SkipUnderRace(t)
	problems := netlib(t)
	for name, disguise := range map[string]func(known) known{
		"dual": dual, "other units": otherUnits, "vast bounds": vastBounds, "bounds as rows": boundsAsRows,
		"dependent rows": dependentRows, "cut off": cutOff,
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, k := range problems {
				disguise(k.clone()).check(t, 1e-7)
			}
		})
	}
}

// dual returns the dual of a minimisation. The infeasible ones here all have a feasible dual.
func dual(k known) known {
	d := &lp.Problem{Name: k.Name, Maximize: true, Offset: k.Offset, Rows: make([]lp.Row, len(k.Columns))}
	add := func(lower, upper float64, terms ...lp.Term) {
		columns := []lp.Column{{Cost: lower, Upper: inf}, {Cost: upper, Lower: -inf}}
		if lower == upper {
			columns = []lp.Column{{Cost: lower, Lower: -inf, Upper: inf}}
		}
		for _, c := range columns {
			if !math.IsInf(c.Cost, 0) {
				for _, t := range terms {
					d.Rows[t.Column].Terms = append(d.Rows[t.Column].Terms, lp.Term{Column: len(d.Columns), Value: t.Value})
				}
				d.Columns = append(d.Columns, c)
			}
		}
	}
	for _, r := range k.Rows {
		add(r.Lower, r.Upper, r.Terms...)
	}
	for j, c := range k.Columns {
		d.Rows[j].Lower, d.Rows[j].Upper = c.Cost, c.Cost
		add(c.Lower, c.Upper, lp.Term{Column: j, Value: 1})
	}
	if k.status == lp.Infeasible {
		k.status = lp.Unbounded
	}
	return known{d, k.status, k.objective}
}

// otherUnits scales rows and columns by up to 1024 either way, which is exact.
func otherUnits(k known) known {
	rng := rand.New(rand.NewPCG(1, 2))
	units := make([]float64, len(k.Columns))
	for j := range units {
		c, u := &k.Columns[j], math.Ldexp(1, rng.IntN(21)-10)
		units[j], c.Cost, c.Lower, c.Upper = u, c.Cost*u, c.Lower/u, c.Upper/u
	}
	for i := range k.Rows {
		r, u := &k.Rows[i], math.Ldexp(1, rng.IntN(21)-10)
		r.Lower, r.Upper = r.Lower*u, r.Upper*u
		for e, t := range r.Terms {
			r.Terms[e].Value *= u * units[t.Column]
		}
	}
	return k
}

func vastBounds(k known) known {
	vast := []float64{1e10, 1e15, 1e20, 1e30}
	for j := range k.Columns {
		c := &k.Columns[j]
		c.Lower, c.Upper = max(c.Lower, -vast[j%4]), min(c.Upper, vast[j%4])
	}
	for i := range k.Rows {
		r := &k.Rows[i]
		r.Lower, r.Upper = max(r.Lower, -vast[i%4]), min(r.Upper, vast[i%4])
	}
	return k
}

func boundsAsRows(k known) known {
	for j := range k.Columns {
		c := &k.Columns[j]
		k.Rows = append(k.Rows, lp.Row{Lower: c.Lower, Upper: c.Upper, Terms: []lp.Term{{Column: j, Value: 1}}})
		c.Lower, c.Upper = -inf, inf
	}
	return k
}

func dependentRows(k known) known {
	for i, r := range k.Rows {
		if i%3 == 0 {
			k.Rows = append(k.Rows, r)
		}
	}
	return k
}

// cutOff asks for an objective slightly better than the optimum.
func cutOff(k known) known {
	r := lp.Row{Lower: -inf, Upper: k.objective - k.Offset - 1e-4*(1+math.Abs(k.objective))}
	for j, c := range k.Columns {
		r.Terms = append(r.Terms, lp.Term{Column: j, Value: c.Cost})
	}
	k.Rows, k.status = append(k.Rows, r), lp.Infeasible
	return k
}

func BenchmarkNetlib(b *testing.B) {
	problems, steps := netlib(b), 0
	for b.Loop() {
		for _, k := range problems {
			s, err := lp.Solve(b.Context(), k.Problem, lp.Settings{})
			if err != nil {
				b.Fatal(err)
			}
			steps += s.Iterations
		}
	}
	b.ReportMetric(float64(steps)/float64(b.N), "steps/op")
}
