package datasets

import (
	"bytes"
	"slices"
	"strings"

	"github.com/sdpclust/sdpclust/datasets/internal/cell"
	"github.com/sdpclust/sdpclust/datasets/internal/scan"
)

// inspect looks at the record that has just been split, before it is trimmed.
func (p *parser) inspect(line int) error {
	p.readDashes(line)
	if p.reader.text.generated {
		return nil
	}
	cells := p.split.Cells
	for j := 0; p.split.Lines > 1 && j < len(cells); j++ {
		if p.swallowsRows(j, cells[j]) {
			p.evidence.swallowed.see(line, cells[j])
		}
	}
	if p.reader.asked.Layout == nil && p.isQuotedRow(cells) {
		return quotedFault(line, "the whole line is in quotes")
	}
	return nil
}

func quotedFault(line int, cause string) *Error {
	return fault(CodeBadRow, "", line, "%s, which makes it one cell", cause).
		fix("remove the outer quotes, or split the column with a spreadsheet's Text to Columns and save it again")
}

// unquotedCells splits text as if quotes had no meaning.
func (p *parser) unquotedCells(text []byte) [][]byte {
	if p.split.Gap > 0 {
		return bytes.Fields(text)
	}
	return bytes.Split(text, []byte{p.split.Delimiter})
}

// numbersIn counts the numbers among cells that stand from column first on. It
// reports false if a word stands in a column of numbers.
func (p *parser) numbersIn(cells [][]byte, first int) (numbers int, fit bool) {
	for k, text := range cells {
		if p.fields[first+k].slot < 0 {
			continue
		}
		switch cell.KindOf(cell.Trim(text)) {
		case cell.Word:
			return 0, false
		case cell.Numeric:
			numbers++
		}
	}
	return numbers, true
}

// isRow reports whether a line of text would be a row of the table.
func (p *parser) isRow(text []byte) bool {
	cells := p.unquotedCells(text)
	if len(cells) != len(p.fields) {
		return false
	}
	numbers, fit := p.numbersIn(cells, 0)
	return fit && numbers > 0
}

// swallowsRows reports whether the lines of a quoted cell in column j are shaped
// like rows: a whole line within it, or else the two ends.
func (p *parser) swallowsRows(j int, text []byte) bool {
	lines := bytes.Split(text, []byte("\n"))
	if len(lines) < 2 || len(p.fields) < 2 {
		return false
	}
	if slices.ContainsFunc(lines[1:len(lines)-1], p.isRow) {
		return true
	}
	end, start := p.unquotedCells(lines[0]), p.unquotedCells(lines[len(lines)-1])
	if len(end) != len(p.fields)-j || len(start) != j+1 {
		return false
	}
	after, endFits := p.numbersIn(end, j)
	before, startFits := p.numbersIn(start, 0)
	return endFits && startFits && before+after > 0
}

// isQuotedRow reports whether a record is one cell that holds a whole row. A
// spreadsheet saves a line so if it did not know the delimiter.
func (p *parser) isQuotedRow(cells [][]byte) bool {
	if len(cells) > 1 || len(p.fields) < 2 || p.split.Gap > 0 {
		return false
	}
	inner := scan.Splitter{Dialect: p.split.Dialect}
	_, err := inner.Split(append(slices.Clip(cells[0]), '\n'), 0)
	return err == nil && len(inner.Cells) == len(p.fields) && slices.ContainsFunc(inner.Cells, cell.IsNumber)
}

func (r *reader) noteSwallowed() {
	if seen := r.evidence.swallowed; seen.count > 0 {
		first, _, _ := strings.Cut(seen.text, "\n")
		r.note("stray_quote", "a quote on line %d, before %s, makes one cell of %d lines that are shaped like rows; if they are rows, remove or close it",
			seen.line, quote(strings.TrimSpace(first)), strings.Count(seen.text, "\n")+1)
	}
}

// checkQuotedLines refuses a table in which each line is one quoted cell.
func (r *reader) checkQuotedLines() error {
	if r.text.generated || r.asked.Delimiter == "none" {
		return nil
	}
	if line := r.sample.QuotedLines(); line > 0 {
		return quotedFault(line, "each whole line is quoted")
	}
	return nil
}
