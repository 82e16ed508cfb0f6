package datasets

import (
	"math"
	"slices"
)

// advise tells of options that would suit the clustered columns better.
func (f *fitting) advise() {
	t, r := f.Table, &f.Recipe
	if pair := f.roles.findCoordinates(); pair != nil && r.Geo == nil {
		latitude, longitude := t.columns[pair[0]].name, t.columns[pair[1]].name
		f.Notes = append(f.Notes, note("maybe_coordinates", "%s and %s look like coordinates, but are clustered as plain numbers, which distorts distances; pass --geo %s",
			quote(latitude), quote(longitude), argument(latitude+","+longitude)))
	}
	if r.RowScale == "" && r.Features[0].Vector != "" {
		f.Notes = append(f.Notes, note("vector_lengths", "the lengths of the vectors in %s count too; --row-scale unit compares them by cosine, as is usual for embeddings",
			quote(r.Features[0].Vector)))
	}
	f.noteRareCategories()
	f.noteLongTails()
}

// noteRareCategories warns of one-hot columns in which a rare value lies far out.
func (f *fitting) noteRareCategories() {
	// A value in a twentieth of the rows is over 4 standard deviations from the rest.
	const rareShare = 0.05
	if f.Recipe.Scale == ScaleNone || f.Recipe.Scale == ScaleMinMax {
		return
	}
	rarest, least := -1, rareShare
	for j, feature := range f.Recipe.Features {
		if share := f.moments[j].centre; feature.Category != "" && !feature.Unscaled && share > 0 && share <= least {
			rarest, least = j, share
		}
	}
	if rarest >= 0 {
		feature := f.Recipe.Features[rarest]
		f.Notes = append(f.Notes, note("rare_category", "only %.2g%% of the rows have %s in %s, and --one-hot scales a rare value up until it can take a cluster; pass --categories %s instead",
			100*least, quote(feature.Category), quote(feature.Column), argument(feature.Column)))
	}
}

// noteLongTails warns of untransformed columns whose few far rows can take a cluster.
func (f *fitting) noteLongTails() {
	// A skewness of 3 is that of a far twelfth of the rows, which lie 3 deviations out or more.
	const fewestRows, skewed = 50, 3
	if len(f.Rows) < fewestRows || len(f.inputs.numeric) > manyColumns || f.Recipe.RowScale != "" || f.Recipe.Log {
		return
	}
	var names []string
	for j, c := range f.inputs.numeric {
		m := f.moments[j]
		if f.Recipe.Features[j].asked() != (Feature{}) || !m.reachesFar(skewed) {
			continue
		}
		if skewness, _ := shapeOf(f.Table.numbersOf(c)); math.Abs(skewness) > skewed {
			names = append(names, c.name)
		}
	}
	if names != nil {
		f.Notes = append(f.Notes, note("long_tails", "a few rows lie far out in %s, and may take a cluster to themselves; --prepare auto or --transform tames such columns", list(names)))
	}
}

// reachesFar reports whether a column's range is lopsided enough for that skewness,
// which spares most columns a pass.
func (m moments) reachesFar(skewness float64) bool {
	ends := []float64{m.centre - m.low, m.high - m.centre}
	return slices.Max(ends) > skewness*m.deviation && slices.Max(ends) > 2*slices.Min(ends)
}
