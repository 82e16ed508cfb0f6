package regularity_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/internal/testenv"
	"github.com/sdpclust/sdpclust/presolve/regularity"
	"github.com/sdpclust/sdpclust/sdp"
	"github.com/sdpclust/sdpclust/sdp/sdpa"
)

func reportOf(t *testing.T, p *sdp.Problem) *regularity.Report {
	t.Helper()
	report, err := regularity.Check(t.Context(), p, regularity.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	return report
}

func boundsOf(t *testing.T, p *sdp.Problem) regularity.Interval {
	t.Helper()
	bounds, err := regularity.Bounds(t.Context(), reportOf(t, p))
	if err != nil {
		t.Fatal(err)
	}
	return bounds.Interval
}

// lastPlace is half a unit in the last digit of a reference, which has ten or more.
func lastPlace(cell string) float64 {
	mantissa, _, _ := strings.Cut(cell, "e")
	digits := len(strings.TrimLeft(strings.ReplaceAll(mantissa, ".", ""), "-0"))
	return 5 * math.Pow(10, math.Floor(math.Log10(math.Abs(testenv.Number(cell))))-float64(max(10, digits)))
}

func TestBoundsEncloseReferenceOptima(t *testing.T) {
	testenv.SkipUnderRace(t)
	tight := []string{"control1", "hinf9", "theta1", "truss1", "truss4"}
	others := []string{"control3", "hinf1", "hinf2", "hinf3", "hinf4", "hinf12", "mcp100", "qap5", "truss2"}
	for _, row := range testenv.Cases(t, "sdplib", "expected.csv") {
		name, want := row["name"], testenv.Number(row["reference_optimum"])
		if !slices.Contains(tight, name) && !slices.Contains(others, name) {
			continue
		}
		got, scale := boundsOf(t, testenv.Problem(t, sdpa.Read, "sdplib", row["file"])), 1+math.Abs(want)
		if slack := lastPlace(row["reference_optimum"]); !(got.Lower <= want+slack && want-slack <= got.Upper) {
			t.Errorf("%s: %v does not hold %v", name, got, want)
		}
		if slices.Contains(tight, name) && !(want-got.Lower <= 1e-7*scale && got.Upper-want <= 1e-7*scale) {
			t.Errorf("%s: %v is not within 1e-7 of %v", name, got, want)
		}
	}
}

// The value of max tr(F0 X) with a tr X = b, for a diagonal F0, is b/a times F0's
// largest entry, which no float64 holds.
func TestBoundsEncloseExactValues(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for trial := range 40 {
		n, a, b := 1+rng.IntN(5), 0.1+rng.Float64(), math.Ldexp(0.1+rng.Float64(), rng.IntN(20)-10)
		p, largest := &sdp.Problem{Blocks: []int{n * (1 - 2*(trial%2))}}, math.Inf(-1)
		trace := sdp.Constraint{RHS: b}
		for i := range n {
			v := rng.NormFloat64()
			p.Objective, largest = append(p.Objective, sdp.Entry{Row: i, Col: i, Value: v}), max(largest, v)
			trace.Entries = append(trace.Entries, sdp.Entry{Row: i, Col: i, Value: a})
		}
		p.Constraints = slices.Repeat([]sdp.Constraint{trace}, 1+trial%3) // repeats are exactly dependent
		got := boundsOf(t, p)
		if !(got.Upper-got.Lower < 1e-6*(1+math.Abs(got.Upper))) || math.IsInf(got.Upper, 0) {
			t.Fatalf("trial %d: %v is wide", trial, got)
		}
		rat := func(v float64) *big.Rat { return new(big.Rat).SetFloat64(v) }
		want := rat(b)
		want.Mul(want, rat(largest)).Quo(want, rat(a))
		if rat(got.Lower).Cmp(want) > 0 || rat(got.Upper).Cmp(want) < 0 {
			t.Errorf("trial %d: %v does not hold %s", trial, got, want.FloatString(20))
		}
	}
}

func TestBoundsWithoutASlaterPoint(t *testing.T) {
	for _, in := range regularity.Collection()[:12] {
		if got := boundsOf(t, instanceProblem(t, in)); !(got.Lower <= 0 && got.Upper >= 0 && got.Upper < 1e-5) {
			t.Errorf("%s: got %v, want a finite upper bound near 0", in.Name, got)
		}
	}
	// X11 = -1 has no psd solution, so there is no lower bound.
	p := &sdp.Problem{Blocks: []int{2}, Constraints: []sdp.Constraint{{Entries: []sdp.Entry{{Value: 1}}, RHS: -1}}}
	if got := boundsOf(t, p); !math.IsInf(got.Lower, -1) {
		t.Errorf("got %v for an infeasible primal", got)
	}
}
