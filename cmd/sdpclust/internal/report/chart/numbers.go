package chart

import (
	"math"
	"slices"
	"strconv"
	"strings"
)

// unknown stands for a figure that is NaN or infinite.
const unknown = "–"

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// exponent returns the power of ten of v's leading digit, or 0 for zero.
func exponent(v float64) int {
	_, e, _ := strings.Cut(strconv.FormatFloat(v, 'e', 14, 64), "e")
	n, _ := strconv.Atoi(e)
	return n
}

// decimal writes v with that many decimals, commas between thousands and a
// true minus sign.
func decimal(v float64, decimals int) string {
	if !finite(v) {
		return unknown
	}
	s := strconv.FormatFloat(math.Abs(v), 'f', max(decimals, 0), 64)
	whole, _, _ := strings.Cut(s, ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	if v < 0 && strings.ContainsAny(s, "123456789") {
		return "−" + s
	}
	return s
}

// scientific writes v as 1.5e9, to at most that many significant digits.
func scientific(v float64, digits int) string {
	if v == 0 || !finite(v) {
		return decimal(v, 0)
	}
	mantissa, e, _ := strings.Cut(strconv.FormatFloat(v, 'e', max(digits-1, 0), 64), "e")
	if strings.Contains(mantissa, ".") {
		mantissa = strings.TrimSuffix(strings.TrimRight(mantissa, "0"), ".")
	}
	power, _ := strconv.Atoi(e)
	return strings.ReplaceAll(mantissa+"e"+strconv.Itoa(power), "-", "−")
}

// needsExponent reports whether v is too large or small to read in decimals.
func needsExponent(v float64) bool { return exponent(v) >= 8 || exponent(v) < -4 }

// alike writes values that are read against each other with the same
// decimals: a typical one gets that many significant digits, or up to seven
// where the values differ only later.
func alike(values []float64, digits int) []string {
	var sizes []float64
	lo, hi := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if finite(v) {
			sizes = append(sizes, math.Abs(v))
			lo, hi = min(lo, v), max(hi, v)
		}
	}
	typical := typicalSize(sizes)
	if spread := hi - lo; finite(spread) && spread > 1e-7*typical {
		digits = min(max(digits, exponent(typical)-exponent(spread)+2), 7)
	}
	texts := make([]string, len(values))
	for i, v := range values {
		if needsExponent(typical) || exponent(v) >= 8 {
			texts[i] = scientific(v, digits)
		} else {
			texts[i] = decimal(v, digits-1-max(exponent(typical), exponent(v)-1))
		}
	}
	return texts
}

// typicalSize is the median of the sizes that are more than rounding noise
// beside the largest.
func typicalSize(sizes []float64) float64 {
	if len(sizes) == 0 {
		return 0
	}
	slices.Sort(sizes)
	noise, _ := slices.BinarySearch(sizes, 1e-12*sizes[len(sizes)-1])
	return sizes[(noise+len(sizes))/2]
}

func count(n int) string { return decimal(float64(n), 0) }

// counted writes "1 row" or "2,000 rows".
func counted(n int, one, many string) string {
	if n == 1 {
		return "1 " + one
	}
	return count(n) + " " + many
}

// amount writes a number of rows, which weights can make fractional.
func amount(v float64) string {
	switch {
	case needsExponent(v):
		return scientific(v, 3)
	case v == math.Round(v):
		return decimal(v, 0)
	}
	return decimal(v, 1-exponent(v))
}

// percent writes a fraction to a tenth of a percent, and rounds nothing to
// all or to none.
func percent(v float64) string {
	switch {
	case !finite(v):
		return unknown
	case v > 0 && v < 0.0005:
		return "<0.1%"
	case v >= 0.9995 && v < 1-1e-9:
		return ">99.9%"
	}
	// Rounding noise goes first, or equal shares of 1/16 would read 6.2% and 6.3%.
	return decimal(math.Round(math.Round(v*1e9)/1e6)/10, 1) + "%"
}
