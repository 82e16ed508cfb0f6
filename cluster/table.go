package cluster

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/cluster/proof"
	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/memory"
)

const (
	// Up to this size the rows are sorted and equal ones merged, so that neither
	// their order nor weights in place of repeats can change the search.
	maxSortedRows, maxSortedCells = 50_000, 4_000_000
	// A table counts as centred if its mean holds less than this share of its
	// sum of squares.
	centredShare = 1e-20
	// Sums of squares outside this range cannot be reported in a float64.
	leastTotal, mostTotal = 1e-280, 1e305
	// Values and weights further than 2^safeExponent from 1 are scaled by a power
	// of two, since the searches multiply sums of squares with each other.
	safeExponent = 60
	// gatherBytes is what sorting and merging take for each row, beside its copy.
	gatherBytes = 40
)

// table is the caller's matrix with the rows that the searches run on: centred,
// of moderate size, and all of positive weight.
type table struct {
	input source.Rows
	// A row of the input is mean + shift + unit times its working row. The shift
	// is what rounding left of the mean.
	working     source.Rows
	mean, shift []float64
	unit        float64
	// weightUnit is the input weight that a working weight of 1 stands for.
	weightUnit float64
	// place has the working row of each input row, or -1. Nil means the same row.
	place []int32
	// used counts the input rows of positive weight.
	used int
	// total is the working rows' sum of squares.
	total float64
	// constraints are about the input rows, with the limits tightened. Under any, no
	// rows are merged, and the links name only rows of positive weight.
	constraints proof.Constraints
}

// merging says when a table's rows are sorted and equal ones merged.
type merging int

const (
	mergeIfSmall merging = iota
	mergeIfHeld          // or small
	mergeNever
)

// newTable checks x and prepares it. It copies a large x only if it has to.
func newTable(x mat.Matrix, weights []float64) (*table, error) {
	return newTableMerging(context.Background(), x, weights, mergeIfSmall)
}

// newTableMerging leaves equal rows unmerged if ctx ends before they are sorted.
func newTableMerging(ctx context.Context, x mat.Matrix, weights []float64, policy merging) (*table, error) {
	if x == nil {
		return nil, inputError(CodeEmptyTable, "the table is nil")
	}
	t := &table{input: source.Of(x, weights), unit: 1, weightUnit: 1}
	if err := t.checkInput(); err != nil {
		return nil, err
	}
	t.working = t.input
	merge := policy == mergeIfHeld && t.input.Held() || policy != mergeNever && t.used <= maxSortedRows && t.used*t.input.Cols <= maxSortedCells
	owned := merge || t.used < t.input.Len
	if owned {
		if err := t.checkRoom(gatherBytes + 8*t.input.Cols); err != nil {
			return nil, err
		}
		t.gatherRows(ctx, merge)
	}
	t.scaleWeights()
	return t, t.centre(owned)
}

func (t *table) checkInput() error {
	x, weights := t.input, t.input.Weights
	if x.Len == 0 || x.Cols == 0 {
		return inputError(CodeEmptyTable, "the table has %d rows and %d columns", x.Len, x.Cols)
	}
	if x.Len > math.MaxInt32 {
		return inputError(CodeTooManyRows, "the table has %d rows; the limit is %d", x.Len, math.MaxInt32)
	}
	if weights != nil && len(weights) != x.Len {
		return inputError(CodeBadWeights, "there are %d weights for %d rows", len(weights), x.Len)
	}
	t.used = x.Len
	for i, w := range weights {
		if !(w >= 0 && w <= math.MaxFloat64) {
			return inputError(CodeBadWeights, "row %d has the weight %v; a weight must be a finite number, zero or more", i+1, w)
		}
		if w == 0 {
			t.used--
		}
	}
	if t.used == 0 {
		return inputError(CodeBadWeights, "every row has the weight 0")
	}
	return checkFinite(x)
}

// checkFinite names the first entry that is NaN or infinite.
func checkFinite(x source.Rows) error {
	zeros := make([]float64, x.Cols)
	// Zero times a finite number is zero, and times anything else NaN.
	probe := x.Sum(1, x.Grain(1), func(sum []float64, _ int, block linalg.Matrix) {
		var product float64
		for i := range block.Rows {
			product += linalg.Dot(block.Row(i), zeros)
		}
		sum[0] += product
	})
	for i := 0; probe[0] != 0; i++ {
		if j := slices.IndexFunc(x.Row(i), func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) }); j >= 0 {
			return inputError(CodeNotFinite, "row %d, column %d is %v; fill or drop missing values first", i+1, j+1, x.At(i, j))
		}
	}
	return nil
}

// gatherRows copies the rows of positive weight, if merge is set in sorted order
// and with equal rows merged.
func (t *table) gatherRows(ctx context.Context, merge bool) {
	x := t.input
	rows := make([]int, 0, t.used)
	t.place = make([]int32, x.Len)
	for i := range x.Len {
		t.place[i] = -1
		if t.input.Weight(i) > 0 {
			rows = append(rows, i)
		}
	}
	if merge {
		merge = sortRows(ctx, x, rows)
	}
	distinct, weights := rows[:0], make([]float64, 0, len(rows))
	for at, i := range rows {
		if at == 0 || !merge || !slices.Equal(x.Row(i), x.Row(distinct[len(distinct)-1])) {
			distinct, weights = append(distinct, i), append(weights, 0)
		}
		t.place[i] = int32(len(distinct) - 1)
		weights[len(weights)-1] += t.input.Weight(i)
	}
	if !slices.ContainsFunc(weights, func(w float64) bool { return w != 1 }) {
		weights = nil
	}
	t.working = x.Subset(distinct)
	t.working.Weights = weights
	if x.Held() || merge {
		t.working = t.working.Range(0, len(distinct))
	}
}

