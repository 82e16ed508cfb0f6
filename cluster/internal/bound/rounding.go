package bound

import (
	"context"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// roundingStarts is the number of k-means runs on one relaxed solution.
const roundingStarts = 5

// roundSolution looks for a better partition in a case's solution, since no proof can
// close the gap to a poor one. It clusters the rows of Z times the data, in which
// rows that Z puts together nearly coincide, and descends from there on the data.
func (t *tree) roundSolution(ctx context.Context, b *branch) {
	if b.solver.rules != nil {
		t.roundLinked(ctx, b)
		return
	}
	smoothed := kmeans.NewDescent(source.Hold(t.smooth(b), t.points.Weights), t.k)
	plain := kmeans.NewDescent(t.points, t.k)
	best := kmeans.Evaluate(t.points, t.labels, t.k)
	for range roundingStarts {
		centres, _ := t.points.Centroids(smoothed.From(ctx, smoothed.Seed(t.rng)).Labels, t.k)
		if found := plain.From(ctx, centres); found.WSSD < (1-kmeans.MinGain)*best.WSSD {
			best = found
			wssd, _, _ := partitionCosts(t.atoms, found.Labels, t.k)
			t.labels, t.best = found.Labels, t.unscale(wssd)
		}
	}
	t.work += (smoothed.Work + plain.Work) * kmeansWorkUnit
}

// roundLinked is roundSolution under constraints. Z takes the rows that it leaves out
// to the origin, so they get the weight of what it keeps of them.
func (t *tree) roundLinked(ctx context.Context, b *branch) {
	const leastKept = 1e-3
	if t.improve == nil || t.points.Len <= t.k {
		return
	}
	factor, rows := t.zFactor(b), source.Hold(t.smooth(b), make([]float64, t.points.Len))
	mixes := make([]float64, factor.Rows)
	linalg.Gemv(linalg.NoTrans, 1, factor, t.points.Weights, 0, mixes)
	linalg.Gemv(linalg.Trans, 1, factor, mixes, 0, rows.Weights)
	for a, kept := range rows.Weights {
		if !(kept > leastKept) {
			kept = leastKept
		}
		linalg.Scale(1/kept, rows.Row(a))
		rows.Weights[a] = kept * t.points.Weights[a]
	}
	smoothed := kmeans.NewDescent(rows, t.k)
	t.best = t.improve(smoothed.From(ctx, smoothed.Seed(t.rng)).Centres)
	t.work += 4 * smoothed.Work * kmeansWorkUnit
}

// smooth returns Z diag(w) times the points, with a row for each root atom.
func (t *tree) smooth(b *branch) linalg.Matrix {
	factor := t.zFactor(b)
	weighted := factor.Clone()
	for j := range weighted.Rows {
		for a, w := range t.points.Weights {
			weighted.Row(j)[a] *= w
		}
	}
	mixes, smoothed := linalg.New(factor.Rows, t.points.Cols), linalg.New(t.points.Len, t.points.Cols)
	linalg.Gemm(linalg.NoTrans, linalg.NoTrans, 1, weighted, t.points.Matrix(), 0, mixes)
	linalg.Gemm(linalg.Trans, linalg.NoTrans, 1, factor, mixes, 0, smoothed)
	return smoothed
}

// zFactor returns F with Z = F'F for a case's solution, over the root's atoms.
func (t *tree) zFactor(b *branch) linalg.Matrix {
	s := b.solver
	factor := linalg.New(s.factor.Rows, len(t.firstMembers))
	for atom, row := range t.firstMembers {
		a := s.atoms.Of(row)
		for j := 0; j < factor.Rows && a >= 0; j++ {
			factor.Set(j, atom, s.factor.At(j, a)/s.roots[a])
		}
	}
	return factor
}
