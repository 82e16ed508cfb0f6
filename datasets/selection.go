package datasets

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// losses counts the rows that missing cells cost.
type losses struct {
	rows, firstRow int
	firstColumn    string
	byColumn       map[string]int
}

// columns lists the columns with missing cells, the worst first.
func (l losses) columns() []string {
	return slices.SortedFunc(maps.Keys(l.byColumn), func(a, b string) int {
		return cmp.Or(l.byColumn[b]-l.byColumn[a], strings.Compare(a, b))
	})
}

func (l losses) String() string {
	const most = 5
	names := l.columns()
	var parts []string
	for _, name := range names[:min(most, len(names))] {
		parts = append(parts, fmt.Sprintf("%d in %s", l.byColumn[name], quote(name)))
	}
	if len(names) > most {
		parts = append(parts, "more in "+count(len(names)-most, "other column"))
	}
	return strings.Join(parts, ", ")
}

// selection decides row by row whether a row can be used.
type selection struct {
	*Prepared
	gappy       []*column // the required columns that have missing cells
	required    int       // all required columns, one-hot ones included
	weight      *column
	lost        losses
	unseen      int
	firstUnseen string            // where, and what
	reasons     map[string]string // one copy of each
	missing     []string          // of the row in hand
}

// selectRows sets Rows, Weights, SkippedRows and the parts. A row needs its cells in the
// required and the one-hot columns, unless the recipe fills them, and a positive
// weight in column weights, unless that is -1. With a partition it needs a cluster.
func (p *Prepared) selectRows(ctx context.Context, required []*column, weights int) (losses, error) {
	t := p.Table
	required = slices.Concat(required, p.inputs.geo)
	s := &selection{Prepared: p, required: len(required) + len(p.inputs.oneHot) + len(p.inputs.complete), reasons: map[string]string{}}
	s.lost.byColumn = map[string]int{}
	for _, c := range required {
		if c.missing > 0 {
			s.gappy = append(s.gappy, c)
		}
	}
	if weights >= 0 {
		s.weight = &t.columns[weights]
		if s.weight.fault != nil {
			return losses{}, s.weight.fault.withRemedyFor(s.weight.name)
		}
		p.Weights = make([]float64, 0, t.rows)
	}
	if j := t.finder().optional(p.Recipe.Partition); j >= 0 {
		var err error
		s.inputs.parts, err = t.categorize(ctx, j)
		if err != nil {
			return losses{}, err
		}
	}
	p.Rows = make([]int, 0, t.rows)
	if err := s.run(); err != nil {
		return losses{}, err
	}
	if s.inputs.parts != nil {
		p.Parts, p.PartOf = s.inputs.parts.of(p.Rows)
	}
	if s.lost.rows > 0 {
		p.Notes = append(p.Notes, note("missing_rows", "skipped %s with missing cells: %s", count(s.lost.rows, "row"), s.lost))
	}
	if s.unseen > 0 {
		p.Notes = append(p.Notes, note("unseen_category", "skipped %s with a category that the fitted table did not have, first on %s", count(s.unseen, "row"), s.firstUnseen))
	}
	return s.lost, p.checkCoordinates()
}

func (s *selection) run() error {
	t, zeros, unassigned := s.Table, 0, 0
	easy := s.gappy == nil && s.weight == nil && s.inputs.oneHot == nil && s.inputs.complete == nil && s.inputs.parts == nil
	for row := range t.dataRows() {
		if easy {
			s.Rows = append(s.Rows, row)
			continue
		}
		weight := 1.0
		if s.weight != nil {
			weight = t.value(row, s.weight)
		}
		if weight < 0 {
			name := s.weight.name
			return t.rowFault(CodeBadValue, row, name, "column %s has the negative weight %g", quote(name), weight).
				fix("weights must be zero or more")
		}
		if weight == 0 {
			s.skip(row, "weight 0")
			zeros++
		} else if s.inputs.parts != nil && s.inputs.parts.codes[row] == missingCode && !s.Recipe.KeepUnassigned {
			s.skip(row, "no cluster")
			unassigned++
		} else if reason := s.obstacle(row, weight); reason != "" {
			s.skip(row, reason)
		} else {
			s.Rows = append(s.Rows, row)
			if s.weight != nil {
				s.Weights = append(s.Weights, weight)
			}
		}
	}
	if t.dataRows() < t.rows {
		s.skip(t.rows-1, "a row of totals")
	}
	if unassigned > 0 {
		s.Notes = append(s.Notes, note("unassigned_rows", "skipped %s with no cluster in %s", count(unassigned, "row"), quote(s.inputs.parts.column.name)))
	}
	if zeros > 0 {
		s.Notes = append(s.Notes, note("zero_weights", "skipped %s of weight 0", count(zeros, "row")))
	}
	return nil
}

