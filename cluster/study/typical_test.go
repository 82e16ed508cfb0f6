package study_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/datasets"
)

func sortedMedian(values []float64) float64 {
	slices.Sort(values)
	return (values[(len(values)-1)/2] + values[len(values)/2]) / 2
}

func TestMediansAndTotalsAreThoseOfRepeatedRows(t *testing.T) {
	for seed, rows := range []int{40, 41, 42, 43, 6000} {
		rng := rand.New(rand.NewPCG(uint64(seed), 1))
		table := make([][3]float64, rows)
		for i := range table {
			table[i] = [3]float64{float64(100*(i%3)) + rng.Float64(), math.Floor(math.Exp(2 + 2*rng.NormFloat64())), float64(1 + rng.IntN(3))}
		}
		table[0][1] = 1e6
		s := fit(t, drawn(rows, 3, func(i, j int) float64 { return table[i][j] }), datasets.Options{Describe: []string{"x1"}, Weights: "x2"}, quickly)
		groups := make([][]float64, 3)
		for i, c := range s.Assignments() {
			groups[c] = append(groups[c], slices.Repeat(table[i][1:2], int(table[i][2]))...)
		}
		got, all := s.Typical(s.Described[0]), slices.Concat(groups...)
		if !got.Median || s.Typical(s.Profiles[0]).Median {
			t.Fatalf("%d rows: only the skewed column has medians, not %+v", rows, got)
		}
		near(t, "median", got.Overall, sortedMedian(all), 0)
		for c, group := range groups {
			near(t, "a cluster's median", got.Clusters[c], sortedMedian(group), 0)
			near(t, "share of the total", got.Totals[c], floats.Sum(group)/floats.Sum(all), 1e-12)
		}
	}
}

func TestTraitsFollowTheTransform(t *testing.T) {
	records := drawn(63, 1, func(i, _ int) float64 { return []float64{3, 200, 90000}[i/30] * (1 + float64(i%7)/50) })
	for _, options := range []datasets.Options{{Log: true}, {Transforms: []datasets.ColumnTransform{{Columns: []string{"x0"}, Kind: datasets.TransformLog}}}} {
		s := fit(t, records, options, quickly)
		c := s.Assignments()[0]
		if traits := s.Traits(c, 1); len(traits) != 1 || traits[0].Deviations[c] > -0.5 || traits[0].Means[c] > 4 {
			t.Errorf("the cluster that spends 3 has the traits %+v", traits)
		}
	}
}

func TestYearsDatesAndFlags(t *testing.T) {
	records := [][]string{{"born", "paid", "joined", "left", "rare"}}
	for i := range 22 {
		late := i / 11
		records = append(records, []string{
			fmt.Sprint(1950 + 40*late + i%3), fmt.Sprint(1900 + 200*late + i%4),
			fmt.Sprintf("%d-03-%02d", 2019+4*late, 1+i%11), fmt.Sprintf("2024-%02d-%02d", 1+8*late, 11+i%11), fmt.Sprint(i / 20),
		})
	}
	s := fit(t, records, datasets.Options{
		Describe: []string{"left", "rare"}, Transforms: []datasets.ColumnTransform{{Columns: []string{"joined"}, Kind: datasets.TransformDays}},
	}, cluster.Settings{Clusters: 2})
	late := s.Assignments()[21]
	for _, p := range slices.Concat(s.Telling(3), s.Described) {
		want := map[string]study.Unit{"born": study.Year, "joined": study.Date, "left": study.Date, "rare": study.Share}[p.Name]
		got := s.Typical(p)
		if date := map[string]string{"joined": "2023-03-06", "left": "2024-09-16"}[p.Name]; got.Unit != want || p.Deviations[late] <= 0 ||
			date != "" && study.DateText(got.Clusters[late]) != date {
			t.Errorf("%s: %+v, %+v", p.Name, got, p)
		}
	}
	if described := s.Summary().Described; len(described) != 2 || described[0].Dates[late] != "2024-09-16" {
		t.Errorf("the summary has %+v", described)
	}
}

