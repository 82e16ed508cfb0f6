package sdp

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/internal/linalg"
)

// budgetTolerance is the share of the trace row's right-hand side that may be
// left over, or overspent, by rounding.
const budgetTolerance = 0x1p-49

// SolveEigen solves a problem whose feasible set is a Fantope, with one
// eigendecomposition for each pair of blocks and no iteration. The constraints,
// in any order and each at any scale, must be exactly these:
//
//   - Fixed rows: the diagonal entry equals a positive number, and each other
//     entry of the row equals 0.
//   - Pairs: the other rows of a block form a matrix V, those of another block
//     form W, and V + W = I is stated entry by entry. An entry of a diagonal
//     block counts as a block of its own.
//   - One trace row: the sum of w tr(V) over all pairs equals a number that it
//     can reach. The weights w have one sign. Fixed entries may take part.
//
// The objective is free. By Ky Fan's theorem the best V are projections on its
// leading eigenvectors, so the trace is spent on those that gain most for it.
//
// Any other valid problem gives an error that wraps [ErrNotFantope]. That
// includes one with a diagonal entry fixed at 0, which presolving removes.
//
// The status comes from the DIMACS errors, recomputed from p. An objective whose
// entries are all below 1 must also pass when it is scaled up to that size.
func SolveEigen(ctx context.Context, p *Problem, s Settings) (*Solution, error) {
	if err := cmp.Or(ctx.Err(), s.validate(), p.Validate()); err != nil {
		return nil, err
	}
	f, err := recognise(p)
	if err != nil {
		return nil, err
	}
	x, y, err := f.solve(ctx)
	if err != nil {
		return nil, err
	}
	z := slack(p, y)
	r := measure(p, x, y, z)
	return &Solution{
		Status: s.judge(r.strictWorst()), X: x, Y: y, Z: z,
		PrimalObjective: r.primalObjective, DualObjective: r.dualObjective, DIMACS: r.errors(1),
	}, nil
}

// budget is the trace row, less its fixed entries, divided by unit so that its
// least weight is 1.
type budget struct{ unit, amount, tolerance float64 }

// spectrum holds the leading eigenpairs of a group's cost.
type spectrum struct {
	weight  float64 // in the budget's unit
	values  []float64
	vectors linalg.Matrix
	shares  []float64 // the eigenvalues of the best V, in [0, 1]
}

// solve returns an optimal primal point and its multipliers.
func (f *fantope) solve(ctx context.Context) (x Matrix, y []float64, err error) {
	b, err := f.budget()
	if err != nil {
		return Matrix{}, nil, err
	}
	cost := NewMatrix(f.p.Blocks)
	cost.add(1, f.p.Objective)
	spectra := make([]spectrum, len(f.groups))
	for i, g := range f.groups {
		spectra[i] = f.decompose(g, cost, b)
		if err := ctx.Err(); err != nil {
			return Matrix{}, nil, err
		}
	}
	price := spend(spectra, b)
	return f.primal(spectra), f.dual(spectra, cost, price, b), nil
}

func (f *fantope) budget() (budget, error) {
	unit, capacity := 1.0, 0.0
	for i, g := range f.groups {
		if i == 0 || math.Abs(g.weight) < math.Abs(unit) {
			unit = g.weight
		}
	}
	for _, g := range f.groups {
		capacity += g.weight / unit * float64(len(g.rows))
	}
	amount := f.p.Constraints[f.trace].RHS / unit
	magnitude := math.Abs(amount)
	for _, r := range f.rows {
		spent := r.weight / unit * r.value
		amount -= spent
		magnitude += math.Abs(spent)
	}
	tolerance := budgetTolerance * magnitude
	if !finite(amount) || amount < -tolerance || amount > capacity+tolerance {
		return budget{}, refuse("the trace row, constraint %d, asks the pairs for %g, but they can only give 0 to %g",
			f.trace+1, amount, capacity)
	}
	return budget{unit, max(0, amount), tolerance}, nil
}

