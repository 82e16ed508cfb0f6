package stoppable

import (
	"context"
	"slices"
	"testing"

	"github.com/sdpclust/sdpclust/internal/linalg"
)

func TestPanelsChangeNoBitAndStopWhenAsked(t *testing.T) {
	a := linalg.New(quickOrder+panel+1, quickOrder+panel+1)
	for i := range a.Rows {
		for j := range i + 1 {
			a.Set(i, j, 1/float64(1+i-j))
		}
	}
	got, want := a.Clone(), a.Clone()
	order, ok := Cholesky(t.Context(), got)
	linalg.Cholesky(want)
	if !ok || order != a.Rows || !slices.Equal(got.Data, want.Data) {
		t.Errorf("factored %d rows of %d, or into other bits", order, a.Rows)
	}
	floor := make([]float64, a.Rows)
	floor[panel+3], floor[a.Rows-1] = 2, 2
	if skipped := CholeskySkipping(t.Context(), a.Clone(), floor); !slices.Equal(skipped, []int{panel + 3, a.Rows - 1}) {
		t.Errorf("skipped %v", skipped)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, ok := Cholesky(ctx, a); ok {
		t.Error("finished after the context ended")
	}
}
