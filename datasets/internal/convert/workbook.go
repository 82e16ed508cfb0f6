package convert

import (
	"bytes"
	"context"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
)

const workbook = "workbook"

// book is what the sheets of a workbook share.
type book struct {
	parts  archive
	sheets []sheetEntry
	// strings are the shared ones, and formats those of the cells' styles.
	strings  textList
	formats  []numberFormat
	from1904 bool
	// stale says that the formulas are to be computed when the file is opened.
	stale bool
}

type sheetEntry struct {
	name, part string
	hidden     bool
}

// Workbook reads one sheet: the wanted one, by name or number, or else the first
// visible sheet that holds a table. It also returns the names of all sheets.
func Workbook(ctx context.Context, r io.ReaderAt, size int64, wanted string) (chosen *Sheet, names []string, err error) {
	b, err := openBook(ctx, r, size)
	if err != nil {
		return nil, nil, damaged(workbook, err)
	}
	for _, entry := range b.sheets {
		names = append(names, entry.name)
	}
	candidates, err := b.candidates(names, wanted)
	if err != nil {
		return nil, names, err
	}
	chosen, most := &Sheet{Grid: NewGrid()}, -1
	for _, entry := range candidates {
		sheet, err := b.readSheet(ctx, entry)
		if err != nil {
			return nil, names, damaged(workbook, err)
		}
		if n := sheet.numericRows(); n > most {
			chosen, most = sheet, n
		}
		if most >= tableRows {
			break
		}
	}
	return chosen, names, nil
}

func (b *book) candidates(names []string, wanted string) ([]sheetEntry, error) {
	if wanted == "" {
		return slices.DeleteFunc(slices.Clone(b.sheets), func(s sheetEntry) bool { return s.hidden && len(names) > 1 }), nil
	}
	at := slices.Index(names, wanted)
	if at < 0 {
		at = slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(strings.TrimSpace(name), strings.TrimSpace(wanted)) })
	}
	if number, err := strconv.Atoi(wanted); at < 0 && err == nil {
		at = number - 1
	}
	if at < 0 || at >= len(names) {
		return nil, fmt.Errorf("%w %q", ErrNoSheet, wanted)
	}
	return b.sheets[at : at+1], nil
}

func openBook(ctx context.Context, r io.ReaderAt, size int64) (*book, error) {
	parts, err := openArchive(r, size)
	if err != nil {
		return nil, err
	}
	links, err := parts.links(ctx, "/")
	if err != nil {
		return nil, err
	}
	main := target(links, "officeDocument", "/xl/workbook.xml")
	switch {
	case strings.HasSuffix(main, ".bin"):
		return nil, unsupported("a binary (.xlsb) workbook")
	case parts[main] == nil:
		return nil, ErrNotWorkbook
	}
	links, err = parts.links(ctx, main)
	if err != nil {
		return nil, err
	}
	b := &book{parts: parts}
	if err := b.readIndex(ctx, main, links); err != nil {
		return nil, err
	}
	if name := target(links, "styles", "/xl/styles.xml"); parts[name] != nil {
		if err := b.readStyles(ctx, name); err != nil {
			return nil, err
		}
	}
	if name := target(links, "sharedStrings", "/xl/sharedstrings.xml"); parts[name] != nil {
		return b, b.readStrings(ctx, name)
	}
	return b, nil
}

// target returns the first part of a kind, or else its usual name.
func target(links []link, kind, usual string) string {
	if at := slices.IndexFunc(links, func(l link) bool { return l.kind == kind }); at >= 0 {
		return links[at].target
	}
	return usual
}

func (b *book) readIndex(ctx context.Context, name string, links []link) error {
	targets := make(map[string]string, len(links))
	for _, l := range links {
		targets[l.id] = l.target
	}
	return b.parts.walk(ctx, name, func(e *element) error {
		switch {
		case e.is("sheets", "sheet"):
			state := e.attribute("state")
			b.sheets = append(b.sheets, sheetEntry{string(unescape([]byte(e.attribute("name")))), targets[e.attribute("id")], state != "" && state != "visible"})
		case e.is("workbook", "workbookPr"):
			b.from1904 = e.flag("date1904")
		case e.is("workbook", "calcPr"):
			b.stale = e.flag("fullCalcOnLoad")
		case e.parent.parent == nil && e.name != "workbook":
			return ErrNotWorkbook
		}
		return nil
	})
}

func (b *book) readStyles(ctx context.Context, name string) error {
	var ids []int
	custom, memory := map[int]numberFormat{}, budget{what: "the workbook's list of styles"}
	err := b.parts.walk(ctx, name, func(e *element) error {
		id, _ := strconv.Atoi(e.attribute("numFmtId")) // without one, the format is General
		switch {
		case e.is("numFmts", "numFmt"):
			custom[id] = parseFormat(e.attribute("formatCode"))
		case e.is("cellXfs", "xf"):
			ids = append(ids, id)
		}
		return memory.spend(24)
	})
	for _, id := range ids {
		format, ok := custom[id]
		if !ok {
			format = builtinFormat(id)
		}
		b.formats = append(b.formats, format)
	}
	return err
}

func (b *book) readStrings(ctx context.Context, name string) error {
	var text []byte
	memory := budget{what: "the workbook's text"}
	return b.parts.walk(ctx, name, func(e *element) error {
		switch {
		case isText(e):
			text = append(text, unescape(e.text)...)
			return memory.spend(len(e.text))
		case e.name == "si":
			b.strings.add(text)
			text = text[:0]
			return memory.spend(8)
		}
		return nil
	})
}

// isText reports whether an element is part of a string, and not of its
// pronunciation.
func isText(e *element) bool { return e.name == "t" && e.parent.name != "rPh" }

var escapes = regexp.MustCompile(`(_x[0-9a-fA-F]{4}_)+`)

// unescape restores the characters that XML cannot hold, which are written as
// _x000D_.
func unescape(text []byte) []byte {
	if !bytes.Contains(text, []byte("_x")) {
		return text
	}
	return escapes.ReplaceAllFunc(text, func(run []byte) []byte {
		var units []uint16
		for escape := range slices.Chunk(run, len("_x000D_")) {
			unit, _ := strconv.ParseUint(string(escape[2:6]), 16, 16) // the pattern has checked it
			units = append(units, uint16(unit))
		}
		return []byte(string(utf16.Decode(units)))
	})
}
