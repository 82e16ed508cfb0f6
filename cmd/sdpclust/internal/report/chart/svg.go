package chart

import (
	"bytes"
	"fmt"
	"html"
	"math"
	"strconv"
)

// svgPainter writes SVG. gonum's own SVG canvas spells out a styled path for
// every point; here a symbol is defined once, as a marker, and a point costs
// only its coordinates.
type svgPainter struct {
	out     *bytes.Buffer
	markers map[symbol]int
}

func writeSVG(out *bytes.Buffer, f *figure) {
	w, h := svgNumber(f.width), svgNumber(f.height)
	fmt.Fprintf(out, `<svg xmlns="http://www.w3.org/2000/svg" width="%spt" height="%spt" viewBox="0 0 %s %s" role="img"`, w, h, w, h)
	out.WriteString(` font-family="'Liberation Sans',Arial,Helvetica,sans-serif" text-rendering="geometricPrecision">` + "\n")
	fmt.Fprintf(out, "<title>%s</title>\n", html.EscapeString(f.title))
	p := svgPainter{out, map[symbol]int{}}
	p.patch(patch{box{0, 0, f.width, f.height}, white})
	f.paint(p)
	out.WriteString("</svg>\n")
}

func svgNumber(v float64) string { return strconv.FormatFloat(math.Round(v*100)/100, 'f', -1, 64) }

// svgPoints lists points to a tenth of a point, which is finer than print.
func svgPoints(points []point) []byte {
	var b []byte
	for i, p := range points {
		if i > 0 {
			b = append(b, ' ')
		}
		b = append(strconv.AppendFloat(b, math.Round(p.x*10)/10, 'f', -1, 64), ',')
		b = strconv.AppendFloat(b, math.Round(p.y*10)/10, 'f', -1, 64)
	}
	return b
}

func (p svgPainter) patch(e patch) {
	fmt.Fprintf(p.out, `<rect x="%s" y="%s" width="%s" height="%s" fill="%s"/>`+"\n",
		svgNumber(e.left), svgNumber(e.top), svgNumber(e.width()), svgNumber(e.height()), hex(e.color))
}

func (p svgPainter) line(e line) {
	tag, dashes := "polyline", ""
	if e.closed {
		tag = "polygon"
	}
	if e.dashed {
		dashes = fmt.Sprintf(` stroke-dasharray="%s"`, svgNumber(dashLength))
	}
	fmt.Fprintf(p.out, `<%s points="%s" fill="none" stroke="%s" stroke-width="%s"%s/>`+"\n",
		tag, svgPoints(e.points), hex(e.color), svgNumber(e.width), dashes)
}

func (p svgPainter) marks(e marks) {
	if len(e.at) == 1 {
		p.symbol(e.symbol, e.at[0])
		p.out.WriteByte('\n')
		return
	}
	id, defined := p.markers[e.symbol]
	if !defined {
		id = len(p.markers)
		p.markers[e.symbol] = id
		fmt.Fprintf(p.out, `<marker id="m%d" markerUnits="userSpaceOnUse" markerWidth="12" markerHeight="12" refX="6" refY="6">`, id)
		p.symbol(e.symbol, point{6, 6})
		p.out.WriteString("</marker>\n")
	}
	fmt.Fprintf(p.out, `<polyline fill="none" marker-start="url(#m%d)" marker-mid="url(#m%[1]d)" marker-end="url(#m%[1]d)" points="%s"/>`+"\n",
		id, svgPoints(e.at))
}

func (p svgPainter) symbol(s symbol, at point) {
	if s.shape == circle {
		fmt.Fprintf(p.out, `<circle cx="%s" cy="%s" r="%s"`, svgNumber(at.x), svgNumber(at.y), svgNumber(s.radius))
	} else {
		fmt.Fprintf(p.out, `<polygon points="%s"`, svgPoints(s.corners(at)))
	}
	if s.color.A < 0xff {
		fmt.Fprintf(p.out, ` fill-opacity="%s"`, svgNumber(float64(s.color.A)/0xff))
	}
	fmt.Fprintf(p.out, ` fill="%s"/>`, hex(s.color))
}

func (p svgPainter) label(e label) {
	at := e.place(0, baselineDrop*e.size)
	x, y := svgNumber(at.x), svgNumber(at.y)
	fmt.Fprintf(p.out, `<text x="%s" y="%s" font-size="%s" fill="%s"`, x, y, svgNumber(e.size), hex(e.color))
	switch e.align {
	case alignMiddle:
		p.out.WriteString(` text-anchor="middle"`)
	case alignEnd:
		p.out.WriteString(` text-anchor="end"`)
	}
	if e.bold {
		p.out.WriteString(` font-weight="bold"`)
	}
	if e.upright {
		fmt.Fprintf(p.out, ` transform="rotate(-90 %s %s)"`, x, y)
	}
	fmt.Fprintf(p.out, ">%s</text>\n", html.EscapeString(e.text))
}
