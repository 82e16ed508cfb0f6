package cluster_test

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"reflect"
	"runtime"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/internal/testenv"
	"github.com/sdpclust/sdpclust/presolve"
)

// judgeByHand returns the wssd of a partition into k clusters, and whether it meets
// the constraints. It shares no code with the package.
func judgeByHand(x *mat.Dense, s cluster.Settings, labels []int) (wssd float64, met bool) {
	c, k := s.Constraints, s.Clusters
	rows, columns := x.Dims()
	entry := func(list []float64, i int) float64 {
		if list == nil {
			return 1
		}
		return list[i]
	}
	if slices.ContainsFunc(c.Together, func(l [2]int) bool { return labels[l[0]] != labels[l[1]] }) ||
		slices.ContainsFunc(c.Apart, func(l [2]int) bool { return labels[l[0]] == labels[l[1]] && labels[l[0]] >= 0 }) {
		return 0, false
	}
	sizes, weights, sums := make([]float64, k+1), make([]float64, k+1), mat.NewDense(k+1, columns, nil)
	for i, label := range labels {
		if w := entry(s.Weights, i); w > 0 {
			sizes[label+1] += entry(c.Sizes, i)
			weights[label+1] += w
			for j, v := range x.RawRowView(i) {
				sums.RawRowView(label + 1)[j] += w * v
			}
		}
	}
	const slack = 1e-8
	if slices.Contains(weights[1:], 0) || sizes[0] > c.Trim+slack || c.Trim == 0 && weights[0] > 0 ||
		slices.Min(sizes[1:]) < c.MinSize-slack || c.MaxSize > 0 && slices.Max(sizes[1:]) > c.MaxSize+slack {
		return 0, false
	}
	for i := range rows {
		for j := 0; j < columns && labels[i] >= 0; j++ {
			residual := x.At(i, j) - sums.At(labels[i]+1, j)/weights[labels[i]+1]
			wssd += entry(s.Weights, i) * residual * residual
		}
	}
	return wssd, true
}

// fitObeying fits, and checks the result's constraints and figures by hand.
func fitObeying(t *testing.T, x *mat.Dense, s cluster.Settings) *cluster.Result {
	t.Helper()
	s.Bound = cluster.BoundNone
	r := fit(t, x, s)
	checkObeys(t, x, s, r)
	return r
}

func checkObeys(t *testing.T, x *mat.Dense, s cluster.Settings, r *cluster.Result) {
	t.Helper()
	wssd, met := judgeByHand(x, s, r.Assignments)
	if !met || !(math.Abs(wssd-r.WSSD) <= 1e-9*(1+wssd)) || !(math.Abs(r.WSSD+r.BCD-r.Total) <= 1e-9*(1+r.Total)) {
		t.Fatalf("seed %d, %s: met %v with wssd %v, but the result has %v + %v = %v", s.Seed, s.Method, met, wssd, r.WSSD, r.BCD, r.Total)
	}
	var trimmed []int
	for i, label := range r.Assignments {
		if label < 0 && (s.Weights == nil || s.Weights[i] > 0) {
			trimmed = append(trimmed, i)
		}
	}
	if !slices.Equal(trimmed, r.Trimmed) {
		t.Fatalf("rows %v are left out, and %v listed", trimmed, r.Trimmed)
	}
}

// eachPartition visits the partitions of some rows into up to k clusters, with -1 if rows may be left out.
func eachPartition(labels []int, done, used, k int, trims bool, visit func()) {
	if done == len(labels) {
		visit()
		return
	}
	for label := -1; label <= used && label < k; label++ {
		if label >= 0 || trims {
			labels[done] = label
			eachPartition(labels, done+1, max(used, label+1), k, trims, visit)
		}
	}
}

// tinyJob draws a table of 6 to 8 rows, with ties, and any mix of constraints and weights.
func tinyJob(seed uint64, columns int) (*mat.Dense, cluster.Settings) {
	rng := rand.New(rand.NewPCG(seed, 15))
	rows, k := 6+rng.IntN(3), 2+rng.IntN(2)
	x := mat.NewDense(rows, columns, nil)
	x.Apply(func(_, _ int, _ float64) float64 { return float64(rng.IntN(5)) }, x)
	for i := range k {
		x.Set(i, 0, float64(i))
	}
	s := cluster.Settings{Clusters: k, Method: cluster.KMeans, Seed: seed, Bound: cluster.BoundNone}
	c, total := &s.Constraints, float64(rows)
	weighted, sized, unit := rng.IntN(2) == 0, rng.IntN(2) == 0, []float64{1, 0.1}[rng.IntN(2)]
	if sized {
		total = 0
	}
	for range rows {
		if weighted {
			s.Weights = append(s.Weights, 0.1+3*rng.Float64())
		}
		if sized {
			c.Sizes = append(c.Sizes, unit*float64(rng.IntN(6)))
			total += c.Sizes[len(c.Sizes)-1]
		}
	}
	for range rng.IntN(3) {
		c.Together = append(c.Together, [2]int(rng.Perm(rows)))
	}
	for range rng.IntN(2) * rng.IntN(6) {
		c.Apart = append(c.Apart, [2]int(rng.Perm(rows)))
	}
	c.Trim = float64(rng.IntN(2)) * total * 0.35 * rng.Float64()
	c.MinSize = float64(rng.IntN(2)) * total / float64(k) * (0.5 + 0.5*rng.Float64())
	c.MaxSize = float64(rng.IntN(2)) * total / float64(k) * (0.9 + 0.7*rng.Float64())
	return x, s
}

