package clustering

import (
	"fmt"
	"strings"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report"
	"github.com/sdpclust/sdpclust/datasets"
)

// boundSentence gives the figures of a proof, alike for certify and verify.
func boundSentence(wssd, lower, gap float64) string {
	if wssd == 0 {
		return "Its wssd is 0: the rows of each cluster are equal"
	}
	return fmt.Sprintf("Its wssd is %s, and none is below %s: a gap of at most %s",
		objective(wssd), report.Bound(lower, objectiveDigits, report.Down), report.FineGapText(gap))
}

// ProvingStage names the stage of a proof by the gap that is verified so far.
func ProvingStage(gap float64) string { return "proving: gap at most " + report.FineGapText(gap) }

// certificationSentences give the figures, and tell why a gap was left.
func certificationSentences(s *study.Study) []string {
	c, r := s.Certification, s.Result
	sentences := []string{"A clustering's wssd is the variation left within its clusters", boundSentence(r.WSSD, r.Bound.WSSDLower, r.Bound.WSSDGap)}
	if s.Judged() {
		sentences = append(sentences, ownSentence(s))
	}
	if r.Status == cluster.Limit && s.Saving() > c.Gap {
		return append(sentences, "So the given partition is not optimal")
	}
	for _, w := range r.Warnings {
		if w.Code == "gap_open" {
			sentences = append(sentences, strings.NewReplacer("the gap", "The gap", "a longer one", "a longer --time-limit").Replace(w.Message))
		}
	}
	return sentences
}

// ownSentence sets a judged partition against the best one that was found.
func ownSentence(s *study.Study) string {
	const same = 1e-12 // the rounding of two sums
	if s.Saving() <= same {
		return "The search found no better partition"
	}
	own := s.Certification.Own
	return fmt.Sprintf("Our own partition is %s better: its wssd is %s, with a gap of at most %s",
		report.Percent(s.Saving(), 2), objective(own.WSSD), report.FineGapText(own.Bound.WSSDGap))
}

// VerificationText returns the terminal report of a verdict on a certificate.
// exact says that the check had that setting.
func VerificationText(v *study.Verification, exact bool, t report.Terminal) string {
	out := &report.Screen{Width: t.Width}
	if !v.Valid {
		out.Line("The certificate is not valid: %s", v.Reason)
		return out.String()
	}
	claim, partition := v.Claim, "its own partition"
	if name := v.Data.Recipe.Partition; name != "" {
		partition = fmt.Sprintf(`the partition in "%s"`, report.ShortName(name))
	}
	out.Line("The certificate is valid for %s", tableName(v.Data))
	if v.Constraints == nil {
		out.Line("It compares %s with every partition into %s", partition, report.Counted(claim.Clusters, "cluster"))
	} else {
		out.Line("It compares %s with every partition into %s under these constraints", partition, report.Counted(claim.Clusters, "cluster"))
		writeProvenConstraints(out, v.Constraints, t.Verbose)
	}
	out.Line("%s", boundSentence(claim.WSSD, claim.WSSDLower, claim.Gap()))
	out.Line("%s", basisSentence(claim.Kind, 0))
	if exact {
		out.Line("The check was exact: the bound also holds in rational arithmetic, which rounds nothing")
	}
	out.Gap()
	writeScope(out, v.Data, t.Verbose)
	out.Gap()
	out.Line("wssd is the variation left within the clusters. A small gap does not mean that they are real.")
	return out.String()
}

// writeScope tells which matrix a claim is about.
func writeScope(out *report.Screen, data *datasets.Prepared, verbose bool) {
	listed := func(n, limit int, text func(i int) string) string {
		if verbose {
			limit = n
		}
		var texts []string
		for i := range min(n, limit) {
			texts = append(texts, text(i))
		}
		if n > limit {
			return fmt.Sprintf("%s and %s more, which --verbose lists", strings.Join(texts, ", "), report.Count(n-limit))
		}
		return strings.Join(texts, ", ")
	}
	rows := fmt.Sprintf("Rows: %s used, %s skipped", report.Count(len(data.Rows)), report.Count(len(data.SkippedRows)))
	if sheet := data.Table.Format().Sheet; sheet != "" {
		rows += fmt.Sprintf(`, of the sheet "%s"`, report.ShortName(sheet))
	}
	if data.Table.Format().Transpose {
		rows += ", read from the file's columns"
	}
	out.Line("%s", rows)
	if skipped := data.SkippedRows; len(skipped) > 0 {
		out.Line("Skipped: %s", listed(len(skipped), screenSkips, func(i int) string { return fmt.Sprintf("%s (%s)", data.Table.Place(skipped[i].Row), skipped[i].Reason) }))
	}
	columns := data.Columns
	if hasParts(data.Recipe) {
		columns = data.Recipe.Columns()
	}
	out.Line("Columns: %s", listed(len(columns), screenRows, func(j int) string { return report.ShortName(columns[j]) }))
	if unused := data.SkippedColumns; len(unused) > 0 {
		out.Line("Not used: %s", listed(len(unused), screenRows, func(j int) string { return report.ShortName(unused[j].Name) }))
	}
	writeSteps(out, data.Recipe, func(names []string) string {
		return listed(len(names), screenRows, func(j int) string { return names[j] })
	})
	if data.Weights != nil {
		out.Line(`Weights: those in "%s"`, report.ShortName(data.Recipe.Weights))
	} else {
		out.Line("Weights: none")
	}
}
