package chart

import (
	"fmt"
	"image/color"
	"math"
)

func rgb(v uint32) color.NRGBA { return color.NRGBA{uint8(v >> 16), uint8(v >> 8), uint8(v), 0xff} }

func hex(c color.NRGBA) string { return fmt.Sprintf("#%02x%02x%02x", c.R, c.G, c.B) }

var (
	white  = rgb(0xffffff)
	ink    = rgb(0x1a1a1a)
	muted  = rgb(0x595959)
	shaded = rgb(0xefefef)
	blue   = rgb(0x2166ac)
	red    = rgb(0xb2182b)

	gridPen   = pen{color: rgb(0xe8e8e8), width: 0.5}
	framePen  = pen{color: rgb(0x8c8c8c), width: 0.6}
	leaderPen = pen{color: muted, width: 0.5}
)

// clusterColors stay apart under the three kinds of colour blindness. The
// first six are from Okabe and Ito (2008); after the tenth, each is the colour
// farthest from those before it under any kind of vision. Their number is
// coprime to that of the shapes, so 210 clusters have symbols of their own.
var clusterColors = []color.NRGBA{
	rgb(0x0072b2), rgb(0xe69f00), rgb(0x009e73), rgb(0xcc79a7), rgb(0x56b4e9),
	rgb(0xd55e00), rgb(0x332288), rgb(0x882255), rgb(0xccc07a), rgb(0x222222),
	rgb(0x554400), rgb(0x9988ff), rgb(0xcc0044), rgb(0x883388), rgb(0x88ccaa),
	rgb(0x556644), rgb(0x77aa44), rgb(0xff7788), rgb(0x775577), rgb(0xaabbdd),
	rgb(0x885500), rgb(0x6655cc), rgb(0x889955), rgb(0x7788dd), rgb(0x7777aa),
	rgb(0x558855), rgb(0x3355aa), rgb(0xaacc44), rgb(0xbb5533), rgb(0xcc2288),
}

// ClusterColor returns the colour that the charts give a cluster (indexed
// from 0), as "#rrggbb". The colours repeat after 30 clusters.
func ClusterColor(cluster int) string { return hex(clusterColor(cluster)) }

func clusterColor(cluster int) color.NRGBA {
	return clusterColors[max(cluster, 0)%len(clusterColors)]
}

// shape indexes outlines.
type shape int

const circle shape = 0

// outlines holds the corners of each shape, scaled to look as large as a
// circle of radius 1. The circle itself has none.
var outlines = [][]point{
	circle: nil,
	{{0, -1.35}, {1.25, 0.85}, {-1.25, 0.85}},
	{{-0.88, -0.88}, {0.88, -0.88}, {0.88, 0.88}, {-0.88, 0.88}},
	{{0, -1.3}, {1.15, 0}, {0, 1.3}, {-1.15, 0}},
	{{0, 1.35}, {-1.25, -0.85}, {1.25, -0.85}},
	fourArms(point{-0.4, -1.2}, point{0.4, -1.2}, point{0.4, -0.4}),
	fourArms(point{0, -0.55}, point{0.58, -1.13}, point{1.13, -0.58}),
}

// fourArms repeats the corners of one arm at each quarter turn.
func fourArms(arm ...point) []point {
	var corners []point
	for range 4 {
		corners = append(corners, arm...)
		for i, p := range arm {
			arm[i] = point{-p.y, p.x}
		}
	}
	return corners
}

// symbol is a filled shape.
type symbol struct {
	shape  shape
	radius float64
	color  color.NRGBA
}

func clusterSymbol(cluster int, radius float64) symbol {
	return symbol{shape(cluster % len(outlines)), radius, clusterColor(cluster)}
}

// corners returns the outline of a symbol centred on at; a circle has none.
func (s symbol) corners(at point) []point {
	corners := make([]point, len(outlines[s.shape]))
	for i, p := range outlines[s.shape] {
		corners[i] = point{at.x + s.radius*p.x, at.y + s.radius*p.y}
	}
	return corners
}

// ramp is a colour scale through evenly spaced stops.
type ramp []color.NRGBA

// Both ramps are from Brewer's colour-blind safe schemes, RdBu and Blues.
var (
	diverging  = ramp{blue, rgb(0x67a9cf), rgb(0xd1e5f0), rgb(0xf7f7f7), rgb(0xfddbc7), rgb(0xef8a62), red}
	sequential = ramp{rgb(0xf7fbff), rgb(0xc6dbef), rgb(0x6baed6), rgb(0x2171b5), rgb(0x08306b)}
)

// at returns the colour at t, which is clamped to [0, 1]; NaN is white.
func (r ramp) at(t float64) color.NRGBA {
	if math.IsNaN(t) {
		return white
	}
	t = min(max(t, 0), 1) * float64(len(r)-1)
	i := min(int(t), len(r)-2)
	mix := func(a, b uint8) uint8 {
		return uint8(math.Round(float64(a) + (t-float64(i))*(float64(b)-float64(a))))
	}
	return color.NRGBA{mix(r[i].R, r[i+1].R), mix(r[i].G, r[i+1].G), mix(r[i].B, r[i+1].B), 0xff}
}

// inkOn returns black or white, whichever contrasts more with the background.
func inkOn(background color.NRGBA) color.NRGBA {
	light := func(v uint8) float64 { return math.Pow(float64(v)/255, 2.2) }
	// At this luminance WCAG's contrast ratios to black and to white are equal.
	const even = 0.179
	if 0.2126*light(background.R)+0.7152*light(background.G)+0.0722*light(background.B) < even {
		return white
	}
	return rgb(0)
}
