package echelon

import (
	"maps"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/presolve/internal/exact"
)

// Rounding is the share of its terms below which a sum that is not zero is taken
// for the rounding error of data such as 1/3. Nothing is proven from such a sum.
const Rounding = 1e-11

const (
	// pivotShare is the least share of its row's largest candidate that a pivot
	// has, so that the solution stays well scaled when it is rounded.
	pivotShare = 0.1
	// stepWork is the cost of one update's bookkeeping, in units of the budget.
	stepWork = 10
)

// System is a set of homogeneous linear equations, each solved for a pivot.
// Once its budget is spent, its answers mean nothing.
type System struct {
	// Class, if not nil, ranks the unknowns: a pivot is of its row's lowest class.
	Class func(unknown int) int
	// Noise, if not 0, gives up exactness: an entry that cancels to this share of
	// its row's size is zero, and every other is rounded.
	Noise float64
	// Fragile says that, with no Noise, a sum cancelled to within [Rounding] but not
	// to zero. The system then takes no more equations.
	Fragile bool

	budget *exact.Budget
	rows   []exact.Equation // each is free of the pivots before it
	rowOf  map[int]int      // by pivot
	uses   map[int]int      // by unknown
}

// New returns a system with no equation that charges its work to budget.
func New(budget *exact.Budget) *System {
	return &System{budget: budget, rowOf: map[int]int{}, uses: map[int]int{}}
}

// AddAll adds the equations, the short ones first, which keeps the fill low.
func (s *System) AddAll(rows [][]exact.Term) {
	for _, row := range rows {
		for _, t := range row {
			s.uses[t.Index]++
		}
	}
	for _, row := range slices.SortedStableFunc(slices.Values(rows), func(a, b []exact.Term) int { return len(a) - len(b) }) {
		s.Add(row)
	}
}

// Add adds the equation that the terms sum to 0, and returns its pivot, or -1 if
// it follows from the others.
func (s *System) Add(row []exact.Term) int {
	if s.Fragile {
		return -1
	}
	row = s.reduce(row)
	if len(row) == 0 || s.Fragile || s.budget.Spent() {
		return -1
	}
	k := s.pivot(row)
	pivot := row[k]
	row = slices.Delete(row, k, k+1)
	for i, t := range row {
		row[i].Value = s.quo(t.Value, pivot.Value).Neg()
		s.uses[t.Index]++
	}
	s.rowOf[pivot.Index] = len(s.rows)
	s.rows = append(s.rows, exact.Equation{Index: pivot.Index, Terms: row})
	return pivot.Index
}

func (s *System) mulAdd(x, y, z exact.Number) exact.Number {
	if s.Noise != 0 {
		sum := float64(x.Float()*y.Float()) + z.Float()
		if math.Abs(sum) <= Rounding*math.Abs(z.Float()) {
			sum = 0
		}
		return s.finite(sum)
	}
	sum := s.budget.MulAdd(x, y, z)
	s.Fragile = s.Fragile || sum.Sign() != 0 && math.Abs(sum.Float()) < Rounding*math.Abs(z.Float())
	return sum
}

func (s *System) quo(x, y exact.Number) exact.Number {
	if s.Noise != 0 {
		return s.finite(x.Float() / y.Float())
	}
	return s.budget.Quo(x, y)
}

// finite ends the work, by spending the budget, if v has overflowed.
func (s *System) finite(v float64) exact.Number {
	if !(math.Abs(v) <= math.MaxFloat64) {
		s.budget.Exhaust()
		v = 0
	}
	return exact.FromFloat(v)
}

// reduce returns a new row, in order, that has no pivot in it.
func (s *System) reduce(row []exact.Term) []exact.Term {
	sums, size := make(map[int]exact.Number, len(row)), 0.0
	var pending []int // the rows to subtract, ascending
	add := func(scale exact.Number, terms []exact.Term) {
		s.budget.Spend(stepWork * len(terms))
		for _, t := range terms {
			old, seen := sums[t.Index]
			if k, solved := s.rowOf[t.Index]; solved && !seen {
				at, _ := slices.BinarySearch(pending, k)
				pending = slices.Insert(pending, at, k)
			}
			sums[t.Index] = s.mulAdd(scale, t.Value, old)
			size = max(size, math.Abs(scale.Float()*t.Value.Float()))
		}
	}
	add(exact.FromFloat(1), row)
	for len(pending) > 0 && !s.budget.Spent() {
		e := s.rows[pending[0]]
		pending = pending[1:]
		scale := sums[e.Index]
		delete(sums, e.Index)
		if scale.Sign() != 0 {
			add(scale, e.Terms)
		}
	}
	reduced := make([]exact.Term, 0, len(sums))
	for _, i := range slices.Sorted(maps.Keys(sums)) {
		if v := sums[i]; v.Sign() != 0 && (s.Noise == 0 || math.Abs(v.Float()) > s.Noise*size) {
			reduced = append(reduced, exact.Term{Index: i, Value: v})
		}
	}
	return reduced
}

func (s *System) class(t exact.Term) int {
	if s.Class == nil {
		return 0
	}
	return s.Class(t.Index)
}

// pivot returns the place of the least used unknown among the large ones of the
// lowest class. Of equals it takes the last.
func (s *System) pivot(row []exact.Term) int {
	lowest, largest := math.MaxInt, 0.0
	for _, t := range row {
		if class := s.class(t); class < lowest {
			lowest, largest = class, math.Abs(t.Value.Float())
		} else if class == lowest {
			largest = max(largest, math.Abs(t.Value.Float()))
		}
	}
	best := -1
	for k, t := range row {
		if s.class(t) == lowest && math.Abs(t.Value.Float()) >= pivotShare*largest && (best < 0 || s.uses[t.Index] <= s.uses[row[best].Index]) {
			best = k
		}
	}
	return best
}

// Rows returns the equations as they were solved: a pivot may depend on later ones.
func (s *System) Rows() []exact.Equation { return s.rows }

// Solved returns each pivot in terms of the free unknowns alone, by ascending pivot.
func (s *System) Solved() []exact.Equation {
	solved := make([]exact.Equation, len(s.rows))
	for k, e := range slices.Backward(s.rows) {
		solved[k] = exact.Equation{Index: e.Index, Terms: s.reduce(e.Terms)}
		s.rows[k] = solved[k]
	}
	slices.SortFunc(solved, func(a, b exact.Equation) int { return a.Index - b.Index })
	return solved
}

// Complete overwrites the pivots in x with the values that its free unknowns give them.
func (s *System) Complete(x []exact.Number) {
	for _, e := range slices.Backward(s.rows) {
		var sum exact.Number
		for _, t := range e.Terms {
			if s.budget.Spent() {
				return
			}
			sum = s.mulAdd(t.Value, x[t.Index], sum)
		}
		x[e.Index] = sum
	}
}
