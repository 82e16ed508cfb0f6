package clustering

import (
	"fmt"
	"math"

	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report"
)

// screenShifts is how many columns' shifts the terminal shows.
const screenShifts = 5

func percent(share study.Figure) string { return report.Percent(float64(share), 0) }

func signed(v study.Figure) string {
	text := report.Fixed(float64(v), 2)
	if v >= 0.005 {
		return "+" + text
	}
	return text
}

// shiftRows lists the columns that have changed most since a model was fitted.
func shiftRows(d *study.Drift, limit int) [][]string {
	rows := [][]string{{"Largest changes", "shift", "size", ""}}
	for _, column := range d.Largest(limit) {
		row := []string{column.Name, signed(column.Shift), report.Unknown, ""}
		if ratio := float64(column.Ratio); report.Finite(ratio) {
			row[2] = "x " + report.Significant(ratio, 3)
		}
		if column.Drifted {
			row[3] = "drift"
		}
		rows = append(rows, row)
	}
	return rows
}

const shiftsKey = "Shift is the change of the mean, in fitted standard deviations; size is the typical value now over that then"

func writeDrift(out *report.Screen, d *study.Drift, verbose bool) {
	limit := screenShifts
	if verbose {
		limit = len(d.Columns)
	}
	out.Table(shiftRows(d, limit))
	out.Line(shiftsKey)
	if !math.IsNaN(float64(d.FittedDistance)) {
		texts := report.Alike([]float64{float64(d.Distance), float64(d.FittedDistance)})
		out.Line("Rows lie %s from their centres on average; the fitted ones lay %s", texts[0], texts[1])
	}
	out.Gap()
}

func movedSentence(s *study.Study) string {
	return fmt.Sprintf("Refitting moved %s of %s (%s) out of the cluster that the earlier model gives them", report.Count(s.Moved.Rows),
		report.Counted(keptRows(s), "row"), report.Percent(float64(s.Moved.Rows)/float64(keptRows(s)), 1))
}

// movedRows sets each refitted cluster against its predecessor.
func movedRows(s *study.Study) [][]string {
	rows := [][]string{{"Since the earlier model", "share then", "now", "rows kept", "moved most in", "shift"}}
	headings, succeeded := headingsOf(s), map[int]bool{}
	for c, moved := range s.Moved.Clusters {
		now := report.Percent(float64(s.Result.Sizes[c])/float64(keptRows(s)), 0)
		if moved.Was == 0 {
			rows = append(rows, []string{headings[c] + " (new)", report.Unknown, now, report.Unknown, report.Unknown, report.Unknown})
			continue
		}
		if moved.Was != c+1 {
			headings[c] += fmt.Sprintf(" (was %d)", moved.Was)
		}
		succeeded[moved.Was-1] = true
		rows = append(rows, []string{headings[c], percent(s.Moved.Drift.FittedShares[moved.Was-1]), now, percent(moved.Kept), moved.Column, signed(moved.Shift)})
	}
	for c, share := range s.Moved.Drift.FittedShares {
		if !succeeded[c] {
			rows = append(rows, []string{fmt.Sprintf("the earlier %d (gone)", c+1), percent(share), report.Unknown, report.Unknown, report.Unknown, report.Unknown})
		}
	}
	return rows
}

const movedKey = "Rows kept is the share of a cluster that the earlier model puts there too; shift is in fitted standard deviations"

func writeMoved(out *report.Screen, s *study.Study) {
	out.Table(movedRows(s))
	out.Line(movedKey)
	out.Line("%s", movedSentence(s))
	out.Gap()
}
