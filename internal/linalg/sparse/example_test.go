package sparse_test

import (
	"context"
	"fmt"
	"log"

	"github.com/sdpclust/sdpclust/internal/linalg/sparse"
)

// The pattern is analysed once, and then factored with any diagonal.
func Example() {
	offDiagonal := sparse.Assemble(2, 2, func(put func(i, j int, v float64)) { put(1, 0, 1) })
	analysis, err := sparse.Analyze(context.Background(), offDiagonal, nil, nil)
	if err != nil {
		panic(err)
	}
	factor := analysis.NewFactor()
	if err := factor.Factorize(context.Background(), []float64{-2, 3}); err != nil {
		log.Fatal(err)
	}
	x := []float64{-4, 9} // [-2 1; 1 3] times (3, 2)
	factor.Solve(x)
	fmt.Printf("%.3f\n", x)
	// Output: [3.000 2.000]
}
