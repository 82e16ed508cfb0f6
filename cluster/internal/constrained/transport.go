package constrained

import (
	"math"
	"slices"
)

const (
	// balanced is the share of the total size that rounding may leave in a wrong bin.
	balanced = 1e-12
	// optionWork is the cost of entering an option or moving one, and arcWork that of
	// looking at an arc.
	optionWork, arcWork = 150, 6
	// pathsPerOption ends a transport that rounding keeps from its end.
	pathsPerOption = 50
)

// option is a bin that a point may go to, with its cost for a unit of size and the
// size that is there. A point's options stand side by side.
type option struct {
	point, bin   int32
	cost, amount float64
}

// move takes size from one option of a point to another.
type move struct {
	cost     float64
	from, to int32
}

// outcome tells how a transport ended.
type outcome int

const (
	solved   outcome = iota
	outgrown         // the prices drifted by the whole margin
	stuck            // the points that may move cannot meet the limits
)

// transport solves the transportation problem by successive shortest paths. Its nodes
// are the bins and a sink, which takes from each bin a quota within its limits. The
// arc between two bins is their cheapest move.
type transport struct {
	bins    int
	options []option
	// heaps has the moves from each bin to each other, and arcs the cost of the first.
	heaps []moves
	arcs  []float64
	// For each node: what it holds too much, its price, and that before the transport.
	quotas, excess, prices, before []float64
	// The state of Dijkstra's method.
	distance []float64
	parent   []int
	done     []bool
	path     []move
	// rounding is the cost of the optimum, which may divide points, less that of the labels.
	rounding float64
}

// solve moves the options of the last scan until the loads are within their limits,
// and sets the labels and prices. If narrow, the prices may drift only by the margin.
func (t *transport) solve(d *descent, narrow bool) outcome {
	t.prepare(d)
	tolerance, end := balanced*d.size, stuck
	for paths := range pathsPerOption * (len(t.options) + t.bins) {
		if slices.Max(t.excess) <= tolerance || slices.Min(t.excess) >= -tolerance {
			end = solved
			break
		}
		if paths == 0 {
			t.fillHeaps(d)
		}
		reach := math.Inf(1)
		if narrow {
			reach = max(0, d.margin-t.drift())
		}
		target := t.shortestPath(d, tolerance, reach)
		if target < 0 {
			if narrow {
				end = outgrown
			}
			break
		}
		t.augment(d, target)
	}
	for bin := range t.bins {
		d.prices[bin] = t.prices[bin] - t.prices[t.bins]
	}
	t.round(d)
	return end
}

func (t *transport) prepare(d *descent) {
	t.bins, t.options = d.bins(), t.options[:0]
	var count int
	for c := range d.scanners {
		count += len(d.scanners[c].options)
	}
	t.options = slices.Grow(t.options, count)
	for c := range d.scanners {
		t.options = append(t.options, d.scanners[c].options...)
	}
	if nodes := t.bins + 1; t.heaps == nil {
		t.heaps, t.arcs = make([]moves, t.bins*t.bins), make([]float64, t.bins*t.bins)
		t.quotas, t.excess, t.distance = make([]float64, nodes), make([]float64, nodes), make([]float64, nodes)
		t.parent, t.done = make([]int, nodes), make([]bool, nodes)
	}
	t.prices = append(append(t.prices[:0], d.prices...), 0)
	t.excess[t.bins] = 0
	for bin, load := range d.loads {
		t.quotas[bin] = min(max(load, d.least[bin]), d.most[bin])
		if price := t.prices[bin]; price < 0 {
			t.quotas[bin] = d.least[bin]
		} else if price > 0 {
			t.quotas[bin] = min(d.most[bin], 2*d.size)
		}
		t.excess[bin] = load - t.quotas[bin]
		t.excess[t.bins] -= t.excess[bin]
	}
	t.before = append(t.before[:0], d.prices...)
}

