package study_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/datasets"
)

// drawn returns a table with the columns x0, x1 and so on.
func drawn(rows, columns int, value func(i, j int) float64) [][]string {
	records := make([][]string, rows+1)
	for j := range columns {
		records[0] = append(records[0], fmt.Sprint("x", j))
		for i := range rows {
			records[i+1] = append(records[i+1], text(value(i, j)))
		}
	}
	return records
}

func predict(t *testing.T, model *study.Model, records [][]string) *study.Prediction {
	t.Helper()
	return must(model.Predict(t.Context(), must(datasets.FromRecords(records))))
}

func stored(model *study.Model) []byte {
	var file bytes.Buffer
	must(0, model.Write(&file))
	return file.Bytes()
}

// withoutBaseline returns the model as the first release would have written it.
func withoutBaseline(model *study.Model) *study.Model {
	var file map[string]json.RawMessage
	must(0, json.Unmarshal(stored(model), &file))
	delete(file, "baseline")
	return must(study.ReadModel(bytes.NewReader(must(json.Marshal(file)))))
}

func driftedColumns(d *study.Drift) (names []string) {
	for _, column := range d.Columns {
		if column.Drifted {
			names = append(names, column.Name)
		}
	}
	return names
}

var quickly = cluster.Settings{Clusters: 3, Method: cluster.KMeans, Restarts: 2}

func TestRowsOfTheSameKindSeldomDrift(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	kinds := map[string]func(i, j int) float64{
		"groups":    func(_, j int) float64 { return rng.NormFloat64() + float64(5*rng.IntN(2)*(j%2)) },
		"lognormal": func(_, _ int) float64 { return math.Exp(2 * rng.NormFloat64()) },
		"sparse":    func(_, j int) float64 { return float64(rng.IntN(2+j%9)/(1+j%9)) * float64(1+rng.IntN(1+j%3)) },
	}
	trials := 20
	if os.Getenv("SDPCLUST_SLOW") != "" {
		trials = 400
	}
	alarms, oldAlarms, all := 0, 0, 0
	for name, value := range kinds {
		for _, size := range [][3]int{{10, 10, 3}, {30, 30, 6}, {12, 12, 200}, {150, 150, 4}, {200, 6, 8}, {15, 200, 8}} {
			here := 0
			for range trials {
				model := fit(t, drawn(size[0], size[2], value), datasets.Options{ID: datasets.None}, cluster.Settings{Clusters: 2, Method: cluster.KMeans, Restarts: 1}).Model()
				later := drawn(size[1], size[2], value)
				if hasWarning(predict(t, model, later).Warnings, "drift", "") {
					here++
				}
				if size[0] >= size[1] && hasWarning(predict(t, withoutBaseline(model), later).Warnings, "drift", "") {
					oldAlarms++
				}
			}
			t.Logf("%s %v: %d of %d", name, size, here, trials)
			alarms, all = alarms+here, all+trials
		}
	}
	if 20*max(alarms, oldAlarms) > all {
		t.Errorf("%d of %d tables drift, and %d under older models", alarms, all, oldAlarms)
	}
}

func TestDriftNamesTheColumnThatChanged(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	for name, c := range map[string]struct {
		rows   int
		factor float64
		log    bool
		older  bool
		value  func(i int) float64
	}{
		"prices":           {80, 1.6, false, true, func(i int) float64 { return float64(20+10*(i%2)) + 3*rng.NormFloat64() }},
		"fractions":        {16, 0.01, false, true, func(i int) float64 { return float64(10+30*(i%2)) + rng.Float64() }},
		"far apart":        {40, 1.6, false, false, func(i int) float64 { return float64(10+90*(i%2)) * (1 + 0.05*rng.NormFloat64()) }},
		"skewed with 0s":   {4000, 1.4, false, false, func(i int) float64 { return float64(i%2) * math.Exp(5+1.5*rng.NormFloat64()) }},
		"the same, logged": {4000, 1.4, true, false, func(i int) float64 { return float64(i%2) * math.Exp(5+1.5*rng.NormFloat64()) }},
		"about 0":          {200, 10, false, false, func(int) float64 { return rng.NormFloat64() }},
	} {
		table := func(factor float64) [][]string {
			return drawn(c.rows, 3, func(i, j int) float64 {
				if j == 1 {
					return factor * c.value(i)
				}
				return float64(5+20*(i%2)) + rng.Float64()
			})
		}
		model := fit(t, table(1), datasets.Options{Log: c.log}, cluster.Settings{Clusters: 2, Method: cluster.KMeans}).Model()
		models := []*study.Model{must(study.ReadModel(bytes.NewReader(stored(model))))}
		if c.older {
			models = append(models, withoutBaseline(model))
		}
		for _, m := range models {
			p := predict(t, m, table(c.factor))
			if !slices.Equal(driftedColumns(p.Drift), []string{"x1"}) || !hasWarning(p.Warnings, "drift", `"x1"`) {
				t.Errorf("%s: %+v, %v", name, p.Drift.Columns, p.Warnings)
			}
		}
	}
}

