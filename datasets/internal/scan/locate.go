package scan

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/sdpclust/sdpclust/datasets/internal/cell"
)

// Header says whether a table has a row of names.
type Header uint8

// The answers.
const (
	Detect Header = iota
	Present
	Absent
)

// The faults of a table's head.
var (
	ErrEmpty       = errors.New("the file is empty")
	ErrDoubtHeader = errors.New("this line could be the column names or the first row of data")
	ErrWideHeader  = errors.New("this line has more names than the rows below it have cells")
)

// Layout is the place of a table in a text.
type Layout struct {
	// HeaderLine is the line of the names, or 0; data starts at DataLine.
	HeaderLine, DataLine int
	Columns              int
	// RowNames says that the header has no cell for the first column.
	RowNames bool
	// NumericHeader says that some of the names are numbers.
	NumericHeader bool
	// Titles are the lines above the table, and Headings those of further
	// headings below the names, such as units or a survey's questions.
	Titles, Headings []int
}

// Locate finds the header and the first row of data.
func (s *Sample) Locate(header Header) (Layout, error) {
	if len(s.records) == 0 {
		if s.err != nil {
			return Layout{}, s.err
		}
		return Layout{}, ErrEmpty
	}
	names, first := s.findNames()
	if names < 0 && first == len(s.records) {
		first = 0
	}
	var err error
	if names < 0 {
		names, first, err = s.withoutWords(first, header)
	}
	if header == Absent && names >= 0 && !s.records[names].isComment() {
		first = names
	}
	if header == Absent || names < 0 {
		layout := Layout{Columns: s.width, DataLine: s.records[first].line, Titles: s.lines(first)}
		if first > 0 && header != Absent {
			if above := &s.records[first-1]; above.extent > s.width && above.next == layout.DataLine && !above.isProse() {
				err = &LineError{above.line, ErrWideHeader}
			}
		}
		return layout, err
	}
	return s.below(names), err
}

// First returns the layout of a text whose first line is known to be its header.
func (s *Sample) First() (Layout, error) {
	if len(s.records) == 0 {
		return s.Locate(Present)
	}
	layout := Layout{HeaderLine: 1, DataLine: 2, Columns: s.Cells}
	if r := &s.records[0]; r.line == 1 {
		layout.Columns = len(r.cells)
	}
	return layout, nil
}

func (s *Sample) lines(records int) (lines []int) {
	for i := range records {
		lines = append(lines, s.records[i].line)
	}
	return lines
}

// isProse reports whether a line reads as a title and not as a list of names.
func (r *record) isProse() bool {
	return r.isComment() || bytes.Contains(r.raw, []byte(": ")) || bytes.Contains(r.raw, []byte(", ")) || r.numbers > 0 && r.words > 0
}

// inNumeric counts the columns of numbers and a record's numbers and words in
// them. A word that starts with a digit may be a mistyped number: it is also
// counted as botched. A list of numbers counts as one.
func (s *Sample) inNumeric(r *record) (columns, numbers, words, botched int) {
	shift := 0
	if len(r.cells) == s.Cells-1 && r.numbers == 0 {
		shift = 1 // it may lack the cell above the row names
	}
	for j, kind := range s.kinds {
		if kind != cell.Numeric {
			continue
		}
		columns++
		switch k := j - shift; {
		case k < 0 || k >= len(r.cells):
		case r.kinds[k] == cell.Numeric:
			numbers++
		case r.kinds[k] == cell.Word:
			words++
			if c := bytes.TrimLeft(r.cells[k], "-+<>~."); len(c) > 0 && c[0]-'0' <= 9 {
				botched++
			}
		}
	}
	for _, j := range s.lists {
		columns++
		switch k := j - shift; {
		case k < 0 || k >= len(r.cells) || r.kinds[k] != cell.Word:
		case r.cells[k][0] == '[':
			numbers++
		default:
			words++
		}
	}
	return columns, numbers, words, botched
}

