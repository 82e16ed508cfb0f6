package linear

import (
	"context"
	"math"
)

const (
	// A line is due for a visit once it has had a change for every
	// entriesPerChange of its entries, so the changes pay for the visit.
	entriesPerChange = 8
	// Work that no change pays for comes from a budget of budgetPasses passes
	// over the problem, and at least smallBudget entries. That keeps the time linear.
	budgetPasses = 24
	smallBudget  = 1 << 20
	// A sweep is repeated only if it led to more than one step for every
	// linesPerStep rows and columns. The tail of ever smaller gains grows longer
	// with the problem's size.
	linesPerStep = 2000
	// visitsPerPoll is how many visits go by between looks at the context.
	visitsPerPoll = 1024
)

// A line is the state of a row or a column.
type line struct {
	bounds interval
	// history is the largest number that went into bounds, and so the scale of
	// their rounding error.
	history float64
	// unit is the size against which a row's violation is small: 1, or less for a
	// row whose coefficients were all below smallPivot.
	unit    float64
	changes int32 // since the last visit
	gone    bool
	// due and waiting say which queues hold the line.
	due, waiting bool
}

// A column is what a column has besides its line.
type column struct {
	cost float64
	// costHistory is to cost what a line's history is to its bounds.
	costHistory float64
	// stretch is the range of |dx_k/dx| over this column and the columns k
	// that were replaced by multiples of it.
	stretch interval
	// rebounded says that its rows have not yet heard of its new bounds.
	rebounded bool
}

// A place names a row or a column.
type place struct {
	axis  axis
	index int32
}

// A presolver is a minimisation problem in the course of being reduced.
type presolver struct {
	matrix
	lines   [2][]line
	rows    []line // lines[rowAxis]
	columns []column
	offset  float64

	due, waiting []place
	budget       int

	stack   *stack
	verdict Status // empty until a step shows that there is no optimum
}

// bounds returns those of column j.
func (p *presolver) bounds(j int32) interval { return p.lines[columnAxis][j].bounds }

// run reduces until next to nothing applies, the budget is spent or there is a verdict.
// Cheap work goes first, so a long line is visited once for many changes.
func (p *presolver) run(ctx context.Context) error {
	p.checkBounds()
	for ax, lines := range p.lines {
		for k := range lines {
			p.schedule(axis(ax), int32(k))
		}
	}
	for worthSweeping := true; ; {
		if err := p.drain(ctx); err != nil {
			return err
		}
		switch {
		case p.verdict != "" || p.budget <= 0:
			return ctx.Err()
		case p.wake():
		case !worthSweeping:
			return ctx.Err()
		default:
			before := p.stack.height
			if err := p.sweep(ctx); err != nil {
				return err
			}
			worthSweeping = (p.stack.height-before)*linesPerStep > len(p.rows)+len(p.columns)
		}
	}
}

// sweep applies the reductions that look at the whole problem, and follows each up.
func (p *presolver) sweep(ctx context.Context) error {
	for _, search := range []func(){p.duplicateRows, p.dominatedColumns, p.duplicateColumns} {
		if p.verdict != "" {
			break
		}
		search()
		if err := p.drain(ctx); err != nil {
			return err
		}
	}
	return nil
}

// checkBounds looks for a row or column whose own bounds contradict each other.
func (p *presolver) checkBounds() {
	for i, r := range p.rows {
		if r.bounds.lower > r.bounds.upper {
			p.conclude(Infeasible, record{rule: crossedBounds, row: int32(i), column: none})
			return
		}
	}
	for j, c := range p.lines[columnAxis] {
		if c.bounds.lower > c.bounds.upper {
			p.conclude(Infeasible, record{rule: crossedBounds, row: none, column: int32(j)})
			return
		}
	}
}

