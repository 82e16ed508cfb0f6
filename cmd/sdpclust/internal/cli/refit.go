package cli

import (
	"cmp"
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report/clustering"
)

// refit is the work of cluster --from.
func (a *app) refit(ctx context.Context, cmd *cobra.Command, input tableInput, job *tableJob, settings cluster.Settings) (*clustering.Findings, error) {
	if flag := preparingFlag(cmd); flag != "" {
		return nil, usage("--from prepares the table as the model's was, so it does not go with --%s; leave out one of them", flag)
	}
	if job.from == "" || job.from == "-" && input.isStandard() {
		return nil, usage("--from needs the model.json that --out wrote, or its folder")
	}
	model, err := a.readModel(ctx, modelFile(job.from))
	if err != nil {
		return nil, cmp.Or(ctx.Err(), err)
	}
	table, err := a.read(ctx, input, formatFor(cmd, model, &job.table.readFlags))
	if err != nil {
		return nil, err
	}
	if !cmd.Flags().Changed("method") {
		settings.Method = ""
	}
	s, err := job.constraints.Refit(ctx, model, table, settings)
	if err != nil {
		return nil, about(table.Name(), err)
	}
	nameFlags(s.Warnings)
	return findingsOf(s, settings), nil
}

// preparingFlag returns a flag that was given and says how a table becomes a matrix.
func preparingFlag(cmd *cobra.Command) (name string) {
	all, reading := new(cobra.Command), new(cobra.Command)
	new(tableFlags).add(all)
	new(readFlags).add(reading)
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		if all.Flag(flag.Name) != nil && reading.Flag(flag.Name) == nil {
			name = flag.Name
		}
	})
	return name
}
