package exact_test

import (
	"fmt"

	"github.com/sdpclust/sdpclust/presolve/internal/exact"
)

// A number is a ratio only while no float64 holds it, and each ratio costs more.
func Example() {
	budget := exact.Allow(100)
	one, three := exact.FromFloat(1), exact.FromFloat(3)
	fmt.Println(budget.MulAdd(three, three, one).Rat(), budget.Spent())
	third := budget.Quo(one, three)
	fmt.Println(third.Rat(), third.IsFloat(), budget.Spent())
	// Output:
	// 10/1 false
	// 1/3 false true
}
