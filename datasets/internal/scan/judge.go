package scan

import (
	"bytes"
	"math"
	"slices"
	"strings"

	"github.com/sdpclust/sdpclust/datasets/internal/cell"
)

// headings are names that give a header away above a column of text.
var headings = strings.Fields("id name class label species country region state city gene sample group type category date " +
	"id_ref shop store product item customer subject patient wavelength")

// judge tells whether a first row with numbers in it is a header. It returns
// Detect if there is no telling.
func (s *Sample) judge(r *record) Header {
	columns, _, words, botched := s.inNumeric(r)
	if words > botched && (2*words >= columns || words > 1) {
		return Present
	}
	if len(r.cells) == s.Cells-1 && (s.kinds[0] == cell.Word || r.raw[0] == '"') && s.hasRowNames(r) && steps(r.values()) != unordered {
		return Present
	}
	for j, kind := range s.kinds[:min(len(r.cells), s.Cells)] {
		if kind == cell.Word && slices.Contains(headings, strings.ToLower(string(r.cells[j]))) && !s.recurs(r, j) {
			return Present
		}
	}
	if verdict := s.judgeNumbers(r); verdict != Absent || words == botched {
		return verdict
	}
	if r.kinds[0] == cell.Word && s.kinds[0] == cell.Numeric && steps(r.values()) != unordered {
		return Present
	}
	return Detect
}

// judgeNumbers tells whether a row's numbers are names: years, positions or
// wavelengths run in order, as the rows below them do not.
func (s *Sample) judgeNumbers(r *record) Header {
	values := r.values()
	order := steps(values)
	wholeAmongDecimals := r.isUnmarked() && s.markedBelow(r)
	if order == unordered && s.holdsYears(r) && s.hasGroups(r) {
		return Present
	}
	if order == unordered || len(s.records) < 2 {
		if len(values) > 4 && wholeAmongDecimals && len(slices.Compact(slices.Sorted(slices.Values(values)))) == len(values) {
			return Detect // such as the numbers of genes
		}
		return Absent
	}
	alike, years := 0, 0
	for _, other := range s.body {
		theirs := other.values()
		if steps(theirs) >= order {
			alike++
		}
		if areYears(theirs) {
			years++
		}
	}
	positions := order == even && areIntegers(values) && values[1] == values[0]+1 && (values[0] == 0 || values[0] == 1)
	switch rare := 4*alike < len(s.body); {
	case areYears(values) && years == 0:
		return Present
	case positions && (len(r.cells[0]) == 0 || wholeAmongDecimals && (len(values) > 2 || values[0] == 0) || rare && len(values) > 3):
		return Present
	case rare && order == even && len(values) > 4, rare && len(values) > 11:
		return Present
	case len(values) > 2 && len(s.records) > 3 && (wholeAmongDecimals && rare || s.liesApart(r)):
		return Detect
	}
	return Absent
}

// isUnmarked reports whether no number of a record has a decimal mark.
func (r *record) isUnmarked() bool {
	for j, c := range r.cells {
		if r.kinds[j] == cell.Numeric && bytes.ContainsAny(c, ".,") {
			return false
		}
	}
	return true
}

// markedBelow reports whether nearly every later row has a decimal mark.
func (s *Sample) markedBelow(r *record) bool {
	rows, marked := 0, 0
	for i := range s.records {
		if other := &s.records[i]; other.line > r.line && other.numbers > 0 {
			rows++
			if !other.isUnmarked() {
				marked++
			}
		}
	}
	return 10*marked > 9*rows
}

// liesApart reports whether most of a row's numbers are farther from the later
// ones of their column than twice their range.
func (s *Sample) liesApart(r *record) bool {
	apart := 0
	for j, text := range r.cells {
		n, ok := cell.Parse(text, '.')
		low, high := math.Inf(1), math.Inf(-1)
		for i := 0; ok && i < len(s.records); i++ {
			if other := &s.records[i]; other.line > r.line && j < len(other.cells) && other.kinds[j] == cell.Numeric {
				x, _ := cell.Parse(other.cells[j], '.')
				low, high = min(low, x.Value), max(high, x.Value)
			}
		}
		if margin := 2 * (high - low); margin > 0 && (n.Value > high+margin || n.Value < low-margin) {
			apart++
		}
	}
	return 2*apart > r.numbers
}

// recurs reports whether another record has the same cell in column j.
func (s *Sample) recurs(r *record, j int) bool {
	for i := range s.records {
		if other := &s.records[i]; other.line != r.line && j < len(other.cells) && bytes.Equal(other.cells[j], r.cells[j]) {
			return true
		}
	}
	return false
}

func (r *record) values() (values []float64) {
	for j, c := range r.cells {
		if r.kinds[j] == cell.Numeric {
			n, _ := cell.Parse(c, '.')
			values = append(values, n.Value)
		}
	}
	return values
}

// ordering is how regularly numbers follow one another.
type ordering uint8

const (
	unordered ordering = iota
	monotone
	even
)

func steps(values []float64) ordering {
	if len(values) < 2 {
		return unordered
	}
	order, step := even, values[1]-values[0]
	for i := 1; i < len(values); i++ {
		next := values[i] - values[i-1]
		if next == 0 || (next > 0) != (step > 0) {
			return unordered
		}
		if math.Abs(next-step) > 1e-9*math.Abs(step) {
			order = monotone
		}
	}
	return order
}

func areIntegers(values []float64) bool {
	return !slices.ContainsFunc(values, func(x float64) bool { return x != math.Trunc(x) })
}

func areYears(values []float64) bool {
	return areIntegers(values) && !slices.ContainsFunc(values, func(x float64) bool { return x < 1800 || x > 2100 })
}
