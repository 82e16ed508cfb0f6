package report

import (
	"strings"

	"github.com/sdpclust/sdpclust/datasets"
)

// ExamplesText lists the built-in tables.
func ExamplesText(examples []datasets.ExampleTable, width int) string {
	out := &screen{width: width}
	rows := [][]string{{"Name", "rows", "columns", "classes"}}
	for _, e := range examples {
		classes := unknown
		if e.Classes > 0 {
			classes = count(e.Classes)
		}
		rows = append(rows, []string{e.Name, count(e.Rows), count(e.Columns), classes})
	}
	out.table(rows)
	out.gap()
	for _, e := range examples {
		out.line("%s: %s. By %s.", e.Name, e.Description, strings.TrimSuffix(e.Credit, "."))
	}
	out.gap()
	out.line(`Use one as "example:NAME", or print it with "sdpclust datasets NAME".`)
	return out.String()
}
