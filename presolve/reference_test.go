package presolve_test

import (
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/sdpclust/sdpclust/internal/testenv"
	"github.com/sdpclust/sdpclust/presolve"
	"github.com/sdpclust/sdpclust/sdp"
	"github.com/sdpclust/sdpclust/sdp/sdpa"
)

func number(tb testing.TB, text string) float64 {
	tb.Helper()
	v, err := strconv.ParseFloat(text, 64)
	if err != nil {
		tb.Fatal(err)
	}
	return v
}

func TestSieveMatchesTheReferenceInBothModes(t *testing.T) {
	cases := testenv.Cases(t, "pathological", "expected.csv")
	if len(cases) == 0 {
		t.Fatal("no cases")
	}
	for _, c := range cases {
		t.Run(c["name"], func(t *testing.T) {
			p := testenv.Problem(t, sdpa.Read, "pathological", c["file"])
			if got := size(reduce(t, p).Problem); got != c["sieve_exact"] {
				t.Errorf("sieved to %s, want %s", got, c["sieve_exact"])
			}
			paper := reduceWith(t, p, presolve.Settings{SieveMode: presolve.PaperMode})
			if got := size(paper.Problem); got != c["sieve_safe_mode"] {
				t.Errorf("the paper's mode gives %s, want %s", got, c["sieve_safe_mode"])
			}
			feasible := c["matrix_status"] == "feasible"
			wrong := feasible && paper.Status == presolve.PrimalInfeasible
			if flagged := slices.ContainsFunc(paper.Steps, func(s presolve.Step) bool { return s.Unsound }); flagged != wrong ||
				warns(paper.Warnings, "unsound_step") != wrong {
				t.Errorf("the paper's mode is wrong: %v; flagged: %v; %v", wrong, flagged, paper.Warnings)
			}
			if feasible && reduceWith(t, p, psd).Status == presolve.PrimalInfeasible {
				t.Error("the semidefinite rule calls it infeasible")
			}
			if got := size(p); got != c["size_before"] {
				t.Errorf("is %s after presolving, want %s", got, c["size_before"])
			}
		})
	}
}

// near reports whether a value is right to the accuracy that the reference has.
func near(got, want float64, c map[string]string) bool {
	tolerance := 1e-5
	if strings.Contains(c["basis"], "3 digits") {
		tolerance = 1e-3
	}
	return math.Abs(got-want) <= tolerance*(1+math.Abs(want))
}

// The problems are those on which the reference table has CSDP's answer.
func TestHardProblemsComeOutRight(t *testing.T) {
	testenv.SkipUnderRace(t)
	var right, wrong, reduced int
	sources := map[presolve.DualSource]int{}
	for _, c := range testenv.Cases(t, "pathological", "expected.csv") {
		if c["csdp_exit"] == "not run" {
			continue
		}
		p := testenv.Problem(t, sdpa.Read, "pathological", c["file"])
		r := solve(t, p, presolve.Settings{})
		want := number(t, c["matrix_optimum"])
		switch feasible := c["matrix_status"] == "feasible"; {
		case feasible && claimsValue(r) && near(r.PrimalObjective, want, c), !feasible && r.Status == sdp.PrimalInfeasible:
			right++
		case claimsValue(r) || r.Status == sdp.PrimalInfeasible || r.Status == sdp.DualInfeasible:
			wrong++
			t.Errorf("%s is wrong: %s with value %g, want %g", c["name"], r.Status, r.PrimalObjective, want)
		default:
			t.Logf("%s has no claim: %s, %v", c["name"], r.Status, r.Warnings)
		}
		if r.Reduction.Status == presolve.Reduced {
			reduced++
			sources[r.DualSource]++
			checkDualValue(t, r, c)
		}
		if r.DualSource == presolve.FromDualSearch && !feasibleInHighPrecision(p, r.Y) {
			t.Errorf("%s: the recovered y is not feasible", c["name"])
		}
	}
	t.Logf("%d right, %d wrong; the duals of %d reduced problems: %v", right, wrong, reduced, sources)
	if right < 99 || 2*sources[presolve.NoDual] > reduced {
		t.Error("want all 99 right, and half of the duals")
	}
}

