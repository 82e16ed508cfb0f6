package ipm

import "slices"

// roughRay is the error below which an iterate is worth keeping as the start of a ray.
const roughRay = 1e-3

// Ray is an iterate that comes near to proving a side infeasible.
type Ray struct {
	// Primal says that the side is the primal, and the ray is y. Otherwise it is X.
	Primal bool
	// Error is the ray's residual over its objective, in units of the data.
	Error float64
	Point
}

// watchRays keeps each side's best ray, and reports whether the caller has taken
// the current iterate for a proof. A huge solution passes for a ray too, so the
// run goes on until then.
func (s *solver) watchRays() bool {
	for v, miss := range [...]float64{primal: s.now.primalRay, dual: s.now.dualRay} {
		kept := &s.rays[v]
		if !(miss <= roughRay) || kept.model != nil && !(miss < kept.Error/2) {
			continue
		}
		kept.Primal, kept.Error, kept.model = side(v) == primal, miss, s.model
		if kept.Primal {
			kept.y = slices.Clone(s.y)
		} else {
			kept.dense, kept.x = append(kept.dense[:0], s.cones.x...), slices.Clone(s.x)
		}
		if miss <= rayTarget && s.Proves(*kept) {
			return true
		}
	}
	return false
}

// keptRays lists the rays that were kept, the better first.
func (s *solver) keptRays() []Ray {
	rays := slices.DeleteFunc(slices.Clone(s.rays[:]), func(r Ray) bool { return r.model == nil })
	if len(rays) == 2 && rays[1].Error < rays[0].Error {
		slices.Reverse(rays)
	}
	return rays
}
