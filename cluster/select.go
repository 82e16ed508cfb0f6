package cluster

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/metrics"
)

const (
	// selectWork is the budget of the search for each number of clusters up to
	// fullSearches. From there it falls in proportion.
	selectWork, fullSearches = kmeans.DefaultWork / 8, 5
	neighbourStream          = 1 << 57
	// A bend counts as a finer level of clusters from finerBend, which did best on
	// planted tables, and is worth naming from runnerUpBend, below which it is a ripple.
	finerBend, runnerUpBend = 1.5, 1.25
	mostRunnersUp           = 2
)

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
	// Constraints hold for every candidate. A number of clusters that cannot meet them
	// is passed over with a warning, and it is an error if none can.
	Constraints Constraints
}

// Selection is a recommended number of clusters with its evidence.
type Selection struct {
	Status Status
	// Recommended is 0 if the table shows no clusters, or if the job was
	// interrupted before it could tell.
	Recommended int
	// RunnersUp has up to two other numbers that suit the table, the better first.
	RunnersUp []int
	// Rule says how the number is chosen, and Reason what was found.
	Rule, Reason string
	// Candidates has the k-means result for each number considered.
	Candidates []Candidate
	// Total is the wssd of all rows as one cluster.
	Total    float64
	Warnings []Warning
}

// Candidate is the best k-means clustering found for one number of clusters.
type Candidate struct {
	Clusters         int
	WSSD, Silhouette float64
	// Stability is the mean over the clusters of a quicker form of [Stability], or NaN
	// under constraints.
	Stability float64
	// Smallest is the number of rows in the smallest cluster.
	Smallest int
}

const selectRule = "the sharpest bend in the logarithm of wssd, or the last clear bend after it whose clusters are distinct, " +
	"if the table shows clusters at all"