// isFull reports whether a record is wide enough to be a row of the table.
func (s *Sample) isFull(r *record) bool {
	filled := r.filled
	if len(r.cells[0]) == 0 && r.extent >= s.width {
		filled++ // the unnamed column of an index
	}
	return r.extent <= s.Cells && len(r.cells) >= s.width-1 && 2*filled > s.used
}

// findNames returns the record of words that names the columns, or -1, and the
// first record that looks like data.
func (s *Sample) findNames() (names, first int) {
	names = -1
	end := 0 // the line after the names and the headings right below them
	for i := s.afterSettings(); i < len(s.records); i++ {
		r := &s.records[i]
		if r.isComment() && (len(r.cells) != s.Cells || r.numbers == 0) || !s.isFull(r) {
			if names >= 0 && r.numbers > 0 && r.words <= 1 && s.records[names].filled >= s.used {
				return names, i
			}
			continue
		}
		columns, numbers, words, botched := s.inNumeric(r)
		switch {
		case columns == 0 && slices.ContainsFunc(r.cells, isDuration):
			return -1, i
		case columns == 0:
			return i, i + 1
		case numbers == 0 && words > 0:
			if names < 0 || botched == 0 && s.outranks(r, &s.records[names], r.line != end) {
				names, end = i, r.next
			} else if r.line == end && r.words >= 2 {
				end = r.next
			}
		case names >= 0 && s.records[names].filled < s.used-1 && r.filled >= s.used && words > 0:
			return -1, i // a fuller header with some numbers in it
		case names >= 0 || r.filled >= s.used || r.filled >= max(3, s.used-1) || r.words == 0:
			return names, i
		}
	}
	return names, len(s.records)
}

// afterSettings returns the record after some opening lines like "Year,2024", if
// a blank line and a row of names follow them. Otherwise it returns 0.
func (s *Sample) afterSettings() int {
	const most = 30
	for i := 1; i < min(most, len(s.records)-1); i++ {
		above, r := &s.records[i-1], &s.records[i]
		if above.filled > 2 || above.kinds[0] != cell.Word || i == 1 && above.filled == 2 && above.numbers == 0 && s.used == 2 {
			break
		}
		if _, numbers, words, botched := s.inNumeric(r); above.next != r.line && s.isFull(r) && numbers+botched == 0 && words > 0 {
			return i
		}
	}
	return 0
}

// outranks reports whether a later row of words is the header, and the earlier
// one a title. They are apart if anything but headings lies between them.
func (s *Sample) outranks(later, earlier *record, apart bool) bool {
	if later.filled != earlier.filled {
		return later.filled > earlier.filled && (!later.isUnits() || apart)
	}
	same := slices.EqualFunc(later.cells, earlier.cells, bytes.Equal)
	return !same && (apart || earlier.isProse() && !later.isProse() || s.used == 1)
}

func (r *record) isUnits() bool {
	last := r.cells[r.extent-1]
	return last[0] == '(' || last[0] == '['
}

// withoutWords decides about a table that has no row of words above its first
// full row: the header may be a comment, or that row itself, or absent.
func (s *Sample) withoutWords(first int, header Header) (names, data int, err error) {
	if first > 0 {
		above := &s.records[first-1]
		if named := len(Uncomment(above.cells, s.Dialect)); above.isComment() && named == s.Cells && above.numbers == 0 && s.Cells > 1 {
			return first - 1, first, nil
		}
	}
	r := &s.records[first]
	verdict := header
	if header == Detect {
		verdict = s.judge(r)
	}
	switch verdict {
	case Present:
		return first, first + 1, nil
	case Detect:
		return -1, first, &LineError{r.line, ErrDoubtHeader}
	}
	for i := range first { // rows with few cells filled are data too
		r := &s.records[i]
		if _, numbers, _, _ := s.inNumeric(r); !r.isComment() && (r.words == 0 || numbers > 0 && len(r.cells) == s.Cells) {
			return -1, i, nil
		}
	}
	return -1, first, nil
}

