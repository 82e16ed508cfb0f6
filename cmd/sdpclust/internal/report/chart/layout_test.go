package chart

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

func labelsOf(f *figure) []label {
	var labels []label
	for _, e := range f.elements {
		if l, ok := e.(label); ok {
			labels = append(labels, l)
		}
	}
	return labels
}

func textsOf(c Chart) []string {
	var texts []string
	for _, l := range labelsOf(c.layOut()) {
		texts = append(texts, l.text)
	}
	return texts
}

// wantRun checks that the chart writes those texts one after the other.
func wantRun(t *testing.T, c Chart, run ...string) {
	t.Helper()
	if all := "|" + strings.Join(textsOf(c), "|") + "|"; !strings.Contains(all, "|"+strings.Join(run, "|")+"|") {
		t.Errorf("no %q in %s", run, all)
	}
}

// faultsOf lists what is off the page, at no finite place, or overlapping text.
func faultsOf(f *figure) []string {
	var faults []string
	page := box{0, 0, f.width, f.height}
	for _, e := range f.elements {
		var extent []point
		switch e := e.(type) {
		case patch:
			extent = e.corners()
		case line:
			extent = e.points
		case marks:
			extent = e.at
		case label:
			extent = e.bounds().corners()
		}
		if slices.ContainsFunc(extent, func(p point) bool { return !page.holds(around(p, 1)) }) {
			faults = append(faults, fmt.Sprintf("off the page: %.200s", fmt.Sprint(e)))
		}
	}
	labels := labelsOf(f)
	bounds := make([]box, len(labels))
	for i, l := range labels {
		bounds[i] = l.bounds()
		if j := slices.IndexFunc(bounds[:i], bounds[i].overlaps); j >= 0 {
			faults = append(faults, fmt.Sprintf("%q overlaps %q", l.text, labels[j].text))
		}
	}
	return faults
}

func wantTidy(t *testing.T, name string, c Chart) {
	t.Helper()
	if err := c.check(); err != nil {
		t.Fatalf("%s: %v", name, err)
	}
	f := c.layOut()
	if faults := faultsOf(f); len(faults) > 0 {
		t.Errorf("%s has %d faults, first %s", name, len(faults), faults[0])
	}
	if f.width > 1500 || f.height > 1300 {
		t.Errorf("%s measures %.0f by %.0f points", name, f.width, f.height)
	}
}

func TestFaultsAreSeen(t *testing.T) {
	f := &figure{width: 100, height: 100}
	f.text(bodyFont, "first", point{10, 50}, alignStart)
	f.text(bodyFont, "second", point{20, 52}, alignStart)
	f.text(bodyFont, "clipped", point{90, 20}, alignStart)
	f.mark(symbol{}, point{math.NaN(), 5})
	if faults := faultsOf(f); len(faults) != 3 {
		t.Errorf("got %q, want three faults", faults)
	}
}

func TestExtremeChartsAreTidy(t *testing.T) {
	for name, c := range extremes() {
		wantTidy(t, name, c)
	}
}

func TestRandomChartsAreTidy(t *testing.T) {
	for seed := range uint64(60) {
		s := newSampler(seed)
		unit := math.Pow10(s.IntN(25) - 12)
		s = s.scaled(unit*float64(s.IntN(3)-1)*math.Pow10(s.IntN(9)), unit).named(string([]rune(longName)[:s.IntN(100)]))
		k, n := 1+s.IntN(1+s.IntN(60)), 1+s.IntN(200)
		for i, c := range []Chart{
			s.scatter(n, k), s.strips(n, k), s.profiles(1+s.IntN(22), k), s.loadings(n, 1+s.IntN(min(n, 40))),
			s.scaled(0, math.Pow10(s.IntN(6)-1)).confusion(1+s.IntN(40), k),
			s.comparison(1+s.IntN(5), s.scatter(n, k)), s.selection(k, k+s.IntN(40), k),
		} {
			wantTidy(t, fmt.Sprintf("seed %d, chart %d", seed, i), c)
		}
	}
}

// A reader who interpolates between the tick labels gets the point's values.
func TestPointsAgreeWithTickLabels(t *testing.T) {
	m := Map{
		X: []float64{10, 50, 30}, Y: []float64{-4, -1, -2}, Cluster: []int{0, 0, 1},
		CentroidX: []float64{20, 45}, CentroidY: []float64{-3, -3.5}, Sizes: []int{2, 1},
	}
	f := m.layOut()
	at := map[string]point{}
	for _, l := range labelsOf(f) {
		at[l.text] = l.at
	}
	if at["10"].x >= at["50"].x || at["−4.0"].y <= at["−1.0"].y {
		t.Errorf("the axes run backwards: %v", at)
	}
	want := point{(at["10"].x + at["50"].x) / 2, at["−2.0"].y}
	if !slices.ContainsFunc(f.elements, func(e element) bool {
		m, ok := e.(marks)
		return ok && m.shape == clusterSymbol(1, 0).shape && math.Hypot(m.at[0].x-want.x, m.at[0].y-want.y) < 1e-9
	}) {
		t.Errorf("no mark of cluster 2 at %v", want)
	}
}

