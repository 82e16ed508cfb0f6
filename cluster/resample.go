package cluster

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/parallel"
)

const (
	// Select judges stability on selectResamples draws of up to selectResampleRows
	// rows, and fewer of a wide table, but at least rowsPerCluster for each cluster.
	selectResamples, selectResampleRows, selectResampleCells = 8, 1000, 200_000
	leastResampleRows, rowsPerCluster                        = 200, 10
	resampleStream                                           = 1 << 58
)

// cases returns the number of observations that the table stands for: the sum
// of the weights if all are whole, or else the number of rows.
func (t *table) cases() int {
	var sum float64
	for _, w := range t.input.Weights {
		if w != math.Trunc(w) {
			return t.used
		}
		sum += w
	}
	return max(t.used, int(min(sum, math.MaxInt32)))
}

// rowsAt lays the working rows end to end, each as long as its share of the
// weight, and returns the row at each of the rising marks in [0, 1).
func (t *table) rowsAt(marks []float64) []int {
	var total float64
	for i := range t.working.Len {
		total += t.working.Weight(i)
	}
	rows := make([]int, len(marks))
	row, end := 0, t.working.Weight(0)
	for at, mark := range marks {
		for end <= mark*total && row+1 < t.working.Len {
			row++
			end += t.working.Weight(row)
		}
		rows[at] = row
	}
	return rows
}

// ladder clusters the same rows into ever more clusters, quickly.
type ladder struct {
	data source.Rows
	rng  *rand.Rand
	last kmeans.Solution
}

// climb returns the better of two descents into k clusters: from a fresh start, and
// from the last solution, which must have one cluster fewer.
func (l *ladder) climb(ctx context.Context, k int) kmeans.Solution {
	d := kmeans.NewDescent(l.data, k)
	best := d.From(ctx, d.Seed(l.rng))
	if l.last.Labels != nil {
		if grown := d.From(ctx, addCentre(d, l.last.Centres, l.rng)); grown.WSSD < best.WSSD {
			best = grown
		}
	}
	l.last = best
	return best
}

// addCentre returns the centres and one more, at a row where it saves much.
func addCentre(d *kmeans.Descent, centres linalg.Matrix, rng *rand.Rand) linalg.Matrix {
	more := linalg.New(centres.Rows+1, centres.Cols)
	more.RowRange(0, centres.Rows).CopyFrom(centres)
	return d.Relocate(rng, more, centres.Rows, kmeans.GreedyCandidates(more.Rows))
}

// resamples are draws of working rows, by weight and with replacement, that are
// clustered again at each number of clusters.
type resamples [selectResamples]struct {
	rows []int
	ladder
}

func (t *table) newResamples(s SelectSettings) *resamples {
	size := max(leastResampleRows, min(selectResampleRows, selectResampleCells/t.working.Cols), rowsPerCluster*s.Max)
	marks, r := make([]float64, min(size, t.cases())), new(resamples)
	for i := range r {
		rng := kmeans.NewRand(s.Seed, resampleStream+uint64(i))
		for at := range marks {
			marks[at] = rng.Float64()
		}
		slices.Sort(marks)
		r[i].rows = t.rowsAt(marks)
		r[i].ladder = ladder{data: kmeans.Rotate(source.Hold(t.working.Pick(r[i].rows).Matrix(), nil)), rng: rng}
	}
	return r
}

// stability returns the mean Jaccard overlap of a cluster with its best match in a
// resample that has rows of it. k must rise by one from call to call.
func (r *resamples) stability(ctx context.Context, labels []int32, k int) float64 {
	parallel.For(len(r), func(i int) { r[i].climb(ctx, k) })
	var sum, count float64
	for _, draw := range r {
		shared, sizes := linalg.New(k, k), make([]float64, k)
		for at, row := range draw.rows {
			shared.Row(int(labels[row]))[draw.last.Labels[at]]++
			sizes[labels[row]]++
		}
		for c, size := range sizes {
			if size == 0 {
				continue
			}
			var best float64
			for other, both := range shared.Row(c) {
				best = max(best, both/(size+draw.last.Weights[other]-both))
			}
			sum, count = sum+best, count+1
		}
	}
	return sum / count
}
