package kmeans_test

import (
	"context"
	"fmt"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// The heavy row draws its centroid so close that its neighbour is better off
// with the other two.
func ExampleSearch() {
	data := source.Hold(linalg.Wrap(4, 1, []float64{0, 3, 6, 7}), []float64{100, 1, 1, 1})
	best, _ := kmeans.Search(context.Background(), data, 2, kmeans.Settings{})
	fmt.Printf("wssd %.3f, with 3 beside 7: %v\n", best.WSSD, best.Labels[1] == best.Labels[3])
	// Output: wssd 8.667, with 3 beside 7: true
}
