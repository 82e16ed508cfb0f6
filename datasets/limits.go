package datasets

import (
	"context"

	"github.com/sdpclust/sdpclust/datasets/internal/scan"
	"github.com/sdpclust/sdpclust/internal/memory"
)

const (
	// copies is how often a job holds a table's numbers: as read, as scaled,
	// and once more for the method's work.
	copies = 3
	// rowOverhead is the bytes of a row's index, cluster and distances.
	rowOverhead = 32
	// checkEvery is the bytes of text between two checks of the memory.
	checkEvery = 16 << 20
	// storedBytes is what a cell of a typed source counts for in the progress.
	storedBytes = 8
)

// survey reads the text once without parsing it, to count its rows, check its
// encoding and refuse it as soon as it cannot fit. A typed source knows its rows.
func (r *reader) survey(ctx context.Context) error {
	if typed := r.text.typed; typed != nil {
		r.capacity = typed.Rows()
		r.length = storedBytes * int64(r.capacity) * int64(len(typed.Columns()))
		return r.checkFits(0, true)
	}
	pass, err := r.text.begin(r.format)
	if err != nil {
		return err
	}
	defer pass.end()
	var block scan.Block
	for checked := int64(0); ; {
		more, err := pass.next(ctx, &block)
		if err != nil {
			return err
		}
		if !more {
			r.digest, r.length = pass.digest, pass.bytes
			return r.checkFits(pass.bytes, true)
		}
		if err := r.checkEncoding(block.Text, block.Line); err != nil {
			return err
		}
		r.capacity += r.mostRows(&block)
		if pass.bytes >= checked+checkEvery {
			if err := r.checkFits(pass.bytes, false); err != nil {
				return err
			}
			checked = pass.bytes
		}
	}
}

// mostRows bounds the data rows of a block: each has a byte for every column.
func (r *reader) mostRows(block *scan.Block) int {
	return min(block.Records, len(block.Text)/len(r.columns))
}

// rowBytes estimates the memory that a job needs for each row.
func (r *reader) rowBytes() float64 {
	size := float64(rowOverhead + copies*8*r.stride)
	for j := range r.columns {
		if !r.columns[j].numeric() && !r.skipsList(j) {
			_, _, length := r.sample.Column(j)
			size += 2 * (length + 4) // held twice while the blocks are joined
		}
	}
	return size
}

// checkFits checks the rows in the first bytes of the text, which may be all.
func (r *reader) checkFits(bytes int64, all bool) error {
	rows, about := float64(r.capacity), "about"
	if !all {
		about = "over"
		// Later rows may be longer than these, so only half the estimate counts.
		if estimate := rows * float64(r.text.size) / float64(bytes); !memory.Fits(estimate / 2 * r.rowBytes()) {
			rows, about = estimate, "about"
		}
	}
	if !memory.Fits(rows * r.rowBytes()) {
		return tooLarge(about, rows, r.stride, r.rowBytes())
	}
	if r.text.packed && !memory.Fits(float64(bytes)) {
		return fault(CodeTooLarge, "", 0, "the file unpacks to over %s, and the limit is the available memory, %s",
			memory.Size(bytes), memory.Size(memory.Available())).fix("unpack it yourself, or use a sample of its rows")
	}
	return nil
}

// allocate makes room for the numbers of a parse.
func (r *reader) allocate() error {
	if size := r.capacity * r.stride; size > cap(r.values) {
		r.values = nil
		if err := r.checkFits(0, true); err != nil {
			return err
		}
		r.values = memory.Floats(size)
	}
	r.values = r.values[:r.capacity*r.stride]
	return nil
}

func tooLarge(about string, rows float64, columns int, rowBytes float64) *Error {
	room := memory.Available()
	return fault(CodeTooLarge, "", 0, "the table has %s %.0f rows of %s and needs %s %s of memory, but %s is available",
		about, rows, count(columns, "number"), about, memory.Size(rows*rowBytes), memory.Size(room)).
		fix("about %.0f such rows would fit: use a sample of the rows, fewer columns or more memory", float64(room)/rowBytes)
}

// checkMatrixFits checks the scaled matrix, which one-hot columns can make far
// larger than the table.
func checkMatrixFits(name string, rows, columns int) error {
	if rowBytes := float64(8 * columns); !memory.Fits(float64(rows) * rowBytes) {
		return readFault(name, tooLarge("about", float64(rows), columns, (copies-1)*rowBytes))
	}
	return nil
}
