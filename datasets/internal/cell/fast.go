package cell

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// Shape says what a plain number shows about the decimal mark.
type Shape uint8

// The shapes.
const (
	Unmarked Shape = 0 // 1393
	Decisive Shape = 1 // 13.93: the mark cannot group thousands
	Doubtful Shape = 2 // 1.393: it could
)

// mostDigits is the number of decimal digits that always fit a uint64.
const mostDigits = 19

var (
	tens  = [...]uint64{1, 10, 100, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8}
	exact = [...]float64{
		1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11,
		1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22,
	}
	// fives holds every power of five below 2^64.
	fives = func() (powers [28]uint64) {
		powers[0] = 1
		for k := 1; k < len(powers); k++ {
			powers[k] = 5 * powers[k-1]
		}
		return powers
	}()
)

// Fast reads the plain number, such as -12.5 or 1e-3, that starts at b[p], and
// returns it with the place after it. The value is the one strconv.ParseFloat
// gives. The place is -1 if there is no number that Fast can convert, which
// leaves the cell to Parse.
func Fast(b []byte, p int, mark byte) (value float64, end int, shape Shape) {
	if p >= len(b) {
		return 0, -1, Unmarked
	}
	negative := 0
	if b[p] == '-' {
		negative = 1
	}
	p += negative
	start, m := p, uint64(0)
	for ; p < len(b) && b[p]-'0' <= 9; p++ {
		m = m*10 + uint64(b[p]-'0')
	}
	whole, fraction := p-start, 0
	if p < len(b) && b[p] == mark {
		first := p + 1
		m, p = digits(b, first, m)
		if p == first {
			return 0, -1, Unmarked
		}
		fraction, shape = p-first, Decisive
		if fraction == 3 && uint(whole-1) < 3 && b[start] != '0' {
			shape = Doubtful
		}
	}
	if n := whole + fraction; n == 0 || n > mostDigits && significant(b[start:p]) > mostDigits {
		return 0, -1, Unmarked
	}
	power := -fraction
	if p < len(b) && b[p]|0x20 == 'e' {
		var e int
		e, p = exponent(b, p+1)
		if p < 0 {
			return 0, -1, Unmarked
		}
		power, shape = power+e, min(shape, Decisive)
	}
	switch {
	case m < 1<<53 && uint(-power) < uint(len(exact)):
		value = float64(int64(m)) / exact[-power] // both are exact, so it rounds once
	case power <= -len(fives) || power >= len(fives):
		return 0, -1, Unmarked
	case m != 0:
		value = scale(m, power)
	}
	return math.Float64frombits(math.Float64bits(value) | uint64(negative)<<63), p, shape
}

// digits appends the digits at b[p] to m, eight at a time.
func digits(b []byte, p int, m uint64) (uint64, int) {
	const each = 0x0101010101010101
	for p+8 <= len(b) {
		w := binary.LittleEndian.Uint64(b[p:]) ^ '0'*each
		n := bits.TrailingZeros64((w+0x76*each|w)&(0x80*each)) >> 3 // bytes before one above 9
		if n == 0 {
			return m, p
		}
		w <<= uint(64-8*n) & 63
		w = (w * (10<<8 + 1)) >> 8 & 0x00ff00ff00ff00ff
		w = (w * (100<<16 + 1)) >> 16 & 0x0000ffff0000ffff
		m = m*tens[n] + (w*(10000<<32+1))>>32
		p += n
		if n < 8 {
			return m, p
		}
	}
	for ; p < len(b) && b[p]-'0' <= 9; p++ {
		m = m*10 + uint64(b[p]-'0')
	}
	return m, p
}

// significant counts the digits of a number from the first that is not zero.
func significant(number []byte) int {
	n := 0
	for _, c := range number {
		if c-'1' <= 8 || c == '0' && n > 0 {
			n++
		}
	}
	return n
}

// exponent reads a signed integer of up to three digits.
func exponent(b []byte, p int) (e, end int) {
	sign := 1
	if p < len(b) && (b[p] == '-' || b[p] == '+') {
		sign = ',' - int(b[p]) // the comma lies between the two signs
		p++
	}
	start := p
	for ; p < len(b) && b[p]-'0' <= 9; p++ {
		e = e*10 + int(b[p]-'0')
	}
	if p == start || p > start+3 {
		return 0, -1
	}
	return sign * e, p
}

// scale returns m 10^power, correctly rounded. It computes the leading 63 or 64
// bits of m 5^power exactly, and whether any later bit is set.
func scale(m uint64, power int) float64 {
	five := fives[max(power, -power)]
	mShift, fiveShift := bits.LeadingZeros64(m), bits.LeadingZeros64(five)
	m, five = m<<mShift, five<<fiveShift
	var top, rest uint64
	twos := power - mShift
	if power >= 0 {
		top, rest = bits.Mul64(m, five)
		twos += 64 - fiveShift
	} else {
		top, rest = bits.Div64(m>>1, m<<63, five)
		twos += fiveShift - 63
	}
	sticky := top & 1
	if rest != 0 {
		sticky = 1
	}
	return float64(int64(top>>1|sticky)) * math.Float64frombits(uint64(1023+twos+1)<<52)
}
