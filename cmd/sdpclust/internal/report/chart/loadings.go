package chart

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	maxComponents = 36
	// barBudget is how many bars are shared among the components, though each
	// may have fewestBars.
	barBudget, fewestBars = 36, 3
	barLine               = 13.0
	// headingLines is the height of a component's heading, in lines of bars.
	headingLines = 1.7
	// A stack holds this many lines, or components, before another is begun.
	stackLines, stackGroups = 48, 10
)

func (l Loadings) check() error {
	if n := len(l.Columns); len(l.Component) != n || len(l.Loading) != n {
		return fmt.Errorf("loadings have %d Columns, %d Component and %d Loading", n, len(l.Component), len(l.Loading))
	}
	if len(l.Shares) == 0 {
		return errors.New("loadings need the share of each component")
	}
	return checkIndices("component", l.Component, -1, len(l.Shares))
}

// barGroup is the part of the chart about one component.
type barGroup struct {
	component int
	// columns are those that get a bar, by falling size, out of all members.
	columns []int
	members int
}

func (g barGroup) lines() float64 { return headingLines + float64(len(g.columns)) }

// groups chooses the bars: every component gets its largest, up to one quota.
func (l Loadings) groups() []barGroup {
	groups := make([]barGroup, min(len(l.Shares), maxComponents))
	for column, c := range l.Component {
		if c >= 0 && c < len(groups) && finite(l.Loading[column]) {
			groups[c].columns = append(groups[c].columns, column)
		}
	}
	bars := func(quota int) (n int) {
		for _, g := range groups {
			n += min(len(g.columns), quota)
		}
		return n
	}
	quota := barBudget
	for quota > fewestBars && bars(quota) > barBudget {
		quota--
	}
	for c, g := range groups {
		slices.SortStableFunc(g.columns, func(a, b int) int { return cmp.Compare(math.Abs(l.Loading[b]), math.Abs(l.Loading[a])) })
		groups[c] = barGroup{c, g.columns[:min(len(g.columns), quota)], len(g.columns)}
	}
	return groups
}

// stack deals the groups, in order, into up to three stacks of about one height.
func stack(groups []barGroup) [][]barGroup {
	total := 0.0
	for _, g := range groups {
		total += g.lines()
	}
	needed := math.Ceil(max(total/stackLines, float64(len(groups))/stackGroups))
	stacks := make([][]barGroup, min(int(needed), 3))
	before := 0.0
	for _, g := range groups {
		i := int((before + g.lines()/2) / total * float64(len(stacks)))
		stacks[i] = append(stacks[i], g)
		before += g.lines()
	}
	return stacks
}

// barStyle is what all the stacks of a chart share.
type barStyle struct {
	span
	nameWidth, valueWidth float64
	decimals              int
}

func (l Loadings) style(groups []barGroup, stackWidth float64) barStyle {
	var s barStyle
	values := []float64{0}
	for _, g := range groups {
		for _, column := range g.columns {
			values = append(values, l.Loading[column])
			s.nameWidth = max(s.nameWidth, bodyFont.width(clean(l.Columns[column])))
		}
	}
	s.span = spanOf(values)
	if slices.Min(values) == 0 {
		s.lo = 0
	}
	s.nameWidth = min(s.nameWidth, 0.42*stackWidth)
	s.decimals = min(max(2, 1-exponent(max(-s.lo, s.hi)/2)), 5)
	s.valueWidth = tickFont.width(decimal(-1, s.decimals))
	return s
}

func (l Loadings) layOut() *figure {
	const gap = 20
	groups := l.groups()
	stacks := stack(groups)
	n := float64(len(stacks))
	f := newFigure(max(pageWidth, 60+220*n), l.Title, "Loadings of the components",
		"Each column belongs to one component at most; its loading is its weight there")
	width := (f.width - 2*margin - gap*(n-1)) / n
	style := l.style(groups, width)
	top := f.height - 4
	for i, groups := range stacks {
		left := margin + float64(i)*(width+gap)
		f.height = max(f.height, l.drawStack(f, groups, style, box{left, top, left + width, top}))
	}
	return f.finish(l.notes(groups)...)
}

// drawStack draws groups down from the top of an area, and returns their foot.
func (l Loadings) drawStack(f *figure, groups []barGroup, style barStyle, area box) float64 {
	x := scale{axis{span: style.span}, area.left + style.nameWidth + 6, area.right - style.valueWidth - 4}
	ticks := x.horizontalTicks()
	y := area.top
	for _, g := range groups {
		y += headingLines * barLine
		l.drawHeading(f, g, area, y-barLine/2-1)
		foot := y + barLine*float64(len(g.columns))
		for _, t := range ticks {
			f.stroke(gridPen, point{x.at(t.value), y}, point{x.at(t.value), foot})
		}
		for i, column := range g.columns {
			v, middle := l.Loading[column], y+barLine*(float64(i)+0.5)
			color := red // as a high value is in the profiles
			if v < 0 {
				color = blue
			}
			f.fill(box{x.at(min(v, 0)), middle - 4.5, x.at(max(v, 0)), middle + 4.5}, color)
			f.text(bodyFont, bodyFont.shorten(l.Columns[column], style.nameWidth), point{x.from - 6, middle}, alignEnd)
			f.text(tickFont, decimal(v, style.decimals), point{area.right, middle}, alignEnd)
		}
		f.stroke(framePen, point{x.at(0), y}, point{x.at(0), foot})
		y = foot
	}
	y += 3
	f.stroke(framePen, point{x.from, y}, point{x.to, y})
	for _, t := range ticks {
		f.stroke(framePen, point{x.at(t.value), y}, point{x.at(t.value), y + tickLength})
	}
	y = x.labelTicks(f, area, y) + 3
	f.text(axisFont, "Loading", point{(x.from + x.to) / 2, y + axisFont.leading()/2}, alignMiddle)
	return y + axisFont.leading()
}

func (l Loadings) drawHeading(f *figure, g barGroup, area box, y float64) {
	name := fmt.Sprintf("Component %d", g.component+1)
	f.text(headingFont, name, point{area.left, y}, alignStart)
	left := area.left + headingFont.width(name) + 6
	share, members := percent(l.Shares[g.component]), counted(g.members, "column", "columns")
	if len(g.columns) < g.members {
		members = fmt.Sprintf("top %d of %s", len(g.columns), members)
	}
	detail := share + " of the variance; " + members
	if area.width() < pageWidth/1.5 {
		detail = share + "; " + members
	}
	f.text(tickFont, tickFont.shorten(detail, area.right-left), point{left, y}, alignStart)
}

func (l Loadings) notes(groups []barGroup) []string {
	var notes []string
	if len(stack(groups)) > 1 {
		notes = append(notes, "A percentage is the share of the variance that the component explains.")
	}
	if len(groups) < len(l.Shares) {
		notes = append(notes, fmt.Sprintf("Showing the first %d of the %s components.", len(groups), count(len(l.Shares))))
	}
	unused := 0
	for _, c := range l.Component {
		if c < 0 {
			unused++
		}
	}
	if unused > 0 {
		notes = append(notes, counted(unused, "column is", "columns are")+" in no component.")
	}
	return notes
}
