package datasets

import (
	"context"
	"slices"

	"github.com/sdpclust/sdpclust/datasets/internal/cell"
	"github.com/sdpclust/sdpclust/datasets/internal/scan"
	"github.com/sdpclust/sdpclust/internal/memory"
)

// transpose replaces the text by one in memory whose lines are its columns. One
// pass measures those lines and a second fills them.
func (r *reader) transpose(ctx context.Context) error {
	if array := r.text.array; array != nil {
		turned, err := arraySource(r.Name(), array, true)
		if err != nil {
			return err
		}
		r.text = turned
		return r.takeSample()
	}
	if r.asked.Layout == nil {
		found, err := r.sample.Locate(scan.Absent)
		if err != nil {
			return err
		}
		r.noteTitles(found.Titles)
		r.layout = layout{GridLine: found.DataLine, GridColumns: found.Columns}
	} else if err := r.checkWidth(r.layout.GridColumns); err != nil {
		return err
	}
	if r.text.typed != nil {
		return r.transposeTyped(ctx)
	}
	ends := make([]int, r.layout.GridColumns)
	var lines []int
	var quoted []byte
	size, checked := 0, 0
	digest, err := r.eachGridRow(ctx, func(line int, cells [][]byte) error {
		lines = append(lines, line)
		for j, text := range cells {
			quoted = scan.AppendCell(quoted[:0], text)
			ends[j], size = ends[j]+len(quoted)+1, size+len(quoted)+1
		}
		if size < checked+checkEvery && len(lines) <= scan.MaxColumns {
			return nil
		}
		checked = size
		return checkGrid(size, len(lines), len(ends))
	})
	if err != nil {
		return err
	}
	if err := checkGrid(size, len(lines), len(ends)); err != nil {
		return err
	}
	text, err := r.fillTransposed(ctx, ends, digest)
	if err != nil {
		return err
	}
	r.text = &source{name: r.Name(), open: keptBytes(text).open, generated: true, columnLines: lines}
	return r.takeSample()
}

func checkGrid(size, lines, columns int) error {
	if lines > scan.MaxColumns {
		return fault(CodeTooLarge, "", 0, "transposed, the table has more columns than the limit of 1,000,000").fix("leave out --transpose")
	}
	if rowBytes := float64(size)/float64(max(1, columns)) + float64(copies*8*lines); !memory.Fits(float64(columns) * rowBytes) {
		return tooLarge("over", float64(columns), lines, rowBytes)
	}
	return nil
}

// fillTransposed writes the transposed text, whose lines have the given lengths.
func (r *reader) fillTransposed(ctx context.Context, lengths []int, digest uint32) ([]byte, error) {
	size := 0
	for _, length := range lengths {
		size += length
	}
	text := make([]byte, size)
	rows, at := make([][]byte, len(lengths)), 0
	for j, length := range lengths {
		rows[j], at = text[at:at:at+length], at+length
	}
	again, err := r.eachGridRow(ctx, func(_ int, cells [][]byte) error {
		for j := range cells {
			rows[j] = append(scan.AppendCell(rows[j], cells[j]), ',')
		}
		return nil
	})
	if err == nil && again != digest {
		err = changedFault("")
	}
	for _, row := range rows {
		if len(row) > 0 {
			row[len(row)-1] = '\n'
		}
	}
	return text, err
}

// eachGridRow visits the rows of the table before it is transposed, and returns
// the digest of the text.
func (r *reader) eachGridRow(ctx context.Context, visit func(line int, cells [][]byte) error) (uint32, error) {
	pass, err := r.text.begin(r.format)
	if err != nil {
		return 0, err
	}
	defer pass.end()
	split := scan.Splitter{Dialect: r.text.dialect(r.format)}
	for block := new(scan.Block); ; {
		if more, err := pass.next(ctx, block); !more {
			return pass.digest, err
		}
		if err := r.checkEncoding(block.Text, block.Line); err != nil {
			return 0, err
		}
		for at, line := 0, block.Line; at < len(block.Text); line += split.Lines {
			at, err = split.Split(block.Text, at)
			if err != nil {
				return 0, &scan.LineError{Line: line, Err: err}
			}
			cells, err := r.gridRow(line, split.Cells)
			if cells != nil {
				err = visit(line, cells)
			}
			if err != nil {
				return 0, err
			}
		}
	}
}

// gridRow returns a record cut to the grid's width, or nil if it is no part of
// the grid.
func (r *reader) gridRow(line int, cells [][]byte) ([][]byte, error) {
	filled := func(text []byte) bool { return len(cell.Trim(text)) > 0 }
	first, width := r.layout.GridLine, r.layout.GridColumns
	switch {
	case line < first, !slices.ContainsFunc(cells, filled), len(cells) < width-1 && scan.IsCommentMark(cells[0]):
		return nil, nil
	case line == first && len(cells) == width-1: // R's header
		return append([][]byte{nil}, cells...), nil
	case len(cells) < width || slices.ContainsFunc(cells[width:], filled):
		return nil, fault(CodeBadRow, "", line, "the row has %s, where the others have %d", count(len(cells), "cell"), width).
			fix("fix or remove the row")
	}
	return cells[:width], nil
}
