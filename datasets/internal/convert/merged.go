package convert

import (
	"context"
	"slices"
)

// findCell returns where in a row the cell of a column is, or would be.
func findCell(cells []gridCell, column int) (int, bool) {
	return slices.BinarySearchFunc(cells, column, func(c gridCell, column int) int { return int(c.column) - column })
}

// fillMerged gives every cell of a merged range the content of its first.
//
// Two kinds of merging are only layout. A row that has nothing of its own just
// makes the one above taller, and stays blank. A title, a heading over several
// columns or a footnote stays one cell wide: what lies above the first row with an
// unmerged number, and text in a row without numbers.
func (s *Sheet) fillMerged(ctx context.Context, merged []span) error {
	firstData := s.firstUnmergedNumber(merged)
	for _, m := range merged {
		if m.first.row >= len(s.rows) {
			continue
		}
		k, found := findCell(s.rows[m.first.row], m.first.column)
		if !found {
			continue
		}
		content, last := s.rows[m.first.row][k], min(m.last.column, len(s.columns)-1)
		if m.first.row < firstData || !slices.ContainsFunc(s.rows[m.first.row], s.isNumber) {
			last = m.first.column
		}
		if err := s.fill(ctx, span{m.first, place{min(m.last.row, len(s.rows)-1), last}}, content); err != nil {
			return err
		}
	}
	s.Merged = slices.DeleteFunc(s.Merged, func(line int) bool { return line <= firstData })
	slices.Sort(s.Merged)
	s.Merged = slices.Compact(s.Merged)
	return nil
}

// firstUnmergedNumber returns the first row with a number that is one cell wide.
func (s *Sheet) firstUnmergedNumber(merged []span) int {
	wide := map[place]bool{}
	for _, m := range merged {
		wide[m.first] = m.last.column > m.first.column
	}
	for i, cells := range s.rows {
		if slices.ContainsFunc(cells, func(c gridCell) bool { return s.isNumber(c) && !wide[place{i, int(c.column)}] }) {
			return i
		}
	}
	return len(s.rows)
}

func (s *Sheet) fill(ctx context.Context, m span, content gridCell) error {
	run := make([]gridCell, m.last.column+1-m.first.column)
	for k := range run {
		run[k] = gridCell{content.number, content.column + int32(k), content.text}
		column := &s.columns[run[k].column]
		column.Stored = column.Stored || content.stored()
	}
	for i := m.first.row; i <= m.last.row; i++ {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := s.memory.spend(16*len(run) + 8); err != nil {
			return err
		}
		if len(s.rows[i]) == 0 || i == m.first.row && len(run) == 1 {
			continue
		}
		from, _ := findCell(s.rows[i], m.first.column)
		to, _ := findCell(s.rows[i], m.last.column+1)
		s.rows[i], s.Merged = slices.Replace(s.rows[i], from, to, run...), append(s.Merged, i+1)
	}
	return nil
}