func TestPlacesAcrossTheDateLine(t *testing.T) {
	records := [][]string{{"lat", "lon"}, {"1", "179.5"}, {"-1", "179.5"}, {"0", "179.5"}, {"2", "-160"}, {"-2", "-160"}}
	for _, method := range cluster.Methods() {
		s := fit(t, records, datasets.Options{Geo: &datasets.Geo{Latitude: "lat", Longitude: "lon"}}, cluster.Settings{Clusters: 2, Method: method})
		const degree = 111.195 // km
		p, view := s.Places(), s.Map()
		near(t, "longitude", float64(p[1].Longitude), -160, 1e-9)
		near(t, "latitude", float64(p[0].Latitude), 0, 1e-9)
		near(t, "mean", float64(p[0].MeanKM), 2*degree/3, 0.01)
		near(t, "farthest", float64(p[1].FarthestKM), 2*degree, 0.01)
		near(t, "distance", s.Distances()[0], degree, 0.1)
		near(t, "width of the map", floats.Max(view.Coordinates[0])-floats.Min(view.Coordinates[0]), 20.5, 1e-9)
		if traits := s.Traits(1, 3); len(traits) != 1 || traits[0].Unit != study.Longitude || traits[0].Deviations[1] < 0 || view.Axes[0].Columns[0] != "lon" {
			t.Errorf("%s: the eastern cluster has %+v", method, traits)
		}
	}
}

func TestAVectorIsOneThing(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	table := func(shift float64) [][]string {
		records := [][]string{{"word", "v"}}
		for i := range 60 {
			records = append(records, []string{fmt.Sprint("w", i), fmt.Sprintf("[%f, %f, %f]", float64(9*(i%3))+rng.Float64(), shift+rng.Float64(), shift+rng.Float64())})
		}
		return records
	}
	s := fit(t, table(0), datasets.Options{}, cluster.Settings{Clusters: 3})
	p := predict(t, s.Model(), table(50))
	if s.Subjects() != 0 || !slices.Equal(s.Map().Axes[0].Columns, []string{"v"}) || len(p.Drift.Columns) != 1 ||
		!hasWarning(p.Warnings, "drift", `"v"`) || !hasWarning(p.Warnings, "outliers", `"v"`) {
		t.Errorf("%+v, %+v, %v", s.Telling(3), s.Map().Axes, p.Warnings)
	}
}

func TestAWideModelIsWrittenWhole(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	records := drawn(6, 1100, func(_, _ int) float64 { return rng.NormFloat64() })
	s := fit(t, records, datasets.Options{}, cluster.Settings{Clusters: 2})
	file := stored(s.Model())
	read := must(study.ReadModel(bytes.NewReader(file)))
	if !slices.Equal(predict(t, read, records).Assignments, s.Assignments()) || !bytes.Equal(stored(read), file) || bytes.Contains(file, []byte(`"names"`)) {
		t.Errorf("the model reads back differently: %.200s", file)
	}
}

// The files in testdata/format2 are of trips.csv there, and must never be regenerated.
func TestFormat2StillOpens(t *testing.T) {
	file := func(name string) *bytes.Reader { return bytes.NewReader(must(os.ReadFile("testdata/format2/" + name))) }
	open := func(format datasets.Format) (*datasets.Table, error) {
		return datasets.Open(t.Context(), "testdata/format2/trips.csv", datasets.ReadOptions{Format: format})
	}
	want, names := study.ClusterNumbers{1, 2, 1, 2, 1, 2, 1, 2, 1}, []string{"Near", "Far"}
	summary := must(study.ReadSummary(file("result.json")))
	if summary.Format != 2 || !slices.Equal(summary.Assignments, want) || !slices.Equal(summary.Names, names) || len(summary.Places) != 2 || summary.Diagnostics == nil {
		t.Errorf("the result reads as %+v", summary)
	}
	p := must(must(study.ReadModel(file("model.json"))).Predict(t.Context(), must(open(datasets.Format{})))).Summary()
	if !slices.Equal(p.Assignments, want) || !slices.Equal(p.Names, names) {
		t.Errorf("the model assigns %v to %q", p.Assignments, p.Names)
	}
	near(t, "distance", float64(p.Drift.Distance), float64(p.Drift.FittedDistance), 1e-12)
	if v := must(study.Verify(t.Context(), open, file("trips.cert"), study.VerifySettings{})); !v.Valid {
		t.Error(v.Reason)
	}
	later := strings.Replace(string(must(json.Marshal(summary))), `"revision":3`, `"revision":99`, 1)
	if _, err := study.ReadSummary(strings.NewReader(later)); err == nil || !strings.Contains(err.Error(), "upgrade") {
		t.Errorf("a later revision gives %v", err)
	}
}
