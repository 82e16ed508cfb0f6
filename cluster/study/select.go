package study

import (
	"context"
	"slices"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/datasets"
)

// Selection is a recommendation of the number of clusters for a table.
type Selection struct {
	Data     *datasets.Prepared
	Settings cluster.SelectSettings
	Result   *cluster.Selection
	// Study is the clustering at the recommended number, once Fit has made it.
	Study *Study
	// Warnings holds the table's notes, the selection's warnings and the study's.
	Warnings []cluster.Warning

	columns constraintColumns
}

// Select recommends a number of clusters, or finds that the table shows none.
// The settings' Weights are replaced by the table's.
func Select(ctx context.Context, data *datasets.Prepared, settings cluster.SelectSettings) (*Selection, error) {
	if data.X == nil {
		return nil, errNoRows
	}
	if err := checkMemory(data, cluster.Settings{Method: cluster.KMeans, Clusters: max(2, settings.Max)}); err != nil {
		return nil, err
	}
	settings.Weights = data.Weights
	result, err := cluster.Select(ctx, data.X, settings)
	if err != nil {
		return nil, err
	}
	warnings := slices.Concat(tableNotes(data), wideTableWarning(data), result.Warnings)
	return &Selection{Data: data, Settings: settings, Result: result, Warnings: warnings}, nil
}

// Fit sets Study to the clustering at the recommended number of clusters. It
// does nothing if there is no such number.
func (s *Selection) Fit(ctx context.Context, settings cluster.Settings) error {
	settings.Clusters = s.Result.Recommended
	if settings.Clusters == 0 {
		return nil
	}
	if !s.Settings.Constraints.IsZero() {
		settings.Constraints = s.Settings.Constraints
	}
	study, err := Fit(ctx, s.Data, settings)
	if err != nil {
		return err
	}
	s.Study, study.columns = study, s.columns
	for _, w := range study.Warnings {
		if !slices.Contains(s.Warnings, w) {
			s.Warnings = append(s.Warnings, w)
		}
	}
	return nil
}

// SelectionSummary is the JSON of a Selection.
type SelectionSummary struct {
	Header
	Input InputSummary `json:"input"`
	// Recommended is nil where the table shows no clusters.
	Recommended *int `json:"recommended"`
	// RunnersUp has up to two other numbers that suit the table, the better first.
	RunnersUp  []int              `json:"runners_up"`
	Rule       string             `json:"rule"`
	Reason     string             `json:"reason"`
	Candidates []CandidateSummary `json:"candidates"`
	// Total is the wssd of all rows as one cluster.
	Total Figure `json:"total"`
	// Constraints is set only if there are any.
	Constraints *ConstraintsSummary `json:"constraints,omitempty"`
	// Result is the recommended clustering, if it was made.
	Result *Summary `json:"result"`
}

// CandidateSummary is k-means' result at one number of clusters.
type CandidateSummary struct {
	Clusters   int    `json:"clusters"`
	WSSD       Figure `json:"wssd"`
	Silhouette Figure `json:"silhouette"`
	Stability  Figure `json:"stability"`
	Smallest   int    `json:"smallest"`
}

// Summary returns what "sdpclust select --json" prints.
func (s *Selection) Summary() SelectionSummary {
	summary := SelectionSummary{
		Header: newHeader(string(s.Result.Status), s.Warnings), Input: describeInput(s.Data),
		Recommended: optional(s.Result.Recommended), Rule: s.Result.Rule, Reason: s.Result.Reason,
		Candidates: make([]CandidateSummary, len(s.Result.Candidates)),
		RunnersUp:  append([]int{}, s.Result.RunnersUp...), Total: Figure(s.Result.Total), Constraints: s.Constraints(),
	}
	for i, c := range s.Result.Candidates {
		summary.Candidates[i] = CandidateSummary{c.Clusters, Figure(c.WSSD), Figure(c.Silhouette), Figure(c.Stability), c.Smallest}
	}
	if s.Study != nil {
		summary.Result = new(s.Study.Summary())
		if s.Study.Result.Status == cluster.Interrupted {
			summary.Status = string(cluster.Interrupted)
		}
	}
	return summary
}
