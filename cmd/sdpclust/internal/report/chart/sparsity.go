package chart

import (
	"cmp"
	"errors"
	"image/color"
	"iter"
)

// Sparsity sets the nonzero entries of a semidefinite program before a presolve
// beside those after it.
type Sparsity struct {
	Title, Subtitle string
	Before, After   Pattern
}

// Pattern is the places of the nonzero entries of symmetric block-diagonal matrices.
type Pattern struct {
	// Caption stands under the heading, and Empty in place of a pattern without blocks.
	Caption, Empty string
	// Blocks lists the orders, negative for a diagonal block.
	Blocks []int
	// Places yields entries of either triangle, by their rows in the whole matrix.
	Places iter.Seq[Place]
}

// Place is a nonzero entry. Where several share a spot, the greatest Kind is shown.
type Place struct {
	Row, Col int
	Kind     PlaceKind
}

// PlaceKind says why a place is drawn.
type PlaceKind uint8

// The kinds of places.
const (
	InObjective PlaceKind = iota + 1
	InConstraint
	InRemovedRow
)

var placeStyles = [...]struct {
	name  string
	color color.NRGBA
}{
	InObjective:  {"in the objective only", rgb(0xb8b8b8)},
	InConstraint: {"in a constraint", blue},
	InRemovedRow: {"in a row that is removed", rgb(0xe69f00)},
}

const (
	// mostSpots is the most spots along a side; each is then about a point wide.
	mostSpots = 160
	// mostSeparated is the most spots along a side that get gaps between them.
	mostSeparated = 40
)

func (p Pattern) order() int {
	order := 0
	for _, size := range p.Blocks {
		order += max(size, -size)
	}
	return order
}

func (s Sparsity) check() error {
	for _, p := range []Pattern{s.Before, s.After} {
		order := p.order()
		if order == 0 {
			continue
		}
		if p.Places == nil {
			return errors.New("a pattern has Blocks but no Places")
		}
		for place := range p.Places {
			if min(place.Row, place.Col) < 0 || max(place.Row, place.Col) >= order || place.Kind < InObjective || place.Kind > InRemovedRow {
				return errors.New("a pattern has a place outside its blocks, or of no kind")
			}
		}
	}
	return nil
}

func (s Sparsity) layOut() *figure {
	const gap = 20
	f := newFigure(pageWidth, s.Title, "Nonzero entries before and after presolve", s.Subtitle)
	side := (pageWidth - 2*margin - gap) / 2
	top, note := f.height+2*rowHeight, ""
	var shown [len(placeStyles)]bool
	for i, p := range []Pattern{s.Before, s.After} {
		left := margin + float64(i)*(side+gap)
		area := box{left, top, left + side, top + side}
		f.text(headingFont, [...]string{"Before", "After"}[i], point{left, top - 1.6*rowHeight}, alignStart)
		f.text(tickFont, tickFont.shorten(p.Caption, side), point{left, top - 0.6*rowHeight}, alignStart)
		if p.order() == 0 {
			f.text(tickFont, tickFont.shorten(cmp.Or(p.Empty, "nothing is left"), side), area.middle(), alignMiddle)
		} else {
			p.drawBlocks(f, area)
			p.drawSpots(f, area, &shown)
		}
		f.outline(framePen, area)
		if p.order() > mostSpots {
			note = "A spot of a large matrix covers several rows and columns, and is filled if any entry there is nonzero."
		}
	}
	f.height = top + side + 14
	x := margin
	for kind, style := range placeStyles {
		if shown[kind] {
			f.fill(around(point{x + 4, f.height}, 4), style.color)
			f.text(bodyFont, style.name, point{x + 12, f.height}, alignStart)
			x += 28 + bodyFont.width(style.name)
		}
	}
	f.height += 6
	return f.finish("Each square is the whole matrix X at its own scale, with row 1 at the top. Blocks that are not diagonal are shaded.", note)
}

// drawBlocks shades the full blocks that are large enough to see.
func (p Pattern) drawBlocks(f *figure, area box) {
	unit, from := area.width()/float64(p.order()), 0.0
	for _, size := range p.Blocks {
		to := from + unit*float64(max(size, -size))
		if size > 0 && to-from >= 2 {
			f.fill(box{area.left + from, area.top + from, area.left + to, area.top + to}, shaded)
		}
		from = to
	}
}

// drawSpots draws the places on a grid, and notes which kinds appear.
func (p Pattern) drawSpots(f *figure, area box, shown *[len(placeStyles)]bool) {
	order := p.order()
	n := min(order, mostSpots)
	spots := make([]PlaceKind, n*n)
	for place := range p.Places {
		i, j := place.Row*n/order, place.Col*n/order
		spots[i*n+j] = max(spots[i*n+j], place.Kind)
		spots[j*n+i] = spots[i*n+j]
	}
	size := area.width() / float64(n)
	growth := 0.15 // neighbours overlap, so that no seam shows
	if n <= mostSeparated {
		growth = -0.08 * size
	}
	for at := 0; at < len(spots); {
		kind, i, j, run := spots[at], at/n, at%n, 1
		for n > mostSeparated && j+run < n && spots[at+run] == kind {
			run++
		}
		at += run
		if kind != 0 {
			shown[kind] = true
			left, top := area.left+float64(j)*size, area.top+float64(i)*size
			f.fill(box{left, top, left + float64(run)*size, top + size}.grown(growth), placeStyles[kind].color)
		}
	}
}
