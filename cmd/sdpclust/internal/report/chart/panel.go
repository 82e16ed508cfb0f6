package chart

const (
	tickLength = 3.0
	// tickGap separates a frame from its tick labels.
	tickGap = 5.0
)

// panel is a framed area of a figure with two axes.
type panel struct {
	box
	x, y scale
}

func newPanel(b box, x, y axis) panel {
	p := panel{b, scale{x, b.left, b.right}, scale{y, b.bottom, b.top}}
	if y.strips {
		p.y.from, p.y.to = b.top, b.bottom
	}
	return p
}

func (p panel) at(x, y float64) point { return point{p.x.at(x), p.y.at(y)} }

// leftRoom is the width that the name and tick labels of a vertical axis take.
func (a axis) leftRoom(height float64) float64 {
	lines := len(axisFont.wrap(a.name, height, 2))
	return float64(lines)*axisFont.leading() + 4 + widestTick(scale{a, 0, height}.verticalTicks()) + tickGap
}

// drawFrame draws the grid, the gutters and the frame.
func (p panel) drawFrame(f *figure) {
	for _, t := range p.x.horizontalTicks() {
		x := p.x.at(t.value)
		f.stroke(gridPen, point{x, p.top}, point{x, p.bottom})
		f.stroke(framePen, point{x, p.bottom}, point{x, p.bottom + tickLength})
	}
	for _, t := range p.y.verticalTicks() {
		y := p.y.at(t.value)
		f.stroke(gridPen, point{p.left, y}, point{p.right, y})
		f.stroke(framePen, point{p.left - tickLength, y}, point{p.left, y})
	}
	if p.x.below {
		f.fill(box{p.left, p.top, p.left + gutter, p.bottom}, shaded)
	}
	if p.x.above {
		f.fill(box{p.right - gutter, p.top, p.right, p.bottom}, shaded)
	}
	if p.y.below {
		f.fill(box{p.left, p.bottom - gutter, p.right, p.bottom}, shaded)
	}
	if p.y.above {
		f.fill(box{p.left, p.top, p.right, p.top + gutter}, shaded)
	}
	f.outline(framePen, p.box)
}

// labelTicks writes the tick labels of a horizontal axis under the line at y,
// leaving out any that would jut far beyond the area. It returns their foot.
func (s scale) labelTicks(f *figure, area box, y float64) float64 {
	const overhang = 7
	for _, t := range s.horizontalTicks() {
		l := label{font: tickFont, text: t.text, at: point{s.at(t.value), y + tickGap + tickFont.size/2 + 1}, align: alignMiddle}
		if b := l.bounds(); b.left >= area.left-overhang && b.right <= area.right+overhang {
			f.add(l)
		}
	}
	return y + tickGap + tickFont.leading()
}

func (p panel) labelLeftTicks(f *figure) {
	for _, t := range p.y.verticalTicks() {
		f.text(tickFont, t.text, point{p.left - tickGap, p.y.at(t.value)}, alignEnd)
	}
}

// nameBelow names the horizontal axis of an area at the foot of the figure.
func (f *figure) nameBelow(name string, area box) {
	f.height += 3
	for _, s := range axisFont.wrap(name, area.width(), 2) {
		f.text(axisFont, s, point{area.middle().x, f.height + axisFont.leading()/2}, alignMiddle)
		f.height += axisFont.leading()
	}
}

// nameLeft names the vertical axis of an area in the figure's left margin.
func (f *figure) nameLeft(name string, area box) {
	for i, s := range axisFont.wrap(name, area.height(), 2) {
		f.uprightText(axisFont, s, point{margin + (float64(i)+0.4)*axisFont.leading(), area.middle().y})
	}
}
