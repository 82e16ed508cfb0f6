package lp

import (
	"math"
	"slices"
)

const (
	// rayNoise is the share of its terms' magnitudes below which a sum in a proof
	// counts as 0. It is relative, so no choice of units makes a false proof pass.
	rayNoise = 1e-9
	// rayMargin is the share of its terms' magnitudes by which the deciding sum of
	// a proof must clear 0, which rounding cannot account for.
	rayMargin = 1e-11
)

// ProvesInfeasible reports whether y, with an entry for each row of a valid
// problem, shows that no point is feasible (Farkas's lemma).
//
// Let z = -A'y, so that y'Ax + z'x = 0 for every x. Multiply each positive entry
// of y and z by its lower bound and each negative one by its upper bound,
// whether or not p maximises. A positive total is a contradiction. An entry of z
// counts as 0 if it is below 1e-9 of its terms' magnitudes, and such entries
// sum to less than 1e-9 of the total; so the proof is exact for coefficients
// within a relative 1e-9 of p's. The scale of y does not matter, and the
// coefficients that [Problem.Tidy] leaves out may count as 0.
//
// If a lower bound is above its upper bound the answer is true for any y, even nil.
func (p *Problem) ProvesInfeasible(y []float64) bool {
	if p.crossed() {
		return true
	}
	clean, _ := p.withoutNoise()
	return p.primalMiss(y) > 0 || clean != p && clean.primalMiss(y) > 0
}

// primalMiss returns the share of their scales by which the bounds must move
// before y is no proof of infeasibility, or 0 if it is none now.
func (p *Problem) primalMiss(y []float64) float64 {
	if len(y) != len(p.Rows) {
		return 0
	}
	var total, size, ignored, scale float64
	for i, r := range p.Rows {
		if y[i] != 0 {
			term := y[i] * boundOf(y[i], r.Lower, r.Upper)
			total += term
			size += math.Abs(term)
			scale += math.Abs(term) + math.Abs(y[i])*unitOf(r.largest())
		}
	}
	sums, sizes := p.combine(y)
	for j, c := range p.Columns {
		z := -sums[j]
		bound := boundOf(z, c.Lower, c.Upper)
		if math.Abs(z) <= rayNoise*sizes[j] && math.Abs(bound) > farBound {
			ignored += math.Abs(z)
			continue
		}
		total += z * bound
		size += sizes[j] * math.Abs(bound)
		scale += math.Abs(z * bound)
	}
	if total > rayMargin*size && ignored <= rayNoise*total {
		return total / scale
	}
	return 0
}

func (p *Problem) crossed() bool {
	return slices.ContainsFunc(p.Columns, func(c Column) bool { return c.Lower > c.Upper }) ||
		slices.ContainsFunc(p.Rows, func(r Row) bool { return r.Lower > r.Upper })
}

// ProvesUnbounded reports whether d, with an entry for each column of a valid
// problem, is a direction that improves the objective without end: c'd is
// negative, or positive if p maximises, and neither d nor Ad moves towards a
// finite bound. The problem is then unbounded if it has a feasible point at all,
// which [Residuals.Primal] tests.
//
// An entry of Ad counts as 0 if it is below 1e-9 of its terms' magnitudes, and
// such entries sum to less than 1e-9 |c'd|. The scale of d does not matter, and
// the coefficients that [Problem.Tidy] leaves out may count as 0.
func (p *Problem) ProvesUnbounded(d []float64) bool {
	clean, _ := p.withoutNoise()
	return p.dualMiss(d) > 0 || clean != p && clean.dualMiss(d) > 0
}

// dualMiss returns the share of their scales by which the costs must move
// before d is no proof of unboundedness, or 0 if it is none now.
func (p *Problem) dualMiss(d []float64) float64 {
	if len(d) != len(p.Columns) {
		return 0
	}
	var gain, size, ignored, length float64
	for j, c := range p.Columns {
		if blocked(d[j], c.Lower, c.Upper) {
			return 0
		}
		gain -= p.sense() * c.Cost * d[j]
		size += math.Abs(c.Cost * d[j])
		length += math.Abs(d[j])
	}
	for _, r := range p.Rows {
		move, terms := r.at(d)
		if blocked(move, r.Lower, r.Upper) {
			if !(math.Abs(move) <= rayNoise*terms) {
				return 0
			}
			ignored += math.Abs(move)
		}
	}
	if gain > rayMargin*size && ignored <= rayNoise*gain {
		return gain / (size + length*p.costUnit())
	}
	return 0
}

// blocked reports whether a move heads for a finite bound.
func blocked(move, lower, upper float64) bool {
	return move != 0 && finite(boundOf(-move, lower, upper))
}
