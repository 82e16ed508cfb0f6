package lp

import (
	"cmp"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/internal/linalg"
)

const (
	// Data below these sizes may be rounding error, and are not blown up to 1.
	leastValueScale = 1e-6
	leastCostScale  = 1e-8
	// A bound beyond looseBound times the typical one, or beyond vastBound, is
	// likely to stand for infinity and says nothing of the solution's size.
	looseBound = 1e4
	vastBound  = 1e10
	// An entry below this share of the largest in its line does not steer the scaling.
	negligible = 1e-4
)

// scale brings the entries of A, b and c near 1. All factors are powers of 2,
// so no digit is lost.
func (f *form) scale(t strategy) {
	f.rowScale, f.columnScale = slices.Repeat([]float64{1}, len(f.b)), slices.Repeat([]float64{1}, len(f.c))
	if t.columnsFirst {
		f.balanceColumns(func(_, most float64) float64 { return most })
	}
	for range t.geometricPasses {
		f.balance(func(least, most float64) float64 { return math.Sqrt(max(least, negligible*most)) * math.Sqrt(most) })
	}
	for range 2 {
		f.balance(func(_, most float64) float64 { return most })
	}
	for i := range f.b {
		f.rowScale[i] = powerOfTwo(f.rowScale[i])
		f.b[i] *= f.rowScale[i]
	}
	for j := range f.c {
		rows, values := f.a.Column(j)
		s := powerOfTwo(f.columnScale[j])
		if j >= len(f.columns) {
			s = 1 / f.rowScale[rows[0]]
		}
		for k, i := range rows {
			values[k] *= s * f.rowScale[i]
		}
		f.columnScale[j], f.c[j], f.lower[j], f.upper[j] = s, f.c[j]*s, f.lower[j]/s, f.upper[j]/s
	}
	value := powerOfTwo(max(leastValueScale, f.valueSize(t.trustBounds)) * t.valueShare)
	cost := powerOfTwo(max(leastCostScale, cmp.Or(largest(f.c), 1)))
	for _, v := range [][]float64{f.b, f.lower, f.upper} {
		linalg.Scale(1/value, v)
	}
	linalg.Scale(1/cost, f.c)
	linalg.Scale(value, f.columnScale)
	linalg.Scale(cost, f.rowScale)
}

// balance rescales each row, and then each column other than a slack, by the
// size that its least and greatest magnitudes give.
func (f *form) balance(size func(least, most float64) float64) {
	least, most := slices.Repeat([]float64{math.Inf(1)}, len(f.b)), make([]float64, len(f.b))
	for j := range f.columns {
		rows, values := f.a.Column(j)
		for k, i := range rows {
			v := math.Abs(values[k]) * f.columnScale[j]
			least[i], most[i] = min(least[i], v), max(most[i], v)
		}
	}
	for i := range f.b {
		f.rowScale[i] = 1 / size(least[i], most[i])
	}
	f.balanceColumns(size)
}

func (f *form) balanceColumns(size func(least, most float64) float64) {
	for j := range f.columns {
		rows, values := f.a.Column(j)
		lo, hi := math.Inf(1), 0.0
		for k, i := range rows {
			v := math.Abs(values[k]) * f.rowScale[i]
			lo, hi = min(lo, v), max(hi, v)
		}
		if hi > 0 {
			f.columnScale[j] = 1 / size(lo, hi)
		}
	}
}

// valueSize guesses the size of the solution from b and the bounds.
func (f *form) valueSize(trustBounds bool) float64 {
	var sizes []float64
	for _, list := range [][]float64{f.b, f.lower, f.upper} {
		for _, v := range list {
			if v != 0 && finite(v) && (trustBounds || math.Abs(v) < vastBound) {
				sizes = append(sizes, math.Abs(v))
			}
		}
	}
	if len(sizes) == 0 {
		return max(1, largest(f.b))
	}
	slices.Sort(sizes)
	end := len(sizes)
	if !trustBounds {
		end, _ = slices.BinarySearch(sizes, looseBound*sizes[(end-1)/2])
	}
	return max(sizes[end-1], largest(f.b))
}

// powerOfTwo returns the power of 2 nearest to v, within the range whose products are finite.
func powerOfTwo(v float64) float64 {
	const widest = 500
	_, exponent := math.Frexp(v * math.Sqrt2)
	return math.Ldexp(1, min(max(exponent-1, -widest), widest))
}

// largest returns the greatest magnitude in v, ignoring NaN.
func largest(v []float64) float64 {
	most := 0.0
	for _, e := range v {
		if size := math.Abs(e); size > most {
			most = size
		}
	}
	return most
}
