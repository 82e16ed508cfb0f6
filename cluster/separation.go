package cluster

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// Two clusters are some number of spreads apart: along the line through their
// centres, the distance of their means over the sum of their standard deviations.
// That is 1.32 for the halves of a Gaussian, about as much for those of a skewed
// hump, and √3 for those of a uniform slab.
const (
	// Clusters of which the smaller has n rows are distinct from
	// distinctSpreads (1 + 1/√n).
	distinctSpreads = 1.45
	// A cluster under sliverEvenness of the average size is distinct only with gaps,
	// since the end of a tail is often that far from the rest.
	sliverEvenness = 0.2
	// A gap parts them from slabSpreads + chanceSpreads/√(n-1). n counts up to
	// gapRows, as the cells of a uniform table that are no slabs reach 1.9.
	slabSpreads, chanceSpreads, gapRows = 1.73, 3, 200
	// Up to strayShare of the rows may be alone in a cluster without hiding a gap.
	strayShare = 0.1
)

// separation tells how far apart the clusters of one partition are.
type separation struct {
	// sizes has each cluster's number of cases.
	sizes []float64
	// margin is the least ratio of a pair's spreads to those of distinct clusters,
	// and gap to those of clusters with a gap. Both pass over lone rows.
	margin, gap float64
}

// alone reports whether a cluster of this size has no spread to measure.
func alone(size float64) bool { return math.Round(size) < 2 }

func (s separation) hasLoneRows() bool { return slices.ContainsFunc(s.sizes, alone) }

func (s separation) distinct() bool {
	return !s.hasLoneRows() && (s.hasGaps() || s.margin > 1 && s.evenness() > sliverEvenness)
}

func (s separation) hasGaps() bool { return s.gap > 1 }

// evenness is the size of the smallest cluster over that of the average one.
func (s separation) evenness() float64 {
	return slices.Min(s.sizes) * float64(len(s.sizes)) / floats.Sum(s.sizes)
}

// separate measures a partition of rows that stand for so many cases.
func separate(data source.Rows, p kmeans.Solution, cases int) separation {
	s := separation{sizes: slices.Clone(p.Weights), margin: math.Inf(1), gap: math.Inf(1)}
	linalg.Scale(float64(cases)/floats.Sum(p.Weights), s.sizes)
	means, deviations := leads(data, p, s.sizes)
	var strays int
	for a, size := range s.sizes {
		if alone(size) {
			strays++
			continue
		}
		for b, other := range s.sizes[:a] {
			if alone(other) {
				continue
			}
			spreads := (means.At(a, b) + means.At(b, a)) / (deviations.At(a, b) + deviations.At(b, a))
			n := min(size, other)
			s.margin = min(s.margin, spreads/(distinctSpreads*(1+1/math.Sqrt(n))))
			s.gap = min(s.gap, spreads/(slabSpreads+chanceSpreads/math.Sqrt(min(n, gapRows)-1)))
		}
	}
	if len(s.sizes)-strays < 2 || float64(strays) > strayShare*float64(cases) {
		s.gap = 0
	}
	return s
}

// leads returns in entry (a, b) the mean and standard deviation, over the rows of
// cluster a, of how much nearer a row is to its own centre than to b's, in squared
// distance. That is linear in its place along the line through them. Each row is left
// out of its own centre, or in many columns every partition would look well parted.
func leads(data source.Rows, p kmeans.Solution, sizes []float64) (means, deviations linalg.Matrix) {
	k, panel := len(sizes), linalg.NewPanel(p.Centres)
	means, deviations = linalg.New(k, k), linalg.New(k, k)
	squared := panel.NewOutput(source.BlockRows)
	for top, block := range data.Blocks(0, data.Len) {
		panel.Distances(block, squared)
		for i := range block.Rows {
			a := int(p.Labels[top+i])
			if alone(sizes[a]) {
				continue
			}
			stretch, share := sizes[a]/(sizes[a]-1), data.Weight(top+i)/p.Weights[a]
			own, mean, square := stretch*stretch*squared.At(i, a), means.Row(a), deviations.Row(a)
			for b, distance := range squared.Row(i)[:k] {
				lead := distance - own
				mean[b] += share * lead
				square[b] += share * lead * lead
			}
		}
	}
	for a, size := range sizes {
		for b, mean := range means.Row(a) {
			deviations.Set(a, b, math.Sqrt(max(0, deviations.At(a, b)-mean*mean)*size/max(1, size-1)))
		}
	}
	return means, deviations
}
