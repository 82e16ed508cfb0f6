package mps

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Readers take names up to these lengths in bytes.
const fixedNameBytes, freeNameBytes = 8, 255

// portable returns a name that readers of both formats take as one plain word.
func portable(name string) string {
	name = strings.Map(func(r rune) rune {
		if unicode.IsSpace(r) || unicode.IsControl(r) || r == unicode.ReplacementChar {
			return '_'
		}
		return r
	}, name)
	if strings.HasPrefix(name, "$") || strings.HasPrefix(name, "*") || name == markerWord {
		return "_" + name[1:]
	}
	// HiGHS takes these for headings wherever they start a line.
	if slices.ContainsFunc([]string{"NAME", "OBJSENSE", "QSECTION", "QCMATRIX", "CSECTION"}, func(word string) bool { return strings.EqualFold(name, word) }) {
		return "_" + name
	}
	return name
}

// namer hands out the names of the rows, or those of the columns.
type namer struct {
	prefix  string
	longest int
	taken   map[string]bool
	spare   int
}

// assign returns distinct, portable names. Those that already are stay as they are.
func (n *namer) assign(names []string) (written []string, renamed []Rename) {
	written = make([]string, len(names))
	for i, name := range names {
		if name == portable(name) && n.take(name) {
			written[i] = name
		}
	}
	for i, name := range names {
		if written[i] != "" {
			continue
		}
		written[i] = n.fresh(portable(name))
		if name != "" {
			renamed = append(renamed, Rename{name, written[i]})
		}
	}
	return written, renamed
}

// fresh returns the wanted name if it is free, and otherwise a numbered one.
func (n *namer) fresh(wanted string) string {
	for !n.take(wanted) {
		n.spare++
		wanted = n.prefix + strconv.Itoa(n.spare)
	}
	return wanted
}

// setName returns the wanted name, or a numbered one if a row or a column has it:
// in free MPS, readers tell a set's name from theirs by looking it up.
func setName(wanted string, rows, columns *namer) string {
	name := wanted
	for n := 1; rows.taken[name] || columns.taken[name]; n++ {
		name = wanted[:1] + strconv.Itoa(n)
	}
	return name
}

func (n *namer) take(name string) bool {
	if name == "" || len(name) > n.longest || n.taken[name] {
		return false
	}
	n.taken[name] = true
	return true
}
