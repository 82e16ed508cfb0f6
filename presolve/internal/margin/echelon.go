package margin

import (
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/presolve/internal/exact"
)

// freeBits is the precision kept of a free unknown. It is short enough that
// sums with small integers mostly stay float64.
const freeBits = 36

// echelon is a homogeneous linear system under exact elimination. Once the
// budget is spent, its results mean nothing.
type echelon struct {
	budget   *exact.Budget
	scales   []float64        // the natural size of each unknown
	solved   []exact.Equation // each is free of the pivots before it
	rank     []int            // the place in solved of each unknown, or -1
	residues bool             // some sum all but cancelled

	work    []exact.Number
	listed  []bool
	touched []int
}

func newEchelon(scales []float64, budget *exact.Budget) *echelon {
	n := len(scales)
	return &echelon{budget: budget, scales: scales, rank: positions(n, nil), work: make([]exact.Number, n), listed: make([]bool, n)}
}

// add imposes that a row's product with the unknowns is 0, and reports whether
// that is news.
func (e *echelon) add(row []exact.Term) bool {
	if len(e.solved) == len(e.scales) || e.budget.Spent() {
		return false
	}
	rest := e.reduce(row)
	if len(rest) == 0 {
		return false
	}
	// The largest pivot keeps the exact solution near the approximate one.
	size := func(t exact.Term) float64 { return math.Abs(t.Value.Float()) * e.scales[t.Index] }
	best := 0
	for k, t := range rest {
		if size(t) >= size(rest[best]) {
			best = k
		}
	}
	pivot := rest[best]
	rest = slices.Delete(rest, best, best+1)
	for k := range rest {
		rest[k].Value = e.budget.Quo(rest[k].Value, pivot.Value).Neg()
	}
	e.rank[pivot.Index] = len(e.solved)
	e.solved = append(e.solved, exact.Equation{Index: pivot.Index, Terms: rest})
	return true
}

// reduce returns a row with every pivot substituted.
func (e *echelon) reduce(row []exact.Term) (rest []exact.Term) {
	for k, last := e.scatter(one, row, len(e.solved), -1); k <= last && !e.budget.Spent(); k++ {
		q := e.solved[k]
		if factor := e.work[q.Index]; factor.Sign() != 0 {
			e.work[q.Index] = exact.Number{}
			_, last = e.scatter(factor, q.Terms, k, last)
		}
	}
	slices.Sort(e.touched)
	for _, j := range e.touched {
		if e.work[j].Sign() != 0 {
			rest = append(rest, exact.Term{Index: j, Value: e.work[j]})
		}
		e.work[j], e.listed[j] = exact.Number{}, false
	}
	e.touched = e.touched[:0]
	return rest
}

// scatter adds a multiple of a row to the work, and widens the range of the
// equations whose pivots are in it.
func (e *echelon) scatter(factor exact.Number, row []exact.Term, first, last int) (int, int) {
	for _, t := range row {
		if !e.listed[t.Index] {
			e.listed[t.Index], e.touched = true, append(e.touched, t.Index)
		}
		sum := e.budget.MulAdd(factor, t.Value, e.work[t.Index])
		e.work[t.Index], e.residues = sum, e.residues || isResidue(sum, e.work[t.Index])
		if k := e.rank[t.Index]; k >= 0 {
			first, last = min(first, k), max(last, k)
		}
	}
	return first, last
}

// near returns the solution whose free unknowns are those of x, shortened.
func (e *echelon) near(x []float64) []exact.Number {
	largest := 0.0
	for j, v := range x {
		largest = max(largest, math.Abs(v)/e.scales[j])
	}
	_, exponent := math.Frexp(largest)
	out := make([]exact.Number, len(x))
	for j, v := range x {
		unit := math.Ldexp(e.scales[j], exponent-freeBits)
		if short := math.Round(v/unit) * unit; finite(short) && e.rank[j] < 0 {
			out[j] = exact.FromFloat(short)
		}
	}
	for _, q := range slices.Backward(e.solved) {
		for _, t := range q.Terms {
			if !e.budget.Spent() {
				out[q.Index] = e.budget.MulAdd(t.Value, out[t.Index], out[q.Index])
			}
		}
	}
	return out
}

// solutions returns a basis of the solutions, one for each free unknown.
func (e *echelon) solutions() [][]exact.Term {
	vectors := make([][]exact.Term, len(e.scales))
	for k := len(e.solved) - 1; k >= 0 && !e.budget.Spent(); k-- {
		q := &e.solved[k]
		q.Terms = e.reduce(q.Terms)
		for _, t := range q.Terms {
			vectors[t.Index] = append(vectors[t.Index], exact.Term{Index: q.Index, Value: t.Value})
		}
	}
	var all [][]exact.Term
	for j, v := range vectors {
		if e.rank[j] < 0 {
			all = append(all, append(v, exact.Term{Index: j, Value: one}))
		}
	}
	return all
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }
