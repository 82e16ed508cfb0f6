package main

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// drawer draws small tables whose number of clusters is known.
type drawer struct{ *rand.Rand }

func (d drawer) between(lo, hi float64) float64 { return lo + (hi-lo)*d.Float64() }

func (d drawer) oneOf(values ...int) int { return values[d.IntN(len(values))] }

func (d drawer) normal(columns int, deviation float64) []float64 {
	row := make([]float64, columns)
	for j := range row {
		row[j] = deviation * d.NormFloat64()
	}
	return row
}

// centres returns k points, each at the given distance from its nearest neighbour.
func (d drawer) centres(k, columns int, apart float64) [][]float64 {
	centres := [][]float64{make([]float64, columns)}
	for len(centres) < k {
		next := d.normal(columns, 1)
		floats.Scale(apart/floats.Norm(next, 2), next)
		floats.Add(next, centres[d.IntN(len(centres))])
		if !slices.ContainsFunc(centres, func(c []float64) bool { return floats.Distance(c, next, 2) < 0.999*apart }) {
			centres = append(centres, next)
		}
	}
	return centres
}

// cloud returns Gaussian rows about a centre, of unit variance plus that along a long axis.
func (d drawer) cloud(rows int, centre, axis []float64) [][]float64 {
	cloud := make([][]float64, rows)
	for i := range cloud {
		cloud[i] = d.normal(len(centre), 1)
		floats.Add(cloud[i], centre)
		if axis != nil {
			floats.AddScaled(cloud[i], d.NormFloat64(), axis)
		}
	}
	return cloud
}

var plantedKinds = []string{"even", "uneven", "nested", "stretched", "wide"}

// planted returns a table of one of plantedKinds, and its number of clusters. Those
// of a nested table are its subgroups.
func (d drawer) planted(kind string) (table [][]float64, k int) {
	k, columns, size := 2+d.IntN(7), d.oneOf(2, 4, 8, 16), d.oneOf(15, 30, 60)
	apart := d.between(5, 10)
	var centres [][]float64
	switch kind {
	case "nested":
		for _, group := range d.centres(d.oneOf(2, 3), columns, apart*d.between(3, 4)) {
			for _, centre := range d.centres(d.oneOf(2, 3), columns, apart) {
				floats.Add(centre, group)
				centres = append(centres, centre)
			}
		}
	case "stretched":
		centres = d.centres(k, columns, 1.5*apart)
	case "wide":
		// A quarter of the columns tell the clusters apart.
		size, columns = d.oneOf(3, 5, 10), d.oneOf(200, 500, 1000)
		for range 2 + d.IntN(5) {
			centres = append(centres, append(d.normal(columns/4, apart/5), make([]float64, columns-columns/4)...))
		}
	default:
		centres = d.centres(k, columns, apart)
	}
	for c, centre := range centres {
		rows, axis := size, []float64(nil)
		switch kind {
		case "uneven":
			rows = int(120 * math.Pow(0.1, float64(c)/float64(k-1)))
		case "stretched":
			axis = d.normal(columns, 1)
			floats.Scale(math.Sqrt(8)/floats.Norm(axis, 2), axis)
		}
		table = append(table, d.cloud(rows, centre, axis)...)
	}
	return table, len(centres)
}

// noiseKinds turn a standard Gaussian value into one of each distribution.
var noiseKinds = []struct {
	name string
	of   func(float64) float64
}{
	{"Gaussian", func(z float64) float64 { return z }},
	{"uniform", func(z float64) float64 { return math.Erf(z / math.Sqrt2) }},
	{"lognormal", math.Exp},
}

// noise returns a table without clusters. Its variant runs through tall and wide
// tables whose columns are independent, correlated before they are given their
// distribution, or mixed after that.
func (d drawer) noise(variant int, of func(float64) float64) [][]float64 {
	rows, columns := d.oneOf(40, 150, 600), d.oneOf(2, 4, 8, 16)
	if variant%2 == 1 {
		rows, columns = d.oneOf(10, 25, 60), d.oneOf(100, 300, 1000)
	}
	const before, after = 1, 2
	correlated, loadings := variant/2%3, d.normal(columns, d.between(0.5, 1.5))
	table := make([][]float64, rows)
	for i := range table {
		row, factor := d.normal(columns, 1), d.NormFloat64()
		for j, loading := range loadings {
			if correlated == before {
				row[j] = (row[j] + loading*factor) / math.Hypot(1, loading)
			}
			row[j] = of(row[j])
			if correlated == after {
				row[j] += loading * of(factor)
			}
		}
		table[i] = row
	}
	return table
}
