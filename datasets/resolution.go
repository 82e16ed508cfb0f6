package datasets

import (
	"context"
	"math"
	"slices"
)

// checkResolution refuses a table whose rows are no longer distinct after
// centring, which happens beside a value like 1e20 among ordinary ones. Every
// figure would then be about other rows than the user's.
func (f *fitting) checkResolution(context.Context) error {
	const sampleRows, sampleCells = 200, 100_000
	size := min(len(f.Rows), max(8, min(sampleRows, sampleCells/len(f.Columns))))
	before, after := make([][]float64, size), make([][]float64, size)
	for at := range size {
		i := at * len(f.Rows) / size
		before[at], after[at] = f.Values(nil, i), f.X.RawRowView(i)
		if f.Recipe.RowScale != "" || f.inputs.reshapers != nil { // these may make rows equal
			before[at] = f.transformed(nil, i)
		}
	}
	if 2*countDistinct(after) > countDistinct(before) {
		return nil
	}
	row, column := 0, 0
	for i := range f.Rows {
		for j, v := range f.X.RawRowView(i) {
			if math.Abs(v) > math.Abs(f.X.At(row, column)) {
				row, column = i, j
			}
		}
	}
	value := f.Values(nil, row)[column]
	otherwise := "remove the row or pass --log"
	if f.Recipe.Log {
		otherwise = "remove the row"
	}
	return f.Table.rowFault(CodeBadValue, f.Rows[row], "",
		"column %s has %g, so far from its other values that they cannot be told apart beside it", quote(f.Columns[column]), value).
		fix("if it stands for a missing value, pass --na %g; else %s", value, otherwise)
}

func countDistinct(rows [][]float64) int {
	slices.SortFunc(rows, slices.Compare)
	return len(slices.CompactFunc(rows, slices.Equal))
}