func tinyJobs(quick uint64) uint64 {
	if os.Getenv("SDPCLUST_SLOW") != "" {
		return 20 * quick
	}
	return quick
}

func codeOf(err error) cluster.ErrorCode {
	if e, ok := errors.AsType[*cluster.InputError](err); ok {
		return e.Code
	}
	return ""
}

func TestConstrainedKMeansMatchesBruteForce(t *testing.T) {
	testenv.SkipUnderRace(t)
	outcomes := map[cluster.ErrorCode]int{}
	for seed := range tinyJobs(60) {
		x, s := tinyJob(seed, 2)
		s.Restarts = 60
		best, labels := math.Inf(1), make([]int, x.RawMatrix().Rows)
		eachPartition(labels, 0, 0, s.Clusters, s.Constraints.Trim > 0, func() {
			if wssd, met := judgeByHand(x, s, labels); met {
				best = min(best, wssd)
			}
		})
		r, err := cluster.Fit(t.Context(), x, s)
		outcomes[codeOf(err)]++
		switch {
		case codeOf(err) == cluster.CodeBadConstraints && s.Constraints.Trim > 0: // links that contradict each other
		case err != nil && (best < math.Inf(1) || codeOf(err) == ""):
			t.Errorf("seed %d: %v, where the best wssd is %v", seed, err, best)
		case err == nil:
			checkObeys(t, x, s, r)
			if r.WSSD > best+1e-9 {
				t.Errorf("seed %d: wssd %v, where the best is %v", seed, r.WSSD, best)
			}
		}
	}
	if outcomes[""] < 30 || outcomes[cluster.CodeInfeasibleConstraints] == 0 || outcomes[cluster.CodeConstraintsUnmet] == 0 {
		t.Errorf("the jobs ended in %v", outcomes)
	}
}

func TestComponentMethodsObeyConstraints(t *testing.T) {
	for seed := range tinyJobs(24) {
		x, s := tinyJob(seed, 3)
		s.Restarts, s.Components = 24, 2
		if _, err := cluster.Fit(t.Context(), x, s); err != nil {
			continue
		}
		s.Method, s.SkipRefinement = []cluster.Method{cluster.TwoStep, cluster.ALS}[seed%2], seed%6 == 0
		r, err := cluster.Fit(t.Context(), x, s)
		if s.SkipRefinement && codeOf(err) == cluster.CodeConstraintsUnmet {
			continue
		} else if err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		checkObeys(t, x, s, r)
		if c := r.Components; !(c.BCDR <= r.BCD && c.BCDR >= 0 && c.Explained[0] >= c.Explained[1]-1e-8) {
			t.Errorf("seed %d: bcd %v and the components %+v", seed, r.BCD, c)
		}
	}
}

func TestConstraintsWhereEverySplitOfTheColumnsIsAsGood(t *testing.T) {
	for _, shape := range []struct{ columns, clusters int }{{2, 3}, {4, 2}, {1, 3}} {
		x := blobs(rand.New(rand.NewPCG(6, 6)), 40, shape.columns, 5, 3)
		for _, c := range []cluster.Constraints{{Trim: 2}, {EqualSizes: true}} {
			r := fitObeying(t, x, cluster.Settings{Clusters: shape.clusters, Constraints: c})
			near(t, "bcdr", r.Components.BCDR, r.BCD, 1e-9)
		}
	}
}

