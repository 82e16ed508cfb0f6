package cluster

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/cluster/metrics"
	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/parallel"
)

const (
	// The test clusters up to structureRows rows, and fewer of a wide table.
	structureRows, structureCells, leastStructureRows = 2000, 200_000, 450
	// nullTables of each kind are compared with the table.
	nullTables = 4
	// The silhouette must beat the null tables' by nullMargin plus
	// nullDeviations of their standard deviation.
	nullMargin, nullDeviations = 0.01, 3
	structureStarts            = 3
	structureStream            = 1 << 56
	shuffleStream              = 1 << 57
	// An exponential column has a skewness of 2, and a half-normal one of 1.
	strongSkew = 1
	// shuffleMargin is about the spread of the silhouettes of skewed noise.
	shuffleMargin = 0.03
)

// separation compares the table's silhouette at one number of clusters with
// what tables without structure could show.
type separation struct {
	clusters           int
	silhouette, needed float64
}

func (s separation) margin() float64 { return s.silhouette - s.needed }

// testStructure returns the separation with the largest margin. No fixed
// threshold on the silhouette would do, since it falls with the dimension.
func (t *table) testStructure(ctx context.Context, s SelectSettings) separation {
	rng := kmeans.NewRand(s.Seed, structureStream)
	sample := t.plainSample(rng, s)
	deviations := principalDeviations(sample)
	tables := []source.Rows{kmeans.Rotate(sample)}
	for _, draw := range []func() float64{rng.NormFloat64, func() float64 { return math.Sqrt(12) * (rng.Float64() - 0.5) }} {
		for range nullTables {
			tables = append(tables, nullTable(sample.Len, deviations, draw))
		}
	}
	best := separation{clusters: s.Min, needed: 1}
	for k := s.Min; k <= s.Max && ctx.Err() == nil; k++ {
		s.report("comparing with noise", float64(k-s.Min)/float64(s.Max-s.Min+1))
		silhouettes := make([]float64, len(tables))
		parallel.For(len(tables), func(i int) {
			silhouettes[i] = quickSilhouette(ctx, tables[i], k, kmeans.NewRand(s.Seed, structureStream+uint64(k*len(tables)+i)))
		})
		gaussian, gaussianVariance := stat.MeanVariance(silhouettes[1:1+nullTables], nil)
		uniform, uniformVariance := stat.MeanVariance(silhouettes[1+nullTables:], nil)
		needed := max(gaussian, uniform) + nullMargin + nullDeviations*math.Sqrt((gaussianVariance+uniformVariance)/2)
		if at := (separation{k, silhouettes[0], needed}); k == s.Min || at.margin() > best.margin() {
			best = at
		}
	}
	return best
}

// skewExplains reports whether the columns' long tails account for k clusters by
// themselves. Gaussian and uniform tables have none, so such noise passes the test
// above. It decides nothing, since clusters along one column also survive a shuffle.
func (t *table) skewExplains(ctx context.Context, s SelectSettings, k int) bool {
	rng := kmeans.NewRand(s.Seed, shuffleStream)
	sample := t.plainSample(rng, s)
	x, skewed := sample.Matrix().Gonum(), 0
	columns := make([][]float64, sample.Cols)
	for j := range columns {
		columns[j] = mat.Col(nil, j, x)
		if math.Abs(stat.Skew(columns[j], nil)) > strongSkew {
			skewed++
		}
	}
	if 2*skewed < len(columns) {
		return false
	}
	own, shuffled := quickSilhouette(ctx, kmeans.Rotate(sample), k, rng), math.Inf(-1)
	for range nullTables {
		for j, column := range columns {
			rng.Shuffle(len(column), func(a, b int) { column[a], column[b] = column[b], column[a] })
			x.SetCol(j, column)
		}
		shuffled = max(shuffled, quickSilhouette(ctx, kmeans.Rotate(sample), k, rng))
	}
	return own < shuffled+shuffleMargin && ctx.Err() == nil
}

// plainSample returns rows without weights: all, if the weights are whole and add
// up to few enough.
func (t *table) plainSample(rng *rand.Rand, s SelectSettings) source.Rows {
	size := max(leastStructureRows, min(structureRows, structureCells/t.working.Cols), 10*s.Max)
	size = min(size, t.cases())
	marks := make([]float64, size)
	for i := range marks {
		marks[i] = (float64(i) + rng.Float64()) / float64(size)
	}
	return source.Hold(t.working.Pick(t.rowsAt(marks)).Matrix(), nil)
}

// principalDeviations returns the standard deviation along each principal axis.
func principalDeviations(data source.Rows) []float64 {
	mean, _ := data.Centroids(nil, 1)
	var deviations []float64
	if data.Len < data.Cols {
		deviations = linalg.Eigenvalues(data.RowGram(mean.Row(0)))
	} else {
		deviations = linalg.Eigenvalues(data.ColumnGram(mean.Row(0), 0, data.Cols))
	}
	for j, squares := range deviations {
		deviations[j] = math.Sqrt(max(0, squares) / float64(data.Len))
	}
	return deviations
}

func nullTable(rows int, deviations []float64, draw func() float64) source.Rows {
	x := linalg.New(rows, len(deviations))
	for i := range x.Data {
		x.Data[i] = deviations[i%x.Cols] * draw()
	}
	return source.Hold(x, nil)
}

// quickSilhouette returns the silhouette of the best of a few k-means starts.
func quickSilhouette(ctx context.Context, data source.Rows, k int, rng *rand.Rand) float64 {
	d := kmeans.NewDescent(data, k)
	best := kmeans.Solution{WSSD: math.Inf(1)}
	for range structureStarts {
		if found := d.From(ctx, d.Seed(rng)); found.WSSD < best.WSSD {
			best = found
		}
	}
	clusters := make([]int, len(best.Labels))
	for i, label := range best.Labels {
		clusters[i] = int(label)
	}
	return metrics.Silhouette(data.Matrix().Gonum(), clusters, nil, 0)
}
