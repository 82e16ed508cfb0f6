package mps_test

import (
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/internal/memory/memtest"
	"github.com/sdpclust/sdpclust/sdp/internal/filetest"
	"github.com/sdpclust/sdpclust/sdp/lp/mps"
)

// head is six lines that declare the row r and the columns x and y.
const head = "ROWS\n N c\n L r\nCOLUMNS\n x c 1 r 2\n y r 3\n"

const blanks = `NAME          A MODEL
ROWS
 N  COST
 G  ROW 1     $ a comment
COLUMNS
    X 1       COST      1.5D0                                           CARD0006
              ROW 1     2
RHS
              ROW 1     4
BOUNDS
 UP B 1       X 1       9
ENDATA
`

// twoWays gives r the right-hand side 1 as free MPS. As fixed MPS, "r 1" is a set.
const twoWays = "ROWS\n N  c\n L  r\n L  s\nCOLUMNS\n    x         r         1\nRHS\n    r 1       s         2\nENDATA\n"

// describe returns the problem and the warnings' codes, or the error.
func describe(text string, s mps.Settings) string {
	p, warnings, err := mps.Read(strings.NewReader(text), s)
	if err != nil {
		return err.Error()
	}
	text = fmt.Sprint(p.Maximize, p.Offset, p.Columns, p.Rows)
	for _, w := range warnings {
		text += " " + w.Code
	}
	return text
}

func expect(t *testing.T, text string, s mps.Settings, want string) {
	t.Helper()
	if got := describe(text, s); !strings.Contains(got+";", want) {
		t.Errorf("got  %s\nwant %s\nfor\n%s", got, want, text)
	}
}

var readings = map[string]string{
	blanks:                                   "false 0 [{X 1 1.5 0 9}] [{ROW 1 4 +Inf [{0 2}]}];",
	strings.ReplaceAll(blanks, "\n", "\r\n"): "false 0 [{X 1 1.5 0 9}] [{ROW 1 4 +Inf [{0 2}]}];",
	head + "ENDATA":                          "false 0 [{x 1 0 +Inf} {y 0 0 +Inf}] [{r -Inf 0 [{0 2} {1 3}]}];",
	"OBJSENSE\n    MAX\n" + head + "ENDATA":  "true 0",
	"OBJSENSE\nMAXIMIZE\n" + head + "ENDATA": "true 0",
	"OBJSENSE max\n" + head + "ENDATA":       "true 0",
	head + "OBJSENS\n MIN\nENDATA":           "false 0",
	"*SENSE:Maximize\n" + head + "ENDATA":    "] sense_comment;",
	head + "RHS\n\tb\tc\t5\nENDATA":          "false -5 ",
	head + "RHS\n r 1e30\nENDATA":            "{r -Inf +Inf ",
	head + "RHS\n a r 1\n b r 2\nENDATA":     "{r -Inf 1 [{0 2} {1 3}]}] extra_rhs;",
	head + "RANGES\n a r 1\n b r 2\nENDATA":  "{r -1 0 [{0 2} {1 3}]}] extra_ranges;",
	head + "RHS\n r 7 $ a note\nENDATA":      "{r -Inf 7 ",

	head + "RHS\n r 1e20\nENDATA":                                                      "{r -Inf 1e+20 [{0 2} {1 3}]}] vast_number;",
	head + "BOUNDS\n LO x -3e25\nENDATA":                                               "] vast_number;",
	head + "BOUNDS\n LO x -9e19\n UP x 1e30\nENDATA":                                   "}]}];",
	head + "BOUNDS\n UP x 4\n FX x 2\nENDATA":                                          "[{x 1 0 4} {y 0 0 +Inf}] [{r -Inf 0 [{0 2} {1 3}]}] repeated_bound;",
	head + "BOUNDS\n UP b z 1\n MI b z\nENDATA":                                        "{z 0 -Inf 1}] [{r -Inf 0 [{0 2} {1 3}]}] undeclared_column;",
	head + "BOUNDS\n FR z 0\nENDATA":                                                   "{y 0 0 +Inf} {z 0 -Inf +Inf}]",
	head + "BOUNDS\n UP a x 1\n UP b z 1\nENDATA":                                      "{y 0 0 +Inf}] [{r -Inf 0 [{0 2} {1 3}]}] extra_bounds;",
	"ROWS\n N  c\nCOLUMNS\n    x         c         1\nBOUNDS\n FR b x       0\nENDATA": "[{x 1 -Inf +Inf}] [];",

	"OBJNAME\n d\nROWS\n N c\n N d\nCOLUMNS\n x c 1 d 2\nENDATA": "[{x 2 0 +Inf}] [] free_rows;",
	"ROWS\n N c\n N d\nCOLUMNS\n x c 1 d 2\nRHS\n d 4\nENDATA":   "false 0 [{x 1 0 +Inf}] [] free_rows;",
	"ROWS\n E $r\nCOLUMNS\n x $r 1\nRHS\n b $r 4\nENDATA":        "[{$r 4 4 [{0 1}]}] no_objective;",
}

