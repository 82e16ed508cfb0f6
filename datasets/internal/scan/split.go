package scan

import (
	"bytes"
	"errors"
	"strings"
)

// The limits of a table.
const (
	MaxCell    = 1 << 20
	MaxRecord  = 64 << 20
	MaxColumns = 1_000_000
)

// The faults of a record.
var (
	ErrUnclosedQuote = errors.New("a quote is opened and never closed")
	ErrLongCell      = errors.New("a cell is longer than the limit of 1 MiB")
	ErrLongRecord    = errors.New("the row is longer than the limit of 64 MiB")
	ErrManyColumns   = errors.New("the row has more cells than the limit of 1,000,000")
)

// Dialect says how records are written.
type Dialect struct {
	// Delimiter separates cells. It is 0 for a single column, and a space where
	// runs of at least Gap blanks separate them.
	Delimiter byte
	Gap       int
	// ByRecord counts a record as one line even if its cells hold line breaks.
	ByRecord bool
}

var namedDialects = map[string]Dialect{
	"comma": {Delimiter: ','}, "semicolon": {Delimiter: ';'}, "pipe": {Delimiter: '|'},
	"tab": {Delimiter: '\t'}, `\t`: {Delimiter: '\t'}, "\t": {Delimiter: '\t'},
	"space": {Delimiter: ' ', Gap: 1}, " ": {Delimiter: ' ', Gap: 1},
	"spaces": {Delimiter: ' ', Gap: 1}, "whitespace": {Delimiter: ' ', Gap: 1},
	"aligned": {Delimiter: ' ', Gap: 2}, "none": {},
}

// ParseDialect reads a delimiter or its name.
func ParseDialect(name string) (Dialect, bool) {
	if dialect, ok := namedDialects[strings.ToLower(name)]; ok {
		return dialect, true
	}
	if len(name) == 1 && strings.ContainsAny(name, "!#$%&'*,/:;<=>?@\\^_`|~\x01\x1f") {
		return Dialect{Delimiter: name[0]}, true
	}
	return Dialect{}, false
}

// String returns the name that ParseDialect takes.
func (d Dialect) String() string {
	switch {
	case d.Delimiter == 0:
		return "none"
	case d.Delimiter == '\t':
		return "tab"
	case d.Gap == 1:
		return "space"
	case d.Gap > 1:
		return "aligned"
	}
	return string(rune(d.Delimiter))
}

func (d Dialect) isBlank(c byte) bool { return c == ' ' || c == '\t' && d.Delimiter != '\t' }

// Splitter splits records into cells.
type Splitter struct {
	Dialect
	// Cells holds the last record's cells, unquoted but not trimmed. They last
	// until the next Split.
	Cells [][]byte
	// Lines is the number of lines that the last record took.
	Lines int

	unescaped []byte
}

// Split splits the record at b[p] and returns where the next one starts. The
// text must end in a line feed. A quote is special only at the start of a cell.
func (s *Splitter) Split(b []byte, p int) (next int, err error) {
	s.Cells, s.unescaped, s.Lines = s.Cells[:0], s.unescaped[:0], 1
	for {
		start := p
		for s.isBlank(b[p]) {
			p++
		}
		if s.Gap > 0 {
			start = p
			if len(s.Cells) > 0 && atLineEnd(b, p) {
				return p + bytes.IndexByte(b[p:], '\n') + 1, nil
			}
		}
		var cell []byte
		if b[p] == '"' {
			cell, p, err = s.quoted(b, p)
			if err != nil {
				return 0, err
			}
		} else {
			p = s.cellEnd(b, p)
			cell = b[start:p]
			if b[p] == '\n' {
				cell = bytes.TrimRight(cell, "\r")
			}
		}
		switch {
		case len(cell) > MaxCell:
			return 0, ErrLongCell
		case len(s.Cells) > MaxColumns:
			return 0, ErrManyColumns
		}
		s.Cells = append(s.Cells, cell)
		p++
		if b[p-1] == '\n' {
			return p, nil
		}
	}
}

func atLineEnd(b []byte, p int) bool {
	for b[p] == '\r' {
		p++
	}
	return b[p] == '\n'
}

// cellEnd returns the place of the delimiter or line feed that ends a cell.
func (s *Splitter) cellEnd(b []byte, p int) int {
	if s.Gap == 0 {
		for delimiter := s.Delimiter; b[p] != '\n' && (b[p] != delimiter || delimiter == 0); {
			p++
		}
		return p
	}
	for b[p] != '\n' && (!s.isBlank(b[p]) || s.Gap > 1 && !s.isBlank(b[p+1])) {
		p++
	}
	return p
}

// quoted reads the cell whose opening quote is b[p], up to its delimiter.
func (s *Splitter) quoted(b []byte, p int) (cell []byte, end int, err error) {
	closing, escapes := closingQuote(b, p)
	if closing < 0 {
		return nil, 0, ErrUnclosedQuote
	}
	cell, end = b[p+1:closing], s.cellEnd(b, closing+1)
	breaks := bytes.Count(cell, lineFeed)
	if !s.ByRecord {
		s.Lines += breaks
	}
	if end > closing+1 && len(bytes.TrimSpace(b[closing+1:end])) > 0 {
		if breaks > 0 { // the quote that closed it was meant to open another cell
			return nil, 0, ErrUnclosedQuote
		}
		return bytes.TrimRight(b[p:end], "\r"), end, nil
	}
	if escapes {
		start := len(s.unescaped)
		for i := 0; i < len(cell); i++ {
			s.unescaped = append(s.unescaped, cell[i])
			if cell[i] == '"' {
				i++
			}
		}
		cell = s.unescaped[start:]
	}
	return cell, end, nil
}

var lineFeed = []byte{'\n'}

// closingQuote returns the place of the quote that closes b[p], or -1, and
// whether doubled quotes lie between them.
func closingQuote(b []byte, p int) (closing int, escapes bool) {
	for {
		n := bytes.IndexByte(b[p+1:], '"')
		if n < 0 {
			return -1, escapes
		}
		p += n + 1
		if p+1 == len(b) || b[p+1] != '"' {
			return p, escapes
		}
		p, escapes = p+1, true
	}
}

// AppendCell appends a cell of comma-separated text, quoted if need be.
func AppendCell[T string | []byte](dst []byte, cell T) []byte {
	plain := true
	for i := range len(cell) {
		if c := cell[i]; c == ',' || c == '"' || c == '\n' || c == '\r' {
			plain = false
			break
		}
	}
	if plain {
		return append(dst, cell...)
	}
	dst = append(dst, '"')
	for i := range len(cell) {
		dst = append(dst, cell[i])
		if cell[i] == '"' {
			dst = append(dst, '"')
		}
	}
	return append(dst, '"')
}

// AppendRecord appends a line of comma-separated text.
func AppendRecord[T string | []byte](dst []byte, cells []T) []byte {
	for j, cell := range cells {
		if j > 0 {
			dst = append(dst, ',')
		}
		dst = AppendCell(dst, cell)
	}
	return append(dst, '\n')
}
