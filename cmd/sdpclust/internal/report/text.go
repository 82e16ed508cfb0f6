package report

import (
	"cmp"
	"slices"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/study"
)

// How much the terminal shows, so that a wide table still fits one screen.
const (
	screenColumns    = 8
	screenTraits     = 3
	screenComponents = 4
	screenClasses    = 10
	// Up to screenClusters get a column each if they fit side by side, and up to
	// wrappedClusters even if they do not.
	screenClusters, wrappedClusters = 12, 6
)

// Terminal describes where a text report goes.
type Terminal struct {
	Width int
	// Verbose adds what each stage did, and leaves no cluster's column out.
	Verbose bool
	// Closing is the last line, which tells what was saved.
	Closing string
}

// Text returns the terminal report.
func (f *Findings) Text(t Terminal) string {
	out := &screen{width: t.Width}
	out.line("%s: %s", tableName(f.data()), inputPhrase(f.data()))
	if f.Interrupted() {
		out.line(interruptedSentence)
	}
	switch {
	case f.Comparison != nil:
		f.writeComparison(out, t.Verbose)
	case f.Selection != nil:
		writeSelection(out, f.Selection)
	}
	if f.Study != nil && f.Comparison == nil {
		f.writeStudy(out, t.Verbose)
	}
	if f.Certificate != "" {
		out.line("Saved the certificate %s; anyone who has the table can check it:", f.Certificate)
		out.command(f.Commands.Verify)
	}
	if t.Closing != "" {
		out.line("%s", t.Closing)
	}
	return out.String()
}

func (f *Findings) writeStudy(out *screen, verbose bool) {
	s := f.Study
	out.line("%s %s", clustersPhrase(s), originPhrase(s))
	out.gap()
	profiles := profileRows(s)
	_, fits := out.measure(profiles)
	sideBySide := verbose || fits && len(s.Result.Sizes) <= screenClusters || len(s.Result.Sizes) <= wrappedClusters
	if sideBySide {
		writeProfiles(out, s, profiles)
	}
	for c, size := range s.Result.Sizes {
		name := count(c+1) + givenName(s, c)
		if !sideBySide {
			name += " (" + counted(size, "row") + ")"
		}
		out.line("%s: %s", name, traitPhrase(s, c, screenTraits))
	}
	if !sideBySide {
		out.line("Add --verbose for their averages.")
	}
	out.gap()
	writeComponents(out, s, verbose)
	if s.Confusion != nil {
		writeConfusion(out, s, verbose)
	}
	if verbose {
		writeStages(out, s)
	}
	out.line("%s", separationSentence(s))
	sentences, command := proofAccount(s, f.Commands)
	for _, sentence := range sentences {
		out.line("%s", sentence)
	}
	out.command(command)
}

func profileRows(s *study.Study) [][]string {
	rows := sizeRows(s)
	for _, p := range s.Telling(screenColumns) {
		rows = append(rows, append([]string{p.Name}, profileTexts(p)...))
	}
	for _, p := range s.Described {
		rows = append(rows, append([]string{"(" + p.Name + ")"}, profileTexts(p)...))
	}
	return rows
}

func writeProfiles(out *screen, s *study.Study, rows [][]string) {
	out.table(rows)
	if len(s.Profiles) > screenColumns {
		out.line("These are the %d most telling of %s.", screenColumns, counted(len(s.Profiles), "column"))
	}
	if len(s.Described) > 0 {
		out.line("Columns in brackets were not clustered on.")
	}
	out.gap()
}

func writeComponents(out *screen, s *study.Study, verbose bool) {
	components := s.Components()
	if columnsAreComponents(s) {
		components = nil
		out.line(ownComponentsSentence)
	}
	for q, axis := range components {
		if q == screenComponents && !verbose && len(components) > q+1 {
			out.line("and %d more components", len(components)-q)
			break
		}
		out.line("%s", axisName(axis, q, 4))
	}
	out.gap()
}

func writeConfusion(out *screen, s *study.Study, verbose bool) {
	classes := len(s.Data.Classes)
	if verbose || classes <= screenClasses && len(s.Result.Sizes) <= screenClusters {
		out.table(confusionRows(s, classes))
	}
	out.line("%s", matchSentence(s))
	if verbose {
		out.line("ARI %s, NMI %s", fixed(s.Confusion.ARI, 3), fixed(s.Confusion.NMI, 3))
	}
	out.gap()
}

func writeStages(out *screen, s *study.Study) {
	out.line("Stages of %s", methodName(searched(s).Method))
	for _, stage := range stages(s) {
		out.line("  %s: %s", stage.Name, stage.Text)
	}
	out.gap()
	if s.Result.Z != nil && len(s.Data.Rows) <= screenRows {
		out.table(relaxationRows(s, "Z, by "+keyName(s.Data), func(v float64) string { return fixed(v, 4) }))
		out.gap()
	}
}

const objectivesSentence = "wssd is the variation left within the clusters; bcdr is that between them, in the components"

func (f *Findings) writeComparison(out *screen, verbose bool) {
	c := f.Comparison
	out.line("%s by %s", clustersPhrase(c.Studies[0]), counted(len(c.Studies), "method"))
	out.gap()
	out.table(comparisonRows(c))
	out.gap()
	if len(c.Studies) > 1 {
		out.table(agreementRows(c))
		out.gap()
	}
	if verbose {
		for _, s := range c.Studies {
			writeStages(out, s)
		}
	}
	out.line(objectivesSentence)
	out.line("Each gap is that of the method's own objective. An ARI of 1 means the same clusters.")
	best := slices.MinFunc(c.Studies, func(a, b *study.Study) int { return cmp.Compare(a.Result.WSSD, b.Result.WSSD) })
	if advice, command := qualityOf(best).advice(f.Commands); command != "" {
		out.line("%s", advice)
		out.command(command)
	}
}

// recommendation is a selection's verdict.
func recommendation(s *study.Selection) string {
	switch {
	case s.Result.Recommended > 0:
		return "Recommended: " + counted(s.Result.Recommended, "cluster")
	case s.Result.Status == cluster.Interrupted:
		return "No recommendation yet"
	}
	return "The table shows no clusters"
}

func writeSelection(out *screen, s *study.Selection) {
	out.gap()
	out.table(candidateRows(s))
	out.gap()
	out.line("%s", recommendation(s))
	if reason := s.Result.Reason; reason != "" {
		out.line("%s", capitalised(reason))
	}
	if s.Study != nil {
		out.gap()
	}
}
