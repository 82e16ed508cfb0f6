package convert

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/sdpclust/sdpclust/datasets/internal/cell"
)

// The size of a sheet, by the standard.
const sheetRows, sheetColumns = 1 << 20, 1 << 14

// tableRows is the rows with numbers that make a sheet a table. A cover sheet may
// have a date and a version.
const tableRows = 3

// Sheet is a sheet of a workbook.
type Sheet struct {
	*Grid
	Name string
	// Hidden lists the lines that are hidden and not blank, and Merged those in
	// which merged cells were filled. Both are in order.
	Hidden, Merged []int
}

// numericRows counts the rows with a number, up to tableRows.
func (s *Sheet) numericRows() (n int) {
	for i := 0; i < len(s.rows) && n < tableRows; i++ {
		if slices.ContainsFunc(s.rows[i], s.isNumber) {
			n++
		}
	}
	return n
}

func (s *Sheet) isNumber(c gridCell) bool {
	return c.stored() || cell.KindOf(cell.Trim(s.texts.at(int(c.text)-1))) == cell.Numeric
}

// place is a cell's row and column, from 0.
type place struct{ row, column int }

func (p place) String() string { return ColumnLetters(p.column) + strconv.Itoa(p.row+1) }

// ColumnLetters returns a sheet's name for a column, which counts from 0.
func ColumnLetters(column int) string {
	if column < 26 {
		return string(rune('A' + column))
	}
	return ColumnLetters(column/26-1) + ColumnLetters(column%26)
}

func parsePlace(reference string) (place, error) {
	column, digits := 0, strings.ReplaceAll(reference, "$", "")
	for ; digits != "" && (digits[0]|0x20)-'a' < 26 && column <= sheetColumns; digits = digits[1:] {
		column = 26*column + int((digits[0]|0x20)-'a') + 1
	}
	row, err := strconv.Atoi(digits)
	if err != nil || row < 1 || row > sheetRows || column < 1 || column > sheetColumns {
		return place{}, fmt.Errorf("there can be no cell %s", reference)
	}
	return place{row - 1, column - 1}, nil
}

// span is a rectangle of cells, with both corners.
type span struct{ first, last place }

func parseSpan(reference string) (span, error) {
	from, to, _ := strings.Cut(reference, ":")
	a, errFrom := parsePlace(from)
	b, errTo := parsePlace(cmp.Or(to, from))
	return span{place{min(a.row, b.row), min(a.column, b.column)}, place{max(a.row, b.row), max(a.column, b.column)}}, cmp.Or(errFrom, errTo)
}

// sheetReader collects the elements of a sheet.
type sheetReader struct {
	*Sheet
	book *book
	// row is the row in hand, or the one after the last if inRow is false, and
	// column is that of the next cell. Both serve where a file names no place.
	row, column int
	inRow       bool
	// The cell in hand has value as its content, and maybe a formula.
	value, shown     []byte
	valued, computed bool
	// shared maps the workbook's strings to the grid's.
	shared        map[int]uint32
	hiddenColumns [sheetColumns + 1]int32 // how many more hidden ranges start here than end
	merged        []span
	formulas      formulas
}

func (b *book) readSheet(ctx context.Context, entry sheetEntry) (*Sheet, error) {
	r := &sheetReader{Sheet: &Sheet{Grid: NewGrid(), Name: entry.name}, book: b, shared: map[int]uint32{}}
	if err := b.parts.walk(ctx, entry.part, r.take); err != nil {
		return nil, err
	}
	for i, cells := range r.rows {
		slices.SortFunc(cells, func(a, b gridCell) int { return cmp.Compare(a.column, b.column) })
		for k := 1; k < len(cells); k++ {
			if cells[k].column == cells[k-1].column {
				return nil, fmt.Errorf("it has the cell %s twice", place{i, int(cells[k].column)})
			}
		}
	}
	r.formulas.settle(r.Grid)
	if err := r.fillMerged(ctx, r.merged); err != nil {
		return nil, err
	}
	r.settleHidden()
	return r.Sheet, nil
}

