package source

import (
	"math"

	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/parallel"
)

// Let row i of C be the root of its weight times (row i - centre). The functions
// here return the lower triangle of a Gram matrix of C, and never hold all of C.

// ColumnGram returns C'C for columns lo to hi-1.
func (r Rows) ColumnGram(centre []float64, lo, hi int) linalg.Matrix {
	order, grain := hi-lo, 16*BlockRows
	if order > 128 {
		grain = r.Len // Syrk has work for every core, and partial sums would be large
	}
	parts := make([]linalg.Matrix, parallel.Chunks(r.Len, grain))
	parallel.ForChunks(r.Len, grain, func(c, top, end int) {
		parts[c] = linalg.New(order, order)
		buffer := linalg.New(min(BlockRows, end-top), order)
		for first, block := range r.Blocks(top, end) {
			centred := buffer.RowRange(0, block.Rows)
			r.centreInto(centred, block, first, centre, lo)
			linalg.Syrk(linalg.Trans, 1, centred, 1, parts[c])
		}
	})
	for _, part := range parts[1:] {
		linalg.Axpy(1, part.Data, parts[0].Data)
	}
	return parts[0]
}

// RowGram returns CC', for rows that are few enough to hold.
func (r Rows) RowGram(centre []float64) linalg.Matrix {
	const slab = 256 // columns that are centred at a time
	x, gram, buffer := r.Matrix(), linalg.New(r.Len, r.Len), linalg.New(r.Len, min(slab, r.Cols))
	for left := 0; left < r.Cols; left += slab {
		columns := buffer.View(0, 0, r.Len, min(slab, r.Cols-left))
		r.centreInto(columns, x, 0, centre, left)
		linalg.Syrk(linalg.NoTrans, 1, columns, 1, gram)
	}
	return gram
}

// centreInto fills part with the part of C whose first entry is (first, left). x
// has the rows from first on.
func (r *Rows) centreInto(part, x linalg.Matrix, first int, centre []float64, left int) {
	centre = centre[left : left+part.Cols]
	for i := range part.Rows {
		root := math.Sqrt(r.Weight(first + i))
		from, to := x.Row(i)[left:][:len(centre)], part.Row(i)[:len(centre)]
		for j, c := range centre {
			to[j] = root * (from[j] - c)
		}
	}
}
