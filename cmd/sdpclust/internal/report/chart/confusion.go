package chart

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// maxConfusionSide is the most classes, and the most clusters, that get a line
// of their own; the rest are added up in one more.
const maxConfusionSide = 32

func (c Confusion) check() error {
	n := len(c.Classes)
	switch {
	case len(c.Counts) != n || len(c.Matching) != n:
		return fmt.Errorf("a confusion table has %d Classes, %d Counts and %d Matching", n, len(c.Counts), len(c.Matching))
	case n == 0 || len(c.Counts[0]) == 0:
		return errors.New("a confusion table needs a class and a cluster")
	}
	for i, counts := range c.Counts {
		if len(counts) != len(c.Counts[0]) {
			return fmt.Errorf("class %q has %d counts for %d clusters", c.Classes[i], len(counts), len(c.Counts[0]))
		}
	}
	return checkIndices("cluster", c.Matching, -1, len(c.Counts[0]))
}

// confusionTable is what is drawn of a Confusion.
type confusionTable struct {
	// classes and clusters are the indices that have a line of their own.
	classes, clusters []int
	// rowNames and columnNames end with the line for the rest, if there is one.
	rowNames, columnNames []string
	counts                [][]float64
	totals                []float64
}

func sum(values []float64) float64 {
	total := 0.0
	for _, v := range values {
		total += v
	}
	return total
}

// shownClasses returns the matched classes and then the largest, up to the
// limit, in their own order but with the matched ones first.
func (c Confusion) shownClasses() []int {
	classes := make([]int, len(c.Classes))
	totals := make([]float64, len(c.Classes))
	for i := range classes {
		classes[i], totals[i] = i, sum(c.Counts[i])
	}
	matchedFirst := func(a, b int) int { return cmp.Compare(min(c.Matching[b], 0), min(c.Matching[a], 0)) }
	slices.SortStableFunc(classes, func(a, b int) int { return cmp.Or(matchedFirst(a, b), cmp.Compare(totals[b], totals[a])) })
	classes = classes[:min(len(classes), maxConfusionSide)]
	slices.SortFunc(classes, func(a, b int) int { return cmp.Or(matchedFirst(a, b), cmp.Compare(a, b)) })
	return classes
}

// shownClusters orders the clusters so that the matches lie on the diagonal.
func (c Confusion) shownClusters(classes []int) []int {
	var clusters []int
	include := func(cluster int) {
		if cluster >= 0 && len(clusters) < maxConfusionSide && !slices.Contains(clusters, cluster) {
			clusters = append(clusters, cluster)
		}
	}
	for _, class := range classes {
		include(c.Matching[class])
	}
	for cluster := range c.Counts[0] {
		include(cluster)
	}
	return clusters
}

// lineOf maps each of n indices to its place among those shown, or to the
// place after them.
func lineOf(shown []int, n int) []int {
	lines := slices.Repeat([]int{len(shown)}, n)
	for line, i := range shown {
		lines[i] = line
	}
	return lines
}

func (c Confusion) table() confusionTable {
	t := confusionTable{classes: c.shownClasses()}
	t.clusters = c.shownClusters(t.classes)
	for _, class := range t.classes {
		t.rowNames = append(t.rowNames, bodyFont.shorten(c.Classes[class], nameWidth))
	}
	if rest := len(c.Classes) - len(t.classes); rest > 0 {
		t.rowNames = append(t.rowNames, counted(rest, "other", "others"))
	}
	for _, cluster := range t.clusters {
		t.columnNames = append(t.columnNames, clusterNumber(cluster))
	}
	if len(c.Counts[0]) > len(t.clusters) {
		t.columnNames = append(t.columnNames, "rest")
	}
	t.totals = make([]float64, len(t.rowNames))
	for range t.rowNames {
		t.counts = append(t.counts, make([]float64, len(t.columnNames)))
	}
	row, column := lineOf(t.classes, len(c.Classes)), lineOf(t.clusters, len(c.Counts[0]))
	for class, counts := range c.Counts {
		for cluster, v := range counts {
			t.counts[row[class]][column[cluster]] += v
			t.totals[row[class]] += v
		}
	}
	return t
}

