package datasets

import (
	"encoding/json"
	"slices"

	"github.com/sdpclust/sdpclust/datasets/internal/scan"
)

// Layout records where a table lies in one particular file and what its columns
// hold. It is opaque: take it from [Table.Format], keep it as JSON and pass it back.
type Layout struct{ decisions layout }

// MarshalJSON writes a form that all later releases read.
func (l Layout) MarshalJSON() ([]byte, error) { return json.Marshal(l.decisions) }

// UnmarshalJSON reads what MarshalJSON wrote. It is checked when it is used.
func (l *Layout) UnmarshalJSON(text []byte) error {
	*l = Layout{}
	return json.Unmarshal(text, &l.decisions)
}

// layout counts lines from 1 and columns from 0. Certificates hold its keys.
type layout struct {
	// HeaderLine is the line of the names, or 0; DataLine is the first line
	// that can hold data.
	HeaderLine int `json:"header_line"`
	DataLine   int `json:"data_line"`
	// Columns is the number of columns, and Cells that of the cells in a usual
	// row, which is greater where rows end in separators.
	Columns int `json:"columns"`
	Cells   int `json:"cells"`
	// RowNames says that the header has no cell for the first column.
	RowNames bool `json:"row_names,omitempty"`
	// Text lists the columns that are not numeric.
	Text []int `json:"text,omitempty"`
	// OtherDecimal lists the columns whose decimal mark is not Format.Decimal.
	OtherDecimal []int `json:"other_decimal,omitempty"`
	// Zeros lists the columns in which the accounting format's dash is 0.
	Zeros []int `json:"zeros,omitempty"`
	// Totals says that the last row sums up the others.
	Totals bool `json:"totals,omitempty"`
	// GridLine and GridColumns give the first line and the width of a table
	// before it is transposed. The other fields describe it afterwards.
	GridLine    int `json:"grid_line,omitempty"`
	GridColumns int `json:"grid_columns,omitempty"`
	// Files holds the decisions for each file of a table that has several.
	Files []Format `json:"files,omitempty"`
}

func (l layout) valid() bool {
	outside := func(j int) bool { return j < 0 || j >= l.Columns }
	return l.HeaderLine >= 0 && l.DataLine > l.HeaderLine && l.Columns > 0 && l.Columns <= scan.MaxColumns &&
		l.GridColumns >= 0 && l.GridColumns <= scan.MaxColumns && l.Cells >= l.Columns &&
		!slices.ContainsFunc(l.Text, outside) && !slices.ContainsFunc(l.OtherDecimal, outside)
}

func layoutFault(file, cause string) *Error {
	return fault(CodeBadOption, file, 0, "the stored layout of the table %s", cause).fix("make the file that holds it again")
}

// checkWidth refuses a stored number of columns before room is made for them. The
// head of the text holds a row, which has a byte for each.
func (r *reader) checkWidth(columns int) error {
	if columns > r.headSize {
		return layoutFault("", "has more columns than the file")
	}
	return nil
}

// noteLateStart tells what a stored layout passes over, as detecting it would.
func (r *reader) noteLateStart() {
	if r.asked.Layout == nil {
		return
	}
	if l := r.layout; l.DataLine > 1+min(1, l.HeaderLine) {
		unit := "line"
		if r.format.Transpose {
			unit = "column"
		}
		r.note("late_start", "the rows are read from %s %d on; nothing before counts as data", unit, r.Line(0))
	}
	if line := r.layout.GridLine; line > 1 {
		r.note("late_start", "nothing above line %d counts as part of the table", line)
	}
}
