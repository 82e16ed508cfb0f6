package bound

import (
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/internal/linalg"
)

const (
	// spareVectors, and one in spareShare of the rank, are tracked beyond the rank
	// of the projection, so that an eigenvalue on its way up is seen in time.
	spareVectors, spareShare = 4, 8
	// From filterBlock vectors on, a polynomial of filterDegree is cheaper than a
	// Ritz step on three times as many, and about as good. The degree is odd, so
	// that the recurrence ends in the basis.
	filterBlock, filterDegree = 12, 3
)

// eigenspace follows the top eigenvectors of a slowly changing matrix, among
// those orthogonal to u. Vectors are rows.
type eigenspace struct {
	u                 []float64
	vectors, previous linalg.Matrix
	// loose says that Yu = u need not hold, so that u is a direction like any other.
	loose bool
	// The last projection had this rank, and edge was the last vector's Ritz value.
	rank int
	edge float64
	// floor is about the least eigenvalue, and lowest its vector.
	floor  float64
	lowest []float64
	work   float64

	basis, images []float64
}

func reuse(buffer *[]float64, rows, cols int) linalg.Matrix {
	if cap(*buffer) < rows*cols {
		*buffer = make([]float64, rows*cols*5/4)
	}
	return linalg.Wrap(rows, cols, *buffer)
}

// rest frees the memory that only a step needs.
func (e *eigenspace) rest() { e.basis, e.images = nil, nil }

// fixed counts the eigenvectors that are known: u, or none.
func (e *eigenspace) fixed() int {
	if e.loose {
		return 0
	}
	return 1
}

// newBasis returns room for a basis, and for the same below a first row u if that is fixed.
func (e *eigenspace) newBasis(size int) (basis, withU linalg.Matrix) {
	withU = reuse(&e.basis, size+1, len(e.u))
	copy(withU.Row(0), e.u)
	return withU.RowRange(1, size+1), withU.RowRange(1-e.fixed(), size+1)
}

// reset starts from the span of the rows of guess, of which there are fewer than
// columns.
func (e *eigenspace) reset(guess linalg.Matrix) {
	basis, withU := e.newBasis(guess.Rows)
	basis.CopyFrom(guess)
	linalg.Orthonormalize(withU)
	e.vectors, e.previous = basis.Clone(), linalg.New(0, guess.Cols)
}

// rayleighRitz returns up to count top Ritz pairs, from an orthonormal basis and
// its images.
func rayleighRitz(basis, images linalg.Matrix, count int) (values []float64, vectors linalg.Matrix) {
	small := linalg.New(basis.Rows, basis.Rows)
	linalg.Gemm(linalg.NoTrans, linalg.Trans, 1, basis, images, 0, small)
	values, mixes := linalg.TopEigen(small, min(count, basis.Rows))
	vectors = linalg.New(mixes.Rows, basis.Cols)
	linalg.Gemm(linalg.NoTrans, linalg.NoTrans, 1, mixes, basis, 0, vectors)
	return values, vectors
}

// expand returns up to count top Ritz pairs of t in the span of the vectors, their
// images and the previous vectors: one step of Knyazev's (2001) LOBPCG. Where
// those would fill most of the space, it returns true eigenpairs and spoils t.
func (e *eigenspace) expand(t linalg.Matrix, count int) (values []float64, vectors linalg.Matrix) {
	n, block := t.Rows, e.vectors.Rows
	size := 2*block + e.previous.Rows
	e.work += expandWork(n, size, count)
	if fillsSpace(n, size) {
		if !e.loose {
			e.deflate(t)
		}
		return linalg.TopEigen(t, min(count, n-e.fixed()))
	}
	basis, withU := e.newBasis(size)
	images := reuse(&e.images, size, n)
	linalg.Gemm(linalg.NoTrans, linalg.NoTrans, 1, e.vectors, t, 0, images.RowRange(0, block))
	basis.RowRange(0, block).CopyFrom(e.vectors)
	basis.RowRange(block, 2*block).CopyFrom(images.RowRange(0, block))
	basis.RowRange(2*block, size).CopyFrom(e.previous)
	// The vectors are orthonormal already, so they and their images stay.
	linalg.Orthonormalize(withU)
	linalg.Gemm(linalg.NoTrans, linalg.NoTrans, 1, basis.RowRange(block, size), t, 0, images.RowRange(block, size))
	return rayleighRitz(basis, images, count)
}

func fillsSpace(n, size int) bool { return 3*size >= 2*(n-1) }

// deflate subtracts some u w' + w u' from the lower triangle of t. That makes u an
// eigenvector, far below all others, and changes nothing orthogonal to it.
func (e *eigenspace) deflate(t linalg.Matrix) {
	w := e.imageOfU(t)
	var squares float64
	for a := range t.Rows {
		squares += linalg.Dot(t.Row(a), t.Row(a))
	}
	linalg.Axpy((math.Sqrt(squares)+1-linalg.Dot(e.u, w))/2, e.u, w)
	for a := range t.Rows {
		linalg.Axpy(-e.u[a], w[:a+1], t.Row(a))
		linalg.Axpy(-w[a], e.u[:a+1], t.Row(a))
	}
}

