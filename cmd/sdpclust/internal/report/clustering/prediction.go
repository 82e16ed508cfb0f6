package clustering

import (
	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report"
)

// The most rows, and reasons for skipping one, that a prediction lists.
const screenRows, screenSkips = 20, 5

// PredictionText returns the terminal report of a prediction.
func PredictionText(p *study.Prediction, t report.Terminal) string {
	out := &report.Screen{Width: t.Width}
	out.Line("%s: %s assigned to %s by a %s model, %s skipped", tableName(p.Data), report.Counted(len(p.Data.Rows), "row"),
		report.Counted(len(p.Sizes), "cluster"), methodName(p.Method), report.Count(len(p.Data.SkippedRows)))
	out.Gap()
	if len(p.Assignments) <= screenRows || t.Verbose {
		out.Table(predictionRows(p))
	} else {
		out.Table([][]string{
			append([]string{"Cluster"}, clusterNumbers(len(p.Sizes))...),
			rowOf("rows", p.Sizes, report.Count), rowOf("outliers", p.OutlierCounts, report.Count),
		})
	}
	out.Gap()
	for _, row := range p.Data.SkippedRows[:min(screenSkips, len(p.Data.SkippedRows))] {
		out.Line("Skipped line %d: %s", row.Line, row.Reason)
	}
	if more := len(p.Data.SkippedRows) - screenSkips; more > 0 {
		out.Line("and %s more, which --json lists", report.Count(more))
	}
	out.Line("%s", t.Closing)
	return out.String()
}

func predictionRows(p *study.Prediction) [][]string {
	rows := [][]string{{keyName(p.Data), "cluster", "distance", ""}}
	for row, c := range p.Assignments {
		cells := []string{rowKey(p.Data, row), report.Count(c + 1), report.Significant(p.Distances[row], 3), ""}
		if c < 0 {
			cells[1], cells[3] = report.Unknown, "skipped"
		} else if p.Outliers[row] {
			cells[3] = "outlier"
		}
		rows = append(rows, cells)
	}
	return rows
}
