package clustering

import (
	"fmt"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/proof"
	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report"
)

const (
	// uninformativeGap is the gap past which a bound says next to nothing.
	uninformativeGap = 1.0 / 3
	// wideGap is the gap past which the report points to certify.
	wideGap = 0.01
	// totalSlack covers the rounding error of the total sum of squares, by which
	// a proven bound is divided to give a share.
	totalSlack = 1e-9
)

// quality is a result's objective and bound, as shares of the variation.
type quality struct {
	explained float64
	proven    bool
	// No clustering explains more than ceiling. The gap is the objective's.
	ceiling, gap float64
	// rivals names the clusterings that the bound is about.
	rivals    string
	objective cluster.Objective
	// Up to a gap of tolerance, the result is optimal.
	tolerance float64
	// basis says what the ceiling rests on, and narrowable that more work could
	// raise the bound on wssd.
	basis      string
	narrowable bool
	// trimmed says that rows may be left out. Other clusterings then have other
	// totals, so the ceiling is not about them.
	trimmed bool
}

func qualityOf(s *study.Study) quality {
	r := s.Result
	q := quality{explained: r.BCD / r.Total, proven: r.Bound != nil, objective: r.Method.Objective()}
	q.rivals = "with " + report.Counted(len(r.Sizes), "cluster")
	q.tolerance = report.OptimalGap
	if s.Certification != nil {
		q.tolerance = s.Certification.Gap
	}
	if b := r.Bound; q.proven {
		q.ceiling, q.gap, q.basis = 1-b.WSSDLower/r.Total, b.WSSDGap, basisSentence(b.Kind, b.Groups)
		// A method that maximises bcdr keeps a gap in wssd that no bound can close.
		q.narrowable = b.WSSDGap > wideGap && b.Kind != proof.KindOneColumn && (q.objective == cluster.WSSD || b.Groups != 1)
	}
	if q.objective == cluster.BCDR {
		q.explained, q.rivals = r.Components.BCDR/r.Total, "with "+report.Counted(len(r.Components.Explained), "component")
		if q.proven {
			if r.Bound.BCDRUpper/r.Total < q.ceiling-totalSlack {
				q.basis = basisSentence(proof.KindSpectral, 0)
			}
			q.ceiling, q.gap = r.Bound.BCDRUpper/r.Total, r.Bound.BCDRGap
		}
	}
	q.ceiling += totalSlack
	return q.underConstraints(s)
}

func (q quality) optimal() bool       { return q.proven && q.gap <= q.tolerance }
func (q quality) uninformative() bool { return q.proven && q.gap > uninformativeGap }

// vacuous reports whether the ceiling would be printed as 100%.
func (q quality) vacuous() bool { return q.ceiling > 0.999 }

func (q quality) explainedSentence() string {
	if q.trimmed {
		return fmt.Sprintf("Explains %s of the kept rows' variation", report.Percent(q.explained, 1))
	}
	return fmt.Sprintf("Explains %s of the variation", report.Percent(q.explained, 1))
}

// proofPhrase says what is proven, and no more.
func (q quality) proofPhrase() string {
	switch {
	case !q.proven:
		return "no bound was proven"
	case q.optimal() && q.gap > report.OptimalGap:
		return fmt.Sprintf("proven as asked: %s, within %s of the best possible", q.rivals, report.GapText(q.gap))
	case q.optimal():
		return fmt.Sprintf("proven optimal: %s, within %s of the best possible", q.rivals, report.GapText(q.gap))
	case q.gap > 0.999:
		return "no useful bound was proven"
	case q.vacuous() || q.trimmed:
		return fmt.Sprintf("proven: %s, the gap to the best is at most %s", q.rivals, report.GapText(q.gap))
	}
	return fmt.Sprintf("proven: %s, none explains over %s", q.rivals, report.PercentAtMost(q.ceiling, 1))
}

func optimalCaveat(trimmed bool) string {
	if trimmed { // keeping a far row would explain a larger share
		return "Optimal means the least variation left among the kept rows, not that the clusters are real"
	}
	return "Optimal means the best at explaining the variation, not that the clusters are real"
}

// basisSentence says what a kind of bound rests on. Groups is 0 if not known.
func basisSentence(kind proof.Kind, groups int) string {
	switch {
	case kind == proof.KindSpectral:
		return "The bound comes from the table's eigenvalues"
	case kind == proof.KindOneColumn:
		return "The bound is exact, since the best clustering of one column can be computed"
	case groups == 0:
		return "The bound comes from checked semidefinite relaxations, of the whole table or of groups of its rows"
	case groups > 1:
		return fmt.Sprintf("The bound comes from splitting the rows into %s parts, proving a limit for each and adding those up", report.Count(groups))
	}
	return "The bound comes from a checked semidefinite relaxation"
}

// advice says what a wide gap means. If certify can narrow it, the sentence leads
// to that command.
func (q quality) advice(commands Commands) (sentence, command string) {
	if !q.proven || q.gap <= wideGap {
		return "", ""
	}
	sentence = "So a better clustering may exist"
	if q.uninformative() {
		sentence = "That bound is uninformative: it leaves room for a far better clustering, though there may be none"
	}
	switch {
	case commands.Certify == "" || !q.narrowable:
		return sentence, ""
	case q.objective == cluster.WSSD:
		return sentence + "; to work longer on the proof:", commands.Certify
	}
	return sentence + "; k-means clusters can be given a closer proof:", commands.Certify
}

// proofAccount tells in sentences how good a result is proven to be. The last one
// leads to the command, if there is one.
func proofAccount(s *study.Study, commands Commands) (sentences []string, command string) {
	q := qualityOf(s)
	sentences = []string{q.explainedSentence() + "; " + q.proofPhrase()}
	if q.optimal() {
		sentences = append(sentences, optimalCaveat(q.trimmed))
	}
	if q.proven && s.Result.WSSD > 0 {
		sentences = append(sentences, q.basis)
	}
	if s.Certification != nil {
		return append(sentences, certificationSentences(s)...), ""
	}
	advice, command := q.advice(commands)
	if advice != "" {
		sentences = append(sentences, advice)
	}
	return sentences, command
}

// gapCell is the gap in a table.
func (q quality) gapCell() string {
	if !q.proven {
		return report.Unknown
	}
	return report.GapText(q.gap)
}