// siblings returns the range of the options of one option's point.
func (t *transport) siblings(of int32) (lo, hi int32) {
	point := t.options[of].point
	lo, hi = of, of+1
	for lo > 0 && t.options[lo-1].point == point {
		lo--
	}
	for int(hi) < len(t.options) && t.options[hi].point == point {
		hi++
	}
	return lo, hi
}

// movesFrom yields each move from an option, with its arc.
func (t *transport) movesFrom(from int32, visit func(arc int, m move)) {
	lo, hi := t.siblings(from)
	o := t.options[from]
	for to := lo; to < hi; to++ {
		if to != from {
			visit(int(o.bin)*t.bins+int(t.options[to].bin), move{t.options[to].cost - o.cost, from, to})
		}
	}
}

func (t *transport) fillHeaps(d *descent) {
	for arc := range t.heaps {
		t.heaps[arc] = t.heaps[arc][:0]
	}
	// As yet each point is all in one of its options.
	for lo, hi := 0, 0; lo < len(t.options); lo = hi {
		from := lo
		for ; hi < len(t.options) && t.options[hi].point == t.options[lo].point; hi++ {
			if t.options[hi].amount > 0 {
				from = hi
			}
		}
		cost, heaps := t.options[from].cost, t.heaps[int(t.options[from].bin)*t.bins:]
		for to := lo; to < hi; to++ {
			if o := &t.options[to]; to != from {
				heaps[o.bin] = append(heaps[o.bin], move{o.cost - cost, int32(from), int32(to)})
			}
		}
	}
	for arc, heap := range t.heaps {
		for at := len(heap)/2 - 1; at >= 0; at-- {
			heap.sink(at)
		}
		t.refresh(arc)
	}
	d.work += float64(optionWork*len(t.options) + arcWork*len(t.arcs))
}

// refresh drops an arc's first moves while they have nothing to move.
func (t *transport) refresh(arc int) {
	heap := &t.heaps[arc]
	for len(*heap) > 0 && t.options[(*heap)[0].from].amount == 0 {
		heap.pop()
	}
	t.arcs[arc] = math.Inf(1)
	if len(*heap) > 0 {
		t.arcs[arc] = (*heap)[0].cost
	}
}

// drift returns the most by which one bin's price has gained on another's.
func (t *transport) drift() float64 {
	least, most := math.Inf(1), math.Inf(-1)
	for bin, before := range t.before {
		least, most = min(least, t.prices[bin]-before), max(most, t.prices[bin]-before)
	}
	return most - least
}

// shortestPath returns the node with too little that is nearest to one with too much,
// or -1 if none is within reach. It raises the prices so that the path costs nothing.
func (t *transport) shortestPath(d *descent, tolerance, reach float64) (target int) {
	for node, excess := range t.excess {
		t.distance[node], t.parent[node], t.done[node] = math.Inf(1), -1, false
		if excess > tolerance {
			t.distance[node] = 0
		}
	}
	for target = t.nearest(reach); target >= 0 && t.excess[target] >= -tolerance; {
		t.done[target] = true
		t.relax(d, target)
		target = t.nearest(reach)
	}
	length := reach
	if target >= 0 {
		length = t.distance[target]
	}
	for node, done := range t.done {
		if done && length < math.Inf(1) {
			t.prices[node] += length - t.distance[node]
		}
	}
	return target
}

func (t *transport) nearest(reach float64) int {
	nearest, least := -1, math.Inf(1)
	for node, distance := range t.distance {
		if distance < least && !t.done[node] {
			nearest, least = node, distance
		}
	}
	if least > reach {
		return -1
	}
	return nearest
}

