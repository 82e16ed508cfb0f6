package cluster_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/internal/testenv"
)

func warns(r *cluster.Result, code string) bool {
	return slices.ContainsFunc(r.Warnings, func(w cluster.Warning) bool { return w.Code == code })
}

// One column has bounds of its own, and Two-Step-SDP one on bcdr.
func TestConstrainedBoundsHoldForEveryPartition(t *testing.T) {
	testenv.SkipUnderRace(t)
	var jobs, closed int
	for seed := range tinyJobs(30) {
		x, s := tinyJob(seed, 1+int(seed%2))
		if seed%5 == 0 && s.Weights != nil {
			s.Weights[5], s.Constraints.Together, s.Constraints.Apart = 0, nil, nil
		}
		s.Method, s.Bound, s.SkipRefinement = cluster.TwoStep, cluster.BoundAuto, true
		fitted, err := cluster.Fit(t.Context(), x, s)
		if err != nil {
			continue // the searches' tests see to that
		}
		least, most, labels := math.Inf(1), 0.0, make([]int, x.RawMatrix().Rows)
		eachPartition(labels, 0, 0, s.Clusters, s.Constraints.Trim > 0, func() {
			if wssd, met := judgeByHand(x, s, labels); met {
				// With as many components as columns, bcdr is all that the clusters explain.
				one := slices.Clone(labels)
				for i, label := range one {
					one[i] = min(label, 0)
				}
				total, _ := judgeByHand(x, cluster.Settings{Clusters: 1, Weights: s.Weights, Constraints: cluster.Constraints{Trim: 99}}, one)
				least, most = min(least, wssd), max(most, total-wssd)
			}
		})
		c, _ := certify(t.Context(), t, x, cluster.CertifySettings{Clusters: s.Clusters, Weights: s.Weights, Constraints: s.Constraints})
		checkObeys(t, x, s, c.Result)
		if max(c.Bound.WSSDLower, fitted.Bound.WSSDLower) > least+1e-12 || fitted.Bound.BCDRUpper < most-1e-12 {
			t.Fatalf("seed %d: the bounds are %+v and %+v, the least wssd %v and the most bcdr %v", seed, c.Bound, fitted.Bound, least, most)
		}
		jobs++
		if c.Status == cluster.Optimal {
			closed++
		}
	}
	if jobs < 12 || 10*closed < 9*jobs {
		t.Errorf("only %d of %d jobs are proven optimal", closed, jobs)
	}
}

func TestEqualRowsMayHaveToPart(t *testing.T) {
	x := mat.NewDense(4, 1, []float64{0, 0, 0, 10})
	for _, c := range []cluster.Constraints{{EqualSizes: true}, {Apart: [][2]int{{0, 1}}}} {
		got, _ := certify(t.Context(), t, x, cluster.CertifySettings{Clusters: 2, Constraints: c})
		near(t, "wssd", got.WSSD, 50, 1e-12)
		if got.Status != cluster.Optimal || got.Unconstrained != 0 {
			t.Errorf("%+v: %s with %+v", c, got.Status, got.Bound)
		}
	}
}

func TestAJudgedPartitionMustMeetTheConstraints(t *testing.T) {
	x := mat.NewDense(7, 1, []float64{0, 1, 2, 10, 11, 12, 90})
	given := []int{7, 7, 7, 4, 4, 4, -1}
	c, _ := certify(t.Context(), t, x, cluster.CertifySettings{Assignments: given, Constraints: cluster.Constraints{Trim: 1}})
	if c.Status != cluster.Optimal || c.WSSD != 4 || c.Method != cluster.Given || !slices.Equal(c.Trimmed, []int{6}) || len(c.Given) != 2 {
		t.Errorf("%s at %v, leaving out %v from %v", c.Status, c.WSSD, c.Trimmed, c.Given)
	}
	c, _ = certify(t.Context(), t, x, cluster.CertifySettings{Assignments: given, Constraints: cluster.Constraints{Trim: 2}})
	if c.Status != cluster.Limit || c.Own.WSSD != 2.5 || c.Own.Status != cluster.Optimal {
		t.Errorf("with room for two outliers it is %s, and our own %s at %v", c.Status, c.Own.Status, c.Own.WSSD)
	}
	for reason, broken := range map[string]cluster.Constraints{
		"rows 3 and 4, which must be together": {Trim: 1, Together: [][2]int{{2, 3}}},
		"rows 1 and 2, which must be apart":    {Trim: 1, Apart: [][2]int{{0, 1}}},
		"leaves out, row 7":                    {Apart: [][2]int{{0, 3}}},
		"at most 1 may be left out":            {Trim: 1, Sizes: []float64{1, 1, 1, 1, 1, 1, 2}},
		"need at least 4":                      {Trim: 1, MinSize: 4, Sizes: []float64{1, 1, 1, 2, 2, 2, 1}},
	} {
		_, err := cluster.Certify(t.Context(), x, cluster.CertifySettings{Assignments: given, Constraints: broken})
		if codeOf(err) != cluster.CodeConstraintsUnmet || !strings.Contains(err.Error(), reason) {
			t.Errorf("got %v, want %q", err, reason)
		}
	}
}

