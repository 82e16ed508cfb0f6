package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/metrics"
)

const constrainedRule = "; among the numbers that meet the constraints, by the bends without links and size limits, which make false ones"

// selectConstrained is the work of Select under constraints. Limits and links raise
// wssd wherever they force a cut through a cluster, which looks like a bend. So the
// candidates meet all constraints, but are ranked by a scan that only leaves out outliers.
func (t *table) selectConstrained(ctx context.Context, s SelectSettings, selection *Selection) (*Selection, error) {
	selection.Rule += constrainedRule
	found := scan{wssd: make([]float64, s.Max+2), separations: make([]separation, s.Max+2), passedOver: make([]bool, s.Max+2)}
	passed, reason, err := t.meetConstraints(ctx, s, selection, found)
	if err != nil || len(selection.Candidates) == 0 {
		return nil, cmp.Or(err, ctx.Err(), reason)
	}
	s.Min = selection.Candidates[0].Clusters
	kept, err := t.scanKept(ctx, s, &found)
	if err != nil && ctx.Err() == nil {
		return nil, err
	}
	if ctx.Err() == nil {
		if shown := kept.testStructure(ctx, s, found); ctx.Err() == nil {
			selection.conclude(found, shown, s)
		}
	}
	if passed != nil {
		selection.Warnings = append(selection.Warnings, Warning{"passed_over",
			fmt.Sprintf("no clustering that meets the constraints was found for K = %s", passed.text(strconv.Itoa))})
	}
	return selection, nil
}

// meetConstraints fills in the candidates. It returns the numbers of clusters that
// gave none, and why the first did not.
func (t *table) meetConstraints(ctx context.Context, s SelectSettings, selection *Selection, found scan) (passed rowList, reason, err error) {
	for k := s.Min; k <= s.Max; k++ {
		s.report("clustering under the constraints", float64(k-s.Min)/float64(s.Max-s.Min+1))
		best, err := t.searchUnder(ctx, s.Constraints, k, s.Seed)
		if ctx.Err() != nil {
			break
		}
		if isUnmet(err) {
			passed, reason, found.passedOver[k] = append(passed, k), cmp.Or(reason, err), true
			continue
		}
		if err != nil {
			return nil, nil, err
		}
		r, _, err := t.constrainedResult(best.Labels, k)
		if err != nil {
			return nil, nil, err
		}
		selection.Candidates = append(selection.Candidates, Candidate{
			Clusters: k, WSSD: r.WSSD, Stability: math.NaN(), Smallest: slices.Min(r.Sizes),
			Silhouette: metrics.Silhouette(t.input.Matrix().Gonum(), r.Assignments, t.input.Weights, s.Seed),
		})
	}
	return passed, reason, nil
}

func isUnmet(err error) bool {
	e, ok := errors.AsType[*InputError](err)
	return ok && (e.Code == CodeInfeasibleConstraints || e.Code == CodeConstraintsUnmet)
}

func (t *table) searchUnder(ctx context.Context, c Constraints, k int, seed uint64) (kmeans.Solution, error) {
	if err := t.constrain(c, k); err != nil {
		return kmeans.Solution{}, err
	}
	best, _, err := t.searchWSSD(ctx, k, kmeans.Settings{Seed: seed, Work: selectWork})
	return best, err
}

// scanKept fills in the scan under Trim alone, in the input's units. It returns the
// rows that the fewest clusters keep.
func (t *table) scanKept(ctx context.Context, s SelectSettings, found *scan) (first *table, err error) {
	distinct := t.distinctRows(s.Max + 2)
	for k := max(2, s.Min-1); k <= min(s.Max+1, distinct) && ctx.Err() == nil; k++ {
		s.report("clustering", float64(k-s.Min+1)/float64(s.Max-s.Min+3))
		best, err := t.searchUnder(ctx, Constraints{Trim: s.Constraints.Trim, Sizes: s.Constraints.Sizes}, k, s.Seed)
		if err != nil || ctx.Err() != nil {
			return nil, cmp.Or(err, ctx.Err())
		}
		kept, labels, err := t.kept(best.Labels)
		if err != nil {
			return nil, err
		}
		if first == nil {
			first, found.cases, found.wssd[1] = kept, kept.cases(), kept.squares(kept.total)
		}
		best = kmeans.Evaluate(kept.working, labels, k)
		if k < distinct {
			found.wssd[k] = kept.squares(best.WSSD)
		}
		found.separations[k] = separate(kept.working, best, kept.cases())
	}
	return first, ctx.Err()
}