// sharedJob reads a case of the reference data.
func sharedJob(t *testing.T, c map[string]string) (*mat.Dense, cluster.Settings) {
	t.Helper()
	optional := func(name string) float64 { return number(t, cmp.Or(c[name], "0")) }
	s := cluster.Settings{Clusters: int(optional("clusters")), Method: cluster.KMeans, Bound: cluster.BoundNone}
	s.Constraints = cluster.Constraints{MinSize: optional("min_size"), MaxSize: optional("max_size"), Trim: optional("outliers")}
	if records := testenv.Records(t, "tables", c["file"]); c["size_column"] != "" {
		for _, record := range records[1:] {
			s.Constraints.Sizes = append(s.Constraints.Sizes, number(t, record[slices.Index(records[0], c["size_column"])]))
		}
	}
	if c["links_file"] != "" {
		lists := map[string]*[][2]int{"together": &s.Constraints.Together, "apart": &s.Constraints.Apart}
		for _, link := range testenv.Records(t, "constraints", c["links_file"])[1:] {
			*lists[link[2]] = append(*lists[link[2]], [2]int{int(number(t, link[0])) - 1, int(number(t, link[1])) - 1})
		}
	}
	return referenceTable(t, c["file"], c["scale"]), s
}

func TestConstrainedKMeansReachesTheBestKnown(t *testing.T) {
	cases := testenv.Cases(t, "constraints", "cases.csv")
	testenv.SkipUnderRace(t)
	for _, c := range cases {
		x, s := sharedJob(t, c)
		name := fmt.Sprintf("%s K=%d %s %s", c["file"], s.Clusters, c["kind"], c["links_file"])
		if c["status"] == "infeasible" {
			if _, err := cluster.Fit(t.Context(), x, s); codeOf(err) != cluster.CodeInfeasibleConstraints {
				t.Errorf("%s: %v", name, err)
			}
			continue
		}
		for seed := range 1 + tinyJobs(1)/5 {
			s.Seed = seed + 1
			start := time.Now()
			r := fitObeying(t, x, s)
			excess := r.WSSD/number(t, c["best_wssd"]) - 1
			t.Logf("%s: %.1e above, %+v, %v", name, excess, r.Search, time.Since(start))
			if excess > 1e-6 || r.WSSD < number(t, c["wssd_lower"]) {
				t.Errorf("%s, seed %d: wssd %v, where the best is %s", name, s.Seed, r.WSSD, c["best_wssd"])
			}
		}
	}
}

// largeJobs are long enough to be sampled.
func largeJobs(rows int) (*mat.Dense, map[string]cluster.Settings) {
	rng := rand.New(rand.NewPCG(7, 7))
	x, total := blobs(rng, rows, 3, 3, 3), 0.0
	var together, apart [][2]int
	weights, sizes := make([]float64, rows), make([]float64, rows)
	for i := range rows {
		weights[i], sizes[i] = 0.5+rng.Float64(), rng.ExpFloat64()
		total += sizes[i]
		if i%20 == 0 {
			together, apart = append(together, [2]int{i, i + 3}), append(apart, [2]int{i, rng.IntN(rows/2)*2 + 1})
		}
	}
	apart = slices.DeleteFunc(apart, func(link [2]int) bool { return link[1] == link[0]+3 })
	quarter, jobs := float64(rows/4), map[string]cluster.Settings{}
	for name, c := range map[string]cluster.Constraints{
		"equal":           {MinSize: quarter, MaxSize: quarter},
		"trim":            {Trim: 100},
		"links":           {Together: together, Apart: apart},
		"load":            {Sizes: sizes, MinSize: 0.2499 * total, MaxSize: 0.2501 * total},
		"equal and links": {Together: together, Apart: apart, MinSize: quarter, MaxSize: quarter},
		"all":             {Together: together, Apart: apart, Sizes: sizes, Trim: 0.02 * total, MinSize: 0.24 * total, MaxSize: 0.25 * total},
	} {
		jobs[name] = cluster.Settings{Clusters: 4, Method: cluster.KMeans, Restarts: 4, Bound: cluster.BoundNone, Weights: weights, Constraints: c}
	}
	return x, jobs
}

func TestAnInterruptedResultMeetsItsConstraints(t *testing.T) {
	x, jobs := largeJobs(8000)
	for name, s := range jobs {
		ctx, cancel := context.WithCancel(t.Context())
		s.Progress = func(cluster.Progress) { cancel() }
		r, err := cluster.Fit(ctx, x, s)
		cancel()
		if err != nil || r.Status != cluster.Interrupted {
			t.Fatalf("%s: %v", name, err)
		}
		checkObeys(t, x, s, r)
	}
}

func TestThreadsChangeNoConstrainedResult(t *testing.T) {
	x, jobs := largeJobs(7000)
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := fitObeying(t, x, jobs["all"])
	runtime.GOMAXPROCS(3)
	if three := fitObeying(t, x, jobs["all"]); !reflect.DeepEqual(one, three) || one.Search.Sampled == 0 {
		t.Errorf("wssd %v on one thread and %v on three, from a sample of %d", one.WSSD, three.WSSD, one.Search.Sampled)
	}
}

