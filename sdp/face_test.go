package sdp_test

import (
	"testing"

	"github.com/sdpclust/sdpclust/sdp"
)

// outer returns the constraint tr(vv' X) = 0 on the first block.
func outer(v ...float64) (c sdp.Constraint) {
	for i := range v {
		for j := i; j < len(v); j++ {
			if v[i]*v[j] != 0 {
				c.Entries = append(c.Entries, entry(0, i, j, v[i]*v[j]))
			}
		}
	}
	return c
}

// The objective pulls on Xv, so a point that misses the face by 1e-8 gains 1e-4
// times the pull. On the face it earns nothing.
func TestValueIsConfirmedOnAnExposedFace(t *testing.T) {
	v := []float64{3, -2, 1, 1, 4, 3}
	for _, pull := range []float64{0, 1, 100, 1e3} {
		p := &sdp.Problem{Blocks: []int{len(v), -1}, Constraints: []sdp.Constraint{equation(2, entry(1, 0, 0, 1)), outer(v...)}}
		for i, vi := range v {
			p.Constraints[0].Entries = append(p.Constraints[0].Entries, entry(0, i, i, 1))
			p.Objective = append(p.Objective, entry(0, 0, i, pull*vi))
		}
		// Besides the pull, the objective is the trace of the first block.
		p.Objective[0].Value = 2*pull*v[0] + 1
		for i := 1; i < len(v); i++ {
			p.Objective = append(p.Objective, entry(0, i, i, 1))
		}
		s := mustSolve(t, p, sdp.Settings{})
		if s.Status == sdp.Optimal && !near(s.PrimalObjective, 2, 2e-6) || pull <= 1 && s.Status != sdp.Optimal || !warned(s, "no_primal_interior") {
			t.Errorf("pull %g: %s at %v, want 2; %v", pull, s.Status, s.PrimalObjective, s.Warnings)
		}
	}
}

// Each X[i][i] = 0 follows from the last, so the first face has no interior either,
// and a point with tiny residuals is far above the optimum of 0.
func TestAFaceWithoutInteriorConfirmsNothing(t *testing.T) {
	for n := 3; n <= 5; n++ {
		p := &sdp.Problem{
			Blocks: []int{n}, Objective: []sdp.Entry{entry(0, n-2, n-1, 1)},
			Constraints: []sdp.Constraint{outer(0.01), equation(1, entry(0, n-1, n-1, 1))},
		}
		for i := 1; i < n-1; i++ {
			p.Constraints = append(p.Constraints, equation(0, entry(0, i, i, 1), entry(0, i-1, n-1, -0.01)))
		}
		if s := mustSolve(t, p, sdp.Settings{Tolerance: 1e-6}); s.Status == sdp.Optimal {
			t.Errorf("order %d: optimal at %v", n, s.PrimalObjective)
		}
	}
}
