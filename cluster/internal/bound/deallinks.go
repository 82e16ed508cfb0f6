package bound

import (
	"cmp"
	"slices"

	"github.com/sdpclust/sdpclust/internal/linalg"
)

// bundles returns the members that links keep apart, in connected sets, the largest
// first, and then the other members. A link counts only where both ends share a group,
// so such a set is dealt whole. One of more than the limit is cut.
func (d dealer) bundles(members []member, limit int) (bundles [][]member, loose []member) {
	if len(d.apart) == 0 {
		return nil, members
	}
	waiting := map[int]member{}
	for _, m := range members {
		if d.apart[m.Row] == nil {
			loose = append(loose, m)
		} else {
			waiting[m.Row] = m
		}
	}
	for _, first := range members {
		if _, waits := waiting[first.Row]; !waits {
			continue
		}
		delete(waiting, first.Row)
		bundle := []member{first}
		for at := 0; at < len(bundle); at++ {
			for _, row := range d.apart[bundle[at].Row] {
				if m, waits := waiting[row]; waits && len(bundle) < limit {
					bundle = append(bundle, m)
					delete(waiting, row)
				}
			}
		}
		bundles = append(bundles, bundle)
	}
	slices.SortStableFunc(bundles, func(a, b []member) int { return cmp.Compare(len(b), len(a)) })
	return bundles, loose
}

// dealBundles gives each bundle to the group whose residuals it cancels best, among
// those that are not ahead in size. It returns the groups, and for each cluster their
// sums of weighted residuals.
func (d dealer) dealBundles(bundles [][]member, count int) (groups [][]member, sums []linalg.Matrix) {
	const lead = 4 // rows by which a group may be ahead
	groups, sums = make([][]member, count), make([]linalg.Matrix, d.centres.Rows)
	for c := range sums {
		sums[c] = linalg.New(count, d.centres.Cols)
	}
	overlaps := make([]float64, count)
	for _, bundle := range bundles {
		clear(overlaps)
		residuals := linalg.New(len(bundle), d.centres.Cols)
		for at, m := range bundle {
			d.setResidual(residuals.Row(at), m)
			linalg.Gemv(linalg.NoTrans, 1, sums[d.labels[m.Row]], residuals.Row(at), 1, overlaps)
		}
		best, shortest := -1, len(slices.MinFunc(groups, func(a, b []member) int { return cmp.Compare(len(a), len(b)) }))
		for g, overlap := range overlaps {
			if len(groups[g]) <= shortest+lead && (best < 0 || overlap < overlaps[best]) {
				best = g
			}
		}
		groups[best] = append(groups[best], bundle...)
		for at, m := range bundle {
			linalg.Axpy(1, residuals.Row(at), sums[d.labels[m.Row]].Row(best))
		}
	}
	return groups, sums
}
