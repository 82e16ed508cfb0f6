package cell

import (
	"bytes"
	"errors"
	"math"
	"strconv"
)

// The faults of a list.
var (
	ErrNoList    = errors.New("it is not a list of numbers")
	ErrShortened = errors.New("it is shortened by an ellipsis")
)

// ParseList reads numbers in square brackets, parted by commas as JSON and Python
// write them, or by blanks and line breaks as numpy does. It returns how many there
// are, and stores those that dst has room for. One that is null or not finite is NaN.
func ParseList(dst []float64, text []byte) (n int, err error) {
	last := len(text) - 1
	if last < 1 || text[0] != '[' || text[last] != ']' {
		return 0, ErrNoList
	}
	commas := bytes.IndexByte(text, ',') >= 0
	for at := skipBlanks(text, 1); at < last; n++ {
		x, end, _ := Fast(text, at, '.')
		if end < 0 || !endsEntry(text[end]) {
			for end = at; !endsEntry(text[end]); {
				end++
			}
			x, err = listEntry(text[at:end])
			if err != nil {
				return 0, err
			}
		}
		if n < len(dst) {
			dst[n] = x
		}
		at = skipBlanks(text, end)
		if commas && at < last {
			if text[at] != ',' { // as in [0,5 1,5], whose commas are decimal marks
				return 0, ErrNoList
			}
			at = skipBlanks(text, at+1)
		}
	}
	return n, nil
}

func endsEntry(c byte) bool { return c <= ' ' || c == ',' || c == ']' }

// skipBlanks stops at the closing bracket at the latest.
func skipBlanks(text []byte, at int) int {
	for text[at] <= ' ' {
		at++
	}
	return at
}

// listEntry reads what is not a plain number, such as 1., None or np.float32(0.5).
func listEntry(text []byte) (float64, error) {
	if kind, rest, found := bytes.Cut(text, []byte("(")); found && bytes.HasPrefix(kind, []byte("np.")) {
		text = bytes.TrimSuffix(rest, []byte(")"))
	}
	switch string(text) {
	case "...", "…":
		return 0, ErrShortened
	case "null", "NULL", "None", "NA", "<NA>":
		return math.NaN(), nil
	}
	x, err := strconv.ParseFloat(string(text), 64)
	switch {
	case err != nil, bytes.ContainsAny(text, "xX_"):
		return 0, ErrNoList
	case math.IsInf(x, 0):
		return math.NaN(), nil
	}
	return x, nil
}
