package bound

import (
	"context"
	"math"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

const (
	// MaxWholeRows is the most rows that Relax takes.
	MaxWholeRows = maxGroupRows
	// relaxRounds end Relax, unless its solution settles sooner.
	relaxRounds = 30
	// settled is the change of X in one round, in the Frobenius norm, that ends it.
	settled = 1e-7
)

// Relaxed is a solution of the whole table's relaxation.
type Relaxed struct {
	// Z is Factor' Factor, with a column for each working row.
	Factor     linalg.Matrix
	Iterations int
	// Lower is verified.
	Lower float64
	// Best is the best of the start and the roundings of Z.
	Best kmeans.Solution
}

// Relax solves the relaxation of the whole table with cuts but no branching, and
// rounds it as it goes. It returns nil if there are no more distinct rows than
// clusters. If ctx ends it returns what it has reached.
func Relax(ctx context.Context, table Table, start kmeans.Solution, seed uint64, progress func(done float64)) (*Relaxed, error) {
	p := newProver(table, start, Settings{Seed: seed})
	g := p.newGroup(ctx, everyRow(table.Working), true)
	if g.closed {
		return nil, nil
	}
	t, err := g.newTree(ctx)
	if t == nil || len(t.open) == 0 {
		return nil, err
	}
	root, scratch := t.root, t.newScratch()
	for rounds := 1; ; rounds++ {
		progress(float64(rounds-1) / relaxRounds)
		before := root.solver.factor
		root.solver.advance(root.solver.square(scratch))
		last := rounds == relaxRounds || ctx.Err() != nil || rounds > 1 && distance(before, root.solver.factor) < settled
		if last || rounds%roundingPeriod == 0 {
			t.roundSolution(ctx, root)
		}
		if last {
			break
		}
	}
	_, lower := root.solver.prove(root.solver.square(scratch), false)
	g.adopt(t)
	return &Relaxed{
		Factor: p.workingFactor(t), Iterations: root.solver.iterations, Lower: lower, Best: kmeans.Evaluate(table.Working, g.labels, p.k),
	}, nil
}

// distance returns the Frobenius norm of A'A - B'B, to about 1e-8.
func distance(a, b linalg.Matrix) float64 {
	overlap := func(a, b linalg.Matrix) float64 {
		product := linalg.New(a.Rows, b.Rows)
		linalg.Gemm(linalg.NoTrans, linalg.Trans, 1, a, b, 0, product)
		return linalg.Dot(product.Data, product.Data)
	}
	return math.Sqrt(max(0, overlap(a, a)+overlap(b, b)-2*overlap(a, b)))
}

// workingFactor returns the root's factor of Z for the input's weights.
func (p *prover) workingFactor(t *tree) linalg.Matrix {
	ofAtoms := t.zFactor(t.root)
	var scaled, weight float64
	for _, w := range t.points.Weights {
		scaled += w
	}
	for i := range p.Input.Len {
		weight += p.Input.Weight(i)
	}
	factor := linalg.New(ofAtoms.Rows, p.Working.Len)
	for atom, member := range t.rows {
		for j := range factor.Rows {
			factor.Set(j, member, ofAtoms.At(j, atom)*math.Sqrt(scaled/weight))
		}
	}
	return factor
}
