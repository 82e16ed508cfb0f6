package cluster_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/internal/testenv"
)

// The figures are those of Macedo (2016), Tables 6.2 and 6.3, to more digits.
func TestIris(t *testing.T) {
	x := exampleTable(t, "iris", "standard")
	r := fit(t, x, cluster.Settings{Clusters: 3, Seed: 1})
	near(t, "bcdr", r.Components.BCDR, 454.5085854, 1e-9)
	near(t, "wssd", r.WSSD, 141.03, 1e-4)
	if !slices.Equal(r.Sizes, []int{52, 50, 48}) || !slices.Equal(r.Components.OfColumn, []int{0, 1, 0, 0}) {
		t.Errorf("sizes %v, components %v", r.Sizes, r.Components.OfColumn)
	}
	if !floats.EqualApprox(r.Components.Explained, []float64{0.6914, 0.25}, 1e-4) ||
		!floats.EqualApprox(mat.Col(nil, 0, r.Components.Loadings), []float64{0.5255, 0, 0.6048, 0.5984}, 1e-4) {
		t.Errorf("explained %v, loadings %v", r.Components.Explained, r.Components.Loadings)
	}
	for i, want := range []struct {
		value, least       float64
		order, constraints int
	}{{574.879, 2.0 / 149, 12, 18}, {569.820, 1.0 / 3, 8, 12}} {
		got := r.Relaxations[i]
		near(t, string(got.Of)+" value", got.Value, want.value, 1e-6)
		near(t, string(got.Of)+" least eigenvalue", got.MinEigenvalue, want.least, 1e-9)
		sizes := []int{got.OrderBefore, got.OrderAfter, got.ConstraintsBefore, got.ConstraintsAfter}
		if got.Slater != "holds" || !slices.Equal(sizes, []int{want.order, want.order - 1, want.constraints, want.constraints - 1}) {
			t.Errorf("%+v", got)
		}
	}
	near(t, "k-means wssd", fit(t, x, cluster.Settings{Clusters: 3, Method: cluster.KMeans}).WSSD, 139.8204964, 1e-9)
	near(t, "ALS bcdr", fit(t, x, cluster.Settings{Clusters: 3, Method: cluster.ALS}).Components.BCDR, 454.5085854, 1e-9)
}

// checkResult recomputes a result's figures from its assignments with gonum.
func checkResult(t *testing.T, x *mat.Dense, weights []float64, r *cluster.Result) {
	t.Helper()
	rows, columns := x.Dims()
	k := len(r.Sizes)
	if weights == nil {
		weights = slices.Repeat([]float64{1}, rows)
	}
	sums, sizes, mean := mat.NewDense(k, columns, nil), make([]float64, k), make([]float64, columns)
	weight := floats.Sum(weights)
	for i, c := range r.Assignments {
		if (c < 0) != (weights[i] == 0) {
			t.Fatalf("row %d of weight %v is in cluster %d", i, weights[i], c)
		}
		if c >= 0 {
			floats.AddScaled(sums.RawRowView(c), weights[i], x.RawRowView(i))
			floats.AddScaled(mean, weights[i]/weight, x.RawRowView(i))
			sizes[c] += weights[i]
		}
	}
	var wssd, bcdr float64
	for c, size := range sizes {
		if size == 0 || c > 0 && size > sizes[c-1]*(1+1e-9) {
			t.Fatalf("the clusters weigh %v", sizes)
		}
		floats.Scale(1/size, sums.RawRowView(c))
		if r.Components != nil {
			var scores mat.VecDense
			scores.MulVec(r.Components.Loadings.T(), mat.NewVecDense(columns, floats.SubTo(make([]float64, columns), sums.RawRowView(c), mean)))
			bcdr += size * mat.Dot(&scores, &scores)
		}
	}
	again, _, err := r.Classifier.Assign(x)
	for i, c := range r.Assignments {
		if c >= 0 {
			wssd += weights[i] * math.Pow(floats.Distance(x.RawRowView(i), sums.RawRowView(c), 2), 2)
			if err != nil || again[i] != c && len(r.Warnings) == 0 {
				t.Fatalf("the classifier moves row %d (%v)", i, err)
			}
		}
	}
	if math.Abs(wssd-r.WSSD) > 1e-9*r.Total || !mat.EqualApprox(sums, r.Centroids, 1e-9) {
		t.Errorf("wssd %v, recomputed %v, or the centroids differ", r.WSSD, wssd)
	}
	near(t, "wssd + bcd", r.WSSD+r.BCD, r.Total, 1e-9)
	if r.Components != nil {
		near(t, "bcdr", r.Components.BCDR, bcdr, 1e-9)
		checkComponents(t, r.Components)
	}
}

