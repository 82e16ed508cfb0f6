package datasets

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/sdpclust/sdpclust/internal/parallel"
)

// The thresholds of [Auto]. docs/preparing.md states them.
const (
	// fewValues is the most categories that a reader keeps in mind, and rowsPerValue
	// the fewest rows that they must have on average.
	fewValues, rowsPerValue = 12, 4
	// Past skewedFrom, a column has a long tail on one side.
	skewedFrom = 1
	// Past heavyFrom, a column's kurtosis is that of a far group of an eighth of the
	// rows or fewer. A normal column has 3.
	heavyFrom = 6
	// A column with one value in dominantShare of its rows gets the weight dominatedWeight.
	// Once standardised, its few other rows would lie far enough out to take a cluster.
	dominantShare, dominatedWeight = 0.9, 0.1
	// Over manyColumns numeric columns are taken for one kind of measurement.
	manyColumns = 100
)

// codeWords name columns whose small whole numbers are categories.
var codeWords = strings.Fields("region channel gender sex type status category segment state country plan code occupation marital branch department")

func namesCode(parts []string) bool {
	return len(parts) > 0 && slices.Contains(codeWords, parts[len(parts)-1]) && !slices.Contains(parts, "per")
}

// Auto completes some options with the preparation that a table seems to need, and
// returns them for [Prepare]. It changes nothing that they say, and adds at the ends
// of their lists:
//
//   - Geo, for columns named like latitude and longitude, and RowUnit for vectors alone;
//   - Categories, for text of up to 12 values, numbers of 2, and codes such as region;
//   - Exclude, for a column that is mostly missing, and MissingMedian for other gaps;
//   - log for skewed amounts, and clip or rank for other heavy tails;
//   - the weight 0.1 for a column that has one value in nine rows of ten.
//
// Rows that are scaled get no categories or transforms, and Log leaves no room for
// transforms. Rows count alike in these rules, whatever their weights.
func Auto(ctx context.Context, t *Table, options Options) (Options, error) {
	if err := options.check(); err != nil {
		return options, err
	}
	r, err := assignRoles(ctx, t, options)
	if err != nil {
		return options, err
	}
	a := &chooser{roles: r, Options: options}
	a.Categories, a.Exclude = slices.Clone(a.Categories), slices.Clone(a.Exclude)
	a.Transforms, a.ColumnWeights = slices.Clone(a.Transforms), slices.Clone(a.ColumnWeights)
	a.chooseGeo()
	a.chooseCosine()
	if err := a.chooseCategories(ctx); err != nil {
		return options, err
	}
	a.chooseNumbers(ctx)
	if err := a.chooseMissing(ctx); err != nil {
		return options, err
	}
	return a.Options, ctx.Err()
}

// chooser adds to the options, and keeps the roles in step with them.
type chooser struct {
	*roles
	Options
}

// isFree reports whether column j holds numbers to cluster on, about which the
// caller said no more.
func (r *roles) isFree(j int) bool {
	c := &r.table.columns[j]
	return r.of[j] == roleCluster && c.numeric() && c.fault == nil && c.vector == "" && r.steps[j].Transform == ""
}

// findCoordinates returns the first free columns that are named like a latitude and a
// longitude and mostly hold such, or nil.
func (r *roles) findCoordinates() (pair []int) {
	t := r.table
	for k, names := range [][]string{{"lat", "latitude"}, {"lon", "lng", "long", "longitude"}} {
		for j := 0; j < len(t.columns) && len(pair) == k; j++ {
			c := &t.columns[j]
			if !r.isFree(j) || !slices.ContainsFunc(words(c.name), func(word string) bool { return slices.Contains(names, word) }) {
				continue
			}
			outside := 0
			for row := range t.dataRows() {
				if x := t.value(row, c); x < coordinates[k].low || x > coordinates[k].high {
					outside++
				}
			}
			if 10*outside < t.dataRows()-c.missing && !slices.Contains(pair, j) {
				pair = append(pair, j)
			}
		}
	}
	if len(pair) < 2 {
		return nil
	}
	return pair
}

func (a *chooser) chooseGeo() {
	if pair := a.findCoordinates(); a.Geo == nil && pair != nil {
		a.Geo = &Geo{a.table.columns[pair[0]].name, a.table.columns[pair[1]].name}
		a.of[pair[0]], a.of[pair[1]] = roleGeo, roleGeo
	}
}

// chooseCosine compares vectors by cosine, if they are all the numbers there are.
func (a *chooser) chooseCosine() {
	t := a.table
	for j := range t.fileColumns() {
		if c := &t.columns[j]; a.of[j] == roleGeo || a.of[j] == roleCluster && c.numeric() && t.variety(c, nil) > 1 {
			return
		}
	}
	if a.RowScale == "" && slices.Contains(a.of[t.fileColumns():], roleCluster) {
		a.RowScale = RowUnit
	}
}

// chooseCategories also leaves out the columns that are mostly missing.
func (a *chooser) chooseCategories(ctx context.Context) error {
	t, rows := a.table, a.table.dataRows()
	for j := range t.columns {
		c := &t.columns[j]
		isText := !c.numeric() && (a.of[j] == roleCluster || a.reasons[j] == reasonText && len(a.Columns) == 0 && a.RowScale == "")
		most := fewValues
		switch {
		case isText:
		case !a.isFree(j), slices.Contains(a.described, j), a.RowScale != "", len(t.columns) > manyColumns, c.dated:
			continue
		case 2*c.missing > rows && len(a.Columns) == 0 && a.steps[j].Weight == 0:
			a.Exclude, a.of[j] = append(a.Exclude, c.name), roleExclude
			continue
		case !t.isWhole(c):
			continue
		case !namesCode(words(c.name)):
			most = 2
		}
		if !isText && !t.hasAtMost(c, most) {
			continue
		}
		encoded, err := t.categorize(ctx, j)
		if err != nil {
			return err
		}
		n, filled := len(encoded.categories), rows-encoded.missing(rows)
		if n >= 2 && n <= most && n*rowsPerValue <= filled && 2*filled >= rows {
			a.Categories, a.of[j] = append(a.Categories, c.name), roleCategories
		}
	}
	return nil
}