// Uncomment takes the comment mark off a header that is written as a comment.
func Uncomment[T string | []byte](cells []T, dialect Dialect) []T {
	first := string(cells[0])
	rest := strings.TrimLeft(strings.TrimLeft(first, "#"), " ")
	switch {
	case rest == first:
		return cells
	case rest == "" && dialect.Gap > 0:
		return cells[1:]
	case strings.HasPrefix(first, "# ") && !strings.HasPrefix(rest, "of "):
		return append([]T{T(rest)}, cells[1:]...)
	}
	return cells
}

// mostHeadings bounds the rows of words under a header; more are likelier data.
const mostHeadings = 4

// below returns the layout of the table under a header.
func (s *Sample) below(names int) Layout {
	r := &s.records[names]
	layout := Layout{HeaderLine: r.line, DataLine: r.next, Columns: s.width, Titles: s.lines(names), NumericHeader: r.numbers > 0}
	switch named := len(Uncomment(r.cells, s.Dialect)); {
	case r.isComment() && named == s.Cells:
	case r.extent >= s.width:
		layout.Columns = r.extent
	case len(r.cells) < s.width:
		layout.RowNames = r.extent == s.width-1 && s.hasRowNames(r)
		if !layout.RowNames {
			layout.Columns = r.extent // the rows will be found too long
		}
	}
	for i := names + 1; i+1 < len(s.records) && s.records[i].line == layout.DataLine; i++ {
		next := &s.records[i]
		switch _, numbers, words, botched := s.inNumeric(next); {
		case s.isRule(next):
		case len(layout.Headings) == mostHeadings || next.isComment():
			return layout
		case numbers == 0 && words >= 2 && botched == 0 && (s.Transposed || !s.isStrayRow(next)),
			numbers == 0 && words == 1 && botched == 0 && s.isLoneUnit(next), s.isLevel(names, i):
			layout.Headings = append(layout.Headings, next.line)
		default:
			return layout
		}
		layout.DataLine = next.next
	}
	return layout
}

// isRule reports whether a record is the line that Markdown and database shells
// draw under a header.
func (s *Sample) isRule(r *record) bool {
	drawn := s.Dialect.Delimiter == '|' || s.Dialect.Gap > 0
	return drawn && bytes.Contains(r.raw, []byte("---")) && len(bytes.Trim(r.raw, "-+|: \r\n")) == 0
}

// isStrayRow reports whether a row of words under the header is data with one
// word, such as "unknown", in place of every number. Units that repeat are short
// or in brackets, and have no text beside them.
func (s *Sample) isStrayRow(r *record) bool {
	var word []byte
	text := false
	for j, c := range r.cells[:min(len(r.cells), s.Cells)] {
		switch {
		case r.kinds[j] != cell.Word:
		case s.kinds[j] != cell.Numeric:
			text = text || j > 0 || !bytes.HasPrefix(bytes.ToLower(c), []byte("unit"))
		case word != nil && !bytes.Equal(word, c):
			return len(r.cells) == s.Cells && s.recursInText(r)
		default:
			word = c
		}
	}
	return !r.isUnits() && (text || len(word) > 4)
}

// recursInText reports whether a row shares a word with another row's text.
func (s *Sample) recursInText(r *record) bool {
	for j, kind := range s.kinds {
		if kind == cell.Word && r.kinds[j] == cell.Word && s.recurs(r, j) {
			return true
		}
	}
	return false
}

// hasRowNames reports whether the first column below a header could be R's row
// names: all different, and text, quoted or rising whole numbers.
func (s *Sample) hasRowNames(header *record) bool {
	seen, previous := map[string]bool{}, math.Inf(-1)
	for i := range s.records {
		r := &s.records[i]
		if r.line <= header.line || len(r.cells) != s.Cells {
			continue
		}
		if n, ok := cell.Parse(r.cells[0], '.'); ok && s.kinds[0] == cell.Numeric && r.raw[0] != '"' {
			if n.Value <= previous || n.Form != cell.Plain {
				return false
			}
			previous = n.Value
		}
		if seen[string(r.cells[0])] {
			return false
		}
		seen[string(r.cells[0])] = true
	}
	return true
}
