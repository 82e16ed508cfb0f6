package study

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/internal/warm"
	"github.com/sdpclust/sdpclust/cluster/metrics"
	"github.com/sdpclust/sdpclust/datasets"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// Movement tells what [Model.Refit] has changed.
type Movement struct {
	// Rows counts the rows that are not in the successor of the cluster which the
	// earlier model gives them.
	Rows int `json:"rows"`
	// Clusters has an entry for each of the new clusters.
	Clusters []ClusterMovement `json:"clusters"`
	// Drift compares the rows with the earlier model's, by its clusters.
	Drift *Drift `json:"drift"`
}

// ClusterMovement compares a cluster with the one that it succeeds.
type ClusterMovement struct {
	// Was is that one's number, from 1. It is 0 for a further cluster, whose figures are NaN.
	Was int `json:"was"`
	// Kept is the share of its rows that the earlier model gives to that one.
	Kept Figure `json:"kept"`
	// Distance is how far the centroid has moved in the scaled units. Shift is the
	// move in the Column where it is largest, in fitted standard deviations.
	Distance Figure `json:"distance"`
	Column   string `json:"column"`
	Shift    Figure `json:"shift"`
}

// Refit updates the model's clusters on a table, prepared by the model's recipe with
// its centres and scales. It descends from them to the nearest local optimum, and warns
// with "better_afresh" if a fresh search does clearly better. With another number of
// clusters, constraints or SkipRefinement it returns the fresh search's result.
//
// Each cluster gets the number and the name of the model's that it is most
// like, and the study's Moved tells what has changed. With fewer clusters than the
// model's, a number that is too high gives way to a free one.
//
// Zero Clusters, Method and Components are the model's. Errors are as for
// [Model.Predict] and [Fit].
func (m *Model) Refit(ctx context.Context, table *datasets.Table, settings cluster.Settings) (*Study, error) {
	return Constraints{}.Refit(ctx, m, table, settings)
}

func (m *Model) refit(ctx context.Context, data *datasets.Prepared, settings cluster.Settings) (*Study, error) {
	if name := data.Recipe.Weights; name != "" && data.X != nil && data.Weights == nil {
		return nil, &cluster.InputError{Code: cluster.CodeBadWeights, Message: fmt.Sprintf("the model was fitted with the weights in column %q, which this table lacks", name)}
	}
	settings.Clusters = cmp.Or(settings.Clusters, len(m.file.Centres))
	if settings.Method == "" && m.file.Method != cluster.Given {
		settings.Method = m.file.Method
	}
	if m.file.Loadings != nil && settings.Method.Objective() == cluster.BCDR {
		settings.Components = cmp.Or(settings.Components, len(m.file.Loadings[0]))
	}
	if data.X == nil {
		return nil, errNoRows
	}
	earlier, distances, err := m.file.classifier().Assign(data.X)
	if err != nil {
		return nil, err
	}
	s, err := search(warm.With(ctx, m.start(earlier)), data, settings)
	if err != nil {
		return nil, err
	}
	was := renumber(s.Result, m.predecessors(s, earlier))
	s.Moved = m.movement(s, earlier, was)
	s.Moved.Drift = m.drift(data, earlier, distances)
	names := make([]string, len(was))
	for c, old := range was {
		if old >= 0 && m.file.Names != nil {
			names[c] = m.file.Names[old]
		}
	}
	s.Names = namesOrNil(names)
	s.measure()
	s.Warnings = append(s.Warnings, s.Moved.Drift.warnings("the clusters were refitted, but check the unit")...)
	s.Warnings = append(s.Warnings, s.replacedWarning()...)
	if m.file.Prices != nil && settings.Constraints.IsZero() {
		s.Warnings = append(s.Warnings, warning("limits_dropped", "the model was fitted under size limits, and this refit has none; give them again to keep them"))
	}
	return s, nil
}

// start returns the model's clusters, given the one that it assigns each row to.
func (m *Model) start(assignments []int) *warm.Start {
	centroids := m.file.Centroids
	start := &warm.Start{Assignments: assignments, Centroids: linalg.Wrap(len(centroids), len(centroids[0]), slices.Concat(centroids...))}
	for _, loadings := range m.file.Loadings {
		start.Split = append(start.Split, int32(max(0, slices.IndexFunc(loadings, func(v float64) bool { return v != 0 }))))
	}
	return start
}

