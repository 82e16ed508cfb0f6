package chart

import (
	"image/color"
	"io"
	"slices"
	"time"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	"codeberg.org/go-pdf/fpdf"
)

const pdfFamily = "LiberationSans"

// pdfPainter paints with the library under gonum's PDF canvas. That canvas
// garbles text outside ASCII, stamps the file with the time and needs a
// writable temporary folder; the library itself embeds a Unicode font.
type pdfPainter struct {
	doc     *fpdf.Fpdf
	opacity uint8
}

func writePDF(out io.Writer, f *figure) error {
	doc := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: f.width, Ht: f.height}})
	// A fixed date and order make the file repeatable.
	doc.SetCreationDate(time.Unix(0, 0).UTC())
	doc.SetModificationDate(time.Unix(0, 0).UTC())
	doc.SetCatalogSort(true)
	doc.SetTitle(drawable(f.title), true)
	// The library writes into the font it is given while it cuts out a subset.
	doc.AddUTF8FontFromBytes(pdfFamily, "", slices.Clone(liberationsansregular.TTF))
	doc.AddUTF8FontFromBytes(pdfFamily, "B", slices.Clone(liberationsansbold.TTF))
	doc.SetAutoPageBreak(false, 0)
	doc.AddPage()
	doc.SetLineCapStyle("butt")
	f.paint(&pdfPainter{doc, 0xff})
	return doc.Output(out)
}

func (p *pdfPainter) setOpacity(opacity uint8) {
	if opacity != p.opacity {
		p.opacity = opacity
		p.doc.SetAlpha(float64(opacity)/0xff, "Normal")
	}
}

func (p *pdfPainter) setFill(c color.NRGBA) {
	p.setOpacity(c.A)
	p.doc.SetFillColor(int(c.R), int(c.G), int(c.B))
}

func (p *pdfPainter) trace(points []point) {
	p.doc.MoveTo(points[0].x, points[0].y)
	for _, q := range points[1:] {
		p.doc.LineTo(q.x, q.y)
	}
}

func (p *pdfPainter) patch(e patch) {
	p.setFill(e.color)
	p.doc.Rect(e.left, e.top, e.width(), e.height(), "F")
}

func (p *pdfPainter) line(e line) {
	var dashes []float64
	if e.dashed {
		dashes = []float64{dashLength, dashLength}
	}
	p.setOpacity(e.color.A)
	p.doc.SetDrawColor(int(e.color.R), int(e.color.G), int(e.color.B))
	p.doc.SetLineWidth(e.width)
	p.doc.SetDashPattern(dashes, 0)
	p.trace(e.points)
	if e.closed {
		p.doc.ClosePath()
	}
	p.doc.DrawPath("D")
}

func (p *pdfPainter) marks(e marks) {
	p.setFill(e.color)
	for _, at := range e.at {
		if e.shape == circle {
			p.doc.Circle(at.x, at.y, e.radius, "F")
			continue
		}
		p.trace(e.corners(at))
		p.doc.DrawPath("F")
	}
}

func (p *pdfPainter) label(e label) {
	style := ""
	if e.bold {
		style = "B"
	}
	p.setFill(e.color)
	p.doc.SetTextColor(int(e.color.R), int(e.color.G), int(e.color.B))
	p.doc.SetFont(pdfFamily, style, e.size)
	text := drawable(e.text)
	start := e.place(-float64(e.align)*e.width(text), baselineDrop*e.size)
	if e.upright {
		p.doc.TransformBegin()
		p.doc.TransformRotate(90, start.x, start.y)
		defer p.doc.TransformEnd()
	}
	p.doc.Text(start.x, start.y, text)
}
