package datasets

import (
	"context"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/internal/parallel"
)

// RowScale names a way of taking each row's level out of its numeric columns, so
// that its pattern is left. Categories and coordinates have no part in it.
type RowScale string

// The scalings of rows. A row that one cannot scale is skipped.
const (
	// RowUnit gives each row length 1. A squared distance is then 2 (1 - cosine).
	RowUnit RowScale = "unit"
	// RowStandard gives each row mean 0 and population standard deviation 1. Over d
	// columns, a squared distance is then 2 d (1 - correlation).
	RowStandard RowScale = "standard"
	// RowShare divides each row by its sum. A negative value is an error.
	RowShare RowScale = "share"
)

func (s RowScale) valid() bool { return s == "" || s == RowUnit || s == RowStandard || s == RowShare }

// apply scales a row in place, and reports whether it has a pattern. Products are
// rounded on their own, so that no compiler fuses them.
func (s RowScale) apply(x []float64) bool {
	low, high := slices.Min(x), slices.Max(x)
	size := max(-low, high)
	if size == 0 || s == RowStandard && high-low <= fewRoundings*size {
		return false
	}
	// A power of two keeps the squares in range, and rounds nothing.
	_, exponent := math.Frexp(size)
	unit, sum := math.Ldexp(1, -max(-1000, min(exponent, 1000))), 0.0
	for j := range x {
		x[j] = float64(x[j] * unit)
		sum += x[j]
	}
	divisor, n := sum, 1.0
	if s == RowStandard {
		n = float64(len(x))
		mean, rest := sum/n, 0.0
		for j := range x {
			x[j] -= mean
			rest += x[j]
		}
		for j := range x {
			x[j] -= rest / n
		}
	}
	if s != RowShare {
		squares := 0.0
		for _, v := range x {
			squares += float64(v * v)
		}
		divisor = math.Sqrt(squares / n)
	}
	for j := range x {
		x[j] /= divisor
	}
	return true
}

// flatRow describes a row that cannot be scaled.
func (s RowScale) flatRow() string {
	if s == RowStandard {
		return "all values equal"
	}
	return "all zeros"
}

// skipFlatRows skips the rows that Recipe.RowScale cannot scale.
func (p *Prepared) skipFlatRows(ctx context.Context) error {
	scale, d := p.Recipe.RowScale, len(p.inputs.numeric)
	if scale == "" {
		return nil
	}
	p.index()
	flat, negative := make([]bool, len(p.Rows)), make([]bool, len(p.Rows))
	parallel.ForChunks(len(p.Rows), rowGrain(d), func(_, lo, hi int) {
		var x []float64
		for i := lo; i < hi && ctx.Err() == nil; i++ {
			x = p.reshaped(x, i)
			negative[i] = scale == RowShare && slices.Min(x[:d]) < 0
			flat[i] = !scale.apply(x[:d])
		}
	})
	if i := slices.Index(negative, true); i >= 0 {
		j := slices.IndexFunc(p.reshaped(nil, i), func(x float64) bool { return x < 0 })
		name := p.Recipe.Features[j].Column
		return p.Table.rowFault(CodeBadValue, p.Rows[i], name, "column %s has %g, and --row-scale share takes no negative values",
			quote(name), p.number(i, j)).fix("pass --row-scale unit or --exclude %s", argument(name))
	}
	first := slices.Index(flat, true)
	if first < 0 {
		return ctx.Err()
	}
	p.inputs.fittedRows, p.inputs.fittedWeights = p.Rows, p.Weights
	var kept []int
	for i, row := range p.Rows {
		if flat[i] {
			p.SkippedRows = append(p.SkippedRows, SkippedRow{Row: row, File: p.Table.File(row), Line: p.Table.Line(row), Reason: scale.flatRow()})
		} else {
			kept = append(kept, i)
		}
	}
	slices.SortFunc(p.SkippedRows, func(a, b SkippedRow) int { return a.Row - b.Row })
	p.Notes = append(p.Notes, note("flat_rows", "skipped %s with %s, which --row-scale %s cannot scale, first on %s",
		count(len(flat)-len(kept), "row"), scale.flatRow(), scale, p.Table.Place(p.Rows[first])))
	p.keepRows(kept)
	return ctx.Err()
}

// keepRows keeps some of the used rows.
func (p *Prepared) keepRows(kept []int) {
	p.Rows = pick(p.Rows, kept)
	if p.Weights != nil {
		p.Weights = pick(p.Weights, kept)
	}
	if p.inputs.parts != nil {
		p.Parts, p.PartOf = p.inputs.parts.of(p.Rows)
	}
}

// chooseRowScale scales the rows, and measures the features again.
func (f *fitting) chooseRowScale(ctx context.Context) (err error) {
	scale, t, d := f.options.RowScale, f.Table, len(f.inputs.numeric)
	if scale == "" {
		return nil
	}
	if d < 2 {
		return fault(CodeBadOption, t.Name(), 0, "--row-scale needs at least 2 numeric columns, and there are %d", d).fix("leave it out, or choose more columns")
	}
	f.Recipe.RowScale = scale
	if err := f.skipFlatRows(ctx); err != nil {
		return err
	}
	if len(f.Rows) == 0 {
		return fault(CodeEmpty, t.Name(), 0, "every row has %s", scale.flatRow()).fix("leave out --row-scale")
	}
	f.moments, err = f.measure(ctx)
	if err != nil {
		return err
	}
	if !slices.ContainsFunc(f.moments, func(m moments) bool { return !m.onlyRounding() }) {
		return fault(CodeNoColumns, t.Name(), 0, "every row has the same pattern, so --row-scale %s makes them all equal", scale).fix("leave it out")
	}
	return nil
}

// onlyRounding reports whether a feature of scaled rows, whose values are of the
// order of 1, varies by no more than their rounding.
func (m moments) onlyRounding() bool { return m.high-m.low <= manyRoundings }