func TestReadings(t *testing.T) {
	for text, want := range readings {
		expect(t, text, mps.Settings{}, want)
	}
}

func TestRanges(t *testing.T) {
	for row, want := range map[string]string{
		"G 3": "10 13", "G -3": "10 13", "L 3": "7 10", "L -3": "7 10", "E 3": "10 13", "E -3": "7 10",
		"G 0": "10 10", "L 0": "10 10", "E 0": "10 10", "E 1e30": "10 +Inf", "E -1e30": "-Inf 10",
	} {
		expect(t, "ROWS\n N c\n "+row[:1]+" r\nCOLUMNS\n x r 1\nRHS\n r 10\nRANGES\n s r"+row[1:]+"\nENDATA", mps.Settings{}, "{r "+want+" ")
	}
}

func TestBounds(t *testing.T) {
	for lines, want := range map[string]string{
		"UP b x 4": "0 4", "UP x 4": "0 4", "up x 0": "0 0", "LO b x -2": "-2 +Inf", "FX b x 3": "3 3",
		"FR b x": "-Inf +Inf", "FR x": "-Inf +Inf", "FR b x 0": "-Inf +Inf", "MI x": "-Inf +Inf", "PL b x": "0 +Inf",
		"MI b x\n UP b x 2": "-Inf 2", "UP b x -1": "-Inf -1", "UP b x -1\n LO b x 0": "0 -1", "LO x -1e30\n UP x Inf": "-Inf +Inf",
		"LO x -1e999\n UP x +Infinity": "-Inf +Inf", "UP a x 1\n UP b x 2": "0 1", "UP y x 1\n MI y x": "-Inf 1",
	} {
		expect(t, head+"BOUNDS\n "+lines+"\nENDATA", mps.Settings{}, "{x 1 "+want+"} {y 0 0 +Inf}")
	}
	expect(t, head+"BOUNDS\n UP x -1\nENDATA", mps.Settings{}, "negative_upper")
}

func TestRelax(t *testing.T) {
	const integer = " m 'MARKER' 'INTORG'\n z c 1\n m 'MARKER' 'INTEND'\n w c 1\n"
	for tail, want := range map[string]string{
		"BOUNDS\n BV b x\n": "{x 1 0 1}", "BOUNDS\n BV x 1\n": "{x 1 0 1}", "BOUNDS\n LI x 2\n UI x 5\n": "{x 1 2 5}",
		"BOUNDS\n SC x 5\n LO x 2\n": "{x 1 0 5}", "SOS\n S1 SOS s 1\n": "relaxed",
		"BOUNDS\n BV b x\n FX b x 0\n": "{x 1 0 1} {y 0 0 +Inf}] [{r -Inf 0 [{0 2} {1 3}]}] relaxed repeated_bound;",
		integer + "BOUNDS\n LO z 2\n":  "{z 1 2 +Inf} {w 1 0 +Inf}] [{r -Inf 0 [{0 2} {1 3}]}] relaxed integer_upper;",
		integer:                        "{z 1 0 1} {w 1 0 +Inf}", integer + "BOUNDS\n PL z\n": "{z 1 0 +Inf}",
	} {
		text := head + tail + "ENDATA"
		expect(t, text, mps.Settings{Relax: true}, want)
		if _, _, err := mps.Read(strings.NewReader(text), mps.Settings{}); !errors.Is(err, mps.ErrNotContinuous) {
			t.Errorf("%q: %v", tail, err)
		}
	}
}

