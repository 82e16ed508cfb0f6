package clustering

import (
	"context"
	"io"
	"strconv"

	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report"
	"github.com/sdpclust/sdpclust/datasets"
)

func clusterColumn(name string, clusters []int) datasets.Extra {
	return datasets.Extra{Name: name, Append: func(cell []byte, row int) []byte {
		if clusters[row] < 0 {
			return cell
		}
		return strconv.AppendInt(cell, int64(clusters[row]+1), 10)
	}}
}

func distanceColumn(distances []float64) datasets.Extra {
	return datasets.Extra{Name: "distance", Append: func(cell []byte, row int) []byte { return report.AppendNumber(cell, distances[row]) }}
}

// writeAssignments writes the table with each row's cluster. A comparison adds
// a column for each further method, and a judged partition one for our own.
func (f *Findings) writeAssignments(ctx context.Context, w io.Writer) error {
	columns := []datasets.Extra{clusterColumn("cluster", f.Study.Assignments()), distanceColumn(f.Study.Distances())}
	if f.Comparison != nil {
		for _, s := range f.Comparison.Studies[1:] {
			columns = append(columns, clusterColumn("cluster_"+string(s.Result.Method), s.Assignments()))
		}
	}
	if f.Study.Judged() {
		columns = append(columns, clusterColumn("cluster_"+string(searched(f.Study).Method), f.Study.OwnAssignments()))
	}
	return f.Study.Data.Table.WriteCSV(ctx, w, columns...)
}

func writePrediction(ctx context.Context, w io.Writer, p *study.Prediction) error {
	outlier := datasets.Extra{Name: "outlier", Append: func(cell []byte, row int) []byte {
		if p.Assignments[row] < 0 {
			return cell
		}
		return strconv.AppendBool(cell, p.Outliers[row])
	}}
	return p.Data.Table.WriteCSV(ctx, w, clusterColumn("cluster", p.Assignments), distanceColumn(p.Distances), outlier)
}
