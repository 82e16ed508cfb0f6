package clustering

import (
	"fmt"
	"io"
	"strings"

	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report"
	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report/workbook"
	"github.com/sdpclust/sdpclust/datasets"
)

// TableFormat is the form in which a run's tables are saved.
type TableFormat string

// The formats: a file for each table, or one workbook with a sheet for each.
const (
	CSV  TableFormat = "csv"
	XLSX TableFormat = "xlsx"
)

// addedColumns is the most that assignments adds to a table's columns.
const addedColumns = 10

// AssignmentsFile returns the name of the file that has each row's cluster.
func (f TableFormat) AssignmentsFile() string {
	if f == XLSX {
		return workbookFile
	}
	return assignmentsFile
}

// Check returns an error if the format has no room for a table with its clusters.
func (f TableFormat) Check(data *datasets.Prepared) error {
	if f != XLSX || data.Table.Len() < workbook.MaxRows && max(len(data.Table.Names()), len(data.Columns))+addedColumns <= workbook.MaxColumns {
		return nil
	}
	return fmt.Errorf("a workbook's sheet holds %s rows and %s columns, too few for this table and its clusters",
		report.Count(workbook.MaxRows), report.Count(workbook.MaxColumns))
}

// gather returns CSV files in the format.
func (f TableFormat) gather(tables []report.File, recipe datasets.Recipe) []report.File {
	if f != XLSX || tables == nil {
		return tables
	}
	var sheets []workbook.Sheet
	for _, table := range tables {
		keys := []string{recipe.ID, recipe.Label, recipe.Partition, nameHeading, "class"}
		sheets = append(sheets, workbook.Sheet{Name: strings.TrimSuffix(table.Name, ".csv"), CSV: table.Write, Keys: keys})
	}
	return []report.File{{Name: workbookFile, Write: func(w io.Writer) error { return workbook.Write(w, sheets) }}}
}
