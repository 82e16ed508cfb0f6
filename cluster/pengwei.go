package cluster

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster/internal/bound"
	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// MaxPengWeiRows is the most rows that [PengWei] takes. Its time grows with about
// their square, to some seconds at the limit.
const MaxPengWeiRows = bound.MaxWholeRows

// pengWei starts the relaxation from one k-means++ descent, and reads the
// partition from its solution if that is exact.
func (t *table) pengWei(ctx context.Context, s Settings) (*Result, error) {
	descent := kmeans.NewDescent(t.working, s.Clusters)
	start := descent.From(ctx, descent.Seed(kmeans.NewRand(s.Seed, 0)))
	relaxed, err := bound.Relax(ctx, t.forBound(), start, s.Seed, func(done float64) { s.report("solving the relaxation", done) })
	if err != nil {
		return nil, fmt.Errorf("cluster: %w", err)
	}
	if relaxed == nil {
		relaxed = &bound.Relaxed{Best: start, Factor: t.partitionFactor(start)}
	}
	best, exact := relaxed.Best, false
	if clusters, err := AssignmentsByEchelon(gramOf(relaxed.Factor)); err == nil && slices.Max(clusters) == s.Clusters-1 {
		labels := make([]int32, len(clusters))
		for i, cluster := range clusters {
			labels[i] = int32(cluster)
		}
		if read := kmeans.Evaluate(t.working, labels, s.Clusters); read.WSSD <= best.WSSD*(1+kmeans.MinGain) {
			best, exact = read, true
		}
	}
	r := t.newResult(best.Labels, s.Clusters, nil)
	r.Method, r.relaxedLower, r.Z = PengWei, relaxed.Lower, gramOf(t.inputColumns(relaxed.Factor))
	r.Search = Search{First: t.squares(start.WSSD), Iterations: relaxed.Iterations, Exact: exact}
	return r, nil
}

// partitionFactor returns F such that F'F is the matrix Z of a partition.
func (t *table) partitionFactor(s kmeans.Solution) linalg.Matrix {
	factor := linalg.New(len(s.Weights), len(s.Labels))
	for i, c := range s.Labels {
		factor.Set(int(c), i, 1/math.Sqrt(s.Weights[c]*t.weightUnit))
	}
	return factor
}

// inputColumns gives each input row the column of its working row, or zeros.
func (t *table) inputColumns(working linalg.Matrix) linalg.Matrix {
	input := linalg.New(working.Rows, t.input.Len)
	for i := range input.Cols {
		for j := 0; j < input.Rows && t.workingRow(i) >= 0; j++ {
			input.Set(j, i, working.At(j, t.workingRow(i)))
		}
	}
	return input
}

func gramOf(factor linalg.Matrix) *mat.SymDense {
	gram := linalg.New(factor.Cols, factor.Cols)
	linalg.Syrk(linalg.Trans, 1, factor, 0, gram)
	gram.MirrorLower()
	return mat.NewSymDense(gram.Rows, gram.Data)
}
