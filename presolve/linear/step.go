package linear

import (
	"fmt"
	"strconv"

	"github.com/sdpclust/sdpclust/sdp/lp"
)

// Rule names the argument behind a step. Later releases may add rules.
type Rule string

const (
	// CrossedBounds is a row or column whose lower bound is above its upper.
	CrossedBounds Rule = "crossed_bounds"
	// EmptyRow is a row with no entry left.
	EmptyRow Rule = "empty_row"
	// DominatedRow is a row that the bounds of its columns decide: it always
	// holds, or never does.
	DominatedRow Rule = "dominated_row"
	// RowSingleton is a row with one entry, which becomes a bound.
	RowSingleton Rule = "row_singleton"
	// ForcingRow is a row that holds only with each of its columns at a bound.
	// A FixedColumn step follows for each.
	ForcingRow Rule = "forcing_row"
	// FixedColumn is a column that has one possible value.
	FixedColumn Rule = "fixed_column"
	// EmptyColumn is a column with no entry left.
	EmptyColumn Rule = "empty_column"
	// OneWayColumn is a column that neither its cost nor a row keeps from a bound.
	OneWayColumn Rule = "one_way_column"
	// DominatedColumn is a column whose reduced cost has a known sign.
	DominatedColumn Rule = "dominated_column"
	// ForcingColumn is a column that can satisfy all its rows at no cost. There
	// is a step for each row, and then an EmptyColumn step.
	ForcingColumn Rule = "forcing_column"
	// FreeSingleton is a column in one row, which is free or whose bounds that
	// row implies. Both go, and its cost passes along the row.
	FreeSingleton Rule = "free_singleton"
	// EquationSingleton is a column in one equation, which becomes its slack.
	EquationSingleton Rule = "equation_singleton"
	// DoubletonEquation is an equation in two columns, which is solved for one.
	DoubletonEquation Rule = "doubleton_equation"
	// DuplicateRow is a row that is a multiple of another; their bounds are intersected.
	DuplicateRow Rule = "duplicate_row"
	// DuplicateColumn is a column that is a multiple of another. They are merged, or
	// the dearer is fixed if the other can replace it without limit.
	DuplicateColumn Rule = "duplicate_column"
)

var ruleOf = [...]Rule{
	crossedBounds: CrossedBounds, emptyRow: EmptyRow, dominatedRow: DominatedRow,
	rowSingleton: RowSingleton, forcingRow: ForcingRow, fixedColumn: FixedColumn,
	emptyColumn: EmptyColumn, oneWayColumn: OneWayColumn, dominatedColumn: DominatedColumn,
	forcingColumn: ForcingColumn, freeSingleton: FreeSingleton, equationSingleton: EquationSingleton,
	doubletonEquation: DoubletonEquation, duplicateRow: DuplicateRow,
	mergedColumn: DuplicateColumn, replacedColumn: DuplicateColumn,
}

// Step is one deduction. It takes the steps before it as given, so the numbers
// it quotes may differ from the input's.
type Step struct {
	Rule Rule
	// Row and Column are those of the original problem that the step is about,
	// counted from 0, or -1 if there is none.
	Row, Column int

	record   *record
	original *lp.Problem
}

// String explains the step in a sentence, in the original problem's names. A row
// or column without a name goes by its number, counted from 1.
func (s Step) String() string {
	r := s.record
	switch {
	case r == nil:
		return string(s.Rule)
	case r.final:
		return s.verdict()
	}
	row, column := s.rowName(r.row), s.columnName(r.column)
	switch r.rule {
	case emptyRow:
		return row + " has no entries left and holds, so it is dropped"
	case dominatedRow:
		return row + " holds for all values within the bounds of its columns, so it is dropped"
	case rowSingleton:
		return fmt.Sprintf("%s has only %s left, so it becomes the bounds [%s, %s] on that column",
			row, column, number(r.bounds.lower), number(r.bounds.upper))
	case forcingRow:
		return row + " holds only with each of its columns at a bound, so it fixes them and is dropped"
	case forcingColumn:
		return fmt.Sprintf("%s can %s without limit at no cost until %s holds, so that row is dropped",
			column, direction(r.value), row)
	case freeSingleton:
		return fmt.Sprintf("%s is only in %s and needs no bounds of its own, so it is solved from that row and both are dropped", column, row)
	case equationSingleton:
		return fmt.Sprintf("%s is only in %s, an equation, so it becomes that row's slack", column, row)
	case doubletonEquation:
		return fmt.Sprintf("%s is an equation in %s and %s alone, so the first is written in terms of the second",
			row, column, s.columnName(r.other))
	case duplicateRow:
		return fmt.Sprintf("%s is %s times %s, which takes over its bounds", row, number(r.pivot), s.rowName(r.other))
	case mergedColumn:
		return fmt.Sprintf("%s is %s times %s, cost included, so it is merged into that column",
			column, number(r.pivot), s.columnName(r.other))
	}
	return fmt.Sprintf("%s %s, so it is fixed at %s", column, s.motive(), number(r.value))
}

// motive says why the step's column goes to a bound.
func (s Step) motive() string {
	switch r := s.record; r.rule {
	case emptyColumn:
		return "has no entries left"
	case oneWayColumn:
		return "can move one way with no harm to the objective or to any row"
	case dominatedColumn:
		return "has a reduced cost of the same sign in every dual solution"
	case replacedColumn:
		return fmt.Sprintf("is %s times %s, which can make up for it at a gain", number(r.pivot), s.columnName(r.other))
	}
	return "has only one possible value"
}

// verdict explains a step that shows that there is no optimum.
func (s Step) verdict() string {
	const infeasible = ", so the problem is infeasible"
	r := s.record
	row, column := s.rowName(r.row), s.columnName(r.column)
	switch r.rule {
	case crossedBounds:
		return row + column + " has its lower bound above its upper bound" + infeasible
	case emptyRow, dominatedRow:
		must, can := "at least", "at most"
		if r.value > r.bounds.upper {
			must, can = can, must
		}
		return fmt.Sprintf("what is left of %s must be %s %s but is %s %s%s",
			row, must, number(r.bounds.upper), can, number(r.value), infeasible)
	case duplicateRow:
		return fmt.Sprintf("%s is %s times %s and their bounds contradict each other%s",
			row, number(r.pivot), s.rowName(r.other), infeasible)
	}
	return fmt.Sprintf("%s %s, and the objective gains as it %ss without limit, so the problem is infeasible or unbounded",
		column, s.motive(), direction(r.value))
}

func (s Step) rowName(i int32) string {
	if i == none {
		return ""
	}
	return label("row", s.original.Rows[i].Name, i)
}

func (s Step) columnName(j int32) string {
	if j == none {
		return ""
	}
	return label("column", s.original.Columns[j].Name, j)
}

func label(noun, name string, index int32) string {
	if name == "" {
		return noun + " " + strconv.Itoa(int(index)+1)
	}
	return noun + " " + strconv.Quote(name)
}

func direction(towards float64) string {
	if towards < 0 {
		return "fall"
	}
	return "rise"
}

func number(v float64) string {
	if v == 0 {
		return "0" // not -0
	}
	return strconv.FormatFloat(v, 'g', 12, 64)
}
