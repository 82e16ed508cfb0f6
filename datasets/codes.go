package datasets

import (
	"context"
	"math"
	"slices"
	"strings"

	"github.com/sdpclust/sdpclust/datasets/internal/cell"
)

// splitCode splits "age=0" into a column and a code. The column of "-99" is "".
func splitCode(entry string) (column, code string) {
	if at := strings.LastIndexByte(entry, '='); at > 0 {
		return entry[:at], strings.TrimSpace(entry[at+1:])
	}
	return "", strings.TrimSpace(entry)
}

func isCode(codes []string, text string) bool {
	return slices.ContainsFunc(codes, func(code string) bool {
		return strings.EqualFold(code, text) || strings.EqualFold(code, undefuse(text))
	})
}

// assignCodes gives each column its codes for a missing cell.
func (r *reader) assignCodes() error {
	if len(r.format.NA) == 0 {
		return nil
	}
	find := r.finder()
	for _, entry := range r.format.NA {
		name, code := splitCode(entry)
		if name == "" {
			for j := range r.columns {
				r.columns[j].codes = append(r.columns[j].codes, code)
			}
			continue
		}
		columns, _, err := find.expand(name)
		if err != nil {
			return err
		}
		for _, j := range columns {
			r.columns[j].codes = append(r.columns[j].codes, code)
		}
	}
	return nil
}

// applyCodes blanks the numbers that equal a code, however they are spelt.
func (r *reader) applyCodes() {
	for j := range r.columns {
		c := &r.columns[j]
		for _, code := range c.codes {
			n, ok := cell.Parse([]byte(code), c.mark())
			for row := 0; ok && c.numeric() && row < r.rows; row++ {
				if x := &r.values[row*r.stride+c.slot]; *x == n.Value {
					*x = math.NaN()
					c.missing++
				}
			}
		}
	}
}

// codesFor returns the entries of Format.NA that bear on some columns.
func (t *Table) codesFor(names []string) (entries []string) {
	find := t.finder()
	for _, entry := range t.format.NA {
		name, _ := splitCode(entry)
		columns, _, err := find.expand(name)
		if name == "" || err == nil && slices.ContainsFunc(columns, func(j int) bool { return slices.Contains(names, t.columns[j].name) }) {
			entries = append(entries, entry)
		}
	}
	return entries
}

// hasCodesByPattern reports whether an entry of Format.NA has a pattern for its column.
func (t *Table) hasCodesByPattern() bool {
	find := t.finder()
	return slices.ContainsFunc(t.format.NA, func(entry string) bool {
		name, _ := splitCode(entry)
		_, isPattern, _ := find.expand(name) // reading has checked it
		return isPattern
	})
}

// withCodes returns the table as it reads with some more entries in Format.NA.
func (t *Table) withCodes(ctx context.Context, entries []string) (*Table, error) {
	format := t.asked.clone()
	for _, entry := range entries {
		if !slices.Contains(format.NA, entry) {
			format.NA = append(format.NA, entry)
		}
	}
	if len(format.NA) == len(t.asked.NA) {
		return t, nil
	}
	return readSource(ctx, t.origin, format, nil)
}
