package constrained

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

const (
	// maxSweeps ends the exchanges where they creep.
	maxSweeps = 100
	// A repair multiplies the penalty of each broken constraint by pressureGrowth after
	// each of at most repairSweeps sweeps.
	repairSweeps, pressureGrowth = 80, 1.7
	// Between two bins, from leastPartners to mostPartners points each way are tried in swaps.
	leastPartners, mostPartners = 6, 48
	// mostFlipped is the most points that change between two clusters at once.
	mostFlipped = 24
	// lightest is the share of its weight below which a cluster's running centroid
	// would have no right digit.
	lightest = 1e-10
	// shakes is the most times that a descent shakes its solution, and shakeWork what
	// the sweeps of all may cost.
	shakes, shakeWork = 4, 1e5
)

// exchange is the state of the local search, which moves a few points at a time
// between two bins, at their exact cost.
type exchange struct {
	// over and under are the penalties for a unit of size beyond each bin's limits. A
	// broken link costs the pressures of its two points. Infinite ones forbid.
	over, under, pressure []float64
	// partners has for each two bins the points that would most gladly move.
	partners [][]partner
	// flipped lists the points of the exchange under way.
	flipped   []int32
	shifts    [2][]float64
	distances []float64
	// least is what an exchange must gain.
	least float64
}

// partner is a point that may swap, with its squared distances from both centres.
type partner struct {
	point              int32
	regret, own, other float64
}

func (d *descent) setPenalties(perSize, perLink float64) {
	e := &d.exchange
	if e.over == nil {
		e.over, e.under, e.pressure = make([]float64, d.bins()), make([]float64, d.bins()), make([]float64, len(d.apart))
		e.partners, e.shifts = make([][]partner, d.bins()*d.bins()), [2][]float64{make([]float64, d.Cols), make([]float64, d.Cols)}
	}
	for bin, price := range d.prices {
		e.over[bin], e.under[bin] = max(0, price)+perSize, max(0, -price)+perSize
	}
	for _, i := range d.linked {
		e.pressure[i] = perLink
	}
}

// repair exchanges points until the constraints are met, and reports whether they are.
// Only the penalties of broken constraints rise (Morris 1993), so an excess is passed
// on from bin to bin along the cheapest way. If ctx ends it hurries.
func (d *descent) repair(ctx context.Context) bool {
	if d.violation() == 0 {
		return true
	}
	e := &d.exchange
	perPoint := cmp.Or(d.wssd, d.weight) / float64(d.Len) * math.Pow(10, -2*d.rng.Float64())
	perSize := perPoint * float64(d.Len) / cmp.Or(d.size, 1)
	d.setPenalties(perSize, 10*perPoint)
	for range repairSweeps {
		moved := d.sweep()
		if d.violation() == 0 {
			return true
		}
		growth := pressureGrowth
		if ctx.Err() != nil || moved == 0 {
			growth *= growth
		}
		for bin, load := range d.loads {
			if price := d.prices[bin]; load > d.most[bin] {
				e.over[bin] += (growth - 1) * (e.over[bin] - max(0, price))
			} else if load < d.least[bin] {
				e.under[bin] += (growth - 1) * (e.under[bin] - max(0, -price))
			}
		}
		for _, i := range d.linked {
			if d.linkPenalty(i, d.labels[i]) > 0 {
				e.pressure[i] *= growth
			}
		}
	}
	return false
}

// improve makes the exchanges that gain and keep the constraints, which must be met.
func (d *descent) improve(ctx context.Context) {
	d.setPenalties(math.Inf(1), math.Inf(1))
	for range maxSweeps {
		if ctx.Err() != nil || d.sweep() == 0 {
			return
		}
	}
}

// shake moves a few points at random and repairs the damage, while that is cheap. Where
// few points carry many constraints, no centres lead to some of the partitions.
func (d *descent) shake(ctx context.Context) {
	for count := min(shakes, int(shakeWork/d.passWork())); count > 0 && ctx.Err() == nil; count-- {
		labels, split, value := slices.Clone(d.labels), d.split, d.value()
		for range 2 + d.rng.IntN(4) {
			d.labels[d.rng.IntN(d.Len)] = d.rng.Int32N(int32(d.bins()))
		}
		d.recentre()
		if d.repair(ctx) {
			d.improve(ctx)
		}
		if d.value() > value {
			d.labels, d.split = labels, split
			d.recentre()
		}
	}
}

