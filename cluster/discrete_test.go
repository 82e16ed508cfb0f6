package cluster_test

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/internal/testenv"
)

// Answers on a scale of few steps have gaps between the steps, but no clusters unless
// they go together.
func TestSelectOnColumnsOfFewValues(t *testing.T) {
	testenv.SkipUnderRace(t)
	rng := rand.New(rand.NewPCG(11, 12))
	for _, c := range []struct{ columns, values, planted int }{{10, 2, 0}, {4, 2, 0}, {6, 3, 0}, {3, 5, 0}, {20, 2, 0}, {40, 3, 0}, {9, 2, 3}, {6, 5, 3}} {
		x := mat.NewDense(300, c.columns, nil)
		x.Apply(func(i, j int, _ float64) float64 {
			if c.planted > 0 && rng.Float64() < 0.85 {
				return float64((c.values - 1) * (1 - min(1, (i+j)%c.planted)))
			}
			return float64(rng.IntN(c.values))
		}, x)
		if s, err := cluster.Select(t.Context(), x, cluster.SelectSettings{Max: 6}); err != nil || s.Recommended != c.planted {
			t.Errorf("%+v: %d, because %s (%v)", c, s.Recommended, s.Reason, err)
		}
	}
}
