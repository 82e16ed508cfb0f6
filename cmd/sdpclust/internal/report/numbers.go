package report

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/sdpclust/sdpclust/cluster"
)

// unknown stands for a figure that does not exist.
const unknown = "-"

func finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// count writes a whole number with thousands separators.
func count(n int) string { return grouped(strconv.Itoa(n)) }

// counted writes "1 row" or "2 rows".
func counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return count(n) + " " + noun
}

// grouped puts separators into the whole part of a plain decimal number.
func grouped(number string) string {
	first := len(number) - len(strings.TrimPrefix(number, "-"))
	end := strings.IndexByte(number+".", '.')
	for i := end - 3; i > first; i -= 3 {
		number = number[:i] + "," + number[i:]
	}
	return number
}

func fixed(v float64, decimals int) string {
	if !finite(v) {
		return unknown
	}
	text := strconv.FormatFloat(v, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		text = strings.TrimPrefix(text, "-")
	}
	return grouped(text)
}

// mass writes a number of rows, which weights can make fractional.
func mass(v float64) string {
	if v == math.Trunc(v) && v < 1e15 {
		return fixed(v, 0)
	}
	return significant(v, 4)
}

// exponent returns the power of ten of v's leading digit.
func exponent(v float64) int {
	if v == 0 {
		return 0
	}
	return int(math.Floor(math.Log10(math.Abs(v))))
}

func plainRange(v float64) bool { return exponent(v) >= -4 && exponent(v) < 13 }

// significant writes v with at least the given number of digits.
func significant(v float64, digits int) string {
	switch {
	case v == 0:
		return "0"
	case !finite(v) || plainRange(v):
		return fixed(v, max(0, digits-1-exponent(v)))
	}
	return strconv.FormatFloat(v, 'e', digits-1, 64)
}

// alike writes the values of one column, with three digits of the
// largest and enough more to tell them apart when they share a large offset.
func alike(values []float64) []string {
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if finite(v) {
			low, high = min(low, v), max(high, v)
		}
	}
	largest, digits := 0.0, 3
	if low <= high {
		largest = max(-low, high)
	}
	if spread := high - low; spread > 1e-13*largest && finite(spread) {
		digits = max(digits, 2+exponent(largest)-exponent(spread))
	}
	texts := make([]string, len(values))
	for i, v := range values {
		if plainRange(largest) {
			texts[i] = fixed(v, max(0, digits-1-exponent(largest)))
		} else {
			texts[i] = significant(v, digits)
		}
	}
	return texts
}

// percent writes a share, which is shown as 0% or 100% only if it is.
func percent(share float64, decimals int) string {
	if !finite(share) {
		return unknown
	}
	step := math.Pow10(-decimals)
	switch v := 100 * share; {
	case v > 0 && v <= step/2:
		return "<" + fixed(step, decimals) + "%"
	case v < 100-1e-9 && v >= 100-step/2:
		return ">" + fixed(100-step, decimals) + "%"
	default:
		return fixed(v, decimals) + "%"
	}
}

// direction is the side to which a proven figure may be rounded.
type direction int

const (
	down direction = iota
	up
)

// directed rounds v times 10^shift to a whole number, in exact arithmetic.
func directed(v float64, shift int, toward direction) *big.Int {
	power := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(shift, -shift))), nil))
	if shift < 0 {
		power.Inv(power)
	}
	exact := power.Mul(power, new(big.Rat).SetFloat64(v))
	whole := new(big.Int).Div(exact.Num(), exact.Denom()) // the floor, as the denominator is positive
	if toward == up && !exact.IsInt() {
		whole.Add(whole, big.NewInt(1))
	}
	return whole
}

// pointed writes whole / 10^decimals.
func pointed(whole *big.Int, decimals int) string {
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(decimals)), nil)
	return grouped(new(big.Rat).SetFrac(whole, power).FloatString(decimals))
}

// bound writes a proven limit, rounded so that the text is still true.
func bound(v float64, digits int, toward direction) string {
	switch {
	case v == 0 || !finite(v):
		return significant(v, digits)
	case plainRange(v):
		decimals := max(0, digits-1-exponent(v))
		return pointed(directed(v, decimals, toward), decimals)
	}
	return pointed(directed(v, digits-1-exponent(v), toward), digits-1) + "e" + strconv.Itoa(exponent(v))
}

// percentAtMost writes a share that is a proven upper limit.
func percentAtMost(share float64, decimals int) string {
	if !finite(share) {
		return unknown
	}
	return pointed(directed(min(1, share), decimals+2, up), decimals) + "%"
}

// gapText writes a proven gap, rounded up and so never as 0.
func gapText(gap float64) string {
	switch {
	case gap <= optimalGap:
		return "0.01%"
	case gap < 0.01:
		return percentAtMost(gap, 2)
	}
	return percentAtMost(gap, 1)
}

// fineGapText is gapText with two digits of a gap however small.
func fineGapText(gap float64) string {
	const finest = 1e-10
	gap = max(gap, finest)
	return percentAtMost(gap, max(1, -1-exponent(gap)))
}

// optimalGap is the widest gap at which a result is called optimal, unless the
// user has named another.
const optimalGap = cluster.DefaultGap
