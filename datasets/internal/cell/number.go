package cell

import (
	"bytes"
	"strconv"
	"unicode"
	"unicode/utf8"
)

// Form says with which decimal marks a cell is a number.
type Form uint8

// The forms.
const (
	Plain       Form = iota // 1393: the same with either mark
	Point                   // 13.93 or 1,393.5: only with a decimal point
	Comma                   // 13,93 or 1.393,5: only with a decimal comma
	EitherPoint             // 1.393
	EitherComma             // 1,393
	Forms                   // the number of forms
)

// FormOf returns the form of a number that Fast read with the given mark.
func FormOf(shape Shape, mark byte) Form {
	if mark == ',' {
		return [...]Form{Plain, Comma, EitherComma}[shape]
	}
	return [...]Form{Plain, Point, EitherPoint}[shape]
}

// Number is a cell that holds a number.
type Number struct {
	// Value is the number, read with the wanted mark if its form leaves a choice.
	Value float64
	Form  Form
	// Unit is '%', a currency's sign or 0.
	Unit rune
}

// Parse reads a trimmed cell as a number. It takes thousands separators, signs
// before or after, brackets for a negative, and a currency or percent sign,
// which does not change the value. Inf and NaN are not numbers.
func Parse(b []byte, mark byte) (Number, bool) {
	if value, end, shape := Fast(b, 0, mark); end == len(b) {
		return Number{Value: value, Form: FormOf(shape, mark)}, true
	}
	const longest = 400 // the largest float64, written out, has 309 digits
	if len(b) > longest {
		return Number{}, false
	}
	if bytes.IndexByte(b, 0xef) >= 0 {
		b = bytes.Map(narrow, b)
	}
	if unit := dashCurrency(b); unit != 0 {
		return Number{Unit: unit}, true
	}
	body, negative, unit, ok := unwrap(b)
	if !ok {
		return Number{}, false
	}
	point, isPoint := convert(body, '.', ',')
	comma, isComma := convert(body, ',', '.')
	n := Number{Value: point, Unit: unit}
	switch {
	case !isPoint && !isComma:
		return Number{}, false
	case !isComma:
		n.Form = Point
	case !isPoint:
		n.Form = Comma
	case bytes.IndexByte(body, '.') >= 0:
		n.Form = EitherPoint
	case bytes.IndexByte(body, ',') >= 0:
		n.Form = EitherComma
	}
	if !isPoint || isComma && mark == ',' {
		n.Value = comma
	}
	if negative {
		n.Value = -n.Value
	}
	return n, true
}

// narrow turns the full-width characters of East Asian keyboards into ASCII.
func narrow(r rune) rune {
	if r >= '！' && r <= '～' {
		return r - '！' + '!'
	}
	return r
}

// IsNumber reports whether a trimmed cell is a number with either mark.
func IsNumber(b []byte) bool {
	_, ok := Parse(b, '.')
	return ok
}

// currencies are written in letters; each stands for a rune of its own.
var currencies = bytes.Fields([]byte("USD EUR GBP CHF JPY CAD AUD INR CNY SEK NOK DKK PLN BRL US$ R$ C$ A$ kr zł Kč"))

// unwrap takes the signs, brackets and unit off a number.
func unwrap(b []byte) (body []byte, negative bool, unit rune, ok bool) {
	if bytes.HasPrefix(b, []byte(`'="`)) { // as it is written back
		b = b[1:]
	}
	if len(b) > 3 && b[0] == '=' && b[1] == '"' && b[len(b)-1] == '"' { // keeps a spreadsheet from converting it
		b = b[2 : len(b)-1]
	}
	b = bytes.TrimPrefix(b, []byte("'")) // likewise
	var a affixes
	for len(b) > 0 && b[0]-'0' > 9 && b[0] != '.' && b[0] != ',' {
		r, size := utf8.DecodeRune(b)
		if code, n := currencyAt(b, bytes.HasPrefix); n > 0 {
			r, size = code, n
		}
		if !a.take(r, true) {
			return nil, false, 0, false
		}
		b = b[size:]
	}
	for len(b) > 0 && b[len(b)-1]-'0' > 9 && b[len(b)-1] != '.' {
		r, size := utf8.DecodeLastRune(b)
		if code, n := currencyAt(b, bytes.HasSuffix); n > 0 {
			r, size = code, n
		}
		if r == '+' || !a.take(r, false) { // "65+" is a range
			return nil, false, 0, false
		}
		b = b[:len(b)-size]
	}
	return b, a.negative, a.unit, a.signs <= 1 && a.open == a.closed
}

