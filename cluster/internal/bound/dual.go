package bound

import (
	"errors"
	"math"

	"github.com/sdpclust/sdpclust/cluster/proof"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// A cap that is rounded to the nearest float32 may lower a cost that it should leave
// alone, which loses about 1e-8 of the bound. Below fineTolerance that shows.
const fineTolerance = 1e-6

// prove turns the multipliers into a proof, and returns it with what package
// proof finds it worth. It returns nil if that accepts none. t is scratch. A fine
// proof rounds its idle caps up.
//
// The multipliers are rounded to what a proof stores first, and the rest is
// fitted to the matrix G that those give. With its k-1 least eigenpairs
// (theta, q) orthogonal to u, and tau the greatest of them,
//
//	B_j = sqrt(tau - theta_j) s q_j,   y = 2 s (Gu - (u'Gu + tau) u/2) / |s|,
//
// entry by entry. That makes the proof's matrix singular, so tau is lowered a
// little until its factorisation succeeds.
func (s *solver) prove(t linalg.Matrix, fine bool) (*proof.Proof, float64) {
	const firstMargin, marginGrowth, attempts = 1e-10, 30, 6
	s.ownWork += proofWork(t.Rows, s.k)
	p := s.roundedMultipliers(t, fine)
	if s.space.loose {
		s.fitLoosely(p, t)
	} else {
		s.fitLowRank(p, t)
	}
	tau, margin := p.Tau, firstMargin*s.scale/float64(s.k)
	for range attempts {
		p.Tau = tau - margin
		value, err := s.atoms.Check(p)
		if err == nil {
			return p, value
		}
		if !errors.Is(err, proof.ErrIndefinite) {
			break
		}
		margin *= marginGrowth
	}
	return nil, 0
}

// roundedMultipliers returns a proof with its caps and cuts, and sets the lower
// triangle of t to -G/rho for them.
func (s *solver) roundedMultipliers(t linalg.Matrix, fine bool) *proof.Proof {
	n := t.Rows
	p := &proof.Proof{Unit: s.rho, Caps: make([]float32, n*(n-1)/2)}
	limit := func(a, b int) float64 {
		z := s.signed[place(a, b)]
		return s.cost(a, b)/s.rho + (z-math.Abs(z))/2*s.roots[a]*s.roots[b]
	}
	for a := range n {
		row, caps := t.Row(a), p.Caps[a*(a-1)/2:][:a]
		for b := range caps {
			caps[b] = float32(limit(a, b))
			if fine && s.signed[place(a, b)] >= 0 {
				caps[b] = math.Nextafter32(caps[b], math.MaxFloat32)
			}
			row[b] = -min(float64(caps[b]), s.atoms.Cost(a, b)/s.rho)
		}
		row[a] = -s.atoms.Cost(a, a) / s.rho
	}
	freed := map[[2]int]float64{}
	for _, pair := range s.cuts.apart {
		a, b := int(max(pair.first, pair.second)), int(min(pair.first, pair.second))
		freed[[2]int{a, b}] += pair.multiplier / 2
		p.Caps[a*(a-1)/2+b] = float32(limit(a, b) - freed[[2]int{a, b}])
		t.Set(a, b, -float64(p.Caps[a*(a-1)/2+b]))
	}
	var rounded pool
	for kind, cuts := range s.cuts.cuts {
		for _, c := range cuts {
			if stored := float32(c.multiplier); stored > 0 {
				c.multiplier = float64(stored)
				rounded.cuts[kind] = append(rounded.cuts[kind], c)
				p.Cuts = append(p.Cuts, proof.Cut{Apex: c.members[0], Others: [3]int32(c.members[1:]), Multiplier: stored})
			}
		}
	}
	add := func(a, b int, amount float64) { t.Row(max(a, b))[min(a, b)] += amount }
	rounded.each(add)
	if s.limits != nil {
		s.limits.each(add)
		m, y := s.limits.multipliers(s.rho)
		p.Constraints, p.Y = m.Encode(), y
	}
	for a, root := range s.roots {
		row := t.Row(a)[:a+1]
		for b := range row {
			row[b] /= root * s.roots[b]
		}
	}
	return p
}

// fitLoosely is fitLowRank where atoms may be left out. Y is the solver's own, and G has
// its terms, so all k eigenpairs are free.
func (s *solver) fitLoosely(p *proof.Proof, t linalg.Matrix) {
	t.MirrorLower()
	values, vectors := linalg.TopEigen(t, s.k)
	last := values[s.k-1]
	if !s.limits.Full() {
		last = max(0, last)
	}
	p.Tau = -s.rho * last
	for j, value := range values {
		for a := 0; a < len(s.roots) && value > last; a++ {
			p.B = append(p.B, math.Sqrt(s.rho*(value-last))*s.roots[a]*vectors.At(j, a))
		}
	}
}

// fitLowRank sets Y, Tau and B, given -G/rho in the lower triangle of t.
func (s *solver) fitLowRank(p *proof.Proof, t linalg.Matrix) {
	n, u := t.Rows, s.space.u
	t.MirrorLower()
	image := s.space.imageOfU(t)
	along := linalg.Dot(u, image)
	s.space.deflate(t)
	values, vectors := linalg.TopEigen(t, s.k-1)
	last := values[s.k-2]
	p.Tau, p.Y, p.B = -s.rho*last, make([]float64, n), make([]float64, (s.k-2)*n)
	for a, root := range s.roots {
		p.Y[a] = -s.rho * u[a] * (2*image[a] - (along+last)*u[a])
		for j, value := range values[:s.k-2] {
			p.B[j*n+a] = math.Sqrt(s.rho*(value-last)) * root * vectors.At(j, a)
		}
	}
}
