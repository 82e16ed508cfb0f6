package cluster

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/internal/constrained"
	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/cluster/internal/twostep"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// medianRows is the most rows that the median is taken from.
const medianRows = 1001

// searchConstrained runs the method under the table's constraints, after a run without
// them that tells their cost and gives the search its first centres.
func (t *table) searchConstrained(ctx context.Context, s Settings) (*Result, error) {
	if s.Method.Objective() == BCDR {
		return t.searchConstrainedComponents(ctx, s)
	}
	best, record, free, err := t.searchBoth(ctx, s.Clusters, s.forKMeans())
	if err != nil {
		return nil, err
	}
	r, order, err := t.constrainedResult(best.Labels, s.Clusters)
	if err != nil {
		return nil, err
	}
	r.Method, r.Search, r.Unconstrained = s.Method, t.searchRecord(record), t.squares(free)
	r.Classifier.Prices = t.inputPrices(best.Prices, order)
	t.settlePrices(r)
	if r.Trimmed == nil {
		r.Unconstrained = min(r.Unconstrained, r.WSSD)
	}
	return r, nil
}

// searchBoth returns the best k-means solution under the constraints, and the wssd of
// the best one without them.
func (t *table) searchBoth(ctx context.Context, k int, s kmeans.Settings) (best kmeans.Solution, record kmeans.Record, freeWSSD float64, err error) {
	// A least size or a budget of outliers leaves a free solution of little use, so its
	// wssd need only be good enough to report.
	first := s
	first.Progress = nil
	if t.constraints.MinSize > 0 || t.constraints.Trim > 0 {
		first.Work, first.Rough = cmp.Or(s.Work, kmeans.DefaultWork)/8, true
	}
	free, record := kmeans.Search(ctx, t.working, k, first)
	if first.Rough && t.allows(free.Labels, k) {
		s.Start = free.Centres
		free, record = kmeans.Search(ctx, t.working, k, s)
	}
	if t.allows(free.Labels, k) {
		return free, record, free.WSSD, nil
	}
	best, record, err = t.searchFrom(ctx, t.problem(k), free, s)
	return best, record, free.WSSD, err
}

// allows reports whether the constraints change nothing for a free solution.
func (t *table) allows(labels []int32, k int) bool {
	if t.constraints.Trim > 0 {
		return false
	}
	assignments := make([]int, t.input.Len)
	for i := range assignments {
		assignments[i] = -1
		if row := t.workingRow(i); row >= 0 {
			assignments[i] = int(labels[row])
		}
	}
	return t.checkMet(assignments, k) == nil
}

// problem states the constraints for the working rows.
func (t *table) problem(k int) constrained.Problem {
	p := constrained.Problem{Rows: t.working, K: k, Constraints: t.constraints}
	if t.used == t.input.Len {
		return p
	}
	renumber := func(links [][2]int) (working [][2]int) {
		for _, link := range links {
			working = append(working, [2]int{t.workingRow(link[0]), t.workingRow(link[1])})
		}
		return working
	}
	p.Together, p.Apart, p.Sizes = renumber(p.Together), renumber(p.Apart), nil
	for i, size := range t.constraints.Sizes {
		if t.workingRow(i) >= 0 {
			p.Sizes = append(p.Sizes, size)
		}
	}
	return p
}

// searchFrom solves the problem from start, which needs only centres.
func (t *table) searchFrom(ctx context.Context, p constrained.Problem, start kmeans.Solution, s kmeans.Settings) (kmeans.Solution, kmeans.Record, error) {
	start.Centres = start.Centres.Clone()
	rows, offset := t.aboutMedian()
	p.Rows = rows
	shiftRows(start.Centres, -1, offset)
	best, record, met := constrained.Search(ctx, p, start, s)
	if !met {
		return best, record, errUnmet(ctx)
	}
	shiftRows(best.Centres, 1, offset)
	return best, record, nil
}

func errUnmet(ctx context.Context) error {
	return cmp.Or(ctx.Err(), inputError(CodeConstraintsUnmet,
		"the search found no clustering that meets the constraints, and no proof that there is none; loosen them, or try more restarts or another seed"))
}

