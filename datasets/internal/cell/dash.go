package cell

import (
	"bytes"
	"unicode/utf8"
)

func isMinus(r rune) bool { return r == '-' || r == '−' || r == '–' || r == '‐' || r == '‑' }

// EndsInMinus reports whether a trimmed cell is like "12-".
func EndsInMinus(b []byte) bool {
	r, _ := utf8.DecodeLastRune(b)
	return isMinus(r)
}

// HasDashForCents reports whether a number is like "52.-", as whole prices are written in Switzerland.
func HasDashForCents(b []byte) bool {
	r, _ := utf8.DecodeRune(b[bytes.LastIndexByte(b, '.')+1:])
	return isMinus(r) && bytes.IndexByte(b, '.') >= 0
}

// IsPaddedDash reports whether a cell that is not trimmed is a zero as the
// accounting format writes it: a dash, with blanks before it, and after it a blank
// for a bracket and one for each decimal.
func IsPaddedDash(b []byte) bool {
	const mostBlanks = 5
	if len(b) < 3 || b[0] != ' ' {
		return false
	}
	b = bytes.TrimLeft(b, " ")
	return len(b) > 1 && len(b) <= 1+mostBlanks && b[0] == '-' && len(bytes.TrimLeft(b[1:], " ")) == 0
}

// IsCurrencyDash reports whether a trimmed cell is like "$-" or "- €", the zero of
// the accounting format.
func IsCurrencyDash(b []byte) bool { return dashCurrency(b) != 0 }

// dashCurrency returns the currency of such a cell, or 0.
func dashCurrency(b []byte) rune {
	const longest = 40
	if len(b) < 2 || len(b) > longest || b[0] != '-' && b[len(b)-1] != '-' || bytes.ContainsAny(b, "0123456789.,") {
		return 0
	}
	var buffer [longest]byte
	zero := append(buffer[:0], b...)
	zero[bytes.IndexByte(b, '-')] = '0'
	if body, negative, unit, ok := unwrap(zero); ok && len(body) == 1 && !negative && unit != '%' {
		return unit
	}
	return 0
}
