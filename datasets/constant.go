package datasets

import (
	"math"
	"strconv"
)

// The spreads that rounding alone gives a computed constant, as shares of its size.
const (
	// fewRoundings covers a short formula, whatever its value.
	fewRoundings = 4 * 0x1p-52
	// manyRoundings covers a long sum, or the last of a spreadsheet's 15 digits.
	// It holds only around a round number, since measurements can differ as little.
	manyRoundings = 128 * 0x1p-52
	// singleRoundings is for sums of shares or percentages in single precision.
	singleRoundings = 8 * 0x1p-23
	// largestResidue is what is left of a difference of equal numbers near a million.
	largestResidue = 1e-9
)

// variety returns the number of a column's distinct values, or 2 if it has more,
// in some rows or, for nil, in all. Values that differ only by rounding count as one.
func (t *Table) variety(c *column, rows []int) int {
	n := len(rows)
	if rows == nil {
		n = t.dataRows()
	}
	low, high := math.Inf(1), math.Inf(-1)
	whole, single, residue := true, true, true
	for i := range n {
		row := i
		if rows != nil {
			row = rows[i]
		}
		x := t.value(row, c)
		if math.IsNaN(x) || x == low || x == high {
			continue
		}
		low, high = min(low, x), max(high, x)
		whole, single, residue = whole && x == math.Trunc(x), single && isSingle(x), residue && isResidue(x)
		if !residue && high-low > singleRoundings*math.Abs(high) {
			return 2
		}
	}
	size := math.Abs(high)
	switch spread := high - low; {
	case low > high:
		return 0
	case spread == 0, residue:
		return 1
	case whole: // whole numbers are exact
		return 2
	case spread <= fewRoundings*size, isAround(low, high, 6, manyRoundings), single && size < 101 && isAround(low, high, 1, singleRoundings):
		return 1
	}
	return 2
}

// noteNearlyConstant warns of columns whose scaling blows up differences that may be
// rounding. They may also be measurements, so the columns stay.
func (f *fitting) noteNearlyConstant() {
	const cancelled = 1e-8 // half of the digits, as are lost in a difference of large numbers
	var names []string
	for j, m := range f.moments {
		feature, share := f.Recipe.Features[j], (m.high-m.low)/math.Abs(m.high)
		whole := m.low == math.Trunc(m.low) && m.high == math.Trunc(m.high)
		rounded := share <= cancelled || share <= singleRoundings && isSingle(m.low) && isSingle(m.high)
		if share > 0 && rounded && !whole && f.Recipe.Scale != ScaleNone && f.Recipe.RowScale == "" && feature.Axis == "" {
			names = append(names, feature.Column)
		}
	}
	if names != nil {
		f.Notes = append(f.Notes, note("nearly_constant",
			"the values of %s differ only in their last digits, and scaling makes those count in full; if that is rounding, pass --exclude", list(names)))
	}
}

// isAround reports whether a range lies within a share of a number of few digits.
func isAround(low, high float64, digits int, share float64) bool {
	round, _ := strconv.ParseFloat(strconv.FormatFloat(high, 'g', digits, 64), 64) // on overflow it is infinite
	return finite(round) && max(high-round, round-low) <= share*math.Abs(round)/2
}

// isSingle reports whether x is a float32, or the shortest decimal of one.
func isSingle(x float64) bool {
	short, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', -1, 32), 64) // on overflow it is not x
	return x == short || x == float64(float32(x))
}

// isResidue reports whether x is what subtracting equal numbers leaves: tiny and,
// unlike a tiny measurement, a small multiple of a power of two.
func isResidue(x float64) bool {
	const bits, printed = 10, 1e-13 // the share by which 15 digits may miss
	fraction, _ := math.Frexp(x)
	multiple := math.Abs(fraction) * (1 << bits)
	return x == 0 || math.Abs(x) < largestResidue && math.Abs(x) > 0x1p-70 && math.Abs(multiple-math.Round(multiple)) <= printed*multiple
}
