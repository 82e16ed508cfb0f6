package convert

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
)

// numberFormat is what a workbook's format makes of a number.
type numberFormat struct {
	kind formatKind
	// digits is the length to which zeros pad a code such as 007.
	digits int
}

type formatKind uint8

const (
	plainFormat formatKind = iota
	percentFormat
	dateFormat
	clockFormat // a time of day
	durationFormat
)

// builtinFormat returns a format that a workbook names only by its number
// (ECMA-376 part 1, 18.8.30). Those from 27 on are East Asian or Thai, and some of
// them show a date in one language and a time in another.
func builtinFormat(id int) numberFormat {
	within := func(lo, hi int) bool { return id >= lo && id <= hi }
	switch {
	case within(9, 10), within(67, 68):
		return numberFormat{kind: percentFormat}
	case within(18, 21), within(32, 35), within(55, 56), within(75, 76):
		return numberFormat{kind: clockFormat}
	case within(14, 22), within(27, 36), within(50, 58), within(71, 77), id == 81:
		return numberFormat{kind: dateFormat}
	case within(45, 47), within(78, 80):
		return numberFormat{kind: durationFormat}
	}
	return numberFormat{}
}

var (
	// literals matches the parts of a format that are no placeholders: quoted text,
	// brackets, and a character that is escaped or only takes up room.
	literals = regexp.MustCompile(`(?s)"[^"]*"|\[[^\]]*\]|[\\_*].`)
	elapsed  = regexp.MustCompile(`^\[(h+|m+|s+)\]$`)
	// spelling rewrites the placeholders that are words, or hold another's letters.
	spelling = strings.NewReplacer("general", "#", "standard", "#", "g/", "#", "am/pm", "h", "a/p", "h", "s.000", "s", "s.00", "s", "s.0", "s", "s,000", "s", "s,00", "s", "s,0", "s")
)

// parseFormat reads a format's code (18.8.31). Of its sections, for positive and
// negative numbers and zero, the first that shows the number decides.
func parseFormat(code string) numberFormat {
	const elapsedMark, longestCode = "\x00", 30
	if len(code) > 1 && len(code) <= longestCode && strings.Trim(code, "0") == "" {
		return numberFormat{digits: len(code)}
	}
	code = literals.ReplaceAllStringFunc(strings.ToLower(code), func(literal string) string {
		if elapsed.MatchString(literal) {
			return elapsedMark
		}
		return ""
	})
	for section := range strings.SplitSeq(spelling.Replace(code), ";") {
		has := func(letters string) bool { return strings.ContainsAny(section, letters) }
		switch {
		case has(elapsedMark):
			return numberFormat{kind: durationFormat}
		case strings.Contains(section, "yy"):
			return numberFormat{kind: dateFormat}
		case has("0#?") && has("%"):
			return numberFormat{kind: percentFormat}
		case has("0#?"): // any letters are a unit that lacks its quotes
			return numberFormat{}
		case has("ydeb"), strings.Contains(section, "mmm"), strings.Contains(section, "aaa"), has("m") && !has("hs"):
			return numberFormat{kind: dateFormat}
		case has("h"):
			return numberFormat{kind: clockFormat}
		case has("s"):
			return numberFormat{kind: durationFormat}
		}
	}
	return numberFormat{}
}

// apply returns the value of a cell that stores x, which is NaN for a date or a
// time. It appends the cell's text, unless that is just the value.
func (f numberFormat) apply(dst []byte, x float64, from1904 bool) (float64, []byte) {
	const (
		firstDay, lastDay = -693593, 2958465 // of the years 1 to 9999
		longestClock      = 366              // days; more are a date of which only the time is shown
	)
	switch millis := math.Round(x * 1000 * secondsPerDay); {
	case f.kind == percentFormat:
		x = timesHundred(x)
		if math.IsInf(x, 0) {
			return notStored, appendFloat(dst, x)
		}
		return x, append(appendFloat(dst, x), '%')
	case f.digits > 0 && x >= 0 && x < 1e15 && x == math.Trunc(x):
		return x, fmt.Appendf(dst, "%0*d", f.digits, int64(x))
	case f.kind == plainFormat, x < firstDay, x >= lastDay+1:
		return x, dst
	case f.kind == durationFormat, f.kind == clockFormat && math.Abs(x) < longestClock, x > 0 && x < 1 && !from1904:
		return notStored, appendClock(dst, int64(millis))
	default:
		return notStored, appendSerial(dst, int64(millis), from1904)
	}
}

// timesHundred moves the decimal point, which unlike a product does not round.
func timesHundred(x float64) float64 {
	digits, exponent, _ := strings.Cut(strconv.FormatFloat(x, 'e', -1, 64), "e")
	power, _ := strconv.Atoi(exponent)                              // FormatFloat wrote it
	x, _ = strconv.ParseFloat(digits+"e"+strconv.Itoa(power+2), 64) // Inf on overflow
	return x
}

func appendClock(dst []byte, millis int64) []byte {
	if millis < 0 {
		dst, millis = append(dst, '-'), -millis
	}
	return time.UnixMilli(millis).UTC().AppendFormat(fmt.Appendf(dst, "%02d", millis/(1000*secondsPerHour)), ":04:05.999")
}

// appendSerial appends the date that lies so long after a workbook's day 0. The
// usual count has a 29 February 1900, which the calendar has not.
func appendSerial(dst []byte, millis int64, from1904 bool) []byte {
	const day, epoch1900, epoch1904, falseLeapDay = 1000 * secondsPerDay, -25569, -24107, 60
	epoch := int64(epoch1900)
	switch {
	case from1904:
		epoch = epoch1904
	case millis/day == falseLeapDay:
		return append(dst, "1900-02-29"...)
	case millis >= 0 && millis/day < falseLeapDay:
		epoch++
	}
	return appendTime(dst, time.UnixMilli(epoch*day+millis))
}
