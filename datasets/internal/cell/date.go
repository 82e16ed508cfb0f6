package cell

import (
	"regexp"
	"strconv"
	"strings"
	"sync"
	"time"
)

// Date is a cell's date in days since 1970, for either way of reading 03/04/2024.
// A way that gives no day of the calendar is not OK.
type Date struct {
	DayFirst, MonthFirst     float64
	DayFirstOK, MonthFirstOK bool
	// Ordered says that the cell starts with two numbers, whose order matters.
	// Dotted says that points part them, which they do only after a day.
	Ordered, Dotted bool
}

var dateParts = sync.OnceValue(func() *regexp.Regexp {
	const (
		weekday = `(?:(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? )?`
		day     = `(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?([-/., ]+)(\d{1,4}|[a-z]{3,9})(?:st|nd|rd|th)?(?:[-/., ]+(\d{1,4}))?`
		clock   = `(?:(?:t|,? +)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? ?([ap]m)? ?(?:z|utc|gmt|([-+]\d\d):?(\d\d)?)?)?`
	)
	return regexp.MustCompile(`^` + weekday + day + clock + `$`)
})

// ParseDate reads a trimmed cell such as 2024-01-31, 31.1.24, "Jan 31, 2024" or
// 2024-01, with or without a time. A time without a zone is taken for UTC, and a
// year of two digits for one from 1969 to 2068.
func ParseDate(text string) (Date, bool) {
	m := dateParts().FindStringSubmatch(strings.ToLower(text))
	if m == nil {
		return Date{}, false
	}
	a, b, c := m[1], m[3], m[4]
	var d Date
	switch {
	case isYear(a) && c == "":
		d.DayFirst, d.DayFirstOK = dayNumber(a, b, "1")
	case isYear(a):
		d.DayFirst, d.DayFirstOK = dayNumber(a, b, c)
	case isYear(b) && c == "":
		d.DayFirst, d.DayFirstOK = dayNumber(b, a, "1")
	case a[0] > '9':
		d.DayFirst, d.DayFirstOK = dayNumber(c, a, b)
	default:
		d.DayFirst, d.DayFirstOK = dayNumber(c, b, a)
		d.Ordered, d.Dotted = b[0] <= '9', m[2][0] == '.'
	}
	d.MonthFirst, d.MonthFirstOK = d.DayFirst, d.DayFirstOK
	if d.Ordered {
		d.MonthFirst, d.MonthFirstOK = dayNumber(c, a, b)
	}
	part, ok := partOfDay(m[5:])
	d.DayFirst, d.MonthFirst = d.DayFirst+part, d.MonthFirst+part
	return d, ok && (d.DayFirstOK || d.MonthFirstOK)
}

func isYear(part string) bool { return len(part) == 4 && part[0] <= '9' }

func dayNumber(year, month, day string) (float64, bool) {
	y, err := strconv.Atoi(year)
	if err != nil || len(year) != 2 && len(year) != 4 {
		return 0, false
	}
	if len(year) == 2 {
		y = 1969 + (y+31)%100
	}
	m, _ := strconv.Atoi(month) // a word gives 0, which is no month and no day
	d, _ := strconv.Atoi(day)
	for named := time.January; m == 0 && named <= time.December; named++ {
		if strings.HasPrefix(strings.ToLower(named.String()), month) {
			m = int(named)
		}
	}
	return DayNumber(y, m, d)
}

// DayNumber returns the days from 1970 to a date, if the calendar has it.
func DayNumber(year, month, day int) (float64, bool) {
	t := time.Date(year, time.Month(month), day, 0, 0, 0, 0, time.UTC)
	return float64(t.Unix()) / Day, int(t.Month()) == month && t.Day() == day
}

// partOfDay reads hours, minutes, seconds, am or pm, and a zone's hours and minutes.
func partOfDay(parts []string) (float64, bool) {
	number := func(i int) float64 {
		x, _ := strconv.ParseFloat(parts[i], 64) // a part that is left out is 0
		return x
	}
	hours, half := number(0), parts[3]
	ok := hours <= 24 && number(1) < 60 && number(2) < 61 && (half == "" || hours <= 12)
	if half != "" && hours == 12 {
		hours = 0
	}
	if half == "pm" {
		hours += 12
	}
	zone := number(5)
	if strings.HasPrefix(parts[4], "-") {
		zone = -zone
	}
	// The products are whole numbers, so fusing them changes nothing.
	return ((hours-number(4))*Hour + (number(1)-zone)*Minute + number(2)) / Day, ok
}
