package report_test

import (
	"log"
	"os"

	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report"
)

func ExampleJSON() {
	summary := struct {
		Sizes     []int       `json:"sizes"`
		Centroids [][]float64 `json:"centroids"`
	}{[]int{52, 48}, [][]float64{{5.8, 2.7}, {6.7, 3.1}}}
	if err := report.JSON(os.Stdout, summary); err != nil {
		log.Fatal(err)
	}
	// Output:
	// {
	//   "sizes": [52,48],
	//   "centroids": [
	//     [5.8,2.7],
	//     [6.7,3.1]
	//   ]
	// }
}
