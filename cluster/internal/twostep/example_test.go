package twostep_test

import (
	"context"
	"fmt"
	"log"

	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/cluster/internal/twostep"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// The first column splits the rows, whose centroids are 3 from the mean.
func ExampleFit() {
	centred := source.Hold(linalg.Wrap(4, 2, []float64{-3, -1, -3, 1, 3, -1, 3, 1}), nil)
	r, err := twostep.Fit(context.Background(), centred, twostep.Settings{Clusters: 2, Components: 1, Points: 4})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("bcdr %.1f; the sieve took %d row\n", r.BCDR, r.Rows.Sizes.OrderBefore-r.Rows.Sizes.OrderAfter)
	// Output: bcdr 36.0; the sieve took 1 row
}
