package clustering

import (
	"fmt"
	"slices"
	"strings"

	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report"
)

// unsteady returns the headings of the clusters that are not stable.
func (f *Findings) unsteady() []string {
	var headings []string
	for c, heading := range headingsOf(f.Study) {
		if !(f.Stability[c] >= stableOverlap) {
			headings = append(headings, heading)
		}
	}
	return headings
}

func (f *Findings) stabilitySentence() string {
	if isConstrained(f.Study) {
		return unmeasuredStability
	}
	if f.Stability == nil {
		return "It was not measured"
	}
	headings := f.unsteady()
	if len(headings) > 0 && slices.Min(f.Stability) >= study.Unstable {
		which := fmt.Sprintf("%d of the %d", len(headings), len(f.Stability))
		if len(headings) <= screenClusters {
			which = strings.Join(headings, ", ")
		}
		return "No cluster is unstable, but some come back only in part when the rows are resampled: " + which
	}
	if len(headings) > screenClusters {
		return fmt.Sprintf("%d of the %d clusters change when the rows are resampled, so do not lean on their borders", len(headings), len(f.Stability))
	}
	if len(headings) > 0 {
		return "These clusters change when the rows are resampled, so do not lean on them: " + strings.Join(headings, ", ")
	}
	return "Every cluster comes back when the rows are resampled"
}

func outlierSentence(s *study.Study, notable study.Notable) string {
	text := "No row is over three times the usual distance from its cluster's centre"
	if notable.FarCount > 0 {
		text = fmt.Sprintf("Over three times the usual distance from their cluster's centre: %s of %s",
			report.Count(notable.FarCount), report.Counted(keptRows(s), "row"))
	}
	if len(notable.Tiny) > 0 {
		text += ". " + report.Capitalised(report.Counted(len(notable.Tiny), "cluster")) + " of one or two rows may be nothing but outliers"
	}
	return text
}

// farRows returns nil if no row is far.
func farRows(s *study.Study, notable study.Notable) [][]string {
	if notable.FarCount == 0 {
		return nil
	}
	rows := [][]string{{"Farthest rows", "cluster", "times usual", "most unusual in", "its value", "cluster's average"}}
	for _, far := range notable.Far[:min(notableRows, len(notable.Far))] {
		c, p := s.Result.Assignments[far.Row], s.Profiles[far.Column]
		texts := []string{report.Unknown, report.Unknown}
		if report.Finite(far.Value) {
			texts = report.Alike([]float64{far.Value, p.Means[c]})
		}
		rows = append(rows, []string{s.RowName(far.Row), report.Count(c + 1), report.Fixed(far.Times, 1), report.ShortName(far.Name), texts[0], texts[1]})
	}
	return rows
}
