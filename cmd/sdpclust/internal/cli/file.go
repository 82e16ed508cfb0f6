package cli

import (
	"compress/gzip"
	"context"
	"errors"
	"io"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sdpclust/sdpclust/internal/output"
)

// fileFlag is a flag that names one output file.
type fileFlag struct {
	name, path string
	// file is nil unless the flag was given.
	file *output.File
	// ctx is the command's.
	ctx context.Context
}

func (f *fileFlag) add(cmd *cobra.Command, name, help string) {
	f.name = name
	cmd.Flags().StringVar(&f.path, name, "", help)
}

// open checks the file's place before the work.
func (f *fileFlag) open(cmd *cobra.Command, inputs ...string) (err error) {
	switch {
	case !cmd.Flags().Changed(f.name):
		return nil
	case isNoPath(f.path):
		return usage("--%s needs the name of a file", f.name)
	}
	f.ctx = cmd.Context()
	f.file, err = output.OpenFile(f.path, inputs...)
	return err
}

// isNoPath reports whether a flag's value is missing, or is the next flag.
func isNoPath(value string) bool {
	return value == "" || value == "-" || strings.HasPrefix(value, "--")
}

// occupied reports whether writing would replace a file.
func (f *fileFlag) occupied() bool { return f.file.Occupied() }

// write writes the file, and compresses it if its name ends in .gz. Ctrl-C stops
// it, unless that came before and the file has the best result until then.
func (f *fileFlag) write(write func(io.Writer) error) error {
	if f.ctx.Err() == nil {
		write = heeding(f.ctx, write)
	}
	if !strings.EqualFold(filepath.Ext(f.path), ".gz") {
		return f.file.Write(write)
	}
	return f.file.Write(func(w io.Writer) error {
		packed := gzip.NewWriter(w)
		return errors.Join(write(packed), packed.Close())
	})
}

// notWritten is the note for a file that was asked for in vain.
func (f *fileFlag) notWritten(reason string) string {
	if f.occupied() {
		return reason + ", so the earlier " + f.path + " is left as it was; it is not this run's"
	}
	return reason + ", so " + f.path + " is not written"
}