func TestDriftFigures(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	values := make([]float64, 90)
	for i := range values {
		values[i] = float64(10+10*(i%3)) + rng.Float64()
	}
	s := fit(t, drawn(90, 1, func(i, _ int) float64 { return values[i] }), datasets.Options{Scale: datasets.ScaleMinMax}, quickly)
	p := predict(t, s.Model(), drawn(90, 1, func(i, _ int) float64 { return 2 * values[i] }))
	mean, deviation := stat.PopMeanStdDev(values, nil)
	near(t, "shift", float64(p.Drift.Columns[0].Shift), mean/deviation, 1e-12)
	near(t, "ratio", float64(p.Drift.Columns[0].Ratio), 2, 1e-12)
	near(t, "fitted distance", float64(p.Drift.FittedDistance), stat.Mean(s.Result.Distances, nil), 1e-12)
	near(t, "distance", float64(p.Drift.Distance), stat.Mean(p.Distances, nil), 1e-12)
	if want := []study.Figure{0, 1. / 3, 2. / 3}; !slices.Equal(p.Drift.Shares, want) || p.Drift.FittedShares[0] != 1./3 {
		t.Errorf("the shares are %v, and were %v", p.Drift.Shares, p.Drift.FittedShares)
	}
	older := predict(t, withoutBaseline(s.Model()), drawn(90, 1, func(i, _ int) float64 { return values[i] }))
	if text := must(json.Marshal(older.Summary().Drift)); !bytes.Contains(text, []byte(`"fitted_shares":[null,null,null]`)) || !bytes.Contains(text, []byte(`"shift":null`)) {
		t.Errorf("an older model claims %s", text)
	}
}

func TestWeightsAreNoDrift(t *testing.T) {
	records := planted(600, 0, 1)
	for i, row := range records[1:] {
		row[3] = text(float64(1 + 50*(i%3)))
	}
	model := fit(t, records, plantedRoles, quickly).Model()
	for _, m := range []*study.Model{model, withoutBaseline(model)} {
		if names := driftedColumns(predict(t, m, records).Drift); names != nil {
			t.Errorf("the fitted table drifts in %v", names)
		}
	}
}

// groupsAt returns groups along x0, of the given sizes, with a second column of noise.
func groupsAt(centres []float64, sizes ...int) (records [][]string, groups []int) {
	rng := rand.New(rand.NewPCG(6, 6))
	for g, size := range sizes {
		groups = append(groups, slices.Repeat([]int{g}, size)...)
	}
	return drawn(len(groups), 2, func(i, j int) float64 { return float64(1-j)*centres[groups[i]] + rng.NormFloat64() }), groups
}

func TestRefitKeepsNumbersAndNames(t *testing.T) {
	for _, method := range cluster.Methods() {
		first, _ := groupsAt([]float64{100, 200, 300}, 15, 10, 5)
		s := fit(t, first, datasets.Options{Scale: datasets.ScaleNone}, cluster.Settings{Clusters: 3, Method: method})
		must(0, s.SetNames(map[int]string{0: "low", 2: "high"}))
		model := must(study.ReadModel(bytes.NewReader(stored(s.Model()))))
		for name, c := range map[string]struct {
			centres []float64
			k       int
			// want has each group's cluster, and names each cluster's name.
			want  []int
			names []string
			moved int
		}{
			"other sizes":    {[]float64{100, 200, 300}, 0, []int{0, 1, 2}, []string{"low", "", "high"}, 0},
			"all rose":       {[]float64{160, 320, 480}, 0, []int{0, 1, 2}, []string{"low", "", "high"}, 15},
			"one took over":  {[]float64{200, 300, 900}, 0, []int{1, 2, 0}, []string{"low", "", "high"}, 15},
			"a further one":  {[]float64{100, 200, 300, -50}, 4, []int{0, 1, 2, 3}, []string{"low", "", "high", ""}, 20},
			"one went empty": {[]float64{100, 300}, 2, []int{0, 1}, []string{"low", "high"}, 0},
		} {
			records, groups := groupsAt(c.centres, []int{5, 10, 15, 20}[:len(c.centres)]...)
			again := must(model.Refit(t.Context(), must(datasets.FromRecords(records)), cluster.Settings{Clusters: c.k, Bound: cluster.BoundNone}))
			for i, g := range groups {
				groups[i] = c.want[g]
			}
			if !slices.Equal(again.Assignments(), groups) || !slices.Equal(again.Names, c.names) || again.Moved.Rows != c.moved || again.Result.Method != method {
				t.Errorf("%s, %s: %v named %q, %+v", method, name, again.Assignments(), again.Names, again.Moved)
			}
			if hasWarning(again.Warnings, "cluster_replaced", `cluster 1 ("low")`) != (c.moved == 15) {
				t.Errorf("%s, %s: %v", method, name, again.Warnings)
			}
			for g, at := range c.want {
				near(t, "centre", again.Profiles[0].Means[at], c.centres[g], 2)
			}
			if p := predict(t, again.Model(), records); !slices.Equal(p.Assignments, groups) || !slices.Equal(p.Sizes, again.Result.Sizes) || !slices.Equal(p.Names, c.names) {
				t.Errorf("%s, %s: the new model gives %v", method, name, p.Assignments)
			}
		}
	}
}
