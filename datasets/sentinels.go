package datasets

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sdpclust/sdpclust/internal/parallel"
)

const (
	// mostCodes bounds the codes at one end of a column, such as 97, 98 and 99.
	mostCodes = 4
	// farRanges is the distance from the other values, in their ranges, that is far.
	farRanges = 3
)

// noteSuspectCodes warns of numbers that may stand for "no value" in clustered
// columns. Columns with the same ones share a note.
func (f *fitting) noteSuspectCodes() {
	const mostNotes = 3
	found := make([][]float64, len(f.inputs.numeric))
	parallel.ForChunks(len(found), max(1, (1<<16)/len(f.Rows)), func(_, lo, hi int) {
		for j := lo; j < hi; j++ {
			c := f.inputs.numeric[j]
			if c.dated {
				continue
			}
			low, high := f.rangeOf(j)
			found[j] = f.farValues(c, high-low)
			if found[j] == nil && f.isLoneNegative(c, low) {
				found[j] = []float64{low}
			}
		}
	})
	for range mostNotes {
		first := slices.IndexFunc(found, func(codes []float64) bool { return codes != nil })
		if first < 0 {
			return
		}
		codes := found[first]
		var names, texts []string
		for j := range found {
			if slices.Equal(found[j], codes) {
				names, found[j] = append(names, f.inputs.numeric[j].name), nil
			}
		}
		for _, code := range codes {
			texts = append(texts, plainNumber(code))
		}
		flag := strings.Join(texts, ",")
		if len(names) == 1 && len(codes) == 1 && (!isCodeLike(codes[0]) || codes[0] >= 0 && codes[0] < 99) { // other columns may rightly hold it
			flag = argument(names[0] + "=" + flag)
		}
		message := "%s lies far from the other values of %s and was read as a number; pass --na=%s if it means missing"
		if len(codes) > 1 {
			message = "%s lie far from the other values of %s and were read as numbers; pass --na=%s if they mean missing"
		}
		f.Notes = append(f.Notes, note("suspect_code", message, strings.Join(texts, " and "), list(names), flag))
	}
}

// rangeOf returns the least and the greatest value of a numeric feature, in its own unit.
func (f *fitting) rangeOf(j int) (low, high float64) {
	if f.inputs.reshapers == nil && f.Recipe.RowScale == "" {
		return f.moments[j].low, f.moments[j].high
	}
	low, high = math.Inf(1), math.Inf(-1)
	for i := range f.Rows {
		x := f.number(i, j)
		low, high = min(low, x), max(high, x)
	}
	return low, high
}

// plainNumber writes x without an exponent, unless that is long.
func plainNumber(x float64) string {
	if size := math.Abs(x); size >= 1e-4 && size < 1e15 {
		return strconv.FormatFloat(x, 'f', -1, 64)
	}
	return strconv.FormatFloat(x, 'g', -1, 64)
}

// end holds the least distinct values of a column, rising, and their counts.
type end struct {
	values [mostCodes + 1]float64
	counts [mostCodes + 1]int
	n      int
}

func (e *end) add(x float64) {
	at := e.n
	for at > 0 && x <= e.values[at-1] {
		at--
	}
	switch {
	case at == len(e.values):
	case at < e.n && x == e.values[at]:
		e.counts[at]++
	default:
		copy(e.values[at+1:], e.values[at:])
		copy(e.counts[at+1:], e.counts[at:])
		e.values[at], e.counts[at], e.n = x, 1, min(e.n+1, len(e.values))
	}
}

