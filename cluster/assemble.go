package cluster

import (
	"cmp"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/proof"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// lostShare of the total is a wssd in whose digits the centring starts to show.
// At its square, few are left.
const lostShare = 1e-13

// newResult describes a partition of the working rows in the input's terms.
//
// The assignments are the classifier's own, so that it returns them for the
// same rows ever after. At a local optimum they are the labels; after a search
// that was cut short, a few rows change sides here.
func (t *table) newResult(labels []int32, k int, components *Components) *Result {
	r := &Result{Components: components, Assignments: make([]int, t.input.Len), Distances: make([]float64, t.input.Len)}
	found := kmeans.Solution{Labels: labels}
	found.Centres, found.Weights = t.working.Centroids(labels, k)
	centres, order := found.Centres, t.clusterOrder(found)
	for range 3 { // only an exact tie can change the order more than once
		centres = centres.Pick(order)
		r.Classifier = t.classifier(centres, components)
		r.Classifier.assign(t.input, r.Assignments, r.Distances)
		final := kmeans.Evaluate(t.working, t.workingLabels(r.Assignments), k)
		if slices.Contains(final.Weights, 0) {
			break
		}
		order = t.clusterOrder(final)
		if slices.IsSorted(order) {
			t.describe(r, final)
			return r
		}
	}
	t.keepLabels(r, found)
	r.warn("coincident_centres", "some clusters cannot be told apart by their centres, so assigning these rows again merges them; ask for fewer clusters or more components")
	return r
}

// keepLabels makes the result that of the partition as it is, whether or not the
// nearest centres give it back. It returns the label of each of its clusters.
func (t *table) keepLabels(r *Result, found kmeans.Solution) []int {
	order := t.clusterOrder(found)
	rank := make([]int, len(order))
	for place, cluster := range order {
		rank[cluster] = place
	}
	r.Classifier = t.classifier(found.Centres.Pick(order), r.Components)
	p, centres := r.Classifier.projector(), linalg.FromGonum(r.Classifier.Centres)
	scores := linalg.New(1, p.dims)
	for i := range r.Assignments {
		if row := t.workingRow(i); row >= 0 {
			r.Assignments[i] = rank[found.Labels[row]]
			p.project(linalg.Wrap(1, t.input.Cols, t.input.Row(i)), scores)
			r.Distances[i] = math.Sqrt(linalg.SquaredDistance(scores.Row(0), centres.Row(r.Assignments[i])))
		}
	}
	t.describe(r, kmeans.Evaluate(t.working, t.workingLabels(r.Assignments), len(order)))
	return order
}

// clusterOrder lists the clusters by falling weight, then by their centroids.
func (t *table) clusterOrder(s kmeans.Solution) []int {
	const tie = 1e-9 // what rounding may leave of equal figures
	var weight float64
	order := make([]int, len(s.Weights))
	for cluster, w := range s.Weights {
		order[cluster], weight = cluster, weight+w
	}
	spread := math.Sqrt(t.total / weight)
	slices.SortStableFunc(order, func(a, b int) int {
		if wa, wb := s.Weights[a], s.Weights[b]; math.Abs(wa-wb) > tie*wa {
			return cmp.Compare(wb, wa)
		}
		return slices.CompareFunc(s.Centres.Row(a), s.Centres.Row(b), func(x, y float64) int {
			if math.Abs(x-y) <= tie*spread {
				return 0
			}
			return cmp.Compare(x, y)
		})
	})
	return order
}

// offsets turns working centres into the input's units, less its mean.
func (t *table) offsets(centres linalg.Matrix) linalg.Matrix {
	out := centres.Clone()
	for c := range out.Rows {
		linalg.Scale(t.unit, out.Row(c))
		linalg.Axpy(1, t.shift, out.Row(c))
	}
	return out
}

func (t *table) classifier(centres linalg.Matrix, components *Components) Classifier {
	c := Classifier{Mean: make([]float64, len(t.mean))}
	if components != nil {
		c.Loadings = components.Loadings
	}
	c.Centres = c.Project(t.offsets(centres).Gonum())
	copy(c.Mean, t.mean)
	return c
}

// describe fills in the figures of the partition s, which is r's.
func (t *table) describe(r *Result, s kmeans.Solution) {
	k := len(s.Weights)
	r.Sizes, r.Weights = make([]int, k), make([]float64, k)
	for i, cluster := range r.Assignments {
		if t.workingRow(i) < 0 {
			r.Assignments[i], r.Distances[i] = -1, 0
			continue
		}
		r.Sizes[cluster]++
	}
	centroids := t.offsets(s.Centres)
	for c, w := range s.Weights {
		r.Weights[c] = w * t.weightUnit
		linalg.Axpy(1, t.mean, centroids.Row(c))
	}
	r.Centroids = centroids.Gonum()
	r.Total, r.WSSD, r.BCD = t.squares(t.total), t.squares(s.WSSD), t.squares(between(s.Centres, s.Weights))
	if s.WSSD < lostShare*t.total {
		// The input has been checked, and every used row has a cluster.
		r.WSSD, _ = proof.WSSD(t.input, t.input.Weights, r.Assignments)
		if r.WSSD > 0 && r.WSSD < lostShare*lostShare*r.Total {
			r.warn("far_rows", "some rows lie so far from the rest that differences among the others are lost to rounding; leave them out, or mark their values as missing")
		}
	}
	if r.Components != nil {
		scores := Classifier{Mean: make([]float64, s.Centres.Cols), Loadings: r.Components.Loadings}.Project(s.Centres.Gonum())
		r.Components.BCDR = min(r.BCD, t.squares(between(linalg.FromGonum(scores), s.Weights)))
	}
}

// between returns the weighted sum of squares of centred centroids.
func between(centres linalg.Matrix, weights []float64) (sum float64) {
	for c, w := range weights {
		sum += w * linalg.Dot(centres.Row(c), centres.Row(c))
	}
	return sum
}
