package proof

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// maxGramOrder bounds the matrices that the spectral bound factors.
const maxGramOrder = 2048

// SpectralBounds hold for every clustering of a table into K clusters.
type SpectralBounds struct {
	// WSSDLower is at most the within-cluster sum of squares.
	WSSDLower float64
	// TotalUpper is at least the sum of squares about the mean.
	TotalUpper float64
	// BCDRUpper is at least the between-cluster sum of squares in any subspace
	// with as many dimensions as there are components.
	BCDRUpper float64
}

// Spectral proves the bounds that follow from the eigenvalues of the rows'
// scatter matrix. K centroids span K-1 directions about the mean, so no
// clustering explains more than the K-1 largest eigenvalues, and none more in Q
// components than the Q largest. Nil weights are ones, and zero components mean
// the whole space.
//
// If both sides of x exceed 2048, the shorter is cut into parts and their
// largest eigenvalues are added up. By Ky Fan's inequality that still bounds
// the whole table's, a little less tightly.
func Spectral(ctx context.Context, x mat.Matrix, weights []float64, clusters, components int) (SpectralBounds, error) {
	table := source.Of(x, weights)
	if clusters < 2 || components < 0 {
		return SpectralBounds{}, fmt.Errorf("proof: %d clusters and %d components; at least 2 and 0 are needed", clusters, components)
	}
	if err := checkAll(table); err != nil {
		return SpectralBounds{}, err
	}
	directions := clusters - 1
	if components == 0 || components > directions {
		components = directions
	}
	mean, _ := meanOffset(table, make([]float64, table.Cols))
	// The stored mean is rounded. What centring leaves is no part of any wssd.
	left, weight := meanOffset(table, mean)
	linalg.Scale(math.Sqrt(weight), left) // before squaring, which could underflow
	offCentre := linalg.Dot(left, left)

	var total, explained, reduced, allowance float64
	perUnit := roundoff * float64(clusters) * float64(table.Len+table.Cols+clusters+10)
	for gram := range gramParts(table, mean) {
		if err := ctx.Err(); err != nil {
			return SpectralBounds{}, err
		}
		part := newSpectrum(gram, directions, perUnit)
		top := part.topSum(directions)
		total, explained, allowance = total+part.trace, explained+top, allowance+perUnit*part.trace+underflow
		if components < directions {
			top = min(top, part.topSum(components))
		}
		reduced += top
	}
	if !finite(total + explained + offCentre + allowance) {
		return SpectralBounds{}, errors.New("proof: the table's sum of squares is not a finite number")
	}
	return SpectralBounds{WSSDLower: max(0, total-explained-offCentre), TotalUpper: total + allowance, BCDRUpper: reduced}, nil
}

// meanOffset returns the weighted mean of x_i - origin and the sum of weights.
func meanOffset(x source.Rows, origin []float64) (offset []float64, weight float64) {
	const grain = 1 << 14
	// The last entry sums the weights.
	sums := x.Sum(x.Cols+1, grain, func(sum []float64, first int, block linalg.Matrix) {
		for i, w := range x.WeightsOf(first, block.Rows) {
			for j, v := range block.Row(i) {
				sum[j] += w * (v - origin[j])
			}
			sum[block.Cols] += w
		}
	})
	offset, weight = sums[:x.Cols], sums[x.Cols]
	linalg.Scale(1/weight, offset)
	return offset, weight
}

// gramParts yields the Gram matrix of each part of the table's shorter side.
func gramParts(x source.Rows, mean []float64) iter.Seq[linalg.Matrix] {
	return func(yield func(linalg.Matrix) bool) {
		side := min(x.Len, x.Cols)
		parts := (side + maxGramOrder - 1) / maxGramOrder
		for part := range parts {
			lo, hi := part*side/parts, (part+1)*side/parts
			var gram linalg.Matrix
			if x.Cols == side {
				gram = x.ColumnGram(mean, lo, hi)
			} else {
				gram = x.Range(lo, hi).RowGram(mean)
			}
			if !yield(gram) {
				return
			}
		}
	}
}

// spectrum is a Gram matrix H with estimates of its largest eigenpairs.
type spectrum struct {
	gram, vectors linalg.Matrix
	values        []float64
	trace         float64
	// perUnit bounds the relative error of all sums behind a bound.
	perUnit float64
}

func newSpectrum(gram linalg.Matrix, pairs int, perUnit float64) spectrum {
	s := spectrum{gram: gram, perUnit: perUnit}
	for i := range gram.Rows {
		s.trace += gram.At(i, i)
	}
	if finite(s.trace) && gram.Rows > 1 {
		s.values, s.vectors = linalg.TopEigen(gram, min(pairs, gram.Rows-1))
	}
	return s
}

// lowRank returns the tau and the B of r rows that would be best for topSum, if
// the estimates were exact.
func (s spectrum) lowRank(r int) (tau float64, b linalg.Matrix) {
	tau, b = max(0, s.values[r-1]), s.vectors.RowRange(0, r).Clone()
	for j := range r {
		linalg.Scale(math.Sqrt(max(0, s.values[j]-tau)), b.Row(j))
	}
	return tau, b
}

// topSum returns an upper bound on the sum of the r largest eigenvalues, with
// room for the rounding in H and in its trace. If tau I + B'B - H is definite
// and tau >= 0, that sum is at most r tau + |B|^2, for any B at all.
func (s spectrum) topSum(r int) float64 {
	all := s.trace + s.perUnit*s.trace + underflow
	if r > len(s.values) {
		return all
	}
	last, b := s.lowRank(r)
	order, size := s.gram.Rows, linalg.Dot(b.Data, b.Data)
	slack := linalg.New(order, order)
	for raise := roundoff*float64(order)*s.trace + underflow; raise < s.trace; raise *= 10 {
		tau := last + raise
		slack.CopyFrom(s.gram)
		linalg.Syrk(linalg.Trans, 1, b, -1, slack)
		for i := range order {
			slack.Row(i)[i] += tau
		}
		if _, ok := linalg.Cholesky(slack); ok {
			return min(all, float64(r)*tau+size+s.perUnit*(s.trace+size+float64(order)*tau)+underflow)
		}
	}
	return all
}
