package bound

import (
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/internal/rules"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// maxTerms bounds the terms of a case's size cuts beyond its size rows, and
// termsPerPair does so for each pair of its atoms.
const maxTerms, termsPerPair = 4 << 20, 40

// limits is the part of a solver that size limits and outliers add. Their
// inequalities touch whole rows of V, so they are met on a copy of it, in which the
// entries off the diagonal are taken times sqrt(2) and every step is a plain projection.
type limits struct {
	*rules.Case
	weights []float64
	cuts    []sizeCut
	// Where atoms may be left out, y has the multipliers of Zw <= 1, and price that
	// of the budget. Both are over rho.
	y     []float64
	price float64

	values, start triangle
}

// sizeCut is a cut as the solver meets it: the sum of its terms is at least floor.
type sizeCut struct {
	rules.Cut
	terms []term
	// length is one over the sum of the squared coefficients.
	floor, length float64
}

type term struct {
	place       int32
	coefficient float32
}

// isSizeRow is true for the cuts that hold the size of one atom's cluster. They are never dropped.
func (c *sizeCut) isSizeRow() bool { return c.First == c.Second && c.Form <= rules.SharedMost }

// newLimits returns nil if the case has neither limits nor outliers. It may be nil.
func newLimits(c *rules.Case, weights []float64) *limits {
	if c == nil || !c.Limited && !c.Trimmed {
		return nil
	}
	l := &limits{Case: c, weights: weights}
	if c.Trimmed {
		l.y = make([]float64, len(weights))
	}
	return l
}

// trimmed reports whether atoms may be left out. l may be nil.
func (l *limits) trimmed() bool { return l != nil && l.Trimmed }

// addSizeRows starts a root's cuts. For a = b, these choices make t_c = Z_ac.
func (l *limits) addSizeRows(roots []float64) {
	if !l.Limited {
		return
	}
	var cuts []rules.Cut
	above, below := slices.Repeat([]uint8{rules.ByAC}, len(roots)), slices.Repeat([]uint8{rules.ViaA}, len(roots))
	for a := range roots {
		if l.Least > 0 {
			cuts = append(cuts, rules.Cut{Form: rules.SharedLeast, First: a, Second: a, Choices: above})
		}
		cuts = append(cuts, rules.Cut{Form: rules.SharedMost, First: a, Second: a, Choices: below})
	}
	l.add(cuts, roots)
}

// add works out the terms of cuts, and takes them while there is room.
func (l *limits) add(cuts []rules.Cut, roots []float64) {
	n := len(roots)
	room, leaks := min(maxTerms, termsPerPair*n*n), 0
	count := func(c *sizeCut) {
		if !c.isSizeRow() {
			room -= len(c.terms)
		}
		if c.Form == rules.Leak {
			leaks++
		}
	}
	for i := range l.cuts {
		count(&l.cuts[i])
	}
	sums := newTriangle(n)
	var touched []int32
	for _, cut := range cuts {
		c := sizeCut{Cut: cut}
		if room <= 0 && !c.isSizeRow() || cut.Form == rules.Leak && leaks == rules.MaxLeaks {
			continue
		}
		touched = touched[:0]
		l.Terms(&cut, func(i, j int, coefficient float64) {
			if i != j {
				coefficient /= math.Sqrt2
			}
			at := place(i, j)
			sums[at], touched = sums[at]+coefficient/(roots[i]*roots[j]), append(touched, int32(at))
		})
		var squares float64
		c.terms = make([]term, 0, len(touched))
		for _, at := range touched {
			if v := float32(sums[at]); v != 0 {
				c.terms, squares = append(c.terms, term{at, v}), squares+float64(v)*float64(v)
			}
			sums[at] = 0
		}
		if squares > 0 {
			c.floor, c.length = l.Floor(&cut, l.weights), 1/squares
			l.cuts = append(l.cuts, c)
			count(&c)
		}
	}
}

// renew drops the cuts that have no multiplier, and adds those that X violates.
func (l *limits) renew(x linalg.Matrix, roots []float64, round int) (work float64) {
	if !l.Limited {
		return 0
	}
	l.cuts = slices.DeleteFunc(l.cuts, func(c sizeCut) bool { return c.Multiplier == 0 && !c.isSizeRow() })
	found, work := l.separate(x, roots, round)
	l.add(found, roots)
	return work
}

func (l *limits) terms() (count int) {
	for i := range l.cuts {
		count += len(l.cuts[i].terms)
	}
	return count
}

// roundWork is the sweeps of a round.
func (l *limits) roundWork() float64 {
	n := float64(len(l.weights))
	return roundIterations * (3*n*n + 200*float64(len(l.y)) + 2*float64(l.terms()))
}

// bytes is about what the limits take. l may be nil.
func (l *limits) bytes() int {
	if l == nil {
		return 0
	}
	return 8*l.terms() + len(l.weights)*(len(l.cuts)+8*len(l.weights))
}

// inherit takes over another case's multipliers. into has each of its atoms' number
// here, or -1. Any choices are valid, so a joined atom takes those of its first part.
func (l *limits) inherit(parent *limits, into []int32, roots []float64) {
	l.price = parent.price
	for a, y := range parent.y {
		if into[a] >= 0 {
			l.y[into[a]] += y
		}
	}
	var cuts []rules.Cut
	for _, c := range parent.cuts {
		cut := c.Cut
		cut.First, cut.Second, cut.Choices = int(into[c.First]), int(into[c.Second]), make([]uint8, len(roots))
		for a, choice := range slices.Backward(c.Choices) {
			if into[a] >= 0 {
				cut.Choices[into[a]] = choice
			}
		}
		if min(cut.First, cut.Second) >= 0 {
			cuts = append(cuts, cut)
		}
	}
	l.add(cuts, roots)
}

// each is as for a pool.
func (l *limits) each(add func(a, b int, amount float64)) {
	for i := range l.cuts {
		c := &l.cuts[i].Cut
		if c.Multiplier == 0 {
			continue
		}
		l.Terms(c, func(a, b int, coefficient float64) {
			if a != b {
				coefficient /= 2
			}
			add(a, b, c.Multiplier*coefficient)
		})
	}
	for a, y := range l.y {
		for b, other := range l.y[:a+1] {
			add(a, b, (y*l.weights[b]+other*l.weights[a])/2)
		}
	}
}

func (l *limits) scale(factor float64) {
	for i := range l.cuts {
		l.cuts[i].Multiplier *= factor
	}
	linalg.Scale(factor, l.y)
	l.price *= factor
}

// multipliers returns those of the cuts and of the budget, and the y of a proof, which
// is 0 unless atoms may be left out.
func (l *limits) multipliers(rho float64) (m *rules.Multipliers, y []float64) {
	m, y = &rules.Multipliers{Price: rho * l.price}, make([]float64, len(l.weights))
	for _, c := range l.cuts {
		if c.Multiplier > 0 {
			m.Cuts = append(m.Cuts, c.Cut)
		}
	}
	for a, v := range l.y {
		y[a] = rho * v
	}
	return m, y
}

// sweep is as for a pool.
func (l *limits) sweep(t linalg.Matrix, signed, pull triangle, u []float64, rho float64) {
	if l.values == nil {
		l.values, l.start = newTriangle(t.Rows), newTriangle(t.Rows)
	}
	for a := range t.Rows {
		values, row := l.values.row(a), t.Row(a)
		for b, z := range signed.row(a) {
			values[b] = math.Sqrt2 * (row[b] + (1-overRelaxation)/2*(z+math.Abs(z)))
		}
		values[a] /= math.Sqrt2
	}
	copy(l.start, l.values)
	for i := range l.cuts {
		l.cuts[i].meet(l.values)
	}
	if l.Trimmed {
		l.meetBudget(u, rho)
	}
	for a := range t.Rows {
		start, row, pulls := l.start.row(a), t.Row(a), pull.row(a)
		for b, v := range l.values.row(a) {
			change := v - start[b]
			if a != b {
				change *= 1 / math.Sqrt2
			}
			row[b], pulls[b] = row[b]+change, pulls[b]+change
		}
	}
}

func (c *sizeCut) meet(values []float64) {
	slack := -c.floor
	for _, t := range c.terms {
		slack += float64(t.coefficient) * values[t.place]
	}
	change := max(-c.Multiplier, -slack*c.length)
	if change == 0 {
		return
	}
	c.Multiplier += change
	for _, t := range c.terms {
		values[t.place] += change * float64(t.coefficient)
	}
}

// rest frees the memory that only a sweep needs. l may be nil.
func (l *limits) rest() {
	if l != nil {
		l.values, l.start = nil, nil
	}
}
