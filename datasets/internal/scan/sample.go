package scan

import (
	"bytes"
	"errors"
	"io"

	"github.com/sdpclust/sdpclust/datasets/internal/cell"
)

// The size of a sample: enough rows to outvote any titles, and few enough cells
// to cost nothing.
const (
	headBytes     = 256 << 10
	headLines     = 8
	sampleRecords = 400
)

// Head returns the first whole lines of a text.
func Head(text io.Reader) ([]byte, error) {
	var head []byte
	for size := headBytes; ; size = len(head) {
		var ended bool
		var err error
		head, ended, err = readUpTo(text, head, size)
		if err != nil {
			return nil, err
		}
		if ended {
			return append(head, '\n'), nil
		}
		longest := 0
		for line := range bytes.Lines(head) {
			longest = max(longest, len(line))
		}
		if len(head) >= headLines*longest || len(head) >= max(3*longest, MaxRecord/16) || len(head) >= MaxRecord && longest < len(head) {
			return head[:bytes.LastIndexByte(head, '\n')+1], nil
		}
		if len(head) >= MaxRecord {
			return nil, &LineError{1, ErrLongRecord}
		}
	}
}

// record is a line of a sample that is not blank.
type record struct {
	line, next int // its line, and the line after it
	raw        []byte
	cells      [][]byte // trimmed
	kinds      []cell.Kind
	filled     int // cells that are not empty
	extent     int // cells up to the last of those
	numbers    int
	words      int
}

// isComment reports whether a line is marked as a comment and is no row of data
// that happens to start with such a mark.
func (r *record) isComment() bool {
	return r.numbers*2 < r.filled && IsCommentMark(r.cells[0]) || bytes.HasPrefix(r.raw, []byte("# ")) && r.words > 1
}

// IsCommentMark reports whether a trimmed first cell starts like a comment.
func IsCommentMark(first []byte) bool {
	return len(first) > 0 && (first[0] == '#' || first[0] == '%' || first[0] == '!' || first[0] == '`' || bytes.HasPrefix(first, []byte("//"))) &&
		cell.KindOf(first) == cell.Word
}

// Sample is the head of a text, split in one dialect.
type Sample struct {
	// Transposed says that the lines were a file's columns, so that one word all
	// along a line is an annotation.
	Transposed bool
	Dialect    Dialect
	// Cells is the number of cells in a usual record.
	Cells int

	records []record
	body    []*record   // the later half of the records with that many cells
	kinds   []cell.Kind // of each column, by the majority in body
	lists   []int       // the columns that mostly hold lists of numbers
	width   int         // columns up to the last with any content
	used    int         // columns with any content
	agree   float64     // the share of the table's records that have Cells cells
	err     error       // the fault that ended the sample early
}

// NewSample splits the head of a text.
func NewSample(head []byte, dialect Dialect) *Sample {
	s := &Sample{Dialect: dialect}
	split := Splitter{Dialect: dialect}
	for p, line := 0, 1; p < len(head) && len(s.records) < sampleRecords; line += split.Lines {
		next, err := split.Split(head, p)
		if err != nil {
			s.err = &LineError{line, err}
			break
		}
		if r := newRecord(split.Cells); r.filled > 0 && (line > 1 || declaredDelimiter(head) == "") {
			r.line, r.next, r.raw = line, line+split.Lines, head[p:next]
			s.records = append(s.records, r)
		}
		split.unescaped, p = nil, next // the record keeps its cells
	}
	s.measure()
	return s
}

func newRecord(cells [][]byte) record {
	r := record{cells: make([][]byte, len(cells)), kinds: make([]cell.Kind, len(cells))}
	for j := range cells {
		r.cells[j] = cell.Trim(cells[j])
		if len(r.cells[j]) > 0 {
			r.filled, r.extent = r.filled+1, j+1
		}
		r.kinds[j] = cell.KindOf(r.cells[j])
		switch r.kinds[j] {
		case cell.Numeric:
			r.numbers++
		case cell.Word:
			r.words++
		}
	}
	return r
}

// measure finds the usual record and what its columns hold.
func (s *Sample) measure() {
	s.Cells = s.usualCells()
	var usual []*record
	others := 0
	for i := range s.records {
		if r := &s.records[i]; len(r.cells) == s.Cells {
			usual = append(usual, r)
		} else if usual != nil && !r.isComment() {
			others++
		}
	}
	s.agree = float64(len(usual)) / float64(max(1, len(usual)+others))
	s.body, s.kinds = usual[len(usual)/2:], make([]cell.Kind, s.Cells)
	for j := range s.kinds {
		var votes [3]int
		for _, r := range s.body {
			if r.filled > 1 || r.numbers > 0 || s.Cells == 1 { // not a footnote
				votes[r.kinds[j]]++
			}
		}
		if votes[cell.Word] > votes[cell.Numeric] {
			s.kinds[j] = cell.Word
			s.findList(j)
		} else if votes[cell.Numeric] > 0 {
			s.kinds[j] = cell.Numeric
		}
		for _, r := range usual {
			if len(r.cells[j]) > 0 {
				s.used, s.width = s.used+1, j+1
				break
			}
		}
	}
}

// findList records column j if its first cells are mostly lists of numbers.
func (s *Sample) findList(j int) {
	const enough = 9
	votes := 0
	for _, r := range s.body[:min(enough, len(s.body))] {
		if n, err := cell.ParseList(nil, r.cells[j]); n > 1 || errors.Is(err, cell.ErrShortened) {
			votes++
		} else if r.kinds[j] == cell.Word && string(r.cells[j]) != "[]" {
			votes--
		}
	}
	if votes > 0 {
		s.lists = append(s.lists, j)
	}
}

