package cluster_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/internal/testenv"
)

// What a result says holds for the table, and not just for the one that was searched.
func TestFiguresBesideFillValuesAreTheTables(t *testing.T) {
	const rows, columns = 60, 3
	for seed := range uint64(2) {
		rng := rand.New(rand.NewPCG(seed, 3))
		x := mat.NewDense(rows, columns, nil)
		x.Apply(func(i, j int, _ float64) float64 { return rng.NormFloat64() + float64(12*(i>>j&1)) }, x)
		for i := range 24 {
			x.Set(i, 0, 1e37)
		}
		r, err := cluster.Fit(t.Context(), x, cluster.Settings{Clusters: 10, Components: 1 + int(seed), Restarts: 2, Bound: cluster.BoundNone})
		if err != nil {
			t.Fatal(err)
		}
		scores := r.Classifier.Project(x)
		for q, got := range r.Components.Explained {
			if want := rows * stat.PopVariance(mat.Col(nil, q, scores), nil) / r.Total; math.Abs(got/want-1) > 1e-9 {
				t.Errorf("seed %d: component %d explains %v, want %v", seed, q+1, got, want)
			}
		}
		again, _, _ := r.Classifier.Assign(x)
		warned := slices.ContainsFunc(r.Warnings, func(w cluster.Warning) bool { return w.Code == "coincident_centres" })
		if !slices.Equal(again, r.Assignments) && !warned {
			t.Errorf("seed %d: the classifier gives other clusters, and nothing says so", seed)
		}
	}
}

// Rows with fill values get clusters of their own, and the other rows are clustered
// as if those were not there.
func TestFillValuesDoNotSpoilTheOtherClusters(t *testing.T) {
	testenv.SkipUnderRace(t)
	const rows, columns, blobs = 60, 5, 4
	rng := rand.New(rand.NewPCG(1, 2))
	x := mat.NewDense(rows+2, columns, nil)
	x.Apply(func(i, j int, _ float64) float64 { return rng.NormFloat64() + float64(12*((i%blobs)>>(j%2)&1)) }, x)
	clean, err := cluster.Fit(t.Context(), x.Slice(0, rows, 0, columns), cluster.Settings{Clusters: blobs, Method: cluster.KMeans})
	if err != nil {
		t.Fatal(err)
	}
	check := func(name string, x mat.Matrix, r *cluster.Result) {
		t.Helper()
		again, _, err := r.Classifier.Assign(x)
		if !slices.Equal(r.Sizes, []int{15, 15, 15, 15, 1, 1}) || math.Abs(r.WSSD/clean.WSSD-1) > 1e-9 || r.Bound.WSSDLower > r.WSSD {
			t.Errorf("%s: sizes %v and wssd %v (at least %v), want %v", name, r.Sizes, r.WSSD, r.Bound.WSSDLower, clean.WSSD)
		}
		if err != nil || !slices.Equal(again, r.Assignments) {
			t.Errorf("%s: the classifier does not give the clusters back: %v", name, err)
		}
		if got, want := r.Centroids.RawRowView(r.Assignments[0]), clean.Centroids.RawRowView(clean.Assignments[0]); math.Abs(got[0]-want[0]) > 1e-9 {
			t.Errorf("%s: the centroid is %v, want %v", name, got, want)
		}
	}
	for _, fills := range [][2]float64{{9.96921e36, -1e37}, {1e140, 1e20}, {-999999999, 1e9}} {
		x.Set(rows, 0, fills[0])
		x.Set(rows+1, 3, fills[1])
		for _, method := range []cluster.Method{cluster.KMeans, cluster.TwoStep, cluster.ALS} {
			r, err := cluster.Fit(t.Context(), x, cluster.Settings{Clusters: blobs + 2, Components: 4, Method: method, Bound: cluster.BoundSpectral})
			if err != nil {
				t.Fatal(err)
			}
			check(string(method), x, r)
		}
		c, err := cluster.Certify(t.Context(), x, cluster.CertifySettings{Clusters: blobs + 2, Gap: 0.5})
		if err != nil {
			t.Fatal(err)
		}
		check("certify", x, c.Result)
	}
}
