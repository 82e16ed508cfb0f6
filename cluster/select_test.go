package cluster_test

import (
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/sdpclust/sdpclust/cluster"
)

func TestSelect(t *testing.T) {
	rng := rand.New(rand.NewPCG(19, 20))
	uniform := mat.NewDense(200, 2, nil)
	uniform.Apply(func(_, _ int, _ float64) float64 { return rng.Float64() }, uniform)
	for name, c := range map[string]struct {
		x    *mat.Dense
		want int
	}{
		"ruspini":        {exampleTable(t, "ruspini", "standard"), 4},
		"iris":           {exampleTable(t, "iris", "standard"), 3},
		"wine":           {exampleTable(t, "wine", "standard"), 3},
		"blobs":          {blobs(rng, 210, 5, 7, 10), 7},
		"Gaussian noise": {blobs(rng, 200, 5, 1, 0), 0},
		"uniform noise":  {uniform, 0},
		"three values":   {mat.NewDense(30, 1, slices.Repeat([]float64{1, 2, 4}, 10)), 3},
	} {
		s, err := cluster.Select(t.Context(), c.x, cluster.SelectSettings{Max: 8, Seed: 1})
		if err != nil || s.Status != cluster.Done || s.Recommended != c.want {
			t.Errorf("%s: want %d, got %+v, %v", name, c.want, s, err)
		}
	}
}

func selected(t *testing.T, x mat.Matrix, s cluster.SelectSettings) *cluster.Selection {
	t.Helper()
	selection, err := cluster.Select(t.Context(), x, s)
	if err != nil {
		t.Fatal(err)
	}
	return selection
}

// about returns unit Gaussian rows about the given centres.
func about(rng *rand.Rand, rows, columns int, centre func(row, column int) float64) *mat.Dense {
	x := mat.NewDense(rows, columns, nil)
	x.Apply(func(i, j int, _ float64) float64 { return centre(i, j) + rng.NormFloat64() }, x)
	return x
}

func TestSelectFindsEachKindOfStructure(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	levels := about(rng, 4, 200, func(_, _ int) float64 { return 0 })
	for name, c := range map[string]struct {
		x              *mat.Dense
		most           int
		want, runnerUp int
	}{
		"pairs in a wide table": {about(rng, 8, 200, func(i, j int) float64 { return levels.At(i%4, j) }), 10, 4, 0},
		"nested":                {about(rng, 180, 2, func(i, j int) float64 { return float64([]int{i % 2 * 200, i % 3 * 8}[j]) }), 10, 6, 2},
		"along one column":      {about(rng, 200, 3, func(i, j int) float64 { return float64(i % 2 * 7 * (j / 2)) }), 6, 2, 0},
		"a small far cluster":   {about(rng, 300, 3, func(i, _ int) float64 { return float64(20 * (i / 290)) }), 6, 2, 0},
		"overlapping":           {about(rng, 240, 12, func(i, j int) float64 { return []float64{1.2, 0, 0}[(i+j)%3] }), 6, 3, 0},
		"many":                  {blobs(rng, 240, 8, 24, 10), 30, 24, 0},
	} {
		s := selected(t, c.x, cluster.SelectSettings{Max: c.most})
		if s.Recommended != c.want || c.runnerUp > 0 && !slices.Contains(s.RunnersUp, c.runnerUp) || slices.Contains(s.RunnersUp, c.want) || skewWarning(s) {
			t.Errorf("%s: want %d and then %d, got %+v", name, c.want, c.runnerUp, s)
		}
	}
}

func skewWarning(s *cluster.Selection) bool {
	return slices.ContainsFunc(s.Warnings, func(w cluster.Warning) bool { return w.Code == "skewed_columns" })
}

func TestSelectRefusesSkewedNoiseAndSuggestsLogarithms(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for _, shape := range [][2]int{{300, 3}, {100, 10}, {24, 150}} {
		for _, loading := range []float64{0, 0.7} {
			factor := about(rng, shape[0], 1, func(_, _ int) float64 { return 0 })
			x := about(rng, shape[0], shape[1], func(i, _ int) float64 { return loading * factor.At(i, 0) })
			x.Apply(func(_, _ int, v float64) float64 { return math.Exp(v) }, x)
			if s := selected(t, x, cluster.SelectSettings{Max: 5}); s.Recommended != 0 || s.RunnersUp != nil || !skewWarning(s) {
				t.Errorf("%v, loading %v: %+v", shape, loading, s)
			}
		}
	}
}

