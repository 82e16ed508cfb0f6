package ipm

import (
	"math"

	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/linalg/stoppable"
	"github.com/sdpclust/sdpclust/internal/memory"
)

const (
	// The shifts that are tried, by tens, when a factorisation fails.
	leastShift = 1e-16
	mostShift  = 1e-2
	// A shift in proportion to M_ii alone fails where that cancels to nothing, and
	// one in proportion to the typical M_ii swamps the small rows. So a row has
	// its own, and commonShare of the typical.
	commonShare = 1e-6
)

// system solves M dy - B dx = r and B'dy = g, where B holds the columns of the
// free variables. M may be singular, so rho B times the second equation is added
// to the first, and M + rho BB' = LL' is factored.
type system struct {
	m        linalg.Matrix // M, then L, in the lower triangle
	diagonal []float64     // of M + rho BB'
	// shift is the last that was needed. Later matrices are seldom better.
	shift float64

	rho       float64
	columns   linalg.Matrix // the rows of (L^-1 B)'
	reduced   linalg.Matrix // the factor of B'(LL')^-1 B
	freeShift float64
}

// newSystem keeps M in store, unless that is nil.
func newSystem(m, free int, store []float64) system {
	if store == nil {
		store = memory.Floats(m * m)
	}
	return system{
		m: linalg.Wrap(m, m, store), diagonal: make([]float64, m),
		columns: linalg.New(free, m), reduced: linalg.New(free, free),
	}
}

// assemble builds M + rho BB', with the rho that makes the two terms alike in
// the rows that they share.
func (s *solver) assemble() {
	s.buildSchur()
	y := &s.system
	logs, count := 0.0, 0.0
	for _, f := range s.free() {
		for _, e := range f.column {
			if d := y.m.At(e.index, e.index); d > 0 {
				logs += math.Log(d) - 2*math.Log(math.Abs(e.value))
				count++
			}
		}
	}
	y.rho = math.Exp(logs / max(1, count))
	for _, f := range s.free() {
		for _, e := range f.column {
			addLeading(y.rho*e.value, f.column, y.m.Row(e.index)[:e.index+1])
		}
	}
	for i := range y.diagonal {
		y.diagonal[i] = y.m.At(i, i)
	}
}

// factorSchur builds and factors the system, and reports whether it could.
func (s *solver) factorSchur() bool {
	y := &s.system
	s.assemble()
	if y.shift == 0 && s.ctx.Err() == nil {
		// Most matrices need no shift, and so no copy.
		if _, ok := stoppable.Cholesky(s.ctx, y.m); ok {
			return s.factorFree()
		}
		y.shift = leastShift
		s.assemble()
	}
	if s.ctx.Err() != nil {
		return false
	}
	linalg.MirrorLower(y.m)
	for i, d := range y.diagonal {
		s.work.rows[i] = d / s.norms[i] / s.norms[i]
	}
	typical := linalg.Norm(s.work.rows) / math.Sqrt(float64(len(s.c)))
	for ; y.shift < 2*mostShift && s.ctx.Err() == nil; y.shift *= 10 {
		for i, d := range y.diagonal {
			y.m.Set(i, i, d+y.shift*(math.Abs(d)+commonShare*typical*s.norms[i]*s.norms[i]))
		}
		if _, ok := stoppable.Cholesky(s.ctx, y.m); ok {
			return s.factorFree()
		}
		restoreLower(y.m)
	}
	return false
}

// restoreLower copies the upper triangle of a to the lower.
func restoreLower(a linalg.Matrix) {
	const tile = 32
	for top := 0; top < a.Rows; top += tile {
		for j := range min(top+tile, a.Rows) {
			for i := max(top, j+1); i < min(top+tile, a.Rows); i++ {
				a.Data[i*a.Stride+j] = a.Data[j*a.Stride+i]
			}
		}
	}
}

// factorFree factors B'(LL')^-1 B, with a shift if the columns are dependent.
func (s *solver) factorFree() bool {
	y := &s.system
	if y.columns.Rows == 0 {
		return true
	}
	y.columns.Zero()
	for k, f := range s.free() {
		addSparse(1, f.column, y.columns.Row(k))
	}
	linalg.SolveRight(linalg.Trans, y.m, y.columns)
	for ; y.freeShift < 2*mostShift; y.freeShift = max(1e-14, 10*y.freeShift) {
		linalg.Syrk(linalg.NoTrans, 1, y.columns, 0, y.reduced)
		for k := range y.reduced.Rows {
			y.reduced.Set(k, k, y.reduced.At(k, k)*(1+y.freeShift))
		}
		if _, ok := linalg.Cholesky(y.reduced); ok {
			return true
		}
	}
	return false
}

// solveSystem overwrites r with dy and g with dx.
func (s *solver) solveSystem(r, g []float64) {
	y := &s.system
	for k, f := range s.free() {
		addSparse(y.rho*g[k], f.column, r)
	}
	linalg.SolveVector(linalg.NoTrans, y.m, r)
	if len(g) > 0 {
		linalg.Gemv(linalg.NoTrans, -1, y.columns, r, 1, g)
		solveFactored(y.reduced, g)
		linalg.Gemv(linalg.Trans, 1, y.columns, g, 1, r)
	}
	linalg.SolveVector(linalg.Trans, y.m, r)
}

// solveFactored sets v = (l l')^-1 v.
func solveFactored(l linalg.Matrix, v []float64) {
	linalg.SolveVector(linalg.NoTrans, l, v)
	linalg.SolveVector(linalg.Trans, l, v)
}