// decompose finds as many eigenpairs of a group's cost as the budget can reach.
// With W = I - V, that cost is the objective on V less the objective on W.
func (f *fantope) decompose(g group, cost Matrix, b budget) spectrum {
	n := len(g.rows)
	a := linalg.New(n, n)
	f.eachPlace(g, func(i, j int, v, w place) {
		a.Set(i, j, cost.At(v.block, v.row, v.col)-cost.At(w.block, w.row, w.col))
	})
	s := spectrum{weight: g.weight / b.unit}
	exponent := normalise(a)
	s.values, s.vectors = linalg.TopEigen(a, int(min(float64(n), b.amount/s.weight+1)))
	for i, v := range s.values {
		s.values[i] = math.Ldexp(v, exponent)
	}
	s.shares = make([]float64, len(s.values))
	return s
}

// spend shares out the budget, as in a fractional knapsack, and returns its
// price: the gain for a unit of trace on the last eigenvector bought.
func spend(spectra []spectrum, b budget) (price float64) {
	type offer struct {
		gain, weight float64
		share        *float64
	}
	var offers []offer
	for _, s := range spectra {
		for i, v := range s.values {
			offers = append(offers, offer{v / s.weight, s.weight, &s.shares[i]})
		}
	}
	slices.SortStableFunc(offers, func(a, b offer) int { return cmp.Compare(b.gain, a.gain) })
	left := b.amount
	for _, o := range offers {
		price = o.gain
		if left < o.weight-b.tolerance {
			*o.share = left / o.weight
			break
		}
		*o.share = 1
		left -= o.weight
		if left <= b.tolerance {
			break
		}
	}
	return price
}

func (f *fantope) primal(spectra []spectrum) Matrix {
	x := NewMatrix(f.p.Blocks)
	for _, r := range f.rows {
		if r.fixed {
			x.Set(r.block, r.index, r.index, r.value)
		}
	}
	for k, s := range spectra {
		best := s.compose(s.shares)
		f.eachPlace(f.groups[k], func(i, j int, v, w place) {
			identity := 0.0
			if i == j {
				identity = 1
			}
			x.Set(v.block, v.row, v.col, best.At(i, j))
			x.Set(w.block, w.row, w.col, identity-best.At(i, j))
		})
	}
	return x
}

// dual returns the multipliers whose slack Z is zero in the fixed rows, and on
// each W is the positive part of the group's cost less the price of its trace.
// The slack on V is then the negative part. It overwrites cost.
func (f *fantope) dual(spectra []spectrum, cost Matrix, price float64, b budget) []float64 {
	y := make([]float64, len(f.p.Constraints))
	y[f.trace] = price / b.unit
	target := cost // becomes Z + F0 less the trace row's term, wherever a tie reads it
	target.add(-y[f.trace], f.p.Constraints[f.trace].Entries)
	for k, s := range spectra {
		gains := make([]float64, len(s.values))
		for i, v := range s.values {
			gains[i] = max(0, v/s.weight-price) * s.weight
		}
		surplus := s.compose(gains)
		f.eachPlace(f.groups[k], func(i, j int, _, w place) {
			target.Set(w.block, w.row, w.col, target.At(w.block, w.row, w.col)+surplus.At(i, j))
		})
	}
	for _, t := range f.ties {
		y[t.constraint] = target.At(t.entry.Block, t.entry.Row, t.entry.Col) / t.entry.Value
	}
	return y
}

// compose returns the lower triangle of the matrix that has the spectrum's
// eigenvectors and the given nonnegative eigenvalues.
func (s spectrum) compose(values []float64) linalg.Matrix {
	factor := s.vectors.Clone()
	for i, v := range values {
		linalg.Scale(math.Sqrt(v), factor.Row(i))
	}
	a := linalg.New(factor.Cols, factor.Cols)
	linalg.Syrk(linalg.Trans, 1, factor, 0, a)
	return a
}

// place is where an entry lies in X.
type place struct{ block, row, col int }

// eachPlace visits the lower triangle of a group, with the places of its entry
// (i, j) in V and in W.
func (f *fantope) eachPlace(g group, visit func(i, j int, v, w place)) {
	for i, at := range g.rows {
		a := &f.rows[at]
		mate := &f.rows[a.mate]
		for j, at := range g.rows[:i+1] {
			b := &f.rows[at]
			visit(i, j, place{a.block, a.index, b.index}, place{mate.block, mate.index, f.rows[b.mate].index})
		}
	}
}
