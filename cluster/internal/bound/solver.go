package bound

import (
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/internal/rules"
	"github.com/sdpclust/sdpclust/cluster/proof"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

const (
	// overRelaxation lengthens the step towards the projection.
	overRelaxation = 1.6
	// A round is a search for violated cuts and roundIterations iterations.
	roundIterations = 10
	// The penalty starts at startPenalty times wssd/k and stays within the
	// limits; without the lower one, cases with many clusters stall.
	leastPenalty, startPenalty, mostPenalty = 1, 3, 10
	// No cost counts for more than farCost times the wssd, for each unit of its
	// atoms' weight. Such atoms are never together anyway, and their true costs
	// would drown the others' digits.
	farCost = 100
)

// triangle is the lower half of a symmetric matrix, row after row.
type triangle []float64

func newTriangle(n int) triangle { return make(triangle, n*(n+1)/2) }

func (t triangle) row(i int) []float64 { return t[i*(i+1)/2:][:i+1] }

// place returns the index of entry (i, j), in either order.
func place(i, j int) int {
	i, j = max(i, j), min(i, j)
	return i*(i+1)/2 + j
}

// solver is the ADMM for one case. It alternates between the matrices with the
// right eigenvalues, X, and those with the right entries, V:
//
//	X = the projection of V + N + U - C/rho
//	V = V + 1.6 (X - V), then projected on each cut in turn and on V >= 0
//
// N holds the multipliers of V >= 0 and U those of the cuts, both over rho, and
// the last line is a step of Dykstra's method, started from them.
type solver struct {
	atoms *proof.Atoms
	// rules is what the verifier derives for the atoms under constraints, or nil.
	rules *rules.Case
	k     int
	roots []float64
	// scale is the wssd of a good partition, in the atoms' units.
	scale, rho float64
	// signed is V - N, of which one is always zero, and pull is U - C/rho.
	signed, pull triangle
	cuts         pool
	space        eigenspace
	// limits is nil unless sizes are limited or atoms may be left out.
	limits *limits
	// X is factor' factor.
	factor linalg.Matrix
	// before is signed before the last iteration, when the penalty is due.
	before     triangle
	iterations int
	ownWork    float64
}

func (s *solver) work() float64 { return s.ownWork + s.space.work }

func newSolver(atoms *proof.Atoms, c *rules.Case, k int, scale float64) *solver {
	n := atoms.Len()
	s := &solver{
		atoms: atoms, rules: c, k: k, roots: make([]float64, n), scale: scale, rho: startPenalty * scale / float64(k),
		signed: newTriangle(n), pull: newTriangle(n),
	}
	weights := make([]float64, n)
	for a := range s.roots {
		weights[a], s.roots[a] = atoms.Weight(a), math.Sqrt(atoms.Weight(a))
	}
	s.limits = newLimits(c, weights)
	s.space.loose = s.limits.trimmed()
	s.space.u = slices.Clone(s.roots)
	linalg.Scale(1/linalg.Norm(s.roots), s.space.u)
	return s
}

// cost returns the cost of two atoms as the solver counts it.
func (s *solver) cost(a, b int) float64 {
	cost := s.atoms.Cost(a, b)
	if limit := farCost * s.scale * (s.atoms.Weight(a) + s.atoms.Weight(b)); cost > limit && a != b {
		return limit
	}
	return cost
}

// resetPull computes pull from the costs and the cuts' multipliers.
func (s *solver) resetPull() {
	for a, root := range s.roots {
		row, factor := s.pull.row(a), -1/(root*s.rho)
		for b := range row {
			row[b] = factor * s.cost(a, b) / s.roots[b]
		}
	}
	add := func(a, b int, amount float64) { s.pull[place(a, b)] += amount / (s.roots[a] * s.roots[b]) }
	s.cuts.each(add)
	if s.limits != nil {
		s.limits.each(add)
	}
	s.cuts.index(s.roots)
}

// advance makes a round and returns an estimate of the bound, in
// the atoms' units. t is a scratch matrix of the case's order.
func (s *solver) advance(t linalg.Matrix) float64 {
	if s.factor.Rows > 0 {
		linalg.Syrk(linalg.Trans, 1, s.factor, 0, t)
		s.adaptPenalty(t)
		s.cuts.renew(separate(t, s.roots, s.iterations/roundIterations), s.roots)
		if s.limits != nil {
			s.ownWork += s.limits.renew(t, s.roots, s.iterations/roundIterations) + s.limits.roundWork()
		}
	}
	s.load(t, 1)
	for step := range roundIterations {
		s.iterations++
		if step == roundIterations-1 && s.iterations%(2*roundIterations) == 0 {
			s.before = slices.Clone(s.signed)
		}
		s.iterate(t, step == 0)
	}
	s.ownWork += roundWork(t.Rows, s.k, s.factor.Rows, s.cuts.size())
	return s.estimate(t)
}

// load sets t to pull + N, plus V if withV is 1.
func (s *solver) load(t linalg.Matrix, withV float64) {
	for a := range t.Rows {
		row, pull := t.Row(a)[:a+1], s.pull.row(a)
		for b, z := range s.signed.row(a) {
			row[b] = pull[b] + ((withV+1)*math.Abs(z)+(withV-1)*z)/2
		}
	}
}

// iterate takes V + N + pull in the lower triangle of t, and leaves it there.
func (s *solver) iterate(t linalg.Matrix, first bool) {
	t.MirrorLower()
	s.factor = s.space.project(t, s.k, first)
	linalg.Syrk(linalg.Trans, overRelaxation, s.factor, 0, t)
	s.cuts.sweep(t, s.signed, s.pull)
	if s.limits != nil {
		s.limits.sweep(t, s.signed, s.pull, s.space.u, s.rho)
	}
	for a := range t.Rows {
		linalg.SplitSigns(t.Row(a)[:a+1], s.signed.row(a), s.pull.row(a), 1-overRelaxation)
	}
}

// estimate returns u'Gu plus the k-1 least Ritz values of G = C - rho (N + U).
// With eigenvalues in their place that is a bound; as it is, it is too high and
// only tells when a proof is worth trying. Where atoms may be left out, it has the k
// least Ritz values and no u. Constraints add their own figure.
func (s *solver) estimate(t linalg.Matrix) float64 {
	s.load(t, 0)
	t.MirrorLower()
	var sum, figure float64
	if !s.space.loose {
		sum = linalg.Dot(s.space.u, s.space.imageOfU(t))
	}
	values, _ := s.space.expand(t, s.k-s.space.fixed())
	for _, v := range values {
		if v > 0 || s.rules.Full() {
			sum += v
		}
	}
	if l := s.limits; l != nil {
		m, y := l.multipliers(s.rho)
		figure = l.Figure(m, s.rho, y, l.weights)
	}
	return figure - s.rho*sum
}

// adaptPenalty balances how far V is from X against how far it last moved.
func (s *solver) adaptPenalty(x linalg.Matrix) {
	const tooFar, tooNear, step = 6, 1.5, 1.5
	if s.before == nil {
		return
	}
	var apart, moved float64
	for a := range x.Rows {
		before, row := s.before.row(a), x.Row(a)
		for b, z := range s.signed.row(a) {
			v := (z + math.Abs(z)) / 2
			change := v - (before[b]+math.Abs(before[b]))/2
			apart, moved = apart+(v-row[b])*(v-row[b]), moved+change*change
		}
	}
	s.before = nil
	least := float64(leastPenalty)
	if s.rules != nil && s.rules.Limited {
		least = startPenalty // below it, the large multipliers of size cuts grow too slowly
	}
	switch unit := s.scale / float64(s.k); {
	case apart > tooFar*tooFar*moved:
		s.setPenalty(min(s.rho*step, mostPenalty*unit))
	case apart < tooNear*tooNear*moved:
		s.setPenalty(max(s.rho/step, least*unit))
	}
}

// setPenalty changes rho and leaves rho times each multiplier as it is.
func (s *solver) setPenalty(rho float64) {
	factor := s.rho / rho
	s.rho = rho
	for i, z := range s.signed {
		s.signed[i] = (z+math.Abs(z))/2 + factor*(z-math.Abs(z))/2
	}
	linalg.Scale(factor, s.pull)
	s.cuts.scale(factor)
	if s.limits != nil {
		s.limits.scale(factor)
	}
}
