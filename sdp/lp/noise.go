package lp

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/sdpclust/sdpclust/sdp"
)

// Rounding noise is what a computed 0 leaves behind, such as the 6e-17 of
// cos(90°). Taken at its word, it can force a column to 0 or send it to 1e17.
const (
	// No coefficient from mostNoise on is noise, so the 1 beside a big M stays.
	mostNoise = 1e-9
	// Noise is below noiseShare of the largest entry in its row or its column, and
	// below outlierShare of that in the other, which a choice of units cannot cause.
	noiseShare   = 1e-12
	outlierShare = 1e-6
	// Where the whole row or column is tiny, only size tells: lineNoise is some
	// dozens of rounding errors in numbers near 1.
	lineNoise = 1e-14
	// A single rounding error in such numbers lies between these.
	leastUlp, mostUlp = 1e-18, 1e-15
	// Larger numbers leave larger noise, as 1000 cos(90°) does. It is told from
	// small units by its many digits, up to mostResidue: lineNoise of numbers near 1000.
	mostResidue = 1e-11
	// A term that reaches realTerm within bounds below infiniteBound is in small units.
	realTerm, infiniteBound = 1e-3, 1e20
)

// noiseTest tells the noise in a problem from its data.
type noiseTest struct {
	p *Problem
	// rows and columns have each line's largest magnitude, a column's with its cost.
	rows, columns []float64
	largest       float64
}

// newNoiseTest returns nil if no coefficient is small enough to be noise.
func newNoiseTest(p *Problem) *noiseTest {
	tiny := func(t Term) bool { return t.Value != 0 && math.Abs(t.Value) < mostNoise }
	if !slices.ContainsFunc(p.Rows, func(r Row) bool { return slices.ContainsFunc(r.Terms, tiny) }) {
		return nil
	}
	n := &noiseTest{p: p, rows: make([]float64, len(p.Rows)), columns: make([]float64, len(p.Columns))}
	for i, r := range p.Rows {
		n.rows[i] = r.largest()
		n.largest = max(n.largest, n.rows[i])
		for _, t := range r.Terms {
			n.columns[t.Column] = max(n.columns[t.Column], math.Abs(t.Value), math.Abs(p.Columns[t.Column].Cost))
		}
	}
	return n
}

// isNoise judges a term of row i.
func (n *noiseTest) isNoise(i int, t Term) bool {
	a, c, r := math.Abs(t.Value), &n.p.Columns[t.Column], &n.p.Rows[i]
	if a == 0 || a >= mostNoise || a*math.Abs(nearestZero(c.Lower, c.Upper)) >= mostNoise {
		return false
	}
	row, column := n.rows[i], n.columns[t.Column]
	smallColumn := func(b float64) bool { return a*math.Abs(b) >= realTerm && math.Abs(b) < infiniteBound }
	if smallColumn(c.Lower) || smallColumn(c.Upper) {
		return false
	}
	if a < outlierShare*min(row, column) {
		// A number that somebody chose, such as 2^-30 for bytes in GiB, must be far smaller.
		if fraction, _ := math.Frexp(a); fraction == 0.5 || isShort(a) {
			return a < lineNoise*max(row, column)
		}
		return a < noiseShare*max(row, column)
	}
	residue := a >= leastUlp && a < min(mostResidue, lineNoise*n.largest) && !isShort(a)
	smallRow := func(b float64) bool {
		return !residue && b != 0 && outlierShare*math.Abs(b) < row && a >= outlierShare*row && (row < leastUlp || row >= mostUlp)
	}
	tiny := residue || a < lineNoise*min(1, n.largest) || a < min(mostUlp, lineNoise*math.Abs(c.Cost))
	return tiny && !smallRow(r.Lower) && !smallRow(r.Upper)
}

// isShort reports whether x has as few digits as a number that somebody chose.
func isShort(x float64) bool {
	const digits = 4
	short, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', digits, 64), 64) // FormatFloat wrote it
	return math.Abs(x-short) <= lineNoise*x
}

// withoutNoise returns p without its coefficients of rounding noise, and a
// warning, or p itself if it has none.
func (p *Problem) withoutNoise() (*Problem, []sdp.Warning) {
	test := newNoiseTest(p)
	if test == nil {
		return p, nil
	}
	clean, count, first := *p, 0, ""
	clean.Rows = slices.Clone(p.Rows)
	for i, r := range p.Rows {
		isNoise := func(t Term) bool { return test.isNoise(i, t) }
		k := slices.IndexFunc(r.Terms, isNoise)
		if k < 0 {
			continue
		}
		if t := r.Terms[k]; count == 0 {
			first = fmt.Sprintf("the coefficient %.3g of %s in %s", t.Value, place("column", t.Column, p.Columns[t.Column].Name), place("row", i, r.Name))
		}
		clean.Rows[i].Terms = slices.DeleteFunc(slices.Clone(r.Terms), isNoise)
		count += len(r.Terms) - len(clean.Rows[i].Terms)
	}
	if count == 0 {
		return p, nil
	}
	if count > 1 {
		first += fmt.Sprintf(", with %d more like it,", count-1)
	}
	return &clean, []sdp.Warning{{Code: codeNoise, Message: first + " is taken for rounding noise and counts as 0; if it is meant, rescale its row or column"}}
}

// largest returns the greatest magnitude among the row's coefficients.
func (r Row) largest() float64 {
	most := 0.0
	for _, t := range r.Terms {
		most = max(most, math.Abs(t.Value))
	}
	return most
}
