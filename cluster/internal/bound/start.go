package bound

import (
	"math/rand/v2"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/proof"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// partitionCosts returns the wssd of a partition of the atoms, each cluster's
// weight, and half of each atom's squared distance from its centroid.
func partitionCosts(atoms *proof.Atoms, labels []int32, k int) (wssd float64, weights, halves []float64) {
	weights, halves = make([]float64, k), make([]float64, len(labels))
	scatters := make([]float64, k)
	for a, c := range labels {
		weights[c] += atoms.Weight(a)
	}
	for a, c := range labels {
		for b, other := range labels {
			if other == c {
				halves[a] += atoms.Cost(a, b)
			}
		}
		scatters[c] += halves[a] / weights[c]
		wssd += halves[a] / weights[c]
	}
	for a, c := range labels {
		halves[a] = (halves[a]/atoms.Weight(a) - scatters[c]/2) / weights[c]
	}
	return wssd, weights, halves
}

// startFrom returns a solver at a partition's matrix. Its multipliers N, between
// clusters, are near those that would prove the partition optimal; from N = 0 the
// solver needs many times the iterations.
func startFrom(rng *rand.Rand, atoms *proof.Atoms, labels []int32, k int) *solver {
	wssd, weights, reach := partitionCosts(atoms, labels, k)
	s := newSolver(atoms, k, wssd)
	for a, c := range labels {
		reach[a] += wssd / (4 * float64(k) * weights[c])
	}
	for a, c := range labels {
		row := s.signed.row(a)
		for b := range row {
			if roots := s.roots[a] * s.roots[b]; labels[b] == c {
				row[b] = roots / weights[c]
			} else {
				row[b] = -max(0, s.cost(a, b)/roots-roots*(reach[a]+reach[b])) / s.rho
			}
		}
	}
	s.resetPull()
	n := len(labels)
	guess := linalg.New(min(n-1, k-1+spareVectors), n)
	for a, c := range labels {
		if int(c) < k-1 {
			guess.Set(int(c), a, s.roots[a])
		}
	}
	// A row of costs, less its mean, is mostly a mix of the table's columns.
	for j := k - 1; j < guess.Rows; j++ {
		from, to := rng.IntN(n), rng.IntN(n)
		for a, root := range s.roots {
			guess.Set(j, a, (s.cost(from, a)/atoms.Weight(from)-s.cost(to, a)/atoms.Weight(to))/root)
		}
	}
	s.space.reset(guess)
	return s
}

// keptApart returns a copy of s for the case that keeps two atoms apart.
func (s *solver) keptApart(atoms *proof.Atoms, first, second int) *solver {
	child := newSolver(atoms, s.k, s.scale)
	child.rho = s.rho
	copy(child.signed, s.signed)
	child.cuts = s.cuts.renumbered(func(atom int32) int32 { return atom })
	child.cuts.apart = append(child.cuts.apart, apartPair{first: int32(first), second: int32(second)})
	child.resetPull()
	child.space.reset(s.space.vectors)
	return child
}

// merged returns s for the case that joins two atoms. With P_aa' = s_a / s_a' for
// the old atom a in the new atom a', each matrix M becomes P'MP.
func (s *solver) merged(atoms *proof.Atoms, first, second int) *solver {
	child := newSolver(atoms, s.k, s.scale)
	child.rho = s.rho
	into, shares := make([]int32, len(s.roots)), slices.Clone(s.roots)
	for a := range into {
		into[a] = int32(a)
		switch {
		case a == second:
			into[a] = int32(first)
		case a > second:
			into[a]--
		}
		shares[a] /= child.roots[into[a]]
	}
	guess := linalg.New(min(s.space.vectors.Rows, atoms.Len()-1), atoms.Len())
	for a, share := range shares {
		for b, z := range s.signed.row(a) {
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
	child.resetPull()
	child.space.reset(guess)
	return child
}
