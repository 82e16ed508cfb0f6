package chart

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

func (c Comparison) check() error {
	if len(c.Methods) == 0 {
		return errors.New("a comparison needs a method")
	}
	for _, m := range c.Methods {
		if err := m.Map.check(); err != nil {
			return fmt.Errorf("method %s: %w", m.Name, err)
		}
		if m.Map.oneAxis() != c.Methods[0].Map.oneAxis() {
			return fmt.Errorf("the maps of %s and %s differ in their number of axes", c.Methods[0].Name, m.Name)
		}
	}
	return nil
}

func (c Comparison) layOut() *figure {
	maps := make([]Map, len(c.Methods))
	k := 0
	for i, m := range c.Methods {
		maps[i], k = m.Map, max(k, len(m.Map.Sizes))
	}
	across, width := min(len(maps), 2), 520.0
	if len(maps) == 3 || len(maps) > 4 {
		across, width = 3, 620
	}
	f := newFigure(width, c.Title, "Comparison of the methods", "Showing "+maps[0].shown()+", on the same axes for every method")
	x, y := mapAxes(c.XLabel, c.YLabel, maps...)
	unnumbered := c.drawMaps(f, x, y, across)
	f.height += 6
	drawLegendLines(f, k)
	f.height += 10
	c.drawScores(f)
	centres := "Numbers mark the centres; each method numbers its own clusters."
	if unnumbered > 0 {
		centres = "Numbers mark the centres where there is room; each method numbers its own clusters."
	}
	return f.finish("The best figures are in bold. "+centres, farNote(x, y, maps[0]), namesNote(maps[0].ClusterNames))
}

// drawMaps draws a grid of maps, and returns how many centres have no number.
func (c Comparison) drawMaps(f *figure, x, y axis, across int) (unnumbered int) {
	const height, gap, heading = 190.0, 16.0, 16.0
	all := box{margin + y.leftRoom(height), f.height + heading, f.width - margin, 0}
	width := (all.width() - gap*float64(across-1)) / float64(across)
	x, y = proportioned(x, y, c.Methods[0].Map.Aspect, width, height)
	for i, m := range c.Methods {
		left := all.left + float64(i%across)*(width+gap)
		top := all.top + float64(i/across)*(height+heading+8)
		p := newPanel(box{left, top, left + width, top + height}, x, y)
		f.text(headingFont, headingFont.shorten(m.Name, width), point{left, top - heading/2}, alignStart)
		p.drawFrame(f)
		if i%across == 0 {
			p.labelLeftTicks(f)
		}
		if i+across >= len(c.Methods) {
			all.bottom, f.height = p.bottom, p.x.labelTicks(f, p.box, p.bottom)
		}
		unnumbered += drawScatter(f, p, m.Map).numberCentres()
	}
	f.nameLeft(y.name, all)
	f.nameBelow(x.name, all)
	return unnumbered
}

// score is one column of the table under the maps.
type score struct {
	name, hint string
	lowIsGood  bool
	of         func(Method) float64
	write      func([]float64) []string
}

func each(write func(float64) string) func([]float64) []string {
	return func(values []float64) []string {
		texts := make([]string, len(values))
		for i, v := range values {
			texts[i] = write(v)
		}
		return texts
	}
}

func sumsOfSquares(values []float64) []string { return alike(values, 5) }

func seconds(v float64) string {
	if v < 0.001 {
		return "<0.001"
	}
	return decimal(v, min(2-exponent(v), 3))
}

var scores = []score{
	{"Within clusters", "wssd", true, func(m Method) float64 { return m.WSSD }, sumsOfSquares},
	{"Between clusters", "bcdr", false, func(m Method) float64 { return m.BCDR }, sumsOfSquares},
	{"Separation", "silhouette", false, func(m Method) float64 { return m.Silhouette }, each(func(v float64) string { return decimal(v, 3) })},
	{"Accuracy", "known classes", false, func(m Method) float64 { return m.Accuracy }, each(percent)},
	{"Time", "seconds", true, func(m Method) float64 { return m.Seconds }, each(seconds)},
}

// column returns each method's figure as text, and the text of the best.
// That is empty where fewer than two methods have the figure.
func (s score) column(methods []Method) (texts []string, best string) {
	values := make([]float64, len(methods))
	known, bestValue := 0, math.NaN()
	for i, m := range methods {
		values[i] = s.of(m)
	}
	texts = s.write(values)
	for i, v := range values {
		if !finite(v) {
			continue
		}
		known++
		if known == 1 || (v < bestValue) == s.lowIsGood {
			bestValue, best = v, texts[i]
		}
	}
	if known < 2 {
		best = ""
	}
	return texts, best
}

func (c Comparison) drawScores(f *figure) {
	const nameRoom, headHeight = 95.0, 28.0
	shown := slices.DeleteFunc(slices.Clone(scores), func(s score) bool {
		return !slices.ContainsFunc(c.Methods, func(m Method) bool { return finite(s.of(m)) })
	})
	top, right := f.height, f.width-margin
	lineAt := func(i int) float64 { return top + headHeight + 2 + rowHeight*(float64(i)+0.5) }
	f.text(bodyFont, "Method", point{margin, top + 9}, alignStart)
	for i, m := range c.Methods {
		f.text(bodyFont, bodyFont.shorten(m.Name, nameRoom), point{margin, lineAt(i)}, alignStart)
	}
	for j, s := range shown {
		x := margin + nameRoom + (right-margin-nameRoom)*float64(j+1)/float64(len(shown))
		f.text(bodyFont, s.name, point{x, top + 9}, alignEnd)
		f.text(noteFont, s.hint, point{x, top + 20}, alignEnd)
		texts, best := s.column(c.Methods)
		for i, text := range texts {
			f.text(font{bodyFont.size, text == best, ink}, text, point{x, lineAt(i)}, alignEnd)
		}
	}
	f.height = lineAt(len(c.Methods)-1) + rowHeight/2 + 2
	for _, y := range []float64{top, top + headHeight, f.height} {
		f.stroke(framePen, point{margin, y}, point{right, y})
	}
}
