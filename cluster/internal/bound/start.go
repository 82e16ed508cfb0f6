package bound

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/internal/rules"
	"github.com/sdpclust/sdpclust/cluster/proof"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// partitionCosts returns the wssd of a partition of the atoms, each cluster's
// weight, and half of each atom's squared distance from its centroid.
func partitionCosts(atoms *proof.Atoms, labels []int32, k int) (wssd float64, weights, halves []float64) {
	weights, halves = make([]float64, k), make([]float64, len(labels))
	scatters := make([]float64, k)
	for a, c := range labels {
		if c != leftOut {
			weights[c] += atoms.Weight(a)
		}
	}
	for a, c := range labels {
		if c == leftOut {
			continue
		}
		for b, other := range labels {
			if other == c {
				halves[a] += atoms.Cost(a, b)
			}
		}
		scatters[c] += halves[a] / weights[c]
		wssd += halves[a] / weights[c]
	}
	for a, c := range labels {
		if c != leftOut {
			halves[a] = (halves[a]/atoms.Weight(a) - scatters[c]/2) / weights[c]
		}
	}
	return wssd, weights, halves
}

// startFrom returns a solver at a partition's matrix. Its multipliers N, between
// clusters, are near those that would prove the partition optimal; from N = 0 the
// solver needs many times the iterations. A scale of 0 means the partition's wssd.
func startFrom(rng *rand.Rand, atoms *proof.Atoms, ruled *rules.Case, labels []int32, k int, scale float64) *solver {
	wssd, weights, reach := partitionCosts(atoms, labels, k)
	s := newSolver(atoms, ruled, k, cmp.Or(scale, wssd))
	for a, c := range labels {
		if c != leftOut {
			reach[a] += wssd / (4 * float64(k) * weights[c])
		}
	}
	s.startRules(labels, reach)
	for a, c := range labels {
		row := s.signed.row(a)
		for b := range row {
			if roots := s.roots[a] * s.roots[b]; labels[b] == c && c != leftOut {
				row[b] = roots / weights[c]
			} else {
				row[b] = -max(0, s.cost(a, b)/roots-roots*(reach[a]+reach[b])) / s.rho
			}
		}
	}
	s.resetPull()
	n, free := len(labels), k-s.space.fixed()
	guess := linalg.New(min(n-s.space.fixed(), free+spareVectors), n)
	for a, c := range labels {
		if int(c) < free && c != leftOut {
			guess.Set(int(c), a, s.roots[a])
		}
	}
	// A row of costs, less its mean, is mostly a mix of the table's columns.
	for j := free; j < guess.Rows; j++ {
		from, to := rng.IntN(n), rng.IntN(n)
		for a, root := range s.roots {
			guess.Set(j, a, (s.cost(from, a)/atoms.Weight(from)-s.cost(to, a)/atoms.Weight(to))/root)
		}
	}
	s.space.reset(guess)
	return s
}

// startRules takes in the root's constraints. Where atoms may be left out, y is about
// twice their weight times their reach, which this caps at the price of the dearest kept one.
func (s *solver) startRules(labels []int32, reach []float64) {
	if s.rules != nil {
		for _, pair := range s.rules.Apart {
			s.cuts.apart = append(s.cuts.apart, apartPair{first: int32(pair[0]), second: int32(pair[1])})
		}
	}
	l := s.limits
	if l == nil {
		return
	}
	l.addSizeRows(s.roots)
	if !l.Trimmed {
		return
	}
	price := l.Price
	for a, c := range labels {
		if l.Price == 0 && c != leftOut && l.MayLeave(a) && l.Sizes[a] > 0 {
			price = max(price, 2*l.weights[a]*reach[a]/l.Sizes[a])
		}
	}
	l.price = (price - l.Price) / s.rho
	for a, w := range l.weights {
		if most := price * l.Sizes[a] / (2 * w); labels[a] == leftOut || l.MayLeave(a) && reach[a] > most {
			reach[a] = most
		}
		l.y[a] = 2 * w * reach[a] / s.rho
	}
}

// keptApart returns a copy of s for the case that keeps two atoms apart, or that
// keeps one which is named twice.
func (s *solver) keptApart(atoms *proof.Atoms, first, second int) *solver {
	ruled := s.rules
	if first == second {
		ruled = ruled.Keeping(first)
	}
	child := newSolver(atoms, ruled, s.k, s.scale)
	child.rho = s.rho
	copy(child.signed, s.signed)
	child.cuts = s.cuts.renumbered(func(atom int32) int32 { return atom })
	if first != second {
		child.cuts.apart = append(child.cuts.apart, apartPair{first: int32(first), second: int32(second)})
	}
	if s.limits != nil {
		// The terms stay as they are, and are shared.
		child.limits.cuts, child.limits.y, child.limits.price = slices.Clone(s.limits.cuts), slices.Clone(s.limits.y), s.limits.price
	}
	child.resetPull()
	child.space.reset(s.space.vectors)
	return child
}

// merged returns s for the case that joins two atoms. With P_aa' = s_a / s_a' for
// the old atom a in the new atom a', each matrix M becomes P'MP. An atom that is
// named twice is left out.
func (s *solver) merged(atoms *proof.Atoms, first, second int) *solver {
	child := newSolver(atoms, s.rules.Without(first, second), s.k, s.scale)
	child.rho = s.rho
	into, shares := make([]int32, len(s.roots)), slices.Clone(s.roots)
	for a := range into {
		into[a] = int32(a)
		switch {
		case a == second && first == second:
			into[a] = -1
			continue
		case a == second:
			into[a] = int32(first)
		case a > second:
			into[a]--
		}
		shares[a] /= child.roots[into[a]]
	}
	guess := linalg.New(min(s.space.vectors.Rows, atoms.Len()-s.space.fixed()), atoms.Len())
	for a, share := range shares {
		if into[a] < 0 {
			continue
		}
		for b, z := range s.signed.row(a) {
			if into[b] < 0 {
				continue
			}
			if a != b && into[a] == into[b] {
				z *= 2
			}
			child.signed[place(int(into[a]), int(into[b]))] += share * shares[b] * z
		}
		for j := range guess.Rows {
			guess.Row(j)[into[a]] += share * s.space.vectors.At(j, a)
		}
	}
	child.cuts = s.cuts.renumbered(func(atom int32) int32 { return into[atom] })
	if s.limits != nil {
		child.limits.inherit(s.limits, into, child.roots)
	}
	child.resetPull()
	child.space.reset(guess)
	return child
}
