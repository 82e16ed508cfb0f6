package chart

import (
	"image/color"
	"image/png"
	"io"
	"math"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
)

const (
	// A PNG has three pixels to the point, or two if it would exceed maxPixels.
	sharpDPI, coarseDPI = 216, 144
	maxPixels           = 3e6
)

// pngPainter paints on gonum's raster canvas, whose y grows upwards.
type pngPainter struct {
	canvas *vgimg.Canvas
	height float64
	glyphs sfnt.Buffer
	path   vg.Path
	err    error
}

func writePNG(out io.Writer, f *figure) error {
	dpi := sharpDPI
	if f.width*f.height*(sharpDPI/72)*(sharpDPI/72) > maxPixels {
		dpi = coarseDPI
	}
	width, height := math.Ceil(f.width), math.Ceil(f.height)
	p := &pngPainter{height: height, canvas: vgimg.NewWith(vgimg.UseWH(vg.Length(width), vg.Length(height)), vgimg.UseDPI(dpi))}
	f.paint(p)
	if p.err != nil {
		return p.err
	}
	encoder := png.Encoder{CompressionLevel: png.BestSpeed}
	return encoder.Encode(out, p.canvas.Image())
}

func (p *pngPainter) at(q point) vg.Point {
	return vg.Point{X: vg.Length(q.x), Y: vg.Length(p.height - q.y)}
}

func (p *pngPainter) trace(points []point, closed bool) {
	p.path.Move(p.at(points[0]))
	for _, q := range points[1:] {
		p.path.Line(p.at(q))
	}
	if closed {
		p.path.Close()
	}
}

// fill fills the path, and starts a new one.
func (p *pngPainter) fill(c color.NRGBA) {
	p.canvas.SetColor(c)
	p.canvas.Fill(p.path)
	p.path = p.path[:0]
}

func (p *pngPainter) patch(e patch) {
	p.trace(e.corners(), true)
	p.fill(e.color)
}

func (p *pngPainter) line(e line) {
	var dashes []vg.Length
	if e.dashed {
		dashes = []vg.Length{dashLength, dashLength}
	}
	p.trace(e.points, e.closed)
	p.canvas.SetColor(e.color)
	p.canvas.SetLineWidth(vg.Length(e.width))
	p.canvas.SetLineDash(dashes, 0)
	p.canvas.Stroke(p.path)
	p.path = p.path[:0]
}

func (p *pngPainter) marks(e marks) {
	outline := e.corners(point{})
	if e.shape == circle {
		// A polygon with sides of under a point looks round, and is far
		// quicker to fill than the canvas's arcs.
		sides := 8 + 4*math.Ceil(e.radius*e.radius/2)
		for i := 0.0; i < sides; i++ {
			sin, cos := math.Sincos(2 * math.Pi * i / sides)
			outline = append(outline, point{e.radius * cos, e.radius * sin})
		}
	}
	moved := make([]point, len(outline))
	for _, at := range e.at {
		for i, q := range outline {
			moved[i] = point{at.x + q.x, at.y + q.y}
		}
		p.trace(moved, true)
		p.fill(e.color)
	}
}

// label fills the outlines of the letters. The canvas's own FillString
// resamples a bitmap of each letter, which is slower and blurs it.
func (p *pngPainter) label(e label) {
	text := drawable(e.text)
	along := -float64(e.align) * e.width(text)
	at := func(q fixed.Point26_6) vg.Point {
		return p.at(e.place(along+e.size*float64(q.X)/unitsPerEm, e.size*(baselineDrop+float64(q.Y)/unitsPerEm)))
	}
	for _, r := range text {
		index, advance := e.glyph(&p.glyphs, r)
		segments, err := e.face().LoadGlyph(&p.glyphs, index, fixed.Int26_6(unitsPerEm), nil)
		if err != nil {
			p.err = err
			return
		}
		for _, s := range segments {
			switch s.Op {
			case sfnt.SegmentOpMoveTo:
				p.path.Move(at(s.Args[0]))
			case sfnt.SegmentOpLineTo:
				p.path.Line(at(s.Args[0]))
			case sfnt.SegmentOpQuadTo:
				p.path.QuadTo(at(s.Args[0]), at(s.Args[1]))
			case sfnt.SegmentOpCubeTo:
				p.path.CubeTo(at(s.Args[0]), at(s.Args[1]), at(s.Args[2]))
			}
		}
		along += advance * e.size
	}
	p.fill(e.color)
}