func checkComponents(t *testing.T, c *cluster.Components) {
	t.Helper()
	for q := range c.Explained {
		loadings := mat.Col(nil, q, c.Loadings)
		near(t, "length of the loadings", floats.Norm(loadings, 2), 1, 1e-9)
		if floats.Max(loadings) < -floats.Min(loadings)*(1-1e-8) || q > 0 && c.Explained[q] > c.Explained[q-1]*(1+1e-8) {
			t.Errorf("component %d: loadings %v, shares %v", q, loadings, c.Explained)
		}
		for j, v := range loadings {
			if v != 0 && c.OfColumn[j] != q {
				t.Errorf("column %d loads on component %d, not its own", j, q)
			}
		}
	}
}

// partitions calls visit with every partition of the items into k groups.
func partitions(items, k int, visit func(labels []int)) {
	labels := make([]int, items)
	var place func(i, used int)
	place = func(i, used int) {
		if i == items {
			if used == k {
				visit(labels)
			}
			return
		}
		for labels[i] = 0; labels[i] < min(used+1, k); labels[i]++ {
			place(i+1, max(used, labels[i]+1))
		}
	}
	place(0, 0)
}

// bruteForce returns the greatest bcd, and the greatest bcdr for q components.
func bruteForce(x *mat.Dense, weights []float64, k, q int) (bcd, bcdr float64) {
	rows, columns := x.Dims()
	mean := make([]float64, columns)
	for i := range rows {
		floats.AddScaled(mean, weights[i]/floats.Sum(weights), x.RawRowView(i))
	}
	partitions(rows, k, func(labels []int) {
		m, sizes := mat.NewDense(k, columns, nil), make([]float64, k)
		for i, c := range labels {
			floats.AddScaled(m.RawRowView(c), weights[i], floats.SubTo(make([]float64, columns), x.RawRowView(i), mean))
			sizes[c] += weights[i]
		}
		m.Apply(func(c, _ int, v float64) float64 { return v / math.Sqrt(max(sizes[c], 1e-300)) }, m)
		between := math.Pow(mat.Norm(m, 2), 2)
		bcd = max(bcd, between)
		if between <= bcdr {
			return
		}
		partitions(columns, q, func(split []int) {
			var sum float64
			for component := range q {
				var part mat.Dense
				part.Apply(func(_, j int, v float64) float64 { return map[bool]float64{true: v}[split[j] == component] }, m)
				var svd mat.SVD
				svd.Factorize(&part, mat.SVDNone)
				sum += math.Pow(svd.Values(nil)[0], 2)
			}
			bcdr = max(bcdr, sum)
		})
	})
	return bcd, bcdr
}

