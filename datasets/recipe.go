package datasets

import (
	"cmp"
	"context"
	"errors"
	"slices"
)

// Recipe records a preparation, so that it can be repeated on other rows or on
// another machine with the same bits. It survives a round trip through JSON.
type Recipe struct {
	// Features describes the columns of the matrix: numbers, then the three axes of
	// Geo, then categories.
	Features []Feature `json:"features"`
	// Label, ID, Weights, Partition and Describe name the columns with those roles.
	// Apply uses each where the table has it. Clear Weights to keep rows of weight
	// 0, and Partition to keep those without a cluster.
	Label     string   `json:"label,omitempty"`
	ID        string   `json:"id,omitempty"`
	Weights   string   `json:"weights,omitempty"`
	Partition string   `json:"partition,omitempty"`
	Describe  []string `json:"describe,omitempty"`
	// KeepUnassigned is as in Options.
	KeepUnassigned bool `json:"keep_unassigned,omitempty"`
	// Complete names columns that are not in the matrix, but whose missing
	// cells had cost rows before they were left out. Apply skips the same rows.
	// Where cells are filled, it names those that kept a row from being all fills.
	Complete []string `json:"complete,omitempty"`
	// NA holds the codes for missing cells, as in Format.NA. Apply reads a table
	// again if it was read without them.
	NA []string `json:"na,omitempty"`
	// Durations gives the unit of each column whose text is read as a length of
	// time: "seconds", "minutes", "hours" or "days". Under the first two, a cell
	// such as 7:30 is minutes and seconds, and otherwise hours and minutes.
	Durations map[string]string `json:"durations,omitempty"`
	// Dates gives the kind of days by which each column of dates is read.
	Dates map[string]Transform `json:"dates,omitempty"`
	// Vectors gives the length of each column of lists whose entries are columns.
	Vectors map[string]int `json:"vectors,omitempty"`
	// Ranks has an entry for each column under [TransformRank].
	Ranks map[string]Ranks `json:"ranks,omitempty"`
	// Geo, RowScale, Missing, Log and Scale are as in Options.
	Geo      *Geo     `json:"geo,omitempty"`
	RowScale RowScale `json:"row_scale,omitempty"`
	Missing  Missing  `json:"missing,omitempty"`
	Log      bool     `json:"log,omitempty"`
	Scale    Scale    `json:"scale"`
}

// Feature is one column of the matrix. A value x becomes
// ((x - Centre) - Offset) / Divisor, after its Transform or else Log, and after
// RowScale. Log leaves out dates, coordinates and categories.
type Feature struct {
	// Column names the table's column, or for an axis the latitude's.
	Column string `json:"column"`
	// Category, if not empty, makes x 1 where the cell is that text, else 0.
	Category string `json:"category,omitempty"`
	// Unscaled marks a category of Options.Categories, and not of Options.OneHot.
	Unscaled bool `json:"unscaled,omitempty"`
	// Axis, if not empty, makes x a coordinate in km of the place in Recipe.Geo:
	// "x", "y" or "z". [Recipe.Degrees] leads back.
	Axis string `json:"axis,omitempty"`
	// Vector names the vector that the column is an entry of, if any.
	Vector string `json:"vector,omitempty"`
	// Days says that the column holds dates. Then x is the days before Latest, which
	// counts days since 1970.
	Days   bool    `json:"days,omitempty"`
	Latest float64 `json:"latest,omitempty"`
	// Transform is empty, or log, rank or clip. Low and High are where clip cuts.
	Transform Transform `json:"transform,omitempty"`
	Low       float64   `json:"low,omitempty"`
	High      float64   `json:"high,omitempty"`
	// Weight is the column's weight, or 0 if it was given none. Divisor has been
	// divided by its root.
	Weight float64 `json:"weight,omitempty"`
	// Fill is the x of a missing cell under MissingMean and MissingMedian.
	Fill float64 `json:"fill,omitempty"`
	// Centre is the mean, and Offset the part of the mean that Centre is too
	// coarse to hold, which matters for large values that differ little. Beside a
	// fill value such as 1e37, Centre may be a median instead.
	Centre  float64 `json:"centre"`
	Offset  float64 `json:"offset,omitempty"`
	Divisor float64 `json:"divisor"`
}

// Name returns the column's name, "column=category" for a category, or "geo_x" and
// the like for an axis.
func (f Feature) Name() string {
	if f.Axis != "" {
		return "geo_" + f.Axis
	}
	if f.Category == "" {
		return f.Column
	}
	return f.Column + "=" + f.Category
}

// Columns names the table's columns that the matrix is made from, in its order. A
// vector is named once.
func (r Recipe) Columns() (names []string) {
	for _, f := range r.Features {
		if f.Axis == geoAxes[len(geoAxes)-1] && r.Geo != nil {
			names = append(names, r.Geo.Longitude)
		} else {
			names = append(names, cmp.Or(f.Vector, f.Column))
		}
	}
	return slices.Compact(names)
}

// asked returns the fields that were chosen, and not measured.
func (f Feature) asked() Feature {
	return Feature{Unscaled: f.Unscaled, Vector: f.Vector, Days: f.Days, Transform: f.Transform, Weight: f.Weight}
}

