package regularity_test

import (
	"math"
	"testing"

	"github.com/sdpclust/sdpclust/internal/testenv"
	"github.com/sdpclust/sdpclust/presolve/regularity"
	"github.com/sdpclust/sdpclust/sdp"
	"github.com/sdpclust/sdpclust/sdp/sdpa"
)

func TestLeastSquaresMatchesRecomputedResiduals(t *testing.T) {
	testenv.SkipUnderRace(t)
	for _, row := range testenv.Cases(t, "sdplib", "regularity.csv") {
		want := testenv.Number(row["recomputed_G"])
		if math.IsNaN(want) {
			continue
		}
		t.Run(row["name"], func(t *testing.T) {
			got, err := regularity.LeastSquares(t.Context(), testenv.Problem(t, sdpa.Read, "sdplib", row["name"]+".dat-s"), regularity.LeastSquaresSettings{Seed: 1})
			if err != nil {
				t.Fatal(err)
			}
			if !(math.Abs(got.Convex/want-1) <= 0.01 && math.Abs(got.Factored/want-1) <= 0.01) {
				t.Errorf("got %+v, want %g", *got, want)
			}
			if got.SuggestsRegular() != (row["thesis_slater"] == "holds") {
				t.Errorf("the rule says %v, and the thesis %s", got.SuggestsRegular(), row["thesis_slater"])
			}
		})
	}
}

func TestLeastSquaresOfKnownProblems(t *testing.T) {
	// With F1 = aI, Y of trace s has G = a²s² + (s - 1)², whose least value is a²/(1 + a²).
	for _, a := range []float64{1e-3, 1, 30} {
		p := &sdp.Problem{Blocks: []int{1, -2}, Constraints: []sdp.Constraint{{Entries: []sdp.Entry{
			{Value: a}, {Block: 1, Value: a}, {Block: 1, Row: 1, Col: 1, Value: a}}}}}
		got, err := regularity.LeastSquares(t.Context(), p, regularity.LeastSquaresSettings{Seed: 1})
		if want := a * a / (1 + a*a); err != nil || !(math.Abs(got.Convex/want-1) < 1e-6 && math.Abs(got.Factored/want-1) < 1e-4) {
			t.Errorf("a = %g: got %+v and %v, want %g", a, got, err, want)
		}
	}
	for _, in := range regularity.Collection()[:20] {
		p, err := regularity.Generate(in)
		if err != nil {
			t.Fatal(err)
		}
		if got, err := regularity.LeastSquares(t.Context(), p, regularity.LeastSquaresSettings{Seed: in.Seed}); err != nil || !(max(got.Convex, got.Factored) < 1e-12) || got.SuggestsRegular() {
			t.Errorf("%s: got %+v and %v, want 0", in.Name, got, err)
		}
	}
}
