package cone

import (
	"cmp"
	"context"

	"github.com/sdpclust/sdpclust/presolve/internal/exact"
	"github.com/sdpclust/sdpclust/presolve/internal/margin"
	"github.com/sdpclust/sdpclust/sdp"
)

// snaps are the ways to turn a computed basis into fractions, tried in turn. The
// exact check that follows makes a wrong guess harmless.
var snaps = []struct {
	denominator int64
	within      float64
}{{100, 3e-5}, {100_000, 1e-10}, {30, 1e-3}}

// Semidefinite is Diagonal for the whole cone, so with no certificate and no error
// Slater's condition holds, as computed. A certificate may be inexact.
func Semidefinite(ctx context.Context, s Space) (*Certificate, error) {
	groups, p := s.components(), &sdp.Problem{}
	seats := map[int]sdp.Entry{}
	for b, rows := range groups {
		p.Blocks = append(p.Blocks, len(rows))
		for k, i := range rows {
			seats[i] = sdp.Entry{Block: b, Row: k}
		}
	}
	for _, g := range s.Generators {
		entries := make([]sdp.Entry, len(g))
		for k, e := range g {
			entries[k] = sdp.Entry{Block: seats[e.I].Block, Row: seats[e.I].Row, Col: seats[e.J].Row, Value: e.Value.Float()}
		}
		if len(g) > 0 {
			p.Constraints = append(p.Constraints, sdp.Constraint{Entries: entries})
		}
	}
	if s.Span {
		return s.round(ctx, p, margin.Primal, groups)
	}
	return s.round(ctx, p, margin.Dual, groups)
}

// round solves the margin problem of p, whose blocks stand for the subsets of
// rows, and confirms its certificate on the space's own, unrounded, generators.
func (s Space) round(ctx context.Context, p *sdp.Problem, side margin.Side, subsets [][]int) (*Certificate, error) {
	round, err := margin.Solve(ctx, p, side, margin.Settings{StopEarly: true})
	if err != nil || round.Interior {
		return nil, err
	}
	if round.Certificate == nil {
		return nil, cmp.Or(ctx.Err(), ErrUndecided)
	}
	pieces := piecesOf(round.Certificate, subsets)
	if len(pieces) == 0 {
		return nil, ErrUndecided
	}
	if round.Certificate.Exact {
		if c := s.confirm(ctx, pieces); c != nil {
			return c, nil
		}
	}
	for _, snap := range snaps {
		if near, ok := snapped(pieces, snap.denominator, snap.within); ok {
			if c := s.confirm(ctx, near); c != nil {
				return c, nil
			}
		}
	}
	if c := s.within(basisNoise).solve(ctx, pieces); c != nil {
		return c, nil
	}
	return nil, ErrUndecided
}

// piecesOf takes a certificate apart. Its bases are the identity on their pivots,
// so each T is a principal submatrix.
func piecesOf(c *margin.Certificate, subsets [][]int) (pieces []piece) {
	values, size := map[[3]int]float64{}, 0.0
	for _, e := range c.Entries() {
		values[[3]int{e.Block, min(e.Row, e.Col), max(e.Row, e.Col)}], size = e.Value.Float(), max(size, e.Value.Float())
	}
	for b, rows := range subsets {
		var p piece
		equations := c.Equations(b)
		for k, e := range equations {
			vector := []exact.Term{{Index: rows[e.Index], Value: exact.FromFloat(1)}}
			for _, t := range e.Terms {
				vector = append(vector, exact.Term{Index: rows[t.Index], Value: t.Value.Neg()})
			}
			p.basis = append(p.basis, vector)
			for _, other := range equations[:k+1] {
				p.guess = append(p.guess, values[[3]int{b, min(e.Index, other.Index), max(e.Index, other.Index)}]/size)
			}
		}
		if len(equations) > 0 {
			pieces = append(pieces, p)
		}
	}
	return pieces
}

func snapped(pieces []piece, denominator int64, within float64) ([]piece, bool) {
	near := make([]piece, len(pieces))
	for k, p := range pieces {
		near[k] = piece{make([][]exact.Term, len(p.basis)), p.guess}
		for i, vector := range p.basis {
			for _, t := range vector {
				value, ok := margin.Snap(t.Value.Float(), denominator, within)
				if !ok {
					return nil, false
				}
				if value.Sign() != 0 {
					near[k].basis[i] = append(near[k].basis[i], exact.Term{Index: t.Index, Value: value})
				}
			}
		}
	}
	return near, true
}
