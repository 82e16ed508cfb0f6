package chart

import (
	"cmp"
	"image/color"
)

// Lengths are in points. A figure of pageWidth fills the text block of a
// printed page, where its labels come out at their nominal size.
const (
	pageWidth = 460.0
	margin    = 12.0
)

type point struct{ x, y float64 }

// box is a rectangle; y grows downwards.
type box struct{ left, top, right, bottom float64 }

func around(p point, radius float64) box {
	return box{p.x - radius, p.y - radius, p.x + radius, p.y + radius}
}

func (b box) width() float64  { return b.right - b.left }
func (b box) height() float64 { return b.bottom - b.top }
func (b box) middle() point   { return point{(b.left + b.right) / 2, (b.top + b.bottom) / 2} }

func (b box) grown(by float64) box {
	return box{b.left - by, b.top - by, b.right + by, b.bottom + by}
}

func (b box) overlaps(o box) bool {
	return b.left < o.right && o.left < b.right && b.top < o.bottom && o.top < b.bottom
}

func (b box) holds(o box) bool {
	return b.left <= o.left && o.right <= b.right && b.top <= o.top && o.bottom <= b.bottom
}

func (b box) nearest(p point) point {
	return point{min(max(p.x, b.left), b.right), min(max(p.y, b.top), b.bottom)}
}

func (b box) corners() []point {
	return []point{{b.left, b.top}, {b.right, b.top}, {b.right, b.bottom}, {b.left, b.bottom}}
}

// patch is a filled rectangle.
type patch struct {
	box
	color color.NRGBA
}

// pen says how a line is drawn.
type pen struct {
	color  color.NRGBA
	width  float64
	dashed bool
}

// dashLength is the length of the dashes and gaps of a dashed pen.
const dashLength = 3.0

// line is a polyline.
type line struct {
	pen
	points []point
	closed bool
}

// marks is one symbol repeated at many places.
type marks struct {
	symbol
	at []point
}

// painter writes elements in one file format.
type painter interface {
	patch(patch)
	line(line)
	marks(marks)
	label(label)
}

type element interface{ paint(painter) }

func (e patch) paint(p painter) { p.patch(e) }
func (e line) paint(p painter)  { p.line(e) }
func (e marks) paint(p painter) { p.marks(e) }
func (e label) paint(p painter) { p.label(e) }

// figure is a laid-out chart. It is built from the top down: height is the
// foot of what has been placed so far.
type figure struct {
	title         string
	width, height float64
	elements      []element
}

// newFigure starts a figure with its title, or the fallback if that is empty,
// and a line of explanation.
func newFigure(width float64, title, fallback, subtitle string) *figure {
	f := &figure{title: cmp.Or(clean(title), fallback), width: width, height: margin}
	f.paragraph(titleFont, f.title, 2)
	f.paragraph(subtitleFont, subtitle, 3)
	f.height += 8
	return f
}

// finish adds the footnotes that are not empty, and the bottom margin.
func (f *figure) finish(notes ...string) *figure {
	f.height += 6
	for _, note := range notes {
		f.paragraph(noteFont, note, 3)
	}
	f.height += margin - 4
	return f
}

func (f *figure) paragraph(ft font, text string, maxLines int) {
	for _, s := range ft.wrap(text, f.width-2*margin, maxLines) {
		f.text(ft, s, point{margin, f.height + ft.leading()/2}, alignStart)
		f.height += ft.leading()
	}
}

func (f *figure) add(e element) { f.elements = append(f.elements, e) }

func (f *figure) fill(b box, c color.NRGBA) { f.add(patch{b, c}) }

func (f *figure) stroke(p pen, points ...point) { f.add(line{pen: p, points: points}) }

func (f *figure) outline(p pen, b box) { f.add(line{p, b.corners(), true}) }

func (f *figure) mark(s symbol, at ...point) {
	if len(at) > 0 {
		f.add(marks{s, at})
	}
}

func (f *figure) text(ft font, s string, at point, a alignment) {
	if s != "" {
		f.add(label{font: ft, text: s, at: at, align: a})
	}
}

// uprightText writes s from the bottom up, centred on at.
func (f *figure) uprightText(ft font, s string, at point) {
	f.add(label{font: ft, text: s, at: at, align: alignMiddle, upright: true})
}

func (f *figure) paint(p painter) {
	for _, e := range f.elements {
		e.paint(p)
	}
}