// usualCells returns the commonest number of cells, the earlier on a tie. Lines
// that look like prose count for little.
func (s *Sample) usualCells() int {
	votes, usual := map[int]int{}, 0
	for i := range s.records {
		r := &s.records[i]
		switch n := len(r.cells); {
		case r.isComment():
			votes[n]++
		case r.numbers == 0 && n == 1:
			votes[n] += 10
		case r.numbers == 0:
			votes[n] += 30
		default:
			votes[n] += 100
		}
		if votes[len(r.cells)] > votes[usual] {
			usual = len(r.cells)
		}
	}
	return usual
}

// declaredDelimiter returns the delimiter of Excel's first line "sep=;".
func declaredDelimiter(head []byte) string {
	line, _, _ := bytes.Cut(head, lineFeed)
	line = bytes.Trim(line, "\"\r")
	if len(line) < 5 || !bytes.EqualFold(line[:4], []byte("sep=")) || len(bytes.Trim(line[5:], `";,`)) > 0 {
		return ""
	}
	return string(line[4:5])
}

// Sniff returns the head of a text, split in the dialect that suits it best.
func Sniff(head []byte) *Sample {
	if dialect, ok := ParseDialect(declaredDelimiter(head)); ok {
		return NewSample(head, dialect)
	}
	var best, blanks *Sample
	top := 0.0
	for _, dialect := range []Dialect{
		{Delimiter: '\t'}, {Delimiter: ';'}, {Delimiter: '|'}, {Delimiter: ','}, {Delimiter: ' ', Gap: 1}, {Delimiter: ' ', Gap: 2}, {},
	} {
		if dialect.Delimiter != 0 && bytes.IndexByte(head, dialect.Delimiter) < 0 {
			continue
		}
		s := NewSample(head, dialect)
		if dialect.Gap == 1 {
			blanks = s
		}
		if s.err != nil && s.Cells == 0 && dialect.Delimiter != 0 && best == nil {
			best = s // its fault is the one to report, if no dialect does better
		}
		if score := s.score(); score > top || best == nil && dialect.Delimiter == 0 {
			best, top = s, score
		}
	}
	if best.Dialect.Delimiter == 0 && best.Cells == 1 && best.kinds[0] == cell.Numeric && blanks != nil && blanks.partsColumns() {
		return blanks
	}
	return best
}

// score is high for a dialect that gives records of one length, cells that are
// numbers, and a header of that length too.
func (s *Sample) score() float64 {
	if s.Cells == 0 || s.Cells == 1 && s.Dialect.Delimiter != 0 {
		return 0
	}
	numbers, filled := 0, 0
	for _, r := range s.body {
		numbers, filled = numbers+r.numbers, filled+r.numbers+r.words
	}
	score := s.agree * (0.1 + float64(numbers)/float64(max(1, filled)))
	layout, err := s.Locate(Detect)
	switch {
	case err != nil || layout.HeaderLine == 0 && len(layout.Titles) > 0:
		score *= 0.3
	case layout.RowNames:
		score *= 0.8
	}
	switch {
	case s.Dialect.Delimiter == 0 && (5*numbers <= 4*filled || bytes.ContainsAny(s.records[0].raw, ",;\t|") && layout.HeaderLine <= s.records[0].line):
		score *= 0.01
	case s.Dialect.Delimiter == 0 && layout.HeaderLine == 0:
		score *= 0.2
	case s.Dialect.Gap > 0 && s.holdsDelimiters():
		score *= 0.1
	case s.Dialect.Gap > 0:
		score *= 0.9
	}
	// Cutting a list apart gives many numbers, so leaving it whole must count for more.
	if s.lists != nil && (s.Dialect.Gap == 0 || !s.holdsDelimiters()) {
		score += 2 * s.agree
	}
	return score
}

// holdsDelimiters reports whether most rows have a word with another delimiter
// in it, as they do when "a, 1, 2" is split at its blanks.
func (s *Sample) holdsDelimiters() bool {
	rows := 0
	for _, r := range s.body {
		for j, c := range r.cells {
			if r.kinds[j] == cell.Word && bytes.ContainsAny(c, ",;|") && !bytes.Contains(r.raw, append([]byte{'"'}, c...)) {
				rows++
				break
			}
		}
	}
	return 2*rows > len(s.body)
}

// Column returns what a column mostly holds, whether its numbers show a decimal
// comma, and the mean length of its cells.
func (s *Sample) Column(j int) (kind cell.Kind, comma bool, length float64) {
	if j >= len(s.kinds) {
		return cell.Missing, false, 0
	}
	for _, r := range s.body {
		n, _ := cell.Parse(r.cells[j], '.')
		comma = comma || n.Form == cell.Comma
		length += float64(len(r.cells[j])) / float64(len(s.body))
	}
	return s.kinds[j], comma, length
}

// HoldsSerials reports whether column j is written as codes are: digits of one
// length, either padded with zeros or too many for a float64 to hold.
func (s *Sample) HoldsSerials(j int) bool {
	const shortestPadded, shortestInexact = 4, 17 // a bearing is written 090
	length, padded := 0, false
	for _, r := range s.body {
		c := r.cells[j]
		if len(c) == 0 {
			continue
		}
		if length > 0 && len(c) != length || len(bytes.Trim(c, "0123456789")) > 0 {
			return false
		}
		length, padded = len(c), padded || c[0] == '0'
	}
	return padded && length >= shortestPadded || length >= shortestInexact
}

// Record returns the trimmed cells of the record that starts on a line, or nil.
func (s *Sample) Record(line int) []string {
	for i := range s.records {
		if r := &s.records[i]; r.line == line {
			cells := make([]string, len(r.cells))
			for j := range cells {
				cells[j] = string(r.cells[j])
			}
			return cells
		}
	}
	return nil
}