// drain visits the lines that are due, and those that fall due meanwhile.
func (p *presolver) drain(ctx context.Context) error {
	for n := 0; n < len(p.due) && p.verdict == ""; n++ {
		if n%visitsPerPoll == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		at := p.due[n]
		l := &p.lines[at.axis][at.index]
		l.due, l.changes = false, 0
		switch {
		case l.gone:
		case at.axis == rowAxis:
			p.visitRow(at.index)
		default:
			p.visitColumn(at.index)
		}
	}
	p.due = p.due[:0]
	return nil
}

// wake makes the waiting lines due at the budget's cost, and reports whether
// there were any.
func (p *presolver) wake() bool {
	for _, at := range p.waiting {
		l := &p.lines[at.axis][at.index]
		l.waiting = false
		if !l.gone && l.changes > 0 {
			p.budget -= p.length(at.axis, at.index)
			p.schedule(at.axis, at.index)
		}
	}
	p.waiting = p.waiting[:0]
	return len(p.due) > 0
}

func (p *presolver) schedule(ax axis, k int32) {
	if l := &p.lines[ax][k]; !l.due {
		l.due = true
		p.due = append(p.due, place{ax, k})
	}
}

// touch notes a change to a line, which then is due or waits.
func (p *presolver) touch(ax axis, k int32) {
	l := &p.lines[ax][k]
	if l.due {
		return
	}
	l.changes++
	switch {
	case int(l.changes)*entriesPerChange >= p.length(ax, k):
		p.schedule(ax, k)
	case !l.waiting:
		l.waiting = true
		p.waiting = append(p.waiting, place{ax, k})
	}
}

// touchAcross notes a change to every line that crosses the given one.
func (p *presolver) touchAcross(ax axis, k int32) {
	for other := range p.along(ax, k) {
		p.touch(1-ax, other)
	}
}

// drop removes a row or a column with its entries.
func (p *presolver) drop(ax axis, k int32) {
	p.lines[ax][k].gone = true
	for p.length(ax, k) > 0 {
		other, _ := p.first(ax, k)
		p.unlink(p.lists[ax][k].first)
		p.touch(1-ax, other)
	}
}

// restrict intersects the bounds of column j with ones computed from numbers
// as large as history, and returns the ends that changed.
func (p *presolver) restrict(j int32, to interval, history float64) ends {
	given := p.lines[columnAxis][j].bounds.tighten(to)
	if given != (ends{}) {
		p.rebound(j, history)
	}
	return given
}

// rebound notes that column j has new bounds.
func (p *presolver) rebound(j int32, history float64) {
	c := &p.lines[columnAxis][j]
	c.history = max(c.history, history)
	p.columns[j].rebounded = true
	if c.bounds.isPoint() {
		p.schedule(columnAxis, j)
	}
	p.touch(columnAxis, j)
}

// shift takes a x, for x in the given range, out of row i and into its bounds.
func (p *presolver) shift(i int32, a float64, x interval, history float64) {
	r := &p.rows[i]
	r.history = max(r.history, r.bounds.magnitude(), math.Abs(a)*max(history, x.magnitude()))
	r.bounds = r.bounds.minus(x.times(a))
}

// price takes a/pivot times the cost of column k off that of column j.
func (p *presolver) price(j, k int32, a, pivot float64) {
	c, from := &p.columns[j], &p.columns[k]
	c.cost = subtract(c.cost, from.cost/pivot*a)
	c.costHistory = max(c.costHistory, from.costHistory*math.Abs(a/pivot))
}

// conclude ends the presolve with a step that shows there is no optimum.
func (p *presolver) conclude(verdict Status, r record) {
	p.verdict, r.final = verdict, true
	p.stack.push(r)
}

// save copies a line's entries to the stack, leaving out the one that crosses skip.
func (p *presolver) save(ax axis, k, skip int32) extent {
	start := len(p.stack.terms)
	for other, a := range p.along(ax, k) {
		if other != skip {
			p.stack.terms = append(p.stack.terms, term{other, a})
		}
	}
	return extent{start, len(p.stack.terms)}
}
