package datasets

import (
	"context"
	"math"
	"strings"
	"sync"

	"github.com/sdpclust/sdpclust/datasets/internal/scan"
	"github.com/sdpclust/sdpclust/internal/parallel"
)

// piece is what one block of text gave.
type piece struct {
	offset, rows int // its rows in the matrix
	lines        lineIndex
	texts        []textPiece // for each column whose text is kept
	last         []string    // the cells of its last row, if that could be totals
	err          error
}

type textPiece struct {
	text []byte
	ends []uint32
}

// dispatcher hands out blocks in order, each with its place in the matrix.
type dispatcher struct {
	sync.Mutex
	reader *reader
	pass   *pass
	pieces []*piece
	offset int
	done   bool
}

// take reads the next block. It returns nil when there is no more to do.
func (d *dispatcher) take(ctx context.Context, block *scan.Block, failed bool) *piece {
	d.Lock()
	defer d.Unlock()
	d.done = d.done || failed
	if d.done {
		return nil
	}
	r := d.reader
	more, err := d.pass.next(ctx, block)
	out := &piece{offset: d.offset, err: err}
	if more {
		d.offset += r.mostRows(block)
		if d.offset > r.capacity {
			out.err = changedFault("")
		}
	}
	if more || out.err != nil {
		d.pieces = append(d.pieces, out)
	}
	d.done = !more || out.err != nil
	if d.done {
		return nil
	}
	if r.progress != nil {
		r.progress(min(d.pass.bytes, r.length), r.length)
	}
	return out
}

// parse reads every row into the table, on all cores.
func (r *reader) parse(ctx context.Context) error {
	pass, err := r.text.begin(r.format)
	if err != nil {
		return err
	}
	defer pass.end()
	if err := r.allocate(); err != nil {
		return err
	}

	d, fields := &dispatcher{reader: r, pass: pass}, r.fields()
	parsers := make([]*parser, min(parallel.Workers(), 1+int(r.length>>18)))
	parallel.For(len(parsers), func(w int) {
		parsers[w] = newParser(r, fields)
		var block scan.Block
		for out := d.take(ctx, &block, false); out != nil; out = d.take(ctx, &block, out.err != nil) {
			out.err = parsers[w].parseBlock(&block, out)
		}
	})
	for _, out := range d.pieces {
		if out.err != nil {
			return out.err
		}
	}
	if pass.digest != r.digest {
		return changedFault("")
	}
	r.evidence = parsers[0].evidence
	for _, p := range parsers[1:] {
		r.evidence.merge(&p.evidence)
	}
	r.joinRows(d.pieces)
	return r.joinTexts(d.pieces, fields)
}

// joinRows closes the gaps that lines without data left in the matrix.
func (r *reader) joinRows(pieces []*piece) {
	r.rows, r.lines = 0, nil
	for _, out := range pieces {
		if out.offset != r.rows {
			copy(r.values[r.rows*r.stride:], r.values[out.offset*r.stride:(out.offset+out.rows)*r.stride])
		}
		for _, run := range out.lines {
			r.lines.add(r.rows+run.row, run.line)
		}
		r.rows += out.rows
		if out.rows > 0 {
			r.evidence.last = out.last
		}
	}
	r.values = r.values[:r.rows*r.stride]
}

func (r *reader) joinTexts(pieces []*piece, fields []field) error {
	for j, f := range fields {
		r.columns[j].cells = nil
		if f.text < 0 {
			continue
		}
		size := 0
		for _, out := range pieces {
			size += len(out.texts[f.text].text)
		}
		if size > math.MaxUint32 {
			return textTooLarge(r.columns[j].name)
		}
		var text strings.Builder
		text.Grow(size)
		ends := make([]uint32, 0, r.rows)
		for _, out := range pieces {
			for _, end := range out.texts[f.text].ends {
				ends = append(ends, uint32(text.Len())+end)
			}
			text.Write(out.texts[f.text].text)
			out.texts[f.text] = textPiece{}
		}
		r.columns[j].cells = &textColumn{text.String(), ends}
	}
	return nil
}

func textTooLarge(column string) *Error {
	return fault(CodeTooLarge, "", 0, "column %s holds more text than the limit of 4 GiB", quote(column)).in(column).fix("remove it from the file")
}
