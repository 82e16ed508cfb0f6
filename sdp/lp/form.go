package lp

import (
	"math"

	"github.com/sdpclust/sdpclust/internal/linalg/sparse"
)

// form is a problem as the method sees it: minimise c'x subject to Ax = b and
// bounds on x, scaled. Fixed columns and free or empty rows are left out, an
// inequality has a slack column, and each column's origin is the point within
// its bounds that is nearest to 0, so a vast bound never enters b.
type form struct {
	a                  *sparse.Matrix
	b, c, lower, upper []float64
	// columns and rows are the indices in the problem. The slacks follow the columns.
	columns, rows []int
	// origin has an entry for each column of the problem.
	origin []float64
	// A value here times its columnScale, or a dual times its rowScale, is the problem's.
	columnScale, rowScale []float64
	// relaxed says that far bounds were left out. Every answer is checked against them all the same.
	relaxed bool
}

func nearestZero(lower, upper float64) float64 { return min(max(0, lower), upper) }

func newForm(p *Problem, t strategy) *form {
	f := &form{origin: make([]float64, len(p.Columns))}
	index := make([]int, len(p.Columns))
	for j, c := range p.Columns {
		f.origin[j], index[j] = nearestZero(c.Lower, c.Upper), -1
		if c.Lower < c.Upper {
			index[j], f.columns = len(f.columns), append(f.columns, j)
			f.addColumn(p.sense()*c.Cost, c.Lower-f.origin[j], c.Upper-f.origin[j])
		}
	}
	var slackRows []int
	for i, r := range p.Rows {
		if !finite(r.Lower) && !finite(r.Upper) || p.constant(r) {
			continue
		}
		activity, _ := r.at(f.origin)
		lower, upper := r.Lower-activity, r.Upper-activity
		b := nearestZero(lower, upper)
		if lower < upper {
			slackRows = append(slackRows, len(f.rows))
			f.addColumn(0, lower-b, upper-b)
		}
		f.rows, f.b = append(f.rows, i), append(f.b, b)
	}
	f.a = sparse.Assemble(len(f.rows), len(f.c), func(put func(i, j int, v float64)) {
		for k, i := range f.rows {
			for _, t := range p.Rows[i].Terms {
				if index[t.Column] >= 0 && t.Value != 0 {
					put(k, index[t.Column], t.Value)
				}
			}
		}
		for k, i := range slackRows {
			put(i, len(f.columns)+k, -1)
		}
	})
	if t.dropFar {
		f.dropFarBounds()
	}
	f.scale(t)
	return f
}

func (f *form) addColumn(cost, lower, upper float64) {
	f.c, f.lower, f.upper = append(f.c, cost), append(f.lower, lower), append(f.upper, upper)
}

// dropFarBounds removes the bounds that are far from the origin.
func (f *form) dropFarBounds() {
	for _, bounds := range [][]float64{f.lower, f.upper} {
		for j, bound := range bounds {
			if finite(bound) && math.Abs(bound) >= farBound {
				bounds[j], f.relaxed = math.Copysign(math.Inf(1), bound), true
			}
		}
	}
}

// free reports whether column j has no bound near the solution.
func (f *form) free(j int) bool { return f.lower[j] < -looseBound && f.upper[j] > looseBound }

// constant reports whether only fixed columns enter a row.
func (p *Problem) constant(r Row) bool {
	for _, t := range r.Terms {
		if c := &p.Columns[t.Column]; t.Value != 0 && c.Lower < c.Upper {
			return false
		}
	}
	return true
}

// point returns v in the problem's terms, with x inside its bounds.
func (f *form) point(p *Problem, v *iterate) (x, y []float64) {
	x = append(make([]float64, 0, len(f.origin)), f.origin...)
	for k, j := range f.columns {
		c := &p.Columns[j]
		x[j] = min(max(x[j]+f.columnScale[k]*v.x[k]/v.tau, c.Lower), c.Upper)
	}
	y = f.duals(p, v.y, 0)
	for i := range y {
		y[i] = y[i]*p.sense()/v.tau + 0 // the sum turns -0 into 0
	}
	return x, y
}

// duals returns y in the problem's terms, for minimising. It leaves out the
// entries whose bound is absent and those no larger than cut.
func (f *form) duals(p *Problem, y []float64, cut float64) []float64 {
	duals := make([]float64, len(p.Rows))
	for k, i := range f.rows {
		if r := &p.Rows[i]; math.Abs(y[k]) > cut && finite(boundOf(y[k], r.Lower, r.Upper)) {
			duals[i] = f.rowScale[k] * y[k]
		}
	}
	return duals
}

// direction returns x as a direction in the problem's terms. It leaves out the
// entries that head for a bound and those no larger than cut.
func (f *form) direction(x []float64, cut float64) []float64 {
	d := make([]float64, len(f.origin))
	for k, j := range f.columns {
		if math.Abs(x[k]) > cut && !blocked(x[k], f.lower[k], f.upper[k]) {
			d[j] = f.columnScale[k] * x[k]
		}
	}
	return d
}
