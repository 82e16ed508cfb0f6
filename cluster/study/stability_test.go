package study_test

import (
	"math/rand/v2"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/datasets"
	"github.com/sdpclust/sdpclust/internal/memory/memtest"
)

func TestWideTableIsAsStableAsOnItsOwnColumns(t *testing.T) {
	for distance, want := range map[float64]float64{0: 0.45, 2: 1} {
		rng := rand.New(rand.NewPCG(2, 2))
		records := make([][]string, 1+18)
		for j := range 2100 {
			records[0] = append(records[0], "x"+strconv.Itoa(j))
			for i := range 18 {
				v := rng.NormFloat64()
				if i%3 == j%3 {
					v += distance
				}
				records[1+i] = append(records[1+i], text(v))
			}
		}
		s := fit(t, records, datasets.Options{}, cluster.Settings{Clusters: 3, Method: cluster.KMeans})
		start := memtest.Allocated()
		rotated := stat.Mean(must(s.Stability(t.Context())), nil)
		middle := memtest.Allocated()
		plain := stat.Mean(must(cluster.Stability(t.Context(), s.Data.X, s.Result, s.Settings)), nil)
		near(t, "stability beside that on the columns", rotated, plain, 0.1)
		near(t, "stability", rotated, want, 0.12)
		if used, whole := middle-start, memtest.Allocated()-middle; used > whole/2 {
			t.Errorf("the rotated refits allocated %d bytes, and the plain ones %d", used, whole)
		}
	}
}
