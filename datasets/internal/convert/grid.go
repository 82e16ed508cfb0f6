package convert

import (
	"bytes"
	"context"
	"math"

	"github.com/sdpclust/sdpclust/datasets/internal/scan"
)

// Grid is a table in memory, of which only the filled cells take room. It holds
// a sheet, whose cells can come in any order, or a transposed table.
type Grid struct {
	columns []Column
	rows    [][]gridCell // by line, each in the order of its columns
	texts   textList
	memory  budget
	scratch []byte
}

type gridCell struct {
	number float64
	column int32
	// text counts from 1 in texts. It is 0 for a number that is shown plainly, and
	// for a cell that is empty.
	text uint32
}

func (c gridCell) stored() bool { return !math.IsNaN(c.number) }
func (c gridCell) empty() bool  { return c.text == 0 && !c.stored() }

// textList holds texts end to end.
type textList struct {
	data []byte
	ends []int
}

func (l *textList) add(text []byte) {
	l.data = append(l.data, text...)
	l.ends = append(l.ends, len(l.data))
}

func (l *textList) at(i int) []byte {
	if i == 0 {
		return l.data[:l.ends[0]]
	}
	return l.data[l.ends[i-1]:l.ends[i]]
}

// NewGrid returns a grid without cells.
func NewGrid() *Grid { return &Grid{memory: budget{what: "the table"}} }

// Add adds a cell to the right of those in its row. Rows and columns count from 0.
// The number is NaN unless the cell is stored as one.
func (g *Grid) Add(row, column int, number float64, text []byte) error {
	c := gridCell{number: number, column: int32(column)}
	if c.stored() {
		g.scratch = appendFloat(g.scratch[:0], number)
		if bytes.Equal(g.scratch, text) {
			text = nil
		}
	}
	var err error
	c.text, err = g.addText(text)
	if err != nil {
		return err
	}
	return g.add(row, c)
}

func (g *Grid) addText(text []byte) (uint32, error) {
	if len(text) == 0 {
		return 0, nil
	}
	if len(g.texts.ends) == math.MaxInt32 {
		return 0, unsupported("a table with over two billion cells of text")
	}
	if err := g.memory.spend(len(text) + 8); err != nil {
		return 0, err
	}
	g.texts.add(text)
	return uint32(len(g.texts.ends)), nil
}

// add widens the grid even for an empty cell.
func (g *Grid) add(row int, c gridCell) error {
	const rowBytes, columnBytes, cellBytes = 24, 24, 16
	newRows, newColumns := max(0, row+1-len(g.rows)), max(0, int(c.column)+1-len(g.columns))
	if err := g.memory.spend(newRows*rowBytes + newColumns*columnBytes + cellBytes); err != nil {
		return err
	}
	g.rows, g.columns = append(g.rows, make([][]gridCell, newRows)...), append(g.columns, make([]Column, newColumns)...)
	if c.empty() {
		return nil
	}
	if g.rows[row] == nil && row > 0 { // it is likely to be as long as the row above
		g.rows[row] = make([]gridCell, 0, len(g.rows[row-1]))
	}
	g.rows[row] = append(g.rows[row], c)
	g.columns[c.column].Stored = g.columns[c.column].Stored || c.stored()
	return nil
}

// Columns implements Table.
func (g *Grid) Columns() []Column { return g.columns }

// Rows implements Table.
func (g *Grid) Rows() (n int) {
	for _, cells := range g.rows {
		n += min(1, len(cells))
	}
	return n
}

// Each implements Table.
func (g *Grid) Each(ctx context.Context, lo, hi int, visit func(*Batch) error) error {
	size := min(batchRows(hi-lo), len(g.rows))
	if err := fits("a batch of rows", float64(hi-lo)*float64(12*size+100)); err != nil {
		return err
	}
	batch := &Batch{Vectors: make([]Vector, hi-lo)}
	numbers, texts := make([]float64, size*(hi-lo)), make([]uint32, size*(hi-lo))
	for j := range batch.Vectors {
		batch.Vectors[j].Append = func(dst []byte, row int) []byte {
			return g.appendCell(dst, gridCell{number: numbers[j*size+row], text: texts[j*size+row]})
		}
	}
	for first := 0; first < len(g.rows); first += max(1, batch.Rows) {
		rows, err := g.nextRows(first, size)
		if err != nil {
			return err
		}
		batch.Line, batch.Rows = first+1, len(rows)
		if len(rows) == 0 {
			continue
		}
		for j := range batch.Vectors {
			batch.Vectors[j].Numbers = numbers[j*size:][:len(rows)]
			for i := range rows {
				numbers[j*size+i], texts[j*size+i] = notStored, 0
			}
		}
		for i, cells := range rows {
			for _, c := range cells {
				if j := int(c.column); j >= lo && j < hi {
					numbers[(j-lo)*size+i], texts[(j-lo)*size+i] = c.number, c.text
				}
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := visit(batch); err != nil {
			return err
		}
	}
	return nil
}

// nextRows returns up to size rows from the first on: those before a blank one, and
// no more than make a batch's text, in which a long string may recur endlessly.
func (g *Grid) nextRows(first, size int) ([][]gridCell, error) {
	const batchText = 1 << 20
	rows, text := g.rows[first:min(first+size, len(g.rows))], 0
	for i, cells := range rows {
		if len(cells) == 0 || text > batchText {
			return rows[:i], nil
		}
		before := text
		for _, c := range cells {
			if c.text > 0 {
				text += len(g.texts.at(int(c.text) - 1))
			}
		}
		if text-before > scan.MaxRecord {
			return nil, &scan.LineError{Line: first + i + 1, Err: scan.ErrLongRecord}
		}
	}
	return rows, nil
}

func (g *Grid) appendCell(dst []byte, c gridCell) []byte {
	switch {
	case c.text > 0:
		return append(dst, g.texts.at(int(c.text)-1)...)
	case c.stored():
		return appendFloat(dst, c.number)
	}
	return dst
}
