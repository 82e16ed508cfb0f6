package datasets_test

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"html"
	"slices"
	"strconv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"

	"github.com/sdpclust/sdpclust/datasets"
	"github.com/sdpclust/sdpclust/internal/memory/memtest"
)

// book is a workbook of one sheet, by the XML inside its parts. Style 1 has the
// number format, which is a code or the number of a built-in one.
type book struct {
	sheet, settings, strings, format string
	utf16                            bool
}

func (b book) zipped(tb testing.TB) string {
	tb.Helper()
	id, custom := cmp.Or(b.format, "0"), ""
	if _, err := strconv.Atoi(id); err != nil || strings.HasPrefix(id, "00") {
		id, custom = "170", `<numFmts><numFmt numFmtId="170" formatCode="`+html.EscapeString(b.format)+`"/></numFmts>`
	}
	sheet := "<worksheet>" + b.sheet + "</worksheet>"
	if b.utf16 {
		sheet, _ = unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(`<?xml version="1.0" encoding="UTF-16"?>` + sheet)
	}
	var file bytes.Buffer
	w := zip.NewWriter(&file)
	for _, part := range [][2]string{
		{"xl/workbook.xml", `<workbook xmlns:r="r">` + b.settings + `<sheets><sheet name="Data" r:id="a"/></sheets></workbook>`},
		{"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="a" Type="/worksheet" Target="/xl/Data.xml"/></Relationships>`},
		{"xl/styles.xml", "<styleSheet>" + custom + `<cellXfs><xf/><xf numFmtId="` + id + `"/></cellXfs></styleSheet>`},
		{"xl/sharedStrings.xml", "<sst>" + b.strings + "</sst>"},
		{"xl/data.xml", sheet},
	} {
		content, err := w.CreateHeader(&zip.FileHeader{Name: part[0]})
		if err == nil {
			_, err = content.Write([]byte(part[1]))
		}
		if err != nil {
			tb.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		tb.Fatal(err)
	}
	return file.String()
}

// rowsOf writes rows whose cells are parted by bars. A cell is a number, one in
// style 1 after a tilde, XML of its own, or else text.
func rowsOf(rows ...string) string {
	parts := []string{"<sheetData>"}
	for _, row := range rows {
		parts = append(parts, "<row>")
		for c := range strings.SplitSeq(row, "|") {
			switch _, err := strconv.ParseFloat(c, 64); {
			case err == nil:
				parts = append(parts, "<c><v>"+c+"</v></c>")
			case strings.HasPrefix(c, "~"):
				parts = append(parts, `<c s="1"><v>`+c[1:]+"</v></c>")
			case strings.HasPrefix(c, "<"):
				parts = append(parts, c)
			default:
				parts = append(parts, `<c t="inlineStr"><is><t>`+c+"</t></is></c>")
			}
		}
		parts = append(parts, "</row>")
	}
	return strings.Join(parts, "") + "</sheetData>"
}

func merging(ranges ...string) string {
	return `<mergeCells><mergeCell ref="` + strings.Join(ranges, `"/><mergeCell ref="`) + `"/></mergeCells>`
}

func TestNumberFormats(t *testing.T) {
	cell := func(b book, stored string) string {
		b.sheet = rowsOf("x|v", "1|~"+stored)
		return strings.TrimSpace(strings.TrimPrefix(written(t, b.zipped(t), format{Header: datasets.HeaderYes}), "x,v\n1,"))
	}
	for _, c := range []struct {
		stored, want string
		formats      []string
	}{
		{"0.07", "7%", []string{"9", "10", "67", "0.0%", "[Red]0%;(0%)", `0" of "%`, `[=0]"";0%`}},
		{"45123.5", "45123.5", []string{
			"1", "4", "11", "12", "37", "44", "48", "49", "59", `0.0\%`, `0"%"`, "0_%", `0"."00"."00`, `00\-00\-00`, "0.00E+00",
			"General", "Standard", `General" days"`, "0.0 m", "[Red]0", "[$USD] #,##0", "[$-409]0", "#,##0,", "@", ";;;", `0\h`,
		}},
		{"45123.5", "2023-07-16 12:00:00", []string{
			"14", "15", "16", "17", "22", "27", "30", "34", "36", "50", "55", "58", "71", "77", "81", "20",
			"m/d h:mm", "d.m. h:mm:ss.000", "mmm", "mm", "DD/MM/YY;@", `[$-411]ggge"年"m"月"`, "aaa", "[$-F800]dddd", `yyyy"Q"0`,
		}},
		{"0.3958333333333333", "09:30:00", []string{"18", "19", "20", "21", "32", "75", "h:mm AM/PM", "hh:mm:ss.00", "h A/P"}},
		{"1.5104166666666667", "36:15:00", []string{"46", "79", "[h]:mm", "[HH]:MM:SS", "[mm]:ss", "[s]", "[s].00", `[h]" h"`}},
		{"0.00104861111111", "00:01:30.6", []string{"45", "47", "mm:ss.0"}},
		{"417", "00417", []string{"00000"}},
		{"59", "1900-02-28", []string{"14"}},
		{"60", "1900-02-29", []string{"14"}},
		{"61", "1900-03-01", []string{"14"}},
		{"-1", "1899-12-29", []string{"14"}},
	} {
		for _, code := range c.formats {
			if got := cell(book{format: code}, c.stored); got != c.want {
				t.Errorf("%s in the format %s is %s, not %s", c.stored, code, got, c.want)
			}
		}
	}
	for stored, want := range map[string]string{"0": "1904-01-01", "31": "1904-02-01", "60.25": "1904-03-01 06:00:00"} {
		if got := cell(book{format: "14", settings: `<workbookPr date1904="true"/>`}, stored); got != want {
			t.Errorf("day %s from 1904 is %s, not %s", stored, got, want)
		}
	}
}

const (
	stale       = `<calcPr fullCalcOnLoad="1"/>`
	zeroFormula = "<c><f>A1</f><v>0</v></c>"
)

var readableBooks = []struct {
	name       string
	book       book
	want, note string
}{
	{name: "UTF-16", book: book{sheet: rowsOf("x|y", "1.5|20", "2.5|10", "7|30"), utf16: true}, want: xy},
	{name: "any order", want: xy, book: book{sheet: rowsOf("x|y",
		`<c r="B4"><v>30</v></c><c r="A4"><v>7</v></c>`, `<c r="B2"><v>20</v></c><c r="A2"><v>1.5</v></c>`, "2.5|10")}},
	{name: "rich text", want: xy, book: book{
		strings: "<si><r><t>_x0078_</t></r><rPh><t>ekkusu</t></rPh></si><si><t/></si>",
		sheet:   rowsOf(`<c t="s"><v>0</v></c>|<c t="str"><f>B9</f><v>y</v></c>|<c t="s"><v>1</v></c>`, "1.5|20", "2.5|10", "7|30"),
	}},
	{name: "a literal percent sign", book: book{sheet: rowsOf("x|y", "~1.5|20", "~2.5|10", "~7|30"), format: `0\%`}, want: xy},
	{name: "durations", book: book{sheet: rowsOf("x|y", "~0.0625|20", "~0.10416666666666667|10", "~0.2916666666666667|30"), format: "46"}, want: xy, note: "in hours"},
	{name: "blank rows", book: book{sheet: rowsOf("x|y", "1.5|20", "", "", "2.5|10", "7|30", "Total|60")}, want: xy, note: "2 empty rows, starting at line 3"},
	{name: "merged down and across", want: "x y: 1 5 / 2 5 / 3 3 / 4 9", note: "in 2 rows, starting at line 3",
		book: book{sheet: rowsOf("x|y", "1|5", "2", "3", "4|9") + merging("B2:B3", "A4:B4")}},
	{name: "merged title, heading and footnote", want: "x y z: 1 5 2 / 2 6 1 / 4 9 7",
		book: book{sheet: rowsOf("Harvest", "x|2024", "|y|z", "1|5|2", "2|6|1", "4|9|7", "Source: a survey") + merging("A1:C1", "A2:A3", "B2:C2", "A7:XFD1048576")}},
	{name: "rows two lines tall", want: xy, book: book{sheet: rowsOf("x|y", "1.5|20", "", "2.5|10", "", "7|30") + merging("A2:A3", "B2:B3", "A4:A5", "B4:B5")}},
	{name: "a hidden row", want: xy, note: "1 hidden row like any other, starting at line 2",
		book: book{sheet: strings.Replace(rowsOf("x|y", "1.5|20", "2.5|10", "7|30"), "</row><row>", `</row><row hidden="1">`, 1)}},
	{name: "a hidden column", want: xy, note: `hidden columns are read like any other: "y";`,
		book: book{sheet: `<cols><col min="2" max="16384" hidden="true"/></cols>` + rowsOf("x|y", "1.5|20", "2.5|10", "7|30")}},
	{name: "formulas never computed", want: xy, note: `stores no values for "y"`,
		book: book{sheet: rowsOf("x|y", "1.5|20", "3|"+zeroFormula, "2.5|10", "4|<c><f>A1</f><v/></c>", "7|30"), settings: stale}},
	{name: "an array never computed", want: xy, note: `stores no values for "y"`,
		book: book{sheet: rowsOf("x|y", "1.5|20", "2.5|10", `3|<c><f t="array" ref="B4:B5">A1:A2</f><v>0</v></c>`, "4|0", "7|30"), settings: stale}},
	{name: "a computed zero", want: "x y: 1 0 / 2 4", book: book{sheet: rowsOf("x|y", "1|"+zeroFormula, "2|4")}},
	{name: "a zero beside given values", want: "x y: 1 0 / 2 4", note: "may never have been computed",
		book: book{sheet: rowsOf("x|y", "1|"+zeroFormula, "2|<c><f>A1</f><v>4</v></c>"), settings: stale}},
}

func TestReadableWorkbooks(t *testing.T) {
	for _, c := range readableBooks {
		t.Run(c.name, func(t *testing.T) {
			content := c.book.zipped(t)
			p := mustPrepare(t, content, options{Missing: datasets.MissingDrop})
			if shown(p) != c.want || !strings.Contains(notesOf(p), c.note) {
				t.Errorf("%s\n%s", shown(p), notesOf(p))
			}
			checkReplay(t, content, p)
		})
	}
}

func TestFaultsInAWorkbooksColumn(t *testing.T) {
	for _, c := range []struct {
		cell  string
		code  datasets.ErrorCode
		cause string
	}{
		{"~0.5", datasets.CodeAmbiguous, "percent"},
		{`<c t="e"><v>#DIV/0!</v></c>`, datasets.CodeNotANumber, "#DIV/0!"},
		{zeroFormula, datasets.CodeMissingValues, "formulas"},
	} {
		_, err := prepareText(t, book{sheet: rowsOf("x|y", "1|5", "2|"+c.cell, "3|7"), format: "9", settings: stale}.zipped(t), format{}, options{})
		checkFault(t, err, c.code, 3, c.cause)
	}
}

func TestDamagedWorkbooksAreRefused(t *testing.T) {
	for cell, cause := range map[string]string{
		"salt & pepper": "entity", "<c><v>1</c>": "closed by", "<c><v>1</v></c></row></sheetData></worksheet><worksheet><x>": "closed by",
		`<c t="s"><v>1</v></c>`: "B3", `<c r="A2"><v>1</v></c>`: "A2 twice", `<c r="XFE3"><v>1</v></c>`: "XFE3", strings.Repeat("<c>", 99): "deep",
	} {
		_, err := readText(t, book{sheet: rowsOf("x|y", "1|5", "2|"+cell, "3|7"), strings: "<si><t>one</t></si>"}.zipped(t), format{})
		checkFault(t, err, datasets.CodeDamaged, 0, cause)
	}
	_, err := readText(t, strings.Replace(book{sheet: rowsOf("x|y", "1|5", "2|6")}.zipped(t), "<v>6", "<v>8", 1), format{})
	checkFault(t, err, datasets.CodeDamaged, 0, "checksum")
}

func TestWhatAWorkbookRepeatsIsCounted(t *testing.T) {
	merged := rowsOf(append([]string{`x|<c r="XFD1"><v>1</v></c>`}, slices.Repeat([]string{"5"}, 2000)...)...) + merging("A2:XFD2001")
	shared := rowsOf(append([]string{"x|y"}, slices.Repeat([]string{`5|<c t="s"><v>0</v></c>`}, 5000)...)...)
	memtest.Leave(t, 30e6)
	memtest.Budget(t, 300e6)
	for _, sheet := range []string{merged, shared} {
		_, err := readText(t, book{sheet: sheet, strings: "<si><t>" + strings.Repeat("long ", 20_000) + "</t></si>"}.zipped(t), format{})
		checkFault(t, err, datasets.CodeTooLarge, 0, "memory")
	}
}

func TestGzipMayEndInZeros(t *testing.T) {
	members := gzipped("x,y\n1.5,20\n") + gzipped("") + gzipped("2.5,10\n7,30\n")
	for _, zeros := range []int{0, 1, 70_000} {
		if p := mustPrepare(t, members+strings.Repeat("\x00", zeros), options{}); shown(p) != xy {
			t.Errorf("with %d zeros: %s", zeros, shown(p))
		}
	}
	for _, tail := range []string{"\x00\x009,9\n", "\x1f"} {
		_, err := readText(t, members+tail, format{})
		if e, ok := errors.AsType[*datasets.Error](err); !ok || e.Code != datasets.CodeDamaged {
			t.Errorf("%q after the end gives %v", tail, err)
		}
	}
}
