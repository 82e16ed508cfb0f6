package bound

import (
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/internal/linalg"
)

// sweeps go over the cuts in each iteration. The second costs little and saves
// about a fifth of the iterations.
const sweeps = 2

// members names a cut: its apex, then one to three other atoms in rising order,
// then -1.
type members [4]int32

func newMembers(apex int32, others ...int32) members {
	m := members{apex, -1, -1, -1}
	copy(m[1:], others)
	slices.Sort(m[1 : 1+len(others)])
	return m
}

func (m *members) others() []int32 {
	switch {
	case m[2] < 0:
		return m[1:2]
	case m[3] < 0:
		return m[1:3]
	}
	return m[1:]
}

// key is unique while atoms fit in 16 bits, as package proof demands.
func (m *members) key() uint64 {
	return uint64(uint16(m[0])) | uint64(uint16(m[1]))<<16 | uint64(uint16(m[2]))<<32 | uint64(uint16(m[3]))<<48
}

// cutTerms lists the entries of a cut by the places of their atoms among its
// members, with their signs. A pair has the first two, a triangle the first four.
var cutTerms = [7]struct {
	i, j int
	sign float64
}{{0, 0, 1}, {0, 1, -1}, {0, 2, -1}, {1, 2, 1}, {0, 3, -1}, {1, 3, 1}, {2, 3, 1}}

// termCounts has the number of entries of pairs, triangles and stars.
var termCounts = [3]int{2, 4, 7}

// cut is an inequality with its multiplier.
type cut struct {
	multiplier float64
	// length is one over the sum of its entries' steps.
	length float64
	// slots has the place of each of its terms among the pool's entries.
	slots   [7]int32
	members members
}

// apartPair is the equation Z = 0 for one entry. Its multiplier has either sign.
type apartPair struct {
	first, second, slot int32
	multiplier          float64
}

// entry is an entry of Z that some cut has. A unit of multiplier moves it by step.
type entry struct{ value, step float64 }

// site tells where an entry is, and what it was before a sweep.
type site struct {
	a, b         int32
	roots, start float64
}

// pool holds the cuts of a case, by their number of other atoms. A sweep works on
// a compact copy of the entries that they touch, which stays in cache.
type pool struct {
	cuts    [3][]cut
	apart   []apartPair
	entries []entry
	sites   []site
}

func (p *pool) size() int { return len(p.cuts[0]) + len(p.cuts[1]) + len(p.cuts[2]) }

// each calls add with what each multiplier adds to entry (a, b), and to its
// mirror image, of the sum of multiplier times the cut's symmetric matrix.
func (p *pool) each(add func(a, b int, amount float64)) {
	for kind, cuts := range p.cuts {
		for c := range cuts {
			m, half := &cuts[c].members, cuts[c].multiplier/2
			add(int(m[0]), int(m[0]), 2*half)
			for _, term := range cutTerms[1:termCounts[kind]] {
				add(int(m[term.i]), int(m[term.j]), term.sign*half)
			}
		}
	}
	for _, pair := range p.apart {
		add(int(pair.first), int(pair.second), pair.multiplier/2)
	}
}

func (p *pool) scale(factor float64) {
	for _, cuts := range p.cuts {
		for c := range cuts {
			cuts[c].multiplier *= factor
		}
	}
	for i := range p.apart {
		p.apart[i].multiplier *= factor
	}
}

// renew drops the cuts that have no multiplier and adds those found.
func (p *pool) renew(found []members, roots []float64) {
	known := make(map[uint64]struct{}, len(found))
	for i := range found {
		known[found[i].key()] = struct{}{}
	}
	for kind := range p.cuts {
		p.cuts[kind] = slices.DeleteFunc(p.cuts[kind], func(c cut) bool { return c.multiplier == 0 })
		for c := range p.cuts[kind] {
			delete(known, p.cuts[kind][c].members.key())
		}
	}
	for i := range found {
		if _, isNew := known[found[i].key()]; isNew {
			kind := len(found[i].others()) - 1
			p.cuts[kind] = append(p.cuts[kind], cut{members: found[i]})
		}
	}
	p.index(roots)
}

// renumbered returns a copy of the pool for renumbered atoms, without the cuts
// in which two have become one, or one is gone (-1). It is not indexed.
func (p *pool) renumbered(into func(atom int32) int32) (q pool) {
	for kind, cuts := range p.cuts {
		for _, c := range cuts {
			var others []int32
			for _, atom := range c.members.others() {
				others = append(others, into(atom))
			}
			if into(c.members[0]) < 0 || slices.Min(others) < 0 {
				continue
			}
			c.members = newMembers(into(c.members[0]), others...)
			others = c.members.others()
			if !slices.Contains(others, c.members[0]) && len(slices.Compact(slices.Clone(others))) == len(others) {
				q.cuts[kind] = append(q.cuts[kind], c)
			}
		}
	}
	for _, pair := range p.apart {
		pair.first, pair.second = into(pair.first), into(pair.second)
		if min(pair.first, pair.second) >= 0 {
			q.apart = append(q.apart, pair)
		}
	}
	return q
}

