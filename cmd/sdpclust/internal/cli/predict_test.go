package cli

import (
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/study"
)

func fitModel(t *testing.T, stdin string, args ...string) (study.Summary, string) {
	t.Helper()
	dir := t.TempDir()
	s := succeed[study.Summary](t, stdin, append([]string{"cluster", "-", "--bound", "spectral", "--out", dir, "--plot-format", "svg"}, args...)...)
	return s, filepath.Join(dir, "model.json")
}

func TestPredictRepeatsTheFitAndFlagsWrongUnits(t *testing.T) {
	for _, flags := range []string{"--method=twostep", "--refine=false", "--method=kmeans --log --scale=robust", "--method=als --top-variance=3"} {
		iris := example("iris")
		fitted, model := fitModel(t, csvText(iris), strings.Fields(flags)...)
		for _, row := range iris {
			slices.Reverse(row)
		}
		p := succeed[study.PredictionSummary](t, csvText(iris), "predict", model, "-")
		if !slices.Equal(p.Assignments, fitted.Assignments) || slices.Contains(p.Outliers, true) {
			t.Errorf("%s: assignments %v, outliers %v", flags, p.Assignments, p.Outliers)
		}
		for _, row := range iris[1:] {
			for j := 1; j < len(row); j++ {
				row[j] = strconv.FormatFloat(10*must(strconv.ParseFloat(row[j], 64)), 'f', 1, 64)
			}
		}
		p = succeed[study.PredictionSummary](t, csvText(iris), "predict", model, "-")
		if slices.Contains(p.Outliers, false) || !slices.ContainsFunc(p.Warnings, func(w cluster.Warning) bool { return w.Code == "outliers" }) {
			t.Errorf("%s: millimetres give outliers %v", flags, p.Outliers)
		}
	}
}

func TestPredictSeldomFlagsRowsOfTheSameKind(t *testing.T) {
	rows := parseCSV(blobs(1100, 3, 3, 6))
	_, model := fitModel(t, csvText(rows[:101]), "-k", "3")
	p := succeed[study.PredictionSummary](t, csvText(slices.Delete(rows, 1, 101)), "predict", model, "-")
	if flagged := len(slices.DeleteFunc(p.Outliers, func(outlier bool) bool { return !outlier })); flagged > 5 {
		t.Errorf("%d of 1000 rows are outliers", flagged)
	}
}
