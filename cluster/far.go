package cluster

import (
	"context"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/proof"
	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/memory"
)

// A fill value such as 1e37 holds nearly all of a table's sum of squares, and a
// search then cannot see the differences among the other rows. But rows that far
// out never share a cluster with the rest, and that stays so if they are moved much
// nearer. So the table is cut into islands, those are drawn together, and the
// clusters found there are moved back.

const (
	// A wssd below hiddenShare of the total is too small for the searches to compare.
	hiddenShare = 1e-9
	// Centroids within islandShare of the longest distance are on one island.
	islandShare = 1e-3
	// Drawn together, a row's leaving its island still costs islandMargin times the
	// sum of squares within all islands.
	islandMargin = 1e4
)

// searchIslands returns a result that is no worse than r, and better if r was
// spoilt by far rows.
func (t *table) searchIslands(ctx context.Context, s Settings, r *Result) *Result {
	// Where rows may be left out, the search itself is proof against far ones.
	if r.WSSD == 0 || r.WSSD >= hiddenShare*r.Total || t.constraints.Trim > 0 {
		return r
	}
	islands := t.findIslands(r)
	near, shifts := t.drawTogether(islands)
	if near == nil {
		return r
	}
	found, err := near.search(ctx, s)
	if err != nil {
		return r
	}
	found = near.searchIslands(ctx, s, found)
	found.WSSD, err = proof.WSSD(t.input, t.input.Weights, found.Assignments)
	if err != nil || found.WSSD > (1+hiddenShare)*r.WSSD {
		return r
	}
	centroids := linalg.FromGonum(found.Centroids)
	for c := range centroids.Rows {
		linalg.Axpy(1, shifts.Row(islands[slices.Index(found.Assignments, c)]), centroids.Row(c))
	}
	found.Classifier.Centres = found.Classifier.Project(found.Centroids)
	found.Total, found.BCD, found.Relaxations, found.Search.First = r.Total, r.Total-found.WSSD, r.Relaxations, r.Search.First
	found.relaxedLower = r.relaxedLower
	if c := found.Components; c != nil {
		t.remeasureComponents(found)
		if t.isConstrained() {
			found.Unconstrained = max(r.Unconstrained, c.BCDR)
		}
	}
	return found
}

// remeasureComponents gives components that were found on another table their
// figures on this one. A far column in a component also hides the others in it.
func (t *table) remeasureComponents(r *Result) {
	c := r.Components
	centred := Classifier{Mean: t.mean, Loadings: c.Loadings}
	c.BCDR = min(r.BCD, between(linalg.FromGonum(centred.Project(r.Centroids)), r.Weights))
	scores := linalg.FromGonum(centred.Project(t.input))
	for q := range c.Explained {
		squares := 0.0
		for i := range scores.Rows {
			if w := t.input.Weight(i); w > 0 {
				squares += w * scores.At(i, q) * scores.At(i, q)
			}
		}
		c.Explained[q] = min(1, squares/r.Total)
	}
	again := make([]int, t.input.Len)
	r.Classifier.assign(t.input, again, make([]float64, t.input.Len))
	same := slices.EqualFunc(r.Assignments, again, func(own, nearest int) bool { return own == nearest || own < 0 })
	if !same && !t.isConstrained() && !slices.ContainsFunc(r.Warnings, func(w Warning) bool { return w.Code == "coincident_centres" }) {
		r.warn("coincident_centres", "beside very far values some centres cannot be told apart, so assigning these rows again merges them; mark those values as missing")
	}
}

// findIslands returns the island of each input row, or -1. The largest cluster is on the first.
func (t *table) findIslands(r *Result) []int {
	centroids, longest := linalg.FromGonum(r.Centroids), 0.0
	distance := func(a, b int) float64 { return linalg.SquaredDistance(centroids.Row(a), centroids.Row(b)) }
	for c := range centroids.Rows {
		longest = max(longest, distance(0, c))
	}
	islandOf, count := make([]int, centroids.Rows), 1
	for c := 1; c < centroids.Rows; c++ {
		other := 0
		for other < c && distance(c, other) > islandShare*islandShare*longest {
			other++
		}
		islandOf[c] = islandOf[other]
		if other == c {
			islandOf[c], count = count, count+1
		}
	}
	islands := slices.Clone(r.Assignments)
	for i, c := range islands {
		if c >= 0 {
			islands[i] = islandOf[c]
		}
	}
	return islands
}

// drawTogether returns the table with all islands moved towards the first, and the
// shift that takes each back. The table is nil if they cannot come much nearer.
func (t *table) drawTogether(islands []int) (near *table, shifts linalg.Matrix) {
	origins, lightest := linalg.New(slices.Max(islands)+1, t.input.Cols), math.Inf(1)
	for i, island := range islands {
		if island >= 0 {
			copy(origins.Row(island), t.input.Row(i))
			lightest = min(lightest, t.input.Weight(i))
		}
	}
	nearest := math.Inf(1)
	for a := range origins.Rows {
		for b := range a {
			nearest = min(nearest, linalg.SquaredDistance(origins.Row(a), origins.Row(b)))
		}
	}
	within, err := proof.WSSD(t.input, t.input.Weights, islands)
	factor := math.Sqrt(islandMargin*within/lightest) / math.Sqrt(nearest)
	if err != nil || !(factor > 0 && factor < 0.5) || !memory.Fits(16*float64(t.input.Len*t.input.Cols)) {
		return nil, shifts
	}
	x, home := t.input.Matrix().Clone(), origins.Row(0)
	shifts = linalg.New(origins.Rows, x.Cols)
	for i, island := range islands {
		for j := 0; island > 0 && j < x.Cols; j++ {
			origin := origins.At(island, j)
			place := home[j] + factor*(origin-home[j])
			x.Set(i, j, x.At(i, j)-origin+place)
			shifts.Set(island, j, origin-place)
		}
	}
	policy := mergeIfSmall
	if t.isConstrained() {
		policy = mergeNever
	}
	near, err = newTableMerging(context.Background(), x.Gonum(), t.input.Weights, policy)
	if err == nil {
		near.constraints = t.constraints
	}
	return near, shifts
}