// Apply prepares a table as the recipe's own was prepared, and detects nothing.
// Columns are matched by name, in any order, and others are ignored. A row with
// an unseen category, or with a missing cell that the recipe does not fill, is
// skipped. On the recipe's own table it gives the rows and the bits that
// Prepare gave, on any platform.
func (r Recipe) Apply(ctx context.Context, t *Table) (*Prepared, error) {
	if err := r.Validate(); err != nil {
		return nil, err
	}
	t, err := r.turnedBack(ctx, t).withCodes(ctx, r.NA)
	if err != nil {
		return nil, err
	}
	t, err = t.withArrayNamed(r.Vectors).withVectors(ctx, r.Vectors)
	if err != nil {
		return nil, err
	}
	t, _, err = t.withDates(r.Dates)
	if err != nil {
		return nil, err
	}
	t, err = t.withDurations(r.Durations)
	if err != nil {
		return nil, err
	}
	p := &Prepared{Table: t, Recipe: r, Notes: t.Notes()}
	if err := p.bind(ctx); err != nil {
		return nil, err
	}
	required := slices.Clone(p.inputs.numeric)
	find := t.finder()
	for _, name := range r.Complete {
		if j := find.optional(name); j >= 0 && t.columns[j].numeric() {
			required = append(required, &t.columns[j])
		} else if j >= 0 {
			text, err := t.categorize(ctx, j)
			if err != nil {
				return nil, err
			}
			p.inputs.complete = append(p.inputs.complete, text)
		}
	}
	if _, err := p.selectRows(ctx, required, find.optional(r.Weights)); err != nil {
		return nil, err
	}
	if err := p.skipFlatRows(ctx); err != nil {
		return nil, err
	}
	if err := p.build(ctx); err != nil {
		return nil, err
	}
	if err := p.attachRoles(ctx); err != nil {
		return nil, err
	}
	return p, nil
}

// turnedBack returns a transposed table as the file has it, if only that way has
// the recipe's columns. WriteCSV writes a transposed table with its rows as rows.
func (r Recipe) turnedBack(ctx context.Context, t *Table) *Table {
	fits := func(t *Table) bool {
		find := t.finder()
		return !slices.ContainsFunc(r.Features, func(f Feature) bool {
			j := find.optional(f.Column)
			return j < 0 || t.columns[j].fault != nil && f.Category == "" && r.Durations[f.Column] == "" && !f.Days
		})
	}
	if !t.asked.Transpose || t.asked.Layout != nil || fits(t) {
		return t
	}
	format := t.asked.clone()
	format.Transpose = false
	upright, err := readSource(ctx, t.origin, format, nil)
	if err != nil || !fits(upright) {
		return t
	}
	upright.note("not_transposed", "the table was not transposed, since it has the fitted columns as it stands")
	return upright
}

// Revision numbers the rules of reading that the matrix rests on. It is 1 unless
// some number is a duration, an accounting format's dash or a defused formula, or comes
// from several files or an array; then it is 2.
// It is 3 with a transform, Options.Categories, a column's weight, row
// scaling, coordinates, a vector or a pattern in Format.NA. Store it with the recipe: a
// release that knows only the earlier rules would get other numbers from the same file.
func (p *Prepared) Revision() int {
	r := &p.Recipe
	if r.RowScale != "" || r.Geo != nil || len(r.Dates)+len(r.Vectors) > 0 || slices.ContainsFunc(r.Features, func(f Feature) bool { return f.asked() != Feature{} }) {
		return 3
	}
	if p.Table.hasCodesByPattern() {
		return 3
	}
	revised := func(c *column) bool { return c.revised }
	weights := p.Table.finder().optional(p.Recipe.Weights)
	if len(p.Recipe.Durations) > 0 || p.Table.parts != nil || slices.ContainsFunc(p.inputs.numeric, revised) || weights >= 0 && revised(&p.Table.columns[weights]) {
		return 2
	}
	return 1
}

// bind finds the recipe's columns in the table.
func (p *Prepared) bind(ctx context.Context) error {
	t, features := p.Table, p.Recipe.Features
	find, bound := t.finder(), map[int]string{}
	take := func(name string) (int, error) {
		j, err := find.find(name)
		if e, ok := errors.AsType[*Error](err); ok && e.Code == CodeUnknownColumn {
			e.Cause += ", which the fitted table had"
		}
		if err != nil {
			return 0, err
		}
		if other, taken := bound[j]; taken {
			return 0, fault(CodeUnknownColumn, t.Name(), 0, "one column stands for both %s and %s", quote(other), quote(name)).
				in(name).fix("give the table both columns")
		}
		bound[j] = name
		return j, nil
	}
	for len(features) > 0 {
		name := features[0].Column
		j, err := take(name)
		if err != nil {
			return err
		}
		if features[0].Axis != "" {
			longitude, err := take(p.Recipe.Geo.Longitude)
			if err != nil {
				return err
			}
			if err := p.bindGeo(&t.columns[j], &t.columns[longitude]); err != nil {
				return err
			}
			features = features[len(geoAxes):]
			continue
		}
		if features[0].Category == "" {
			if err := t.columns[j].fault; err != nil {
				return err.withRemedyFor(name)
			}
			p.inputs.numeric, features = append(p.inputs.numeric, &t.columns[j]), features[1:]
			continue
		}
		var categories []string
		for ; len(features) > 0 && features[0].Column == name; features = features[1:] {
			categories = append(categories, features[0].Category)
		}
		encoded, err := t.categorize(ctx, j)
		if err != nil {
			return err
		}
		encoded.restrict(categories)
		p.inputs.oneHot = append(p.inputs.oneHot, encoded)
	}
	return nil
}

// withRemedyFor returns a column's fault as it reads where the column cannot be
// left out.
func (e *Error) withRemedyFor(column string) *Error {
	changed := *e
	if e.Code == CodeNotANumber {
		return changed.fix("fix the cell: %s must hold numbers", quote(column))
	}
	return &changed
}