// sweep tries to move each point, and then swaps. It returns the number of exchanges.
func (d *descent) sweep() (made int) {
	e := &d.exchange
	e.least = kmeans.MinGain * d.wssd
	for pair := range e.partners {
		e.partners[pair] = e.partners[pair][:0]
	}
	d.panel.Load(d.centres)
	squared := d.panel.OutputIn(&e.distances, measuredRows)
	partners := min(max(leastPartners, 2*int(math.Sqrt(float64(d.Len/d.k)))), mostPartners)
	for first, block := range d.Blocks(len(d.pins), d.Len) {
		for top := 0; top < block.Rows; top += measuredRows {
			count := min(measuredRows, block.Rows-top)
			d.panel.Distances(block.RowRange(top, top+count), squared)
			for at := range count {
				made += d.tryMoves(int32(first+top+at), squared.Row(at), partners)
			}
		}
	}
	for a := range d.bins() {
		for b := range a {
			made += d.trySwaps(int32(a), int32(b))
		}
	}
	d.work += 3 * d.passWork()
	if made > 0 {
		d.recentre()
	}
	return made
}

// give returns by how much a bin's cost falls short of the sum about its old centre, as
// a share of the squared shift of its sum, once it has gained this weight.
func (d *descent) give(bin int32, gained float64) float64 {
	if int(bin) == d.k || d.shape != nil {
		return 0
	}
	return 1 / max(d.weights[bin]+gained, lightest*d.weights[bin])
}

// costIn returns what point i costs in a bin, at this squared distance from its centre.
func (d *descent) costIn(i, bin int32, squared float64) float64 {
	if int(bin) == d.k {
		return -d.scatterOf(int(i))
	}
	return d.Weight(int(i)) * squared
}

// sizePenalty returns what it adds to the penalties if this size goes from bin a to b.
func (d *descent) sizePenalty(a, b int32, size float64) float64 {
	of := func(bin int32, load float64) float64 {
		switch {
		case load > d.most[bin]:
			return d.exchange.over[bin] * (load - d.most[bin])
		case load < d.least[bin]:
			return d.exchange.under[bin] * (d.least[bin] - load)
		}
		return 0
	}
	return (of(a, d.loads[a]-size) - of(a, d.loads[a])) + (of(b, d.loads[b]+size) - of(b, d.loads[b]))
}

// linkPenalty returns what the links cost that point i breaks in a bin.
func (d *descent) linkPenalty(i, bin int32) (penalty float64) {
	for _, other := range d.apart.of(int(i)) {
		if d.labels[other] == bin && int(bin) < d.k {
			penalty += d.exchange.pressure[i] + d.exchange.pressure[other]
		}
	}
	return penalty
}

// tryMoves makes the best move of point i, judged by its distances from before the
// sweep, or else a flip. If neither gains it offers the point for swaps.
func (d *descent) tryMoves(i int32, squared []float64, partners int) (made int) {
	a, w, size := d.labels[i], d.Weight(int(i)), d.sizeOf(int(i))
	distance := func(bin int32) float64 { return squared[min(int(bin), d.k-1)] }
	saving := d.costIn(i, a, distance(a)) + w*w*distance(a)*d.give(a, -w)
	conflicts, best, least := d.linkPenalty(i, a), a, 0.0
	for b := range int32(d.bins()) {
		if b == a {
			continue
		}
		change := d.costIn(i, b, distance(b)) - w*w*distance(b)*d.give(b, w) - saving
		blocked, penalty := d.linkPenalty(i, b), change-conflicts
		if d.limited {
			penalty += d.sizePenalty(a, b, size)
			d.offer(a, b, partner{i, change + size*(d.prices[b]-d.prices[a]) - conflicts, distance(a), distance(b)}, partners)
		}
		if penalty+blocked < least {
			best, least = b, penalty+blocked
		}
		if blocked > 0 && min(change, penalty) < 0 && d.tryFlip(i, a, b) {
			return 1
		}
	}
	d.exchange.flipped = append(d.exchange.flipped[:0], i)
	if best != a && d.tryExchange(a, best) {
		return 1
	}
	return 0
}

// offer enters a point among the partners from bin a to b, of which there are at most so many.
func (d *descent) offer(a, b int32, p partner, most int) {
	list := &d.exchange.partners[int(a)*d.bins()+int(b)]
	if len(*list) == most && p.regret >= (*list)[most-1].regret {
		return
	}
	if len(*list) < most {
		*list = append(*list, p)
	}
	at := len(*list) - 1
	for ; at > 0 && (*list)[at-1].regret > p.regret; at-- {
		(*list)[at] = (*list)[at-1]
	}
	(*list)[at] = p
}

// tryFlip exchanges the points of clusters a and b that links connect with i there.
func (d *descent) tryFlip(i, a, b int32) bool {
	e := &d.exchange
	e.flipped = append(e.flipped[:0], i)
	for at := 0; at < len(e.flipped); at++ {
		point := e.flipped[at]
		bound := a + b - d.labels[point]
		for _, other := range d.apart[point] {
			if d.labels[other] == bound && int(bound) < d.k && !slices.Contains(e.flipped, other) {
				e.flipped = append(e.flipped, other)
			}
			if len(e.flipped) > mostFlipped {
				return false
			}
		}
	}
	return d.tryExchange(a, b)
}