func (r *sheetReader) take(e *element) error {
	switch {
	case e.is("c", "v"), isText(e) && (e.parent.name == "is" || e.parent.is("is", "r")):
		r.value, r.valued = append(r.value, e.text...), true
		if len(r.value) > longestText {
			return errLongText
		}
	case e.is("c", "f"):
		r.computed = true
		return r.formulas.seeArray(e)
	case e.is("row", "c"):
		err := r.takeCell(e)
		r.value, r.valued, r.computed = r.value[:0], false, false
		return err
	case e.is("sheetData", "row"):
		if err := r.enterRow(e); err != nil {
			return err
		}
		if e.flag("hidden") || e.attribute("ht") == "0" {
			r.Hidden = append(r.Hidden, r.row+1)
		}
		r.row, r.column, r.inRow = r.row+1, 0, false
		return r.memory.spend(8)
	case e.is("cols", "col") && (e.flag("hidden") || e.attribute("width") == "0"):
		first, _ := strconv.Atoi(e.attribute("min")) // a range that cannot be read hides nothing
		last, _ := strconv.Atoi(e.attribute("max"))
		last = min(last, sheetColumns)
		if first >= 1 && first <= last {
			r.hiddenColumns[first-1]++
			r.hiddenColumns[last]--
		}
	case e.is("mergeCells", "mergeCell"):
		merged, err := parseSpan(e.attribute("ref"))
		if err != nil {
			return err
		}
		r.merged = append(r.merged, merged)
		return r.memory.spend(32)
	}
	return nil
}

func (r *sheetReader) enterRow(e *element) error {
	if r.inRow {
		return nil
	}
	if number := e.attribute("r"); number != "" {
		line, _ := strconv.Atoi(number) // 0 if it is none
		r.row = line - 1
	}
	r.inRow = true
	if r.row < 0 || r.row >= sheetRows {
		return fmt.Errorf("there can be no row %s", cmp.Or(e.attribute("r"), strconv.Itoa(r.row+1)))
	}
	return nil
}

func (r *sheetReader) takeCell(e *element) error {
	if err := r.enterRow(e.parent); err != nil {
		return err
	}
	at, err := place{r.row, r.column}, error(nil)
	if reference := e.attribute("r"); reference != "" {
		at, err = parsePlace(reference)
	} else if at.column >= sheetColumns {
		err = fmt.Errorf("there can be no cell %s", at)
	}
	if err != nil {
		return err
	}
	r.row, r.column = at.row, at.column+1
	c, format, err := r.content(e, at)
	if err != nil || c.empty() && !r.computed {
		return err
	}
	if err := r.add(at.row, c); err != nil {
		return err
	}
	column := &r.columns[at.column]
	column.Duration = column.Duration || format.kind == durationFormat
	switch formula := r.computed || r.formulas.inArray(at); {
	case r.computed && c.empty() && (!r.valued || e.attribute("t") != "str"):
		column.Uncomputed = true
	case formula && r.book.stale:
		r.formulas.see(at, string(r.value) == "0")
		return r.memory.spend(8)
	}
	return nil
}

// content returns the cell in hand, and the format of its number if it has one.
func (r *sheetReader) content(e *element, at place) (c gridCell, format numberFormat, err error) {
	c = gridCell{number: notStored, column: int32(at.column)}
	text, trimmed := r.value, bytes.TrimSpace(r.value)
	switch kind := e.attribute("t"); {
	case len(text) == 0:
	case kind == "s":
		index, err := strconv.Atoi(string(trimmed))
		if err != nil || index < 0 || index >= len(r.book.strings.ends) {
			return c, format, fmt.Errorf("the text of cell %s is not among its strings", at)
		}
		c.text = r.shared[index]
		if c.text == 0 {
			c.text, err = r.addText(r.book.strings.at(index))
			r.shared[index] = c.text
		}
		return c, format, err
	case kind == "b" && (string(trimmed) == "0" || string(trimmed) == "false"):
		text = []byte("FALSE")
	case kind == "b":
		text = []byte("TRUE")
	case kind == "" || kind == "n":
		x, err := strconv.ParseFloat(string(trimmed), 64)
		if err != nil || math.IsInf(x, 0) || math.IsNaN(x) {
			break // it stays a word
		}
		if style, _ := strconv.Atoi(e.attribute("s")); style >= 0 && style < len(r.book.formats) { // the first style is the default
			format = r.book.formats[style]
		}
		c.number, r.shown = format.apply(r.shown[:0], x, r.book.from1904)
		text = r.shown
	default:
		text = unescape(text)
	}
	c.text, err = r.addText(text)
	return c, format, err
}

// settleHidden keeps the hidden rows and columns that hold anything.
func (r *sheetReader) settleHidden() {
	slices.Sort(r.Hidden)
	r.Hidden = slices.DeleteFunc(slices.Compact(r.Hidden), func(line int) bool { return line > len(r.rows) || len(r.rows[line-1]) == 0 })
	for j := 1; j < len(r.columns); j++ {
		r.hiddenColumns[j] += r.hiddenColumns[j-1]
	}
	for _, cells := range r.rows {
		for _, c := range cells {
			r.columns[c.column].Hidden = r.hiddenColumns[c.column] > 0
		}
	}
}
