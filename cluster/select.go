package cluster

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/metrics"
)

// selectWork is the budget of the search for each number of clusters.
const selectWork = kmeans.DefaultWork / 4

// SelectSettings describe a choice of the number of clusters.
type SelectSettings struct {
	// Min and Max are the least and most clusters to consider. Zero means 2 for Min,
	// and for Max 10, or Min if that is more. Max is lowered, with a warning, to
	// what the table can hold.
	Min, Max int
	// Weights, Seed and Progress are as in [Settings].
	Weights  []float64
	Seed     uint64
	Progress func(Progress)
}

// Selection is a recommended number of clusters with its evidence.
type Selection struct {
	Status Status
	// Recommended is 0 if the table shows no clusters, or if the job was
	// interrupted before it could tell.
	Recommended int
	// Rule says how the number is chosen, and Reason what was found.
	Rule, Reason string
	// Candidates has the k-means result for each number considered.
	Candidates []Candidate
	Warnings   []Warning
}

// Candidate is the best k-means clustering found for one number of clusters.
type Candidate struct {
	Clusters         int
	WSSD, Silhouette float64
}

const selectRule = "the sharpest elbow in the logarithm of wssd, if the clusters are better separated than those of tables without structure"

// Select recommends a number of clusters for the rows of x, or finds that they
// have none.
//
// With W(K) the k-means wssd and g(K) = ln(W(K-1)/W(K)), it picks the K with the
// largest g(K)/g(K+1). It recommends that K only if the silhouette, at some K,
// clearly beats those of Gaussian and of uniform tables with the same principal
// variances. Errors and interruption are as for [Fit].
func Select(ctx context.Context, x mat.Matrix, s SelectSettings) (*Selection, error) {
	t, err := newTable(x, s.Weights)
	if err != nil {
		return nil, err
	}
	selection := &Selection{Status: Interrupted, Rule: selectRule, Reason: "the work was interrupted"}
	s, err = s.resolve(t, selection)
	if err != nil {
		return nil, err
	}
	wssd := t.scanClusters(ctx, s, selection)
	if len(selection.Candidates) == 0 {
		return nil, ctx.Err()
	}
	separation := t.testStructure(ctx, s)
	if ctx.Err() == nil {
		selection.conclude(t.elbow(wssd, s), separation, s)
		if k := selection.Recommended; k > 0 && t.skewExplains(ctx, s, k) {
			selection.Warnings = append(selection.Warnings, Warning{"skewed_columns",
				"the columns are strongly skewed, and shuffling each of them leaves clusters as good as these; " +
					"they may be only slices of long tails, so consider taking logarithms"})
		}
	}
	return selection, nil
}

func (s SelectSettings) resolve(t *table, selection *Selection) (SelectSettings, error) {
	s.Min = cmp.Or(s.Min, 2)
	s.Max = cmp.Or(s.Max, max(10, s.Min))
	if _, err := (Settings{Clusters: s.Min}).resolve(t); err != nil {
		return s, err
	}
	if s.Max < s.Min {
		return s, inputError(CodeBadRange, "the range of clusters runs from %d down to %d; put the smaller number first", s.Min, s.Max)
	}
	// With a cluster for each row there is nothing left to judge.
	if most := max(s.Min, min(t.distinctRows(s.Max), t.cases()-1)); most < s.Max {
		selection.Warnings = append(selection.Warnings, Warning{"range_shortened",
			fmt.Sprintf("the table has too few distinct rows for %d clusters, so the range ends at %d", s.Max, most)})
		s.Max = most
	}
	return s, nil
}

func (s SelectSettings) report(stage string, done float64) {
	Settings{Progress: s.Progress}.report(stage, done)
}

// scanClusters fills in the candidates, and returns the wssd by number of
// clusters, for the range and one beyond each end.
func (t *table) scanClusters(ctx context.Context, s SelectSettings, selection *Selection) []float64 {
	wssd, distinct := make([]float64, s.Max+2), t.distinctRows(s.Max+2)
	wssd[1] = t.total
	assignments := make([]int, t.input.Len)
	for k := max(2, s.Min-1); k <= min(s.Max+1, distinct); k++ {
		s.report("clustering", float64(k-s.Min+1)/float64(s.Max-s.Min+3))
		best, _ := kmeans.Search(ctx, t.working, k, kmeans.Settings{Seed: s.Seed, Work: selectWork})
		if ctx.Err() != nil {
			break
		}
		if k < distinct {
			wssd[k] = best.WSSD
		}
		if k < s.Min || k > s.Max {
			continue
		}
		for i := range assignments {
			assignments[i] = -1
			if t.workingRow(i) >= 0 {
				assignments[i] = int(best.Labels[t.workingRow(i)])
			}
		}
		silhouette := metrics.Silhouette(t.input.Matrix().Gonum(), assignments, t.input.Weights, s.Seed)
		selection.Candidates = append(selection.Candidates, Candidate{k, t.squares(wssd[k]), silhouette})
	}
	return wssd
}

// elbow returns the K whose gain is largest beside the next one's.
func (t *table) elbow(wssd []float64, s SelectSettings) int {
	const leastGain = 1e-12
	best, sharpest := s.Min, math.Inf(-1)
	for k := s.Min; k <= s.Max; k++ {
		if wssd[k] == 0 {
			// An exact fit says something only if the rows do repeat.
			if 2*k <= t.cases() {
				return k
			}
			break
		}
		if ratio := math.Log(wssd[k-1]/wssd[k]) / max(leastGain, math.Log(wssd[k]/wssd[k+1])); ratio > sharpest {
			best, sharpest = k, ratio
		}
	}
	return best
}

func (s *Selection) conclude(elbow int, best separation, settings SelectSettings) {
	s.Status = Done
	if best.margin() <= 0 {
		s.Reason = fmt.Sprintf("at no number from %d to %d are the clusters clearly better separated than in tables without structure "+
			"(nearest at %d: silhouette %.2f, where more than %.2f is needed)", settings.Min, settings.Max, best.clusters, best.silhouette, best.needed)
		return
	}
	s.Recommended = elbow
	s.Reason = fmt.Sprintf("the gain from one more cluster falls most sharply after %d, and the rows are better separated than in tables without structure", elbow)
	if elbow == settings.Max && settings.Max > settings.Min && len(s.Warnings) == 0 {
		s.Warnings = append(s.Warnings, Warning{"end_of_range", fmt.Sprintf("%d is the end of the range; try a wider one", elbow)})
	}
}
