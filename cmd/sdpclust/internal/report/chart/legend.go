package chart

import (
	"fmt"
	"strings"
)

const (
	legendLine   = 13.0
	legendRadius = 3.2
	legendGap    = 12.0
	// A legend has at most two columns of this many clusters.
	legendColumnLength = 26
	maxLegendEntries   = 2 * legendColumnLength
)

// sizeLegend is a table of each cluster's symbol, number and size.
type sizeLegend struct {
	sizes, entries []string
	omitted        int
	columns, rows  int
}

func newSizeLegend(sizes []int, names []string) sizeLegend {
	shown := min(len(sizes), maxLegendEntries)
	l := sizeLegend{omitted: len(sizes) - shown, columns: 1 + (shown-1)/legendColumnLength}
	l.rows = (shown + l.columns - 1) / l.columns
	for c, size := range sizes[:shown] {
		l.sizes, l.entries = append(l.sizes, count(size)), append(l.entries, clusterEntry(c, names))
	}
	return l
}

// clusterEntry returns a cluster's number, with its name if it has one.
func clusterEntry(c int, names []string) string {
	const entryWidth = 100
	if c >= len(names) || names[c] == "" {
		return clusterNumber(c)
	}
	return clusterNumber(c) + " " + bodyFont.shorten(names[c], entryWidth)
}

// namesNote lists the clusters' names, for a chart that has room only for numbers.
func namesNote(names []string) string {
	var entries []string
	for c, name := range names[:min(len(names), maxLegendEntries)] {
		if name != "" {
			entries = append(entries, clusterEntry(c, names))
		}
	}
	if entries == nil {
		return ""
	}
	return "Named clusters: " + strings.Join(entries, "; ") + "."
}

// columnWidth leaves some air, since an SVG viewer may take a wider font.
func (l sizeLegend) columnWidth() float64 {
	return max(tickFont.width("Cluster"), 11+1.1*bodyFont.widest(l.entries)) + 6 + max(tickFont.width("Rows"), tickFont.widest(l.sizes))
}

func (l sizeLegend) width() float64 {
	return float64(l.columns)*(l.columnWidth()+legendGap) - legendGap
}

// draw places the legend by its top left corner and returns its foot.
func (l sizeLegend) draw(f *figure, corner point) float64 {
	for c, size := range l.sizes {
		left := corner.x + float64(c/l.rows)*(l.columnWidth()+legendGap)
		right := left + l.columnWidth()
		y := corner.y + (float64(c%l.rows)+1.5)*legendLine
		if c%l.rows == 0 {
			f.text(bodyFont, "Cluster", point{left, y - legendLine - 2}, alignStart)
			f.text(tickFont, "Rows", point{right, y - legendLine - 2}, alignEnd)
		}
		drawLegendEntry(f, c, l.entries[c], point{left, y})
		f.text(tickFont, size, point{right, y}, alignEnd)
	}
	foot := corner.y + float64(l.rows+1)*legendLine
	if l.omitted > 0 {
		f.text(tickFont, fmt.Sprintf("and %s more", count(l.omitted)), point{corner.x, foot + legendLine/2}, alignStart)
		foot += legendLine
	}
	return foot
}

func drawLegendEntry(f *figure, cluster int, text string, at point) {
	f.mark(clusterSymbol(cluster, legendRadius), point{at.x + 4, at.y})
	f.text(bodyFont, text, point{at.x + 11, at.y}, alignStart)
}

// drawLegendLines lists the symbols of k clusters across the foot of the figure.
func drawLegendLines(f *figure, k int) {
	const entryWidth = 30
	shown := min(k, maxLegendEntries)
	left := margin + bodyFont.width("Cluster") + 8
	perLine := int((f.width - margin - left) / entryWidth)
	f.text(bodyFont, "Cluster", point{margin, f.height + legendLine/2}, alignStart)
	for c := range shown {
		drawLegendEntry(f, c, clusterNumber(c), point{left + entryWidth*float64(c%perLine), f.height + (float64(c/perLine)+0.5)*legendLine})
	}
	f.height += float64(1+(shown-1)/perLine) * legendLine
	if k > shown {
		f.text(tickFont, fmt.Sprintf("and %s more", count(k-shown)), point{left, f.height + legendLine/2}, alignStart)
		f.height += legendLine
	}
}
