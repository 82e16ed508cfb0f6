package presolve_test

import (
	"math"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/presolve"
	"github.com/sdpclust/sdpclust/sdp"
)

func TestRoundingRemovesNoRowTooMany(t *testing.T) {
	for _, c := range []struct {
		name, text string
		want       float64 // the largest X11, in decimals or thirds
	}{
		{"singular in decimals", "2;1;2;0 1;0 1 1 1 1;1 1 1 1 1;1 1 1 2 0.7;1 1 2 2 0.49;2 1 1 1 1;2 1 2 2 1", 0.49 / 1.49},
		{"singular in thirds", "2;1;2;0 1;0 1 1 1 1;1 1 1 1 1;1 1 1 2 0.3333333333333333;1 1 2 2 0.1111111111111111;2 1 1 1 1;2 1 2 2 1", 0.1},
		{"residue on the face", "3;1;2;0 0 1;0 1 1 1 1;1 1 1 1 1;1 1 1 2 -1;1 1 2 2 1;2 1 1 1 0.1;2 1 1 2 0.1;2 1 2 2 -0.3;3 1 1 1 1", 1},
	} {
		for _, method := range []presolve.Method{presolve.PSD, presolve.DD, presolve.SDD, presolve.Full} {
			r := solve(t, inline(t, strings.ReplaceAll(c.text, ";", "\n")+"\n"), presolve.Settings{Method: method})
			if r.Status == sdp.PrimalInfeasible || !(math.Abs(r.PrimalObjective-c.want) < 1e-3) {
				t.Errorf("%s, %v: %s with the value %g, want %g", c.name, method, r.Status, r.PrimalObjective, c.want)
			}
		}
	}
}
