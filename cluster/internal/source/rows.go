package source

import (
	"iter"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/internal/linalg"
)

// BlockRows is the most rows that are read at a time.
const BlockRows = 256

// Rows is a table of Len weighted rows. It is a [mat.Matrix], and so passes
// through the exported functions that take one.
type Rows struct {
	Len, Cols int
	// Weights has an entry for each row. Nil means 1 for every row.
	Weights []float64

	held linalg.Matrix
	read func(first int, block linalg.Matrix)
}

// Hold returns the rows of a matrix, which they share.
func Hold(x linalg.Matrix, weights []float64) Rows {
	return Rows{Len: x.Rows, Cols: x.Cols, Weights: weights, held: x}
}

// Stream returns rows that are not kept. read fills a block of up to BlockRows
// with those from first on, and may be called by several goroutines at once.
func Stream(rows, cols int, weights []float64, read func(first int, block linalg.Matrix)) Rows {
	return Rows{Len: rows, Cols: cols, Weights: weights, read: read}
}

// Of returns the rows of x with these weights.
func Of(x mat.Matrix, weights []float64) Rows {
	r, ok := x.(Rows)
	if !ok {
		r = Hold(linalg.FromGonum(x), nil)
	}
	r.Weights = weights
	return r
}

// Dims returns Len and Cols.
func (r Rows) Dims() (rows, cols int) { return r.Len, r.Cols }

// At returns entry (i, j).
func (r Rows) At(i, j int) float64 { return r.Row(i)[j] }

// T returns the transpose.
func (r Rows) T() mat.Matrix { return mat.Transpose{Matrix: r} }

// Held reports whether the rows are in memory.
func (r *Rows) Held() bool { return r.read == nil }

// Weight returns the weight of row i.
func (r *Rows) Weight(i int) float64 {
	if r.Weights == nil {
		return 1
	}
	return r.Weights[i]
}

// ones stands in for nil weights, so that inner loops need not test for them.
var ones = slices.Repeat([]float64{1}, BlockRows)

// WeightsOf returns the weights of up to BlockRows rows, from first on.
func (r *Rows) WeightsOf(first, count int) []float64 {
	if r.Weights == nil {
		return ones[:count]
	}
	return r.Weights[first : first+count]
}

// Blocks yields rows lo to hi-1 in blocks, each with the number of its first row.
// A block must not be changed, and is valid until the next.
func (r Rows) Blocks(lo, hi int) iter.Seq2[int, linalg.Matrix] {
	return func(yield func(int, linalg.Matrix) bool) {
		var buffer linalg.Matrix
		for first := lo; first < hi; first += BlockRows {
			if !yield(first, r.block(first, min(BlockRows, hi-first), &buffer)) {
				return
			}
		}
	}
}

func (r *Rows) block(first, count int, buffer *linalg.Matrix) linalg.Matrix {
	if r.Held() {
		return r.held.RowRange(first, first+count)
	}
	if buffer.Rows != count {
		*buffer = linalg.New(count, r.Cols)
	}
	r.read(first, *buffer)
	return *buffer
}

// Row returns row i, which must not be changed.
func (r *Rows) Row(i int) []float64 {
	if r.Held() {
		return r.held.Row(i)
	}
	return r.block(i, 1, new(linalg.Matrix)).Data
}

// InOrder lists the places in a block. It must not be changed.
var InOrder = func() (places [BlockRows]int32) {
	for i := range places {
		places[i] = int32(i)
	}
	return places
}()

// Listed returns a matrix that has up to BlockRows listed rows, and their places in it.
func (r *Rows) Listed(rows []int32) (x linalg.Matrix, places []int32) {
	if r.Held() {
		return r.held, rows
	}
	x = linalg.New(len(rows), r.Cols)
	for at, i := range rows {
		r.read(int(i), x.RowRange(at, at+1))
	}
	return x, InOrder[:len(rows)]
}

// Range returns rows lo to hi-1 in memory. They must not be changed.
func (r Rows) Range(lo, hi int) Rows {
	if r.Weights != nil {
		r.Weights = r.Weights[lo:hi]
	}
	if r.Held() {
		return Hold(r.held.RowRange(lo, hi), r.Weights)
	}
	x := linalg.New(hi-lo, r.Cols)
	for first := lo; first < hi; first += BlockRows {
		r.read(first, x.RowRange(first-lo, min(first+BlockRows, hi)-lo))
	}
	return Hold(x, r.Weights)
}

// Subset returns the listed rows, in that order, without copying them.
func (r Rows) Subset(rows []int) Rows {
	var weights []float64
	if r.Weights != nil {
		weights = make([]float64, len(rows))
		for at, i := range rows {
			weights[at] = r.Weights[i]
		}
	}
	return Stream(len(rows), r.Cols, weights, func(first int, block linalg.Matrix) {
		for at, i := range rows[first:][:block.Rows] {
			if r.Held() {
				copy(block.Row(at), r.held.Row(i))
			} else {
				r.read(i, block.RowRange(at, at+1))
			}
		}
	})
}

// Pick returns a copy of the listed rows in memory.
func (r Rows) Pick(rows []int) Rows { return r.Subset(rows).Range(0, len(rows)) }

// Matrix returns all rows at once: the held matrix itself, or else a copy.
func (r Rows) Matrix() linalg.Matrix {
	return r.Range(0, r.Len).held
}

// Map returns the rows after change, which rewrites a block in place. Held rows
// are changed at once, and a stream's whenever they are read.
func (r Rows) Map(change func(block linalg.Matrix)) Rows {
	if r.Held() {
		r.Each(func(_ int, block linalg.Matrix) { change(block) })
		return r
	}
	read := r.read
	return Stream(r.Len, r.Cols, r.Weights, func(first int, block linalg.Matrix) {
		read(first, block)
		change(block)
	})
}