func TestTwoReadingsAreRefused(t *testing.T) {
	expect(t, twoWays, mps.Settings{}, "line 8: "+mps.ErrAmbiguous.Error())
	expect(t, twoWays, mps.Settings{Format: mps.Free}, "{r -Inf 1 ")
	expect(t, twoWays, mps.Settings{Format: mps.Fixed}, "{r -Inf 0 ")
}

var faults = map[string]string{
	"":                                  "1: the file is empty",
	"Maximize\n obj: x\n":               "1: an MPS file starts with",
	"ROWS\x00":                          "1: cannot read the file: it is not text",
	head:                                "6: the file ends without ENDATA",
	head + "ENDATA\nQUADOBJ\n":          "8: the file goes on",
	head + "QMATRIX\n x x 1\nENDATA":    "7: QMATRIX makes the problem quadratic",
	head + " y r 4\nENDATA":             `7: column "y" already has an entry in row "r", on line 6`,
	head + " x c 4\nENDATA":             `7: column "x" already started on line 5`,
	head + " z q 4\nENDATA":             `7: row "q" is not declared`,
	head + " z r NaN\nENDATA":           `7: "NaN" is not a number`,
	head + " z r 1,5\nENDATA":           `7: "1,5" is not a number`,
	head + " z r 1e30\nENDATA":          `7: the entry of column "z"`,
	head + " z r 1e999\nENDATA":         `7: the entry of column "z" in row "r" is infinite`,
	head + " z r -1D999\nENDATA":        `7: the entry of column "z" in row "r" is infinite`,
	head + " z c Inf\nENDATA":           `7: the entry of column "z" in row "c" is infinite`,
	head + "RHS\n r NaN\nENDATA":        `8: "NaN" is not a number`,
	head + "BOUNDS\n UP x nan\nENDATA":  `8: "nan" is not a number`,
	"\xff\xd8\xff\xe0":                  "1: cannot read the file: it is a picture",
	head + " z r\nENDATA":               "7: a line of COLUMNS",
	head + "RHS r 1\nENDATA":            `7: "r 1" follows RHS`,
	head + "RHS\n r 1\n r 1\nENDATA":    `9: row "r" already has a value in RHS, on line 8`,
	head + "RHS\n r -1e30\nENDATA":      `8: row "r" cannot have`,
	head + "RHS\nRHS\nENDATA":           "8: the section RHS was already",
	head + "BOUNDS\n UP b x\nENDATA":    "8: a line of BOUNDS",
	head + "BOUNDS\n UP b z\nENDATA":    `8: "z" is not a number`,
	head + "BOUNDS\n XX b x 1\nENDATA":  `8: the bound's type is "XX"`,
	head + "BOUNDS\n LO x 1e30\nENDATA": `8: column "x" cannot have`,
	"ROWS\n N c\n L c\n":                `3: row "c" was already declared on line 2`,
	"ROWS\n X c\n":                      `2: row "c" has the type "X"`,
	"OBJSENSE\n" + head:                 `2: OBJSENSE is "ROWS"`,
	"OBJNAME r\n" + head + "ENDATA":     `1: OBJNAME is "r"`,

	strings.Replace(blanks, "ROW 1     4", "ROW 1    -4", 1):             "9: the text at column 24",
	strings.Replace(blanks, "ROW 1     4", "ROW 1     4.000000000e5", 1): "9: the text at column 37",
}

func TestFaultsNameTheirLine(t *testing.T) {
	for text, want := range faults {
		expect(t, text, mps.Settings{Name: "f.mps"}, "f.mps:"+want)
	}
}

func TestManyNamesAreCountedBeforeTheyFillMemory(t *testing.T) {
	var text strings.Builder
	text.WriteString("ROWS\n")
	for i := range 300_000 {
		fmt.Fprintf(&text, " L %x\n", i)
	}
	memtest.Leave(t, 40e6)
	if _, _, err := mps.Read(strings.NewReader(text.String()), mps.Settings{}); !errors.Is(err, mps.ErrTooLarge) {
		t.Errorf("error %v, want a refusal", err)
	}
}

func TestEncodings(t *testing.T) {
	for _, text := range filetest.Encodings(blanks) {
		expect(t, text, mps.Settings{}, readings[blanks])
	}
	packed := filetest.Gzip(blanks)
	expect(t, packed[:len(packed)-4], mps.Settings{}, "cut off")
}