func TestMapSaysWhatItShows(t *testing.T) {
	m := newSampler(1).scatter(20, 2)
	wantRun(t, m, "Showing 20 rows")
	for _, name := range m.Names {
		wantRun(t, m, name)
	}
	m.Trimmed = 3
	wantRun(t, m, "Showing 20 rows, without the 3 rows left out")
	m.Sizes, m.Trimmed = []int{999_000, 1000}, 0
	wantRun(t, m, "Showing a sample of 20 of the 1,000,000 rows")
	wantRun(t, m, "Cluster", "Rows", "1", "999,000", "2", "1,000")
}

func TestOutlierDoesNotSqueezeTheMap(t *testing.T) {
	plain := newSampler(1).scatter(100, 3)
	if x, y := mapAxes("", "", plain); farNote(x, y, plain) != "" {
		t.Error("an ordinary map has a gutter")
	}
	m := withOutlier(plain, -25000, 0)
	if x, _ := mapAxes("", "", m); !x.below || x.above || x.lo < -5 || slices.ContainsFunc(plain.X, x.excludes) {
		t.Errorf("the span is %+v", x.span)
	}
	wantRun(t, m, "Points in a grey margin lie far off the scale, as far as −25,000.")
}

func TestProfilesPrintMeansAndShadeDeviations(t *testing.T) {
	p := Profiles{TotalColumns: 3000, Sizes: []int{70, 30}, Columns: []ColumnProfile{
		{"income", 41000, []float64{20000, 90000}, []float64{-2, 5}, nil},
	}}
	wantRun(t, p, "Rows", "100", "income", "41,000", "1", "70", "20,000", "2", "30", "90,000")
	wantRun(t, p, "Showing 1 of the 3,000 columns.")
	var shades []string
	for _, e := range p.layOut().elements {
		if cell, ok := e.(patch); ok {
			shades = append(shades, hex(cell.color))
		}
	}
	if shades[0] != hex(blue) || shades[1] != hex(red) {
		t.Errorf("low and high are shaded %v", shades[:2])
	}
}

func TestLoadingsKeepTheLargest(t *testing.T) {
	l := newSampler(1).loadings(3000, 2)
	l.Loading[2998], l.Loading[1000], l.Component[5] = -1.5, 1.25, -1
	wantRun(t, l, "Component 1", "20.0% of the variance; top 18 of 1,500 columns", "name_2998", "−1.50", "name_1000", "1.25")
	wantRun(t, l, "1 column is in no component.")
}

func TestConfusionPutsMatchesOnTheDiagonal(t *testing.T) {
	c := Confusion{
		Classes: []string{"rare", "a", "b"}, Counts: [][]float64{{1, 2}, {3, 40}, {50, 6}}, Matching: []int{-1, 1, 0},
	}
	wantRun(t, c, "Cluster", "2", "1", "Rows", "Class", "a", "43", "b", "56", "rare", "3", "40", "3", "6", "50", "2", "1")
}

func TestConfusionLosesNoRows(t *testing.T) {
	c := newSampler(1).confusion(500, 200)
	table, want, got := c.table(), 0.0, 0.0
	for _, counts := range c.Counts {
		want += sum(counts)
	}
	for _, counts := range table.counts {
		got += sum(counts)
	}
	if got != want || sum(table.totals) != want {
		t.Errorf("cells add up to %v and totals to %v, want %v", got, sum(table.totals), want)
	}
	wantRun(t, c, "468 others")
}

func TestComparisonBoldsTheBest(t *testing.T) {
	m, none := newSampler(1).scatter(100, 2), math.NaN()
	c := Comparison{Methods: []Method{
		{"first", m, 141.03, 454.51, 0.4, none, 2},
		{"second", m, 139.82, none, 0.459, none, 0.25},
	}}
	var bold []string
	for _, l := range labelsOf(c.layOut()) {
		if l.bold && strings.Contains(l.text, ".") {
			bold = append(bold, l.text)
		}
	}
	if want := []string{"139.82", "0.459", "0.250"}; !slices.Equal(bold, want) {
		t.Errorf("bold figures are %q, want %q", bold, want)
	}
	wantRun(t, c, "bcdr", "454.51", unknown)
	if slices.Contains(textsOf(c), "Accuracy") {
		t.Error("there is a column for a figure that no method has")
	}
}

func TestSelectionStatesItsAdvice(t *testing.T) {
	s := newSampler(1)
	wantRun(t, s.selection(2, 10, 4), "Recommended: 4 clusters")
	wantRun(t, s.selection(2, 10, 0), "No number is recommended: the table shows no clear clusters")
	explained := s.selection(2, 4, 0)
	explained.Rule = "By the gap statistic."
	wantRun(t, explained, "2", "3", "4", "Number of clusters", explained.Rule)
}