func (c Confusion) subtitle() string {
	s := percent(c.Accuracy) + " of the rows are in the cluster matched to their class"
	if c.Baseline > 0 {
		s += "; guessing the largest class gives " + percent(c.Baseline)
	}
	return s
}

func (c Confusion) layOut() *figure {
	t := c.table()
	rows, columns := float64(len(t.rowNames)), float64(len(t.columnNames))
	ft := axisFont
	if columns > 12 || rows > 20 {
		ft.size = 8
	}
	head := font{ft.size, true, ink}
	narrowest, totalWidth := head.widest(t.columnNames), tickFont.width("Rows")
	for i, counts := range t.counts {
		totalWidth = max(totalWidth, tickFont.width(amount(t.totals[i])))
		for _, v := range counts {
			narrowest = max(narrowest, ft.width(amount(v)))
		}
	}
	left := margin + axisFont.leading() + 6 + bodyFont.widest(t.rowNames) + 6
	right := 8 + totalWidth + margin
	cell := point{x: max(narrowest+5, min((pageWidth-left-right)/columns, 150))}
	cell.y = max(15, min(cell.x, 260/rows, 48))

	f := newFigure(max(pageWidth, left+columns*cell.x+right), c.Title, "Known classes against clusters", c.subtitle())
	top := f.height + 2*rowHeight
	area := box{left, top, left + columns*cell.x, top + rows*cell.y}
	f.text(axisFont, "Cluster", point{area.middle().x, f.height + rowHeight/2}, alignMiddle)
	for j, name := range t.columnNames {
		f.text(head, name, point{left + (float64(j)+0.5)*cell.x, top - rowHeight/2}, alignMiddle)
	}
	f.text(tickFont, "Rows", point{area.right + 8 + totalWidth, top - rowHeight/2}, alignEnd)
	f.uprightText(axisFont, axisFont.shorten(cmp.Or(clean(c.Label), "Class"), area.height()+rowHeight), point{margin + 5, area.middle().y})
	for i, name := range t.rowNames {
		y := top + (float64(i)+0.5)*cell.y
		f.text(bodyFont, name, point{left - 6, y}, alignEnd)
		f.text(tickFont, amount(t.totals[i]), point{area.right + 8 + totalWidth, y}, alignEnd)
	}
	t.drawCells(f, area, ft, c.Matching)
	f.height = area.bottom + 12
	drawColorKey(f, left, sequential, "Share of the class's rows", "0%", "25%", "50%", "75%", "100%")
	return f.finish(namesNote(c.ClusterNames), "Outlined cells match classes to clusters one to one; the clusters are ordered to put them on the diagonal.")
}

func (t confusionTable) drawCells(f *figure, area box, ft font, matching []int) {
	w, h := area.width()/float64(len(t.columnNames)), area.height()/float64(len(t.rowNames))
	cell := func(i, j int) box {
		left, top := area.left+float64(j)*w, area.top+float64(i)*h
		return box{left, top, left + w, top + h}
	}
	for i, counts := range t.counts {
		for j, v := range counts {
			if v != 0 {
				drawCell(f, cell(i, j), sequential.at(0.04+0.96*v/t.totals[i]), ft, amount(v))
			} else if len(counts) <= 12 {
				f.text(font{ft.size, false, framePen.color}, "0", cell(i, j).middle(), alignMiddle)
			}
		}
	}
	for i := range len(t.rowNames) + 1 {
		f.stroke(gridPen, point{area.left, cell(i, 0).top}, point{area.right, cell(i, 0).top})
	}
	for j := range len(t.columnNames) + 1 {
		f.stroke(gridPen, point{cell(0, j).left, area.top}, point{cell(0, j).left, area.bottom})
	}
	for i, class := range t.classes {
		if j := slices.Index(t.clusters, matching[class]); j >= 0 {
			f.outline(pen{color: rgb(0xe69f00), width: min(h/12, 2)}, cell(i, j).grown(-min(h/24, 1)))
		}
	}
}
