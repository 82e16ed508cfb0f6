package ipm

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/linalg/accuracy"
	"github.com/sdpclust/sdpclust/internal/linalg/stoppable"
)

// suspectPivots are squared sines of the angle to the earlier constraints, below
// which a constraint is tested for dependence. The first is generous, because
// small pivots enlarge the rounding in later ones. A suspect that proves
// independent may hide others, which the next bound finds.
var suspectPivots = [...]float64{1e-7, 1e-11, 1e-14}

const (
	// dependence is the share of its terms that a vanishing sum may keep.
	dependence = 1e-13
	// powerSteps of inverse iteration find a singular value to a small factor.
	powerSteps = 4
)

// factorGram factors the first Schur matrix, which is a multiple of the Gram
// matrix of the Fi, and returns the constraints that may depend on earlier ones.
func (s *solver) factorGram(suspectPivot float64) (skipped []int) {
	s.assemble()
	floor := slices.Clone(s.system.diagonal)
	linalg.Scale(suspectPivot, floor)
	skipped = stoppable.CholeskySkipping(s.ctx, s.system.m, floor)
	if len(skipped) == 0 && s.ctx.Err() == nil {
		s.interior.prepare(s)
		s.factored = s.factorFree()
	}
	return skipped
}

// examine returns those skipped constraints that follow from the others, or, if
// one contradicts them, leaves the proof in y.
func (s *solver) examine(skipped []int) (dependent []int, contradiction bool) {
	v := make([]float64, len(s.c))
	for _, i := range skipped {
		if s.ctx.Err() != nil {
			break
		}
		if !s.vanishingSum(i, skipped, v) {
			continue
		}
		if s.contradicts(v) {
			linalg.Axpy(-1/linalg.Dot(s.c, v), v, s.y)
			return nil, true
		}
		dependent = append(dependent, s.source[i])
	}
	return dependent, false
}

// vanishingSum sets v to the combination of Fi and the constraints that were not
// skipped which is nearest to zero, and reports whether it is zero to rounding.
func (s *solver) vanishingSum(i int, skipped []int, v []float64) bool {
	const passes = 4 // the Gram matrix squares the condition, so refine
	entries, r := s.work.entries, s.work.rows
	clear(v)
	v[i] = 1
	for range passes {
		s.adjoint(v, entries)
		size := s.frobenius(entries)
		if terms := s.termSize(v); size <= dependence*terms && terms <= math.MaxFloat64 {
			return true
		}
		for slot, w := range s.weight[:s.firstFree] {
			entries[slot] *= math.Round(w*w) * s.startRatio
		}
		linalg.Scale(s.system.rho, entries[s.firstFree:])
		s.apply(entries, r)
		solveFactored(s.system.m, r)
		for _, j := range skipped {
			r[j] = 0
		}
		linalg.Axpy(-1, r, v)
	}
	return false
}

// contradicts reports whether c'v is too large to be rounding, for a vanishing
// sum v, and large enough for v to be a ray.
func (s *solver) contradicts(v []float64) bool {
	gap := math.Abs(linalg.Dot(s.c, v))
	s.adjoint(v, s.work.entries)
	terms := largest(v)
	for i, weight := range v {
		terms += math.Abs(weight * s.c[i])
	}
	return gap > accuracy.Ray*min(terms, s.scale.rhs*largest(v)) && s.frobenius(s.work.entries)*s.scale.primalRay <= rayTarget*gap
}

// termSize returns the sum of |yi| |Fi|_F, to which the rounding in A'y is in
// proportion.
func (s *solver) termSize(y []float64) (size float64) {
	for i, v := range y {
		size += math.Abs(v) * s.norms[i]
	}
	return size
}

// leastSingularValue estimates that of A with rows of length 1, from the factor
// of the first Schur matrix.
func (s *solver) leastSingularValue() float64 {
	v, rng := s.work.rows, rand.New(rand.NewPCG(1, 2))
	for i := range v {
		v[i] = rng.Float64() - 0.5
	}
	for range powerSteps {
		length := linalg.Norm(v)
		for i, d := range s.system.diagonal {
			v[i] *= math.Sqrt(d) / length
		}
		solveFactored(s.system.m, v)
		for i, d := range s.system.diagonal {
			v[i] *= math.Sqrt(d)
		}
	}
	return min(1, 1/math.Sqrt(linalg.Norm(v)))
}
