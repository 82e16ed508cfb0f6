package cli

import (
	"encoding/json"
	"encoding/xml"
	"errors"
	"io"
	"maps"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/study"
)

// The figures are those of Macedo's thesis, with variances divided by the number
// of rows.
func TestIris(t *testing.T) {
	c := succeed[study.ComparisonSummary](t, "", "compare", "example:iris", "-k", "3", "-q", "2")
	s := c.Results[0]
	near(t, "bcdr", s.BCDR, 454.5086, 2e-7)
	near(t, "accuracy", s.Confusion.Accuracy, 130.0/150, 1e-12)
	near(t, "first component", s.ExplainedVariance[0], 0.6914, 1e-4)
	near(t, "second component", s.ExplainedVariance[1], 0.25, 1e-9)
	near(t, "setosa's sepal length", s.Centroids[1][0], 5.006, 1e-12)
	near(t, "k-means", c.Results[1].WSSD, 139.8205, 1e-6)
	for _, r := range c.Results {
		near(t, "the shared bound", r.Bound.WSSDLower, c.Results[1].Bound.WSSDLower, 0)
	}
	near(t, "k-means' gap", c.Results[1].Bound.WSSDGap, 0, 1e-4)
	for i, value := range []study.Figure{574.879, 569.820} {
		r := s.Relaxations[i]
		near(t, string(r.Of), r.Value, value, 1e-6)
		if r.Regularity.Slater != "holds" || r.Presolve.OrderAfter != r.Presolve.OrderBefore-1 {
			t.Errorf("%s: %+v, %+v", r.Of, r.Regularity, r.Presolve)
		}
	}
	if !slices.Equal(s.Sizes, []int{52, 50, 48}) || !slices.Equal(s.Confusion.Matching, study.ClusterNumbers{2, 1, 3}) ||
		s.Seconds == nil || c.Results[1].Components != nil || c.Agreement[0][2] != 1 || c.Agreement[0][1] >= 1 {
		t.Errorf("sizes %v, matching %v, agreement %v", s.Sizes, s.Confusion.Matching, c.Agreement)
	}
}

func TestThreadsChangeNoFile(t *testing.T) {
	table, one, two := blobs(600, 5, 4, 3), t.TempDir(), t.TempDir()
	for threads, dir := range map[string]string{"1": one, "2": two} {
		succeed[study.Summary](t, table, "cluster", "-", "-k", "4", "--threads", threads, "--out", dir, "--plot-format", "svg")
	}
	if files := snapshot(one); len(files) < 10 || !maps.Equal(files, snapshot(two)) {
		t.Error("one thread and two write different files")
	}
}

func TestShufflingKeepsTheNumbers(t *testing.T) {
	iris := example("iris")
	order := rand.New(rand.NewPCG(1, 1)).Perm(150)
	shuffled := iris[:1:1]
	want := succeed[study.Summary](t, "", "cluster", "example:iris", "--bound", "spectral")
	var assignments study.ClusterNumbers
	for _, row := range order {
		shuffled, assignments = append(shuffled, iris[row+1]), append(assignments, want.Assignments[row])
	}
	want.Assignments = assignments
	sameClustering(t, succeed[study.Summary](t, csvText(shuffled), "cluster", "-", "--bound", "spectral"), want)
}

func TestWeightsAreRepeatedRows(t *testing.T) {
	iris := example("iris")
	weighted, repeated := [][]string{append(slices.Clone(iris[0]), "w")}, iris[:1:1]
	for i, row := range iris[1:] {
		weighted = append(weighted, append(slices.Clone(row), strconv.Itoa(i%4)))
		repeated = append(repeated, slices.Repeat([][]string{row}, i%4)...)
	}
	for _, method := range words(cluster.Methods()) {
		got := succeed[study.Summary](t, csvText(weighted), "cluster", "-", "--method", method, "--bound", "spectral", "--weights", "w")
		want := succeed[study.Summary](t, csvText(repeated), "cluster", "-", "--method", method, "--bound", "spectral")
		near(t, "wssd", got.WSSD, want.WSSD, 1e-9)
		near(t, "silhouette", got.Silhouette, want.Silhouette, 1e-9)
		near(t, "ARI", got.Confusion.ARI, want.Confusion.ARI, 1e-9)
		for c, centroid := range want.Centroids {
			near(t, "weight", got.Weights[c], float64(want.Sizes[c]), 0)
			for j := range centroid {
				near(t, "centroid", got.Centroids[c][j], centroid[j], 1e-9)
			}
		}
	}
}

