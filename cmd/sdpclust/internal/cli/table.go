package cli

import (
	"context"
	"io"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sdpclust/sdpclust/datasets"
)

const standardInput = "standard input"

// readFlags say how a file becomes a table.
type readFlags struct{ format datasets.Format }

func (r *readFlags) add(cmd *cobra.Command) {
	groupFlags(cmd.Flags(), "Flags that read a table", func() { r.addFlags(cmd) })
}

func (r *readFlags) addFlags(cmd *cobra.Command) {
	flags, f := cmd.Flags(), &r.format
	flags.StringArrayVar(&f.NA, "na", nil, "`LIST` of further codes for a missing cell: 99,-9 in every column, age=0,-1 in age alone; region= keeps NA there as a category")
	flags.BoolVar(&f.Transpose, "transpose", false, "read the file's columns as rows")
	flags.StringVar(&f.Sheet, "sheet", "", "a workbook's `SHEET`, by name or number")
	flags.StringVar(&f.Delimiter, "delimiter", "", "`CHAR` between cells, or tab or space (default detected)")
	flags.StringVar((*string)(&f.Decimal), "decimal", "", "decimal `MARK`: point or comma (default detected)")
	flags.StringVar(&f.Encoding, "encoding", "", "`NAME` such as utf-8 or windows-1252 (default detected)")
	flags.StringVar((*string)(&f.Header), "header", "", "`yes|no`: does a row name the columns? (default detected)")
	completeWith(cmd, "delimiter", "comma", "semicolon", "tab", "pipe", "space", "aligned")
	completeWith(cmd, "decimal", "point", "comma")
	completeWith(cmd, "encoding", "utf-8", "utf-16le", "utf-16be", "windows-1252")
	completeWith(cmd, "header", "yes", "no")
}

// resolved returns the format with its lists split.
func (r *readFlags) resolved() datasets.Format {
	format := r.format
	format.NA = nil
	for _, list := range r.format.NA {
		format.NA = append(format.NA, splitCodes(list)...)
	}
	return format
}

// splitCodes splits "99,age=0,-1" at its commas. A column's name holds for the
// codes after it, since "age=0,-1" can hardly mean -1 in every column.
func splitCodes(list string) []string {
	codes, column := strings.Split(list, ","), ""
	for i, code := range codes {
		if at := strings.LastIndexByte(code, '='); at > 0 {
			column = code[:at+1]
		} else {
			codes[i] = column + code
		}
	}
	return codes
}

// tableFlags say how a file becomes a matrix.
type tableFlags struct {
	readFlags
	options datasets.Options
}

func (t *tableFlags) add(cmd *cobra.Command) {
	groupFlags(cmd.Flags(), "Flags that choose and scale the columns", func() { t.addRoles(cmd) })
	t.readFlags.add(cmd)
	cmd.ValidArgsFunction = completeTable
}

func (t *tableFlags) addRoles(cmd *cobra.Command) {
	flags, o := cmd.Flags(), &t.options
	flags.StringVar(&o.Label, "label", "", "`COLUMN` of known classes, compared with the clusters and never clustered on, or none (default detected)")
	flags.StringVar(&o.ID, "id", "", "`COLUMN` that names the rows, or none (default detected)")
	flags.StringArrayVar(&o.Columns, "columns", nil, "cluster on this `LIST` of columns only")
	flags.StringArrayVar(&o.Exclude, "exclude", nil, "`LIST` of columns to leave out")
	flags.StringArrayVar(&o.Describe, "describe", nil, "`LIST` of columns to profile but not to cluster on")
	flags.StringArrayVar(&o.OneHot, "one-hot", nil, "`LIST` of text columns to cluster on, as a 0/1 column for each category")
	flags.StringVar(&o.Weights, "weights", "", "`COLUMN` that says how many times each row counts; 0 skips it")
	o.Scale = datasets.ScaleStandard
	addChoice(cmd, &o.Scale, "scale", "how each column is scaled: %s", datasets.ScaleStandard, datasets.ScaleNone, datasets.ScaleMinMax, datasets.ScaleRobust)
	flags.BoolVar(&o.Log, "log", false, "take ln(1 + x) of every number first")
	flags.IntVar(&o.TopVariance, "top-variance", 0, "keep only the `N` columns that vary most")
	addChoice(cmd, &o.Missing, "missing", "what to do about missing cells: %s (default drop, up to a fifth of the rows)",
		datasets.MissingDrop, datasets.MissingMean, datasets.MissingMedian, datasets.MissingError)
	for _, flag := range []string{"label", "id", "columns", "exclude", "describe", "one-hot", "weights"} {
		complete(cmd, flag, t.completeColumn)
	}
}

// splitNames splits lists at their commas, unless one is itself a column's name.
func splitNames(table *datasets.Table, lists []string) []string {
	var names []string
	for _, list := range lists {
		if _, err := table.Find(list); err == nil {
			names = append(names, list)
		} else {
			names = append(names, strings.Split(list, ",")...)
		}
	}
	return slices.DeleteFunc(names, func(name string) bool { return strings.TrimSpace(name) == "" })
}

// prepare reads the input and turns it into a matrix.
func (a *app) prepare(ctx context.Context, input string, flags *tableFlags) (*datasets.Prepared, error) {
	table, err := a.read(ctx, input, flags.resolved())
	if err != nil {
		return nil, err
	}
	options := flags.options
	for _, list := range []*[]string{&options.Columns, &options.Exclude, &options.Describe, &options.OneHot} {
		*list = splitNames(table, *list)
	}
	if flags.options.Columns != nil && len(options.Columns) == 0 {
		return nil, usage("--columns names no column")
	}
	a.progress.set("scaling", unmeasured)
	return datasets.Prepare(ctx, table, options)
}

func (a *app) read(ctx context.Context, input string, format datasets.Format) (*datasets.Table, error) {
	a.progress.set("reading", unmeasured)
	options := datasets.ReadOptions{Format: format, Progress: func(done, total int64) {
		a.progress.set("reading", float64(done)/float64(max(1, total)))
	}}
	table, err := a.open(ctx, input, options)
	if err == nil {
		fitCollector(table.Len() * len(table.Names()))
	}
	return table, err
}

// fitCollector makes the garbage collector run early once the heap is a large
// table. By default garbage may grow to the size of the live heap; but a table
// holds no pointers, so collecting around it costs next to nothing.
func fitCollector(numbers int) {
	const largeTable, headroomPercent = 4 << 20, 10
	if numbers >= largeTable && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(headroomPercent)
	}
}

func (a *app) open(ctx context.Context, input string, options datasets.ReadOptions) (*datasets.Table, error) {
	if input != "-" {
		return datasets.Open(ctx, input, options)
	}
	options.Name = standardInput
	stdin := a.openStdin(ctx)
	defer func() { _ = stdin.Close() }()
	return datasets.Read(ctx, stdin, options)
}

// openStdin returns standard input as a reader that Ctrl-C can stop while it waits.
func (a *app) openStdin(ctx context.Context) io.ReadCloser {
	reader, writer := io.Pipe()
	context.AfterFunc(ctx, func() { _ = writer.CloseWithError(ctx.Err()) })
	go func() {
		_, err := io.Copy(writer, a.stdin)
		_ = writer.CloseWithError(err)
	}()
	return reader
}
