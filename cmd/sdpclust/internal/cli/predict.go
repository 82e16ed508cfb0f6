package cli

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report"
	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report/clustering"
	"github.com/sdpclust/sdpclust/datasets"
	"github.com/sdpclust/sdpclust/internal/memory"
	"github.com/sdpclust/sdpclust/internal/output"
)

type predictFlags struct {
	read   readFlags
	out    outFlag
	tables clustering.TableFormat
}

func (a *app) predictCommand() *cobra.Command {
	var flags predictFlags
	cmd := &cobra.Command{
		Use:   "predict MODEL TABLE",
		Short: "Assign new rows to the clusters of an earlier run",
		Long: `Assign each row to the nearest cluster of MODEL, the model.json that --out wrote or
its folder. Flag rows much farther from it than any fitted row, and columns that
have drifted since the fit. Columns are matched by name and scaled as they were.`,
		Example: `  sdpclust cluster may.csv -k 4 --out results
  sdpclust predict results/model.json june.csv --out june`,
		Args:              tableArguments("MODEL", "TABLE"),
		ValidArgsFunction: completeTable,
		RunE:              a.action(func(cmd *cobra.Command, args []string) error { return a.predict(cmd, args[0], args[1:], &flags) }),
	}
	cmd.Flags().SortFlags = false
	flags.out.add(cmd, "save assignments.csv and result.json in `DIR`")
	addTableFormat(cmd, &flags.tables)
	flags.read.add(cmd)
	return cmd
}

func (a *app) predict(cmd *cobra.Command, modelPath string, input tableInput, flags *predictFlags) error {
	if modelPath == "-" && input.isStandard() {
		return usage("only one of MODEL and TABLE can be standard input")
	}
	if namesModel(input[len(input)-1]) && !namesModel(modelPath) && modelPath != "-" {
		return usage("MODEL comes before TABLE: sdpclust predict %s %s", shellWord(input[len(input)-1]), append(tableInput{modelPath}, input[:len(input)-1]...))
	}
	modelPath = modelFile(modelPath)
	folder, err := flags.out.open(cmd, clustering.PredictionFileNames(flags.tables), append([]string{modelPath}, input.files()...)...)
	if err != nil {
		return err
	}
	if dir := flags.out.dir; folder != nil && output.Holds(dir, clustering.ModelFile) {
		return usage("%s holds a model with its results, which the prediction's files would replace; name another folder, such as --out %s",
			dir, shellWord(filepath.Join(dir, cmd.Name())))
	}
	ctx := cmd.Context()
	model, err := a.readModel(ctx, modelPath)
	if err != nil {
		return cmp.Or(ctx.Err(), err)
	}
	table, err := a.read(ctx, input, formatFor(cmd, model, &flags.read))
	if err != nil {
		return err
	}
	// Each row gets a cluster and a distance, first among the used rows and then among all.
	const rowBytes = 48
	if need := rowBytes * float64(table.Len()); !memory.Fits(need) {
		return &failure{codeTooLarge, exitBadInput, fmt.Sprintf("%s: assigning %d rows takes about %s more memory, and %s is available; predict a part of them at a time",
			table.Name(), table.Len(), memory.Size(need), memory.Size(memory.Available()))}
	}
	a.progress.set("assigning", unmeasured)
	p, err := model.Predict(ctx, table)
	if err != nil {
		return about(table.Name(), err)
	}
	nameFlags(p.Warnings)
	if folder == nil && cmd.Flags().Changed("table-format") {
		p.Warnings = append(p.Warnings, cluster.Warning{Code: codeIgnoredFlag, Message: "--table-format has no effect without --out"})
	}
	return a.presentPrediction(ctx, p, folder, flags.tables)
}

// modelFile returns the path of a model, which may have been named by its folder.
func modelFile(path string) string {
	if info, err := os.Stat(path); err == nil && info.IsDir() {
		return filepath.Join(path, clustering.ModelFile)
	}
	return path
}

// formatFor returns how to read a table for a model.
func formatFor(cmd *cobra.Command, model *study.Model, flags *readFlags) datasets.Format {
	format, fitted := flags.resolved(), model.Format()
	format.NA = append(format.NA, fitted.NA...)
	if !cmd.Flags().Changed("transpose") {
		format.Transpose = fitted.Transpose
	}
	return format
}

// namesModel reports whether a path is called like a model, or is a folder with one.
func namesModel(path string) bool {
	_, err := os.Stat(filepath.Join(path, clustering.ModelFile))
	return err == nil || filepath.Base(path) == clustering.ModelFile
}

func (a *app) readModel(ctx context.Context, path string) (*study.Model, error) {
	file, name, err := a.openStored(ctx, path, "MODEL is the model.json that cluster --out writes")
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }()
	model, err := study.ReadModel(file)
	return model, about(name, err)
}

func (a *app) presentPrediction(ctx context.Context, p *study.Prediction, folder *output.Folder, tables clustering.TableFormat) error {
	if err := a.checkRoom(clustering.Size{Data: p.Data, Results: 1, Predicted: true}, folder != nil, tables); err != nil {
		return err
	}
	closing := nothingSaved
	if folder != nil {
		files := clustering.PredictionFiles(ctx, p, tables)
		notes, err := a.save(ctx, folder, files)
		if err != nil {
			return err
		}
		for _, note := range notes {
			p.Warnings = append(p.Warnings, cluster.Warning{Code: codeOutput, Message: note})
		}
		closing = savedSentence(folder, tables.AssignmentsFile(), len(files))
	}
	return a.emit(outcome{p.Warnings, func(w io.Writer) error { return report.JSON(w, p.Summary()) }, func(width int) string {
		return clustering.PredictionText(p, report.Terminal{Width: width, Verbose: a.verbose, Closing: closing})
	}})
}
