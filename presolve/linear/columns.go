package linear

import (
	"iter"
	"math"
)

// farBound is how far from 0 a column may be sent when the objective gains
// nothing by it. Such a bound often stands for infinity, and would drown the
// other numbers of the column's rows.
const farBound = 1e5

// visitColumn applies the first reduction that fits column j.
func (p *presolver) visitColumn(j int32) {
	bounds, c := p.bounds(j), &p.columns[j]
	if bounds.isPoint() {
		p.fix(record{rule: fixedColumn, column: j, value: bounds.lower})
		return
	}
	canFall, canRise := p.directions(j)
	empty := p.length(columnAxis, j) == 0
	r := record{rule: oneWayColumn, column: j}
	if empty {
		r.rule = emptyColumn
	}
	switch {
	case empty && c.cost == 0:
		r.value = bounds.clamp(0)
		p.fix(r)
	case canFall && c.cost >= 0:
		p.moveOneWay(r, bounds.lower)
	case canRise && c.cost <= 0:
		p.moveOneWay(r, bounds.upper)
	case c.rebounded || p.length(columnAxis, j) == 1:
		// A singleton is judged with its row, once for all the singletons there.
		c.rebounded = false
		p.touchAcross(columnAxis, j)
	}
}

// directions reports whether no row resists a fall of column j, and a rise.
func (p *presolver) directions(j int32) (canFall, canRise bool) {
	canFall, canRise = true, true
	for i, a := range p.along(columnAxis, j) {
		allowed := p.rows[i].bounds.times(math.Copysign(1, a))
		canFall = canFall && !finite(allowed.lower)
		canRise = canRise && !finite(allowed.upper)
		if !canFall && !canRise {
			break
		}
	}
	return canFall, canRise
}

// moveOneWay sends r.column to a bound, towards which neither its cost nor any
// row resists.
func (p *presolver) moveOneWay(r record, bound float64) {
	switch c := p.columns[r.column]; {
	case c.cost == 0 && !finite(bound):
		p.forcingColumn(r.column, bound)
	case c.cost != 0 || math.Abs(bound) <= max(farBound, math.Abs(p.bounds(r.column).clamp(0))):
		p.fixAtBound(r, bound, math.Abs(c.cost), c.costHistory)
	}
}

// fixAtBound fixes r.column at the bound that a reduced cost of the size gain,
// computed from numbers of the size history, drives it to. If the bound is
// infinite, the dual is infeasible, unless a solution may miss by that much.
func (p *presolver) fixAtBound(r record, bound, gain, history float64) {
	r.row, r.value = none, bound
	switch {
	case finite(bound):
		p.fix(r)
	case gain > optimalResidual*(1+history):
		p.conclude(InfeasibleOrUnbounded, r)
	}
}

// fix removes r.column at r.value.
func (p *presolver) fix(r record) {
	j := r.column
	r.row, r.cost, r.terms = none, p.columns[j].cost, p.save(columnAxis, j, none)
	p.stack.push(r)
	p.offset += r.cost * r.value
	if r.value != 0 || p.lines[columnAxis][j].history != 0 {
		for i, a := range p.along(columnAxis, j) {
			p.shift(i, a, point(r.value), p.lines[columnAxis][j].history)
		}
	}
	p.drop(columnAxis, j)
}

// forcingColumn drops the rows of a column that can satisfy them all, at no
// cost, on its way to the given infinity. The column is then empty.
func (p *presolver) forcingColumn(j int32, towards float64) {
	for p.length(columnAxis, j) > 0 {
		i, a := p.first(columnAxis, j)
		p.stack.push(record{
			rule: forcingColumn, row: i, column: j, pivot: a, value: towards,
			bounds: p.rows[i].bounds, terms: p.save(rowAxis, i, j),
		})
		p.drop(rowAxis, i)
	}
	p.fix(record{rule: emptyColumn, column: j, value: p.bounds(j).clamp(0)})
}

// dominatedColumns fixes each column whose reduced cost has one strict sign for
// every y within dualBounds. A column that gave a bound on y can reach z = 0,
// so it stays, and the bounds still hold in the reduced problem.
func (p *presolver) dominatedColumns() {
	y := p.dualBounds()
	for j := range p.live(columnAxis) {
		var price span
		for i, a := range p.along(columnAxis, j) {
			price.add(y[i].times(a))
		}
		c := p.columns[j]
		z := point(c.cost).minus(price.whole())
		low, high := c.costHistory+price.most.mass, c.costHistory+price.least.mass
		r := record{rule: dominatedColumn, column: j}
		switch {
		case z.lower > tolerance*low:
			p.fixAtBound(r, p.bounds(j).lower, z.lower, low)
		case z.upper < -tolerance*high:
			p.fixAtBound(r, p.bounds(j).upper, -z.upper, high)
		}
	}
}

// dualBounds returns a range for each y_i of a feasible dual: a multiplier
// cannot press on an infinite bound, be it the row's or that of a singleton
// column, whose z is c - a y_i.
func (p *presolver) dualBounds() []interval {
	y := make([]interval, len(p.rows))
	for i, r := range p.rows {
		y[i] = multipliers(r.bounds)
	}
	for j := range p.live(columnAxis) {
		c := p.columns[j]
		// A cost that is mostly rounding noise gives no bound worth trusting.
		if p.length(columnAxis, j) == 1 && (c.cost == 0 || math.Abs(c.cost) > smallPivot*smallPivot*c.costHistory) {
			i, a := p.first(columnAxis, j)
			y[i].tighten(point(c.cost).minus(multipliers(p.bounds(j))).over(a))
		}
	}
	return y
}

// multipliers returns the range of a multiplier on the given bounds.
func multipliers(bounds interval) interval {
	var m interval
	if finite(bounds.lower) {
		m.upper = inf
	}
	if finite(bounds.upper) {
		m.lower = -inf
	}
	return m
}

// live yields the rows or columns that are left, at the budget's cost, and
// stops at a verdict.
func (p *presolver) live(ax axis) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		p.budget -= len(p.lines[ax]) / entriesPerChange
		for k := range int32(len(p.lines[ax])) {
			if p.lines[ax][k].gone {
				continue
			}
			p.budget -= 1 + p.length(ax, k)
			if p.verdict != "" || !yield(k) {
				return
			}
		}
	}
}