// sortRows sorts a list of rows by their entries, unless ctx ends first. It reports
// whether it did.
func sortRows(ctx context.Context, x source.Rows, rows []int) bool {
	// Most comparisons end at the first entry, which is kept beside the row's number.
	type keyed struct {
		first float64
		row   int
	}
	const lookEvery = 1 << 16
	keys, comparisons, ended := make([]keyed, len(rows)), 0, false
	for at, i := range rows {
		keys[at] = keyed{x.Row(i)[0], i}
	}
	slices.SortFunc(keys, func(a, b keyed) int {
		comparisons++
		ended = ended || comparisons%lookEvery == 0 && ctx.Err() != nil
		switch {
		case ended: // among equal keys the sort is soon over
			return 0
		case a.first != b.first || x.Cols == 1:
			return cmp.Compare(a.first, b.first)
		}
		return slices.Compare(x.Row(a.row), x.Row(b.row))
	})
	for at := 0; at < len(keys) && !ended; at++ {
		rows[at] = keys[at].row
	}
	return !ended
}

// checkRoom refuses work that needs more memory, at so many bytes a row, than there is.
func (t *table) checkRoom(rowBytes int) error {
	if need := float64(t.used) * float64(rowBytes); t.input.Held() && !memory.Fits(need) {
		return inputError(CodeTooLarge, "the work on %d rows of %d columns takes about %s more memory, and %s is available; use fewer rows or columns",
			t.used, t.input.Cols, memory.Size(need), memory.Size(memory.Available()))
	}
	return nil
}

// safeUnit returns 1 for a size that is near enough to it, or else a power of
// two near the size.
func safeUnit(size float64) float64 {
	if _, exponent := math.Frexp(size); exponent < -safeExponent || exponent > safeExponent {
		return math.Ldexp(1, exponent-1)
	}
	return 1
}

func (t *table) scaleWeights() {
	if t.working.Weights == nil {
		return
	}
	t.weightUnit = safeUnit(slices.Max(t.working.Weights))
	if t.weightUnit != 1 {
		t.working.Weights = slices.Clone(t.working.Weights)
		for i, w := range t.working.Weights {
			t.working.Weights[i] = max(w/t.weightUnit, math.SmallestNonzeroFloat64)
		}
	}
}

// centre subtracts the mean twice, since near 1e9 the first leaves a remainder
// as large as the last digits that tell the rows apart.
func (t *table) centre(owned bool) error {
	mean, weight := t.working.Centroids(nil, 1)
	t.mean, t.shift = mean.Row(0), make([]float64, mean.Cols)
	t.total = t.working.Squares(t.mean)
	if total := t.total * t.weightUnit; !(t.total <= mostTotal && total <= mostTotal) {
		return inputError(CodeValuesTooLarge, "the table's sum of squares is above %g; scale its columns", mostTotal)
	} else if min(total, t.total) < leastTotal && t.distinctRows(2) > 1 {
		return inputError(CodeValuesTooSmall, "the table's sum of squares is below %g; scale its columns", leastTotal)
	}
	t.unit = safeUnit(math.Sqrt(t.total / weight[0]))
	if !owned {
		if t.unit == 1 && weight[0]*linalg.Dot(t.mean, t.mean) <= centredShare*t.total {
			clear(t.mean)
			return nil
		}
		if err := t.checkRoom(8 * t.input.Cols); err != nil {
			return err
		}
		if t.working.Held() {
			t.working = source.Hold(t.working.Matrix().Clone(), t.working.Weights)
		}
	}
	t.transformRows(t.mean, 1)
	shift, _ := t.working.Centroids(nil, 1)
	t.shift = shift.Row(0)
	t.transformRows(t.shift, 1/t.unit)
	t.total = t.working.Squares(make([]float64, mean.Cols))
	return nil
}

// transformRows replaces each working row x by factor (x - origin).
func (t *table) transformRows(origin []float64, factor float64) {
	t.working = t.working.Map(func(block linalg.Matrix) {
		for i := range block.Rows {
			row := block.Row(i)
			for j, v := range origin {
				row[j] = (row[j] - v) * factor
			}
		}
	})
}

// distinctRows counts the different rows, up to the limit.
func (t *table) distinctRows(limit int) int {
	x := t.input
	var seen []int // sorted by their rows
	for i := 0; i < x.Len && len(seen) < limit; i++ {
		at, found := slices.BinarySearchFunc(seen, i, func(a, b int) int { return slices.Compare(x.Row(a), x.Row(b)) })
		if !found && t.input.Weight(i) > 0 {
			seen = slices.Insert(seen, at, i)
		}
	}
	return len(seen)
}

// squares turns a sum of squares of the working rows into one of the input.
func (t *table) squares(working float64) float64 { return working * t.unit * t.unit * t.weightUnit }

// workingLabels returns the label of each working row, given each input row's.
func (t *table) workingLabels(assignments []int) []int32 {
	labels := make([]int32, t.working.Len)
	for i, cluster := range assignments {
		if row := t.workingRow(i); row >= 0 {
			labels[row] = int32(cluster)
		}
	}
	return labels
}

func (t *table) workingRow(i int) int {
	if t.place == nil {
		return i
	}
	return int(t.place[i])
}
