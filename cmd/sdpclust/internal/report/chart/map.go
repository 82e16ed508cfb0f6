package chart

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

func (m Map) oneAxis() bool { return len(m.Y) == 0 && len(m.CentroidY) == 0 }

func (m Map) check() error {
	n, k := len(m.X), len(m.Sizes)
	switch {
	case k == 0:
		return errors.New("a map needs the size of each cluster")
	case len(m.Cluster) != n, !m.oneAxis() && len(m.Y) != n, len(m.Names) != 0 && len(m.Names) != n:
		return fmt.Errorf("a map has %d X, %d Y, %d Cluster and %d Names", n, len(m.Y), len(m.Cluster), len(m.Names))
	case len(m.CentroidX) != k, !m.oneAxis() && len(m.CentroidY) != k:
		return fmt.Errorf("a map of %d clusters has %d CentroidX and %d CentroidY", k, len(m.CentroidX), len(m.CentroidY))
	}
	return checkIndices("cluster", m.Cluster, 0, k)
}

// checkIndices reports an index outside [lowest, n).
func checkIndices(of string, indices []int, lowest, n int) error {
	for _, i := range indices {
		if i < lowest || i >= n {
			return fmt.Errorf("%s index %d is out of range: there are %d", of, i, n)
		}
	}
	return nil
}

func (m Map) layOut() *figure {
	k := len(m.Sizes)
	key := newSizeLegend(m.Sizes, m.ClusterNames)
	width, height := max(pageWidth, 380+key.width()), 300.0
	switch {
	case m.oneAxis():
		height = min(max(40*float64(k), 110), 420)
	case k > 12 || len(m.Names) > 20:
		width, height = width+60, 370
	}
	x, y := mapAxes(m.XLabel, m.YLabel, m)
	if m.Aspect > 0 {
		// The frame takes the shape of the land, as far as a page allows.
		shape := (y.hi - y.lo) / (m.Aspect * (x.hi - x.lo))
		if shape < 0.4 {
			width += 160
		}
		height = min(max(shape*(width-2*margin-key.width()-12-y.leftRoom(height)), 110), 480)
	}
	f := newFigure(width, m.Title, "Map of the clusters", m.subtitle())
	area := box{margin + y.leftRoom(height), f.height, width - margin - key.width() - 12, f.height + height}
	x, y = proportioned(x, y, m.Aspect, area.width(), height)
	p := newPanel(area, x, y)
	p.drawFrame(f)
	p.labelLeftTicks(f)
	f.nameLeft(y.name, area)
	f.height = p.x.labelTicks(f, area, area.bottom)
	f.nameBelow(x.name, area)
	f.height = max(f.height, key.draw(f, point{area.right + 12, area.top}))

	s := drawScatter(f, p, m)
	unnumbered := s.numberCentres()
	unnamed := s.namePoints(m.Names)
	return f.finish(centreNote(unnumbered), farNote(x, y, m), m.nameNote(unnamed))
}

func (m Map) rows() int {
	rows := 0
	for _, size := range m.Sizes {
		rows += size
	}
	return rows
}

// shown says how many of the rows are drawn.
func (m Map) shown() string {
	if m.rows() > len(m.X) {
		return fmt.Sprintf("a sample of %s of the %s rows", count(len(m.X)), count(m.rows()))
	}
	return counted(len(m.X), "row", "rows")
}

func (m Map) subtitle() string {
	s := "Showing " + m.shown()
	if m.oneAxis() {
		s += ", spread vertically so that they can be seen"
	}
	if m.Trimmed > 0 {
		s += ", without the " + counted(m.Trimmed, "row", "rows") + " left out"
	}
	return s
}

func centreNote(unnumbered int) string {
	if unnumbered > 0 {
		return fmt.Sprintf("Numbers mark the centres of the clusters; there is no room to number %s.", counted(unnumbered, "cluster", "clusters"))
	}
	return "Numbers mark the centres of the clusters."
}

func (m Map) nameNote(unnamed int) string {
	if unnamed == 0 || len(m.Names) > maxNamedPoints {
		return ""
	}
	return fmt.Sprintf("There is no room to name %s.", counted(unnamed, "row", "rows"))
}

// farNote explains the gutters, if there are any.
func farNote(x, y axis, m Map) string {
	if !x.below && !x.above && !y.below && !y.above {
		return ""
	}
	farthest := 0.0
	for i, values := range [][]float64{slices.Concat(m.X, m.CentroidX), slices.Concat(m.Y, m.CentroidY)} {
		for _, v := range values {
			if finite(v) && []axis{x, y}[i].excludes(v) && math.Abs(v) > math.Abs(farthest) {
				farthest = v
			}
		}
	}
	return fmt.Sprintf("Points in a grey margin lie far off the scale, as far as %s.", alike([]float64{farthest}, 3)[0])
}

// mapAxes returns axes that suit all the maps.
func mapAxes(xName, yName string, maps ...Map) (x, y axis) {
	var xs, ys []float64
	k := 0
	for i, m := range maps {
		// Methods usually share their points; repeats would make an outlier look like a crowd.
		if i == 0 || !slices.Equal(m.X, maps[0].X) || !slices.Equal(m.Y, maps[0].Y) {
			xs, ys = slices.Concat(xs, m.X, m.CentroidX), slices.Concat(ys, m.Y, m.CentroidY)
		}
		k = max(k, len(m.Sizes))
	}
	x = axis{span: bulkSpan(xs), name: cmp.Or(clean(xName), "First axis")}
	y = axis{span: bulkSpan(ys), name: cmp.Or(clean(yName), "Second axis")}
	for _, m := range maps {
		x.admit(m.CentroidX)
		y.admit(m.CentroidY)
	}
	if maps[0].oneAxis() {
		y = axis{span: span{lo: 0.4, hi: float64(k) + 0.6}, name: "Cluster", whole: true, strips: true}
	}
	return x, y
}

// proportioned widens one axis so that a frame shows both at the aspect, unless that is 0.
func proportioned(x, y axis, aspect, width, height float64) (axis, axis) {
	widen := func(s *span, factor float64) {
		air := (factor - 1) * (s.hi - s.lo) / 2
		s.lo, s.hi = s.lo-air, s.hi+air
	}
	if aspect == 0 {
		return x, y
	}
	x0, x1 := scale{x, 0, width}.inner()
	y0, y1 := scale{y, 0, height}.inner()
	if stretch := (x1 - x0) / (x.hi - x.lo) / (aspect * (y1 - y0) / (y.hi - y.lo)); stretch > 1 {
		widen(&x.span, stretch)
	} else {
		widen(&y.span, 1/stretch)
	}
	return x, y
}

// admit opens a gutter for any of the values that lies off the scale.
func (s *span) admit(values []float64) {
	for _, v := range values {
		if finite(v) {
			s.below, s.above = s.below || v < s.lo, s.above || v > s.hi
		}
	}
}
