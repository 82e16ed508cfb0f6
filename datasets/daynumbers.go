package datasets

import (
	"math"
	"slices"
	"strings"
)

// dating is how likely a column's numbers are to be dates.
type dating uint8

const (
	notDates dating = iota
	maybeDates
	surelyDates
)

// A spreadsheet counts days from 1900, and Unix seconds from 1970.
const (
	day1927, day2064       = 10e3, 60e3
	day1950, day2040       = 18264, 51136
	day2000, day2030       = 36526, 47484
	second1990, second2100 = 63e7, 41e8
	second2001, second2033 = 1e9, 2e9
)

// numberDates judges a numeric column. Digits such as 20240131 speak for
// themselves. Day numbers and Unix times look like any amount, so they are skipped
// only under a name that says date, and get a note under one that leaves it open.
func (t *Table) numberDates(c *column, h hint) dating {
	const fewestTelling = 8 // rows, for the values alone to count
	if c.amount || c.missing >= t.rows {
		return notDates
	}
	all := func(test func(x float64) bool) bool { return t.all(c, func(_ int, x float64) bool { return test(x) }) }
	within := func(low, high float64) bool { return all(func(x float64) bool { return x > low && x < high }) }
	unix := func(low, high float64) bool {
		return within(low, high) || within(low*1e3, high*1e3) || within(low*1e6, high*1e6) || within(low*1e9, high*1e9)
	}
	if !all(func(x float64) bool { return x > day1927 }) || t.variety(c, nil) < 2 && h != hintDate {
		return notDates
	}
	parts, many := words(c.name), t.dataRows()-c.missing >= fewestTelling
	round := all(func(x float64) bool { return math.Mod(x, 10) == 0 })
	whole := t.isWhole(c)
	cents := !whole && all(func(x float64) bool { return math.Round(x*100)/100 == x })
	namedDate := h == hintDate && slices.ContainsFunc(parts, isDateWord)
	switch {
	case all(isDayDigits) && (many || h == hintDate), h == hintDate && unix(second1990, second2100),
		namedDate && (within(day1927, day2064) && (!round || !many) || all(isMonthDigits)):
		return surelyDates
	case cents || namesAmount(parts):
		return notDates
	case h == hintDate || namesEvent(parts):
		if within(day1950, day2040) && !round || unix(second1990, second2100) || all(isDayDigits) || all(isMonthDigits) {
			return maybeDates
		}
	case many && (within(day2000, day2030) && whole && !round || unix(second2001, second2033) && whole || all(isMonthDigits)):
		return maybeDates
	}
	return notDates
}

// isMonthDigits reports whether x is like 202401.
func isMonthDigits(x float64) bool {
	month := math.Mod(x, 100)
	return x > 1900e2 && x < 2100e2 && x == math.Trunc(x) && month >= 1 && month <= 12
}

// isDayDigits reports whether x is like 20240131.
func isDayDigits(x float64) bool {
	day := math.Mod(x, 100)
	return x == math.Trunc(x) && day >= 1 && day <= 31 && isMonthDigits((x-day)/100)
}

var (
	eventWords  = strings.Fields("at on since until from start end begin birth born birthday due expiry deadline when signup last first")
	amountWords = strings.Fields("sales revenue income salary wage wages pay price cost amount total value balance spend profit budget " +
		"population count miles mileage km usd eur gbp")
)

func isDateWord(word string) bool {
	return word == "date" || word == "dob" || word == "fecha" || strings.HasSuffix(word, "datum")
}

// namesEvent reports whether a name is like "opened" or "valid_until".
func namesEvent(parts []string) bool {
	return slices.ContainsFunc(parts, func(word string) bool {
		return isDateWord(word) || slices.Contains(eventWords, word) || len(word) > len("used") && strings.HasSuffix(word, "ed") && !strings.HasSuffix(word, "eed")
	})
}

func namesAmount(parts []string) bool {
	return slices.ContainsFunc(parts, func(word string) bool { return slices.Contains(amountWords, word) })
}

// qualifiesAmount reports whether a word of time only says when something else
// was measured, as in "sales to date", "steps per day" and "day total".
func qualifiesAmount(parts []string) bool {
	n := len(parts)
	return n > 2 && slices.Contains([]string{"to", "per", "at", "on", "by", "since"}, parts[n-2]) && !isDateWord(parts[0]) || namesAmount(parts[n-1:])
}
