package workbook

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/sdpclust/sdpclust/datasets"
)

const (
	// keptDigits is the length of the longest whole number that Excel keeps exactly.
	keptDigits = 15
	// A column is as wide as its longest text, in characters, within these limits.
	leastWidth, mostWidth = 10, 40
)

// column is what all of a column's cells say about how to write each.
type column struct {
	// A column is text if some cell holds a word, and a key if it is one of Sheet.Keys.
	text, key bool
	width     int
}

// eachRecord calls visit for the header, which is row 1, and each further row.
func (s Sheet) eachRecord(visit func(row int, cells []string) error) error {
	from, to := io.Pipe()
	done := make(chan struct{})
	go func() {
		defer close(done)
		_ = to.CloseWithError(s.CSV(to))
	}()
	defer func() { _ = from.Close(); <-done }()
	records := csv.NewReader(bufio.NewReaderSize(from, 1<<16))
	records.ReuseRecord = true
	for row := 1; ; row++ {
		cells, err := records.Read()
		if errors.Is(err, io.EOF) {
			return nil
		}
		if err != nil {
			return err
		}
		leaveOutLongVectors(cells)
		if err := visit(row, cells); err != nil {
			return err
		}
	}
}

// leaveOutLongVectors shortens the lists of numbers that no cell can hold. Part of an
// embedding would be of no use, and the input has it whole.
func leaveOutLongVectors(cells []string) {
	for j, cell := range cells {
		if len(cell) > maxCellUnits && cell[0] == '[' && cell[len(cell)-1] == ']' && strings.Trim(cell[1:len(cell)-1], "0123456789.eE+-, \r\nNan") == "" {
			cells[j] = "[...]"
		}
	}
}

// survey reads the table once, and refuses what a sheet cannot hold.
func (s Sheet) survey() (columns []column, rows int, err error) {
	err = s.eachRecord(func(row int, cells []string) error {
		if row > MaxRows || len(cells) > MaxColumns {
			return fmt.Errorf("the table %s has more than a sheet's %d rows or %d columns; use --table-format csv", s.Name, MaxRows, MaxColumns)
		}
		rows = row
		for j, cell := range cells {
			if len(cell) > maxCellUnits && len(utf16.Encode([]rune(cell))) > maxCellUnits {
				return fmt.Errorf("cell %s%d of %s has more than the %d characters that a workbook's cell holds; use --table-format csv",
					letters(j), row, s.Name, maxCellUnits)
			}
			if row == 1 {
				columns = append(columns, column{key: slices.Contains(s.Keys, undefuse(cell))})
			}
			c := &columns[j]
			if _, isNumber := c.number(cell); row == 1 || c.text || !isNumber {
				c.text, c.width = c.text || row > 1 && !isMissing(cell), max(c.width, utf8.RuneCountInString(cell))
			}
		}
		return nil
	})
	return columns, rows, err
}

// isMissing reports whether a cell is a common code for no value. Such a cell stays
// text, but does not make its column's numbers text.
func isMissing(cell string) bool {
	return slices.Contains([]string{"", "na", "n/a", "#n/a", "nan", "null", "none", "?", "-", "."}, strings.ToLower(strings.TrimSpace(cell)))
}

// number returns a cell's value, unless writing it as a number would lose something:
// the zeros of 007, the plus of a telephone number, or the last digits of a long code.
func (c column) number(cell string) (float64, bool) {
	text, percent := strings.CutSuffix(strings.TrimSpace(cell), "%")
	digits := strings.TrimPrefix(text, "-")
	whole := strings.Trim(digits, "0123456789") == ""
	if digits == "" || strings.Trim(digits, "0123456789.eE+-") != "" || digits[0] == '+' || whole && len(digits) > keptDigits ||
		len(digits) > 1 && digits[0] == '0' && digits[1] != '.' {
		return 0, false
	}
	if percent {
		text += "e-2"
	}
	v, err := strconv.ParseFloat(text, 64)
	return v, err == nil && !math.IsInf(v, 0) && (!c.key || strconv.FormatFloat(v, 'f', -1, 64) == cell)
}

func (s Sheet) write(out *bufio.Writer) error {
	columns, rows, err := s.survey()
	if err != nil {
		return err
	}
	text := fmt.Appendf(nil, `<worksheet xmlns="%s"><dimension ref="A1:%s%d"/><sheetViews><sheetView workbookViewId="0">`+
		`<pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" state="frozen"/></sheetView></sheetViews><cols>`, mainSpace, letters(len(columns)-1), rows)
	names := make([]string, len(columns))
	for j, c := range columns {
		names[j] = letters(j)
		text = fmt.Appendf(text, `<col min="%d" max="%[1]d" width="%d" customWidth="1"/>`, j+1, 2+min(max(c.width, leastWidth), mostWidth))
	}
	text = append(text, `</cols><sheetData>`...)
	err = s.eachRecord(func(row int, cells []string) error {
		number := strconv.Itoa(row)
		text = append(append(append(text, `<row r="`...), number...), `">`...)
		for j, cell := range cells {
			if cell != "" {
				text = append(append(append(append(text, `<c r="`...), names[j]...), number...), '"')
				text = append(columns[j].appendContent(text, cell, row == 1), `</c>`...)
			}
		}
		_, err := out.Write(append(text, `</row>`...))
		text = text[:0]
		return err
	})
	if err != nil {
		return err
	}
	_, err = out.WriteString(`</sheetData></worksheet>`)
	return err
}

// appendContent continues a cell's element after its place.
func (c column) appendContent(text []byte, cell string, header bool) []byte {
	if v, isNumber := c.number(cell); isNumber && !c.text && !header {
		if strings.Contains(cell, "%") {
			text = appendStyle(text, percentStyle)
		}
		return append(strconv.AppendFloat(append(text, `><v>`...), v, 'g', -1, 64), `</v>`...)
	}
	if header {
		text = appendStyle(text, headerStyle)
	} else if undefuse(cell) != cell {
		text = appendStyle(text, quotedStyle)
	}
	text = append(text, ` t="inlineStr"><is><t xml:space="preserve">`...)
	return append(appendEscaped(text, undefuse(cell)), `</t></is>`...)
}

func appendStyle(text []byte, style int) []byte {
	return append(strconv.AppendInt(append(text, ` s="`...), int64(style), 10), '"')
}

// undefuse takes off the apostrophe that a CSV file needs and a cell of text does not.
func undefuse(cell string) string {
	if rest, marked := strings.CutPrefix(cell, "'"); marked && datasets.Defuse(rest) != rest {
		return rest
	}
	return cell
}

// appendEscaped writes what XML cannot hold as _xHHHH_, and likewise the underscore
// of a text that looks like that.
func appendEscaped(text []byte, cell string) []byte {
	for at, r := range cell {
		switch rest := cell[at:]; {
		case r == '&' || r == '<' || r == '>' || r == '\r':
			text = fmt.Appendf(text, "&#%d;", r)
		case r < ' ' && r != '\t' && r != '\n', r == 0xFFFE, r == 0xFFFF,
			len(rest) >= 7 && rest[:2] == "_x" && rest[6] == '_' && strings.Trim(rest[2:6], "0123456789abcdefABCDEF") == "":
			text = fmt.Appendf(text, "_x%04X_", r)
		default:
			text = utf8.AppendRune(text, r)
		}
	}
	return text
}

// letters names column j, from 0: A to Z, then AA.
func letters(j int) string {
	last := string(rune('A' + j%26))
	if j < 26 {
		return last
	}
	return letters(j/26-1) + last
}
