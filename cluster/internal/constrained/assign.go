package constrained

import (
	"cmp"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/parallel"
)

const (
	// The border is marginGrowth times as wide as the prices last drifted, but shrinks
	// by no more than that factor a step.
	marginGrowth = 3
	// warmMargin is the first border, as a share of a typical cost, for prices that
	// come from a sample.
	warmMargin = 0.1
	// leastMargin stands in for a border of no width, which could not grow.
	leastMargin = 1e-30
	// measuredRows is the number of points whose distances are held at a time.
	measuredRows = 64
)

// scanner passes over one range of the points.
type scanner struct {
	// options has the bins within the margin, for each point that has several.
	options []option
	loads   []float64
	// narrow says that the margin may have ruled out an option.
	narrow           bool
	distances, costs []float64
}

// assign gives the points the bins of least cost that the limits allow, with the
// centres of the panel. Only points near a border enter the transport, and the border
// widens until the prices stay within it.
func (d *descent) assign() {
	d.transport.rounding = 0
	if !d.limited {
		d.scan(-1)
		return
	}
	before := slices.Clone(d.prices)
	for growth := float64(marginGrowth); ; growth *= math.Sqrt(growth) {
		d.margin = cmp.Or(d.margin, leastMargin)
		switch d.transport.solve(d, d.scan(d.margin)) {
		case solved:
			linalg.Axpy(-1, d.prices, before)
			d.margin = max(marginGrowth*(slices.Max(before)-slices.Min(before)), min(d.margin, broken)/marginGrowth)
			return
		case stuck:
			copy(d.prices, before)
			d.margin = 0
			return
		case outgrown:
			d.margin *= growth
		}
	}
}

// scan puts each point in its cheapest bin at the prices, and lists its options. It
// reports whether the margin may have ruled any out.
func (d *descent) scan(margin float64) (narrow bool) {
	d.work += d.passWork()
	// Scanners read the neighbours of the points that they move, which are all held.
	parallel.ForChunks(d.Len, d.Grain(d.k), func(chunk, lo, hi int) { d.scanners[chunk].scan(d, lo, hi, margin) })
	clear(d.loads)
	for c := range d.scanners {
		linalg.Axpy(1, d.scanners[c].loads, d.loads)
		narrow = narrow || d.scanners[c].narrow
	}
	return narrow && margin < broken
}

func (s *scanner) scan(d *descent, lo, hi int, margin float64) {
	if s.loads == nil {
		s.loads, s.costs = make([]float64, d.bins()), make([]float64, d.bins())
	}
	clear(s.loads)
	s.options, s.narrow = s.options[:0], false
	squared := d.panel.OutputIn(&s.distances, measuredRows)
	for first, block := range d.Blocks(lo, hi) {
		for top := 0; top < block.Rows; top += measuredRows {
			count := min(measuredRows, block.Rows-top)
			d.panel.Distances(block.RowRange(top, top+count), squared)
			for at := range count {
				s.place(d, first+top+at, squared.Data[at*squared.Stride:][:d.k], margin)
			}
		}
	}
}

// place puts point i in its cheapest bin.
func (s *scanner) place(d *descent, i int, squared []float64, margin float64) {
	size := d.sizeOf(i)
	if i < len(d.pins) || d.held != nil && d.held[i] {
		s.loads[d.labels[i]] += size
		return
	}
	d.unitCosts(i, squared, s.costs)
	if d.held != nil {
		for _, other := range d.apart[i] {
			// A conflict that is there already is left to the forests.
			if bin := d.labels[other]; int(bin) < d.k && bin != d.labels[i] {
				s.costs[bin] = math.Inf(1)
			}
		}
	}
	best, least, next := cheapest(s.costs)
	d.labels[i], d.leads[i] = int32(best), float32(next-least)
	s.loads[best] += size
	if size == 0 || next-least > margin {
		s.narrow = s.narrow || size > 0 && next < math.Inf(1)
		return
	}
	for bin, cost := range s.costs {
		switch {
		case bin == best:
			s.options = append(s.options, option{int32(i), int32(bin), cost - d.prices[bin], size})
		case cost > math.MaxFloat64:
		case cost-least <= margin:
			s.options = append(s.options, option{int32(i), int32(bin), cost - d.prices[bin], 0})
		default:
			s.narrow = true
		}
	}
}

// unitCosts sets what point i costs in each bin at the prices, for a unit of its size.
// A point without size pays no price.
func (d *descent) unitCosts(i int, squared, costs []float64) {
	size, charged := d.sizeOf(i), 1.0
	if size == 0 {
		size, charged = 1, 0
	}
	rate, prices, clusters := d.Weight(i)/size, d.prices[:len(squared)], costs[:len(squared)]
	for c, distance := range squared {
		clusters[c] = rate*distance + charged*prices[c]
	}
	if d.trims() {
		costs[d.k] = charged*d.prices[d.k] - d.scatterOf(i)/size
	}
}

// cheapest returns the place of the least cost, that cost and the next.
func cheapest(costs []float64) (best int, least, next float64) {
	// Which is least is too irregular to predict, and only integers are compared
	// without a branch. These keep the order of the floats.
	flip := func(bits int64) int64 { return bits ^ int64(uint64(bits>>63)>>1) }
	first, second := int64(math.Float64bits(math.Inf(1))), int64(math.Float64bits(math.Inf(1)))
	for at, cost := range costs {
		key := flip(int64(math.Float64bits(cost)))
		second = min(second, max(first, key))
		if key < first {
			best = at
		}
		first = min(first, key)
	}
	return best, math.Float64frombits(uint64(flip(first))), math.Float64frombits(uint64(flip(second)))
}
