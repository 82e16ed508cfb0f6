package linear_test

import (
	"math"
	"testing"

	"github.com/sdpclust/sdpclust/presolve/linear"
	"github.com/sdpclust/sdpclust/sdp/lp"
)

// x is in bytes, and a row in GiB or GB, beside a column that counts 1000 there.
func TestAFactorBetweenUnitsIsNoNoise(t *testing.T) {
	inf := math.Inf(1)
	for _, factor := range []float64{0x1p-30, 5e-10} {
		terms := []lp.Term{{Column: 0, Value: factor}, {Column: 1, Value: 1000}}
		for want, p := range map[float64]*lp.Problem{
			2/factor + 0.001: {Columns: []lp.Column{{Cost: 1, Upper: 8 / factor}, {Cost: 1, Upper: 0.001}}, Rows: []lp.Row{{Terms: terms, Lower: 3, Upper: inf}}},
			-3 / factor:      {Columns: []lp.Column{{Cost: -1, Upper: inf}, {Cost: 1, Upper: inf}}, Rows: []lp.Row{{Terms: terms, Lower: -inf, Upper: 3}}},
		} {
			for _, plain := range []bool{false, true} {
				r, err := linear.Solve(t.Context(), p, linear.Settings{NoPresolve: plain})
				if err != nil || r.Status != lp.Optimal || math.Abs(r.Objective/want-1) > 1e-7 {
					t.Errorf("factor %v, without presolve %v: %+v, %v; want %v", factor, plain, r, err, want)
				}
			}
		}
	}
}
