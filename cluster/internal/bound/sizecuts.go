package bound

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/internal/rules"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

const (
	// Each round tries so many partners for each apex, and grows so many sets for leaks.
	sizePartners, leakStarts = 24, 12
	// A size cut must be violated by this share of its apex's Most Z_aa, and a leak by
	// this share of its floor.
	sizeViolation, leakViolation = 2e-3, 1e-2
)

// sizeSeparator looks for violated size cuts in Z.
type sizeSeparator struct {
	*limits
	z linalg.Matrix
	// sized lists the atoms that have a size, and totals is Zs.
	sized            []int
	diagonal, totals []float64
}

// separate returns size cuts that the whole matrix X violates, the worst first. It spoils x.
func (l *limits) separate(x linalg.Matrix, roots []float64, round int) (cuts []rules.Cut, work float64) {
	n := len(roots)
	s := sizeSeparator{limits: l, z: x, diagonal: make([]float64, n), totals: make([]float64, n)}
	for a, root := range roots {
		row := x.Row(a)[:n]
		for b := range row {
			row[b] /= root * roots[b]
		}
		s.diagonal[a], s.totals[a] = row[a], linalg.Dot(row, l.Sizes)
		if l.Sizes[a] > 0 {
			s.sized = append(s.sized, a)
		}
	}
	rng := rand.New(rand.NewPCG(uint64(round), uint64(n)))
	if bulk := l.Bulk(l.weights); bulk > 0 && l.Least > 0 && !l.Trimmed {
		for range leakStarts {
			cut, found := s.growLeak(rng.IntN(n), bulk)
			if found && !slices.ContainsFunc(cuts, func(c rules.Cut) bool { return slices.Equal(c.Choices, cut.Choices) }) {
				cuts = append(cuts, cut)
			}
		}
		work += 3 * leakStarts * float64(n*n)
	}
	var found []violatedCut
	for a := range n {
		found = append(found, s.worstAt(a, rng)...)
	}
	slices.SortStableFunc(found, func(a, b violatedCut) int { return cmp.Compare(b.share, a.share) })
	for _, v := range found {
		cuts = append(cuts, rules.Cut{Form: v.form, First: v.apex, Second: v.partner, Choices: s.choices(v)})
	}
	return cuts, work + (5*sizePartners+60)*float64(n*len(s.sized))
}

type violatedCut struct {
	form          rules.Form
	apex, partner int
	share         float64
}

// worstAt returns the worst cut of each form with this apex, among some partners.
func (s *sizeSeparator) worstAt(a int, rng *rand.Rand) []violatedCut {
	worst, aa := make([]violatedCut, rules.Leak), s.diagonal[a]
	for range sizePartners {
		b := rng.IntN(len(s.diagonal))
		if b == a {
			continue
		}
		ab := s.z.At(a, b)
		above, below := s.shared(a, b)
		for form, violation := range [...]float64{
			rules.SharedLeast: s.Least*ab - above,
			rules.SharedMost:  below - s.Most*ab,
			rules.OwnLeast:    s.Least*(aa-ab) - (s.totals[a] - below),
			rules.OwnMost:     s.totals[a] - above - s.Most*(aa-ab),
		} {
			if share := violation / s.Most; share > worst[form].share {
				worst[form] = violatedCut{rules.Form(form), a, b, share}
			}
		}
	}
	// An atom that is left out has a diagonal near 0, and no cut is worth its while.
	least := sizeViolation * max(aa, 1/linalg.Dot(s.weights, s.weights))
	return slices.DeleteFunc(worst, func(v violatedCut) bool {
		return v.share <= least || s.Least == 0 && (v.form == rules.SharedLeast || v.form == rules.OwnLeast)
	})
}

// shared returns the sum of s_c t_c, with the best stand-ins from above and from below.
func (s *sizeSeparator) shared(a, b int) (above, below float64) {
	first, second, ab := s.z.Row(a), s.z.Row(b), s.z.At(a, b)
	viaA, viaB := ab-s.diagonal[a], ab-s.diagonal[b]
	for _, c := range s.sized {
		ac, bc := first[c], second[c]
		above += s.Sizes[c] * min(ab, ac, bc)
		below -= s.Sizes[c] * min(0, -viaA-ac, -viaB-bc, s.diagonal[c]-ac-bc)
	}
	return above, below
}

// choices returns the best stand-ins for a cut.
func (s *sizeSeparator) choices(v violatedCut) []uint8 {
	a, b, choices := v.apex, v.partner, make([]uint8, len(s.diagonal))
	ab := s.z.At(a, b)
	for _, c := range s.sized {
		ac, bc := s.z.At(a, c), s.z.At(b, c)
		options := [...]float64{rules.ViaA: ab + ac - s.diagonal[a], rules.ViaB: ab + bc - s.diagonal[b], rules.ViaC: ac + bc - s.diagonal[c]}
		count := len(options)
		if v.form.FromAbove() {
			options[rules.ByAB], options[rules.ByAC], options[rules.ByBC], count = -ab, -ac, -bc, rules.ByBC+1
		}
		for choice, value := range options[:count] {
			if value > options[choices[c]] {
				choices[c] = uint8(choice)
			}
		}
	}
	return choices
}

// growLeak grows a set from one atom, always by the atom that Z ties most to it, and
// returns the most violated leak on the way.
func (s *sizeSeparator) growLeak(next int, bulk float64) (cut rules.Cut, found bool) {
	n := len(s.diagonal)
	ties, inside, order := make([]float64, n), make([]bool, n), make([]int, 0, n)
	var size, leak, worst float64
	best := 0
	for len(order) < n-1 {
		own := s.Sizes[next]
		size, leak = size+own, leak+own*(s.totals[next]-own*s.diagonal[next]-2*ties[next])
		inside[next], order = true, append(order, next)
		if floor := s.LeakFloor(size, bulk); floor-leak > max(worst, leakViolation*floor) && floor > 0 {
			worst, best = floor-leak, len(order)
		}
		linalg.Axpy(own, s.z.Row(next)[:n], ties)
		for a, tie := range ties {
			if !inside[a] && (inside[next] || tie > ties[next]) {
				next = a
			}
		}
	}
	cut = rules.Cut{Form: rules.Leak, Choices: make([]uint8, n)}
	for _, a := range order[:best] {
		cut.Choices[a] = 1
	}
	return cut, best > 0
}
