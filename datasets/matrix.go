package datasets

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/internal/memory"
	"github.com/sdpclust/sdpclust/internal/parallel"
)

// inputs are the table's columns behind the features, in the features' order.
type inputs struct {
	numeric  []*column
	geo      []*column // the latitude and the longitude, or nil
	oneHot   []*categorical
	complete []*categorical // no features, but a row needs its cells in them
	slots    []int          // of numeric, set by index
	gaps     bool           // some numeric column has a missing cell
	run      bool           // slots are consecutive
	dated    []int          // the places in numeric of dates
	// reshapers has the transform of each numeric column, or is nil if none has one.
	reshapers []func(float64) float64
	parts     *categorical // the partition, if there is one
	// fittedRows and fittedWeights are Rows and Weights before flat rows were skipped,
	// or nil if none was. Fills and transforms are fitted on them.
	fittedRows    []int
	fittedWeights []float64
}

// index readies the inputs for Values.
func (p *Prepared) index() {
	in := &p.inputs
	in.dated, in.reshapers = nil, make([]func(float64) float64, len(in.numeric))
	in.slots, in.gaps, in.run = make([]int, len(in.numeric)), false, len(in.numeric) > 0
	for j, c := range in.numeric {
		in.slots[j] = c.slot
		in.gaps = in.gaps || c.missing > 0
		in.run = in.run && c.slot == in.slots[0]+j
		in.reshapers[j] = p.Recipe.reshaper(p.Recipe.Features[j])
		if p.Recipe.Features[j].Days {
			in.dated = append(in.dated, j)
		}
	}
	if !slices.ContainsFunc(in.reshapers, func(reshape func(float64) float64) bool { return reshape != nil }) {
		in.reshapers = nil
	}
}

// number returns entry j of Values(i), for a numeric column.
func (p *Prepared) number(i, j int) float64 {
	x, f := p.Table.value(p.Rows[i], p.inputs.numeric[j]), &p.Recipe.Features[j]
	switch {
	case math.IsNaN(x):
		return f.Fill
	case f.Days:
		return f.Latest - x
	}
	return x
}

// Values returns row i of X in the user's own units: before transforms and scaling,
// with missing cells filled, 0 or 1 for a category, days before Feature.Latest for
// a date and km for an axis. It reuses dst if
// that is long enough, and is safe for concurrent use.
func (p *Prepared) Values(dst []float64, i int) []float64 {
	features, in, row := p.Recipe.Features, &p.inputs, p.Rows[i]
	if cap(dst) < len(features) {
		dst = make([]float64, len(features))
	}
	dst = dst[:len(features)]
	cells := p.Table.values[row*p.Table.stride:]
	if in.run {
		copy(dst[:len(in.slots)], cells[in.slots[0]:])
	} else {
		for j, slot := range in.slots {
			dst[j] = cells[slot]
		}
	}
	for _, j := range in.dated {
		dst[j] = features[j].Latest - dst[j]
	}
	if in.gaps {
		for j := range in.slots {
			if math.IsNaN(dst[j]) {
				dst[j] = features[j].Fill
			}
		}
	}
	j := len(in.slots)
	if in.geo != nil {
		for _, x := range p.point(row) {
			dst[j] = x
			if math.IsNaN(x) {
				dst[j] = features[j].Fill
			}
			j++
		}
	}
	for _, encoded := range in.oneHot {
		code := encoded.codes[row]
		for category := range encoded.categories {
			switch {
			case code == missingCode:
				dst[j] = features[j].Fill
			case int(code) == category:
				dst[j] = 1
			default:
				dst[j] = 0
			}
			j++
		}
	}
	return dst
}

// reshaped is Values after the transforms. Under Log a negative value becomes NaN.
func (p *Prepared) reshaped(dst []float64, i int) []float64 {
	dst = p.Values(dst, i)
	for j, reshape := range p.inputs.reshapers {
		if reshape != nil {
			dst[j] = reshape(dst[j])
		}
	}
	return dst
}

// transformed is reshaped after RowScale.
func (p *Prepared) transformed(dst []float64, i int) []float64 {
	dst = p.reshaped(dst, i)
	if p.Recipe.RowScale != "" {
		p.Recipe.RowScale.apply(dst[:len(p.inputs.slots)])
	}
	return dst
}

// refusesLog reports whether Log takes feature j, and cannot take its value x.
func (p *Prepared) refusesLog(j int, x float64) bool {
	f := p.Recipe.Features[j]
	return p.Recipe.Log && x < 0 && f.Transform == "" && f.Axis == "" && !f.Days
}

// rowGrain returns the fewest rows that are worth a task.
func rowGrain(columns int) int { return max(16, (1<<16)/max(1, columns)) }

// build makes X from the recipe.
func (p *Prepared) build(ctx context.Context) error {
	p.index()
	n, d := len(p.Rows), len(p.Recipe.Features)
	centre, offset, divisor := make([]float64, d), make([]float64, d), make([]float64, d)
	p.Columns = make([]string, d)
	for j, f := range p.Recipe.Features {
		p.Columns[j], centre[j], offset[j], divisor[j] = f.Name(), f.Centre, f.Offset, f.Divisor
	}
	if n == 0 {
		return nil
	}
	if err := checkMatrixFits(p.Table.Name(), n, d); err != nil {
		return err
	}
	data := memory.Floats(n * d)
	var failed atomic.Bool
	parallel.ForChunks(n, rowGrain(d), func(_, lo, hi int) {
		if ctx.Err() != nil {
			return
		}
		scratch := make([]float64, d)
		for i := lo; i < hi; i++ {
			if !scaleRow(data[i*d:(i+1)*d], p.transformed(scratch, i), centre, offset, divisor) {
				failed.Store(true)
			}
		}
	})
	if failed.Load() {
		return p.valueFault(func(i, j int, _ float64) bool { return !(math.Abs(data[i*d+j]) <= largestScaled) })
	}
	p.X = mat.NewDense(n, d, data)
	return ctx.Err()
}

// largestScaled is the largest scaled value whose square leaves room for a sum.
const largestScaled = 1e153

// scaleRow scales x into dst and reports whether every result is usable. It has
// no product, so no compiler can fuse its arithmetic.
func scaleRow(dst, x, centre, offset, divisor []float64) bool {
	x, centre, offset, divisor = x[:len(dst)], centre[:len(dst)], offset[:len(dst)], divisor[:len(dst)]
	ok := true
	for j := range dst {
		z := ((x[j] - centre[j]) - offset[j]) / divisor[j]
		dst[j] = z
		if !(z*z <= largestScaled*largestScaled) {
			ok = false
		}
	}
	return ok
}

// valueFault returns the error for the first value x, in row i and column j,
// that is bad.
func (p *Prepared) valueFault(bad func(i, j int, x float64) bool) error {
	var values []float64
	for i, row := range p.Rows {
		values = p.Values(values, i)
		for j, x := range values {
			if !bad(i, j, x) {
				continue
			}
			name := p.Recipe.Features[j].Column
			err := p.Table.rowFault(CodeBadValue, row, name, "column %s has %g", quote(name), x)
			if p.refusesLog(j, x) {
				err.Cause += message(", and --log takes no negative values")
				return err.fix("leave out --log, or pass --transform %s, which keeps the sign, or --exclude %s", argument(name+"=log"), argument(name))
			}
			err.Cause += ", which is too large to compute with"
			return err.fix("fix the cell, or give the column in a larger unit")
		}
	}
	return fault(CodeBadValue, p.Table.Name(), 0, "the values are too large to compute with").fix("give them in a larger unit")
}
