package linear

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/internal/memory"
	"github.com/sdpclust/sdpclust/sdp"
	"github.com/sdpclust/sdpclust/sdp/lp"
)

// Status says what a reduction achieved. Later releases may add statuses.
type Status string

const (
	// Reduced means that rows or columns were removed.
	Reduced Status = "reduced"
	// Unchanged means that no step applied, or that the steps would overflow or
	// end in a contradiction that rounding may account for.
	Unchanged Status = "unchanged"
	// Infeasible means that no point meets the constraints. The last step says
	// why, and the proof was checked on the input.
	Infeasible Status = "infeasible"
	// InfeasibleOrUnbounded means that the objective improves without end from
	// any feasible point, if there is one. The last step says why.
	InfeasibleOrUnbounded Status = "infeasible_or_unbounded"
)

// Sizes compares a problem with its reduction. Nothing is left of a problem that
// was found to have no optimum.
type Sizes struct {
	RowsBefore, RowsAfter         int
	ColumnsBefore, ColumnsAfter   int
	NonzerosBefore, NonzerosAfter int
}

// Reduction is a presolved problem and the way back from it. It refers to the
// original problem, which must not change while the Reduction is in use.
type Reduction struct {
	Status Status
	// Problem is what is left to solve, which may be no row and no column. It has
	// the original's names, order and sense, and an Offset that makes the optimal
	// values equal. It is the input itself if the status is Unchanged, and nil
	// if that is Infeasible or InfeasibleOrUnbounded.
	Problem *lp.Problem
	Sizes   Sizes
	// Steps lists what was done, in order.
	Steps []Step
	// Warnings are those of [lp.Problem.Tidy], whose result the steps start from.
	Warnings []sdp.Warning

	original *lp.Problem
	stack    *stack
	// rows and columns hold the original's index for each of Problem's.
	rows, columns []int32
	// tidy is the original as the steps found it, and proof shows it Infeasible.
	tidy  *lp.Problem
	proof *lp.Solution
}

// Reduce presolves p. It returns an error only if p is not valid, if it has over
// 44 million rows, columns or nonzeros, if ctx ends or, as an [*lp.TooLargeError],
// if the work does not fit in memory.
func Reduce(ctx context.Context, p *lp.Problem, s Settings) (*Reduction, error) {
	if err := p.Validate(); err != nil {
		return nil, err
	}
	if s.NoPresolve {
		return unchanged(p), nil
	}
	// Entries are counted in 32 bits, with room for those that substitution adds.
	const maxSize = math.MaxInt32 / (2 * budgetPasses)
	nonzeros := p.Nonzeros()
	if size := max(nonzeros, len(p.Rows), len(p.Columns)); size > maxSize {
		return nil, fmt.Errorf("linear: the problem has %d rows, columns or nonzeros, and presolve takes at most %d; set NoPresolve", size, maxSize)
	}
	// The linked matrix, the stack, the steps and the reduced problem take at most about this.
	const perTerm, perLine = 128, 384
	if need := perTerm*float64(nonzeros) + perLine*float64(len(p.Rows)+len(p.Columns)); !memory.Fits(need) {
		return nil, &lp.TooLargeError{Need: need, Available: float64(memory.Available())}
	}
	tidy, warnings := p.Tidy(s.Solver)
	r, err := reduce(ctx, p, tidy, s.Solver)
	if err != nil {
		return nil, err
	}
	r.Warnings = warnings
	return r, nil
}

func reduce(ctx context.Context, p, tidy *lp.Problem, s lp.Settings) (*Reduction, error) {
	work := load(tidy, tidy.Nonzeros())
	if err := work.run(ctx); err != nil {
		return nil, err
	}
	r := &Reduction{Status: work.verdict, original: p, tidy: tidy, stack: work.stack}
	if work.verdict == Infeasible {
		r.proof = r.refute(nil, s)
		if r.proof == nil {
			return unchanged(p), nil
		}
	}
	if work.verdict == "" {
		r.Status = Reduced
		r.extract(work)
		if work.stack.height == 0 || overflowed(r.Problem) {
			return unchanged(p), nil
		}
	}
	r.measure()
	r.Steps = make([]Step, r.stack.height)
	for n := range r.Steps {
		at := r.stack.at(n)
		r.Steps[n] = Step{Rule: ruleOf[at.rule], Row: int(at.row), Column: int(at.column), record: at, original: p}
	}
	return r, nil
}

