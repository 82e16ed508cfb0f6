package ipm

import "github.com/sdpclust/sdpclust/internal/linalg"

// place is a place in a block's upper triangle.
type place struct{ p, q int32 }

// block is a semidefinite block of order 2 or more.
type block struct {
	n      int
	origin int   // the input's block
	rows   []int // and the rows there

	// The slots are numbered as the constraints first use them, so that those
	// of the first few constraints come first. Those of F0 and I come last.
	first  int // the number of slot 0 in the model
	places []place
	read   int // the number of places that constraints use
	// outers holds the v of each outer product. Their slots follow the places.
	outers [][]float64

	// A part is an Fi within this block. The parts' entries follow one another.
	parts []part
	slot  []int32
	value []float64

	// products and factors hold each part as a sum of outer products.
	products []product
	factors  vectors
	// neighbours lists the slots of each row, if the pattern is sparse.
	neighbours [][]neighbour
}

type part struct {
	constraint, end int32
	// consecutive says that the entries' slots count up by one.
	consecutive bool
}

type neighbour struct{ col, slot int32 }

// sparseGain is how many times faster a flop is in a matrix product than in a
// sum of rows or a dot product.
const sparseGain = 7

// area is the room for a square of the block's order, in whole cache lines.
func (b *block) area() int { return (b.n*b.n + 7) &^ 7 }

// own returns the block's share of a vector over all slots.
func (b *block) own(v []float64) []float64 { return v[b.first:][:b.slots()] }

func (b *block) slots() int { return len(b.places) + len(b.outers) }

// addTraces adds tr(Fj T) to out[j] for the first count parts, given T's reading.
func (b *block) addTraces(reading []float64, count int, out []float64) {
	slots, values, lo := b.slot, b.value, int32(0)
	for _, part := range b.parts[:count] {
		switch size := part.end - lo; {
		case size == 1:
			out[part.constraint] += values[lo] * reading[slots[lo]]
		case size >= 8 && part.consecutive:
			out[part.constraint] += linalg.Dot(values[lo:part.end], reading[slots[lo]:])
		default:
			out[part.constraint] += gather(values[lo:part.end], slots[lo:part.end], reading)
		}
		lo = part.end
	}
}

// gather returns the sum of values[k] x[at[k]].
func gather(values []float64, at []int32, x []float64) float64 {
	var s0, s1, s2, s3 float64
	at = at[:len(values)]
	k := 0
	for ; k < len(values)-3; k += 4 {
		s0 += values[k] * x[at[k]]
		s1 += values[k+1] * x[at[k+1]]
		s2 += values[k+2] * x[at[k+2]]
		s3 += values[k+3] * x[at[k+3]]
	}
	for ; k < len(values); k++ {
		s0 += values[k] * x[at[k]]
	}
	return (s0 + s1) + (s2 + s3)
}

// readMatrix sets out to the reading of t at the first len(out) places.
func (b *block) readMatrix(t linalg.Matrix, out []float64) {
	n, data := b.n, t.Data
	for slot, at := range b.places[:len(out)] {
		p, q := int(at.p), int(at.q)
		out[slot] = data[p*n+q]
		if p != q {
			out[slot] += data[q*n+p]
		}
	}
}

// readSymmetric sets out to the reading of a symmetric t in all slots.
func (b *block) readSymmetric(t linalg.Matrix, out []float64) {
	b.readOuters(t, out)
	n, data := b.n, t.Data
	for slot, at := range b.places {
		out[slot] = data[int(at.p)*n+int(at.q)]
		if at.p != at.q {
			out[slot] *= 2
		}
	}
}

// expand sets t to the matrix that has the given entries.
func (b *block) expand(entries []float64, t linalg.Matrix) {
	b.expandPlaces(entries, t)
	for k, v := range b.outers {
		addRankOne(b.outerSlots(entries)[k], v, v, t)
	}
}

// expandPlaces is expand without the outer products.
func (b *block) expandPlaces(entries []float64, t linalg.Matrix) {
	n, data := b.n, t.Data
	clear(data)
	for slot, at := range b.places {
		p, q := int(at.p), int(at.q)
		data[p*n+q], data[q*n+p] = entries[slot], entries[slot]
	}
}
