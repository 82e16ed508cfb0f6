package cell

import (
	"bytes"
	"regexp"
	"slices"
	"strings"
	"sync"
	"unicode"
)

// Trim removes blanks of every kind, and invisible marks, from both ends.
func Trim(b []byte) []byte {
	if n := len(b); n == 0 || b[0]-'!' < 0x5e && b[n-1]-'!' < 0x5e {
		return b
	}
	return bytes.TrimFunc(b, isPadding)
}

func isPadding(r rune) bool {
	return unicode.IsSpace(r) || r == 0xfeff || r == 0x200b || r == 0x200e || r == 0x200f || r == 0x1a
}

// IsMissing reports whether a trimmed cell among numbers marks a missing value.
func IsMissing(b []byte) bool {
	var buffer [8]byte
	switch string(lower(buffer[:0], b)) {
	case "-", "--", "---", ".", "..", "...", "–", "—", "−", "…", "none", "nil", "missing", "-nan", "n.a.", "n.a", "nat":
		return true
	}
	return IsMissingText(b)
}

// IsMissingText is IsMissing for a cell among words, where "none" and "-" are
// categories like any other.
func IsMissingText(b []byte) bool {
	var buffer [8]byte
	switch string(lower(buffer[:0], b)) {
	case "na", "n/a", "nan", "null", "?", "#n/a", "#na", "#nv", "<na>", `\n`, "(null)":
		return true
	}
	return len(b) == 0
}

// lower appends b in lower case to dst, or nothing if it does not fit.
func lower(dst, b []byte) []byte {
	if len(b) > cap(dst) {
		return dst
	}
	for _, c := range b {
		if c-'A' < 26 {
			c += 'a' - 'A'
		}
		dst = append(dst, c)
	}
	return dst
}

// Kind is what a cell holds.
type Kind uint8

// The kinds.
const (
	Missing Kind = iota
	Numeric
	Word
)

// KindOf classifies a trimmed cell.
func KindOf(b []byte) Kind {
	switch {
	case IsMissing(b):
		return Missing
	case slices.ContainsFunc(b, mayBeDigit) && IsNumber(b), IsCurrencyDash(b):
		return Numeric
	}
	return Word
}

// mayBeDigit reports whether c is a digit or the first byte of a full-width one.
func mayBeDigit(c byte) bool { return c-'0' <= 9 || c == 0xef }

var datePattern = sync.OnceValue(func() *regexp.Regexp {
	const month = `(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?`
	return regexp.MustCompile(`(?i)^([a-z]{3,9},? )?(\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4}|\d{4}[-/]\d\d$|\d{1,2}:\d\d|\d{1,2}\.?[- /]?` +
		month + `([- /,]+\d{2,4}|$)|` + month + `[- /]\d{1,4})`)
})

// IsDate reports whether a trimmed cell starts like a date or a time of day.
func IsDate(text string) bool {
	return strings.ContainsAny(text, "0123456789") && datePattern().MatchString(text)
}

// IsFormula reports whether a spreadsheet would run a cell as a formula. A
// number with a sign is none, and nor are dashes alone.
func IsFormula(b []byte) bool {
	if len(b) > 0 && (b[0] == '\t' || b[0] == '\r') && KindOf(Trim(b)) == Word {
		return true
	}
	b = Trim(b)
	if len(b) == 0 {
		return false
	}
	switch b[0] {
	case '=', '@':
		return true
	case '+', '-':
		return len(b) > 1 && KindOf(b) == Word
	}
	return false
}