func TestCandidatesFigures(t *testing.T) {
	// Groups of 50, 30 and 10 rows, which rounding makes repeat.
	x := about(rand.New(rand.NewPCG(7, 8)), 90, 2, func(i, _ int) float64 { return float64(30 * (i/50 + i/80)) })
	x.Apply(func(_, _ int, v float64) float64 { return math.Round(v) }, x)
	total := 90 * (stat.PopVariance(mat.Col(nil, 0, x), nil) + stat.PopVariance(mat.Col(nil, 1, x), nil))
	s := selected(t, x, cluster.SelectSettings{Max: 7})
	if three := s.Candidates[1]; slices.Max(append(s.RunnersUp, 0)) > 3 || three.Smallest != 10 || three.Stability != 1 || s.Candidates[5].Stability > 0.95 || math.Abs(s.Total/total-1) > 1e-12 {
		t.Errorf("the total is %v; got %+v", total, s)
	}
	for _, c := range s.Candidates {
		best := fit(t, x, cluster.Settings{Clusters: c.Clusters, Method: cluster.KMeans, Bound: cluster.BoundNone})
		if math.Abs(c.WSSD/best.WSSD-1) > 1e-9 {
			t.Errorf("%d clusters leave %v, but %v by Fit", c.Clusters, c.WSSD, best.WSSD)
		}
	}
}

func TestSelectDependsOnNeitherThreadsNorRepeatsGivenAsWeights(t *testing.T) {
	x := blobs(rand.New(rand.NewPCG(9, 10)), 60, 4, 1, 0)
	var twice mat.Dense
	twice.Stack(x, x)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := selected(t, &twice, cluster.SelectSettings{Max: 5})
	runtime.GOMAXPROCS(3)
	if three := selected(t, &twice, cluster.SelectSettings{Max: 5}); !reflect.DeepEqual(one, three) {
		t.Errorf("one thread gives %+v, and three %+v", one, three)
	}
	weighted := selected(t, x, cluster.SelectSettings{Max: 5, Weights: slices.Repeat([]float64{2}, 60)})
	if weighted.Reason != one.Reason || weighted.Candidates[2].Stability != one.Candidates[2].Stability {
		t.Errorf("repeats give %+v, and weights %+v", one, weighted)
	}
}

func TestSelectCopesWithFewRowsAndAnyRange(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 12))
	for rows := 2; rows <= 6; rows++ {
		for least := 2; least <= rows; least++ {
			for _, columns := range []int{1, 20} {
				s := selected(t, blobs(rng, rows, columns, 1, 0), cluster.SelectSettings{Min: least})
				if c := s.Candidates[0]; s.Status != cluster.Done || c.Clusters != least || !(c.Stability > 0 && c.Stability <= 1) || c.Smallest < 1 {
					t.Errorf("%d x %d from %d: %+v", rows, columns, least, s)
				}
			}
		}
	}
}

func TestStabilityTellsRealClustersFromCutNoise(t *testing.T) {
	rng := rand.New(rand.NewPCG(21, 22))
	stability := func(x *mat.Dense) []float64 {
		s := cluster.Settings{Clusters: 4, Bound: cluster.BoundNone}
		overlaps, err := cluster.Stability(t.Context(), x, fit(t, x, s), s)
		if err != nil {
			t.Fatal(err)
		}
		return overlaps
	}
	if overlaps := stability(blobs(rng, 120, 6, 4, 10)); slices.Min(overlaps) != 1 {
		t.Errorf("separate blobs: %v", overlaps)
	}
	if overlaps := stability(blobs(rng, 120, 6, 1, 0)); slices.Max(overlaps) > 0.7 {
		t.Errorf("noise: %v", overlaps)
	}
}
