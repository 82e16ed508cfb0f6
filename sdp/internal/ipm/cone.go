package ipm

import (
	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/memory"
	"github.com/sdpclust/sdpclust/internal/parallel"
)

const (
	// squares is the number of dense matrices that a block needs, with the best X.
	squares = 8
	// largeOrder is the order from which a block's own work fills the cores.
	largeOrder = 200
	// groupWork is the sum of cubed orders that repays starting a task.
	groupWork = 1 << 17
	// rowGrain is the number of entries in a pass that repays starting a task.
	rowGrain = 1 << 15
)

// cone is a block with its dense matrices.
type cone struct {
	*block
	x, dx, zi linalg.Matrix
	// factor holds the Cholesky factors of X and Z, by side.
	factor [2]linalg.Matrix
	// q carries a product from one function to the next; t is scratch.
	q, t linalg.Matrix
	// The product in q lacks the terms v w' of the outer products, which stay in
	// factors until Zi is applied: qOuter holds each w, and ziOuter each Zi v.
	qOuter, ziOuter linalg.Matrix
	lanczos         [2]*lanczos
}

// side is X or Z.
type side int

const (
	primal side = iota
	dual
)

// cones is all blocks, in groups that make tasks of a fair size.
type cones struct {
	all []cone
	// groups starts with the large blocks, one to a group.
	groups [][]*cone
	large  int
	// x, dx and t each hold that matrix of all blocks.
	x, dx, t []float64
	// shared says that there is work enough for two cores.
	shared bool
}

func newCones(blocks []*block) cones {
	area := 0
	for _, b := range blocks {
		area += b.area()
	}
	store := memory.Floats((squares - 1) * area)
	c := cones{all: make([]cone, len(blocks)), x: store[:area], dx: store[area : 2*area], t: store[2*area : 3*area]}
	var small [][]*cone
	at, work := 0, groupWork
	for k, b := range blocks {
		square := func(i int) linalg.Matrix { return linalg.Wrap(b.n, b.n, store[i*area+at:]) }
		c.all[k] = cone{
			block: b, x: square(0), dx: square(1), t: square(2), q: square(3), zi: square(4),
			factor: [2]linalg.Matrix{square(5), square(6)},
			qOuter: linalg.New(len(b.outers), b.n), ziOuter: linalg.New(len(b.outers), b.n),
		}
		at += b.area()
		if b.n >= largeOrder {
			c.groups = append(c.groups, []*cone{&c.all[k]})
			continue
		}
		if work >= groupWork {
			small, work = append(small, nil), 0
		}
		small[len(small)-1] = append(small[len(small)-1], &c.all[k])
		work += (b.n + 8) * (b.n + 8) * (b.n + 8) // tiny blocks cost more than their cube
	}
	c.large = len(c.groups)
	c.groups = append(c.groups, small...)
	c.shared = c.large > 0 || len(small) > 1 || len(small) == 1 && work >= 8*groupWork
	return c
}

// each calls visit for every block, on all cores.
func (c *cones) each(visit func(*cone)) {
	for _, group := range c.groups[:c.large] {
		visit(group[0])
	}
	small := c.groups[c.large:]
	if len(small) == 1 {
		for _, b := range small[0] {
			visit(b)
		}
		return
	}
	parallel.For(len(small), func(g int) {
		for _, b := range small[g] {
			visit(b)
		}
	})
}

// bothSides calls visit for X and for Z, at once if that pays.
func (c *cones) bothSides(visit func(side)) {
	if c.shared {
		parallel.For(2, func(i int) { visit(side(i)) })
		return
	}
	visit(primal)
	visit(dual)
}

// eachRun calls visit for runs of items that cover count, where an item takes a
// pass over the given number of entries.
func eachRun(count, entries int, visit func(lo, hi int)) {
	if count*entries < 2*rowGrain {
		visit(0, count)
		return
	}
	parallel.ForChunks(count, max(1, rowGrain/entries), func(_, lo, hi int) { visit(lo, hi) })
}

// multiply sets q = S a + keep q, where S has the given entries and keep is 0 or 1.
func (c *cone) multiply(entries []float64, a linalg.Matrix, keep float64) {
	c.multiplyPlaces(entries, a, keep)
	for k, v := range c.outers {
		linalg.Gemv(linalg.NoTrans, c.outerSlots(entries)[k], a, v, keep, c.qOuter.Row(k))
	}
}

func (c *cone) multiplyPlaces(entries []float64, a linalg.Matrix, keep float64) {
	if c.neighbours == nil {
		c.expandPlaces(entries, c.t)
		linalg.Gemm(linalg.NoTrans, linalg.NoTrans, 1, c.t, a, keep, c.q)
		return
	}
	eachRun(c.n, len(c.places), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			out := c.q.Row(i)
			if keep == 0 {
				clear(out)
			}
			for _, e := range c.neighbours[i] {
				if v := entries[e.slot]; v != 0 {
					linalg.Axpy(v, a.Row(int(e.col)), out)
				}
			}
		}
	})
}

// readProduct sets out to the reading of Zi q, in the slots that A uses.
func (c *cone) readProduct(out []float64) {
	c.readPlacesOfProduct(out)
	for k := range c.outers {
		addOuter(c.ziOuter.Row(k), c.qOuter.Row(k), c.places, out[:c.read])
	}
	c.readOutersOfProduct(c.ziOuter, c.qOuter, out)
	for k, v := range c.outers {
		for p, factor := range c.ziOuter.Row(k) {
			c.outerSlots(out)[k] += factor * linalg.Dot(v, c.q.Row(p))
		}
	}
}

func (c *cone) readPlacesOfProduct(out []float64) {
	if 2*sparseGain*c.read > c.n*c.n {
		linalg.Gemm(linalg.NoTrans, linalg.NoTrans, 1, c.zi, c.q, 0, c.t)
		c.readMatrix(c.t, out[:c.read])
		return
	}
	linalg.TransposeSquare(c.t, c.q)
	eachRun(c.read, c.n, func(lo, hi int) {
		for slot := lo; slot < hi; slot++ {
			p, q := int(c.places[slot].p), int(c.places[slot].q)
			out[slot] = linalg.Dot(c.zi.Row(p), c.t.Row(q))
			if p != q {
				out[slot] += linalg.Dot(c.zi.Row(q), c.t.Row(p))
			}
		}
	})
}

// symmetricProduct sets out = target Zi - current X - sym(Zi q), and overwrites
// q and t. out may be t.
func (c *cone) symmetricProduct(target, current float64, out linalg.Matrix) {
	linalg.Gemm(linalg.NoTrans, linalg.NoTrans, 0.5, c.zi, c.q, 0, c.t)
	for k := range c.outers {
		addRankOne(0.5, c.ziOuter.Row(k), c.qOuter.Row(k), c.t)
	}
	linalg.TransposeSquare(c.q, c.t)
	eachRun(c.n*c.n, 1, func(lo, hi int) {
		to := out.Data[lo:hi]
		zi, x, t, q := c.zi.Data[lo:][:len(to)], c.x.Data[lo:][:len(to)], c.t.Data[lo:][:len(to)], c.q.Data[lo:][:len(to)]
		for k := range to {
			to[k] = target*zi[k] - current*x[k] - (t[k] + q[k])
		}
	})
}
