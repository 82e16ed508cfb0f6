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

func numberColumn(name string, values []float64) datasets.Extra {
	return datasets.Extra{Name: name, Append: func(cell []byte, row int) []byte { return report.AppendNumber(cell, values[row]) }}
}

func outlierColumn(outliers []bool, clusters []int) datasets.Extra {
	return datasets.Extra{Name: "outlier", Append: func(cell []byte, row int) []byte {
		if clusters[row] < 0 {
			return cell
		}
		return strconv.AppendBool(cell, outliers[row])
	}}
}

// writeAssignments writes the table with each row's cluster. A comparison adds
// a column for each further method, and a judged partition one for our own.
func (f *Findings) writeAssignments(ctx context.Context, w io.Writer) error {
	clusters := f.Study.Assignments()
	columns := []datasets.Extra{clusterColumn("cluster", clusters), numberColumn("distance", f.Study.Distances())}
	columns = append(columns, trimmedColumn(f.Study)...)
	if f.Comparison != nil {
		for _, s := range f.Comparison.Studies[1:] {
			columns = append(columns, clusterColumn("cluster_"+string(s.Result.Method), s.Assignments()))
		}
	}
	if f.Study.Judged() {
		columns = append(columns, clusterColumn("cluster_"+string(searched(f.Study).Method), f.Study.OwnAssignments()))
	}
	if d := f.Study.Diagnostics; d != nil {
		columns = append(columns, outlierColumn(d.Outliers, clusters), clusterColumn("second_cluster", d.Second), numberColumn("margin", d.Margins))
	}
	return f.Study.Data.Table.WriteCSV(ctx, w, append(columns, nameColumn(f.Study.Names, clusters)...)...)
}

func writePrediction(ctx context.Context, w io.Writer, p *study.Prediction) error {
	columns := []datasets.Extra{clusterColumn("cluster", p.Assignments), numberColumn("distance", p.Distances), outlierColumn(p.Outliers, p.Assignments)}
	return p.Data.Table.WriteCSV(ctx, w, append(columns, nameColumn(p.Names, p.Assignments)...)...)
}
