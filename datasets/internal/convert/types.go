package convert

import (
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"math"
	"math/big"
	"strconv"
	"time"
	"unicode/utf8"

	"github.com/sdpclust/sdpclust/datasets/internal/scan"
)

// valueCodec gives the values of a Parquet column their meaning.
type valueCodec struct {
	// width is a value's bytes, or 0 if they vary.
	width int
	// numbers converts all values, with NaN for any that is no finite number. It is
	// nil for a type that holds no numbers.
	numbers func(dst []float64, v *values)
	text    func(dst, value []byte) []byte
}

var physicalWidths = map[int]int{physicalBoolean: 1, physicalInt32: 4, physicalInt64: 8, physicalInt96: 12, physicalFloat: 4, physicalDouble: 8, physicalBytes: 0}

func codecOf(e *schemaElement) (valueCodec, error) {
	const mostDecimals = 400
	width, known := physicalWidths[e.physical]
	if e.physical == physicalFixed {
		width, known = e.length, e.length > 0 && e.length <= scan.MaxCell
	}
	var c valueCodec
	switch l := e.logical; {
	case !known, l.scale < -mostDecimals, l.scale > mostDecimals:
		return c, errors.New("the type is none of Parquet's")
	case e.physical == physicalBoolean:
		c.text = appendBoolean
	case e.physical == physicalInt96:
		c.text = appendJulian
	case e.physical == physicalDouble:
		c = valueCodec{numbers: doubles, text: floats(double).text}
	case e.physical == physicalFloat:
		c = valueCodec{numbers: singles, text: func(dst, b []byte) []byte { return appendShortest(dst, single(b), 32) }}
	case l.kind == logicalDecimal:
		c = decimals(e.physical >= physicalBytes, l.scale)
	case e.physical < physicalBytes:
		c = integers(l)
	case l.kind == logicalHalf && width == 2:
		c = floats(half)
	case l.kind == logicalInterval && width == 12:
		c = valueCodec{text: appendInterval}
	default:
		c.text = appendBytes
	}
	c.width = width
	return c, nil
}

// floats is the codec of numbers that are shown as they are read.
func floats(number func([]byte) float64) valueCodec {
	return valueCodec{
		numbers: func(dst []float64, v *values) {
			for i := range dst {
				dst[i] = finite(number(v.value(i)))
			}
		},
		text: func(dst, value []byte) []byte { return appendFloat(dst, number(value)) },
	}
}

func finite(x float64) float64 {
	if math.Abs(x) > math.MaxFloat64 {
		return notStored
	}
	return x
}

func double(b []byte) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(b)) }

// doubles and signedIntegers spare the commonest types a call for each value.
func doubles(dst []float64, v *values) {
	const exponent = 0x7ff << 52
	data := v.data
	for i := range dst {
		bits := binary.LittleEndian.Uint64(data[8*i : 8*i+8])
		dst[i] = math.Float64frombits(bits)
		if bits&exponent == exponent {
			dst[i] = notStored
		}
	}
}

func signedIntegers(dst []float64, v *values) {
	data, width := v.data, v.width
	for i := range dst {
		dst[i] = float64(signed(data[i*width : i*width+width]))
	}
}

func signed(b []byte) int64 {
	if len(b) == 4 {
		return int64(int32(binary.LittleEndian.Uint32(b)))
	}
	return int64(binary.LittleEndian.Uint64(b))
}

func unsigned(b []byte) uint64 {
	if len(b) == 4 {
		return uint64(binary.LittleEndian.Uint32(b))
	}
	return binary.LittleEndian.Uint64(b)
}

// integers returns the codec of what is stored as an integer.
func integers(l logicalType) valueCodec {
	shown := func(text func(dst []byte, x int64) []byte) valueCodec {
		return valueCodec{text: func(dst, b []byte) []byte { return text(dst, signed(b)) }}
	}
	switch l.kind {
	case logicalUnsigned:
		c := floats(func(b []byte) float64 { return float64(unsigned(b)) })
		c.text = func(dst, b []byte) []byte { return strconv.AppendUint(dst, unsigned(b), 10) }
		return c
	case logicalDuration:
		return shown(func(dst []byte, x int64) []byte {
			if x == notATime {
				return dst
			}
			return appendDuration(dst, instant(x, l.scale))
		})
	case logicalDate:
		return shown(func(dst []byte, x int64) []byte { return appendTime(dst, time.Unix(x*secondsPerDay, 0)) })
	case logicalTimestamp:
		return shown(func(dst []byte, x int64) []byte { return appendTime(dst, instant(x, l.scale)) })
	case logicalClock:
		return shown(func(dst []byte, x int64) []byte { return instant(x, l.scale).UTC().AppendFormat(dst, clockLayout) })
	case logicalPeriod:
		return shown(func(dst []byte, x int64) []byte { return appendPeriod(dst, x, l.period) })
	}
	return valueCodec{numbers: signedIntegers, text: func(dst, b []byte) []byte { return strconv.AppendInt(dst, signed(b), 10) }}
}

