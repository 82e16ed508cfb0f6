package lp

import (
	"math"

	"github.com/sdpclust/sdpclust/internal/linalg"
)

// rayCuts are the shares of an iterate's largest entry below which entries are
// taken to be on their way to 0. A proof needs them to be exactly that.
var rayCuts = [...]float64{1e-3, 1e-6, 1e-9, 1e-12, 0}

// findProof returns the solution for a ray in the current point, or nil.
func (h *homogeneous) findProof(p *Problem) *Solution {
	v := h.point
	descent := -linalg.Dot(h.c, v.x)
	ascent := linalg.Dot(h.b, v.y)
	for k, e := range h.sides {
		ascent += e.bound * v.z[k]
	}
	for _, cut := range rayCuts {
		if ascent > 0 {
			if y := normalized(h.duals(p, v.y, cut*largest(v.y))); p.primalMiss(y) > 0 {
				return p.proof(Infeasible, y)
			}
		}
		if descent > 0 {
			if d := normalized(h.direction(v.x, cut*largest(v.x))); p.dualMiss(d) > 0 {
				return p.proof(Unbounded, d)
			}
		}
	}
	return nil
}

// normalized scales a ray, exactly, so that its largest entry is near 1.
func normalized(ray []float64) []float64 {
	linalg.Scale(1/powerOfTwo(largest(ray)), ray)
	return ray
}

// evidentRay returns the proof for crossed bounds, or for a row of fixed columns
// that misses its bounds by more than the tolerance, or else nil.
func (p *Problem) evidentRay(tolerance float64) []float64 {
	y := make([]float64, len(p.Rows))
	if p.crossed() {
		return y
	}
	x := make([]float64, len(p.Columns))
	for j, c := range p.Columns {
		x[j] = nearestZero(c.Lower, c.Upper)
	}
	worst, worstRow, sign := tolerance, -1, 0.0
	for i, r := range p.Rows {
		if p.constant(r) {
			activity, size := r.at(x)
			miss := min(max(activity, r.Lower), r.Upper) - activity
			if share := math.Abs(miss) / (1 + size); share > worst {
				worst, worstRow, sign = share, i, math.Copysign(1, miss)
			}
		}
	}
	if worstRow < 0 {
		return nil
	}
	y[worstRow] = sign
	if p.primalMiss(y) == 0 {
		return nil
	}
	return y
}

// proof returns the solution that holds only a ray.
func (p *Problem) proof(status Status, ray []float64) *Solution {
	m, n := len(p.Rows), len(p.Columns)
	return &Solution{
		Status: status, Ray: ray,
		X: make([]float64, n), Z: make([]float64, n), Activities: make([]float64, m), Y: make([]float64, m),
	}
}
