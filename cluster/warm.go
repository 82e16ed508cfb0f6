package cluster

import (
	"context"
	"fmt"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/internal/twostep"
	"github.com/sdpclust/sdpclust/cluster/internal/warm"
)

// clearGain is the share of the unexplained variance that a fresh search must save to
// be worth other clusters. Local optima of real tables often differ by a percent or two.
const clearGain = 0.03

// descendFrom returns the local optimum that the start leads to, and warns if the
// fresh result is clearly better. The relaxations are the table's, so they carry over.
func (t *table) descendFrom(ctx context.Context, start *warm.Start, s Settings, fresh *Result) (*Result, error) {
	s.report("updating the clusters", 0)
	labels := t.workingLabels(start.Assignments)
	var r *Result
	if s.Method.Objective() == WSSD {
		r = t.newResult(t.descendCentroids(ctx, start), s.Clusters, nil)
		r.Method, r.Z, r.Search = s.Method, fresh.Z, Search{First: r.WSSD, Iterations: fresh.Search.Iterations}
	} else {
		if !usesAll(labels, s.Clusters) {
			labels = t.descendCentroids(ctx, start)
		}
		split := slices.Clone(start.Split)
		if !usesAll(split, s.Components) {
			split = nil
			for _, q := range fresh.Components.OfColumn {
				split = append(split, int32(q))
			}
		}
		found, err := twostep.Climb(ctx, t.working, labels, split, s.forTwoStep(t))
		if err != nil {
			return nil, fmt.Errorf("cluster: %w", err)
		}
		r = t.newResult(found.Labels, s.Clusters, t.componentsOf(found, s))
		t.describeMethod(r, found, s)
		r.Relaxations = fresh.Relaxations
	}
	if kept, best := r.unexplained(), fresh.unexplained(); best < (1-clearGain)*kept && kept > lostShare*r.Total {
		r.warn("better_afresh", "these are the earlier clusters, updated, but a fresh search leaves %.0f%% less of the variance unexplained; "+
			"for its clusters, run again without the earlier model", 100*(1-best/kept))
	}
	return r, nil
}

// descendCentroids returns the labels that k-means reaches from the start's centroids.
func (t *table) descendCentroids(ctx context.Context, start *warm.Start) []int32 {
	centres := start.Centroids.Clone()
	for c := range centres.Rows {
		for j, v := range centres.Row(c) {
			centres.Set(c, j, (v-t.mean[j]-t.shift[j])/t.unit)
		}
	}
	return kmeans.NewDescent(t.working, centres.Rows).From(ctx, centres).Labels
}

// usesAll reports whether the labels are those from 0 to count-1, each at least once.
func usesAll(labels []int32, count int) bool {
	used := make([]bool, count)
	for _, label := range labels {
		if int(label) >= count {
			return false
		}
		used[label] = true
	}
	return !slices.Contains(used, false)
}

// unexplained is the part of the total that the method's objective leaves.
func (r *Result) unexplained() float64 {
	if r.Components == nil {
		return r.WSSD
	}
	return r.WSSD + r.BCD - r.Components.BCDR
}
