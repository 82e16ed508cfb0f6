package cluster

import (
	"context"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
)

// searchWSSD returns the best k-means solution of the working rows that it finds
// under the table's constraints. Rows that are left out have the label -1. If
// s.Start has centres, the search opens with them.
func (t *table) searchWSSD(ctx context.Context, k int, s kmeans.Settings) (kmeans.Solution, kmeans.Record, error) {
	if t.isConstrained() && s.Start.Rows > 0 {
		return t.searchFrom(ctx, t.problem(k), kmeans.Solution{Centres: s.Start}, s)
	}
	if t.isConstrained() {
		best, record, _, err := t.searchBoth(ctx, k, s)
		return best, record, err
	}
	best, record := kmeans.Search(ctx, t.working, k, s)
	return best, record, nil
}

// checkMet names a constraint that a partition of the input rows breaks. Its
// clusters count from 0 to k-1, and -1 leaves a row out.
func (t *table) checkMet(assignments []int, k int) error {
	c := t.constraints
	for _, link := range c.Together {
		if assignments[link[0]] != assignments[link[1]] {
			return rowsError(CodeConstraintsUnmet, "the partition separates rows %v, which must be together", rowList(link[:]))
		}
	}
	for _, link := range c.Apart {
		if assignments[link[0]] == assignments[link[1]] && assignments[link[0]] >= 0 {
			return rowsError(CodeConstraintsUnmet, "the partition joins rows %v, which must be apart", rowList(link[:]))
		}
	}
	sizes, members := make([]float64, k+1), slices.Repeat([]int{-1}, k+1)
	for i, cluster := range slices.Backward(assignments) {
		if t.workingRow(i) >= 0 {
			sizes[cluster+1] += t.sizeOf(i)
			members[cluster+1] = i
		}
	}
	if sizes[0] > c.Trim || c.Trim == 0 && members[0] >= 0 {
		return rowsError(CodeConstraintsUnmet, "the rows that the partition leaves out, row %v among them, have the size %.8g, and at most %.8g may be left out",
			rowList{members[0]}, sizes[0], c.Trim)
	}
	for cluster, size := range sizes[1:] {
		switch row := (rowList{members[cluster+1]}); {
		case row[0] < 0:
			return inputError(CodeConstraintsUnmet, "the partition has fewer than %d clusters", k)
		case size < c.MinSize:
			return rowsError(CodeConstraintsUnmet, "the cluster of row %v has the size %.8g, and the limits need at least %.8g", row, size, c.MinSize)
		case size > c.MaxSize && c.MaxSize > 0:
			return rowsError(CodeConstraintsUnmet, "the cluster of row %v has the size %.8g, and the limits allow at most %.8g", row, size, c.MaxSize)
		}
	}
	return nil
}

// kept returns the table without the working rows that have the label -1, and the
// labels of its own.
func (t *table) kept(labels []int32) (*table, []int32, error) {
	if !slices.Contains(labels, -1) {
		return t, labels, nil
	}
	weights := make([]float64, t.input.Len)
	for i := range weights {
		if row := t.workingRow(i); row >= 0 && labels[row] >= 0 {
			weights[i] = t.input.Weight(i)
		}
	}
	kept, err := newTableMerging(context.Background(), t.input, weights, mergeNever)
	return kept, slices.DeleteFunc(slices.Clone(labels), func(label int32) bool { return label < 0 }), err
}

// constrainedResult describes a partition of the unmerged working rows as it is, in
// which -1 leaves a row out, and checks it against the constraints. It also returns
// the label of each of the result's clusters.
func (t *table) constrainedResult(labels []int32, k int) (*Result, []int, error) {
	kept, keptLabels, err := t.kept(labels)
	if err != nil {
		return nil, nil, err
	}
	return t.describeKept(kept, keptLabels, k, nil)
}

func (t *table) describeKept(kept *table, labels []int32, k int, components *Components) (*Result, []int, error) {
	r := &Result{Components: components, Assignments: make([]int, t.input.Len), Distances: make([]float64, t.input.Len)}
	order := kept.keepLabels(r, kmeans.Evaluate(kept.working, labels, k))
	for i, cluster := range r.Assignments {
		if cluster < 0 && t.workingRow(i) >= 0 {
			r.Trimmed = append(r.Trimmed, i)
		}
	}
	if r.Trimmed != nil {
		outliers := t.input.Subset(r.Trimmed)
		distances := make([]float64, outliers.Len)
		r.Classifier.assign(outliers, make([]int, outliers.Len), distances)
		for at, i := range r.Trimmed {
			r.Distances[i] = min(distances[at], math.MaxFloat64)
		}
	}
	return r, order, t.checkMet(r.Assignments, k)
}
