package convert

import (
	"bytes"
	"math"
	"strconv"
	"time"
)

// appendFloat appends the shortest text that reads back as x, without an
// exponent where people would write none.
func appendFloat(dst []byte, x float64) []byte {
	if size := math.Abs(x); size >= 1e-4 && size < 1e16 {
		return strconv.AppendFloat(dst, x, 'f', -1, 64)
	}
	return strconv.AppendFloat(dst, x, 'g', -1, 64)
}

func appendTime(dst []byte, t time.Time) []byte {
	return bytes.TrimSuffix(t.UTC().AppendFormat(dst, "2006-01-02 15:04:05.999999999"), []byte(" 00:00:00"))
}

const (
	secondsPerHour = 3600
	secondsPerDay  = 24 * secondsPerHour
)

// tens holds the powers of ten that a float64 holds exactly.
var tens = [...]float64{
	1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
	1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
}

// widen returns the shortest decimal number that rounds to f: 0.1 and not
// 0.10000000149, as in a CSV file of the same table.
//
// Where f's neighbours are between 10^-d and 10^(1-d) away, at most one number of
// d-1 decimals rounds to f, and failing that the nearest of d decimals does.
func widen(f float32) float64 {
	const (
		log10of2 = 78913 // over 2^18
		nearTie  = 0.5 - 1e-6
	)
	x := float64(f)
	spacing := int(math.Float32bits(f)>>23&0xff) - 150 // as a power of two
	if d := -(spacing * log10of2 >> 18); d >= 1 && d < len(tens) {
		if y := math.RoundToEven(x*tens[d-1]) / tens[d-1]; float32(y) == f {
			return y
		}
		scaled := x * tens[d]
		whole := math.RoundToEven(scaled)
		if y := whole / tens[d]; float32(y) == f && math.Abs(scaled-whole) < nearTie {
			return y
		}
	} else if f == 0 || spacing == 0 {
		return x
	}
	var buffer [24]byte
	x, _ = strconv.ParseFloat(string(strconv.AppendFloat(buffer[:0], x, 'e', -1, 32)), 64) // AppendFloat wrote it
	return x
}
