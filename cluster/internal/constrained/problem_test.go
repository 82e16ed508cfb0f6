package constrained

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

func TestASampleHasEachStratumsShare(t *testing.T) {
	const rows, k, count = 20_000, 5, 500
	for _, weighted := range []bool{false, true} {
		rng, x, labels := rand.New(rand.NewPCG(1, 2)), linalg.New(rows, 1), make([]int32, rows)
		p, missing := Problem{Rows: source.Hold(x, nil), K: k}, make([]float64, k)
		for i := range labels {
			labels[i] = min(rng.Int32N(k), rng.Int32N(k))
			x.Data[i] = float64(labels[i])
			if weighted {
				p.Rows.Weights = append(p.Rows.Weights, 1+x.Data[i])
			}
			if weighted && i > 0 && labels[i-1] == labels[i] && i%2 == 0 {
				p.Together = append(p.Together, [2]int{i - 1, i})
			}
			missing[labels[i]]++
		}
		all, pointOf := p.merge()
		all.stratify(labels, pointOf)
		sample := all.sample(rng, count)
		for i := range sample.Len {
			stratum := int(sample.Row(i)[0])
			if weighted {
				missing[stratum] -= sample.Weight(i) / float64(1+stratum)
			} else {
				missing[stratum] -= sample.Weight(i)
			}
		}
		// A simple random sample would miss by some ten of its rows.
		for stratum, miss := range missing {
			if math.Abs(miss) > 2.5*rows/count {
				t.Errorf("weighted %v: the sample misses stratum %d by %.0f rows", weighted, stratum, miss)
			}
		}
	}
}
