package study_test

import (
	"bytes"
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/datasets"
)

func TestSecondClusterAndMargin(t *testing.T) {
	records := planted(40, 0, 1)
	records[3][0] = ""
	for _, method := range cluster.Methods() {
		s := fit(t, records, plantedRoles, cluster.Settings{Clusters: 3, Method: method})
		must(0, s.Diagnose(t.Context()))
		d, scores := s.Diagnostics, s.Result.Classifier.Project(s.Data.X)
		for i, row := range s.Data.Rows {
			distances, order := make([]float64, 3), make([]int, 3)
			for c := range distances {
				distances[c] = floats.Distance(scores.RawRowView(i), s.Result.Classifier.Centres.RawRowView(c), 2)
			}
			floats.Argsort(distances, order)
			near(t, "margin", d.Margins[row], distances[1]-distances[0], 1e-9)
			if d.Second[row] != order[1] {
				t.Errorf("%s: row %d is second nearest to %d, not %d", method, row, order[1], d.Second[row])
			}
		}
		if d.Second[2] != -1 || !math.IsNaN(d.Margins[2]) {
			t.Errorf("%s: the skipped row has %d and %v", method, d.Second[2], d.Margins[2])
		}
		read := must(study.ReadSummary(bytes.NewReader(must(json.Marshal(s.Summary()))))).Diagnostics
		if len(read.Stability) != 3 || len(read.Silhouette) != 3 || s.Assignments()[read.TypicalRows[1][0].Line-2] != 1 {
			t.Errorf("%s: %+v", method, read)
		}
	}
}

// The typo hides from the components, in a cluster of its own, or among many columns.
func TestATypoIsAnOutlier(t *testing.T) {
	for _, c := range []struct {
		columns, k int
		method     cluster.Method
	}{{6, 2, cluster.TwoStep}, {6, 3, cluster.KMeans}, {80, 2, cluster.KMeans}} {
		rng := rand.New(rand.NewPCG(2, 2))
		records := drawn(120, c.columns, func(i, j int) float64 { return 50 + float64(8*(i%2)*min(j, 1)) + rng.NormFloat64() })
		records[8][0] = "5000"
		s := fit(t, records, datasets.Options{}, cluster.Settings{Clusters: c.k, Method: c.method})
		must(0, s.Diagnose(t.Context()))
		far := s.Summary().Diagnostics.FarRows
		if len(far) != 1 || far[0].Line != 9 || far[0].Column != "x0" || far[0].Value != 5000 || slices.Index(s.Diagnostics.Outliers, true) != 7 {
			t.Errorf("%+v: the far rows are %+v", c, far)
		}
	}
}

func TestOnlyAnUnstableClusterGetsAWarning(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for _, distance := range []float64{0, 20} {
		records := drawn(90, 12, func(i, _ int) float64 { return distance*float64(i%3) + rng.NormFloat64() })
		s := fit(t, records, datasets.Options{}, cluster.Settings{Clusters: 3, Method: cluster.KMeans})
		must(0, s.SetNames(map[int]string{1: "Loyal"}))
		must(0, s.Diagnose(t.Context()))
		if hasWarning(s.Warnings, "unstable_cluster", `cluster 2 ("Loyal")`) != (distance == 0) {
			t.Errorf("at distance %v: %v", distance, s.Warnings)
		}
	}
}

func TestNamesAreCheckedAndRaiseTheFormat(t *testing.T) {
	s := fit(t, planted(30, 0, 1), plantedRoles, quickly)
	for _, bad := range []map[int]string{{3: "a"}, {-1: "a"}, {0: "a", 1: " a"}, {0: "\xff"}, {0: strings.Repeat("a", 201)}} {
		if err := s.SetNames(bad); err == nil || s.Names != nil {
			t.Errorf("%v is taken", bad)
		}
	}
	for name, want := range map[string]int{"Loyal": 2, "": 1} {
		must(0, s.SetNames(map[int]string{1: name}))
		var head struct{ Format int }
		must(0, json.Unmarshal(stored(s.Model()), &head))
		if head.Format != want || s.Summary().Format != want {
			t.Errorf("with the name %q the formats are %d and %d", name, head.Format, s.Summary().Format)
		}
	}
	for key, value := range map[string]string{"names": `["a"]`, "baseline": `{"sizes":[1,2,3]}`} {
		if _, err := study.ReadModel(strings.NewReader(withKey("model.json", key, value))); err == nil || !strings.Contains(err.Error(), key) {
			t.Errorf("%s: %v", key, err)
		}
	}
}
