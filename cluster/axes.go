package cluster

import (
	"context"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/cluster/internal/twostep"
)

// PrincipalAxes returns the first principal axes of the rows of x, as the
// columns of an n x count matrix, with the share of the sum of squares that each
// explains. They give a clustering without components its map. Where the rows
// span fewer directions, the last axes are zero. Nil weights are ones. Nothing is
// checked: x and the weights must be ones that [Fit] accepts, and count at least 1.
func PrincipalAxes(x mat.Matrix, weights []float64, count int) (axes *mat.Dense, explained []float64) {
	data := source.Of(x, weights)
	// The only error is the context's.
	found, squares, _ := twostep.PrincipalAxes(context.Background(), data, count)
	mean, _ := data.Centroids(nil, 1)
	total := data.Squares(mean.Row(0))
	axes, explained = mat.NewDense(data.Cols, count, nil), make([]float64, count)
	for i, sum := range squares {
		axes.SetCol(i, found.Row(i))
		explained[i] = min(1, sum/total)
	}
	return axes, explained
}