func shiftRows(x linalg.Matrix, factor float64, offset []float64) {
	for i := 0; i < x.Rows && offset != nil; i++ {
		linalg.Axpy(factor, offset, x.Row(i))
	}
}

// aboutMedian returns the working rows and nil, unless outliers that may be left out
// have drawn the mean so far away that subtracting it cost the other rows their digits.
// Then it returns the rows about their median, and where that is among the working rows.
func (t *table) aboutMedian() (rows source.Rows, offset []float64) {
	if t.constraints.Trim == 0 {
		return t.working, nil
	}
	var used, some []int
	for i := range t.input.Len {
		if t.workingRow(i) >= 0 {
			used = append(used, i)
		}
	}
	for at := range min(medianRows, t.used) {
		some = append(some, used[at*t.used/min(medianRows, t.used)])
	}
	sample := t.input.Pick(some).Matrix()
	columns, median, squares := sample.Transposed(), make([]float64, sample.Cols), make([]float64, sample.Rows)
	for j := range median {
		median[j] = slices.Sorted(slices.Values(columns.Row(j)))[sample.Rows/2]
	}
	for i := range squares {
		squares[i] = linalg.SquaredDistance(sample.Row(i), median)
	}
	slices.Sort(squares)
	if squares[len(squares)/2] >= hiddenShare*linalg.SquaredDistance(median, t.mean) {
		return t.working, nil
	}
	moved := table{working: t.input.Subset(used)}
	if t.working.Held() {
		moved.working = t.input.Pick(used)
	}
	moved.working.Weights = t.working.Weights
	moved.transformRows(median, 1/t.unit)
	for j := range median {
		median[j] = (median[j] - t.mean[j] - t.shift[j]) / t.unit
	}
	return moved.working, median
}

// inputPrices returns the prices of the listed clusters in the input's units, or nil.
func (t *table) inputPrices(working []float64, order []int) (prices []float64) {
	for at := range working {
		prices = append(prices, working[order[at]]*t.unit*t.unit)
	}
	return prices
}

// searchConstrainedComponents refines the method's free result, with a row step that
// obeys the constraints.
func (t *table) searchConstrainedComponents(ctx context.Context, s Settings) (*Result, error) {
	free, err := t.fitComponents(ctx, s)
	if err != nil {
		return nil, err
	}
	settings := s.forTwoStep(t)
	settings.SkipRefinement = s.SkipRefinement && s.Method == TwoStep
	start := kmeans.Solution{Labels: free.Labels, Split: free.Split}
	start.Centres, start.Weights = t.working.Centroids(free.Labels, s.Clusters)
	best, record := start, free.Record
	if !t.allows(free.Labels, s.Clusters) {
		p, search := t.problem(s.Clusters), s.forKMeans()
		p.Shape, p.OneDescent = twostep.Shape(t.input.Cols, settings), settings.SkipRefinement
		best, record, err = t.searchFrom(ctx, p, start, search)
		if err != nil {
			return nil, err
		}
		record.First = free.Record.First
		if p.Shape == nil {
			best.Split = free.Split // any split is as good, so the search kept none
		}
	}
	kept, labels, err := t.kept(best.Labels)
	if err != nil {
		return nil, err
	}
	found, err := twostep.Finish(kept.working, labels, best.Split, record, settings)
	if err != nil {
		return nil, fmt.Errorf("cluster: %w", err)
	}
	found.Rows, found.Columns, found.Rounds = free.Rows, free.Columns, free.Rounds
	r, order, err := t.describeKept(kept, labels, s.Clusters, kept.componentsOf(found, s))
	if err != nil {
		return nil, err
	}
	t.describeMethod(r, found, s)
	r.Classifier.Prices = t.inputPrices(best.Prices, order)
	t.settlePrices(r)
	scores := linalg.New(s.Clusters, s.Components)
	linalg.Gemm(linalg.NoTrans, linalg.Trans, 1, start.Centres, free.Axes(s.Components), 0, scores)
	r.Unconstrained = t.squares(between(scores, start.Weights))
	if r.Trimmed == nil {
		r.Unconstrained = max(r.Unconstrained, r.Components.BCDR)
	}
	return r, nil
}
