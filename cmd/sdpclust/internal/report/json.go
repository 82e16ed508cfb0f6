package report

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"strings"
)

// JSON writes a value for people and programs alike: objects are indented, and
// a list of numbers or strings takes one line however long it is.
func JSON(w io.Writer, value any) error {
	compact, err := json.Marshal(value)
	if err != nil {
		return err
	}
	l := layout{out: bufio.NewWriterSize(w, 1<<16), rest: compact}
	l.value(0)
	l.write("\n")
	return l.out.Flush()
}

// layout copies valid, compact JSON and adds the white space. Flush reports any
// error of its writes.
type layout struct {
	out  *bufio.Writer
	rest []byte
}

func (l *layout) write(text string) { _, _ = l.out.WriteString(text) }

func (l *layout) copy(n int) {
	_, _ = l.out.Write(l.rest[:n])
	l.rest = l.rest[n:]
}

func (l *layout) value(depth int) {
	switch l.rest[0] {
	case '{', '[':
		l.container(depth)
	case '"':
		end := 1
		for ; l.rest[end] != '"'; end++ {
			if l.rest[end] == '\\' {
				end++
			}
		}
		l.copy(end + 1)
	default:
		end := bytes.IndexAny(l.rest, ",]}")
		if end < 0 {
			end = len(l.rest)
		}
		l.copy(end)
	}
}

func (l *layout) container(depth int) {
	first := l.rest[1]
	if l.rest[0] == '[' && first != '{' && first != '[' || first == '}' {
		l.copy(containerLength(l.rest))
		return
	}
	object := l.rest[0] == '{'
	for l.rest[0] != '}' && l.rest[0] != ']' {
		l.copy(1) // the opening bracket or a comma
		l.write("\n" + strings.Repeat("  ", depth+1))
		if object {
			l.value(depth)
			l.copy(1)
			l.write(" ")
		}
		l.value(depth + 1)
	}
	l.write("\n" + strings.Repeat("  ", depth))
	l.copy(1)
}

// containerLength returns the length of the list or object that text starts with.
func containerLength(text []byte) int {
	depth, quoted := 0, false
	for i := 0; ; i++ {
		switch c := text[i]; {
		case c == '"':
			quoted = !quoted
		case c == '\\':
			i++
		case quoted:
		case c == '[' || c == '{':
			depth++
		case c == ']' || c == '}':
			depth--
			if depth == 0 {
				return i + 1
			}
		}
	}
}
