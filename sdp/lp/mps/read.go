package mps

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"reflect"
	"strings"

	"github.com/sdpclust/sdpclust/internal/memory"
	"github.com/sdpclust/sdpclust/sdp"
	"github.com/sdpclust/sdpclust/sdp/internal/textfile"
	"github.com/sdpclust/sdpclust/sdp/lp"
)

// Format is the way in which a line is split into fields.
type Format string

const (
	// Fixed fields lie in columns 2-3, 5-12, 15-22, 25-36, 40-47 and 50-61. Names may hold blanks.
	Fixed Format = "fixed"
	// Free fields are separated by blanks and may have any length.
	Free Format = "free"
)

// Settings controls [Read]. The zero Settings are the defaults.
type Settings struct {
	// Name is the file's name, for messages. It may be empty.
	Name string
	// Relax reads integer and semi-continuous columns as continuous ones and ignores
	// special ordered sets. Such files are otherwise refused.
	Relax bool
	// Format is the file's. Zero means that it is told from the file.
	Format Format
}

// Read reads a problem, which may be compressed with gzip. The warnings tell what
// was left out, and where another program might read another problem. Every fault
// of the file is an [*Error].
//
// The format is not guessed from a sample: it is the one in which the whole file
// is valid. If both are, they must give the same problem.
//
// The warnings have the codes "no_objective", "free_rows", "sense_comment",
// "objective_constant", "objective_range", "extra_rhs", "extra_ranges",
// "extra_bounds", "negative_upper", "integer_bounds", "integer_upper",
// "repeated_bound", "undeclared_column", "vast_number" and "relaxed".
//
// A compressed file is refused once it unpacks to over 16 MB and over 100 times
// its size.
func Read(r io.Reader, s Settings) (*lp.Problem, []sdp.Warning, error) {
	if s.Format != "" && s.Format != Fixed && s.Format != Free {
		return nil, nil, fmt.Errorf("mps: the format is %q; it must be fixed, free or empty", s.Format)
	}
	text, err := load(r, s.Name)
	if err != nil {
		return nil, nil, err
	}
	var p *parser
	if s.Format == "" {
		p = parseEither(text, s)
	} else {
		p = parse(text, s, s.Format)
	}
	if p.err != nil {
		return nil, nil, &Error{s.Name, cmp.Or(p.faultLine, p.line, 1), p.err}
	}
	return p.problem, p.warnings, nil
}

// parseEither returns the reading that is valid, or else the one that got further.
func parseEither(text string, s Settings) *parser {
	fixed := parse(text, s, Fixed)
	if fixed.err == nil && fixed.blankLine == 0 || errors.Is(fixed.err, ErrTooLarge) {
		return fixed
	}
	free := parse(text, s, Free)
	switch {
	case errors.Is(free.err, ErrTooLarge):
		return free
	case fixed.err == nil && free.err == nil && fixed.warned(codeUndeclared) != free.warned(codeUndeclared):
		// A line that is split wrongly can seem to name a new column.
		if fixed.warned(codeUndeclared) {
			return free
		}
		return fixed
	case fixed.err == nil && free.err == nil && !reflect.DeepEqual(fixed.problem, free.problem):
		fixed.faultLine, fixed.err = fixed.blankLine, ErrAmbiguous
		return fixed
	case fixed.err == nil:
		return fixed
	case free.err == nil:
		return free
	case fixed.line > free.line, fixed.line == free.line && errors.Is(fixed.err, ErrNotContinuous):
		return fixed
	}
	return free
}

// load returns the file's lines, each ending in LF.
func load(r io.Reader, name string) (string, error) {
	// A byte of the tersest file grows to about this much in the text, the terms and the names' index.
	const stretch, growth = 1 << 24, 12
	var text strings.Builder
	lines, number, checkAt := textfile.NewLines(r), 1, stretch
	for ; lines.Next(); number++ {
		text.Grow(len(lines.Bytes()) + 1) // doubles, where Write would grow by quarters
		text.Write(lines.Bytes())
		text.WriteByte('\n')
		if size := text.Len(); size > checkAt {
			checkAt = size + stretch
			if !memory.Fits(growth * float64(size)) {
				return "", &Error{name, number, fmt.Errorf("%w: its first %s may take %s, and %s is left", ErrTooLarge,
					memory.Size(float64(size)), memory.Size(growth*float64(size)), memory.Size(memory.Available()))}
			}
		}
	}
	if err := lines.Err(); err != nil {
		return "", &Error{name, number, err}
	}
	return text.String(), nil
}