func (e *eigenspace) imageOfU(t linalg.Matrix) []float64 {
	image := make([]float64, t.Rows)
	linalg.Gemv(linalg.NoTrans, 1, t, e.u, 0, image)
	return image
}

func (e *eigenspace) dropU(a linalg.Matrix) {
	for i := 0; i < a.Rows && !e.loose; i++ {
		linalg.Axpy(-linalg.Dot(e.u, a.Row(i)), e.u, a.Row(i))
	}
}

// findFloor follows the least eigenvalue by a few Krylov steps.
func (e *eigenspace) findFloor(t linalg.Matrix) {
	const steps, margin = 8, 0.025
	if e.lowest == nil {
		for a := range e.u {
			e.lowest = append(e.lowest, math.Sin(float64(a*a+1))) // any vector without a pattern
		}
	}
	basis, withU := e.newBasis(steps)
	images := reuse(&e.images, steps, t.Rows)
	for i, next := 0, e.lowest; i < steps; i, next = i+1, images.Row(i) {
		copy(basis.Row(i), next)
		linalg.Orthonormalize(withU.RowRange(0, i+1+e.fixed()))
		linalg.Gemv(linalg.NoTrans, 1, t, basis.Row(i), 0, images.Row(i))
	}
	values, vectors := rayleighRitz(basis, images, steps)
	e.lowest, e.floor = slices.Clone(vectors.Row(steps-1)), values[steps-1]-margin*(values[0]-values[steps-1])
}

// filter returns the Ritz pairs of t after a Chebyshev polynomial has damped all
// from floor to edge in the vectors (Zhou and Saad 2007). It finds no new ones.
func (e *eigenspace) filter(t linalg.Matrix) (values []float64, vectors linalg.Matrix) {
	block := e.vectors.Rows
	e.work += filterWork(t.Rows, block)
	centre, radius := (e.edge+e.floor)/2, (e.edge-e.floor)/2
	basis, withU := e.newBasis(block)
	older, newer := reuse(&e.images, block, t.Rows), basis
	older.CopyFrom(e.vectors)
	newer.CopyFrom(e.vectors)
	linalg.Gemm(linalg.NoTrans, linalg.NoTrans, 1/radius, older, t, -centre/radius, newer)
	for range filterDegree - 1 {
		e.dropU(newer)
		linalg.Gemm(linalg.NoTrans, linalg.NoTrans, 2/radius, newer, t, -1, older)
		linalg.Axpy(-2*centre/radius, newer.Data, older.Data)
		older, newer = newer, older
	}
	linalg.Orthonormalize(withU)
	linalg.Gemm(linalg.NoTrans, linalg.NoTrans, 1, basis, t, 0, older)
	return rayleighRitz(basis, older, block)
}

// project returns F such that F'F is the matrix nearest to t that has Yu = u,
// the trace k and eigenvalues in [0, 1], and moves the vectors on. With fresh set
// it looks beyond them. It may spoil t.
func (e *eigenspace) project(t linalg.Matrix, k int, fresh bool) linalg.Matrix {
	var (
		values  []float64
		vectors linalg.Matrix
	)
	block := e.vectors.Rows
	if fresh && block >= filterBlock {
		e.findFloor(t)
	}
	if cramped := e.rank >= block-1; cramped {
		values, vectors = e.expand(t, 2*block+2)
	} else if fresh || block < filterBlock || e.lowest == nil || e.edge <= e.floor {
		values, vectors = e.expand(t, block+2+block/spareShare)
	} else {
		values, vectors = e.filter(t)
	}
	shares := spreadTrace(values, k-e.fixed())
	factor := linalg.New(len(shares)+e.fixed(), t.Cols)
	if !e.loose {
		copy(factor.Row(0), e.u)
	}
	for j, share := range shares {
		linalg.Axpy(math.Sqrt(share), vectors.Row(j), factor.Row(j+e.fixed()))
	}
	e.rank = len(shares)
	block = min(vectors.Rows, max(e.rank+spareVectors+e.rank/spareShare, block-1))
	e.vectors, e.previous, e.edge = vectors.RowRange(0, block), e.vectors, values[block-1]
	return factor
}

// spreadTrace returns the positive ones of clip(value - shift, 0, 1), for the
// shift at which they add up to the trace. The values fall, and are at least as many.
func spreadTrace(values []float64, trace int) []float64 {
	lo, hi := values[trace-1]-1, values[trace-1]
	for range 50 {
		shift, sum := (lo+hi)/2, 0.0
		for _, v := range values {
			if v <= shift {
				break
			}
			sum += min(1, v-shift)
		}
		if sum >= float64(trace) {
			lo = shift
		} else {
			hi = shift
		}
	}
	var shares []float64
	for _, v := range values {
		if v > hi || len(shares) < trace {
			shares = append(shares, max(0, min(1, v-lo)))
		}
	}
	return shares
}