// feasibleInHighPrecision forms Z(y) and eliminates it with 300-bit numbers.
func feasibleInHighPrecision(p *sdp.Problem, y []float64) bool {
	long := func(v float64) *big.Float { return new(big.Float).SetPrec(300).SetFloat64(v) }
	z := make([][][]*big.Float, len(p.Blocks)) // upper triangles, each row from its diagonal on
	for b, size := range p.Blocks {
		z[b] = make([][]*big.Float, max(size, -size))
		for i := range z[b] {
			for range max(size-i, 1) {
				z[b][i] = append(z[b][i], long(0))
			}
		}
	}
	add := func(weight float64, entries []sdp.Entry) {
		for _, e := range entries {
			i, j := min(e.Row, e.Col), max(e.Row, e.Col)
			entry := z[e.Block][i][j-i]
			entry.Add(entry, long(0).Mul(long(weight), long(e.Value)))
		}
	}
	add(-1, p.Objective)
	for i, c := range p.Constraints {
		add(y[i], c.Entries)
	}
	return !slices.ContainsFunc(z, func(rows [][]*big.Float) bool { return !eliminates(rows) })
}

func eliminates(rows [][]*big.Float) bool {
	var factor, product big.Float
	for i, pivot := range rows {
		if pivot[0].Sign() < 0 {
			return false
		}
		for k := 1; k < len(pivot); k++ {
			if pivot[k].Sign() == 0 {
				continue
			}
			if pivot[0].Sign() == 0 {
				return false
			}
			factor.Quo(pivot[k], pivot[0])
			for j, entry := range rows[i+k] {
				entry.Sub(entry, product.Mul(&factor, pivot[k+j]))
			}
		}
	}
	return true
}

func checkDualValue(t *testing.T, r *presolve.Result, c map[string]string) {
	t.Helper()
	if r.Status == sdp.Optimal && c["lmi_optimum"] != "" && !near(r.DualObjective, number(t, c["lmi_optimum"]), c) {
		t.Errorf("%s: a dual of value %g from %s, but the optimum is %s", c["name"], r.DualObjective, r.DualSource, c["lmi_optimum"])
	}
}

func TestPapersRecoveriesAreNeverFalse(t *testing.T) {
	testenv.SkipUnderRace(t)
	found := map[presolve.DualSource]int{}
	for _, c := range testenv.Cases(t, "pathological", "expected.csv") {
		// rose13 takes seconds to solve.
		if c["csdp_exit"] == "not run" || c["name"] == "rose13" || c["sieve_exact"] == c["size_before"] || c["sieve_exact"] == "infeasible" {
			continue
		}
		p := testenv.Problem(t, sdpa.Read, "pathological", c["file"])
		for _, recovery := range recoveries[1:] {
			r := solve(t, p, presolve.Settings{Recovery: recovery})
			found[r.DualSource]++
			checkDualValue(t, r, c)
		}
	}
	t.Log(found)
	if found[presolve.FromBasicRecovery] == 0 || found[presolve.FromIdealRecovery] < found[presolve.FromBasicRecovery] {
		t.Errorf("recovered %v", found)
	}
}

// BenchmarkShareOfSolve times Reduce, with its validation, and gives that as a
// percentage of one solve.
func BenchmarkShareOfSolve(b *testing.B) {
	for _, file := range []string{
		"control6.dat-s.gz", "control9.dat-s.gz", "equalG11.dat-s.gz", "gpp500-1.dat-s.gz", "maxG11.dat-s", "maxG51.dat-s",
		"mcp500-4.dat-s", "qap10.dat-s.gz", "qpG11.dat-s", "ss30.dat-s", "theta6.dat-s.gz", "thetaG11.dat-s.gz", "truss8.dat-s.gz",
	} {
		name, _, _ := strings.Cut(file, ".")
		b.Run(name, func(b *testing.B) {
			p, started := testenv.Problem(b, sdpa.Read, "sdplib", file), time.Now()
			if _, err := sdp.Solve(b.Context(), p, sdp.Settings{}); err != nil {
				b.Fatal(err)
			}
			solving := time.Since(started)
			for b.Loop() {
				reduce(b, p)
			}
			b.ReportMetric(100*b.Elapsed().Seconds()/float64(b.N)/solving.Seconds(), "%solve")
		})
	}
}

func BenchmarkSemidefinite(b *testing.B) {
	p := testenv.Problem(b, sdpa.Read, "sdplib", "gpp500-1.dat-s.gz")
	for b.Loop() {
		if r := reduceWith(b, p, psd); r.Sizes.OrderAfter != 499 {
			b.Fatal(r.Sizes)
		}
	}
}