// hasAtMost reports whether a numeric column has at most so many distinct values.
func (t *Table) hasAtMost(c *column, most int) bool {
	seen := map[float64]bool{}
	return t.all(c, func(_ int, x float64) bool {
		seen[x] = true
		return len(seen) <= most
	})
}

// missing counts the missing cells among the first rows.
func (c *categorical) missing(rows int) (n int) {
	for _, code := range c.codes[:rows] {
		if code == missingCode {
			n++
		}
	}
	return n
}

func (a *chooser) chooseNumbers(ctx context.Context) {
	t := a.table
	var free []int
	for j := range t.columns {
		if a.isFree(j) && t.variety(&t.columns[j], nil) > 1 {
			free = append(free, j)
		}
	}
	if a.Log || a.RowScale != "" {
		return
	}
	kinds, dominated := make([]Transform, len(free)), make([]bool, len(free))
	parallel.ForChunks(len(free), 1, func(_, lo, hi int) {
		for k := lo; k < hi && ctx.Err() == nil; k++ {
			values := t.numbersOf(&t.columns[free[k]])
			kinds[k], dominated[k] = tamingOf(values), isDominated(values)
		}
	})
	names := map[Transform][]string{}
	var light []string
	for k, j := range free {
		names[kinds[k]] = append(names[kinds[k]], t.columns[j].name)
		if dominated[k] && a.steps[j].Weight == 0 {
			light = append(light, t.columns[j].name)
		}
	}
	if len(free) > manyColumns {
		if 2*len(names[TransformLog]) > len(free) && len(a.Transforms) == 0 {
			a.Transforms = []ColumnTransform{{[]string{"*"}, TransformLog}}
		}
		return
	}
	for _, kind := range []Transform{TransformLog, TransformClip, TransformRank} {
		if names[kind] != nil {
			a.Transforms = append(a.Transforms, ColumnTransform{names[kind], kind})
		}
	}
	if light != nil {
		a.ColumnWeights = append(a.ColumnWeights, ColumnWeight{light, dominatedWeight})
	}
}

// numbersOf returns a column's numbers that are not missing. Dates count back from
// the latest.
func (t *Table) numbersOf(c *column) []float64 {
	values := make([]float64, 0, t.rows)
	t.all(c, func(_ int, x float64) bool {
		values = append(values, x)
		return true
	})
	if c.dated {
		latest := slices.Max(values)
		return mapped(values, func(x float64) float64 { return latest - x })
	}
	return values
}

func mapped(values []float64, change func(float64) float64) []float64 {
	changed := make([]float64, len(values))
	for i, x := range values {
		changed[i] = change(x)
	}
	return changed
}

// tamingOf returns the mildest transform that leaves no tail to take a cluster, or "".
func tamingOf(values []float64) Transform {
	skewness, kurtosis := shapeOf(values)
	if skewness > skewedFrom && slices.Min(values) >= 0 {
		if s, k := shapeOf(mapped(values, log1p)); math.Abs(s) <= skewedFrom && k <= heavyFrom {
			return TransformLog
		}
	}
	if kurtosis <= heavyFrom {
		return ""
	}
	all := sample{values: values}
	low, high := all.quantile(clipShare), all.quantile(1-clipShare)
	if s, k := shapeOf(mapped(values, func(x float64) float64 { return min(max(x, low), high) })); math.Abs(s) <= skewedFrom && k <= heavyFrom {
		return TransformClip
	}
	return TransformRank
}

// shapeOf returns the mean third and fourth powers of the standardised values, or NaN
// if they are all equal.
func shapeOf(values []float64) (skewness, kurtosis float64) {
	n, low := float64(len(values)), slices.Min(values)
	span, mean := slices.Max(values)-low, 0.0
	for _, x := range values {
		mean += (x - low) / span / n
	}
	var second, third, fourth float64
	for _, x := range values {
		z := (x-low)/span - mean
		square := float64(z * z)
		second, third, fourth = second+square, third+float64(square*z), fourth+float64(square*square)
	}
	variance := second / n
	return third / n / (variance * math.Sqrt(variance)), fourth / n / (variance * variance)
}

// isDominated reports whether nearly all values are one. It reorders them.
func isDominated(values []float64) bool {
	selectKth(values, len(values)/2)
	median, n := values[len(values)/2], 0
	for _, x := range values {
		if x == median {
			n++
		}
	}
	return float64(n) >= dominantShare*float64(len(values))
}

// chooseMissing fills the gaps of columns that are clustered on. A row without a place
// or a vector has no typical one, so those alone are left to the default.
func (a *chooser) chooseMissing(ctx context.Context) error {
	t := a.table
	for j := 0; j < len(t.columns) && a.Missing == ""; j++ {
		c, gaps := &t.columns[j], false
		switch role := a.of[j]; {
		case role == roleCategories, role == roleOneHot:
			encoded, err := t.categorize(ctx, j)
			if err != nil {
				return err
			}
			gaps = encoded.missing(t.dataRows()) > 0
		case role == roleCluster && c.numeric() && c.vector == "" && c.missing > 0:
			gaps = t.variety(c, nil) > 1 && len(t.numbersOf(c)) < t.dataRows()
		}
		if gaps {
			a.Missing = MissingMedian
		}
	}
	return nil
}
