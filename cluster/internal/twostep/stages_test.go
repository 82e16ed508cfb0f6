package twostep

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/datasets"
	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/testenv"
)

// For two groups the rows of ZX lie on the first principal axis. So before any
// descent, the groups are the two sides of a cut across that axis.
func TestRoundingStartsFromZ(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	points := noise(rng, 60, 12)
	r, err := relax(t.Context(), exactCoordinates(points), points.Len, 2)
	if err != nil {
		t.Fatal(err)
	}
	axes, _, _ := PrincipalAxes(t.Context(), points, 1)
	noDescent, cancel := context.WithCancel(t.Context())
	cancel()
	for range 10 {
		var along [2][]float64
		for i, group := range newRounder(points, r, 2).draw(noDescent, rng) {
			along[group] = append(along[group], linalg.Dot(axes.Row(0), points.Row(i)))
		}
		if slices.Max(along[0]) > slices.Min(along[1]) && slices.Max(along[1]) > slices.Min(along[0]) {
			t.Fatal("the groups overlap along the first principal axis")
		}
	}
}

// withoutZ returns a relaxation whose Z is the identity, so that rounding starts
// from the points themselves.
func withoutZ(r Relaxation) Relaxation {
	r.axes = linalg.New(len(r.mean), len(r.mean))
	for j := range r.mean {
		r.axes.Set(j, j, 1)
	}
	return r
}

// BenchmarkStages tells what the relaxation and the refinement are worth: of three
// seeds on each reference case, the runs that reach the best known bcdr, and the
// mean share by which they miss it.
func BenchmarkStages(b *testing.B) {
	for _, variant := range []struct {
		name           string
		useZ, refining bool
	}{{"whole", true, true}, {"withoutZ", false, true}, {"unrefined", true, false}, {"neither", false, false}} {
		b.Run(variant.name, func(b *testing.B) {
			var runs, reached, missed float64
			for _, c := range testenv.Cases(b, "tables", "cdpca_reference.csv") {
				for seed := uint64(1); seed <= 3 && c["scale"] == "standard"; seed++ {
					data := standardised(b, c["file"])
					j, err := newJob(b.Context(), data, Settings{
						Clusters: int(testenv.Number(c["clusters"])), Components: int(testenv.Number(c["components"])),
						Points: data.Len, Seed: seed, SkipRefinement: !variant.refining,
					})
					if err != nil {
						b.Fatal(err)
					}
					rows, columns, err := j.relax(b.Context())
					if err != nil {
						b.Fatal(err)
					}
					if !variant.useZ {
						rows, columns = withoutZ(rows), withoutZ(columns)
					}
					miss := max(0, 1-j.roundAndRefine(b.Context(), rows, columns).BCDR/testenv.Number(c["best_known_bcdr"]))
					runs, missed = runs+1, missed+miss
					if miss < 1e-6 {
						reached++
					}
				}
			}
			b.ReportMetric(runs, "runs")
			b.ReportMetric(reached, "reached")
			b.ReportMetric(100*missed/runs, "%missed")
		})
	}
}

func standardised(b *testing.B, file string) source.Rows {
	table, err := datasets.Open(b.Context(), testenv.Path(b, "tables", file), datasets.ReadOptions{})
	if err != nil {
		b.Fatal(err)
	}
	data, err := datasets.Prepare(b.Context(), table, datasets.Options{})
	if err != nil {
		b.Fatal(err)
	}
	return source.Of(data.X, nil)
}