// trySwaps tries the partners of two bins against each other.
func (d *descent) trySwaps(a, b int32) (made int) {
	e := &d.exchange
	leaving, coming := e.partners[int(a)*d.bins()+int(b)], e.partners[int(b)*d.bins()+int(a)]
	d.work += float64(pointWork * len(leaving) * len(coming))
	for _, p := range leaving {
		for _, q := range coming {
			if d.labels[p.point] != a || d.labels[q.point] != b {
				continue
			}
			// A bound on the change, from |u - v|^2 <= 2 |u|^2 + 2 |v|^2.
			wp, wq := d.Weight(int(p.point)), d.Weight(int(q.point))
			change := d.costIn(p.point, b, p.other) - d.costIn(p.point, a, p.own) + d.costIn(q.point, a, q.other) - d.costIn(q.point, b, q.own) -
				2*(wp*wp*p.own+wq*wq*q.other)*d.give(a, wq-wp) - 2*(wp*wp*p.other+wq*wq*q.own)*d.give(b, wp-wq)
			if change+d.sizePenalty(a, b, d.sizeOf(int(p.point))-d.sizeOf(int(q.point))) >= d.linkPenalty(p.point, a)+d.linkPenalty(q.point, b) {
				continue
			}
			e.flipped = append(e.flipped[:0], p.point, q.point)
			if d.tryExchange(a, b) {
				made++
			}
		}
	}
	return made
}

// transfer is what an exchange takes from one bin to another, less what it brings back.
type transfer struct{ count, weight, size float64 }

// tryExchange moves each flipped point to the other of bins a and b, if that gains.
func (d *descent) tryExchange(a, b int32) bool {
	e := &d.exchange
	d.work += float64(len(e.flipped) * (8*d.Cols + 4*pointWork))
	var net transfer
	for _, i := range e.flipped {
		sign := d.direction(i, a)
		net = transfer{net.count + sign, net.weight + sign*d.Weight(int(i)), net.size + sign*d.sizeOf(int(i))}
	}
	if !d.canGain(a, -net.count, -net.weight) || !d.canGain(b, net.count, net.weight) {
		return false
	}
	change := d.costChange(a, -net.weight, e.shifts[0]) + d.costChange(b, net.weight, e.shifts[1])
	penalties, before := d.sizePenalty(a, b, net.size), d.flippedPenalty()
	d.flip(a, b)
	if !(change+(penalties+(d.flippedPenalty()-before)) < -e.least) {
		d.flip(a, b)
		return false
	}
	for side, bin := range [2]int32{a, b} {
		sign := float64(2*side - 1)
		if int(bin) < d.k {
			linalg.Axpy(d.give(bin, sign*net.weight), e.shifts[side], d.centres.Row(int(bin)))
		}
		d.counts[bin] += sign * net.count
		d.weights[bin] += sign * net.weight
		d.loads[bin] += sign * net.size
	}
	return true
}

// direction is 1 for a flipped point that leaves the bin, and -1 for one that enters.
func (d *descent) direction(i, bin int32) float64 {
	if d.labels[i] == bin {
		return 1
	}
	return -1
}

// canGain reports whether a bin is still a cluster, if it was one, with so many more
// points and this much more weight.
func (d *descent) canGain(bin int32, count, weight float64) bool {
	return int(bin) == d.k || d.counts[bin]+count > 0 && d.weights[bin]+weight > lightest*d.weights[bin]
}

// costChange returns what the flip adds to a bin's cost, and sets shift to what it adds
// to the weighted sum of its points about its centre.
func (d *descent) costChange(bin int32, gained float64, shift []float64) (change float64) {
	clear(shift)
	for _, i := range d.exchange.flipped {
		sign := -d.direction(i, bin)
		var squared float64
		if int(bin) < d.k {
			centre, w := d.centres.Row(int(bin)), sign*d.Weight(int(i))
			for j, v := range d.Row(int(i)) {
				squared += (v - centre[j]) * (v - centre[j])
				shift[j] += w * (v - centre[j])
			}
		}
		change += sign * d.costIn(i, bin, squared)
	}
	return change - linalg.Dot(shift, shift)*d.give(bin, gained)
}

func (d *descent) flip(a, b int32) {
	for _, i := range d.exchange.flipped {
		d.labels[i] = a + b - d.labels[i]
	}
}

func (d *descent) flippedPenalty() (penalty float64) {
	for _, i := range d.exchange.flipped {
		penalty += d.linkPenalty(i, d.labels[i])
	}
	return penalty
}