// farValues returns the values at the ends of a column that lie far from all the
// others and look like codes: one that repeats, or several written as codes are.
// The column's range is span.
func (f *fitting) farValues(c *column, span float64) []float64 {
	var lows, highs end // highs holds negated values
	rows := 0
	for _, row := range f.Rows {
		if x := f.Table.value(row, c); !math.IsNaN(x) {
			lows.add(x)
			highs.add(-x)
			rows++
		}
		// Most columns soon show a middle that is too wide for any end to be far.
		if lows.n > mostCodes && (1+farRanges)*(-highs.values[mostCodes]-lows.values[mostCodes]) > span {
			return nil
		}
	}
	var best []float64
	for below := range lows.n {
		for above := range highs.n {
			low, high := lows.values[below], -highs.values[above]
			far := farRanges * (high - low)
			if below+above <= len(best) || low >= high || below > 0 && low-lows.values[below-1] <= far || above > 0 && -highs.values[above-1]-high <= far {
				continue
			}
			codes, counts := slices.Clone(lows.values[:below]), slices.Clone(lows.counts[:below])
			for k := above - 1; k >= 0; k-- {
				codes, counts = append(codes, -highs.values[k]), append(counts, highs.counts[k])
			}
			if areCodes(codes, counts, rows, lows.n-len(codes), low, high) {
				best = codes
			}
		}
	}
	return best
}

// areCodes judges far values by their counts among some rows, which hold at least
// levels other values, from low to high. Beside a few rows or two levels, any value
// is soon far. Values that lie near each other may be a group.
func areCodes(values []float64, counts []int, rows, levels int, low, high float64) bool {
	const fewestOthers, fewestLevels, remoteRanges = 5, 3, 100
	apart, remote := true, true
	for i, x := range values {
		rows -= counts[i]
		apart = apart && (i == 0 || x-values[i-1] > farRanges*(high-low))
		remote = remote && max(low-x, x-high) > remoteRanges*(high-low)
	}
	if apart && slices.Max(counts) > 1 && rows >= fewestOthers && (levels >= fewestLevels || remote) {
		return true
	}
	// Alone, 9 or 777 is likelier an outlier.
	if x := values[0]; len(values) == 1 && counts[0] == 1 && x > 0 && (x < 99 || strings.ContainsAny(plainNumber(x)[:1], "678") && x != math.MaxUint16) {
		return false
	}
	// Single digits are codes only up to a 9 that repeats.
	if last := len(values) - 1; values[last] > 0 && values[last] < 10 && (values[last] < 9 || counts[last] == 1) {
		return false
	}
	return !slices.ContainsFunc(values, func(x float64) bool { return !isCodeLike(x) })
}

// isCodeLike reports whether x is written as people make up codes: one high digit
// over and over, as in -9, 77, 999.9 and -666666666, or just below that, as in 998;
// or whether it is the end of a type of integer, as 65535 and -32768 are.
func isCodeLike(x float64) bool {
	size := math.Abs(x)
	if slices.Contains([]float64{1<<15 - 1, 1 << 15, 1<<16 - 1, 1<<31 - 1, 1 << 31, 1<<32 - 1}, size) {
		return true
	}
	digits := strings.Replace(plainNumber(size), ".", "", 1)
	last := len(digits) - 1
	return digits[0] >= '6' && digits[last] >= '6' && strings.Trim(digits[:last], digits[:1]) == "" && (digits[0] == '9' || digits[last] == digits[0])
}

// isLoneNegative reports whether low, a column's least value, is its only negative
// one and is written like a code, or repeats without the others coming near it.
func (f *fitting) isLoneNegative(c *column, low float64) bool {
	if low > -1 || low != math.Trunc(low) && !isCodeLike(low) {
		return false
	}
	var others end
	times := 0
	for _, row := range f.Rows {
		switch x := f.Table.value(row, c); {
		case x == low:
			times++
		case x < 0:
			return false
		case x >= 0:
			others.add(x)
		}
	}
	if isCodeLike(low) && low <= -9 {
		return others.n > 1
	}
	// The gap is set against that of the next values, which is 1 in -1, 0, 1, 2.
	return times > 1 && others.n > mostCodes && others.values[0]-low > others.values[mostCodes]-others.values[0]
}
