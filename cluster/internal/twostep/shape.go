package twostep

import (
	"context"
	"math/rand/v2"

	"github.com/sdpclust/sdpclust/cluster/internal/constrained"
	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// Shape returns the column step for a search under constraints on the rows, or nil if
// no split loses anything of bcd. It projects the centroids on their best components,
// about the mean of the rows that are kept. The wssd about such centres is those rows'
// total less bcdr. So lowering it raises bcdr, and leaves out the rows that fit worst,
// where raising bcdr itself would keep the outliers.
func Shape(columns int, s Settings) constrained.Shape {
	if !s.SkipRefinement && (s.Clusters == 2 || s.Components == columns) {
		return nil
	}
	return func(rng *rand.Rand, centroids linalg.Matrix, weights []float64, split []int32) ([]int32, float64) {
		means, _ := source.Hold(centroids, weights).Centroids(nil, 1)
		shift := func(by float64) {
			for c := range centroids.Rows {
				linalg.Axpy(by, means.Row(0), centroids.Row(c))
			}
		}
		if split == nil {
			split = randomPartition(rng, columns, s.Components)
		}
		shift(-1)
		step := newSplitter(columns, s.Clusters, s.Components)
		step.setCentroids(centroids, weights)
		step.setColumns(split)
		if !s.SkipRefinement {
			step.improveColumns()
		}
		Solution{Split: step.split, Loadings: step.loadings()}.flatten(centroids, s.Components)
		shift(1)
		return step.split, step.cost
	}
}

// Finish returns the result that has these partitions of a centred table's rows and
// columns, with their best loadings.
func Finish(data source.Rows, labels, split []int32, record kmeans.Record, s Settings) (*Result, error) {
	// This is all that stands between an interrupted search and its result.
	j, err := newJob(context.Background(), data, s)
	if err != nil {
		return nil, err
	}
	j.sampled = false
	c := &climber{splitter: newSplitter(data.Cols, s.Clusters, s.Components), data: data, k: s.Clusters}
	c.setRows(labels)
	c.setColumns(split)
	return j.finish(c.solution(), record), nil
}