// instant returns the time that lies x 10^-scale seconds after 1970 began.
func instant(x int64, scale int) time.Time {
	perSecond := int64(tens[scale])
	return time.Unix(x/perSecond, x%perSecond*(1e9/perSecond))
}

// appendDuration appends the time from the start of 1970 to t, as pandas does.
func appendDuration(dst []byte, t time.Time) []byte {
	days := t.Unix() / secondsPerDay
	if t.Unix()%secondsPerDay < 0 {
		days--
	}
	dst = append(strconv.AppendInt(dst, days, 10), " days "...)
	if days < 0 {
		dst = append(dst, '+')
	}
	return t.UTC().AppendFormat(dst, clockLayout)
}

const clockLayout = "15:04:05.999999999"

// appendInterval reads months, days and milliseconds. A month counts 30 days, as in
// the databases that write these.
func appendInterval(dst, b []byte) []byte {
	days := 30*signed(b[:4]) + signed(b[4:8])
	return appendDuration(dst, time.Unix(days*secondsPerDay, int64(unsigned(b[8:]))*1e6))
}

// decimals is the codec of integers over 10^scale. As bytes, they have their
// highest first and are in two's complement.
func decimals(asBytes bool, scale int) valueCodec {
	const longest = 128 // bytes, which hold about as many digits as the largest float64 has
	unscaled := func(b []byte) (x int64, small bool) {
		if !asBytes {
			return signed(b), true
		}
		if len(b) > 0 {
			x = int64(int8(b[0])) >> 7
		}
		for _, next := range b {
			if x>>55 != x>>63 {
				return 0, false
			}
			x = x<<8 | int64(next)
		}
		return x, true
	}
	text := func(dst, b []byte) []byte {
		x, small := unscaled(b)
		switch {
		case small:
			return appendScaled(dst, strconv.AppendInt(make([]byte, 0, 20), x, 10), scale)
		case len(b) > longest:
			return appendBytes(append(dst, "decimal "...), b)
		}
		large := new(big.Int).SetBytes(b)
		if b[0] >= 0x80 {
			large.Sub(large, new(big.Int).Lsh(big.NewInt(1), uint(8*len(b))))
		}
		return appendScaled(dst, large.Append(nil, 10), scale)
	}
	c := floats(func(b []byte) float64 {
		if x, small := unscaled(b); small && x > -1<<53 && x < 1<<53 && scale >= 0 && scale < len(tens) {
			return float64(x) / tens[scale] // both are exact, so it rounds once
		}
		x, err := strconv.ParseFloat(string(text(nil, b)), 64)
		if err != nil {
			return notStored
		}
		return x
	})
	c.text = text
	return c
}

// appendScaled appends an integer's digits with a point before the last scale.
func appendScaled(dst, digits []byte, scale int) []byte {
	switch {
	case scale < 0:
		return strconv.AppendInt(append(append(dst, digits...), 'e'), int64(-scale), 10)
	case scale == 0:
		return append(dst, digits...)
	case digits[0] == '-':
		dst, digits = append(dst, '-'), digits[1:]
	}
	if whole := len(digits) - scale; whole > 0 {
		return append(append(append(dst, digits[:whole]...), '.'), digits[whole:]...)
	}
	return fmt.Appendf(dst, "0.%0*s", scale, string(digits))
}

// half reads an IEEE 754 binary16 number.
func half(b []byte) float64 {
	exponent, fraction, sign := int(b[1]>>2&31), int(b[1]&3)<<8|int(b[0]), 1-2*int(b[1]>>7)
	switch {
	case exponent == 31 && fraction != 0:
		return notStored
	case exponent == 31:
		return math.Inf(sign)
	case exponent == 0:
		return float64(sign) * float64(fraction) / (1 << 24)
	}
	return float64(sign) * float64(int64(1024+fraction)<<exponent) / (1 << 25)
}

func appendBoolean(dst, b []byte) []byte {
	if b[0] != 0 {
		return append(dst, "True"...)
	}
	return append(dst, "False"...)
}

// appendJulian appends an old timestamp: nanoseconds and a Julian day.
func appendJulian(dst, b []byte) []byte {
	const unixDay = 2440588
	return appendTime(dst, time.Unix((signed(b[8:])-unixDay)*secondsPerDay, signed(b[:8])))
}

func appendBytes(dst, b []byte) []byte {
	if !utf8.Valid(b) {
		return hex.AppendEncode(append(dst, "0x"...), b)
	}
	return append(dst, b...)
}
