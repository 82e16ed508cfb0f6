package cell

import (
	"strconv"
	"strings"
)

// The lengths of the units of time, in seconds.
const (
	Minute = 60
	Hour   = 60 * Minute
	Day    = 24 * Hour
)

// Spelling is how a duration is written, which tells what else it could be.
type Spelling uint8

// The spellings.
const (
	Pair    Spelling = iota // 7:30, which is hours and minutes, or minutes and seconds
	Clock                   // 7:30:00
	Lap                     // 7:30.5, which is minutes and seconds
	Letter                  // 5m or 24h, which may be metres or a label
	Spelled                 // 1 days 02:00:00, PT1H30M, 1h 30m or 45 min
)

// Duration is a cell that holds a length of time.
type Duration struct {
	// Seconds takes a Pair for hours and minutes.
	Seconds  float64
	Spelling Spelling
}

// ParseDuration reads a trimmed cell as spreadsheets, pandas, Python, PostgreSQL,
// .NET, Go and ISO 8601 write durations. Months and years have no fixed length, and
// are not read.
func ParseDuration(text string) (d Duration, ok bool) {
	const longest = 64
	text, negative := strings.CutPrefix(text, "-")
	if text == "" || len(text) > longest {
		return d, false
	}
	sign := 1.0
	if negative {
		sign = -1
	}
	if iso, isISO := strings.CutPrefix(text, "P"); isISO {
		d, ok = parseISO(iso)
	} else if strings.IndexByte(text, ':') < 0 {
		d, ok = parseTerms(text)
	} else if at := strings.LastIndexByte(text, ' '); at >= 0 {
		return parseDaysAndClock(sign, text[:at], text[at+1:])
	} else {
		d, ok = parseClock(text)
	}
	d.Seconds *= sign
	return d, ok
}

// parseDaysAndClock reads "1 day, 2:00:00". Each part has its own sign, so that
// pandas' "-1 days +22:00:00" is two hours before zero.
func parseDaysAndClock(sign float64, days, clock string) (Duration, bool) {
	n, unit, rest := term(strings.TrimSuffix(days, ","))
	clock, negative := strings.CutPrefix(strings.TrimPrefix(clock, "+"), "-")
	d, ok := parseClock(clock)
	if negative {
		d.Seconds = -d.Seconds
	}
	return Duration{float64(sign*n*Day) + d.Seconds, Spelled}, ok && rest == "" && unitSeconds(unit) == Day
}

// parseClock reads 7:30, 7:30:00 and 7:30.5, and .NET's 1.07:30:00.
func parseClock(text string) (d Duration, ok bool) {
	first, rest, _ := strings.Cut(text, ":")
	second, third, three := strings.Cut(rest, ":")
	if days, hours, dotted := strings.Cut(first, "."); dotted && three {
		d, ok = parseClock(text[len(days)+1:])
		return Duration{decimal(days)*Day + d.Seconds, Spelled}, ok && isDigits(days) && len(hours) == 2 && d.Seconds < Day
	}
	switch {
	case !isDigits(first) || !isSexagesimal(second):
		return d, false
	case three:
		return Duration{decimal(first)*Hour + decimal(second)*Minute + decimal(third), Clock}, len(second) == 2 && isSexagesimal(third)
	case len(second) > 2:
		return Duration{decimal(first)*Minute + decimal(second), Lap}, true
	}
	return Duration{decimal(first)*Hour + decimal(second)*Minute, Pair}, true
}

func isDigits(text string) bool { return text != "" && digitRun([]byte(text)) == len(text) }

// isSexagesimal reports whether text is 00 to 59, perhaps with decimals.
func isSexagesimal(text string) bool {
	return len(text) >= 2 && isDigits(text[:2]) && text[0] < '6' && (len(text) == 2 || (text[2] == '.' || text[2] == ',') && isDigits(text[3:]))
}

// decimal converts digits that have been checked.
func decimal(text string) float64 {
	x, _ := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return x
}

// term cuts a number and the letters after it off text. Without both, unit is "".
// A comma before three digits may group thousands, and is not read.
func term(text string) (n float64, unit, rest string) {
	end := digitRun([]byte(text))
	if end == 0 {
		return 0, "", text
	}
	if end < len(text) && (text[end] == '.' || text[end] == ',') {
		if decimals := digitRun([]byte(text[end+1:])); decimals > 0 && (decimals != 3 || text[end] == '.') {
			end += 1 + decimals
		}
	}
	rest = strings.TrimLeft(text[end:], " ")
	letters := 0
	for letters < len(rest) && rest[letters]|0x20-'a' < 26 {
		letters++
	}
	return decimal(text[:end]), rest[:letters], strings.TrimLeft(rest[letters:], ", ")
}

func unitSeconds(unit string) float64 {
	if len(unit) > 1 { // a capital M is a million
		unit = strings.ToLower(unit)
	}
	switch unit {
	case "ms":
		return 1e-3
	case "s", "sec", "secs", "second", "seconds":
		return 1
	case "m", "min", "mins", "minute", "minutes":
		return Minute
	case "h", "hr", "hrs", "hour", "hours":
		return Hour
	case "d", "day", "days":
		return Day
	}
	return 0
}

// parseTerms reads "1h 30m" and "45 min". The units must get smaller.
func parseTerms(text string) (Duration, bool) {
	d, previous := Duration{Spelling: Letter}, 0.0
	for text != "" {
		n, unit, rest := term(text)
		seconds := unitSeconds(unit)
		if seconds == 0 || previous > 0 && seconds >= previous {
			return d, false
		}
		if previous > 0 || len(unit) > 1 {
			d.Spelling = Spelled
		}
		d.Seconds, previous, text = d.Seconds+float64(n*seconds), seconds, rest
	}
	return d, true
}

// parseISO reads what follows the P of "P1DT2H30M".
func parseISO(text string) (Duration, bool) {
	days, clock, timed := strings.Cut(text, "T")
	if days != "" && !strings.HasSuffix(days, "D") || timed && clock == "" || text == "" || text != strings.ToUpper(text) {
		return Duration{}, false
	}
	d, ok := parseTerms(strings.ToLower(days + clock))
	d.Spelling = Spelled
	if !timed { // "P3D" may be a part's number
		d.Spelling = Letter
	}
	return d, ok
}
