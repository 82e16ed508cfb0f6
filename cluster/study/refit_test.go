package study_test

import (
	"slices"
	"strconv"
	"testing"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/datasets"
)

// corners has four rows at each corner of a box, the first eight of them on the left.
func corners(width, height float64) [][]string {
	records := [][]string{{"x", "y", "z"}}
	for i := range 16 {
		var row []string
		for _, v := range []float64{width*float64(i/8) + float64(i%2)/8, height*float64(i/4%2) + float64(i/2%2)/8, float64(i%3) / 16} {
			row = append(row, strconv.FormatFloat(v, 'f', 4, 64))
		}
		records = append(records, row)
	}
	return records
}

func TestRefitUpdatesTheEarlierClusters(t *testing.T) {
	for _, method := range cluster.Methods() {
		s := fit(t, corners(10, 9), datasets.Options{Scale: datasets.ScaleNone}, cluster.Settings{Clusters: 2, Method: method})
		// A fresh search cuts each of these boxes the other way, and saves 1 - (10/height)^2.
		for height, warned := range map[float64]bool{10.05: false, 12: true} {
			again := must(s.Model().Refit(t.Context(), must(datasets.FromRecords(corners(10, height))), cluster.Settings{}))
			if !slices.Equal(again.Assignments(), s.Assignments()) || again.Moved.Rows != 0 || again.Result.Method != method {
				t.Errorf("%s, %v: %v became %v", method, height, s.Assignments(), again.Assignments())
			}
			if hasWarning(again.Warnings, "better_afresh", "31% less") != warned {
				t.Errorf("%s, %v: %v", method, height, again.Warnings)
			}
			if b := again.Result.Bound; b.WSSDLower > 401 || b.WSSDGap < 1-100.1/(height*height) {
				t.Errorf("%s, %v: the bound %+v hides the better clustering", method, height, b)
			}
		}
	}
}
