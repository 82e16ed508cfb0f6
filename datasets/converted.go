package datasets

import (
	"context"
	"errors"
	"io"
	"iter"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/datasets/internal/convert"
	"github.com/sdpclust/sdpclust/datasets/internal/scan"
	"github.com/sdpclust/sdpclust/internal/parallel"
)

func workbookSource(ctx context.Context, name string, data store, wanted string) (*source, error) {
	r, err := data.random()
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }() // it was only read
	sheet, sheets, err := convert.Workbook(ctx, r, data.size(), wanted)
	if errors.Is(err, convert.ErrNoSheet) {
		return nil, fault(CodeBadOption, name, 0, "%v", err).fix("the sheets are %s", list(sheets))
	}
	if err != nil {
		return nil, typedFault(err)
	}
	src := &source{name: name, typed: sheet, generated: true, sheet: sheet.Name}
	if wanted == "" && len(sheets) > 1 {
		src.notes = append(src.notes, note("sheet", "read sheet %s of %s; --sheet chooses another", quote(sheet.Name), list(sheets)))
	}
	if lines := sheet.Hidden; len(lines) > 0 {
		src.notes = append(src.notes, note("hidden_rows", "read %s like any other, starting at line %d; delete the rows that should not count",
			count(len(lines), "hidden row"), lines[0]))
	}
	if lines := sheet.Merged; len(lines) > 0 {
		src.notes = append(src.notes, note("merged_cells", "a merged cell fills its whole range in %s, starting at line %d", count(len(lines), "row"), lines[0]))
	}
	return src, nil
}

func parquetSource(name string, data store) (*source, error) {
	table, err := convert.Parquet(func() (convert.File, error) { return data.random() }, data.size())
	if err != nil {
		return nil, typedFault(err)
	}
	return &source{name: name, typed: table, generated: true, named: true}, nil
}

func arraySource(name string, data store, transposed bool) (*source, error) {
	table, err := convert.NumPy(func() (convert.File, error) { return data.random() }, data.size(), transposed)
	if err != nil {
		return nil, typedFault(err)
	}
	return &source{name: name, typed: table, array: data, generated: true, named: true}, nil
}

// typedFault gives an error of package convert its code and remedy.
func typedFault(err error) error {
	switch {
	case errors.Is(err, convert.ErrDamaged):
		return fault(CodeDamaged, "", 0, "%v", err).fix("copy or save the file again")
	case errors.Is(err, convert.ErrTooLarge):
		return fault(CodeTooLarge, "", 0, "%v", err).fix("use a sample of the rows, or save it as CSV")
	case errors.Is(err, convert.ErrUnsupported):
		return fault(CodeNotATable, "", 0, "%v", err).fix("save the table in another way, or as CSV")
	case errors.Is(err, convert.ErrNotWorkbook):
		return fault(CodeNotATable, "", 0, "%v", err).fix("unpack it, or save it as .xlsx or CSV")
	case errors.Is(err, convert.ErrChanged):
		return changedFault("")
	}
	return err
}

// names returns the header of a typed source that is named.
func (s *source) names() (names [][]byte) {
	for _, c := range s.typed.Columns() {
		names = append(names, []byte(c.Name))
	}
	return names
}

// isList reports whether the source stores column j as lists of numbers.
func (s *source) isList(j int) bool {
	return s.typed != nil && j < len(s.typed.Columns()) && s.typed.Columns()[j].List
}

// typedRow is a row of a typed source, with the text of every cell.
type typedRow struct {
	cells   [][]byte
	numbers []float64 // NaN where none is stored
	text    []byte
}

func (row *typedRow) load(batch *convert.Batch, i int) {
	row.cells, row.numbers, row.text = row.cells[:0], row.numbers[:0], row.text[:0]
	for _, v := range batch.Vectors {
		start := len(row.text)
		row.text = v.Append(row.text, i)
		row.cells, row.numbers = append(row.cells, row.text[start:]), append(row.numbers, v.Numbers[i])
	}
}

// eachTypedRow visits the rows that are not blank. Each lasts until visit returns.
func (s *source) eachTypedRow(ctx context.Context, visit func(line int, row *typedRow) error) error {
	var row typedRow
	if s.named {
		names := s.names()
		if err := visit(1, &typedRow{cells: names, numbers: slices.Repeat([]float64{math.NaN()}, len(names))}); err != nil {
			return err
		}
	}
	return typedFault(s.typed.Each(ctx, 0, len(s.typed.Columns()), func(batch *convert.Batch) error {
		for i := range batch.Rows {
			row.load(batch, i)
			if err := visit(batch.Line+i, &row); err != nil {
				return err
			}
		}
		return nil
	}))
}

// shown returns a typed source as comma-separated text, which is made as it is
// read. It serves to find the header and to write rows out; no value comes from it.
func (s *source) shown() io.ReadCloser { return pull(s.show) }

// pull reads the pieces that show yields, and then gives its error.
func pull(show func(yield func([]byte) bool) error) io.ReadCloser {
	text := new(shownText)
	text.next, text.stop = iter.Pull(func(yield func([]byte) bool) {
		text.err = show(yield)
	})
	return text
}