// replacedWarning names the clusters that have their predecessor's number, but mostly other rows.
func (s *Study) replacedWarning() []cluster.Warning {
	var replaced []string
	for c, moved := range s.Moved.Clusters {
		if moved.Kept < 0.5 {
			replaced = append(replaced, s.title(c))
		}
	}
	if replaced == nil {
		return nil
	}
	return []cluster.Warning{warning("cluster_replaced",
		"the earlier model puts most rows of these clusters elsewhere, so check that they still mean the same: %s", firstFew(replaced))}
}

// predecessors returns the model's cluster that each of the study's succeeds, or -1.
// It is the same cluster if the model gives it most of the rows, and the centroids are closer
// than a row usually is to its own. The others are paired for the least sum of
// squared distances, which a shift of all rows does not change.
func (m *Model) predecessors(s *Study, earlier []int) []int {
	r, old := s.Result, m.file.Centroids
	shared := linalg.New(len(r.Sizes), len(old))
	for i, c := range r.Assignments {
		if c >= 0 {
			shared.Row(c)[earlier[i]]++
		}
	}
	var successors, candidates []int
	var scores []float64
	for c, centroid := range rowsOf(r.Centroids) {
		for o := range old {
			successors, candidates = append(successors, c), append(candidates, o)
			scores = append(scores, min(math.MaxFloat64, linalg.SquaredDistance(centroid, old[o])))
		}
	}
	farthest, usual := cmp.Or(slices.Max(scores), 1), s.usualDistance()
	for at, squares := range scores {
		c, o := successors[at], candidates[at]
		scores[at] = 2 - squares/farthest
		if 2*shared.At(c, o) > float64(r.Sizes[c]) && squares <= usual*usual {
			scores[at] += float64(len(r.Sizes)) // more than all distances can outweigh
		}
	}
	return metrics.Compare(successors, candidates, scores).Matching
}

// renumber gives each cluster the index of its predecessor where there is room, and
// returns the predecessors in the new order.
func renumber(r *cluster.Result, predecessors []int) (was []int) {
	k := len(predecessors)
	order, index := slices.Repeat([]int{-1}, k), make([]int, k)
	for c, old := range predecessors {
		if old >= 0 && old < k {
			order[old] = c
		}
	}
	for c, old := range predecessors {
		if old < 0 || old >= k {
			order[slices.Index(order, -1)] = c
		}
	}
	sizes, weights, prices := slices.Clone(r.Sizes), slices.Clone(r.Weights), slices.Clone(r.Classifier.Prices)
	for to, c := range order {
		index[c], r.Sizes[to], r.Weights[to] = to, sizes[c], weights[c]
		if prices != nil {
			r.Classifier.Prices[to] = prices[c]
		}
		was = append(was, predecessors[c])
	}
	for i, c := range r.Assignments {
		if c >= 0 {
			r.Assignments[i] = index[c]
		}
	}
	r.Centroids = linalg.FromGonum(r.Centroids).Pick(order).Gonum()
	r.Classifier.Centres = linalg.FromGonum(r.Classifier.Centres).Pick(order).Gonum()
	return was
}

func (m *Model) movement(s *Study, earlier, was []int) *Movement {
	moved, kept := new(Movement), make([]float64, len(was))
	for i, c := range s.Result.Assignments {
		if c >= 0 && was[c] == earlier[i] {
			kept[c]++
		} else if c >= 0 {
			moved.Rows++
		}
	}
	variances := cmp.Or(m.file.Baseline, m.file.assumedBaseline(1)).Scaled.Variances
	unknown := Figure(math.NaN())
	for c, old := range was {
		entry := ClusterMovement{Was: old + 1, Kept: unknown, Distance: unknown, Shift: unknown}
		if old >= 0 {
			now, then := s.Result.Centroids.RawRowView(c), m.file.Centroids[old]
			j := farthestColumn(now, then)
			entry.Kept, entry.Distance = Figure(kept[c]/float64(s.Result.Sizes[c])), Figure(math.Sqrt(linalg.SquaredDistance(now, then)))
			entry.Column, entry.Shift = subject(s.Data, j), Figure(direction(s.Data.Recipe.Features[j])*(now[j]-then[j])/math.Sqrt(variances[j]))
		}
		moved.Clusters = append(moved.Clusters, entry)
	}
	return moved
}
