package study_test

import (
	"errors"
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

func TestRefitNeedsTheModelsWeights(t *testing.T) {
	records := [][]string{{"a", "b", "w"}, {"1.5", "2", "3"}, {"1.25", "1", "1"}, {"8.5", "9", "2"}, {"9.75", "7", "5"}}
	model := fit(t, records, datasets.Options{Weights: "w"}, cluster.Settings{Clusters: 2}).Model()
	for i := range records {
		records[i] = records[i][:2]
	}
	var refusal *cluster.InputError
	if _, err := model.Refit(t.Context(), must(datasets.FromRecords(records)), cluster.Settings{}); !errors.As(err, &refusal) || refusal.Code != cluster.CodeBadWeights {
		t.Errorf("the error is %v", err)
	}
}

func TestSummaryNamesTheEntryOfAVectorThatIsWeighted(t *testing.T) {
	records := [][]string{{"v"}, {"[1.5, 2]"}, {"[1.25, 1]"}, {"[8.5, 9]"}, {"[9.75, 7]"}}
	s := fit(t, records, datasets.Options{ColumnWeights: []datasets.ColumnWeight{{Columns: []string{"v[0]"}, Weight: 9}}}, cluster.Settings{Clusters: 2})
	if got := s.Summary().Input.ColumnWeights; len(got) != 1 || got["v[0]"] != 9 {
		t.Errorf("the weights are %v", got)
	}
}
