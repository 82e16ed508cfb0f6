package kmeans

import (
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// A row of weight w, at distances da and db from the centroids of clusters of
// weights Wa and Wb, lowers the wssd by leaving a for b if
//
//	Wb/(Wb+w) db^2 < Wa/(Wa-w) da^2.
//
// That can hold although a is nearer, because both centroids move.
func gainsByMoving(w, wa, squaredA, wb, squaredB float64) bool {
	return wb*(wa-w)*squaredB < (1-MinGain)*wa*(wb+w)*squaredA
}

// sweep makes Hartigan's moves once every row is with its nearest centre, and
// returns their number.
func (d *Descent) sweep() (moved int) {
	d.scan((*scanner).findMovable)
	// The previous centres are not needed again before the next recentre.
	live := d.previous
	live.CopyFrom(d.centres)
	for c := range d.scanners {
		for rows := range slices.Chunk(d.scanners[c].movable, 64) {
			squared := d.panel.OutputIn(&d.scanners[0].distances, len(rows))
			x, places := d.Listed(rows)
			d.panel.DistancesOf(x, places, squared)
			d.Work += float64(len(rows)*d.k) * distanceWork(d.Cols)
			for at, i := range rows {
				moved += oneIf(d.tryMove(int(i), squared.Row(at), live))
			}
		}
	}
	return moved
}

// tryMove picks the best cluster for row i by its squared distances from before
// the sweep, and moves it if that still gains at the live centroids.
func (d *Descent) tryMove(i int, squared []float64, live linalg.Matrix) bool {
	a, w, weights := int(d.labels[i]), d.Weight(i), d.total.Weights
	if d.total.Counts[a] < 2 || weights[a]-w <= MinGain*w {
		return false
	}
	b, least := a, weights[a]/(weights[a]-w)*squared[a]
	for c, wc := range weights {
		if wc*squared[c] < least*(wc+w) && c != a {
			b, least = c, wc/(wc+w)*squared[c]
		}
	}
	x := d.Row(i)
	if b == a || !gainsByMoving(w, weights[a], linalg.SquaredDistance(x, live.Row(a)), weights[b], linalg.SquaredDistance(x, live.Row(b))) {
		return false
	}
	d.move(&d.total, i, b)
	d.total.Mean(a, live.Row(a))
	d.total.Mean(b, live.Row(b))
	d.upper[i] = math.Inf(1)
	return true
}

// findMovable lists the rows that would gain if the second nearest centre were
// that of the lightest cluster: first by their bounds, then by measuring.
func (s *scanner) findMovable(d *Descent, lo, hi int) {
	clusters, lightest := d.total.Weights, slices.Min(d.total.Weights)
	s.movable = s.movable[:0]
	for top := lo; top < hi; top += source.BlockRows {
		end := min(top+source.BlockRows, hi)
		weights, labels, upper, lower := d.WeightsOf(top, end-top), d.labels[top:end], d.upper[top:end], d.lower[top:end]
		count := 0
		for i, a := range labels {
			own, other := upper[i]+d.grown[a], lower[i]-d.shrunk[a]
			s.rows[count] = int32(top + i)
			count += oneIf(gainsByMoving(weights[i], clusters[a], own*own, lightest, other*math.Abs(other)))
		}
		s.measure(d, count)
		s.measured += count
		for at, row := range s.rows[:count] {
			s.tighten(d, at)
			i, own, other := int(row)-top, s.first[at], s.second[at]
			if gainsByMoving(weights[i], clusters[labels[i]], own*own, lightest, other*other) {
				s.movable = append(s.movable, row)
			}
		}
	}
}
