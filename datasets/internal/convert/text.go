package convert

import (
	"bytes"
	"math"
	"strconv"
	"time"
)

// appendFloat appends the shortest text that reads back as x, without an
// exponent where people would write none.
func appendFloat(dst []byte, x float64) []byte { return appendShortest(dst, x, 64) }

func appendShortest(dst []byte, x float64, bits int) []byte {
	if size := math.Abs(x); size >= 1e-4 && size < 1e16 {
		return strconv.AppendFloat(dst, x, 'f', -1, bits)
	}
	return strconv.AppendFloat(dst, x, 'g', -1, bits)
}

func appendTime(dst []byte, t time.Time) []byte {
	return bytes.TrimSuffix(t.UTC().AppendFormat(dst, "2006-01-02 15:04:05.999999999"), []byte(" 00:00:00"))
}

const (
	secondsPerHour = 3600
	secondsPerDay  = 24 * secondsPerHour
)
