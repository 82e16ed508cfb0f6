package chart

import (
	"errors"
	"fmt"
	"math"
)

const (
	maxProfileColumns = 20
	// maxPrintedClusters is the most clusters whose means are printed; beyond
	// it there is only room for their shades.
	maxPrintedClusters = 40
	// deepestShade is the deviation that gets the ends of the colour scale.
	deepestShade = 2.0
	nameWidth    = 130.0
	rowHeight    = 16.0
)

func (p Profiles) check() error {
	k := len(p.Sizes)
	if k == 0 || len(p.Columns) == 0 {
		return errors.New("profiles need a cluster and a column")
	}
	for _, c := range p.Columns {
		if len(c.Means) != k || len(c.Deviations) != k || c.Texts != nil && len(c.Texts) != k+1 {
			return fmt.Errorf("the profile of %q has %d Means and %d Deviations for %d clusters", c.Name, len(c.Means), len(c.Deviations), k)
		}
	}
	return nil
}

// profileTable is the text of Profiles and the widths that it needs.
type profileTable struct {
	columns []ColumnProfile
	// names heads the lines of cells: the sizes, then each column's means.
	// A line's first cell is that of all rows.
	names []string
	cells [][]string
	// left is where the cells begin, and cellWidth what the widest needs.
	left, cellWidth float64
}

func (p Profiles) table() profileTable {
	t := profileTable{columns: p.Columns[:min(len(p.Columns), maxProfileColumns)], names: []string{"Rows"}}
	sizes := []string{count(Map{Sizes: p.Sizes}.rows())}
	for _, size := range p.Sizes {
		sizes = append(sizes, count(size))
	}
	t.cells = [][]string{sizes}
	for _, c := range t.columns {
		t.names = append(t.names, bodyFont.shorten(c.Name, nameWidth))
		if c.Texts == nil {
			c.Texts = alike(append([]float64{c.Overall}, c.Means...), 3)
		}
		t.cells = append(t.cells, c.Texts)
	}
	t.left = margin + max(bodyFont.widest(t.names), headingFont.width("Cluster")) + 6
	t.cellWidth = 28
	for _, cells := range t.cells {
		t.cellWidth = max(t.cellWidth, bodyFont.widest(cells)+7)
	}
	return t
}

func (p Profiles) layOut() *figure {
	t := p.table()
	k := len(p.Sizes)
	// Many clusters go in up to three bands, one under the other, so that the
	// figure keeps the shape of a page.
	first := t.left + t.cellWidth + 4
	perBand, step := k, 520/float64(k)
	subtitle := "How far each cluster's mean is from the mean of all rows"
	if k <= maxPrintedClusters {
		subtitle = "Each cluster's average in the table's own units, shaded by how far it is from that of all rows"
		fit := max(int((560-first)/t.cellWidth), 6)
		bands := min((k+fit-1)/fit, 3)
		perBand = (k + bands - 1) / bands
		step = max(t.cellWidth, min((pageWidth-margin-first)/float64(perBand), 140))
	}
	if p.RowScaled {
		subtitle = "The rows were scaled, so the shades show a column's size beside the others in its row"
	}
	f := newFigure(max(pageWidth, first+step*float64(perBand)+margin), p.Title, "Profiles of the clusters", subtitle)
	for from := 0; from < k; from += perBand {
		t.drawNames(f)
		for c := from; c < min(from+perBand, k); c++ {
			left := first + step*float64(c-from)
			t.drawCluster(f, c, left, left+step)
		}
		f.height += rowHeight*float64(len(t.names)+1) + 10
	}
	drawColorKey(f, first, diverging, "Standard deviations from the mean of all rows",
		"−2 or less", "−1", "0", "+1", "+2 or more")
	if total := max(p.TotalColumns, len(p.Columns)); total > len(t.columns) {
		return f.finish(namesNote(p.ClusterNames), fmt.Sprintf("Showing %d of the %s columns.", len(t.columns), count(total)))
	}
	return f.finish(namesNote(p.ClusterNames))
}

// drawNames draws the start of a band: the names and the means of all rows.
func (t profileTable) drawNames(f *figure) {
	overall := t.left + t.cellWidth/2
	f.text(headingFont, "Cluster", point{t.left - 6, f.height + rowHeight/2}, alignEnd)
	f.text(headingFont, "All", point{overall, f.height + rowHeight/2}, alignMiddle)
	for i, name := range t.names {
		ft, y := bodyFont, f.height+rowHeight*(float64(i)+1.5)
		if i == 0 {
			ft = tickFont
		}
		f.text(ft, name, point{t.left - 6, y}, alignEnd)
		f.text(ft, t.cells[i][0], point{overall, y}, alignMiddle)
	}
}

func (t profileTable) drawCluster(f *figure, c int, left, right float64) {
	middle, width := (left+right)/2, right-left
	k := len(t.cells[0]) - 1
	printed := k <= maxPrintedClusters
	head := point{middle, f.height + rowHeight/2}
	if printed {
		shift := (headingFont.width(clusterNumber(c)) - 9) / 2
		f.mark(clusterSymbol(c, legendRadius), point{middle - shift - 6, head.y})
		f.text(headingFont, clusterNumber(c), point{middle - shift, head.y}, alignStart)
		f.text(tickFont, t.cells[0][c+1], point{middle, head.y + rowHeight}, alignMiddle)
	} else if every := 5 * int(math.Ceil(32/(5*width))); (c+1)%every == 0 {
		f.text(headingFont, clusterNumber(c), head, alignMiddle)
		f.stroke(framePen, point{middle, head.y + 8}, point{middle, f.height + 2*rowHeight})
	}
	for i, column := range t.columns {
		top := f.height + rowHeight*float64(i+2)
		cell := box{left, top, right, top + rowHeight}
		shade := diverging.at(0.5 + column.Deviations[c]/(2*deepestShade))
		if printed {
			drawCell(f, cell, shade, bodyFont, t.cells[i+1][c+1])
		} else {
			f.fill(box{left, top + 0.4, right, cell.bottom - 0.4}, shade)
		}
	}
}
