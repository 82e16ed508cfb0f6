package datasets

import (
	"context"
	"math"
	"slices"
)

// recipeTolerance is the share of a column's spread by which a stored figure may
// differ from the table's. It covers another order of summation.
const recipeTolerance = 1e-9

// CheckRecipe checks a table that [Recipe.Apply] prepared against what the recipe
// says of itself: that its fills, centres and divisors are those which its Missing
// and Scale give for these rows. If not, the error has CodeBadRecipe.
func (p *Prepared) CheckRecipe(ctx context.Context) (err error) {
	if len(p.Rows) == 0 {
		return nil
	}
	again := *p
	again.Notes = slices.Clip(p.Notes)
	f := &fitting{Prepared: &again}
	f.listFeatures(ctx)
	if f.moments, err = f.measure(ctx); err != nil {
		return err
	}
	if err := f.chooseScales(ctx); err != nil {
		return err
	}
	if err := ctx.Err(); err != nil {
		return err
	}
	for j, want := range f.Recipe.Features {
		got, slack := p.Recipe.Features[j], recipeTolerance*f.moments[j].deviation
		m := f.moments[j]
		wrong := func(format string, args ...any) error {
			return fault(CodeBadRecipe, "", 0, "column %s "+format, append([]any{quote(got.Name())}, args...)...).in(got.Column)
		}
		switch {
		case p.Recipe.Missing.fills() && !(math.Abs(got.Fill-want.Fill) <= slack):
			return wrong("is filled with %.12g, but --missing %s gives %.12g", got.Fill, p.Recipe.Missing, want.Fill)
		case !(math.Abs((got.Centre-m.centre)+(got.Offset-m.offset)) <= slack) && (got.Centre != want.Centre || got.Offset != want.Offset):
			return wrong("is centred on %.12g, but its mean is %.12g", got.Centre+got.Offset, m.centre+m.offset)
		case !(math.Abs(got.Divisor-want.Divisor) <= recipeTolerance*want.Divisor):
			return wrong("is divided by %.12g, but --scale %s gives %.12g", got.Divisor, p.Recipe.Scale, want.Divisor)
		}
	}
	return nil
}
