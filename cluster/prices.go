package cluster

import (
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/internal/linalg"
)

const (
	// borderMargin is the share of the mean squared distance by which a fitted row
	// should prefer its own cluster, so that rounding cannot move it.
	borderMargin = 1e-9
	// mostSettledClusters bounds the cubic work of finding prices.
	mostSettledClusters = 500
)

// settlePrices gives r's classifier prices at which every kept row stays in its cluster,
// if there are any. The search's own are from before its last moves.
func (t *table) settlePrices(r *Result) {
	k := len(r.Classifier.Prices)
	if k == 0 || k > mostSettledClusters {
		return
	}
	// A row of cluster a stays while price a - price b <= room(a, b).
	room := linalg.Wrap(k, k, slices.Repeat([]float64{math.Inf(1)}, k*k))
	p, centres := r.Classifier.projector(), linalg.FromGonum(r.Classifier.Centres)
	scores, margin := linalg.New(1, p.dims), 0.0
	for i, a := range r.Assignments {
		if a < 0 {
			continue
		}
		p.project(linalg.Wrap(1, t.input.Cols, t.input.Row(i)), scores)
		own, least := linalg.SquaredDistance(scores.Row(0), centres.Row(a)), room.Row(a)
		margin += borderMargin * own / float64(len(r.Assignments))
		for b := range least {
			least[b] = min(least[b], linalg.SquaredDistance(scores.Row(0), centres.Row(b))-own)
		}
	}
	for _, margin := range []float64{margin, -margin} { // equal rows in two clusters leave no room
		if prices := pricesWithin(room, margin); prices != nil {
			r.Classifier.Prices = prices
			return
		}
	}
}

// pricesWithin solves price a - price b <= room(a, b) - margin by Bellman and Ford's
// method, with 0 as the least price. It returns nil if there is no solution.
func pricesWithin(room linalg.Matrix, margin float64) []float64 {
	prices := make([]float64, room.Rows)
	for range room.Rows + 1 {
		settled := true
		for a := range prices {
			for b, most := range room.Row(a) {
				if needed := prices[a] - most + margin; a != b && needed > prices[b] {
					prices[b], settled = needed, false
				}
			}
		}
		if settled {
			return prices
		}
	}
	return nil
}
