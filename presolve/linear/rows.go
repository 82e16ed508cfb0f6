package linear

import "math"

// visitRow applies the first reduction that fits row i.
func (p *presolver) visitRow(i int32) {
	r := &p.rows[i]
	var activity span
	history := r.history
	for j, a := range p.along(rowAxis, i) {
		c := &p.lines[columnAxis][j]
		activity.add(c.bounds.times(a))
		history = max(history, math.Abs(a)*c.history)
	}
	reach := activity.whole()
	low, high := activity.least.mass, activity.most.mass
	// How far the least activity is above the row's bounds, and the most below.
	above, below := reach.lower-r.bounds.upper, r.bounds.lower-reach.upper
	switch {
	case above > rounding*low:
		p.violated(i, above, low, history, reach.lower, r.bounds.upper)
	case below > rounding*high:
		p.violated(i, below, high, history, reach.upper, r.bounds.lower)
	case reach.lower >= r.bounds.lower-rounding*low && reach.upper <= r.bounds.upper+rounding*high:
		p.dropRedundant(i)
	case p.length(rowAxis, i) == 1:
		p.rowSingleton(i)
	case above >= -rounding*low:
		p.forcingRow(i, 1)
	case below >= -rounding*high:
		p.forcingRow(i, -1)
	case p.freeSingleton(i, activity):
	case r.bounds.isPoint() && !p.doubletonEquation(i):
		p.equationSingleton(i)
	}
}

// violated handles a row whose activity comes no nearer to a bound than gap.
// A gap that rounding may explain proves nothing: the row then stays for the
// solver to judge, unless it is empty and the gap is within the tolerance.
func (p *presolver) violated(i int32, gap, mass, history, nearest, bound float64) {
	empty, unit := p.length(rowAxis, i) == 0, p.rows[i].unit
	switch {
	case contradicts(gap/unit, mass/unit, history/unit):
		r := record{rule: dominatedRow, row: i, column: none, value: nearest, bounds: point(bound), terms: p.save(rowAxis, i, none)}
		if empty {
			r.rule = emptyRow
		}
		p.conclude(Infeasible, r)
	case empty && gap <= tolerance*unit:
		p.dropRedundant(i)
	}
}

// contradicts reports whether a violation among numbers of the size mass,
// computed from numbers of the size history, is beyond doubt.
func contradicts(gap, mass, history float64) bool {
	return gap > max(tolerance*max(1, mass), rounding*history)
}

func (p *presolver) dropRedundant(i int32) {
	r := record{rule: dominatedRow, row: i, column: none}
	if p.length(rowAxis, i) == 0 {
		r.rule = emptyRow
	}
	p.stack.push(r)
	p.drop(rowAxis, i)
}

// rowSingleton turns a row with one entry into bounds on its column.
func (p *presolver) rowSingleton(i int32) {
	j, a := p.first(rowAxis, i)
	given := p.restrict(j, p.rows[i].bounds.over(a), p.rows[i].history/math.Abs(a))
	p.stack.push(record{rule: rowSingleton, row: i, column: j, pivot: a, given: given, bounds: p.bounds(j)})
	p.drop(rowAxis, i)
}

// forcingRow fixes the columns of a row that holds only at its least activity
// (sign 1) or at its most (sign -1).
func (p *presolver) forcingRow(i int32, sign float64) {
	saved := p.save(rowAxis, i, none)
	p.stack.push(record{rule: forcingRow, row: i, column: none, value: sign, terms: saved})
	p.drop(rowAxis, i)
	for _, t := range p.stack.saved(saved) {
		value := p.bounds(t.index).upper
		if sign*t.value > 0 {
			value = p.bounds(t.index).lower
		}
		p.fix(record{rule: fixedColumn, column: t.index, value: value})
	}
}
