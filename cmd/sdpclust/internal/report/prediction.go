package report

import "github.com/sdpclust/sdpclust/cluster/study"

// The most rows, and reasons for skipping one, that a prediction lists.
const screenRows, screenSkips = 20, 5

// PredictionText returns the terminal report of a prediction.
func PredictionText(p *study.Prediction, t Terminal) string {
	out := &screen{width: t.Width}
	out.line("%s: %s assigned to %s by a %s model, %s skipped", tableName(p.Data), counted(len(p.Data.Rows), "row"),
		counted(len(p.Sizes), "cluster"), methodName(p.Method), count(len(p.Data.SkippedRows)))
	out.gap()
	if len(p.Assignments) <= screenRows || t.Verbose {
		out.table(predictionRows(p))
	} else {
		out.table([][]string{
			append([]string{"Cluster"}, clusterNumbers(len(p.Sizes))...),
			rowOf("rows", p.Sizes, count), rowOf("outliers", p.OutlierCounts, count),
		})
	}
	out.gap()
	for _, row := range p.Data.SkippedRows[:min(screenSkips, len(p.Data.SkippedRows))] {
		out.line("Skipped line %d: %s", row.Line, row.Reason)
	}
	if more := len(p.Data.SkippedRows) - screenSkips; more > 0 {
		out.line("and %s more, which --json lists", count(more))
	}
	out.line("%s", t.Closing)
	return out.String()
}

func predictionRows(p *study.Prediction) [][]string {
	rows := [][]string{{keyName(p.Data), "cluster", "distance", ""}}
	for row, c := range p.Assignments {
		cells := []string{rowKey(p.Data, row), count(c + 1), significant(p.Distances[row], 3), ""}
		if c < 0 {
			cells[1], cells[3] = unknown, "skipped"
		} else if p.Outliers[row] {
			cells[3] = "outlier"
		}
		rows = append(rows, cells)
	}
	return rows
}