// show yields the text piece by piece, and returns io.EOF after the last.
func (s *source) show(yield func([]byte) bool) error {
	const roundCells = 1 << 14 // so that little is made when only the head is wanted
	const usualList = 256
	line, width := 1, len(s.typed.Columns())
	if s.named {
		line++
		if !yield(scan.AppendRecord(nil, s.names())) {
			return io.EOF
		}
	}
	cells := width
	if slices.ContainsFunc(s.typed.Columns(), func(c convert.Column) bool { return c.List }) {
		cells += usualList
	}
	pieces, round := make([][]byte, 4*parallel.Workers()), max(1, roundCells/max(1, cells))
	// Whoever reads the text heeds a context between its blocks.
	err := s.typed.Each(context.Background(), 0, width, func(batch *convert.Batch) error {
		if !yield(slices.Repeat([]byte("\n"), batch.Line-line)) {
			return io.EOF
		}
		line = batch.Line + batch.Rows
		for first := 0; first < batch.Rows; first += round {
			rows := min(round, batch.Rows-first)
			tasks := min(len(pieces), 1+rows/8)
			parallel.For(tasks, func(k int) {
				pieces[k] = s.appendRows(pieces[k][:0], batch, first+k*rows/tasks, first+(k+1)*rows/tasks)
			})
			if slices.ContainsFunc(pieces[:tasks], func(piece []byte) bool { return !yield(piece) }) {
				return io.EOF
			}
		}
		return nil
	})
	if err == nil {
		return io.EOF
	}
	return typedFault(err)
}

func (s *source) appendRows(dst []byte, batch *convert.Batch, lo, hi int) []byte {
	var text []byte
	for i := lo; i < hi; i++ {
		for j, v := range batch.Vectors {
			text = v.Append(text[:0], i)
			if len(text) > scan.MaxCell && s.isList(j) {
				text = append(text[:0], unshown.at(0)...)
			}
			if s.commas != nil && s.commas[j] && !math.IsNaN(v.Numbers[i]) {
				if point := slices.Index(text, '.'); point >= 0 {
					text[point] = ','
				}
			}
			dst = append(scan.AppendCell(dst, text), ',')
		}
		dst[len(dst)-1] = '\n'
	}
	return dst
}

// shownText reads what source.show yields.
type shownText struct {
	next func() ([]byte, bool)
	stop func()
	rest []byte
	err  error
}

func (t *shownText) Read(p []byte) (int, error) {
	for len(t.rest) == 0 {
		piece, more := t.next()
		if !more {
			return 0, t.err
		}
		t.rest = piece
	}
	n := copy(p, t.rest)
	t.rest = t.rest[n:]
	return n, nil
}

func (t *shownText) Close() error {
	t.stop()
	return nil
}

// noteTypes tells what a typed file says about its columns.
func (r *reader) noteTypes() {
	for _, kind := range []struct {
		has           func(convert.Column) bool
		code, message string
	}{
		{func(c convert.Column) bool { return c.Hidden }, "hidden_columns", "hidden columns are read like any other: %s; --exclude leaves one out"},
		{func(c convert.Column) bool { return c.Uncomputed }, "no_stored_values",
			"the workbook stores no values for %s where there are formulas, so those cells are missing; " + recompute},
		{func(c convert.Column) bool { return c.DoubtfulZeros }, "no_stored_values",
			"some formulas in %s are stored as 0 and may never have been computed; " + recompute},
	} {
		var names []string
		for j, c := range r.origin.typed.Columns() {
			switch {
			case !kind.has(c):
			case r.format.Transpose:
				names = append(names, "column "+convert.ColumnLetters(j))
			case j < len(r.columns):
				names = append(names, r.columns[j].name)
			}
		}
		if names != nil {
			r.note(kind.code, kind.message, list(names))
		}
	}
}

const recompute = "open it in a spreadsheet program, recalculate it and save it"

// eachCell visits the cells of column j in the data rows. A Parquet file's other
// columns are not read for it.
func (t *Table) eachCell(ctx context.Context, j int, visit func([]byte) error) error {
	s := t.text
	if j >= t.fileColumns() {
		var err error
		for row := 0; row < t.rows && err == nil; row++ {
			err = visit(t.appendEntry(nil, row, j))
		}
		return err
	}
	if t.parts != nil {
		return t.eachPartCell(ctx, j, visit)
	}
	if s.typed == nil || !s.named || t.rows != s.typed.Rows() || s.commas != nil {
		return t.eachRecord(ctx, func(_ int, cells [][]byte) error { return visit(cells[j]) })
	}
	var text []byte
	err := s.typed.Each(ctx, j, j+1, func(batch *convert.Batch) (err error) {
		for i := 0; i < batch.Rows && err == nil; i++ {
			text = batch.Vectors[0].Append(text[:0], i)
			err = visit(text)
		}
		return err
	})
	if err != nil {
		return readFault(t.Name(), typedFault(err))
	}
	return nil
}
