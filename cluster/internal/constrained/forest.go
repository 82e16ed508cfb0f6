package constrained

import (
	"cmp"
	"slices"

	"github.com/sdpclust/sdpclust/internal/linalg"
)

const (
	// The first step raises the cost of a broken link in penaltyStages stages, each
	// penaltyGrowth times the last, up to 16 times that of a typical move. Forbidding
	// conflicts at once would freeze whichever way out of each comes first.
	penaltyStages, penaltyGrowth, firstPenalty = 6, 4, 1.0 / 64
	// A step assigns at least forestsPerStep forests, and up to mostForests while links
	// stay broken.
	forestsPerStep, mostForests = 2, 10
	// linkWork is the cost of following a link.
	linkWork = 30
)

// forest assigns linked points by dynamic programming.
type forest struct {
	// place has each linked point's row in the matrices.
	place []int32
	// costs has what each point costs in each bin, and subtrees what it does with all
	// points below it.
	costs, subtrees linalg.Matrix
	// order lists the forest's points, parents first. A root is its own parent, and a
	// point outside has -1.
	order, parent []int32
	distances     []float64
}

// separate moves the linked points to the cheapest bins at the prices that keep their
// links, as far as it finds them.
func (d *descent) separate(first bool) {
	f := &d.forest
	f.measure(d)
	if first {
		var leads float64
		for at := range d.linked {
			_, least, next := cheapest(f.costs.Row(at))
			leads += next - least
		}
		penalty := firstPenalty * leads / float64(len(d.linked))
		for stage := 0; stage < penaltyStages && d.conflicts() > 0; stage++ {
			f.assign(d, penalty)
			penalty *= penaltyGrowth
		}
	}
	for count := 0; count < forestsPerStep || count < mostForests && d.conflicts() > 0; count++ {
		f.assign(d, broken)
	}
}

func (f *forest) measure(d *descent) {
	if f.place == nil {
		f.place, f.parent = make([]int32, d.Len), make([]int32, d.Len)
		f.costs, f.subtrees = linalg.New(len(d.linked), d.bins()), linalg.New(len(d.linked), d.bins())
	}
	squared, row := d.panel.OutputIn(&f.distances, measuredRows), 0
	for rows := range slices.Chunk(d.linked, measuredRows) {
		x, places := d.Listed(rows)
		d.panel.DistancesOf(x, places, squared)
		for at, i := range rows {
			f.place[i] = int32(row)
			d.unitCosts(int(i), squared.Row(at), f.costs.Row(row))
			linalg.Scale(cmp.Or(d.sizeOf(int(i)), 1), f.costs.Row(row))
			row++
		}
	}
	d.work += float64(len(d.linked) * d.k * (d.Cols + binWork))
}

// grow picks random trees of linked points, with no link between them beside their own.
func (f *forest) grow(d *descent) {
	f.order = f.order[:0]
	for _, i := range d.linked {
		f.parent[i] = -1
	}
	// join adds a point if no neighbour but its parent is in the forest.
	join := func(i, parent int32) {
		d.work += linkWork
		if f.parent[i] < 0 && !slices.ContainsFunc(d.apart[i], func(other int32) bool { return other != parent && f.parent[other] >= 0 }) {
			f.parent[i], f.order = parent, append(f.order, i)
		}
	}
	for _, at := range d.rng.Perm(len(d.linked)) {
		next := len(f.order)
		for join(d.linked[at], d.linked[at]); next < len(f.order); next++ {
			neighbours := d.apart[f.order[next]]
			turn := d.rng.IntN(len(neighbours))
			for at := range neighbours {
				join(neighbours[(at+turn)%len(neighbours)], f.order[next])
			}
		}
	}
}

// assign gives a random forest its best bins, with the other points where they are and
// this penalty for each broken link.
func (f *forest) assign(d *descent, penalty float64) {
	f.grow(d)
	subtree := func(i int32) []float64 { return f.subtrees.Row(int(f.place[i])) }
	for _, i := range f.order {
		costs := subtree(i)
		copy(costs, f.costs.Row(int(f.place[i])))
		for _, other := range d.apart[i] {
			if bin := d.labels[other]; f.parent[other] < 0 && int(bin) < d.k {
				costs[bin] += penalty
			}
		}
	}
	// A subtree minds only if its parent takes the cluster that it likes best.
	for _, i := range slices.Backward(f.order) {
		if best, least, next := cheapest(subtree(i)); f.parent[i] != i && best < d.k {
			subtree(f.parent[i])[best] += min(penalty, next-least)
		}
	}
	for _, i := range f.order {
		costs := subtree(i)
		if bin := d.labels[f.parent[i]]; f.parent[i] != i && int(bin) < d.k {
			costs[bin] += penalty
		}
		best, _, _ := cheapest(costs)
		d.labels[i] = int32(best)
	}
	d.work += float64(len(f.order) * (2*d.bins()*binWork + 4*linkWork))
}
