package stoppable

import (
	"context"

	"github.com/sdpclust/sdpclust/internal/linalg"
)

const (
	// panel is the number of columns that linalg takes at a time.
	panel = 168
	// quickOrder is the largest order that is factored in one go, in about a tenth of a second.
	quickOrder = 2048
)

// Cholesky is [linalg.Cholesky], but fails early once ctx has ended.
func Cholesky(ctx context.Context, a linalg.Matrix) (order int, ok bool) {
	ok = eachPanel(ctx, a, func(first int, corner linalg.Matrix) bool {
		last, ok := linalg.Cholesky(corner)
		order = first + last
		return ok
	})
	return order, ok
}

// CholeskySkipping is [linalg.CholeskySkipping]. Once ctx has ended, its result
// means nothing.
func CholeskySkipping(ctx context.Context, a linalg.Matrix, floor []float64) (skipped []int) {
	eachPanel(ctx, a, func(first int, corner linalg.Matrix) bool {
		for _, i := range linalg.CholeskySkipping(corner, floor[first:first+corner.Rows]) {
			skipped = append(skipped, first+i)
		}
		return true
	})
	return skipped
}

// eachPanel has factor do the squares along the diagonal, and updates the rest.
func eachPanel(ctx context.Context, a linalg.Matrix, factor func(first int, corner linalg.Matrix) bool) bool {
	first := 0
	for ; a.Rows > quickOrder; first += panel {
		rest := a.Rows - panel
		head, below := a.View(0, 0, panel, panel), a.View(panel, 0, rest, panel)
		if ctx.Err() != nil || !factor(first, head) {
			return false
		}
		a = a.View(panel, panel, rest, rest)
		linalg.SolveRight(linalg.Trans, head, below)
		linalg.Syrk(linalg.NoTrans, -1, below, 1, a)
	}
	return factor(first, a)
}
