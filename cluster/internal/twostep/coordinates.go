package twostep

import (
	"context"
	"math"

	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// maxExactRank is the largest rank for which a table gets a complete basis. A
// relaxation has about half its square in constraints.
const maxExactRank = 256

// coordinates describe weighted points by their mean and by R: the centred
// points, as rows scaled by the roots of their weights, are B'R for some B with
// orthonormal rows that are orthogonal to those roots. B is never formed.
type coordinates struct {
	mean   []float64
	weight float64
	r      linalg.Matrix
	// truncated says that the points were first projected on a Krylov basis.
	truncated bool
}

// tableCoordinates returns the coordinates of a table's rows, good for the
// given number of principal directions.
func tableCoordinates(ctx context.Context, data source.Rows, directions int, seed uint64) (coordinates, error) {
	side := min(data.Len-1, data.Cols)
	if side <= max(maxExactRank, 2*krylovBlock(directions)) {
		return exactCoordinates(data), ctx.Err()
	}
	c := aboutMean(data)
	var err error
	c.r, err = krylovCoordinates(ctx, data, c.mean, directions, seed)
	c.truncated = true
	return c, err
}

func aboutMean(points source.Rows) coordinates {
	mean, weight := points.Centroids(nil, 1)
	return coordinates{mean: mean.Row(0), weight: weight[0]}
}

func exactCoordinates(points source.Rows) coordinates {
	c := aboutMean(points)
	if points.Len > points.Cols {
		c.r = gramRoot(points.ColumnGram(c.mean, 0, points.Cols))
	} else {
		c.r = reflect(points, c)
	}
	return c
}

// gramRoot returns R with R'R = G and as many rows as G has rank, by Cholesky's
// method with pivoting. It reads the lower triangle and overwrites G.
func gramRoot(gram linalg.Matrix) linalg.Matrix {
	// A column counts as spanned when this share of its own squares is left, so
	// that the rank does not depend on the columns' units.
	const spanned = 1e-13
	n := gram.Rows
	gram.MirrorLower()
	root, whole, left := linalg.New(n, n), make([]float64, n), make([]float64, n)
	for j := range n {
		whole[j], left[j] = gram.At(j, j), gram.At(j, j)
	}
	for rank := range n {
		pivot := -1
		for j, v := range left {
			if v > spanned*whole[j] && (pivot < 0 || v > left[pivot]) {
				pivot = j
			}
		}
		if pivot < 0 {
			return root.RowRange(0, rank)
		}
		row := root.Row(rank)
		copy(row, gram.Row(pivot))
		for i := range rank {
			linalg.Axpy(-root.At(i, pivot), root.Row(i), row)
		}
		linalg.Scale(1/math.Sqrt(left[pivot]), row)
		for j, v := range row {
			if left[j] <= 0 {
				row[j] = 0
			}
			left[j] -= v * v
		}
		left[pivot] = 0
	}
	return root
}

// reflect applies the Householder reflection that takes the unit vector u of
// root weights to minus the first axis, and drops the first row, which is zero
// because the points are centred. What is left of row i is C_i - u_i/(1+u_0) C_0.
func reflect(points source.Rows, c coordinates) linalg.Matrix {
	centred := points.Matrix().Clone()
	for i := range centred.Rows {
		linalg.Axpy(-1, c.mean, centred.Row(i))
		linalg.Scale(math.Sqrt(points.Weight(i)), centred.Row(i))
	}
	divisor := math.Sqrt(c.weight) + math.Sqrt(points.Weight(0))
	for i := 1; i < centred.Rows; i++ {
		linalg.Axpy(-math.Sqrt(points.Weight(i))/divisor, centred.Row(0), centred.Row(i))
	}
	return centred.RowRange(1, centred.Rows)
}

// principalAxes returns up to count principal axes of the rows of r, as rows,
// with their sums of squares. Directions without spread are left out.
func principalAxes(r linalg.Matrix, count int) (axes linalg.Matrix, squares []float64) {
	const flat = 1e-13 // below this share of the largest, an eigenvalue is rounding
	gram := linalg.New(r.Rows, r.Rows)
	linalg.Syrk(linalg.NoTrans, 1, r, 0, gram)
	squares, vectors := linalg.TopEigen(gram, min(count, r.Rows))
	for len(squares) > 0 && squares[len(squares)-1] <= flat*squares[0] {
		squares = squares[:len(squares)-1]
	}
	axes = linalg.New(len(squares), r.Cols)
	linalg.Gemm(linalg.NoTrans, linalg.NoTrans, 1, vectors.RowRange(0, len(squares)), r, 0, axes)
	for i, v := range squares {
		linalg.Scale(1/math.Sqrt(v), axes.Row(i))
	}
	return axes, squares
}

// PrincipalAxes returns up to count principal axes of the data, as rows, with
// their sums of squares.
func PrincipalAxes(ctx context.Context, data source.Rows, count int) (linalg.Matrix, []float64, error) {
	c, err := tableCoordinates(ctx, data, count, 0)
	if err != nil {
		return linalg.Matrix{}, nil, err
	}
	axes, squares := principalAxes(c.r, count)
	for i := range axes.Rows {
		orient(axes.Row(i))
	}
	return axes, squares, nil
}

// orient makes the entry of largest magnitude positive, the first on a tie.
func orient(axis []float64) {
	const tie = 1e-9
	var largest float64
	for _, v := range axis {
		if math.Abs(v) > (1+tie)*math.Abs(largest) {
			largest = v
		}
	}
	if largest < 0 {
		for j, v := range axis {
			axis[j] = 0 - v // unlike -v, leaves no negative zeros
		}
	}
}
