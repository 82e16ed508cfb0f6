package regularity_test

import (
	"math"
	"testing"

	"github.com/sdpclust/sdpclust/internal/testenv"
	"github.com/sdpclust/sdpclust/presolve/regularity"
	"github.com/sdpclust/sdpclust/sdp"
	"github.com/sdpclust/sdpclust/sdp/sdpa"
)

func wantPoint(t *testing.T, name string, p *sdp.Problem, y []float64, want regularity.PointStatus) {
	t.Helper()
	if got, err := regularity.CheckOptimality(t.Context(), reportOf(t, p), y); err != nil || got.Status != want {
		t.Errorf("%s: got %+v and %v, want %s", name, got, err, want)
	}
}

func TestOptimalityWithoutASlaterPoint(t *testing.T) {
	for _, in := range regularity.Collection()[:30] {
		p, y := instanceProblem(t, in), make([]float64, in.Variables)
		wantPoint(t, in.Name, p, y, regularity.PointOptimal)
		y[0] = -1e-4 // Z is psd to about 1e-8, which a solver would accept
		wantPoint(t, in.Name, p, y, regularity.PointInfeasible)
	}
	// Minimise y1 + y2 with [1 + y2, y1; y1, 0] psd: y1 = 0, and y2 = -1 is best.
	p := &sdp.Problem{Blocks: []int{2}, Objective: []sdp.Entry{{Value: -1}}, Constraints: []sdp.Constraint{
		{Entries: []sdp.Entry{{Col: 1, Value: 1}}, RHS: 1}, {Entries: []sdp.Entry{{Value: 1}}, RHS: 1}}}
	for y2, want := range map[float64]regularity.PointStatus{-1: regularity.PointOptimal, -0.999: regularity.PointNotOptimal, 5: regularity.PointNotOptimal, -1.001: regularity.PointInfeasible} {
		wantPoint(t, "two variables", p, []float64{0, y2}, want)
	}
	for _, y := range [][]float64{{0}, {0, math.NaN()}} {
		if _, err := regularity.CheckOptimality(t.Context(), reportOf(t, p), y); err == nil {
			t.Errorf("y = %v is accepted", y)
		}
	}
}

func TestOptimalityOfASolversAnswer(t *testing.T) {
	for _, name := range []string{"truss1", "control1", "theta1"} {
		p := testenv.Problem(t, sdpa.Read, "sdplib", name+".dat-s")
		s, err := sdp.Solve(t.Context(), p, sdp.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		wantPoint(t, name, p, s.Y, regularity.PointOptimal)
		for i, inner := range reportOf(t, p).Dual.Y {
			s.Y[i] += 0.01 * (inner - s.Y[i])
		}
		wantPoint(t, name, p, s.Y, regularity.PointNotOptimal)
	}
}