// overflowed reports whether a problem derived from a valid one has lost a number.
func overflowed(p *lp.Problem) bool { return p.Validate() != nil }

// unchanged returns the reduction of p that takes no step.
func unchanged(p *lp.Problem) *Reduction {
	r := &Reduction{Status: Unchanged, Problem: p, original: p, stack: &stack{}}
	for i := range p.Rows {
		r.rows = append(r.rows, int32(i))
	}
	for j := range p.Columns {
		r.columns = append(r.columns, int32(j))
	}
	r.measure()
	return r
}

func (r *Reduction) measure() {
	p := r.original
	r.Sizes = Sizes{RowsBefore: len(p.Rows), ColumnsBefore: len(p.Columns), NonzerosBefore: p.Nonzeros()}
	if q := r.Problem; q != nil {
		r.Sizes.RowsAfter, r.Sizes.ColumnsAfter, r.Sizes.NonzerosAfter = len(q.Rows), len(q.Columns), q.Nonzeros()
	}
}

// oriented turns a cost or a multiplier of p into that of the minimisation, and back.
func oriented(p *lp.Problem, v float64) float64 {
	switch {
	case v == 0:
		return 0 // not -0
	case p.Maximize:
		return -v
	}
	return v
}

// load copies a valid problem into a presolver.
func load(p *lp.Problem, nonzeros int) *presolver {
	m, n := len(p.Rows), len(p.Columns)
	work := &presolver{
		matrix:  newMatrix(m, n, nonzeros),
		lines:   [2][]line{make([]line, m), make([]line, n)},
		columns: make([]column, n),
		offset:  oriented(p, p.Offset),
		due:     make([]place, 0, m+n),
		budget:  max(smallBudget, budgetPasses*(nonzeros+m+n)),
		stack:   &stack{terms: make([]term, 0, nonzeros)},
	}
	work.rows = work.lines[rowAxis]
	for j, c := range p.Columns {
		work.lines[columnAxis][j].bounds = interval{c.Lower, c.Upper}
		work.columns[j] = column{cost: oriented(p, c.Cost), costHistory: math.Abs(c.Cost), stretch: point(1)}
	}
	// Backwards, since insert adds at the front.
	for i, r := range slices.Backward(p.Rows) {
		work.rows[i].bounds = interval{r.Lower, r.Upper}
		largest := 0.0
		for _, t := range slices.Backward(r.Terms) {
			largest = max(largest, math.Abs(t.Value))
			if t.Value != 0 {
				work.insert(int32(i), int32(t.Column), t.Value)
			}
		}
		work.rows[i].unit = min(1, cmp.Or(largest, 1)/smallPivot)
	}
	return work
}

// extract builds the reduced problem from what is left in the presolver.
func (r *Reduction) extract(work *presolver) {
	p := r.original
	r.rows, r.columns = slices.Collect(work.live(rowAxis)), slices.Collect(work.live(columnAxis))
	q := &lp.Problem{
		Name: p.Name, Maximize: p.Maximize, Offset: oriented(p, work.offset),
		Columns: make([]lp.Column, len(r.columns)), Rows: make([]lp.Row, len(r.rows)),
	}
	position := make([]int, len(p.Columns))
	for n, j := range r.columns {
		position[j] = n
		b := work.bounds(j)
		q.Columns[n] = lp.Column{Name: p.Columns[j].Name, Cost: oriented(p, work.columns[j].cost), Lower: b.lower, Upper: b.upper}
	}
	for n, i := range r.rows {
		terms := make([]lp.Term, 0, work.length(rowAxis, i))
		for j, a := range work.along(rowAxis, i) {
			terms = append(terms, lp.Term{Column: position[j], Value: a})
		}
		b := work.rows[i].bounds
		q.Rows[n] = lp.Row{Name: p.Rows[i].Name, Lower: b.lower, Upper: b.upper, Terms: terms}
	}
	r.Problem = q
}
