package convert

import (
	"context"
	"math"
)

// Table is a table whose cells have types. It can be read any number of times,
// also at once.
type Table interface {
	// Columns describes the columns. The caller must not change it.
	Columns() []Column
	// Rows returns the number of rows that the batches hold in all.
	Rows() int
	// Each visits the columns from lo up to hi, in batches of rows. A batch lasts
	// until visit returns, and visit's first error ends the reading.
	Each(ctx context.Context, lo, hi int, visit func(*Batch) error) error
}

// Column is what a file says about a column.
type Column struct {
	// Name is empty in a sheet, whose names are cells like any other.
	Name string
	// Stored says that some cells are stored as numbers. Duration says that some are
	// lengths of time, which come as exact text since their unit is yet to be chosen.
	Stored, Duration bool
	// List says that the cells are lists of numbers, which Vector.Entries gives. Path
	// is then the column's full name in the file, where Name is shorter.
	List bool
	Path string
	// Index says that the column names the rows.
	Index  bool
	Hidden bool
	// Uncomputed says that some formulas have no value and read as empty, and
	// DoubtfulZeros that some have a 0 which may stand for no value.
	Uncomputed, DoubtfulZeros bool
}

// Batch is some rows that follow one another.
type Batch struct {
	// Line is the line of the first row, from 1. The lines between two batches are
	// blank, and a Parquet file's names count as line 1.
	Line, Rows int
	Vectors    []Vector
}

// Vector is a column's cells in a batch.
type Vector struct {
	// Numbers has a finite number for each cell that is stored as one, and NaN for
	// the others.
	Numbers []float64
	// Append appends a cell as a CSV file would have it, but never rounded. It may
	// be called from several goroutines at once.
	Append func(dst []byte, row int) []byte
	// Entries returns the length of a row's list, or 0 if it has none. If dst has
	// that length it is filled, with NaN for a null or what is not finite. It is for
	// a Column.List only, and may be called from several goroutines at once.
	Entries func(dst []float64, row int) int
}

// notStored marks a cell that is empty or text.
var notStored = math.NaN()

// batchRows keeps a batch of so many columns in a core's cache.
func batchRows(columns int) int {
	const cells = 1 << 15
	return max(8, cells/max(8, columns))
}
