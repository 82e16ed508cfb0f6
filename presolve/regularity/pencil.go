package regularity

import (
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/memory"
	"github.com/sdpclust/sdpclust/sdp"
)

// pencil is a list of sparse symmetric matrices with the same blocks.
type pencil struct {
	blocks   []int
	matrices [][]sdp.Entry
}

// constraintPencil returns F1..Fm.
func constraintPencil(p *sdp.Problem) pencil {
	f := pencil{blocks: p.Blocks, matrices: make([][]sdp.Entry, len(p.Constraints))}
	for i, c := range p.Constraints {
		f.matrices[i] = c.Entries
	}
	return f
}

// with returns the pencil with one more matrix at its end.
func (f pencil) with(entries []sdp.Entry) pencil {
	return pencil{f.blocks, append(slices.Clip(f.matrices), entries)}
}

// at returns sum wi Fi.
func (f pencil) at(w []float64) sdp.Matrix {
	sum := sdp.NewMatrix(f.blocks)
	for i, entries := range f.matrices {
		for _, e := range entries {
			sum.Set(e.Block, e.Row, e.Col, sum.At(e.Block, e.Row, e.Col)+w[i]*e.Value)
		}
	}
	return sum
}

// traces returns each tr(Fi X). Further blocks of x play no part.
func (f pencil) traces(x sdp.Matrix) []float64 {
	traces := make([]float64, len(f.matrices))
	for i, entries := range f.matrices {
		traces[i] = traceAgainst(entries, x)
	}
	return traces
}

func traceAgainst(entries []sdp.Entry, x sdp.Matrix) float64 {
	sum := 0.0
	for _, e := range entries {
		sum += copies(e) * e.Value * x.At(e.Block, e.Row, e.Col)
	}
	return sum
}

// identity returns the entries of I.
func (f pencil) identity() (entries []sdp.Entry) {
	for b, size := range f.blocks {
		for i := range max(size, -size) {
			entries = append(entries, sdp.Entry{Block: b, Row: i, Col: i, Value: 1})
		}
	}
	return entries
}

// split returns the same matrices with each diagonal block cut into blocks of order 1.
func (f pencil) split() pencil {
	g := pencil{matrices: make([][]sdp.Entry, len(f.matrices))}
	first := make([]int, len(f.blocks))
	for b, size := range f.blocks {
		first[b] = len(g.blocks)
		if size > 0 {
			g.blocks = append(g.blocks, size)
		} else {
			g.blocks = append(g.blocks, slices.Repeat([]int{1}, -size)...)
		}
	}
	for i, entries := range f.matrices {
		for _, e := range entries {
			if f.blocks[e.Block] < 0 {
				e.Block, e.Row, e.Col = first[e.Block]+e.Row, 0, 0
			} else {
				e.Block = first[e.Block]
			}
			g.matrices[i] = append(g.matrices[i], e)
		}
	}
	return g
}

// gram returns the lower triangle of the matrix of tr(Fi Y Fj W), for symmetric Y
// and W given by blocks, of which none is diagonal.
func (f pencil) gram(y, w []linalg.Matrix) linalg.Matrix {
	gram := linalg.New(len(f.matrices), len(f.matrices))
	product := make([]linalg.Matrix, len(y)) // W Fi Y
	for b, size := range f.blocks {
		product[b] = linalg.New(size, size)
	}
	for i, entries := range f.matrices {
		var touched []int
		eachSupport(entries, func(b int, rows []int, a linalg.Matrix) {
			half := linalg.New(len(rows), f.blocks[b])
			linalg.Gemm(linalg.NoTrans, linalg.NoTrans, 1, a, y[b].Pick(rows), 0, half)
			linalg.Gemm(linalg.Trans, linalg.NoTrans, 1, w[b].Pick(rows), half, 0, product[b])
			touched = append(touched, b)
		})
		for j, others := range f.matrices[:i+1] {
			sum := 0.0
			for _, e := range others {
				sum += copies(e) * e.Value * (product[e.Block].At(e.Row, e.Col) + product[e.Block].At(e.Col, e.Row))
			}
			gram.Set(i, j, sum/2)
		}
		for _, b := range touched {
			product[b].Zero()
		}
	}
	return gram
}

