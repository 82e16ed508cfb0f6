package datasets

import (
	"context"
	"math"
)

// Categories returns the distinct values of any column, and the place among them of
// each row of the table, or -1 where its cell is missing.
func (t *Table) Categories(ctx context.Context, name string) (values []string, ofRow []int, err error) {
	j, err := t.Find(name)
	if err != nil {
		return nil, nil, err
	}
	column, err := t.categorize(ctx, j)
	if err != nil {
		return nil, nil, err
	}
	rows := make([]int, t.rows)
	for row := range rows {
		rows[row] = row
	}
	values, ofRow = column.of(rows)
	return values, ofRow, nil
}

// Sizes returns each used row's number in a column, before any fill, transform or
// scaling. A missing or negative one is an error.
func (p *Prepared) Sizes(name string) ([]float64, error) {
	t := p.Table
	j, err := t.Find(name)
	if err != nil {
		return nil, err
	}
	c := &t.columns[j]
	if c.fault != nil {
		return nil, c.fault.withRemedyFor(c.name)
	}
	if !c.numeric() {
		return nil, fault(CodeNotANumber, t.Name(), 0, "column %s holds text, not sizes", quote(c.name)).in(c.name).fix("name a column of numbers")
	}
	sizes := make([]float64, len(p.Rows))
	for i, row := range p.Rows {
		sizes[i] = t.value(row, c)
		if math.IsNaN(sizes[i]) {
			return nil, t.rowFault(CodeMissingValues, row, c.name, "column %s has no size for this row", quote(c.name)).fix("fill the cell, with 0 if the row counts for nothing")
		}
		if sizes[i] < 0 {
			return nil, t.rowFault(CodeBadValue, row, c.name, "column %s has the negative size %g", quote(c.name), sizes[i]).fix("sizes must be zero or more")
		}
	}
	return sizes, nil
}
