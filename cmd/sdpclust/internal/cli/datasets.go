package cli

import (
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report"
	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report/clustering"
	"github.com/sdpclust/sdpclust/datasets"
)

// datasetsSummary is the JSON of the list, or of one table with its text.
type datasetsSummary struct {
	report.Header
	Datasets []datasets.ExampleTable `json:"datasets"`
	CSV      string                  `json:"csv,omitempty"`
}

func (a *app) datasetsCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "datasets [NAME]",
		Short: "List the built-in tables, or print one as CSV",
		Example: `  sdpclust datasets
  sdpclust datasets iris > iris.csv`,
		Args:              cobra.MaximumNArgs(1),
		ValidArgsFunction: cobra.FixedCompletions(exampleNames(""), cobra.ShellCompDirectiveNoFileComp),
		RunE:              a.action(a.showDatasets),
	}
}

func (a *app) showDatasets(_ *cobra.Command, args []string) error {
	summary := datasetsSummary{Header: report.NewHeader(string(cluster.Done), nil), Datasets: datasets.Examples()}
	text := func(width int) string { return clustering.ExamplesText(summary.Datasets, width) }
	if len(args) == 1 {
		name := strings.TrimPrefix(args[0], examplePrefix)
		csv, err := datasets.ExampleCSV(name)
		if err != nil {
			return err
		}
		summary.CSV = string(csv)
		summary.Datasets = slices.DeleteFunc(summary.Datasets, func(e datasets.ExampleTable) bool { return !strings.EqualFold(e.Name, name) })
		text = func(int) string { return summary.CSV }
	}
	return a.emit(outcome{json: func(w io.Writer) error { return report.JSON(w, summary) }, text: text})
}
