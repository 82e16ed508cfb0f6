package bound_test

import (
	"context"
	"fmt"
	"log"

	"github.com/sdpclust/sdpclust/cluster/internal/bound"
	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// Each pair of neighbours costs 1/2, and no partition in three does better.
func ExampleProve() {
	ctx := context.Background()
	data := source.Hold(linalg.Wrap(6, 2, []float64{0, 0, 0, 1, 5, 0, 5, 1, 2, 7, 3, 7}), nil)
	incumbent, _ := kmeans.Search(ctx, data, 3, kmeans.Settings{})
	proven, err := bound.Prove(ctx, bound.Table{Input: data, Working: data, Unit: 1}, incumbent, bound.Settings{Gap: 1e-4})
	if err != nil {
		log.Fatal(err)
	}
	defer proven.Close()
	fmt.Printf("wssd %.2f, and at least %.2f\n", proven.Best.WSSD, proven.Lower)
	// Output: wssd 1.50, and at least 1.50
}
