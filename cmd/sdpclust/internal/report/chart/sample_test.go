package chart

import (
	"fmt"
	"math"
	"math/rand/v2"
)

// sampler makes seeded charts of any shape.
type sampler struct {
	*rand.Rand
	// Values are offset + unit * (a number of about 1).
	offset, unit float64
	// name makes the i-th name of a column, class, row or method.
	name func(i int) string
}

func newSampler(seed uint64) sampler {
	return sampler{rand.New(rand.NewPCG(seed, 1)), 0, 1, func(i int) string { return fmt.Sprint("name_", i) }}
}

func (s sampler) scaled(offset, unit float64) sampler {
	s.offset, s.unit = offset, unit
	return s
}

func (s sampler) named(text string) sampler {
	s.name = func(i int) string { return fmt.Sprint(text, i) }
	return s
}

func (s sampler) names(n int) []string {
	names := make([]string, n)
	for i := range names {
		names[i] = s.name(i)
	}
	return names
}

func (s sampler) value() float64 { return s.offset + s.unit*s.NormFloat64() }

func (s sampler) scatter(n, k int) Map {
	m := Map{XLabel: s.name(0), YLabel: s.name(1), Sizes: make([]int, k)}
	for range k {
		m.CentroidX, m.CentroidY = append(m.CentroidX, s.value()), append(m.CentroidY, s.value())
	}
	for i := range n {
		c := i % k
		m.X = append(m.X, m.CentroidX[c]+s.unit*s.NormFloat64()/5)
		m.Y = append(m.Y, m.CentroidY[c]+s.unit*s.NormFloat64()/5)
		m.Cluster = append(m.Cluster, c)
		m.Sizes[c]++
	}
	if n <= maxNamedPoints {
		m.Names = s.names(n)
	}
	return m
}

func (s sampler) strips(n, k int) Map {
	m := s.scatter(n, k)
	m.Y, m.CentroidY = nil, nil
	return m
}

// withOutlier adds a row that is a cluster of its own.
func withOutlier(m Map, x, y float64) Map {
	m.X, m.Y, m.Cluster = append(m.X, x), append(m.Y, y), append(m.Cluster, len(m.Sizes))
	m.CentroidX, m.CentroidY, m.Sizes = append(m.CentroidX, x), append(m.CentroidY, y), append(m.Sizes, 1)
	m.Names = nil
	return m
}

func (s sampler) profiles(columns, k int) Profiles {
	p := Profiles{TotalColumns: columns}
	for range k {
		p.Sizes = append(p.Sizes, 1+s.IntN(5000))
	}
	for _, name := range s.names(columns) {
		c := ColumnProfile{Name: name, Overall: s.offset}
		for range k {
			d := s.NormFloat64()
			c.Means, c.Deviations = append(c.Means, s.offset+s.unit*d), append(c.Deviations, d)
		}
		p.Columns = append(p.Columns, c)
	}
	return p
}

func (s sampler) loadings(columns, q int) Loadings {
	l := Loadings{Columns: s.names(columns)}
	for i := range columns {
		l.Component = append(l.Component, i%q)
		l.Loading = append(l.Loading, (2*s.Float64()-1)/math.Sqrt(float64(1+i/q)))
	}
	for c := range q {
		l.Shares = append(l.Shares, 0.2/float64(c+1))
	}
	return l
}

func (s sampler) confusion(classes, k int) Confusion {
	c := Confusion{Label: s.name(0), Classes: s.names(classes), Accuracy: 0.5, Baseline: 0.25}
	for _, match := range s.Perm(max(classes, k))[:classes] {
		counts := make([]float64, k)
		for range 5 {
			counts[s.IntN(k)] += s.unit * float64(s.IntN(20))
		}
		if match < k {
			counts[match] += 60 * s.unit
		} else {
			match = -1
		}
		c.Counts, c.Matching = append(c.Counts, counts), append(c.Matching, match)
	}
	return c
}

func (s sampler) comparison(methods int, m Map) Comparison {
	c := Comparison{XLabel: m.XLabel, YLabel: m.YLabel}
	for _, name := range s.names(methods) {
		c.Methods = append(c.Methods, Method{name, m, math.Abs(s.value()), math.Abs(s.value()), s.Float64(), s.Float64(), s.ExpFloat64()})
	}
	return c
}

func (s sampler) selection(from, to, recommended int) Selection {
	sel := Selection{Recommended: recommended}
	for k := from; k <= to; k++ {
		c := Candidate{k, math.Abs(s.offset) + s.unit/float64(k), s.Float64() - 0.2}
		if k == 1 {
			c.Silhouette = math.NaN()
		}
		sel.Candidates = append(sel.Candidates, c)
	}
	return sel
}

// everyKind returns an ordinary chart of each kind.
func (s sampler) everyKind() map[string]Chart {
	return map[string]Chart{
		"map":        s.scatter(30, 3),
		"profiles":   s.profiles(4, 3),
		"loadings":   s.loadings(5, 2),
		"confusion":  s.confusion(3, 3),
		"comparison": s.comparison(2, s.scatter(100, 3)),
		"selection":  s.selection(2, 10, 3),
	}
}

const longName = "Dépenses de santé par habitant à parité de pouvoir d’achat, en dollars constants de l’année de référence "

// extremes returns charts at the limits of shape and magnitude.
func extremes() map[string]Chart {
	s := newSampler(7)
	long := s.named(longName)
	holed := s.scatter(40, 3)
	holed.X[0], holed.Y[1], holed.CentroidX[2] = math.NaN(), math.Inf(1), math.NaN()
	return map[string]Chart{
		"map-one-row":          s.scatter(1, 1),
		"map-30":               s.scatter(3000, 30),
		"map-200":              s.scatter(5000, 200),
		"map-long":             long.scatter(60, 4),
		"map-constant":         s.scaled(5, 0).scatter(100, 2),
		"map-offset":           s.scaled(1.7e9, 1e-3).scatter(200, 3),
		"map-huge":             s.scaled(0, 1e300).scatter(200, 3),
		"map-tiny":             s.scaled(0, 1e-12).scatter(200, 3),
		"map-widest":           withOutlier(withOutlier(s.scatter(4, 2), 1.7e308, 0), -1.7e308, 1),
		"map-outliers":         withOutlier(withOutlier(s.scatter(300, 3), 1e6, 0), 0, -900),
		"map-not-finite":       holed,
		"strips":               s.strips(400, 3),
		"strips-30":            s.strips(3000, 30),
		"strips-200":           s.strips(3000, 200),
		"profiles-one":         s.profiles(1, 1),
		"profiles-30":          long.scaled(45000, 9000).profiles(20, 30),
		"profiles-200":         s.profiles(3000, 200),
		"loadings-one":         s.loadings(1, 1),
		"loadings-3000":        long.loadings(3000, 30),
		"loadings-199":         s.loadings(3000, 199),
		"confusion-one":        long.confusion(1, 1),
		"confusion-500":        long.confusion(500, 4),
		"confusion-500-by-200": s.confusion(500, 200),
		"confusion-2-by-30":    s.scaled(0, 0.37).confusion(2, 30),
		"comparison-one":       s.comparison(1, s.scatter(50, 2)),
		"comparison-strips":    long.comparison(4, long.strips(300, 4)),
		"comparison-200":       s.comparison(5, s.scatter(1000, 200)),
		"comparison-outlier":   s.comparison(3, withOutlier(s.scatter(100, 3), 1e4, 0)),
		"selection-one":        s.selection(4, 4, 4),
		"selection-none":       s.scaled(0, 3e12).selection(1, 200, 0),
	}
}