func TestSelect(t *testing.T) {
	for _, c := range []struct {
		input, stdin string
		want         string
	}{
		{"example:ruspini", "", "4"}, {"example:iris", "", "3"}, {"example:wine", "", "3"},
		{"-", blobs(200, 6, 6, 12), "6"}, {"-", blobs(200, 4, 1, 0), "null"},
	} {
		s := succeed[study.SelectionSummary](t, c.stdin, "select", c.input)
		if got := string(must(json.Marshal(s.Recommended))); got != c.want || len(s.Candidates) != 9 || s.Result != nil {
			t.Errorf("%s: recommended %s of %d candidates, want %s", c.input, got, len(s.Candidates), c.want)
		}
	}
}

func TestFilesAgreeWithTheSummary(t *testing.T) {
	iris, dir := example("iris"), t.TempDir()
	iris[1][0], iris[150][1] = "", "NA"
	s := succeed[study.Summary](t, csvText(iris), "cluster", "-", "--bound", "spectral", "--out", dir, "--plot-format", "svg")
	sameClustering(t, *must(study.ReadSummary(strings.NewReader(readFile(dir, "result.json")))), s)
	assignments, scores := parseCSV(readFile(dir, "assignments.csv")), parseCSV(readFile(dir, "scores.csv"))
	squares := 0.0
	for i, number := range s.Assignments {
		want := strings.TrimPrefix(strconv.Itoa(number), "0")
		if row := assignments[i+1]; !slices.Equal(row[:5], iris[i+1]) || row[5] != want || scores[i+1][1] != want {
			t.Fatalf("row %d: %q and %q, want cluster %q", i, row, scores[i+1], want)
		}
		if number > 0 {
			score := must(strconv.ParseFloat(scores[i+1][2], 64))
			squares += score * score
		}
	}
	near(t, "first component's share", squares/(148*4), s.ExplainedVariance[0], 1e-9)
	for c, row := range parseCSV(readFile(dir, "centroids.csv"))[1:] {
		near(t, "centroid", must(strconv.ParseFloat(row[2], 64)), float64(s.Centroids[c][0]), 0)
	}
	for j, row := range parseCSV(readFile(dir, "loadings.csv"))[1:] {
		near(t, "loading", must(strconv.ParseFloat(row[1], 64)), s.Loadings[j][0], 0)
	}
}

// hostileTable has names and cells that a browser, a spreadsheet or a terminal
// would run.
func hostileTable() string {
	iris := example("iris")
	iris[0] = []string{"<script>", "=2+2", "\x1b[2J\"><img src=x>", "</style>{{.}}", "class", "name"}
	for i, row := range iris[1:] {
		row[4] = map[string]string{"setosa": "=1+1", "versicolor": "<script>alert(1)</script>", "virginica": "@SUM(A1)"}[row[4]]
		iris[i+1] = append(row, "=<b>"+strconv.Itoa(i))
	}
	return csvText(iris)
}

func TestUserTextStaysText(t *testing.T) {
	dir := t.TempDir()
	r := run(t.Context(), hostileTable(), "cluster", "-", "--id", "name", "--bound", "spectral", "--out", dir, "--plot-format", "svg", "-v")
	if r.exit != 0 || strings.Contains(r.stdout+r.stderr, "\x1b") || !strings.Contains(r.stdout, "<script>") {
		t.Fatalf("%+v", r)
	}
	files := snapshot(dir)
	for name, content := range files {
		switch {
		case strings.HasSuffix(name, ".csv"):
			for _, cell := range slices.Concat(parseCSV(content)...) {
				if strings.HasPrefix(cell, "=") || strings.HasPrefix(cell, "@") {
					t.Fatalf("%s has the formula %q", name, cell)
				}
			}
		case strings.Contains(content, "<script") || strings.Contains(content, "<img src=x") || strings.Contains(content, "<b>1<"):
			t.Errorf("%s holds the table's markup", name)
		case strings.HasSuffix(name, ".svg"):
			if err := wellFormed(content); err != nil {
				t.Errorf("%s: %v", name, err)
			}
		}
	}
	if !strings.Contains(files["report.html"], "&lt;script&gt;") || !strings.Contains(files["assignments.csv"], "'=1+1") {
		t.Error("the text is lost, not just harmless")
	}
}

func wellFormed(document string) error {
	for decoder := xml.NewDecoder(strings.NewReader(document)); ; {
		if _, err := decoder.Token(); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
	}
}
