package source

import (
	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/parallel"
)

// Grain is the fewest rows that are worth a parallel task. A task keeps sums
// for k clusters, which must stay small beside its rows.
func (r Rows) Grain(k int) int {
	const cells = 1 << 17
	return max(cells/(r.Cols+8), 16*k)
}

// Each visits every block, several at once.
func (r Rows) Each(visit func(first int, block linalg.Matrix)) {
	parallel.ForChunks(r.Len, r.Grain(1), func(_, lo, hi int) {
		for first, block := range r.Blocks(lo, hi) {
			visit(first, block)
		}
	})
}

// Sum returns a vector of that length to which add has added every block. Fixed
// ranges of at least grain rows are summed in parallel, and joined in order.
func (r Rows) Sum(length, grain int, add func(sum []float64, first int, block linalg.Matrix)) []float64 {
	sums := make([][]float64, parallel.Chunks(r.Len, grain))
	parallel.ForChunks(r.Len, grain, func(c, lo, hi int) {
		sums[c] = make([]float64, length)
		for first, block := range r.Blocks(lo, hi) {
			add(sums[c], first, block)
		}
	})
	for _, sum := range sums[1:] {
		linalg.Axpy(1, sum, sums[0])
	}
	return sums[0]
}

// Squares returns the weighted sum of squared distances from the rows to a point.
func (r Rows) Squares(about []float64) float64 {
	return r.Sum(1, r.Grain(1), func(sum []float64, first int, block linalg.Matrix) {
		squares := sum[0]
		for i, w := range r.WeightsOf(first, block.Rows) {
			squares += w * linalg.SquaredDistance(block.Row(i), about)
		}
		sum[0] = squares
	})[0]
}

// Scatter returns the weighted sum of squared distances from each row to the
// centre that its label names.
func (r Rows) Scatter(labels []int32, centres linalg.Matrix) float64 {
	return r.Sum(1, r.Grain(1), func(sum []float64, first int, block linalg.Matrix) {
		sum[0] += linalg.SquaresAbout(block, r.WeightsOf(first, block.Rows), labels[first:][:block.Rows], centres)
	})[0]
}

// Centroids returns the mean and the total weight of each of k clusters. An
// empty cluster's mean is zero. Nil labels put every row in cluster 0.
func (r Rows) Centroids(labels []int32, k int) (linalg.Matrix, []float64) {
	t := r.Tally(labels, k)
	for c := range k {
		t.Mean(c, t.Sums.Row(c))
	}
	return t.Sums, t.Weights
}

// Tally holds the clusters' weighted sums of rows, or changes to them.
type Tally struct {
	Sums linalg.Matrix
	// Weights and Counts sum the rows' weights and their number.
	Weights, Counts []float64
	// All holds the three, so that tallies are cleared and added as vectors.
	All []float64
}

// NewTally returns the tally of k empty clusters.
func NewTally(k, cols int) Tally { return tallyIn(make([]float64, k*(cols+2)), k, cols) }

func tallyIn(all []float64, k, cols int) Tally {
	return Tally{linalg.Wrap(k, cols, all), all[k*cols:][:k:k], all[k*cols+k:], all}
}

// Tally sums the rows of each of k clusters. Nil labels put every row in cluster 0.
func (r Rows) Tally(labels []int32, k int) Tally {
	together := make([]int32, BlockRows)
	return tallyIn(r.Sum(k*(r.Cols+2), r.Grain(k), func(sum []float64, first int, block linalg.Matrix) {
		own := together
		if labels != nil {
			own = labels[first:]
		}
		part := tallyIn(sum, k, r.Cols)
		part.AddBlock(block, r.WeightsOf(first, block.Rows), own[:block.Rows])
	}), k, r.Cols)
}

// Add adds count rows x of total weight w to cluster c; both are negative for a
// row that leaves.
func (t *Tally) Add(c int, x []float64, w, count float64) {
	linalg.Axpy(w, x, t.Sums.Row(c))
	t.Weights[c] += w
	t.Counts[c] += count
}

// AddBlock adds each row of a block to its cluster.
func (t *Tally) AddBlock(block linalg.Matrix, weights []float64, labels []int32) {
	linalg.AddRows(block, weights, labels, t.Sums)
	for i, c := range labels {
		t.Weights[c] += weights[i]
		t.Counts[c]++
	}
}

// Mean sets centre to the centroid of cluster c.
func (t *Tally) Mean(c int, centre []float64) {
	if t.Counts[c] == 0 {
		clear(centre)
		return
	}
	w := t.Weights[c]
	for j, v := range t.Sums.Row(c) {
		centre[j] = v / w
	}
}
