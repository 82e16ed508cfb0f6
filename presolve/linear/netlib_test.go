package linear_test

import (
	"math"
	"strconv"
	"testing"

	"github.com/sdpclust/sdpclust/internal/testenv"
	"github.com/sdpclust/sdpclust/presolve/linear"
	"github.com/sdpclust/sdpclust/sdp/lp"
	"github.com/sdpclust/sdpclust/sdp/lp/mps"
)

func parse(t *testing.T, field string) float64 {
	t.Helper()
	v, err := strconv.ParseFloat(field, 64)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func TestNetlibSolutions(t *testing.T) {
	testenv.SkipUnderRace(t)
	for _, c := range testenv.Cases(t, "netlib", "expected.csv") {
		t.Run(c["name"], func(t *testing.T) {
			p := testenv.Problem(t, mps.Read, "netlib", c["file"])
			got := solve(t, p, linear.Settings{})
			if string(got.Status) != c["status"] {
				t.Fatalf("status %q, want %q", got.Status, c["status"])
			}
			if got.Status == lp.Infeasible {
				t.Logf("presolve: %s, fallback: %v", got.Reduction.Status, got.Fallback)
				if !p.ProvesInfeasible(got.Ray) {
					t.Error("the ray proves nothing")
				}
				return
			}
			if got.Fallback {
				t.Error("the postsolved solution was rejected")
			}
			checkOptimal(t, p, &got.Solution)
			want := parse(t, c["objective"])
			off := math.Abs(got.Objective-want) / max(1, math.Abs(want))
			t.Logf("worst residual %.1e, objective off by %.1e", got.Residuals.Worst(), off)
			if off > 1e-8 {
				t.Errorf("objective %.12g, want %.12g", got.Objective, want)
			}
		})
	}
}

func TestNetlibSizes(t *testing.T) {
	totals := map[string]int{}
	for _, c := range testenv.Cases(t, "netlib", "expected.csv") {
		r := reduce(t, testenv.Problem(t, mps.Read, "netlib", c["file"]))
		if c["status"] != "optimal" {
			t.Logf("%-9s %s", c["name"], r.Status)
			continue
		}
		if r.Status != linear.Reduced {
			t.Errorf("%s: status %q", c["name"], r.Status)
		}
		t.Logf("%-9s %+v", c["name"], r.Sizes)
		totals["rows_left"] += r.Sizes.RowsAfter
		totals["cols_left"] += r.Sizes.ColumnsAfter
		totals["nonzeros_left"] += r.Sizes.NonzerosAfter
		for _, key := range []string{
			"rows", "cols", "nonzeros", "glpk_presolve_rows", "glpk_presolve_cols", "highs_presolve_rows", "highs_presolve_cols",
		} {
			totals[key] += int(parse(t, c[key]))
		}
	}
	t.Log(totals)
	if rows := totals["rows_left"]; rows > 6500 || rows >= totals["glpk_presolve_rows"] {
		t.Errorf("%d rows are left", rows)
	}
	if columns := totals["cols_left"]; columns > 12000 || columns >= totals["glpk_presolve_cols"] {
		t.Errorf("%d columns are left", columns)
	}
}

func BenchmarkNetlib(b *testing.B) {
	var problems []*lp.Problem
	for _, c := range testenv.Cases(b, "netlib", "expected.csv") {
		problems = append(problems, testenv.Problem(b, mps.Read, "netlib", c["file"]))
	}
	for _, s := range []linear.Settings{{}, {NoPresolve: true}} {
		b.Run("presolve="+strconv.FormatBool(!s.NoPresolve), func(b *testing.B) {
			for b.Loop() {
				for _, p := range problems {
					solve(b, p, s)
				}
			}
		})
	}
}