// Select recommends a number of clusters for the rows of x, or finds that they
// have none.
//
// It picks the K after which the gain in ln(wssd) from one more cluster falls most
// sharply, or a larger K with a clear fall of its own and distinct clusters. It
// recommends that K only if gaps part the clusters at some K, or the columns' ranks
// cluster better than noise does. Errors and interruption are as for [Fit].
func Select(ctx context.Context, x mat.Matrix, s SelectSettings) (*Selection, error) {
	t, err := newTableFor(context.Background(), x, s.Weights, mergeIfSmall, s.Constraints)
	if err != nil {
		return nil, err
	}
	selection := &Selection{Status: Interrupted, Rule: selectRule, Reason: "the work was interrupted", Total: t.squares(t.total)}
	s, err = s.resolve(t, selection)
	if err != nil {
		return nil, err
	}
	if !s.Constraints.IsZero() {
		return t.selectConstrained(ctx, s, selection)
	}
	found := t.scanClusters(ctx, s, selection)
	if len(selection.Candidates) == 0 {
		return nil, ctx.Err()
	}
	shown := t.testStructure(ctx, s, found)
	if ctx.Err() == nil {
		selection.conclude(found, shown, s)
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

// scan is what k-means found at each number of clusters. Its slices are indexed
// by that number, and cover the range and one beyond each end.
type scan struct {
	// cases is the number of observations.
	cases int
	// wssd is 0 where the clusters fit exactly.
	wssd        []float64
	separations []separation
	// passedOver marks the numbers that did not meet the constraints, or is nil.
	passedOver []bool
}

// scanClusters fills in the candidates. Each search starts from the one before.
func (t *table) scanClusters(ctx context.Context, s SelectSettings, selection *Selection) scan {
	found := scan{cases: t.cases(), wssd: make([]float64, s.Max+2), separations: make([]separation, s.Max+2)}
	found.wssd[1] = t.total
	distinct, resamples := t.distinctRows(s.Max+2), t.newResamples(s)
	assignments := make([]int, t.input.Len)
	var best kmeans.Solution
	for k := max(2, s.Min-1); k <= min(s.Max+1, distinct); k++ {
		s.report("clustering", float64(k-s.Min+1)/float64(s.Max-s.Min+3))
		best = t.searchAfter(ctx, best, k, s.Seed)
		if ctx.Err() != nil {
			break
		}
		if k < distinct {
			found.wssd[k] = best.WSSD
		}
		if k < s.Min || k > s.Max {
			continue
		}
		found.separations[k] = separate(t.working, best, found.cases)
		stability := resamples.stability(ctx, best.Labels, k)
		if ctx.Err() != nil {
			break
		}
		sizes := make([]int, k)
		for i := range assignments {
			assignments[i] = -1
			if row := t.workingRow(i); row >= 0 {
				assignments[i] = int(best.Labels[row])
				sizes[assignments[i]]++
			}
		}
		selection.Candidates = append(selection.Candidates, Candidate{
			Clusters: k, WSSD: t.squares(found.wssd[k]), Stability: stability, Smallest: slices.Min(sizes),
			Silhouette: metrics.Silhouette(t.input.Matrix().Gonum(), assignments, t.input.Weights, s.Seed),
		})
	}
	return found
}

// searchAfter searches for k clusters, starting from the solution for one fewer if
// there is one. The more clusters it inherits, the less is left to find.
func (t *table) searchAfter(ctx context.Context, fewer kmeans.Solution, k int, seed uint64) kmeans.Solution {
	settings := kmeans.Settings{Seed: seed, Work: selectWork}
	if fewer.Labels != nil {
		sample, _ := kmeans.Sample(t.working, k, seed)
		settings.Start = addCentre(kmeans.NewDescent(sample, k), fewer.Centres, kmeans.NewRand(seed, neighbourStream+uint64(k)))
		settings.Work *= min(1, fullSearches/float64(k))
	}
	best, _ := kmeans.Search(ctx, t.working, k, settings)
	return best
}

// bend returns how many times more the k-th cluster gains than the next. In a short
// table the gains grow merely because the rows run out, which the factors undo.
func (s scan) bend(k int) float64 {
	const leastGain, bendSteps = 1e-12, 3
	gain := func(k int) float64 { return float64(max(1, s.cases-k)) * math.Log(s.wssd[k-1]/s.wssd[k]) }
	if s.wssd[k] == 0 {
		return math.Inf(1)
	}
	// Among many clusters one gain is small beside what a search may miss, so there
	// a bend must hold over a few.
	before, after := gain(k), gain(k+1)
	for step := 1; step <= min(bendSteps, (k-1)/10); step++ {
		if s.wssd[k-step-1] > 0 {
			before = min(before, gain(k-step))
		}
		if k+step+1 < len(s.wssd) && s.wssd[k+step+1] > 0 {
			after = max(after, gain(k+step+1))
		}
	}
	return before / max(leastGain, after)
}

// rank returns the best number of clusters in the range and its runners-up.
func (s scan) rank(settings SelectSettings) (best int, runnersUp []int) {
	// Clusters of under two rows on average fit well whatever the table.
	byBend := []int{settings.Min}
	for k := settings.Min + 1; k <= min(settings.Max, s.cases/2); k++ {
		if s.passedOver == nil || !s.passedOver[k] {
			byBend = append(byBend, k)
		}
	}
	slices.SortStableFunc(byBend, func(a, b int) int { return cmp.Compare(s.bend(b), s.bend(a)) })
	best = byBend[0]
	for _, k := range byBend {
		if k > best && s.bend(k) > finerBend && s.separations[k].distinct() {
			best = k
		}
	}
	for _, k := range byBend {
		// Beside a very sharp bend, a slight one only halves true clusters.
		rival := s.separations[k].distinct() || !s.separations[k].hasLoneRows() && s.bend(k) > math.Sqrt(s.bend(best))
		if k != best && rival && s.bend(k) > runnerUpBend && len(runnersUp) < mostRunnersUp {
			runnersUp = append(runnersUp, k)
		}
	}
	return best, runnersUp
}

func (s *Selection) conclude(found scan, shown structure, settings SelectSettings) {
	s.Status, s.Reason = Done, shown.reason
	if shown.clustered {
		s.Recommended, s.RunnersUp = found.rank(settings)
		bend := fmt.Sprintf("the gain from one more cluster falls most sharply after %d", s.Recommended)
		if len(s.RunnersUp) > 0 && found.bend(s.RunnersUp[0]) > found.bend(s.Recommended) {
			bend = fmt.Sprintf("the gain from one more cluster falls most sharply after %d, but again after %d, whose clusters are still distinct",
				s.RunnersUp[0], s.Recommended)
		}
		s.Reason = bend + "; " + shown.reason
	}
	if s.Recommended == settings.Max && settings.Max > settings.Min && len(s.Warnings) == 0 {
		s.Warnings = append(s.Warnings, Warning{"end_of_range", fmt.Sprintf("%d is the end of the range; try a wider one", s.Recommended)})
	}
	if shown.skewed {
		s.Warnings = append(s.Warnings, Warning{"skewed_columns",
			"the columns are strongly skewed, so k-means may only slice their long tails; consider taking logarithms"})
	}
}