// relax shortens the paths that lead on from a node.
func (t *transport) relax(d *descent, from int) {
	base, price, sink := t.distance[from], t.prices[from], t.bins
	offer := func(to int, cost float64) {
		if distance := base + (cost + t.prices[to] - price); distance < t.distance[to] && !t.done[to] {
			t.distance[to], t.parent[to] = max(base, distance), from
		}
	}
	d.work += float64(arcWork * t.bins)
	if from == sink {
		for bin := range t.bins {
			if t.quotas[bin] > d.least[bin] {
				offer(bin, 0)
			}
		}
		return
	}
	for to, cost := range t.arcs[from*t.bins:][:t.bins] {
		offer(to, cost)
	}
	if t.quotas[from] < d.most[from] {
		offer(sink, 0)
	}
}

// augment sends as much as it can along the path to the target.
func (t *transport) augment(d *descent, target int) {
	amount, sink, source := -t.excess[target], t.bins, target
	t.path = t.path[:0]
	for ; t.parent[source] >= 0; source = t.parent[source] {
		switch from, to := t.parent[source], source; {
		case from == sink:
			amount = min(amount, t.quotas[to]-d.least[to])
		case to == sink:
			amount = min(amount, d.most[from]-t.quotas[from])
		default:
			t.extendPath(t.heaps[from*t.bins+to][0])
		}
	}
	amount = min(amount, t.excess[source])
	for _, m := range t.path {
		amount = min(amount, t.options[m.from].amount)
	}
	t.excess[source] -= amount
	t.excess[target] += amount
	for to := target; to != source; to = t.parent[to] {
		if from := t.parent[to]; from == sink {
			t.quotas[to] = max(d.least[to], t.quotas[to]-amount)
		} else if to == sink {
			t.quotas[from] = min(d.most[from], t.quotas[from]+amount)
		}
	}
	for _, m := range t.path {
		t.shift(m, amount)
	}
	d.work += float64(4*optionWork*len(t.path) + 4*arcWork*t.bins)
}

// extendPath puts a move before those of the path. A point that only passes through a
// bin goes straight on, or a crumb of it that lies there would limit every path.
func (t *transport) extendPath(m move) {
	if last := len(t.path) - 1; last >= 0 && t.path[last].from == m.to {
		t.path[last].from = m.from
		return
	}
	t.path = append(t.path, m)
}

func (t *transport) shift(m move, amount float64) {
	arrives := t.options[m.to].amount == 0
	t.options[m.from].amount -= amount
	t.options[m.to].amount += amount
	if arrives {
		t.movesFrom(m.to, func(arc int, next move) {
			t.heaps[arc].push(next)
			t.refresh(arc)
		})
	}
	if t.options[m.from].amount == 0 {
		t.movesFrom(m.from, func(arc int, _ move) { t.refresh(arc) })
	}
}

// round puts each point where most of it is. Fewer points than bins are divided, and
// none if all sizes are 1.
func (t *transport) round(d *descent) {
	t.rounding = 0
	for lo := 0; lo < len(t.options); {
		_, hi := t.siblings(int32(lo))
		own, most := t.options[lo:hi], t.options[lo]
		for _, o := range own {
			if o.amount > most.amount {
				most = o
			}
		}
		for _, o := range own {
			t.rounding += o.amount * (o.cost - most.cost)
		}
		d.labels[most.point], lo = most.bin, int(hi)
	}
}

// moves is a binary heap, the cheapest first.
type moves []move

func (h *moves) push(m move) {
	*h = append(*h, m)
	for heap, at := *h, len(*h)-1; at > 0 && heap[at].cost < heap[(at-1)/2].cost; at = (at - 1) / 2 {
		heap[at], heap[(at-1)/2] = heap[(at-1)/2], heap[at]
	}
}

func (h *moves) pop() {
	last := len(*h) - 1
	(*h)[0] = (*h)[last]
	*h = (*h)[:last]
	h.sink(0)
}

func (h *moves) sink(at int) {
	heap := *h
	for child := 2*at + 1; child < len(heap); at, child = child, 2*child+1 {
		if child+1 < len(heap) && heap[child+1].cost < heap[child].cost {
			child++
		}
		if heap[child].cost >= heap[at].cost {
			return
		}
		heap[at], heap[child] = heap[child], heap[at]
	}
}
