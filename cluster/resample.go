package cluster

import "math"

// cases returns the number of observations that the table stands for: the sum
// of the weights if all are whole, or else the number of rows.
func (t *table) cases() int {
	var sum float64
	for _, w := range t.input.Weights {
		if w != math.Trunc(w) {
			return t.used
		}
		sum += w
	}
	return max(t.used, int(min(sum, math.MaxInt32)))
}

// rowsAt lays the working rows end to end, each as long as its share of the
// weight, and returns the row at each of the rising marks in [0, 1).
func (t *table) rowsAt(marks []float64) []int {
	var total float64
	for i := range t.working.Len {
		total += t.working.Weight(i)
	}
	rows := make([]int, len(marks))
	row, end := 0, t.working.Weight(0)
	for at, mark := range marks {
		for end <= mark*total && row+1 < t.working.Len {
			row++
			end += t.working.Weight(row)
		}
		rows[at] = row
	}
	return rows
}