// firstCurrency is the private-use rune of currencies[0].
const firstCurrency = 0xe000

func currencyAt(b []byte, has func(b, affix []byte) bool) (rune, int) {
	for i, code := range currencies {
		if len(b) > len(code) && has(b, code) {
			return firstCurrency + rune(i), len(code)
		}
	}
	return 0, 0
}

// affixes collects what stands around a number's digits.
type affixes struct {
	signs, open, closed int
	negative            bool
	unit                rune
}

func (a *affixes) take(r rune, before bool) bool {
	switch {
	case r == '(' && before:
		a.open++
		a.signs, a.negative = a.signs+1, true
	case r == ')' && !before:
		a.closed++
	case isMinus(r):
		a.signs, a.negative = a.signs+1, true
	case r == '+':
		a.signs++
	case r == '%' || unicode.Is(unicode.Sc, r) || r >= firstCurrency && int(r-firstCurrency) < len(currencies):
		if a.unit != 0 {
			return false
		}
		a.unit = r
	default:
		return isPadding(r)
	}
	return true
}

// convert reads an unsigned number with the given decimal mark, whose thousands
// may be grouped by other, by blanks or by apostrophes.
func convert(b []byte, mark, other byte) (float64, bool) {
	var buffer [48]byte
	plain, rest, ok := ungroup(buffer[:0], b, other)
	if !ok {
		return 0, false
	}
	marked := len(rest) > 0 && rest[0] == mark
	if marked {
		n := 1 + digitRun(rest[1:])
		if n == 1 && mark == ',' {
			return 0, false
		}
		plain, rest = append(append(plain, '.'), rest[1:n]...), rest[n:]
	}
	if len(rest) > 0 {
		fortran := marked && rest[0]|0x20 == 'd'
		if _, end := exponent(rest, 1); end != len(rest) || rest[0]|0x20 != 'e' && !fortran {
			return 0, false
		}
		plain = append(append(plain, 'e'), rest[1:]...)
	}
	if value, end, _ := Fast(plain, 0, '.'); end == len(plain) {
		return value, true
	}
	value, err := strconv.ParseFloat(string(plain), 64)
	return value, err == nil
}

// ungroup appends the digits of a number's whole part to dst. Groups have three
// digits, or two before the last in the Indian way.
func ungroup(dst, b []byte, separator byte) (plain, rest []byte, ok bool) {
	first := digitRun(b)
	dst, rest = append(dst, b[:first]...), b[first:]
	last, pairs, used := 3, false, rune(0)
	for len(rest) > 0 {
		r, size := utf8.DecodeRune(rest)
		if r != rune(separator) && r != '\'' && r != '’' && !unicode.Is(unicode.Zs, r) {
			break
		}
		n := digitRun(rest[size:])
		pairs = pairs || n == 2
		if first == 0 || first > 3 || b[0] == '0' || used != 0 && r != used || n < 2 || n > 3 || pairs && (r != ',' || first > 2) {
			return nil, nil, false
		}
		dst, rest, last, used = append(dst, rest[size:size+n]...), rest[size+n:], n, r
	}
	return dst, rest, last == 3
}

func digitRun(b []byte) int {
	n := 0
	for n < len(b) && b[n]-'0' <= 9 {
		n++
	}
	return n
}

// AppendWithPoint appends a number that has a decimal comma, rewritten with a
// decimal point and without points between its thousands.
func AppendWithPoint(dst, number []byte) []byte {
	for _, r := range string(number) {
		switch narrow(r) {
		case '.':
		case ',':
			dst = append(dst, '.')
		default:
			dst = utf8.AppendRune(dst, r)
		}
	}
	return dst
}