func TestTinyTablesAgainstBruteForce(t *testing.T) {
	testenv.SkipUnderRace(t)
	rng := rand.New(rand.NewPCG(3, 4))
	for trial := range 120 {
		rows, columns, k := 5+rng.IntN(3), 1+rng.IntN(4), 2+rng.IntN(3)
		q := 1 + rng.IntN(columns)
		x, weights := blobs(rng, rows, columns, 2, 2), slices.Repeat([]float64{1}, rows)
		if trial%2 == 0 {
			for i := range weights {
				weights[i] = 0.1 + 5*rng.Float64()
			}
			weights[rng.IntN(rows)] = 0
		}
		bcd, bcdr := bruteForce(x, weights, k, q)
		for _, method := range cluster.Methods() {
			r := fit(t, x, cluster.Settings{Clusters: k, Components: q, Method: method, Weights: weights, Seed: uint64(trial)})
			checkResult(t, x, weights, r)
			if method == cluster.TwoStep {
				near(t, "bcdr", r.Components.BCDR, bcdr, 1e-9)
			} else if method.Objective() == cluster.WSSD {
				near(t, "bcd", r.BCD, bcd, 1e-9)
			}
			if r.Bound.WSSDLower > r.Total-bcd+1e-13*r.Total || r.Components != nil && r.Bound.BCDRUpper < bcdr*(1-1e-13) {
				t.Errorf("trial %d: %+v, where wssd %v and bcdr %v are possible", trial, r.Bound, r.Total-bcd, bcdr)
			}
		}
	}
}

// Tables of zeros and ones are full of ties, equal rows and constant columns.
func TestDegenerateTables(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for trial := range 300 {
		x := mat.NewDense(2+rng.IntN(12), 1+rng.IntN(7), nil)
		x.Apply(func(_, _ int, _ float64) float64 { return float64(rng.IntN(4) / 3) }, x)
		s := cluster.Settings{
			Clusters: 2 + rng.IntN(5), Components: 1 + rng.IntN(x.RawMatrix().Cols), Restarts: 4,
			Method: cluster.Methods()[trial%len(cluster.Methods())], SkipRefinement: trial%5 == 0,
		}
		r, err := cluster.Fit(t.Context(), x, s)
		if bad, ok := errors.AsType[*cluster.InputError](err); ok && bad.Code == "too_many_clusters" {
			continue
		} else if err != nil {
			t.Fatalf("trial %d: %v", trial, err)
		}
		checkResult(t, x, nil, r)
	}
}

func TestThreadsDoNotChangeTheResult(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	rng := rand.New(rand.NewPCG(7, 8))
	for _, x := range []*mat.Dense{blobs(rng, 200, 9, 4, 0.7), blobs(rng, 30, 120, 4, 0.2), blobs(rng, 20000, 6, 5, 2)} {
		for _, method := range []cluster.Method{cluster.TwoStep, cluster.KMeans, cluster.ALS} {
			s := cluster.Settings{Clusters: 5, Components: 3, Method: method, Seed: 2, Restarts: 7, Bound: cluster.BoundSpectral}
			runtime.GOMAXPROCS(1)
			one := fit(t, x, s)
			runtime.GOMAXPROCS(3)
			if !reflect.DeepEqual(one, fit(t, x, s)) || one.Search.Tries != 7 {
				t.Errorf("%s on %d rows: the results differ, or made %d tries", method, len(one.Assignments), one.Search.Tries)
			}
		}
	}
}

// Noise has many local optima, so only the very same search ends in the same one.
func TestShuffledRepeatsEqualWeights(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	x, weights := blobs(rng, 80, 6, 1, 0), make([]float64, 80)
	var source []int
	for i := range weights {
		copies := rng.IntN(4)
		weights[i], source = float64(copies), append(source, slices.Repeat([]int{i}, copies)...)
	}
	rng.Shuffle(len(source), func(i, j int) { source[i], source[j] = source[j], source[i] })
	repeated := mat.NewDense(len(source), 6, nil)
	repeated.Apply(func(i, j int, _ float64) float64 { return x.At(source[i], j) }, repeated)
	for _, method := range cluster.Methods() {
		s := cluster.Settings{Clusters: 7, Components: 3, Method: method, Restarts: 3, Bound: cluster.BoundNone}
		plain := fit(t, repeated, s)
		s.Weights = weights
		weighted := fit(t, x, s)
		near(t, "wssd", weighted.WSSD, plain.WSSD, 1e-12)
		for i, row := range source {
			if plain.Assignments[i] != weighted.Assignments[row] {
				t.Fatalf("%s: row %d is in cluster %d, and its copy in %d", method, row, weighted.Assignments[row], plain.Assignments[i])
			}
		}
	}
}

