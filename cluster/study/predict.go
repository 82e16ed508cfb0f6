package study

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/datasets"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// outlierFactor is how many times the farthest fitted row's distance makes a
// new row an outlier. New rows of the same kind pass that distance now and then,
// but hardly by half.
const outlierFactor = 1.5

// Prediction holds a model's verdict on each row of a table.
type Prediction struct {
	Data   *datasets.Prepared
	Method cluster.Method
	// Assignments has the cluster of each row of the table, and Distances its
	// distance from the centre. A skipped row has -1 and NaN.
	Assignments []int
	Distances   []float64
	// Outliers marks the rows of the table that are over 1.5 times as far from
	// their centre as any fitted row: in Distances, or over all columns.
	Outliers []bool
	// Sizes counts the rows of each cluster, and OutlierCounts its outliers.
	Sizes, OutlierCounts []int
	// Names is as in the [Study] that gave the model.
	Names []string
	// Drift is nil if every row was skipped.
	Drift    *Drift
	Warnings []cluster.Warning
}

// Predict assigns each row to the nearest centre. Columns are matched by name.
// A row with an unseen category or an unfilled missing cell is skipped. A table
// that lacks a column, or has a word among its numbers, gives a [*datasets.Error].
func (m *Model) Predict(ctx context.Context, table *datasets.Table) (*Prediction, error) {
	recipe := m.file.Recipe
	// Neither a weight nor a described column has a say in where a row belongs.
	recipe.Weights, recipe.Describe = "", nil
	data, err := recipe.Apply(ctx, table)
	if err != nil {
		return nil, err
	}
	var clusters []int
	var distances []float64
	if data.X != nil {
		clusters, distances, err = m.file.classifier().Assign(data.X)
		if err != nil {
			return nil, err
		}
	}
	p := &Prediction{
		Data: data, Method: m.file.Method, Warnings: tableNotes(data),
		Names: slices.Clone(m.file.Names), Drift: m.drift(data, clusters, distances),
		Assignments: ofTableRows(data, clusters, -1), Distances: ofTableRows(data, distances, math.NaN()),
		Outliers: make([]bool, data.Table.Len()),
		Sizes:    make([]int, len(m.file.Centres)), OutlierCounts: make([]int, len(m.file.Centres)),
	}
	if err := explainUnseen(ctx, data, p.Warnings); err != nil {
		return nil, err
	}
	var outliers []int
	for i, c := range clusters {
		p.Sizes[c]++
		if m.isOutlier(data.X.RawRowView(i), c, distances[i]) {
			p.Outliers[data.Rows[i]] = true
			p.OutlierCounts[c]++
			outliers = append(outliers, i)
		}
	}
	if len(outliers) > 0 {
		p.Warnings = append(p.Warnings, m.outlierWarning(data, clusters, outliers))
	}
	p.Warnings = append(p.Warnings, p.Drift.warnings("check the unit, or refit the model")...)
	return p, nil
}

// explainUnseen adds to the warning on unseen categories, if there is one, the first
// of them that is a fitted one but for its case.
func explainUnseen(ctx context.Context, data *datasets.Prepared, warnings []cluster.Warning) error {
	at := slices.IndexFunc(warnings, func(w cluster.Warning) bool { return w.Code == "unseen_category" })
	if at < 0 {
		return nil
	}
	var columns []string
	fitted, spelling := map[[2]string]bool{}, map[[2]string]string{}
	for _, f := range data.Recipe.Features {
		if f.Category != "" {
			columns = append(columns, f.Column)
			fitted[[2]string{f.Column, f.Category}], spelling[[2]string{f.Column, strings.ToLower(f.Category)}] = true, f.Category
		}
	}
	for _, column := range slices.Compact(columns) {
		values, _, err := data.Table.Categories(ctx, column)
		if err != nil {
			return err
		}
		for _, value := range values {
			if known, ok := spelling[[2]string{column, strings.ToLower(value)}]; ok && !fitted[[2]string{column, value}] {
				warnings[at].Message += fmt.Sprintf("; %.40q in %q differs from the fitted %.40q only by case, so spell it that way", value, column, known)
				return nil
			}
		}
	}
	return nil
}

// isOutlier also measures over all columns, because two wrong values can cancel
// in a component.
func (m *Model) isOutlier(row []float64, c int, distance float64) bool {
	overAll := math.Sqrt(linalg.SquaredDistance(row, m.file.Centroids[c]))
	return !(distance <= outlierFactor*m.file.Reach.Assigned && overAll <= outlierFactor*m.file.Reach.Columns)
}

// outlierWarning names the first outliers and the column most to blame.
func (m *Model) outlierWarning(data *datasets.Prepared, clusters, outliers []int) cluster.Warning {
	blame := make([]float64, len(data.Columns))
	var places []string
	for _, i := range outliers {
		for j, v := range data.X.RawRowView(i) {
			blame[j] += math.Abs(v - m.file.Centroids[clusters[i]][j])
		}
		if len(places) < namedInWarning {
			places = append(places, data.Table.Place(data.Rows[i]))
		}
	}
	if len(outliers) > len(places) {
		places = append(places, "...")
	}
	return warning("outliers", "much farther from every cluster than any fitted row: %d of %d rows (%s), most of all in %q; check its unit",
		len(outliers), len(clusters), strings.Join(places, ", "), subject(data, floats.MaxIdx(blame)))
}

// PredictionSummary is the JSON of a Prediction. Its lists follow the rows of
// the table.
type PredictionSummary struct {
	Header
	Method      cluster.Method `json:"method"`
	Input       InputSummary   `json:"input"`
	Clusters    int            `json:"clusters"`
	Assignments ClusterNumbers `json:"assignments"`
	IDs         []string       `json:"ids"`
	Distances   []Figure       `json:"distances"`
	Outliers    []bool         `json:"outliers"`
	Sizes       []int          `json:"sizes"`
	Names       []string       `json:"names,omitempty"`
	Drift       *Drift         `json:"drift"`
}

// Summary returns what "sdpclust predict --json" prints.
func (p *Prediction) Summary() PredictionSummary {
	return PredictionSummary{
		Header: newHeader(string(cluster.Done), p.Warnings), Method: p.Method, Input: describeInput(p.Data),
		Clusters: len(p.Sizes), Assignments: numbered(p.Assignments), IDs: p.Data.IDs,
		Distances: figures(p.Distances), Outliers: p.Outliers, Sizes: p.Sizes, Names: p.Names, Drift: p.Drift,
	}
}
