package cli

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report"
	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report/clustering"
	"github.com/sdpclust/sdpclust/internal/output"
	"github.com/sdpclust/sdpclust/internal/parallel"
)

const (
	nothingSaved = "Nothing saved; add --out DIR"
	// codeOutput marks a note about the output folder.
	codeOutput = "output"
)

// outFlag names the folder for a command's files.
type outFlag struct{ dir string }

func (o *outFlag) add(cmd *cobra.Command, help string) {
	cmd.Flags().StringVar(&o.dir, "out", "", help)
	complete(cmd, "out", cobra.FixedCompletions(nil, cobra.ShellCompDirectiveFilterDirs))
}

func addTableFormat(cmd *cobra.Command, format *clustering.TableFormat) {
	*format = clustering.CSV
	addChoice(cmd, format, "table-format", "the saved tables' format: %s, which is one workbook with a sheet for each", clustering.CSV, clustering.XLSX)
}

// open checks the folder before the work. It returns nil if none was asked for.
func (o *outFlag) open(cmd *cobra.Command, names []string, inputs ...string) (*output.Folder, error) {
	if !cmd.Flags().Changed("out") {
		return nil, nil
	}
	if isNoPath(o.dir) {
		return nil, usage("--out needs the name of a folder; for standard output use --json")
	}
	folder, err := output.OpenFolder(o.dir, names, inputs...)
	if e, ok := errors.AsType[*output.InputError](err); ok {
		return nil, &failure{codeOutputIsInput, exitBadInput, fmt.Sprintf(
			"%s is an input, and saving in %s would replace or remove it; name another folder, such as --out %s",
			e.Input, o.dir, shellWord(filepath.Join(o.dir, cmd.Name())))}
	}
	return folder, err
}

// save writes all the files or none, and returns the folder's notes.
func (a *app) save(ctx context.Context, folder *output.Folder, files []report.File) ([]string, error) {
	defer folder.Discard()
	a.progress.set("saving", unmeasured)
	errs := make([]error, len(files))
	parallel.For(len(files), func(i int) {
		if ctx.Err() == nil {
			errs[i] = folder.Add(files[i].Name, heeding(ctx, files[i].Write))
		}
	})
	if err := cmp.Or(ctx.Err(), cmp.Or(errs...)); err != nil {
		return nil, err
	}
	return folder.Commit(output.Run{
		Command: a.command, Model: clustering.ModelFile, Seal: clustering.ResultFile,
		Author: func(names []string) string { return author(folder, names) },
	})
}

// inTurn returns files that are written one at a time, each in the memory that the
// one before has left.
func inTurn(files []report.File) []report.File {
	var turn sync.Mutex
	waiting := slices.Clone(files)
	for i, file := range files {
		waiting[i].Write = func(w io.Writer) error {
			turn.Lock()
			defer turn.Unlock()
			if _, err := w.Write(nil); err != nil {
				return err // interrupted while it waited
			}
			// The encoder's pool keeps a buffer through one collection.
			runtime.GC()
			runtime.GC()
			return file.Write(w)
		}
	}
	return waiting
}

// author tells from the files of a run which command saved them.
func author(folder *output.Folder, names []string) string {
	for _, name := range names {
		switch extension := filepath.Ext(name); {
		case extension == ".dat-s":
			return "generate"
		case name == "compare"+extension, name == "select"+extension:
			return strings.TrimSuffix(name, extension)
		}
	}
	if !slices.Contains(names, clustering.PageFile) {
		return "predict"
	}
	if result, err := os.Open(folder.Path(clustering.ResultFile)); err == nil {
		defer func() { _ = result.Close() }()
		// Only certify has a gap among its options, which come early.
		const early = 1 << 20
		if start, _ := io.ReadAll(io.LimitReader(result, early)); bytes.Contains(start, []byte("\n    \"gap\": ")) {
			return "certify"
		}
	}
	return "cluster"
}

// heeding makes write fail at its next output once ctx has ended.
func heeding(ctx context.Context, write func(io.Writer) error) func(io.Writer) error {
	return func(w io.Writer) error { return write(heedingWriter{ctx, w}) }
}

type heedingWriter struct {
	ctx context.Context
	to  io.Writer
}

func (w heedingWriter) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.to.Write(p)
}

func savedSentence(folder *output.Folder, main string, files int) string {
	if files == 2 {
		return fmt.Sprintf("Saved %s and 1 more file", folder.Path(main))
	}
	return fmt.Sprintf("Saved %s and %d more files", folder.Path(main), files-1)
}
