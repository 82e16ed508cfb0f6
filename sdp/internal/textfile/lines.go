package textfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"

	"github.com/sdpclust/sdpclust/internal/memory"
)

const (
	// maxLine is the length in bytes past which a line is refused. It has room for
	// a vector of ten million numbers.
	maxLine = 1 << 28
	// lineCopies is how many times its length so far a line may take before it is
	// looked at again: the doubled buffer, and a reader's copies of that.
	lineCopies = 8
)

var (
	// ErrTooLarge is wrapped by the error for a file that does not fit in memory.
	ErrTooLarge = errors.New("the file is too large for memory")

	errBinary = errors.New("it is not text; " + formatAdvice)
)

// Lines yields the lines of a file.
type Lines struct {
	scanner *bufio.Scanner
	err     error
}

// NewLines starts to read r, which may be UTF-8 or UTF-16, plain or gzipped.
func NewLines(r io.Reader) *Lines {
	text, err := decoded(r)
	if err != nil {
		return &Lines{err: err}
	}
	l := &Lines{scanner: bufio.NewScanner(text)}
	l.scanner.Buffer(make([]byte, bufferSize), maxLine)
	l.scanner.Split(splitLines())
	return l
}

// Next moves to the next line. It never yields one that a failure has cut short.
func (l *Lines) Next() bool {
	if l.err != nil {
		return false
	}
	more := l.scanner.Scan()
	l.err = l.scanner.Err()
	return more && l.err == nil
}

// Bytes returns the line without its end. It is valid until the next call of Next.
func (l *Lines) Bytes() []byte { return l.scanner.Bytes() }

// Err tells, in words for the user, why Next returned false before the file's end.
func (l *Lines) Err() error {
	switch {
	case l.err == nil, errors.Is(l.err, ErrTooLarge):
		return l.err
	case errors.Is(l.err, io.ErrUnexpectedEOF):
		return fmt.Errorf("cannot read the file, which is cut off (%w); copy or download it again", l.err)
	case errors.Is(l.err, bufio.ErrTooLong):
		return fmt.Errorf("the line is longer than %s; break it between two numbers", memory.Size(maxLine))
	}
	return fmt.Errorf("cannot read the file: %w", l.err)
}

// splitLines returns a split function for lines that end in LF, CR LF or CR. It
// looks at each byte once, however long the line.
func splitLines() bufio.SplitFunc {
	seen, checkAt := 0, bufferSize
	return func(data []byte, atEOF bool) (advance int, line []byte, err error) {
		end := seen
		for ; end < len(data); end++ {
			if c := data[end]; c <= '\r' && (c == '\n' || c == '\r' || c == 0) {
				break
			}
		}
		seen, advance = end, min(end+1, len(data))
		if end >= checkAt {
			checkAt *= 2
			if !memory.Fits(lineCopies * float64(end)) {
				return 0, nil, fmt.Errorf("%w: the line is over %s long, and %s is left", ErrTooLarge, memory.Size(end), memory.Size(memory.Available()))
			}
		}
		switch {
		case end < len(data) && data[end] == 0:
			return 0, nil, errBinary
		case len(data) == 0, !atEOF && (end == len(data) || end == len(data)-1 && data[end] == '\r'):
			return 0, nil, nil
		case end+1 < len(data) && data[end] == '\r' && data[end+1] == '\n':
			advance++
		}
		seen = 0
		return advance, data[:end], nil
	}
}
