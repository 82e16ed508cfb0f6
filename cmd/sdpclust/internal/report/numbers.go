package report

import (
	"math"
	"math/big"
	"strconv"
	"strings"

	"github.com/sdpclust/sdpclust/cluster"
)

// Unknown stands for a figure that does not exist.
const Unknown = "-"

// Finite reports whether v is neither NaN nor infinite.
func Finite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// AppendNumber writes v so that it reads back exactly, or nothing if it is unknown.
func AppendNumber(text []byte, v float64) []byte {
	switch size := math.Abs(v); {
	case !Finite(v):
		return text
	case size == 0:
		return append(text, '0')
	case size < 1e-6 || size >= 1e15:
		return strconv.AppendFloat(text, v, 'e', -1, 64)
	}
	return strconv.AppendFloat(text, v, 'f', -1, 64)
}

// Number is AppendNumber as a string.
func Number(v float64) string { return string(AppendNumber(nil, v)) }

// Count writes a whole number with thousands separators.
func Count(n int) string { return grouped(strconv.Itoa(n)) }

// Counted writes "1 row" or "2 rows".
func Counted(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return Count(n) + " " + noun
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

// Fixed writes v with so many decimals, and with thousands separators.
func Fixed(v float64, decimals int) string {
	if !Finite(v) {
		return Unknown
	}
	text := strconv.FormatFloat(v, 'f', decimals, 64)
	if strings.Trim(text, "-0.") == "" {
		text = strings.TrimPrefix(text, "-")
	}
	return grouped(text)
}

// Mass writes a number of rows, which weights can make fractional.
func Mass(v float64) string {
	if v == math.Trunc(v) && v < 1e15 {
		return Fixed(v, 0)
	}
	return Significant(v, 4)
}

// exponent returns the power of ten of v's leading digit.
func exponent(v float64) int {
	if v == 0 {
		return 0
	}
	return int(math.Floor(math.Log10(math.Abs(v))))
}

func plainRange(v float64) bool { return exponent(v) >= -4 && exponent(v) < 13 }

// Significant writes v with at least the given number of digits.
func Significant(v float64, digits int) string {
	switch {
	case v == 0:
		return "0"
	case !Finite(v) || plainRange(v):
		return Fixed(v, max(0, digits-1-exponent(v)))
	}
	return strconv.FormatFloat(v, 'e', digits-1, 64)
}

// Alike writes the values of one column, with three digits of the
// largest and enough more to tell them apart when they share a large offset.
func Alike(values []float64) []string {
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range values {
		if Finite(v) {
			low, high = min(low, v), max(high, v)
		}
	}
	largest, digits := 0.0, 3
	if low <= high {
		largest = max(-low, high)
	}
	if spread := high - low; spread > 1e-13*largest && Finite(spread) {
		digits = max(digits, 2+exponent(largest)-exponent(spread))
	}
	texts := make([]string, len(values))
	for i, v := range values {
		if plainRange(largest) {
			texts[i] = Fixed(v, max(0, digits-1-exponent(largest)))
		} else {
			texts[i] = Significant(v, digits)
		}
	}
	return texts
}

// Percent writes a share, which is shown as 0% or 100% only if it is.
func Percent(share float64, decimals int) string {
	if !Finite(share) {
		return Unknown
	}
	step := math.Pow10(-decimals)
	switch v := 100 * share; {
	case v > 0 && v <= step/2:
		return "<" + Fixed(step, decimals) + "%"
	case v < 100-1e-9 && v >= 100-step/2:
		return ">" + Fixed(100-step, decimals) + "%"
	default:
		return Fixed(v, decimals) + "%"
	}
}

// direction is the side to which a proven figure may be rounded.
type direction int

// The directions.
const (
	Down direction = iota
	Up
)

// directed rounds v times 10^shift to a whole number, in exact arithmetic.
func directed(v float64, shift int, toward direction) *big.Int {
	power := new(big.Rat).SetInt(new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(max(shift, -shift))), nil))
	if shift < 0 {
		power.Inv(power)
	}
	exact := power.Mul(power, new(big.Rat).SetFloat64(v))
	whole := new(big.Int).Div(exact.Num(), exact.Denom()) // the floor, as the denominator is positive
	if toward == Up && !exact.IsInt() {
		whole.Add(whole, big.NewInt(1))
	}
	return whole
}

// pointed writes whole / 10^decimals.
func pointed(whole *big.Int, decimals int) string {
	power := new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(decimals)), nil)
	return grouped(new(big.Rat).SetFrac(whole, power).FloatString(decimals))
}

// Bound writes a proven limit, rounded so that the text is still true.
func Bound(v float64, digits int, toward direction) string {
	switch {
	case v == 0 || !Finite(v):
		return Significant(v, digits)
	case plainRange(v):
		decimals := max(0, digits-1-exponent(v))
		return pointed(directed(v, decimals, toward), decimals)
	}
	return pointed(directed(v, digits-1-exponent(v), toward), digits-1) + "e" + strconv.Itoa(exponent(v))
}

// PercentAtMost writes a share that is a proven upper limit.
func PercentAtMost(share float64, decimals int) string {
	if !Finite(share) {
		return Unknown
	}
	return pointed(directed(min(1, share), decimals+2, Up), decimals) + "%"
}

// GapText writes a proven gap, rounded up and so never as 0.
func GapText(gap float64) string {
	switch {
	case gap <= OptimalGap:
		return "0.01%"
	case gap < 0.01:
		return PercentAtMost(gap, 2)
	}
	return PercentAtMost(gap, 1)
}

// FineGapText is gapText with two digits of a gap however small.
func FineGapText(gap float64) string {
	const finest = 1e-10
	gap = max(gap, finest)
	return PercentAtMost(gap, max(1, -1-exponent(gap)))
}

// OptimalGap is the widest gap at which a result is called optimal, unless the
// user has named another.
const OptimalGap = cluster.DefaultGap
