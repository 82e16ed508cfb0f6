package rules

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster/internal/source"
)

const (
	// Roundoff is twice the relative error of one floating-point operation. The
	// spare half pays for second-order terms and for rounding in the allowances.
	Roundoff = 0x1p-52
	// Underflow exceeds all that products too small to store can add up to.
	Underflow = 1e-290
	// sizeBits is the length of the sizes' total in steps. The three spare bits keep
	// sums of a few such totals exact.
	sizeBits = 50
)

// Constraints are those of package proof, which documents them.
type Constraints struct {
	Together, Apart  [][2]int
	Trim             float64
	MinSize, MaxSize float64
	Sizes            []float64
}

// IsZero reports whether c allows every clustering.
func (c Constraints) IsZero() bool {
	return len(c.Together)+len(c.Apart) == 0 && c.Trim == 0 && !c.Limited()
}

// Limited reports whether c limits the clusters' sizes.
func (c Constraints) Limited() bool { return c.MinSize != 0 || c.MaxSize != 0 }

// Table is rows under constraints. It is a matrix, and so passes through the
// exported functions of package proof.
type Table struct {
	source.Rows
	Constraints
	// Sharing is changed only by [Table.Shared].
	Sharing

	// sets names for each row one that it is together with, and neighbours lists the
	// sets that a set is apart from.
	sets       []int32
	neighbours map[int32][]int32
	// Proofs count sizes in units of 2^exponent, as whole multiples of step, so that
	// their sums are exact. In those units, total is at least the whole table's size.
	exponent    int
	step, total float64
	// ballastShare is what a row of ballast weighs, for each unit of a
	// group's weight, and offset at least what sharing adds to the groups' optima.
	ballastShare, offset float64
}

// New checks the constraints against a table whose weights are valid. It returns
// nil if there are none.
func New(x source.Rows, c Constraints) (*Table, error) {
	if c.IsZero() {
		return nil, nil
	}
	bad := func(v float64) bool { return !(v >= 0 && v <= math.MaxFloat64) }
	if bad(c.Trim) || bad(c.MinSize) || bad(c.MaxSize) || slices.ContainsFunc(c.Sizes, bad) || c.Sizes != nil && len(c.Sizes) != x.Len {
		return nil, fmt.Errorf("a size or a limit is negative or not finite, or the sizes are not those of %d rows", x.Len)
	}
	for _, link := range slices.Concat(c.Together, c.Apart) {
		if min(link[0], link[1]) < 0 || max(link[0], link[1]) >= x.Len || x.Weight(link[0]) == 0 || x.Weight(link[1]) == 0 {
			return nil, errors.New("a link names a row that is not in the table, or has the weight 0")
		}
	}
	t := &Table{Rows: x, Constraints: c}
	t.link()
	t.chooseStep()
	return t, nil
}

// link names each set of rows that are together by its first.
func (t *Table) link() {
	t.sets, t.neighbours = make([]int32, t.Len), map[int32][]int32{}
	for i := range t.sets {
		t.sets[i] = int32(i)
	}
	find := func(row int) int32 {
		i := int32(row)
		for t.sets[i] != i {
			t.sets[i] = t.sets[t.sets[i]]
			i = t.sets[i]
		}
		return i
	}
	for _, link := range t.Together {
		a, b := find(link[0]), find(link[1])
		t.sets[max(a, b)] = min(a, b)
	}
	for i := range t.sets {
		t.sets[i] = find(i)
	}
	for _, link := range t.Apart {
		if a, b := t.sets[link[0]], t.sets[link[1]]; a != b {
			t.neighbours[a], t.neighbours[b] = append(t.neighbours[a], b), append(t.neighbours[b], a)
		}
	}
}

func (t *Table) chooseStep() {
	var largest, sum float64
	for i := range t.Len {
		largest = max(largest, t.Size(i))
	}
	_, t.exponent = math.Frexp(largest)
	t.exponent--
	for i := range t.Len {
		sum += math.Ldexp(t.Size(i), -t.exponent)
	}
	_, bits := math.Frexp(sum)
	t.step = math.Ldexp(1, bits-sizeBits)
	for i := range t.Len {
		t.total += t.up(t.Size(i))
	}
}

// down and up take a size to the proofs' unit and a whole number of steps.
func (t *Table) down(size float64) float64 {
	return math.Floor(math.Ldexp(size, -t.exponent)/t.step) * t.step
}

func (t *Table) up(size float64) float64 {
	if size == 0 {
		return 0
	}
	return max(1, math.Ceil(math.Ldexp(size, -t.exponent)/t.step)) * t.step
}

// Or returns t, or the rows x if t is nil.
func (t *Table) Or(x source.Rows) mat.Matrix {
	if t == nil {
		return x
	}
	return t
}

// Size returns what a row counts for in the budget and the limits.
func (t *Table) Size(row int) float64 {
	switch {
	case t.Weight(row) == 0:
		return 0
	case t.Sizes == nil:
		return 1
	}
	return t.Sizes[row]
}

// Set returns a number that the rows which are together have in common.
func (t *Table) Set(row int) int32 { return t.sets[row] }

// Subset returns the listed rows, for stating a group of them. It has the same
// atoms and cases as the group has in t.
func (t *Table) Subset(rows []int) *Table {
	part := *t
	part.Rows, part.Together, part.Apart = t.Rows.Subset(rows), nil, nil
	part.sets, part.Sizes = make([]int32, len(rows)), make([]float64, len(rows))
	for at, i := range rows {
		part.sets[at], part.Sizes[at] = t.sets[i], t.Size(i)
	}
	return &part
}

// Check returns how a partition breaks the constraints, or nil. It has a cluster
// below k for each row, or -1 for one that is left out.
func (t *Table) Check(clusters []int, k int) error {
	for _, link := range t.Together {
		if clusters[link[0]] != clusters[link[1]] {
			return fmt.Errorf("it separates rows %d and %d, which must be together", link[0]+1, link[1]+1)
		}
	}
	for _, link := range t.Apart {
		if clusters[link[0]] == clusters[link[1]] && clusters[link[0]] >= 0 {
			return fmt.Errorf("it joins rows %d and %d, which must be apart", link[0]+1, link[1]+1)
		}
	}
	sizes := make([]float64, k+1)
	for i, c := range clusters {
		if c < 0 && t.Trim == 0 && t.Weight(i) > 0 {
			return fmt.Errorf("it leaves out row %d, and none may be left out", i+1)
		}
		sizes[c+1] += t.Size(i)
	}
	if sizes[0] > t.Trim {
		return fmt.Errorf("the rows that it leaves out have the size %.8g, and the most is %.8g", sizes[0], t.Trim)
	}
	for c, size := range sizes[1:] {
		if size < t.MinSize || size > t.MaxSize && t.MaxSize > 0 {
			return fmt.Errorf("cluster %d has the size %.8g, which is outside the limits", c+1, size)
		}
	}
	return nil
}

// KeptWeights returns the rows' weights, with 0 for those that a partition leaves out.
func KeptWeights(x source.Rows, clusters []int) []float64 {
	if !slices.Contains(clusters, -1) || len(clusters) != x.Len {
		return x.Weights
	}
	weights := make([]float64, x.Len)
	for i, c := range clusters {
		if c >= 0 {
			weights[i] = x.Weight(i)
		}
	}
	return weights
}