func TestEqualSizesPartEqualRowsAndTellTheirCost(t *testing.T) {
	r := fitObeying(t, mat.NewDense(4, 1, []float64{0, 0, 0, 10}), cluster.Settings{Clusters: 2, Method: cluster.KMeans, Constraints: cluster.Constraints{EqualSizes: true}})
	if r.WSSD != 50 || r.Unconstrained != 0 || r.Sizes[0] != 2 {
		t.Errorf("wssd %v against %v, with sizes %v", r.WSSD, r.Unconstrained, r.Sizes)
	}
}

func TestPricesDrawTheBordersOfEqualSizes(t *testing.T) {
	x := blobs(rand.New(rand.NewPCG(3, 3)), 600, 3, 2, 6)
	for _, method := range []cluster.Method{cluster.KMeans, cluster.TwoStep} {
		r := fitObeying(t, x, cluster.Settings{Clusters: 3, Method: method, Restarts: 4, Constraints: cluster.Constraints{EqualSizes: true}})
		again, _, err := r.Classifier.Assign(x)
		moved := 0
		for i, label := range again {
			if label != r.Assignments[i] {
				moved++
			}
		}
		// Only rows on a border may go either way.
		if err != nil || moved > 4 || !slices.Equal(r.Sizes, []int{200, 200, 200}) {
			t.Errorf("%s: sizes %v, and the classifier moves %d rows: %v", method, r.Sizes, moved, err)
		}
	}
}

func TestTrimmedFillValuesLeaveTheResultOfTheRest(t *testing.T) {
	for _, method := range []cluster.Method{cluster.KMeans, cluster.TwoStep} {
		x := blobs(rand.New(rand.NewPCG(4, 4)), 92, 4, 3, 4)
		s := cluster.Settings{Clusters: 3, Method: method, Bound: cluster.BoundNone}
		rest := fit(t, x.Slice(0, 90, 0, 4), s)
		x.Set(90, 0, 1e37)
		x.Set(91, 2, -1e30)
		s.Constraints.Trim = 2
		r := fitObeying(t, x, s)
		if !slices.Equal(r.Trimmed, []int{90, 91}) {
			t.Errorf("%s leaves out %v", method, r.Trimmed)
		}
		near(t, "wssd", r.WSSD, rest.WSSD, 1e-9)
		if r.Components != nil {
			near(t, "bcdr", r.Components.BCDR, rest.Components.BCDR, 1e-9)
		}
	}
}

func TestARowOfWeightZeroPassesLinksOnAndIsNotTrimmed(t *testing.T) {
	x := mat.NewDense(7, 1, []float64{0, 1, 5, 10, 11, 12, 90})
	r := fit(t, x, cluster.Settings{
		Clusters: 2, Method: cluster.KMeans, Bound: cluster.BoundNone, Weights: []float64{1, 1, 0, 1, 1, 1, 1},
		Constraints: cluster.Constraints{Together: [][2]int{{1, 2}, {2, 3}}, Trim: 1},
	})
	if !slices.Equal(r.Assignments, []int{0, 0, -1, 0, 1, 1, -1}) || !slices.Equal(r.Trimmed, []int{6}) {
		t.Errorf("assignments %v, trimmed %v", r.Assignments, r.Trimmed)
	}
}

func TestFacialReductionLeavesARowForEachLinkedSet(t *testing.T) {
	x := blobs(rand.New(rand.NewPCG(5, 5)), 10, 2, 2, 3)
	s := cluster.Settings{Clusters: 2, Method: cluster.KMeans, Weights: []float64{1, 2, 3, 1, 2, 3, 1, 2, 3, 1}}
	free, _ := relaxedWSSD(t, cluster.PengWeiProgram, x, s)
	s.Constraints.Together = [][2]int{{0, 1}, {1, 4}, {4, 0}, {2, 6}, {7, 9}}
	program, err := cluster.PengWeiProgram(t.Context(), x, s)
	if err != nil {
		t.Fatal(err)
	}
	r, err := presolve.Solve(t.Context(), program.Problem, presolve.Settings{Method: presolve.PSD})
	if err != nil {
		t.Fatal(err)
	}
	if order := r.Reduction.Problem.Blocks[0]; order != 6 {
		t.Errorf("Z has the order %d for 6 linked sets", order)
	}
	if linked, wssd := program.Total-r.PrimalObjective, fitObeying(t, x, s).WSSD; !(linked > 1.1*free && linked <= wssd*(1+1e-6)) {
		t.Errorf("%s: the bound is %v with links and %v without, and the wssd %v", r.Status, linked, free, wssd)
	}
}
