package chart

import (
	"math"
	"slices"
)

// maxNamedPoints is the most points that are named. In a map of so few, no
// label may cover a point either.
const maxNamedPoints = 80

// scatter is a map's points in a panel, and the room that is left for labels.
type scatter struct {
	f *figure
	panel
	// points and centres are NaN where the map has no place for them.
	points, centres []point
	radius          float64
	// taken is what no label may cover, and labels what no leader may cross.
	taken, labels []box
}

// drawScatter draws the points, smaller and fainter the more there are.
func drawScatter(f *figure, p panel, m Map) *scatter {
	s := &scatter{f: f, panel: p}
	s.locate(m)
	spacing := math.Sqrt(p.width() * p.height() / float64(max(len(m.X), 1)))
	s.radius = min(max(0.58*math.Sqrt(spacing), 0.9), 3.2)
	opacity := uint8(min(150+4*spacing, 235))

	// The clusters take turns in layers, so that the last does not bury the rest.
	layers := min(1+len(m.X)/300, 8)
	k := len(m.Sizes)
	batches := make([][]point, layers*k)
	for i, at := range s.points {
		if !finite(at.x) {
			continue
		}
		b := i%layers*k + m.Cluster[i]
		batches[b] = append(batches[b], at)
		if len(m.X) <= maxNamedPoints {
			s.taken = append(s.taken, around(at, s.radius+0.5))
		}
	}
	for b, batch := range batches {
		sym := clusterSymbol(b%k, s.radius)
		sym.color.A = opacity
		f.mark(sym, batch...)
	}
	return s
}

func (s *scatter) locate(m Map) {
	at := func(x, y float64) point {
		if !finite(x) || !finite(y) {
			return point{math.NaN(), math.NaN()}
		}
		return s.at(x, y)
	}
	seen := make([]float64, len(m.Sizes))
	for i, x := range m.X {
		if !m.oneAxis() {
			s.points = append(s.points, at(x, m.Y[i]))
			continue
		}
		// Multiples of the golden ratio fill a strip evenly, in any number.
		c := m.Cluster[i]
		_, jitter := math.Modf(0.5 + seen[c]*math.Phi)
		seen[c]++
		s.points = append(s.points, at(x, float64(c+1)+0.7*(jitter-0.5)))
	}
	for c, x := range m.CentroidX {
		if m.oneAxis() {
			s.centres = append(s.centres, at(x, float64(c+1)))
		} else {
			s.centres = append(s.centres, at(x, m.CentroidY[c]))
		}
	}
}

// claim takes the room for a label if it is free.
func (s *scatter) claim(b box) bool {
	if !s.holds(b) || slices.ContainsFunc(s.taken, b.overlaps) {
		return false
	}
	s.taken, s.labels = append(s.taken, b), append(s.labels, b)
	return true
}

// dots covers a leader, the line from a point to its label, with small boxes.
func dots(from point, b box) []box {
	to := b.nearest(from)
	length := math.Hypot(to.x-from.x, to.y-from.y)
	var boxes []box
	for d := 0.0; d < length-1; d += 3 {
		boxes = append(boxes, around(point{from.x + (to.x-from.x)*d/length, from.y + (to.y-from.y)*d/length}, 0.5))
	}
	return boxes
}

// crosses reports whether a leader from p runs over a label, other than one
// that p itself lies under.
func (s *scatter) crosses(p point, path []box) bool {
	return slices.ContainsFunc(s.labels, func(b box) bool {
		return !b.overlaps(around(p, 0.5)) && slices.ContainsFunc(path, b.overlaps)
	})
}

// directions are the ways out from a point, in order of preference.
var directions = []point{
	{1, 0}, {-1, 0}, {0, -1}, {0, 1},
	{0.71, -0.71}, {-0.71, -0.71}, {0.71, 0.71}, {-0.71, 0.71},
}

// claimNear takes the nearest free room for a box with those half sides, at
// one of the gaps from a point. It returns the box and the gap.
func (s *scatter) claimNear(p, half point, gaps ...float64) (box, float64, bool) {
	for _, gap := range gaps {
		for _, d := range directions {
			c := point{p.x + d.x*gap + math.Round(d.x)*half.x, p.y + d.y*gap + math.Round(d.y)*half.y}
			b := box{c.x - half.x, c.y - half.y, c.x + half.x, c.y + half.y}
			if path := dots(p, b); !s.crosses(p, path) && s.claim(b) {
				s.taken = append(s.taken, path...)
				return b, gap, true
			}
		}
	}
	return box{}, 0, false
}

// numberCentres puts each cluster's number on its centre, or beside it with a
// line to the centre. It returns the number of clusters that found no room.
func (s *scatter) numberCentres() (unnumbered int) {
	ft := font{8.5, true, ink}
	if len(s.centres) > 9 {
		ft.size = 7.5
	}
	if s.width() < 250 {
		ft.size--
	}
	// More numbers than this would hide the points that they are about.
	centres := s.centres[:min(len(s.centres), maxLegendEntries, int(s.width()*s.height()/1000))]
	unnumbered = len(s.centres) - len(centres)
	radius := max(0.8*ft.size, ft.width(count(len(centres)))/2+2.2)

	places := make([]*point, len(centres))
	for c, centre := range centres {
		if finite(centre.x) && s.claim(around(centre, radius+0.3)) {
			places[c] = &centre
		}
	}
	for c, centre := range centres {
		if places[c] != nil || !finite(centre.x) {
			continue
		}
		b, _, ok := s.claimNear(centre, point{radius, radius}, 4, 8, 13, 19, 26)
		if !ok {
			unnumbered++
			continue
		}
		places[c] = new(b.middle())
		s.taken = append(s.taken, around(centre, 1.5))
		s.f.stroke(pen{color: ink, width: 0.7}, centre, b.middle())
		s.f.mark(symbol{circle, 1.3, ink}, centre)
	}
	for c, at := range places {
		if at != nil {
			s.f.mark(symbol{circle, radius, clusterColor(c)}, *at)
			s.f.mark(symbol{circle, radius - 1.3, white}, *at)
			s.f.text(ft, clusterNumber(c), *at, alignMiddle)
			// A row's name right beside a number would seem to name the cluster.
			s.taken = append(s.taken, box{at.x - radius - 4, at.y - radius, at.x + radius + 4, at.y + radius})
		}
	}
	return unnumbered
}

// namePoints writes each name beside its point. It returns the number of
// names that found no room.
func (s *scatter) namePoints(names []string) (unnamed int) {
	if len(names) > maxNamedPoints {
		return len(names)
	}
	ft := font{7.5, false, rgb(0x333333)}
	beside := s.radius + 1.5
	done := make([]bool, len(names))
	// Every name tries the places next to its point before any takes a far one.
	for _, gaps := range [][]float64{{beside}, {beside + 6, beside + 12, beside + 20}} {
		unnamed = 0
		for i, name := range names {
			name = ft.shorten(name, 80)
			p := s.points[i]
			if done[i] || name == "" || !finite(p.x) {
				continue
			}
			b, gap, ok := s.claimNear(p, point{ft.width(name)/2 + 1, ft.size/2 + 0.3}, gaps...)
			if !ok {
				unnamed++
				continue
			}
			done[i] = true
			if gap > beside {
				s.f.stroke(leaderPen, p, b.nearest(p))
			}
			s.f.text(ft, name, b.middle(), alignMiddle)
		}
	}
	return unnamed
}