func (s *selection) skip(row int, reason string) {
	if s.reasons[reason] == "" {
		s.reasons[reason] = reason
	}
	s.SkippedRows = append(s.SkippedRows, SkippedRow{Row: row, File: s.Table.File(row), Line: s.Table.Line(row), Reason: s.reasons[reason]})
}

// obstacle returns why a row cannot be used, or "".
func (s *selection) obstacle(row int, weight float64) string {
	s.missing = s.missing[:0]
	for _, c := range s.gappy {
		if math.IsNaN(s.Table.value(row, c)) {
			s.missing = append(s.missing, c.name)
		}
	}
	for _, encoded := range s.inputs.oneHot {
		switch encoded.codes[row] {
		case missingCode:
			s.missing = append(s.missing, encoded.column.name)
		case unseenCode:
			what := quote(encoded.cells.at(row)) + " in " + quote(encoded.column.name)
			s.unseen++
			if s.unseen == 1 {
				s.firstUnseen = s.Table.Place(row) + ": " + what
			}
			return "unseen category " + what
		}
	}
	for _, text := range s.inputs.complete {
		if text.codes[row] == missingCode {
			s.missing = append(s.missing, text.column.name)
		}
	}
	present := s.required - len(s.missing)
	if geo := s.inputs.geo; geo != nil && slices.Contains(s.missing, geo[0].name) != slices.Contains(s.missing, geo[1].name) {
		present-- // half a place is none
	}
	if s.Recipe.Missing.fills() && present > 0 { // a row of fills alone says nothing
		s.missing = s.missing[:0]
	}
	if math.IsNaN(weight) {
		s.missing = append(s.missing, s.weight.name)
	}
	if len(s.missing) == 0 {
		return ""
	}
	s.lost.rows++
	if s.lost.rows == 1 {
		s.lost.firstRow, s.lost.firstColumn = row, s.missing[0]
	}
	for _, name := range s.missing {
		s.lost.byColumn[name]++
	}
	return "missing " + list(s.missing)
}

// attachRoles sets the labels, identifiers and described columns of the recipe
// that the table has.
func (p *Prepared) attachRoles(ctx context.Context) error {
	t, find := p.Table, p.Table.finder()
	if j := find.optional(p.Recipe.Label); j >= 0 {
		classes, err := t.categorize(ctx, j)
		if err != nil {
			return err
		}
		p.Classes, p.Labels = classes.of(p.Rows)
		p.Notes = append(p.Notes, classes.notesOnMissing(p.Rows)...)
	}
	if j := find.optional(p.Recipe.ID); j >= 0 {
		var err error
		p.IDs, err = t.texts(ctx, j)
		if err != nil {
			return err
		}
	}
	for _, name := range p.Recipe.Describe {
		if j := find.optional(name); j >= 0 {
			described, err := p.describe(ctx, j)
			if err != nil {
				return err
			}
			p.Described = append(p.Described, described)
		}
	}
	return nil
}

func (p *Prepared) describe(ctx context.Context, j int) (Described, error) {
	c := &p.Table.columns[j]
	described := Described{Name: c.name, Dates: p.datesIn(j)}
	if !c.numeric() {
		text, err := p.Table.categorize(ctx, j)
		if err == nil {
			described.Categories, described.Codes = text.of(p.Rows)
			p.Notes = append(p.Notes, text.notesOnMissing(p.Rows)...)
		}
		return described, err
	}
	if c.fault != nil {
		return described, c.fault.withRemedyFor(c.name)
	}
	described.Values = make([]float64, len(p.Rows))
	for i, row := range p.Rows {
		described.Values[i] = p.Table.value(row, c)
	}
	return described, nil
}
