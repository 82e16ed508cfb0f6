package datasets

import (
	"bytes"
	"context"
	"io"
	"math"
	"strings"

	"github.com/sdpclust/sdpclust/datasets/internal/cell"
	"github.com/sdpclust/sdpclust/datasets/internal/scan"
	"github.com/sdpclust/sdpclust/internal/parallel"
)

// Defuse returns a cell with an apostrophe in front if a spreadsheet would run
// it as a formula. A number with a sign, such as -1.5, is left alone.
func Defuse(text string) string {
	if cell.IsFormula([]byte(text)) {
		return "'" + text
	}
	return text
}

// undefuse undoes Defuse, so that a written table reads back to the same names
// and categories.
func undefuse(text string) string {
	if rest, marked := strings.CutPrefix(text, "'"); marked && cell.IsFormula([]byte(rest)) {
		return rest
	}
	return text
}

// Extra is a column that [Table.WriteCSV] adds.
type Extra struct {
	// Name becomes name_2, name_3 and so on where the table has it already.
	Name string
	// Append appends the cell for a row of the table to dst, as
	// strconv.AppendInt does. It is called from several goroutines at once.
	Append func(dst []byte, row int) []byte
}

// WriteCSV writes the header and every data row, each followed by the extra
// cells, as comma-separated UTF-8. Cells are written as they were typed, except
// that formulas are defused and decimal commas become points, so that the file
// reads back to the same numbers. A vector stays one cell.
// On an error the output is incomplete.
func (t *Table) WriteCSV(ctx context.Context, w io.Writer, extra ...Extra) error {
	if _, err := w.Write(t.headerLine(extra)); err != nil {
		return err
	}
	writers := make([]rowWriter, 4*parallel.Workers())
	verbatim := t.isVerbatim()
	return t.eachBatch(ctx, len(writers), func(blocks []scan.Block) error {
		parallel.For(len(blocks), func(i int) {
			rw := &writers[i]
			rw.table, rw.extra, rw.out, rw.split.Dialect = t, extra, rw.out[:0], t.text.dialect(t.format)
			var whole func(int, []byte) int
			if verbatim {
				whole = rw.copyRow
			}
			rw.err = t.walk(&blocks[i], &rw.split, whole, rw.writeRow)
		})
		for i := range blocks {
			if writers[i].err != nil {
				return writers[i].err
			}
			if _, err := w.Write(writers[i].out); err != nil {
				return err
			}
		}
		return nil
	})
}

func (t *Table) headerLine(extra []Extra) []byte {
	names := t.Names()[:t.fileColumns()]
	taken := make(nameSet, len(names))
	for j, name := range names {
		taken[name] = 1
		if t.columns[j].unnamed {
			names[j] = "" // so that an index is known for one when it is read back
		}
	}
	for _, e := range extra {
		names = append(names, taken.claim(e.Name))
	}
	for j := range names {
		names[j] = Defuse(names[j])
	}
	return scan.AppendRecord(nil, names)
}

// isVerbatim reports whether a row without quotes can be copied as it is: the
// text is comma-separated, and no cell needs rewriting.
func (t *Table) isVerbatim() bool {
	if t.text.dialect(t.format).Delimiter != ',' {
		return false
	}
	for j := range t.columns {
		c := &t.columns[j]
		if c.numeric() && (c.comma || c.fault != nil || c.codes != nil) {
			return false
		}
		for row := 0; (!c.numeric() || c.unit != "" || c.dated && c.cells != nil) && row < t.rows; row++ {
			if text := c.cells.at(row); text != "" && strings.IndexByte("=+-@", text[0]) >= 0 && Defuse(text) != text {
				return false
			}
		}
	}
	return true
}

// rowWriter writes the rows of one block.
type rowWriter struct {
	table        *Table
	extra        []Extra
	split        scan.Splitter
	out, scratch []byte
	err          error
}

// copyRow copies the row at the start of text, if it is plain.
func (w *rowWriter) copyRow(row int, text []byte) int {
	n := bytes.IndexByte(text, '\n')
	line := bytes.TrimSuffix(text[:n], []byte("\r"))
	if bytes.IndexByte(line, '"') >= 0 || bytes.IndexByte(line, '\r') >= 0 || bytes.IndexByte(line, '\t') >= 0 ||
		bytes.Contains(line, []byte(" - ")) || bytes.Count(line, []byte(",")) != w.table.fileColumns()-1 || row == w.table.dataRows() {
		return 0
	}
	w.out = append(w.out, line...)
	w.endRow(row)
	return n + 1
}

func (w *rowWriter) writeRow(row int, cells [][]byte) error {
	for j, text := range cells {
		if j > 0 {
			w.out = append(w.out, ',')
		}
		if c := &w.table.columns[j]; c.numeric() && cell.IsPaddedDash(text) && math.IsNaN(w.table.value(row, c)) {
			text = cell.Trim(text) // with its blanks it would read back as 0
		} else if c.numeric() && c.comma {
			if n, ok := cell.Parse(cell.Trim(text), ','); ok && n.Form != cell.Point {
				w.scratch = cell.AppendWithPoint(w.scratch[:0], text)
				text = w.scratch
			}
		}
		w.writeCell(text)
	}
	w.endRow(row)
	return nil
}

func (w *rowWriter) writeCell(text []byte) {
	if cell.IsFormula(text) {
		text = append([]byte("'"), text...)
	}
	w.out = scan.AppendCell(w.out, text)
}

func (w *rowWriter) endRow(row int) {
	for _, e := range w.extra {
		w.out, w.scratch = append(w.out, ','), e.Append(w.scratch[:0], row)
		w.writeCell(w.scratch)
	}
	w.out = append(w.out, '\n')
}
