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
// says of itself: that its fills, latest dates, limits of clipping, ranks, centres and
// divisors are those which its steps give for these rows. If not, the error has CodeBadRecipe.
func (p *Prepared) CheckRecipe(ctx context.Context) (err error) {
	if len(p.Rows) == 0 {
		return nil
	}
	again := *p
	again.Notes = slices.Clip(p.Notes)
	asked, find := map[*column]Feature{}, p.Table.finder()
	for _, feature := range p.Recipe.Features {
		asked[&p.Table.columns[find.optional(feature.Column)]] = feature.asked()
	}
	numbers := slices.Concat(p.inputs.numeric, p.inputs.geo)
	if j := find.optional(p.Recipe.Weights); j >= 0 {
		numbers = append(numbers, &p.Table.columns[j])
	}
	for _, c := range numbers {
		if c.dated != asked[c].Days {
			return fault(CodeBadRecipe, "", 0, "column %s is read as dates, but is not said to be", quote(c.name)).in(c.name)
		}
	}
	f := &fitting{Prepared: &again, asked: func(c *column) Feature { return asked[c] }}
	if p.inputs.fittedRows != nil {
		f.Rows, f.Weights = p.inputs.fittedRows, p.inputs.fittedWeights
	}
	f.listFeatures(ctx)
	if err := f.chooseTransforms(ctx); err != nil {
		return err
	}
	f.Rows, f.Weights = p.Rows, p.Weights
	f.moments, err = f.measure(ctx)
	if err != nil {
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
		m, weighted := f.moments[j], ""
		if got.Weight != 0 {
			weighted = " with its weight"
		}
		// A spread in other units says nothing about a fill, and a rank jumps at it.
		fillSlack := slack
		if got.Transform != "" || p.Recipe.RowScale != "" {
			fillSlack = 0
		}
		wrong := func(format string, args ...any) error {
			return fault(CodeBadRecipe, "", 0, "column %s "+format, append([]any{quote(got.Name())}, args...)...).in(got.Column)
		}
		switch {
		case got.Latest != want.Latest:
			return wrong("counts back from day %.12g after 1970, but its latest date is day %.12g", got.Latest, want.Latest)
		case p.Recipe.Missing.fills() && !(math.Abs(got.Fill-want.Fill) <= fillSlack):
			return wrong("is filled with %v, but --missing %s gives %v", got.Fill, p.Recipe.Missing, want.Fill)
		case got.Low != want.Low || got.High != want.High:
			return wrong("is clipped at %.17g and %.17g, but its 1st and 99th percentiles are %.17g and %.17g", got.Low, got.High, want.Low, want.High)
		case !p.Recipe.Ranks[got.Column].equal(f.Recipe.Ranks[want.Column]):
			return wrong("has other ranks than its rows give")
		case !(math.Abs((got.Centre-m.centre)+(got.Offset-m.offset)) <= slack) && (got.Centre != want.Centre || got.Offset != want.Offset):
			return wrong("is centred on %.12g, but its mean is %.12g", got.Centre+got.Offset, m.centre+m.offset)
		case !(math.Abs(got.Divisor-want.Divisor) <= recipeTolerance*want.Divisor):
			return wrong("is divided by %.12g, but --scale %s%s gives %.12g", got.Divisor, p.Recipe.Scale, weighted, want.Divisor)
		}
	}
	return nil
}
