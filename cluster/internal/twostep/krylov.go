package twostep

import (
	"context"
	"math"
	"math/rand/v2"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

const (
	maxKrylovBlocks = 16
	krylovStream    = 1 << 60
)

// krylovBlock oversamples, so that the last direction wanted converges too.
func krylovBlock(directions int) int { return directions + 8 }

// krylovCoordinates returns R for the table projected on a block Krylov space
// of its scatter matrix S. With the orthonormal basis V, that is root(V S V') V.
// Only V and S V' are stored, whatever the number of rows.
func krylovCoordinates(ctx context.Context, data source.Rows, mean []float64, directions int, seed uint64) (linalg.Matrix, error) {
	width, n := krylovBlock(directions), data.Cols
	size := width * max(2, min(maxKrylovBlocks, maxExactRank/width))
	basis, images := linalg.New(size, n), linalg.New(size, n)
	rng := kmeans.NewRand(seed, krylovStream)
	for top := 0; top < size; top += width {
		if err := ctx.Err(); err != nil {
			return linalg.Matrix{}, err
		}
		block := basis.RowRange(top, top+width)
		if top > 0 {
			block.CopyFrom(images.RowRange(top-width, top))
		}
		extendBasis(rng, basis.RowRange(0, top), block)
		applyScatter(data, mean, block, images.RowRange(top, top+width))
	}
	projected := linalg.New(size, size)
	linalg.Gemm(linalg.NoTrans, linalg.Trans, 1, basis, images, 0, projected)
	root := symmetricRoot(projected)
	r := images
	linalg.Gemm(linalg.NoTrans, linalg.NoTrans, 1, root, basis, 0, r)
	return r, nil
}

// extendBasis makes the block's rows orthonormal, and orthogonal to the basis.
// A trace of noise keeps them independent once the space holds all of a
// low-rank table; it is also the random start.
func extendBasis(rng *rand.Rand, basis, block linalg.Matrix) {
	const trace = 1e-10
	for i := range block.Rows {
		row := block.Row(i)
		if norm := linalg.Norm(row); norm > 0 {
			linalg.Scale(1/norm, row)
		}
		for j := range row {
			row[j] += trace * (rng.Float64() - 0.5)
		}
	}
	overlap := linalg.New(block.Rows, basis.Rows)
	for range 2 {
		linalg.Gemm(linalg.NoTrans, linalg.Trans, 1, block, basis, 0, overlap)
		linalg.Gemm(linalg.NoTrans, linalg.NoTrans, -1, overlap, basis, 1, block)
		linalg.Orthonormalize(block)
	}
}

// applyScatter adds V S to out, reading the table once.
func applyScatter(data source.Rows, mean []float64, v, out linalg.Matrix) {
	offset, weighted := make([]float64, v.Rows), make([]float64, v.Rows)
	linalg.Gemv(linalg.NoTrans, 1, v, mean, 0, offset)
	buffer := linalg.New(source.BlockRows, v.Rows)
	for lo, rows := range data.Blocks(0, data.Len) {
		scores := buffer.RowRange(0, rows.Rows)
		linalg.Gemm(linalg.NoTrans, linalg.Trans, 1, rows, v, 0, scores)
		for i := range scores.Rows {
			linalg.Axpy(-1, offset, scores.Row(i))
			linalg.Scale(data.Weight(lo+i), scores.Row(i))
			linalg.Axpy(1, scores.Row(i), weighted)
		}
		linalg.Gemm(linalg.Trans, linalg.NoTrans, 1, scores, rows, 1, out)
	}
	for i, sum := range weighted {
		linalg.Axpy(-sum, mean, out.Row(i))
	}
}

// symmetricRoot returns the square root of a matrix that is positive
// semidefinite but for rounding. Unlike gramRoot it needs no entry to be
// accurate beside its own row and column, only beside the largest.
func symmetricRoot(a linalg.Matrix) linalg.Matrix {
	values, vectors := linalg.Eigen(a)
	for i, v := range values {
		linalg.Scale(math.Sqrt(math.Sqrt(max(0, v))), vectors.Row(i))
	}
	root := linalg.New(a.Rows, a.Rows)
	linalg.Gemm(linalg.Trans, linalg.NoTrans, 1, vectors, vectors, 0, root)
	return root
}
