package cluster

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// exactShare is how far an entry of an exact Z may be off, as a share of the
// diagonal. It lets a matrix that was printed with four decimals pass.
const exactShare = 1e-2

// AssignmentsByEchelon reads a partition from its matrix Z, in which Z[i][j] is
// one over the size of the cluster that holds both rows, or else 0. Gaussian
// elimination leaves one row for each cluster, whose nonzero entries mark its
// members (Macedo 2016, Algorithm 9).
//
// Clusters are numbered from 0 in the order of their first rows. A matrix that is
// not within 1% of a partition's gives an [*InputError].
func AssignmentsByEchelon(z mat.Symmetric) ([]int, error) {
	rest := linalg.FromGonum(z).Clone()
	var pivots []int
	for i := range rest.Rows {
		pivot := rest.At(i, i)
		if !(pivot > z.At(i, i)/2) {
			continue
		}
		pivots = append(pivots, i)
		for below := i + 1; below < rest.Rows; below++ {
			if share := rest.At(below, i) / pivot; math.Abs(share) > exactShare {
				linalg.Axpy(-share, rest.Row(i), rest.Row(below))
			}
		}
	}
	return readIndicators(z, rest.Pick(pivots))
}

// AssignmentsBySVD is [AssignmentsByEchelon] by way of the singular vectors of Z
// that belong to nonzero singular values (Macedo 2016, Algorithm 8).
//
// Those singular values are equal, so the vectors are any basis of their span and
// seldom the clusters' indicators, as that algorithm takes them to be. In every
// basis, though, the coordinates of two rows are equal if they share a cluster and
// else orthogonal. The basis is turned to one row of each cluster before it is read.
func AssignmentsBySVD(z mat.Symmetric) ([]int, error) {
	matrix := linalg.FromGonum(z)
	if err := checkFinite(source.Hold(matrix, nil)); err != nil {
		return nil, err
	}
	values, vectors := linalg.Eigen(matrix)
	rank := 0
	for rank < len(values) && values[rank] > exactShare*values[0] {
		rank++
	}
	basis := vectors.RowRange(0, rank)
	coordinates := basis.Transposed()
	var firsts []int
	for i := range coordinates.Rows {
		row := coordinates.Row(i)
		if !slices.ContainsFunc(firsts, func(first int) bool { return 2*linalg.Dot(row, coordinates.Row(first)) >= linalg.Dot(row, row) }) {
			firsts = append(firsts, i)
		}
	}
	indicators := linalg.New(len(firsts), basis.Cols)
	linalg.Gemm(linalg.NoTrans, linalg.NoTrans, 1, coordinates.Pick(firsts), basis, 0, indicators)
	return readIndicators(z, indicators)
}

// readIndicators puts each row in the cluster whose indicator is largest there,
// and checks that z is the matrix of that partition.
func readIndicators(z mat.Symmetric, indicators linalg.Matrix) ([]int, error) {
	if indicators.Rows == 0 {
		return nil, inputError(CodeNotExact, "Z has no positive diagonal entry, so it is not the matrix of a partition")
	}
	clusters := make([]int, indicators.Cols)
	for i := range clusters {
		for c := range indicators.Rows {
			if indicators.At(c, i) > indicators.At(clusters[i], i) {
				clusters[i] = c
			}
		}
	}
	for i, own := range clusters {
		for j, other := range clusters[:i+1] {
			var want float64
			if own == other {
				want = z.At(j, j)
			}
			if !(math.Abs(z.At(i, j)-want) < exactShare*min(z.At(i, i), z.At(j, j))) {
				return nil, inputError(CodeNotExact, "Z is not the matrix of a partition: entry (%d, %d) is %.4g, where %.4g would fit", i+1, j+1, z.At(i, j), want)
			}
		}
	}
	return clusters, nil
}
