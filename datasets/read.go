package datasets

import (
	"bytes"
	"context"
	"errors"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/sdpclust/sdpclust/datasets/internal/scan"
)

const examplePrefix = "example:"

// Open reads a table from a path, from standard input for "-", or from the
// built-in tables for "example:NAME". The content tells the kind of file. A folder
// or a pattern is read as by [OpenAll].
//
// A large file is not kept in memory, so it must stay as it is for as long as
// the Table is in use. The Table holds no open file.
func Open(ctx context.Context, name string, options ReadOptions) (*Table, error) {
	if isSeveral(name) {
		return OpenAll(ctx, []string{name}, options)
	}
	if options.Name == "" {
		options.Name = name
		if name == "-" {
			options.Name = "standard input"
		}
	}
	if name == "-" {
		return Read(ctx, os.Stdin, options)
	}
	if example, ok := strings.CutPrefix(name, examplePrefix); ok {
		text, err := ExampleCSV(example)
		if err != nil {
			return nil, err
		}
		return Read(ctx, bytes.NewReader(text), options)
	}
	data, err := openStore(ctx, name, keptFile)
	if errors.Is(err, fs.ErrNotExist) && slices.ContainsFunc(Examples(), func(e ExampleTable) bool { return e.Name == name }) {
		return nil, fault(CodeUnreadable, options.Name, 0, "there is no such file").fix("for the built-in table, write %s", examplePrefix+name)
	}
	if err != nil {
		return nil, readFault(options.Name, err)
	}
	return readStore(ctx, data, options, false)
}

// Read reads a table from r, whose bytes the Table keeps.
func Read(ctx context.Context, r io.Reader, options ReadOptions) (*Table, error) {
	if options.Name == "" {
		options.Name = "input"
	}
	data, err := keep(ctx, r)
	if err != nil {
		return nil, readFault(options.Name, err)
	}
	return readStore(ctx, data, options, false)
}

// FromRecords makes a table from a header and data rows. This is the form that
// gota's DataFrame.Records returns. Cells are read as a file's would be.
func FromRecords(records [][]string) (*Table, error) {
	var text []byte
	for _, record := range records {
		text = scan.AppendRecord(text, record)
	}
	src := &source{name: "records", open: keptBytes(text).open, generated: true, named: true}
	return readSource(context.Background(), src, Format{}, nil)
}

// readStore reads a file, which is partial if it is one of several.
func readStore(ctx context.Context, data store, options ReadOptions, partial bool) (*Table, error) {
	format, err := options.normalized(options.Name)
	if err != nil {
		return nil, err
	}
	if format.Layout != nil && format.Layout.decisions.Files != nil {
		return nil, layoutFault(options.Name, "is for several files")
	}
	src, err := identify(ctx, options.Name, data, format)
	if err != nil {
		return nil, readFault(options.Name, err)
	}
	src.partial = partial
	return readSource(ctx, src, format, options.Progress)
}