// index lists the entries that the cuts touch, in the order of their places.
func (p *pool) index(roots []float64) {
	slots := make([]int32, len(roots)*(len(roots)+1)/2)
	p.each(func(a, b int, _ float64) { slots[place(a, b)] = 1 })
	room := min(len(slots), len(roots)+3*p.size()+len(p.apart))
	p.entries, p.sites = slices.Grow(p.entries[:0], room), slices.Grow(p.sites[:0], room)
	for a, root := range roots {
		row := slots[place(a, 0):][:a+1]
		for b, used := range row {
			if used == 0 {
				continue
			}
			both := root * roots[b]
			row[b], p.sites = int32(len(p.sites)), append(p.sites, site{a: int32(a), b: int32(b), roots: both})
			p.entries = append(p.entries, entry{step: 0.5 / (both * both)})
			if a == b {
				p.entries[row[b]].step *= 2
			}
		}
	}
	for kind, cuts := range p.cuts {
		for i := range cuts {
			c, steps := &cuts[i], 0.0
			for at, term := range cutTerms[:termCounts[kind]] {
				c.slots[at] = slots[place(int(c.members[term.i]), int(c.members[term.j]))]
				steps += p.entries[c.slots[at]].step
			}
			c.length = 1 / steps
		}
	}
	for i, pair := range p.apart {
		p.apart[i].slot = slots[place(int(pair.first), int(pair.second))]
	}
}

// sweep projects V on each cut in turn. t holds V, less (1 - overRelaxation) times
// the previous V in signed; both t and pull take the changes.
func (p *pool) sweep(t linalg.Matrix, signed, pull triangle) {
	entries := p.entries[:len(p.sites)]
	for i := range p.sites {
		s := &p.sites[i]
		z := signed[int(s.a)*int(s.a+1)/2+int(s.b)]
		s.start = (t.Data[int(s.a)*t.Stride+int(s.b)] + (1-overRelaxation)/2*(z+math.Abs(z))) / s.roots
		entries[i].value = s.start
	}
	for range sweeps {
		sweepPairs(p.cuts[0], entries)
		sweepTriangles(p.cuts[1], entries)
		sweepStars(p.cuts[2], entries)
		for i := range p.apart {
			e := &entries[p.apart[i].slot]
			p.apart[i].multiplier -= e.value / e.step
			e.value = 0
		}
	}
	for i := range p.sites {
		s := &p.sites[i]
		change := (entries[i].value - s.start) * s.roots
		t.Data[int(s.a)*t.Stride+int(s.b)] += change
		pull[int(s.a)*int(s.a+1)/2+int(s.b)] += change
	}
}

// meet returns the change of multiplier that takes the cut's slack to zero, or
// the multiplier to zero if that comes first, and applies it.
func (c *cut) meet(slack float64) float64 {
	wanted, before := c.multiplier-slack*c.length, c.multiplier
	c.multiplier = (wanted + math.Abs(wanted)) / 2
	return c.multiplier - before
}

func (e *entry) move(change float64) { e.value += change * e.step }

func sweepPairs(cuts []cut, entries []entry) {
	for i := range cuts {
		c := &cuts[i]
		aa, aj := &entries[c.slots[0]], &entries[c.slots[1]]
		change := c.meet(aa.value - aj.value)
		aa.move(change)
		aj.move(-change)
	}
}

func sweepTriangles(cuts []cut, entries []entry) {
	for i := range cuts {
		c := &cuts[i]
		aa, aj, al, jl := &entries[c.slots[0]], &entries[c.slots[1]], &entries[c.slots[2]], &entries[c.slots[3]]
		change := c.meet(aa.value + (jl.value - aj.value - al.value))
		aa.move(change)
		aj.move(-change)
		al.move(-change)
		jl.move(change)
	}
}

func sweepStars(cuts []cut, entries []entry) {
	for i := range cuts {
		c := &cuts[i]
		aa, aj, al, jl := &entries[c.slots[0]], &entries[c.slots[1]], &entries[c.slots[2]], &entries[c.slots[3]]
		am, jm, lm := &entries[c.slots[4]], &entries[c.slots[5]], &entries[c.slots[6]]
		change := c.meet(aa.value + ((jl.value - aj.value - al.value) + (jm.value + lm.value - am.value)))
		aa.move(change)
		aj.move(-change)
		al.move(-change)
		am.move(-change)
		jl.move(change)
		jm.move(change)
		lm.move(change)
	}
}
