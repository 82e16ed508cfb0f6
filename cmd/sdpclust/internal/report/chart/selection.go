package chart

import (
	"errors"
	"fmt"
	"slices"
)

func (s Selection) check() error {
	if len(s.Candidates) == 0 {
		return errors.New("a selection needs a candidate")
	}
	for i, c := range s.Candidates[1:] {
		if c.Clusters <= s.Candidates[i].Clusters {
			return fmt.Errorf("the candidate with %d clusters comes after that with %d", c.Clusters, s.Candidates[i].Clusters)
		}
	}
	return nil
}

func (s Selection) layOut() *figure {
	const height, heading = 125.0, 18.0
	subtitle := "No number is recommended: the table shows no clear clusters"
	if s.Recommended > 0 {
		subtitle = "Recommended: " + counted(s.Recommended, "cluster", "clusters")
	}
	for i, k := range s.RunnersUp {
		if i == 0 {
			subtitle += fmt.Sprintf("; next best (thin rings): %d", k)
		} else {
			subtitle += fmt.Sprintf(", %d", k)
		}
	}
	f := newFigure(pageWidth, s.Title, "Choosing the number of clusters", subtitle)

	var ks, wssd, silhouettes []float64
	for _, c := range s.Candidates {
		ks, wssd, silhouettes = append(ks, float64(c.Clusters)), append(wssd, c.WSSD), append(silhouettes, c.Silhouette)
	}
	air := max(0.4, 0.03*(ks[len(ks)-1]-ks[0]))
	x := axis{span: span{lo: ks[0] - air, hi: ks[len(ks)-1] + air}, name: "Number of clusters", whole: true}
	// Both axes include zero: a scale fitted to the values alone would make
	// the ripples of a table without clusters look like a peak.
	curves := []struct {
		axis
		heading string
		values  []float64
	}{
		{axis{span: spanOf(append([]float64{0}, wssd...)), name: "Sum of squares (wssd)"}, "Variation left within the clusters: look for a bend", wssd},
		{axis{span: spanOf(append([]float64{0, 0.5}, silhouettes...)), name: "Silhouette"}, "Separation of the clusters: higher is better", silhouettes},
	}
	left := margin + max(curves[0].leftRoom(height), curves[1].leftRoom(height))
	var p panel
	for _, c := range curves {
		f.text(headingFont, c.heading, point{left, f.height + heading/2}, alignStart)
		p = newPanel(box{left, f.height + heading, f.width - margin, f.height + heading + height}, x, c.axis)
		p.drawFrame(f)
		p.labelLeftTicks(f)
		f.nameLeft(c.name, p.box)
		s.drawCurve(f, p, c.values)
		f.height = p.x.labelTicks(f, p.box, p.bottom) + 2
	}
	f.nameBelow(x.name, p.box)
	return f.finish(s.Rule)
}

// drawCurve joins the values, with a break at any unknown one, and rings the
// recommended one and the runners-up.
func (s Selection) drawCurve(f *figure, p panel, values []float64) {
	curve := pen{color: blue, width: 1.4}
	var points []point
	for i, v := range values {
		if !finite(v) {
			continue
		}
		at := p.at(float64(s.Candidates[i].Clusters), v)
		if i > 0 && finite(values[i-1]) {
			f.stroke(curve, points[len(points)-1], at)
		}
		points = append(points, at)
	}
	accent := rgb(0xd55e00)
	for i, c := range s.Candidates {
		if slices.Contains(s.RunnersUp, c.Clusters) && finite(values[i]) {
			at := p.at(float64(c.Clusters), values[i])
			f.mark(symbol{circle, 5, accent}, at)
			f.mark(symbol{circle, 4.4, white}, at)
		}
	}
	radius := min(max(p.width()/float64(3*len(values)), 0.7), 2.8)
	f.mark(symbol{circle, radius, blue}, points...)

	i := slices.IndexFunc(s.Candidates, func(c Candidate) bool { return c.Clusters == s.Recommended })
	if i < 0 {
		return
	}
	x := p.x.at(float64(s.Recommended))
	f.stroke(pen{accent, 0.9, true}, point{x, p.top}, point{x, p.bottom})
	if finite(values[i]) {
		at := point{x, p.y.at(values[i])}
		f.mark(symbol{circle, 5.5, accent}, at)
		f.mark(symbol{circle, 4.2, white}, at)
		f.mark(symbol{circle, 2.8, accent}, at)
	}
}
