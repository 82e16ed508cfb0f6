package study

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/parallel"
)

const (
	// Unstable is the [Study.Stability] below which a cluster should not be relied
	// on (Hennig 2007).
	Unstable = 0.6
	// A summary lists so many typical rows of each cluster, and so many far rows.
	listedTypical, listedFar = 5, 1000
	// projectedCells bounds the scores that are held at a time.
	projectedCells = 1 << 16

	codeUnstable = "unstable_cluster"
)

// Diagnostics tell how far each cluster, and each row's place in it, can be trusted.
type Diagnostics struct {
	// Stability is [Study.Stability], or nil for a partition that was judged and
	// under constraints.
	Stability []float64
	// Second has, for each row of the table, the nearest cluster other than its own.
	// Margins has how much farther that centre is than its own: near 0 for a row on
	// a border. A skipped row has -1 and NaN.
	Second  []int
	Margins []float64
	// Outliers marks the rows of the table that [Study.Notable] counts as far, and those
	// that are as far from all but a tiny cluster of their own.
	Outliers []bool
}

// Diagnose sets s.Diagnostics, which the summary then has, and adds the warning
// "unstable_cluster" where it applies.
func (s *Study) Diagnose(ctx context.Context) error {
	d := &Diagnostics{Outliers: make([]bool, s.Data.Table.Len())}
	if !s.Judged() && s.Settings.Constraints.IsZero() {
		stability, err := s.Stability(ctx)
		if err != nil {
			return err
		}
		d.Stability = stability
	}
	second, margins := s.runnersUp()
	d.Second, d.Margins = ofTableRows(s.Data, second, -1), ofTableRows(s.Data, margins, math.NaN())
	for _, far := range s.farRows(s.centroidDistances(), s.strays()) {
		d.Outliers[s.Data.Rows[far.Row]] = true
	}
	s.Diagnostics = d
	s.Warnings = slices.DeleteFunc(s.Warnings, func(w cluster.Warning) bool { return w.Code == codeUnstable })
	s.Warnings = append(s.Warnings, s.unstableWarning(d.Stability)...)
	return nil
}

// runnersUp returns each row's nearest other cluster and its margin, in the space
// that rows are assigned in.
func (s *Study) runnersUp() (second []int, margins []float64) {
	rows, columns := s.Data.X.Dims()
	classifier := s.Result.Classifier
	centres := rowsOf(classifier.Centres)
	second, margins = make([]int, rows), make([]float64, rows)
	parallel.ForChunks(rows, max(1, projectedCells/columns), func(_, lo, hi int) {
		for at, scores := range rowsOf(classifier.Project(s.Data.X.Slice(lo, hi, 0, columns))) {
			i, least := lo+at, math.Inf(1)
			own := s.Result.Assignments[i]
			second[i], margins[i] = -1, math.NaN()
			for c, centre := range centres {
				if squares := linalg.SquaredDistance(scores, centre); own >= 0 && c != own && squares < least {
					least, second[i], margins[i] = squares, c, math.Sqrt(squares)-s.Result.Distances[i]
				}
			}
		}
	})
	return second, margins
}

func (s *Study) unstableWarning(stability []float64) []cluster.Warning {
	var unstable []string
	for c, overlap := range stability {
		if overlap < Unstable {
			unstable = append(unstable, fmt.Sprintf("%s has stability %.2f", s.title(c), math.Floor(100*overlap)/100))
		}
	}
	if unstable == nil {
		return nil
	}
	return []cluster.Warning{warning(codeUnstable, "other rows would give other clusters, so do not lean on these: %s; fewer clusters may hold better",
		firstFew(unstable))}
}

// firstFew joins as many parts as a warning lists.
func firstFew(parts []string) string {
	if more := len(parts) - namedInWarning; more > 0 {
		return fmt.Sprintf("%s and %d more", strings.Join(parts[:namedInWarning], ", "), more)
	}
	return strings.Join(parts, ", ")
}

// DiagnosticsSummary is the JSON of [Diagnostics] and [Notable].
type DiagnosticsSummary struct {
	// These three have an entry for each cluster.
	Stability   []Figure       `json:"stability"`
	Silhouette  []Figure       `json:"silhouette"`
	TypicalRows [][]RowSummary `json:"typical_rows"`
	// FarRows lists the farthest 1000 of FarCount.
	FarCount int             `json:"far_count"`
	FarRows  []FarRowSummary `json:"far_rows"`
}

// RowSummary names a row by its line, and by its identifier if it has one.
type RowSummary struct {
	Line int     `json:"line"`
	ID   *string `json:"id"`
	// File holds the line, where the table has several files.
	File string `json:"file,omitempty"`
}

// FarRowSummary is the JSON of a [FarRow].
type FarRowSummary struct {
	RowSummary
	Cluster int    `json:"cluster"`
	Times   Figure `json:"times"`
	Column  string `json:"column"`
	Value   Figure `json:"value"`
}

func (s *Study) describeDiagnostics() *DiagnosticsSummary {
	if s.Diagnostics == nil {
		return nil
	}
	notable := s.notable(listedTypical, listedFar, s.strays())
	d := &DiagnosticsSummary{Silhouette: figures(s.Silhouettes), FarCount: notable.FarCount, FarRows: []FarRowSummary{}}
	if stability := s.Diagnostics.Stability; stability != nil {
		d.Stability = figures(stability)
	}
	for _, rows := range notable.Typical {
		typical := make([]RowSummary, len(rows))
		for at, i := range rows {
			typical[at] = s.describeRow(i)
		}
		d.TypicalRows = append(d.TypicalRows, typical)
	}
	for _, far := range notable.Far {
		d.FarRows = append(d.FarRows, FarRowSummary{
			s.describeRow(far.Row), s.Result.Assignments[far.Row] + 1, Figure(far.Times), far.Name, Figure(far.Value),
		})
	}
	return d
}

func (s *Study) describeRow(i int) RowSummary {
	row := s.Data.Rows[i]
	described := RowSummary{Line: s.Data.Table.Line(row), File: s.Data.Table.File(row)}
	if s.Data.IDs != nil {
		described.ID = optional(s.Data.IDs[row])
	}
	return described
}
