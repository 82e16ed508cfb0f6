package presolve_test

import (
	"math"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/presolve"
	"github.com/sdpclust/sdpclust/sdp"
	"github.com/sdpclust/sdpclust/sdp/sdpa"
)

// x/32 = -4e-16 is x = 0 but for noise, however the constraints are scaled. With
// 256 y = 8, the most that x + y can be is 1/32.
func TestNoiseInARightHandSideOfASmallConstraint(t *testing.T) {
	p, _, err := sdpa.Read(strings.NewReader("2\n1\n2\n-4e-16 8\n0 1 1 1 1\n0 1 2 2 1\n1 1 1 1 0.03125\n2 1 2 2 256\n"), sdpa.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	r, err := presolve.Solve(t.Context(), p, presolve.Settings{})
	if err != nil || r.Status != sdp.Optimal || math.Abs(r.PrimalObjective-1.0/32) > 1e-7 {
		t.Errorf("%+v, %v", r, err)
	}
}
