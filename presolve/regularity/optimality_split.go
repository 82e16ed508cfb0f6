package regularity

import (
	"cmp"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/memory"
	"github.com/sdpclust/sdpclust/sdp"
)

// immobileRows returns the vectors as dense rows, with the blocks one after the other.
func immobileRows(p *sdp.Problem, vectors []Vector) linalg.Matrix {
	rows := linalg.New(len(vectors), p.Order())
	for k, v := range vectors {
		first := (&sdp.Problem{Blocks: p.Blocks[:v.Block]}).Order()
		for at, row := range v.Rows {
			rows.Row(k)[first+row], _ = v.Values[at].Float64()
		}
	}
	return rows
}

// immobileSplit divides each block between the immobile subspace and its complement.
type immobileSplit struct {
	degree int
	// projectors holds MM' and complements K', for each block.
	projectors, complements []linalg.Matrix
}

// newImmobileSplit takes a basis as rows. The subspace is a direct sum over the
// blocks, so each diagonal block of its projector has the eigenvalues 0 and 1.
func newImmobileSplit(blocks []int, basis linalg.Matrix) immobileSplit {
	s, first := immobileSplit{degree: basis.Rows}, 0
	if s.degree > 0 {
		linalg.Orthonormalize(basis)
	}
	for _, size := range blocks {
		projector, complement := linalg.New(size, size), linalg.Matrix{Rows: size}
		if s.degree > 0 {
			part := basis.View(0, first, basis.Rows, size)
			linalg.Gemm(linalg.Trans, linalg.NoTrans, 1, part, part, 0, projector)
			values, vectors := linalg.Eigen(projector)
			rank := 0
			for rank < size && values[rank] > 0.5 {
				rank++
			}
			complement = (linalg.Matrix{})
			if rank < size {
				complement = vectors.RowRange(rank, size)
			}
		}
		s.projectors, s.complements, first = append(s.projectors, projector), append(s.complements, complement), first+size
	}
	return s
}

// leak returns |ZM|, which is 0 for every feasible Z.
func (s immobileSplit) leak(z sdp.Matrix) (norm float64) {
	for b, projector := range s.projectors {
		product := linalg.New(projector.Rows, projector.Rows)
		linalg.Gemm(linalg.NoTrans, linalg.NoTrans, 1, squareBlock(z, b), projector, 0, product)
		norm = math.Hypot(norm, linalg.Norm(product.Data))
	}
	return norm
}

// compress returns the entries of K'XK, whose blocks of order 0 are left out.
func (s immobileSplit) compress(x sdp.Matrix) (entries []sdp.Entry) {
	block := 0
	for b, k := range s.complements {
		if k.Rows == 0 {
			continue
		}
		a := squareBlock(x, b)
		if k.Rows < a.Rows {
			half := linalg.New(k.Rows, a.Rows)
			linalg.Gemm(linalg.NoTrans, linalg.NoTrans, 1, k, a, 0, half)
			a = linalg.New(k.Rows, k.Rows)
			linalg.Gemm(linalg.NoTrans, linalg.Trans, 1, half, k, 0, a)
		}
		for i := range a.Rows {
			for j := i; j < a.Rows; j++ {
				if v := a.At(i, j); v != 0 {
					entries = append(entries, sdp.Entry{Block: block, Row: i, Col: j, Value: v})
				}
			}
		}
		block++
	}
	return entries
}

// freeEquations projects H out of the equations. What is left are their
// orthonormal combinations w with sum wi Fi M = 0, compressed to K.
func (s immobileSplit) freeEquations(f pencil, c []float64, exact bool) (g pencil, target []float64, err error) {
	if s.degree == 0 {
		return f, slices.Clone(c), nil
	}
	need := 0.0
	for _, k := range s.complements {
		if k.Rows > 0 {
			g.blocks, need = append(g.blocks, k.Rows), need+entryBytes*float64(len(c))*float64(k.Rows)*float64(k.Rows)
		}
	}
	if !memory.Fits(need) {
		return g, nil, &sdp.TooLargeError{Need: need, Available: float64(memory.Available())}
	}
	zero := roughGramZero
	if exact {
		zero = exactGramZero
	}
	free := s.stillDirections(f, zero)
	for k := range free.Rows {
		g.matrices, target = append(g.matrices, s.compress(f.at(free.Row(k)))), append(target, linalg.Dot(c, free.Row(k)))
	}
	return g, target, nil
}

// stillDirections returns, as orthonormal rows, the w with sum wi Fi M = 0.
func (s immobileSplit) stillDirections(f pencil, zero float64) linalg.Matrix {
	m := len(f.matrices)
	if m == 0 {
		return linalg.Matrix{}
	}
	unit, scales := pencil{blocks: f.blocks}, make([]float64, m)
	for i, entries := range f.matrices {
		scales[i] = 1 / cmp.Or(entriesNorm(entries), 1)
		unit.matrices = append(unit.matrices, entriesTimes(scales[i], entries))
	}
	identity := make([]linalg.Matrix, len(f.blocks))
	for b, size := range f.blocks {
		identity[b] = linalg.New(size, size)
		for i := range size {
			identity[b].Set(i, i, 1)
		}
	}
	values, vectors := linalg.Eigen(unit.gram(s.projectors, identity))
	rank := slices.IndexFunc(values, func(v float64) bool { return v <= zero*max(1, values[0]) })
	if rank < 0 {
		return linalg.Matrix{}
	}
	free := vectors.RowRange(rank, m)
	for k := range free.Rows {
		for i, scale := range scales {
			free.Row(k)[i] *= scale
		}
	}
	linalg.Orthonormalize(free)
	return free
}
