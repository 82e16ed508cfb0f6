package ipm

import (
	"math"
	"slices"
)

const (
	// maxRank is the highest rank that is looked for.
	maxRank = 4
	// roundingNoise is the share of an entry's terms that may be left over when
	// the entry counts as reproduced.
	roundingNoise = 0x1p-50
)

// vectors is a list of sparse vectors.
type vectors struct {
	start []int // with one more for the end
	items []coefficient
}

func (v *vectors) count() int             { return len(v.start) - 1 }
func (v *vectors) at(k int) []coefficient { return v.items[v.start[k]:v.start[k+1]] }
func (v *vectors) close()                 { v.start = append(v.start, len(v.items)) }

// size returns the number of entries in count vectors from first on.
func (v *vectors) size(first, count int) int { return v.start[first+count] - v.start[first] }

// product writes a part as F = sum u w', over terms pairs of vectors: first all
// u, then all w. Either u is a unit vector and w that row of F, or F has low rank.
type product struct {
	first, terms int
	// reach is the number of places that this part and those before it use.
	reach int
}

// factoriser finds the products. It holds the part at hand.
type factoriser struct {
	position []int  // in support, plus 1, for each row of the block
	support  []int  // the rows that the part touches
	entries  []cell // in both triangles, numbered by position
	cursor   []int  // for sorting the entries by row
	u, w     [maxRank][]float64
}

type cell struct {
	p, q  int
	value float64
}

func (f *factoriser) load(order int, entries []placed) {
	for _, row := range f.support {
		f.position[row] = 0
	}
	if len(f.position) < order {
		f.position = make([]int, order)
	}
	f.support, f.entries = f.support[:0], f.entries[:0]
	position := func(row int32) int {
		if f.position[row] == 0 {
			f.support = append(f.support, int(row))
			f.position[row] = len(f.support)
		}
		return f.position[row] - 1
	}
	for _, e := range entries {
		p, q := position(e.at.p), position(e.at.q)
		f.entries = append(f.entries, cell{p, q, e.value})
		if p != q {
			f.entries = append(f.entries, cell{q, p, e.value})
		}
	}
}

// lowRank runs Gaussian elimination with pivots among the stored entries, and
// succeeds if a few steps reproduce every entry, the zeros too.
func (f *factoriser) lowRank() (rank int, ok bool) {
	limit := min(maxRank, len(f.support)/2)
	if len(f.entries) <= len(f.support) { // a permuted diagonal has full rank
		return 0, false
	}
	for ; ; rank++ {
		var pivot cell
		for _, e := range f.entries {
			e.value = f.remainder(e, rank)
			if math.Abs(e.value) > math.Abs(pivot.value) {
				pivot = e
			}
		}
		if pivot.value == 0 {
			return rank, rank > 0 && f.reproducesZeros(rank)
		}
		if rank == limit {
			return 0, false
		}
		f.eliminate(pivot, rank)
	}
}

// remainder returns an entry less the first rank terms, or 0 if that is noise.
func (f *factoriser) remainder(e cell, rank int) float64 {
	left, size := e.value, math.Abs(e.value)
	for t := range rank {
		term := f.u[t][e.p] * f.w[t][e.q]
		left, size = left-term, size+math.Abs(term)
	}
	if math.Abs(left) <= roundingNoise*size && size <= math.MaxFloat64 {
		return 0
	}
	return left
}

func (f *factoriser) eliminate(pivot cell, rank int) {
	u, w := zeroed(f.u[rank], len(f.support)), zeroed(f.w[rank], len(f.support))
	for _, e := range f.entries {
		if e.q == pivot.q {
			u[e.p] = e.value
		}
		if e.p == pivot.p {
			w[e.q] = e.value
		}
	}
	for i := range u {
		u[i] = f.remainder(cell{i, pivot.q, u[i]}, rank) / pivot.value
		w[i] = f.remainder(cell{pivot.p, i, w[i]}, rank)
	}
	f.u[rank], f.w[rank] = u, w
}

// reproducesZeros reports whether the terms are zero wherever no entry is
// stored, given that they reproduce those that are.
func (f *factoriser) reproducesZeros(rank int) bool {
	nonzeros := 0
	for _, e := range f.entries {
		if f.remainder(cell{e.p, e.q, 0}, rank) != 0 {
			nonzeros--
		}
	}
	for p := range f.support {
		for q := range f.support {
			if f.remainder(cell{p, q, 0}, rank) != 0 {
				nonzeros++
			}
		}
	}
	return nonzeros == 0
}

// rankOne writes a part of rank one as s vv', and makes w agree with that.
func (f *factoriser) rankOne(order int) (v []float64, s float64) {
	u, w := f.u[0], f.w[0]
	s = w[slices.Index(u, 1)]
	v = make([]float64, order)
	for i, row := range f.support {
		v[row], w[i] = u[i], s*u[i]
	}
	return v, s
}

func (f *factoriser) storeLowRank(out *vectors, rank int) {
	for _, side := range [2][][]float64{f.u[:rank], f.w[:rank]} {
		for _, v := range side {
			for i, value := range v {
				if value != 0 {
					out.items = append(out.items, coefficient{f.support[i], value})
				}
			}
			out.close()
		}
	}
}

func (f *factoriser) storeRows(out *vectors) {
	for _, row := range f.support {
		out.items = append(out.items, coefficient{row, 1})
		out.close()
	}
	f.cursor = zeroed(f.cursor, len(f.support))
	for _, e := range f.entries {
		f.cursor[e.p]++
	}
	end := len(out.items)
	for p, count := range f.cursor {
		f.cursor[p] = end
		end += count
		out.start = append(out.start, end)
	}
	out.items = slices.Grow(out.items, len(f.entries))[:end]
	for _, e := range f.entries {
		out.items[f.cursor[e.p]] = coefficient{f.support[e.q], e.value}
		f.cursor[e.p]++
	}
}

// zeroed returns n zeros, in v's memory if it has the room.
func zeroed[T int | float64](v []T, n int) []T {
	v = slices.Grow(v[:0], n)[:n]
	clear(v)
	return v
}