func TestUnitsDoNotChangeTheResult(t *testing.T) {
	x := blobs(rand.New(rand.NewPCG(11, 12)), 60, 5, 4, 2)
	x.Apply(func(_, _ int, v float64) float64 { return math.Round(8 * v) }, x)
	s := cluster.Settings{Clusters: 4, Components: 2, Bound: cluster.BoundSpectral}
	plain := fit(t, x, s)
	for _, c := range []struct{ factor, offset, weight float64 }{{1e150, 0, 1}, {1e-120, 0, 1}, {0x1p-22, 1e9, 1}, {1, 0, 1e200}, {1, 0, 1e-200}} {
		var moved mat.Dense
		moved.Apply(func(_, _ int, v float64) float64 { return c.factor*v + c.offset }, x)
		s.Weights = slices.Repeat([]float64{c.weight}, 60)
		r, unit := fit(t, &moved, s), c.factor*c.factor*c.weight
		near(t, "bcdr", r.Components.BCDR, plain.Components.BCDR*unit, 1e-9)
		near(t, "relaxation", r.Relaxations[1].Value, plain.Relaxations[1].Value*unit, 1e-9)
		if !slices.Equal(r.Assignments, plain.Assignments) || r.Bound.WSSDLower > plain.Bound.WSSDLower*unit*(1+1e-9) || r.Bound.WSSDLower == 0 {
			t.Errorf("%+v: sizes %v and %+v, against %v and %+v", c, r.Sizes, r.Bound, plain.Sizes, plain.Bound)
		}
	}
}

func TestBadInput(t *testing.T) {
	x := mat.NewDense(4, 2, []float64{1, 2, 1, 2, 3, 4, 5, 6})
	for code, job := range map[string]struct {
		x mat.Matrix
		s cluster.Settings
	}{
		"empty_table":         {&mat.Dense{}, cluster.Settings{Clusters: 2}},
		"not_finite":          {mat.NewDense(2, 1, []float64{1, math.Inf(1)}), cluster.Settings{Clusters: 2}},
		"values_too_large":    {mat.NewDense(2, 1, []float64{1, 1e200}), cluster.Settings{Clusters: 2}},
		"values_too_small":    {mat.NewDense(2, 1, []float64{0, 1e-200}), cluster.Settings{Clusters: 2}},
		"too_few_clusters":    {x, cluster.Settings{Clusters: 1}},
		"too_many_clusters":   {x, cluster.Settings{Clusters: 4}},
		"too_many_components": {x, cluster.Settings{Clusters: 2, Components: 3}},
		"bad_method":          {x, cluster.Settings{Clusters: 2, Method: "dbscan"}},
		"bad_weights":         {x, cluster.Settings{Clusters: 2, Weights: []float64{1, -1, 1, 1}}},
	} {
		_, err := cluster.Fit(t.Context(), job.x, job.s)
		if bad, ok := errors.AsType[*cluster.InputError](err); !ok || string(bad.Code) != code {
			t.Errorf("got %v, want %s", err, code)
		}
	}
}

func TestInterruptedFitIsConsistent(t *testing.T) {
	x := blobs(rand.New(rand.NewPCG(13, 14)), 500, 8, 6, 1)
	for method, stage := range map[cluster.Method]string{cluster.TwoStep: "rounding", cluster.KMeans: "searching", cluster.ALS: "refining"} {
		ctx, cancel := context.WithCancel(t.Context())
		r, err := cluster.Fit(ctx, x, cluster.Settings{Clusters: 6, Method: method, Progress: func(p cluster.Progress) {
			if p.Stage == stage {
				cancel()
			}
		}})
		cancel()
		if err != nil || r.Status != cluster.Interrupted || r.Bound != nil {
			t.Fatalf("%s: %+v, %v", method, r, err)
		}
		checkResult(t, x, nil, r)
	}
}
