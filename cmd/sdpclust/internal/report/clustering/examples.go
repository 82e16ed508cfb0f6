package clustering

import (
	"strings"

	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report"
	"github.com/sdpclust/sdpclust/datasets"
)

// ExamplesText lists the built-in tables.
func ExamplesText(examples []datasets.ExampleTable, width int) string {
	out := &report.Screen{Width: width}
	rows := [][]string{{"Name", "rows", "columns", "classes"}}
	for _, e := range examples {
		classes := report.Unknown
		if e.Classes > 0 {
			classes = report.Count(e.Classes)
		}
		rows = append(rows, []string{e.Name, report.Count(e.Rows), report.Count(e.Columns), classes})
	}
	out.Table(rows)
	out.Gap()
	for _, e := range examples {
		out.Line("%s: %s. By %s.", e.Name, e.Description, strings.TrimSuffix(e.Credit, "."))
	}
	out.Gap()
	out.Line(`Use one as "example:NAME", or print it with "sdpclust datasets NAME".`)
	return out.String()
}
