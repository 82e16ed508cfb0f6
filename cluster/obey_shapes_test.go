package cluster_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster"
)

// awkwardJob is a tinyJob for any method and number of components, with equal rows,
// constant columns and rows of weight 0.
func awkwardJob(seed uint64) (*mat.Dense, cluster.Settings) {
	rng := rand.New(rand.NewPCG(seed, 16))
	x, s := tinyJob(seed, 1+rng.IntN(3))
	rows, columns := x.Dims()
	s.Method = []cluster.Method{cluster.KMeans, cluster.TwoStep, cluster.ALS}[rng.IntN(3)]
	s.Components, s.SkipRefinement = rng.IntN(columns+1), rng.IntN(4) == 0
	s.Bound, s.Restarts = cluster.BoundAuto, 6
	for range rng.IntN(2) * rng.IntN(2*rows) {
		x.SetRow(s.Clusters+rng.IntN(rows-s.Clusters), x.RawRowView(0))
	}
	if columns > 1 && rng.IntN(4) == 0 {
		x.SetCol(columns-1, make([]float64, rows))
	}
	if s.Weights != nil && rng.IntN(2) == 0 {
		c, last := &s.Constraints, func(link [2]int) bool { return max(link[0], link[1]) == rows-1 }
		s.Weights[rows-1], c.Together, c.Apart = 0, slices.DeleteFunc(c.Together, last), slices.DeleteFunc(c.Apart, last)
	}
	return x, s
}

// bestBCDRByHand tries every split of the columns. A component explains the largest
// eigenvalue of its columns' scatter between the clusters.
func bestBCDRByHand(x *mat.Dense, s cluster.Settings, labels []int, components int) (best float64) {
	_, columns := x.Dims()
	sums, weights := mat.NewDense(s.Clusters+1, columns, nil), make([]float64, s.Clusters+1)
	for i, label := range labels {
		w := 1.0
		if s.Weights != nil {
			w = s.Weights[i]
		}
		for _, c := range []int{label, s.Clusters} {
			for j := 0; j < columns && label >= 0; j++ {
				sums.Set(c, j, sums.At(c, j)+w*x.At(i, j))
			}
			if label >= 0 {
				weights[c] += w
			}
		}
	}
	split := make([]int, columns)
	eachPartition(split, 0, 0, components, false, func() {
		var bcdr float64
		for q := range slices.Max(split) + 1 {
			between := mat.NewDense(s.Clusters, columns, nil)
			between.Apply(func(c, j int, _ float64) float64 {
				if split[j] != q {
					return 0
				}
				return math.Sqrt(weights[c]) * (sums.At(c, j)/weights[c] - sums.At(s.Clusters, j)/weights[s.Clusters])
			}, between)
			var svd mat.SVD
			svd.Factorize(between, mat.SVDNone)
			bcdr += math.Pow(svd.Values(nil)[0], 2)
		}
		best = max(best, bcdr)
	})
	return best
}

func TestEveryMethodAndShapeUnderConstraints(t *testing.T) {
	var fitted int
	for seed := range tinyJobs(40) {
		x, s := awkwardJob(seed)
		r, err := cluster.Fit(t.Context(), x, s)
		least, most, labels := math.Inf(1), 0.0, make([]int, x.RawMatrix().Rows)
		eachPartition(labels, 0, 0, s.Clusters, s.Constraints.Trim > 0, func() {
			wssd, met := judgeByHand(x, s, labels)
			if met {
				least = min(least, wssd)
			}
			if met && err == nil && r.Components != nil {
				most = max(most, bestBCDRByHand(x, s, labels, len(r.Components.Explained)))
			}
		})
		switch code := codeOf(err); {
		case err == nil:
			fitted++
			checkObeys(t, x, s, r)
			if b := r.Bound; !(b.WSSDLower <= least+1e-12 && b.BCDRUpper >= most-1e-12 && b.WSSDGap >= 0 && b.BCDRGap >= 0) {
				t.Errorf("seed %d, %s: the bounds are %+v, the least wssd %v and the most bcdr %v", seed, s.Method, b, least, most)
			}
			if c := r.Components; c != nil && !(c.BCDR <= bestBCDRByHand(x, s, r.Assignments, len(c.Explained))+1e-9) {
				t.Errorf("seed %d, %s: no loadings give these clusters the bcdr %v", seed, s.Method, c.BCDR)
			}
		case code == cluster.CodeConstraintsUnmet: // which claims nothing
		case code == cluster.CodeBadConstraints && s.Constraints.Trim > 0: // links that contradict each other
		case code != cluster.CodeInfeasibleConstraints || least < math.Inf(1):
			t.Errorf("seed %d, %s: %v, where the best wssd is %v", seed, s.Method, err, least)
		}
	}
	if fitted < 20 {
		t.Errorf("only %d jobs were fitted", fitted)
	}
}

func TestABudgetBelowOneLeavesOutRowsOfSizeZero(t *testing.T) {
	x := mat.NewDense(5, 1, []float64{0, 1, 10, 11, 50})
	c, _ := certify(t.Context(), t, x, cluster.CertifySettings{Clusters: 2, Constraints: cluster.Constraints{Trim: 0.5, Sizes: []float64{1, 1, 1, 1, 0}}})
	if c.WSSD != 1 || c.Bound.WSSDLower > 1 || !slices.Equal(c.Trimmed, []int{4}) {
		t.Errorf("wssd %v and %+v, leaving out %v", c.WSSD, c.Bound, c.Trimmed)
	}
}
