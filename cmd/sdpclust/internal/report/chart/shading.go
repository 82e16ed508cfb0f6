package chart

import "image/color"

// drawCell draws one cell of a shaded table.
func drawCell(f *figure, cell box, shade color.NRGBA, ft font, text string) {
	f.fill(cell.grown(-0.4), shade)
	ft.color = inkOn(shade)
	f.text(ft, text, cell.middle(), alignMiddle)
}

// drawColorKey draws a ramp at the foot of the figure, as near to left as it
// fits, with the ticks spread evenly from end to end.
func drawColorKey(f *figure, left float64, r ramp, name string, ticks ...string) {
	const (
		width, height = 200.0, 8.0
		steps         = 50
	)
	left = min(left, f.width-margin-width-25)
	f.text(bodyFont, name, point{left, f.height + bodyFont.size/2}, alignStart)
	bar := box{left, f.height + 13, left + width, f.height + 13 + height}
	// Each step runs to the end of the bar, so that no seam shows between two.
	for i := range steps {
		f.fill(box{left + width*float64(i)/steps, bar.top, bar.right, bar.bottom}, r.at(float64(i)/(steps-1)))
	}
	for i, text := range ticks {
		x := left + width*float64(i)/float64(len(ticks)-1)
		f.stroke(framePen, point{x, bar.bottom}, point{x, bar.bottom + tickLength})
		f.text(noteFont, text, point{x, bar.bottom + 9}, alignMiddle)
	}
	f.height = bar.bottom + 13
}
