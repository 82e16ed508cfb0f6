package linalg

import "math"

// choleskyLeaf is the largest order that is factored entry by entry.
const choleskyLeaf = 16

// Cholesky overwrites the lower triangle of a symmetric a with the l for which
// a = l l', and returns a's order and true. The upper triangle is neither read
// nor written. If a pivot is not positive and finite, order is the size of the
// first leading minor that fails, and the triangle holds a partial result whose
// leading order-1 rows are those of l.
//
// Each entry of l comes from the classical formula, with its sum in another
// order and its division replaced by a product with the pivot's reciprocal; no
// block is inverted. So, with one more rounding than in Higham (2002), theorem
// 10.3, success implies |l l' - a| <= gamma(n+2) |l| |l'| barring underflow,
// where gamma(k) = k u / (1 - k u) and u = 2^-53.
func Cholesky(a Matrix) (order int, ok bool) {
	n := a.Rows
	if a.Cols != n {
		panic("linalg: Cholesky of a matrix that is not square")
	}
	if n <= choleskyLeaf {
		return choleskyColumns(a)
	}
	h := choleskySplit(n)
	head, below, tail := a.View(0, 0, h, h), a.View(h, 0, n-h, h), a.View(h, h, n-h, n-h)
	order, ok = Cholesky(head)
	if !ok {
		return order, false
	}
	SolveRight(Trans, head, below)
	Syrk(NoTrans, -1, below, 1, tail)
	order, ok = Cholesky(tail)
	return h + order, ok
}

// choleskySplit returns the order of the leading block, in whole tiles.
func choleskySplit(n int) int {
	if n < 2*tileUnit {
		return panelStep
	}
	return min(panelOrder, (n+tileUnit)/(2*tileUnit)*tileUnit)
}

// choleskyColumns is Cholesky, one column at a time.
func choleskyColumns(a Matrix) (order int, ok bool) {
	for j := range a.Rows {
		top := a.Data[j*a.Stride:][:j]
		pivot := a.Data[j*a.Stride+j]
		for _, v := range top {
			pivot -= v * v
		}
		if !(pivot > 0 && pivot <= math.MaxFloat64) {
			return j + 1, false
		}
		root := math.Sqrt(pivot)
		a.Data[j*a.Stride+j] = root
		reciprocal := 1 / root
		for i := j + 1; i < a.Rows; i++ {
			row := a.Data[i*a.Stride:][:j+1]
			sum := row[j]
			for p, v := range top {
				sum -= v * row[p]
			}
			row[j] = sum * reciprocal
		}
	}
	return a.Rows, true
}
