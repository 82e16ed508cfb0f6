package regularity

import (
	"context"
	"math"

	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/presolve/internal/margin"
	"github.com/sdpclust/sdpclust/sdp"
)

// maxRescalings limits the tries, each of which gains some ten digits of range.
const maxRescalings = 3

// rescale looks for an interior point whose diagonal spans too many orders of
// magnitude for its margin to show. Scaling rows and columns by powers of two
// changes no digit, and maps interior points to interior points.
func (e *examination) rescale(ctx context.Context, diagonal []float64) error {
	exponents := make([]int, e.p.Order())
	for range maxRescalings {
		if !e.balance(exponents, diagonal) {
			return nil
		}
		q := scaledProblem(e.p, exponents)
		if q == nil {
			return nil
		}
		s := margin.New(q, e.side)
		round, err := s.Round(ctx, margin.Settings{Progress: e.progress, StopEarly: true})
		if err != nil {
			return err
		}
		scaled := &examination{p: q, side: e.side}
		if done, err := scaled.prove(ctx, s, round); err != nil || done {
			e.adopt(scaled.report, exponents)
			return err
		}
		diagonal = round.Diagonal
	}
	return nil
}

// balance adds the exponents that bring a diagonal near its last entry, and
// reports whether any changed.
func (e *examination) balance(exponents []int, diagonal []float64) (changed bool) {
	if len(diagonal) == 0 {
		return false
	}
	_, corner := math.Frexp(diagonal[len(exponents)])
	for i := range exponents {
		_, exponent := math.Frexp(diagonal[i])
		step := (exponent - corner) / 2
		if e.side == margin.Dual {
			step = -step
		}
		exponents[i] += step
		changed = changed || step != 0
	}
	return changed
}

// adopt takes over the proof for a scaled problem. Its y is that of the original.
func (e *examination) adopt(r SideReport, exponents []int) {
	if r.Slater != Holds {
		return
	}
	if e.side == margin.Primal {
		r.X = scaledMatrix(r.X, exponents, 1)
	}
	r.Margin, r.Evidence = math.NaN(), "with rows and columns scaled by powers of two, "+r.Evidence
	e.report = r
}

// scaledMatrix returns D x D, for D = diag(2^(sign exponents)).
func scaledMatrix(x sdp.Matrix, exponents []int, sign int) sdp.Matrix {
	blocks := x.Blocks()
	scaled, starts := sdp.NewMatrix(blocks), linalg.BlockStarts(blocks)
	eachPlace(blocks, func(b, i, j int) {
		scaled.Set(b, i, j, math.Ldexp(x.At(b, i, j), sign*(exponents[starts[b]+i]+exponents[starts[b]+j])))
	})
	return scaled
}

// scaledProblem returns the problem with each Fi replaced by D Fi D, for D =
// diag(2^exponents), or nil if an entry would be rounded.
func scaledProblem(p *sdp.Problem, exponents []int) *sdp.Problem {
	starts, rounded := linalg.BlockStarts(p.Blocks), false
	scale := func(entries []sdp.Entry) []sdp.Entry {
		out := make([]sdp.Entry, len(entries))
		for k, e := range entries {
			exponent := exponents[starts[e.Block]+e.Row] + exponents[starts[e.Block]+e.Col]
			out[k] = e
			out[k].Value = math.Ldexp(e.Value, exponent)
			rounded = rounded || math.Ldexp(out[k].Value, -exponent) != e.Value
		}
		return out
	}
	q := &sdp.Problem{Blocks: p.Blocks, Objective: scale(p.Objective)}
	for _, c := range p.Constraints {
		q.Constraints = append(q.Constraints, sdp.Constraint{Entries: scale(c.Entries), RHS: c.RHS})
	}
	if rounded {
		return nil
	}
	return q
}