// fits refuses work that holds a few dense matrices of the pencil's blocks, and
// a few with a row for each of its members.
func (f pencil) fits() error {
	const held = 8
	words := math.Pow(float64(len(f.matrices)), 2)
	for _, size := range f.blocks {
		words += math.Abs(float64(size)) * float64(max(1, size))
	}
	if need := 8 * held * words; !memory.Fits(need) {
		return &sdp.TooLargeError{Need: need, Available: float64(memory.Available())}
	}
	return nil
}

// ballProblem returns the problem whose dual is min c'w over the w with |w|₂ <= 1
// and sum wi Fi psd. Its primal finds the psd X that brings the vector of
// tr(Fi X) nearest to c. The norm is an arrow matrix in a last block.
func (f pencil) ballProblem(c []float64) *sdp.Problem {
	arrow := len(f.blocks)
	p := &sdp.Problem{Blocks: append(slices.Clone(f.blocks), len(c)+1), Objective: []sdp.Entry{{Block: arrow, Value: -1}}}
	for i, entries := range f.matrices {
		p.Objective = append(p.Objective, sdp.Entry{Block: arrow, Row: i + 1, Col: i + 1, Value: -1})
		entries = append(slices.Clip(entries), sdp.Entry{Block: arrow, Col: i + 1, Value: 1})
		p.Constraints = append(p.Constraints, sdp.Constraint{Entries: entries, RHS: c[i]})
	}
	return p
}

// entriesTimes returns a copy of the entries, multiplied by a factor.
func entriesTimes(factor float64, entries []sdp.Entry) []sdp.Entry {
	entries = slices.Clone(entries)
	for k := range entries {
		entries[k].Value *= factor
	}
	return entries
}

// entriesNorm returns the Frobenius norm, as computed.
func entriesNorm(entries []sdp.Entry) float64 {
	values := make([]float64, len(entries))
	for k, e := range entries {
		values[k] = math.Sqrt(copies(e)) * e.Value
	}
	return linalg.Norm(values)
}

func rightHandSides(p *sdp.Problem) []float64 {
	c := make([]float64, len(p.Constraints))
	for i, constraint := range p.Constraints {
		c[i] = constraint.RHS
	}
	return c
}

// squareBlock returns a copy of a block that is not diagonal.
func squareBlock(x sdp.Matrix, block int) linalg.Matrix { return linalg.FromGonum(x.Block(block)) }

// eachSupport visits each block that has entries, as a dense matrix on the rows that hold them.
func eachSupport(entries []sdp.Entry, visit func(block int, rows []int, a linalg.Matrix)) {
	entries = slices.Clone(entries)
	slices.SortFunc(entries, func(a, b sdp.Entry) int { return a.Block - b.Block })
	for len(entries) > 0 {
		var rows []int
		n := 0
		for ; n < len(entries) && entries[n].Block == entries[0].Block; n++ {
			rows = append(rows, entries[n].Row, entries[n].Col)
		}
		slices.Sort(rows)
		rows = slices.Compact(rows)
		a := linalg.New(len(rows), len(rows))
		for _, e := range entries[:n] {
			i, _ := slices.BinarySearch(rows, e.Row)
			j, _ := slices.BinarySearch(rows, e.Col)
			a.Set(i, j, e.Value)
			a.Set(j, i, e.Value)
		}
		visit(entries[0].Block, rows, a)
		entries = entries[n:]
	}
}

// eachPlace visits the upper triangle of each block, or its diagonal if it has no more.
func eachPlace(blocks []int, visit func(block, i, j int)) {
	for b, size := range blocks {
		for i := range max(size, -size) {
			for j := i; j < max(i+1, size); j++ {
				visit(b, i, j)
			}
		}
	}
}
