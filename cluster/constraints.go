package cluster

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster/internal/constrained"
	"github.com/sdpclust/sdpclust/cluster/proof"
)

// sizeSlack is the share by which limits give way where sizes are not whole
// numbers, so that three rows of 0.1 fit in 0.3 however their sum is rounded.
const sizeSlack = 1e-9

// Constraints are conditions that a clustering must meet. The zero value has none.
//
// A row of weight 0 has no size. It passes links on: two rows that are each
// together with it are together.
type Constraints struct {
	// Together and Apart are pairs of rows, from 0. Rows that are together share a
	// cluster or are both left out; rows that are apart share no cluster.
	Together, Apart [][2]int
	// Trim is the most size that is left out, as outliers: without Sizes, a number
	// of rows.
	Trim float64
	// MinSize and MaxSize limit the size of each cluster. Zero means no limit.
	MinSize, MaxSize float64
	// EqualSizes keeps each cluster's size within (K-1)/K of the largest row's from
	// the mean, which is the total less Trim, over K. Rows of any sizes can be dealt
	// that evenly. Without Sizes, it allows the mean rounded down or up.
	EqualSizes bool
	// Sizes has what each row counts for in Trim and the limits, zero or more. Nil
	// means 1 for every row, whatever its weight.
	Sizes []float64
}

// IsZero reports whether c asks for nothing.
func (c Constraints) IsZero() bool {
	return len(c.Together)+len(c.Apart) == 0 && c.Trim == 0 && c.MinSize == 0 && c.MaxSize == 0 && !c.EqualSizes
}

// newTableFor is newTableMerging for a job with constraints, under which equal
// rows may have to part. Once K is known to be valid, constrain must follow.
func newTableFor(ctx context.Context, x mat.Matrix, weights []float64, policy merging, c Constraints) (*table, error) {
	if !c.IsZero() {
		policy = mergeNever
	}
	return newTableMerging(ctx, x, weights, policy)
}

// isConstrained reports whether the table's constraints rule out any clustering.
func (t *table) isConstrained() bool {
	c := t.constraints
	return len(c.Together)+len(c.Apart) > 0 || c.Trim > 0 || c.MinSize > 0 || c.MaxSize > 0
}

// constrain checks the constraints and makes them the table's, for k clusters.
func (t *table) constrain(c Constraints, k int) error {
	t.constraints = proof.Constraints{}
	if c.IsZero() {
		return nil
	}
	if err := c.check(t.input.Len); err != nil {
		return err
	}
	sizes := t.sumSizes(c.Sizes)
	if c.Trim > 0 && c.Trim >= sizes.total || math.IsInf(sizes.total, 0) {
		return inputError(CodeBadConstraints, "the rows' sizes add up to %.10g, and %.10g may be left out; the sum must be finite and the larger", sizes.total, c.Trim)
	}
	t.constraints = sizes.limits(c, k)
	t.constraints.Together, t.constraints.Apart = t.usedLinks(c.Together, c.Apart)
	if err := cmp.Or(t.checkSums(sizes, k), t.checkLinks(c, k)); err != nil {
		return err
	}
	sizes.tighten(&t.constraints, k)
	return nil
}

func (c Constraints) check(rows int) error {
	valid := func(v float64) bool { return v >= 0 && v <= math.MaxFloat64 }
	if !valid(c.Trim) || !valid(c.MinSize) || !valid(c.MaxSize) {
		return inputError(CodeBadConstraints, "the size to leave out is %v, the least size %v and the most %v; each must be a finite number, zero or more",
			c.Trim, c.MinSize, c.MaxSize)
	}
	if c.Sizes != nil && len(c.Sizes) != rows {
		return inputError(CodeBadConstraints, "there are %d sizes for %d rows", len(c.Sizes), rows)
	}
	if i := slices.IndexFunc(c.Sizes, func(v float64) bool { return !valid(v) }); i >= 0 {
		return rowsError(CodeBadConstraints, "row %v has the size %v; a size must be a finite number, zero or more", rowList{i}, c.Sizes[i])
	}
	for _, link := range slices.Concat(c.Together, c.Apart) {
		if min(link[0], link[1]) < 0 || max(link[0], link[1]) >= rows {
			return inputError(CodeBadConstraints, "a link joins rows %d and %d, but the table has rows 1 to %d", link[0]+1, link[1]+1, rows)
		}
	}
	return nil
}