func TestProveSharesOneConstrainedBound(t *testing.T) {
	x := exampleTable(t, "ruspini", "none")
	s := cluster.Settings{Clusters: 4, Method: cluster.KMeans, Bound: cluster.BoundNone, Constraints: cluster.Constraints{Trim: 5}}
	trimmed, free := fit(t, x, s), fit(t, x, cluster.Settings{Clusters: 4, Bound: cluster.BoundNone})
	s.Bound = cluster.BoundAuto
	if err := cluster.Prove(t.Context(), x, s, trimmed, free); err != nil || free.Bound.WSSDLower != trimmed.Bound.WSSDLower {
		t.Fatal(err)
	}
	near(t, "the bound", trimmed.Bound.WSSDLower, 8841.043928, 1e-4) // the optimum that R's tkmeans finds
	s.Constraints = cluster.Constraints{MaxSize: 20}
	if _, refused := errors.AsType[*cluster.InputError](cluster.Prove(t.Context(), x, s, free)); !refused {
		t.Error("a result that breaks the limit was given its bound")
	}
}

// unevenBlobs has three clusters, of which the first is the largest.
func unevenBlobs(rows int) *mat.Dense {
	rng, x := rand.New(rand.NewPCG(9, 9)), mat.NewDense(rows, 2, nil)
	centres := [][]float64{{0, 0}, {4, 0}, {0, 4}}
	x.Apply(func(i, j int, _ float64) float64 { return 1000 + centres[i%10%3][j] + rng.NormFloat64() }, x)
	return x
}

// Each bound must pass what holds without its constraint, or with outliers come near.
func TestGroupsShareConstraints(t *testing.T) {
	testenv.SkipUnderRace(t)
	const rows = 900
	x, rng := unevenBlobs(rows), rand.New(rand.NewPCG(3, 3))
	var links cluster.Constraints
	for i := 0; i < rows; i += 10 {
		links.Together, links.Apart = append(links.Together, [2]int{i, i + 1}), append(links.Apart, [2]int{i + 2, 10*rng.IntN(rows/10) + 5})
	}
	for name, c := range map[string]cluster.Constraints{"links": links, "outliers": {Trim: 30}, "sizes": {EqualSizes: true}} {
		s := cluster.CertifySettings{Clusters: 3, Constraints: c, Gap: 0.01, Restarts: 4, TimeLimit: time.Hour}
		got, file := certify(t.Context(), t, x, s)
		if got.Status != cluster.Optimal || got.Bound.Groups < 2 || c.Trim == 0 && got.Bound.WSSDLower < 1.01*got.Unconstrained {
			t.Errorf("%s: %s with %+v, and %v without constraints", name, got.Status, got.Bound, got.Unconstrained)
		}
		before := runtime.GOMAXPROCS(1)
		_, alone := certify(t.Context(), t, x, s)
		runtime.GOMAXPROCS(before)
		if !slices.Equal(file, alone) {
			t.Errorf("%s: one thread writes another certificate", name)
		}
	}
}

func TestAGapThatIncludesTheLimitsSaysSo(t *testing.T) {
	x := unevenBlobs(300)
	s := cluster.Settings{Clusters: 3, Method: cluster.KMeans, Restarts: 2, Bound: cluster.BoundSpectral}
	for want, c := range map[bool]cluster.Constraints{true: {MaxSize: 110}, false: {Apart: [][2]int{{0, 3}}}} {
		s.Constraints = c
		if r := fit(t, x, s); warns(r, "limits_in_gap") != want {
			t.Errorf("%+v gives the warnings %v", c, r.Warnings)
		}
	}
}

func TestCertifyConstrainedReferenceCases(t *testing.T) {
	cases := testenv.Cases(t, "constraints", "cases.csv")
	testenv.SkipUnderRace(t)
	for i, c := range cases {
		if c["status"] == "infeasible" || c["file"] == "pendigits.csv" || os.Getenv("SDPCLUST_SLOW") == "" && (c["status"] != "proven" || i%5 != 0) {
			continue
		}
		x, s := sharedJob(t, c)
		gap := map[string]float64{"proven": 1e-4, "best_known": 5e-3}[c["status"]]
		if c["file"] == "wifi.csv" {
			gap = 2e-3
		}
		got, _ := certify(t.Context(), t, x, cluster.CertifySettings{Clusters: s.Clusters, Constraints: s.Constraints, Gap: gap, TimeLimit: 10 * time.Minute})
		if got.Status != cluster.Optimal || got.Bound.WSSDLower > number(t, c["best_wssd"])*(1+1e-9) {
			t.Errorf("%s, K = %d, %s: %s with %+v, where the best is %s", c["file"], s.Clusters, c["kind"], got.Status, got.Bound, c["best_wssd"])
		}
	}
}
