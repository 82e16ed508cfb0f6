package linear

import "math"

const (
	// smallPivot is the least share of its row's largest entry that a pivot may
	// have, since the undo divides the row's error by it.
	smallPivot = 1e-3
	// maxStretch limits the factor between two columns that end up as one,
	// which would otherwise grow geometrically along a chain of equations.
	maxStretch = 1e6
)

// leastPivot returns the smallest entry of row i that may be divided by.
func (p *presolver) leastPivot(i int32) float64 {
	largest := 0.0
	for _, a := range p.along(rowAxis, i) {
		largest = max(largest, math.Abs(a))
	}
	return smallPivot * largest
}

// freeSingleton looks in row i for a column that is in no other row and whose
// bounds the row implies, and removes both. It reports whether it took a step.
func (p *presolver) freeSingleton(i int32, activity span) bool {
	least := p.leastPivot(i)
	for j, a := range p.along(rowAxis, i) {
		if p.length(columnAxis, j) != 1 || math.Abs(a) < least {
			continue
		}
		// The row will be tight at the side that its dual c/a presses on.
		side, dual := p.rows[i].bounds, p.columns[j].cost/a
		switch {
		case dual > 0:
			side = point(side.lower)
		case dual < 0:
			side = point(side.upper)
		}
		if side.isPoint() && !finite(side.lower) {
			continue // a one-way column
		}
		own := p.bounds(j).times(a)
		// Taking out a large term of its own leaves noise in the rest of the sum.
		if own.magnitude()*rounding > tolerance*max(1, side.magnitude()) {
			continue
		}
		if implied := side.minus(activity.without(own)); implied.lower >= own.lower && implied.upper <= own.upper {
			p.substitute(record{rule: freeSingleton, row: i, column: j, pivot: a, bounds: side})
			p.drop(rowAxis, i)
			return true
		}
	}
	return false
}

// equationSingleton looks in equation i for a column that is in no other row,
// and makes it the row's slack.
func (p *presolver) equationSingleton(i int32) {
	least := p.leastPivot(i)
	for j, a := range p.along(rowAxis, i) {
		if p.length(columnAxis, j) != 1 || math.Abs(a) < least {
			continue
		}
		// A slack whose range is lost in the right-hand side's rounding would
		// leave an equation, to be searched again for each such column.
		if !p.rows[i].bounds.minus(p.bounds(j).times(a)).isPoint() {
			p.substitute(record{rule: equationSingleton, row: i, column: j, pivot: a, bounds: p.rows[i].bounds})
			p.shift(i, a, p.bounds(j), p.lines[columnAxis][j].history)
			p.touchAcross(rowAxis, i)
			p.schedule(rowAxis, i)
			return
		}
	}
}

// substitute removes a singleton column whose value follows from its row being
// at r.bounds, and passes its cost to the row's other columns.
func (p *presolver) substitute(r record) {
	r.cost, r.terms = p.columns[r.column].cost, p.save(rowAxis, r.row, r.column)
	p.stack.push(r)
	p.drop(columnAxis, r.column)
	if r.cost == 0 {
		return
	}
	p.offset += r.cost / r.pivot * r.bounds.lower
	for _, t := range p.stack.saved(r.terms) {
		p.price(t.index, r.column, t.value, r.pivot)
	}
}

// doubletonEquation solves equation i, if it has two entries, for one of its
// columns: the shorter if it can, as that is less work. It reports whether it did.
func (p *presolver) doubletonEquation(i int32) bool {
	if p.length(rowAxis, i) != 2 {
		return false
	}
	pair := make([]term, 0, 2)
	for j, a := range p.along(rowAxis, i) {
		pair = append(pair, term{j, a})
	}
	short, long := pair[0], pair[1]
	if p.length(columnAxis, long.index) < p.length(columnAxis, short.index) {
		short, long = long, short
	}
	if p.length(columnAxis, short.index) == 1 && math.Abs(short.value) >= p.leastPivot(i) {
		return false // equationSingleton changes no other row
	}
	return p.eliminate(i, short, long) || p.eliminate(i, long, short)
}

// eliminate replaces column out by its value from the equation i in out and
// kept, unless that is unstable or too much work. It reports whether it did.
func (p *presolver) eliminate(i int32, out, kept term) bool {
	k, j := out.index, kept.index
	ratio := kept.value / out.value
	stretch := p.columns[k].stretch.times(math.Abs(ratio))
	if math.Abs(ratio)*smallPivot > 1 || stretch.upper > maxStretch || stretch.lower < 1/maxStretch {
		return false
	}
	if n := p.length(columnAxis, k); n > longColumn {
		if p.budget <= 0 {
			return false
		}
		p.budget -= n
	}
	c := &p.columns[j]
	c.stretch = interval{min(c.stretch.lower, stretch.lower), max(c.stretch.upper, stretch.upper)}

	row := p.rows[i]
	history := max(row.history, row.bounds.magnitude(), math.Abs(out.value)*p.lines[columnAxis][k].history)
	passed := row.bounds.minus(p.bounds(k).times(out.value)).over(kept.value)
	r := record{
		rule: doubletonEquation, row: i, column: k, other: j, pivot: out.value, value: kept.value,
		cost: p.columns[k].cost, bounds: row.bounds, terms: p.save(columnAxis, k, i),
		given: p.restrict(j, passed, history/math.Abs(kept.value)),
	}
	p.stack.push(r)
	p.drop(rowAxis, i)
	p.drop(columnAxis, k)

	constant := row.bounds.lower / out.value // x_k = constant - ratio x_j
	p.offset += r.cost * constant
	p.price(j, k, kept.value, out.value)
	for _, t := range p.stack.saved(r.terms) {
		p.shift(t.index, t.value, point(constant), row.history/math.Abs(out.value))
		p.decrease(t.index, j, t.value*ratio)
	}
	return true
}

// decrease subtracts from the entry in row i and column j.
func (p *presolver) decrease(i, j int32, amount float64) {
	if id := p.find(i, j); id != none {
		e := &p.entries[id]
		e.value = subtract(e.value, amount)
		if e.value == 0 {
			p.unlink(id)
		}
	} else if amount != 0 {
		p.insert(i, j, -amount)
	}
	p.touch(rowAxis, i)
	p.touch(columnAxis, j)
}