// usedLinks returns links with the same meaning that name no row of weight 0.
func (t *table) usedLinks(together, apart [][2]int) (usedTogether, usedApart [][2]int) {
	if t.used == t.input.Len {
		return together, apart
	}
	set, count := constrained.LinkedSets(t.input.Len, together)
	first := slices.Repeat([]int{-1}, count)
	for i, s := range set {
		switch {
		case t.workingRow(i) < 0:
		case first[s] < 0:
			first[s] = i
		default:
			usedTogether = append(usedTogether, [2]int{first[s], i})
		}
	}
	for _, link := range apart {
		if a, b := first[set[link[0]]], first[set[link[1]]]; a >= 0 && b >= 0 {
			usedApart = append(usedApart, [2]int{a, b})
		}
	}
	return usedTogether, usedApart
}

// sizeSums describes the sizes of the rows of positive weight.
type sizeSums struct {
	total, smallest, largest float64
	// whole says that all sizes are whole numbers, and their sums exact.
	whole bool
}

func (t *table) sumSizes(sizes []float64) sizeSums {
	if sizes == nil {
		return sizeSums{total: float64(t.used), smallest: 1, largest: 1, whole: true}
	}
	s := sizeSums{smallest: math.Inf(1), whole: true}
	for i, size := range sizes {
		if t.workingRow(i) >= 0 {
			s = sizeSums{s.total + size, min(s.smallest, size), max(s.largest, size), s.whole && size == math.Trunc(size)}
		}
	}
	s.whole = s.whole && s.total < 1<<53
	return s
}

// limits returns the budget and the limits as the searches and proofs take them.
func (s sizeSums) limits(c Constraints, k int) proof.Constraints {
	down, up := math.Floor, math.Ceil
	if !s.whole {
		down = func(most float64) float64 { return min(most*(1+sizeSlack), math.MaxFloat64) }
		up = func(least float64) float64 { return least * (1 - sizeSlack) }
	}
	out := proof.Constraints{Trim: down(c.Trim), MinSize: up(c.MinSize), MaxSize: down(c.MaxSize), Sizes: c.Sizes}
	if out.MaxSize == 0 {
		out.MaxSize = c.MaxSize // below 1, which is not the same as no limit
	}
	if c.EqualSizes {
		kept, spread := s.total-min(c.Trim, out.Trim), float64(k-1)*s.largest
		most := down((kept + spread) / float64(k))
		out.MinSize, out.MaxSize = max(out.MinSize, up((kept-spread)/float64(k))), min(cmp.Or(out.MaxSize, most), most)
	}
	if out.Trim == 0 && s.smallest == 0 {
		out.Trim = c.Trim // below 1, which still has room for the rows of size 0
	}
	return out
}

// tighten narrows each limit to what the other clusters leave. A limit that rules
// nothing out is dropped.
func (s sizeSums) tighten(c *proof.Constraints, k int) {
	var slack float64
	if !s.whole {
		slack = sizeSlack * s.total
	}
	others := float64(k - 1)
	if c.MaxSize >= s.total {
		c.MaxSize = 0
	}
	if c.MaxSize > 0 {
		c.MinSize = max(c.MinSize, s.total-c.Trim-others*c.MaxSize-slack)
	}
	if c.MinSize > 0 {
		c.MaxSize = min(cmp.Or(c.MaxSize, s.total), s.total-others*c.MinSize+slack)
	}
}
