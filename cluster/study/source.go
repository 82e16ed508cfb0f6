package study

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/proof"
	"github.com/sdpclust/sdpclust/datasets"
)

// source is a certificate's account of how its matrix was made from a file.
type source struct {
	Format   int             `json:"format"`
	Version  string          `json:"version"`
	Revision int             `json:"revision,omitempty"`
	Reading  datasets.Format `json:"reading"`
	Recipe   datasets.Recipe `json:"recipe"`
	// Rows counts the used rows, and Numbers is their [datasets.Prepared.Hash].
	Rows    int    `json:"rows"`
	Numbers string `json:"numbers_sha256"`
	constraintColumns
}

func sourceOf(data *datasets.Prepared) source {
	recipe := data.Recipe
	// These have no say in the matrix, so a copy of the table may do without them.
	recipe.Label, recipe.ID, recipe.Describe = "", "", nil
	format, revision := formatOf(data)
	return source{format, version, revision, data.Table.Format(), recipe, len(data.Rows), data.Hash(), constraintColumns{}}
}

// under returns the source of a certificate that may have constraints.
func (s source) under(c cluster.Constraints, columns constraintColumns) source {
	if !c.IsZero() {
		s.Format, s.Revision, s.constraintColumns = revisedFormat, constraintsRevision, columns
	}
	return s
}

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", proof.ErrInvalid, fmt.Sprintf(format, args...))
}

func readSource(text json.RawMessage) (source, error) {
	var s source
	if len(text) == 0 {
		return s, badFile("the certificate is about a matrix and does not say how a table gives it; check it with the Go package cluster/proof")
	}
	err := decodeRevised(text, "certificate's source", &s)
	if e, ok := errors.AsType[*FileError](err); ok && e.Code == CodeBadFile {
		return s, invalid("%s", e.Message)
	}
	return s, err
}

// rebuild returns the certificate's matrix. A file that the stored decisions do
// not fit gets one fresh reading, as it may hold the same numbers in another form.
func (s source) rebuild(ctx context.Context, read TableReader) (data *datasets.Prepared, afresh bool, err error) {
	data, wasRead, err := s.replay(ctx, read, s.Reading)
	if !errors.Is(err, proof.ErrInvalid) {
		return data, false, err
	}
	data, isRead, second := s.replay(ctx, read, datasets.Format{Header: s.Reading.Header, Transpose: s.Reading.Transpose, NA: s.Reading.NA})
	if errors.Is(second, proof.ErrInvalid) && wasRead && !isRead {
		return nil, false, err
	}
	return data, true, second
}

// replay reads the table in one way and compares its numbers. It also tells
// whether it got as far as having a table.
func (s source) replay(ctx context.Context, read TableReader, format datasets.Format) (*datasets.Prepared, bool, error) {
	table, err := read(format)
	// Only a fresh reading shows that a file is empty: a stored layout may start below its end.
	if e, ok := errors.AsType[*datasets.Error](err); ok && e.Code == datasets.CodeEmpty && format.Layout == nil {
		return nil, false, err
	}
	if err != nil {
		return nil, false, asInvalid("the table cannot be read as the certificate's was", err)
	}
	data, err := s.apply(ctx, table)
	if sheet := table.Format().Sheet; sheet != "" && errors.Is(err, proof.ErrInvalid) {
		err = fmt.Errorf("%w (the sheet read was %q; save another as a file of its own)", err, sheet)
	}
	return data, true, err
}

// apply prepares a table as the certificate's was, and wants the same numbers.
func (s source) apply(ctx context.Context, table *datasets.Table) (*datasets.Prepared, error) {
	for _, name := range []string{s.Recipe.Weights, s.Recipe.Partition, s.Together, s.Sizes} {
		if _, err := table.Find(name); name != "" && err != nil {
			return nil, invalid("%s: it needs the column %q", anotherTable, name)
		}
	}
	data, err := s.Recipe.Apply(ctx, table)
	switch {
	case err != nil:
		return nil, asInvalid("it does not fit the table", err)
	case len(data.Rows) != s.Rows || data.X == nil:
		return nil, invalid("%s, with %d rows to use; this one has %d", anotherTable, s.Rows, len(data.Rows))
	case data.Hash() != s.Numbers:
		return nil, invalid("%s: there are as many rows, but their numbers or their order differ", anotherTable)
	}
	return data, nil
}

const anotherTable = "it was made for another table"

// noTable lists the faults that leave nothing to check a certificate against.
var noTable = []datasets.ErrorCode{
	datasets.CodeUnreadable, datasets.CodeNotATable, datasets.CodeDamaged, datasets.CodeTooLarge, datasets.CodeChanged,
}

// asInvalid turns what is wrong with a table into a verdict on the certificate,
// unless there is no table to speak of. Remedies are dropped: they name options.
func asInvalid(lead string, err error) error {
	e, ok := errors.AsType[*datasets.Error](err)
	if !ok || slices.Contains(noTable, e.Code) {
		return err
	}
	if e.Line > 0 {
		return invalid("%s: line %d of %s: %s", lead, e.Line, e.File, e.Cause)
	}
	return invalid("%s: %s", lead, e.Cause)
}
