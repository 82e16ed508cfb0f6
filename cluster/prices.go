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
	room, meanSquare := t.roomOf(r)
	margin := borderMargin * meanSquare
	for _, margin := range []float64{margin, -margin} { // equal rows in two clusters leave no room
		if prices := pricesWithin(room, margin); prices != nil {
			r.Classifier.Prices = prices
			return
		}
	}
}

// roomOf returns a matrix such that the rows of cluster a stay while price a - price b
// <= room(a, b), and the rows' mean squared distance from their centres.
func (t *table) roomOf(r *Result) (room linalg.Matrix, meanSquare float64) {
	const step = 64 // keeps the scores of a wide table in cache
	k, p, panel := len(r.Sizes), r.Classifier.projector(), linalg.NewPanel(linalg.FromGonum(r.Classifier.Centres))
	room = linalg.Wrap(k, k, slices.Repeat([]float64{math.Inf(1)}, k*k))
	scores, squared := linalg.New(step, p.dims), panel.NewOutput(step)
	for first, block := range t.input.Blocks(0, t.input.Len) {
		for top := 0; top < block.Rows; top += step {
			count := min(step, block.Rows-top)
			p.project(block.RowRange(top, top+count), scores)
			panel.Distances(scores.RowRange(0, count), squared)
			for at, a := range r.Assignments[first+top:][:count] {
				if a < 0 {
					continue
				}
				own, least := squared.At(at, a), room.Row(a)
				meanSquare += own / float64(t.input.Len)
				for b, distance := range squared.Row(at)[:k] {
					if distance-own < least[b] {
						least[b] = distance - own
					}
				}
			}
		}
	}
	return room, meanSquare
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
