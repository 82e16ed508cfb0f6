// Package workbook turns CSV tables into the sheets of one Excel workbook. It
// writes numbers and text, and never a formula.
package workbook

import (
	"archive/zip"
	"bufio"
	"cmp"
	"compress/flate"
	"fmt"
	"io"
	"strings"
)

// What a sheet holds, by Excel's limits. The header is one of the rows.
const (
	MaxRows      = 1 << 20
	MaxColumns   = 1 << 14
	maxCellUnits = 1<<15 - 1
)

// Sheet is a table with a header.
type Sheet struct {
	// Name is plain ASCII.
	Name string
	// CSV writes the table, with formulas defused. It is called twice.
	CSV func(io.Writer) error
	// Keys names columns whose cells are names, even where they look like numbers.
	Keys []string
}

const (
	declaration   = `<?xml version="1.0" encoding="UTF-8" standalone="yes"?>` + "\n"
	mainSpace     = `http://schemas.openxmlformats.org/spreadsheetml/2006/main`
	packageSpace  = `http://schemas.openxmlformats.org/package/2006/`
	relationSpace = `http://schemas.openxmlformats.org/officeDocument/2006/relationships`
	typePrefix    = `application/vnd.openxmlformats-officedocument.spreadsheetml.`
)

// The places of the cell formats in styles.
const (
	plainStyle = iota
	headerStyle
	// quotedStyle keeps a text from becoming a formula when its cell is edited.
	quotedStyle
	percentStyle
)

const styles = `<styleSheet xmlns="` + mainSpace + `">` +
	`<fonts count="2"><font><sz val="11"/><name val="Calibri"/></font><font><b/><sz val="11"/><name val="Calibri"/></font></fonts>` +
	`<fills count="2"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>` +
	`<borders count="1"><border/></borders><cellStyleXfs count="1"><xf/></cellStyleXfs>` +
	`<cellXfs count="4"><xf xfId="0"/><xf xfId="0" fontId="1" applyFont="1" quotePrefix="1"/><xf xfId="0" quotePrefix="1"/>` +
	`<xf xfId="0" numFmtId="10" applyNumberFormat="1"/></cellXfs>` +
	`<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>`

// Write writes the workbook. The same sheets give the same bytes.
func Write(w io.Writer, sheets []Sheet) error {
	archive := zip.NewWriter(w)
	archive.RegisterCompressor(zip.Deflate, func(w io.Writer) (io.WriteCloser, error) { return flate.NewWriter(w, flate.BestSpeed) })
	add := func(name string, write func(*bufio.Writer) error) error {
		part, err := archive.Create(name)
		if err != nil {
			return err
		}
		out := bufio.NewWriterSize(part, 1<<16)
		_, _ = out.WriteString(declaration) // Flush reports the error
		return cmp.Or(write(out), out.Flush())
	}
	for _, part := range index(sheets) {
		if err := add(part.name, func(out *bufio.Writer) error { _, err := out.WriteString(part.text); return err }); err != nil {
			return err
		}
	}
	for i, sheet := range sheets {
		if err := add(fmt.Sprintf("xl/worksheets/sheet%d.xml", i+1), sheet.write); err != nil {
			return err
		}
	}
	return archive.Close()
}

type part struct{ name, text string }

// index returns the parts that say where and what the sheets are.
func index(sheets []Sheet) []part {
	var types, names, relations strings.Builder
	for i, sheet := range sheets {
		fmt.Fprintf(&types, `<Override PartName="/xl/worksheets/sheet%d.xml" ContentType="%sworksheet+xml"/>`, i+1, typePrefix)
		fmt.Fprintf(&names, `<sheet name="%s" sheetId="%d" r:id="sheet%[2]d"/>`, sheet.Name, i+1)
		fmt.Fprintf(&relations, `<Relationship Id="sheet%d" Type="%s/worksheet" Target="worksheets/sheet%[1]d.xml"/>`, i+1, relationSpace)
	}
	return []part{
		{"[Content_Types].xml", `<Types xmlns="` + packageSpace + `content-types">` +
			`<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>` +
			`<Default Extension="xml" ContentType="application/xml"/>` +
			`<Override PartName="/xl/workbook.xml" ContentType="` + typePrefix + `sheet.main+xml"/>` +
			`<Override PartName="/xl/styles.xml" ContentType="` + typePrefix + `styles+xml"/>` + types.String() + `</Types>`},
		{"_rels/.rels", `<Relationships xmlns="` + packageSpace + `relationships">` +
			`<Relationship Id="book" Type="` + relationSpace + `/officeDocument" Target="xl/workbook.xml"/></Relationships>`},
		{"xl/workbook.xml", `<workbook xmlns="` + mainSpace + `" xmlns:r="` + relationSpace + `"><bookViews><workbookView/></bookViews><sheets>` +
			names.String() + `</sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", `<Relationships xmlns="` + packageSpace + `relationships">` + relations.String() +
			`<Relationship Id="styles" Type="` + relationSpace + `/styles" Target="styles.xml"/></Relationships>`},
		{"xl/styles.xml", styles},
	}
}
