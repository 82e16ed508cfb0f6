package echelon_test

import (
	"fmt"

	"github.com/sdpclust/sdpclust/presolve/internal/echelon"
	"github.com/sdpclust/sdpclust/presolve/internal/exact"
)

// Of x0 - 3 x1 = 0 and its double, the second adds nothing.
func ExampleSystem() {
	budget := exact.Allow(1e6)
	system := echelon.New(&budget)
	for _, scale := range []float64{1, 2} {
		fmt.Println(system.Add([]exact.Term{{Index: 0, Value: exact.FromFloat(scale)}, {Index: 1, Value: exact.FromFloat(-3 * scale)}}))
	}
	x := []exact.Number{exact.FromFloat(1), {}}
	system.Complete(x)
	fmt.Println(x[1].Rat())
	// Output:
	// 1
	// -1
	// 1/3
}
