package lp

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/internal/linalg/accuracy"
	"github.com/sdpclust/sdpclust/sdp"
)

const (
	codeNoise           = "rounding_noise"
	codeNearlyFeasible  = "nearly_feasible"
	codeNearlyBounded   = "nearly_bounded"
	codeNearlyDependent = "nearly_dependent"

	// forgivenShare is how much of the residual that Optimal accepts a bound or a
	// cost may be moved by. The rest is left for the solver's own error.
	forgivenShare = 0.98
	// A row, or an objective, whose coefficients are all below smallUnits is in
	// small units, and is forgiven less in proportion.
	smallUnits = 1e-3
	// A dual whose every term is vastDual times the largest cost lets the ninth
	// digit of the data move the fourth of the optimum.
	vastDual = 1e5
)

// forgiven is the share of its scale by which a bound or a cost may be moved.
func (s Settings) forgiven() float64 {
	if s.Exact {
		return 0
	}
	return forgivenShare * accuracy.Accepted(cmp.Or(s.Tolerance, accuracy.LPTolerance))
}

// unitOf returns the 1 in the scale 1 + |v| of a row's bound or of a cost, given
// the largest coefficient. A column's bound has the scale |v|: rounding does not move a 0.
func unitOf(largest float64) float64 { return min(1, cmp.Or(largest, 1)/smallUnits) }

func (p *Problem) costUnit() float64 {
	if most := p.largestCost(); most >= lineNoise {
		return unitOf(most)
	}
	return 1
}

func (p *Problem) largestCost() float64 {
	most := 0.0
	for _, c := range p.Columns {
		most = max(most, math.Abs(c.Cost))
	}
	return most
}

// Tidy returns a valid problem as [Solve] takes it with these settings, and the
// warnings that say how that differs from p. It is p itself if nothing does.
//
// Coefficients of rounding noise are left out: those below 1e-9 that are below
// 1e-12 of the largest in their row or column and 1e-6 of that in the other, and
// in a row or column that has nothing larger, those below 1e-14 or, if they have
// many digits, below 1e-11 and 1e-14 of the problem's largest, unless the line is
// seen to be in small units. Bounds that cross by less than [Optimal] accepts
// meet in the middle, and a row that its columns' bounds keep so little short of
// its own is warned of.
func (p *Problem) Tidy(s Settings) (*Problem, []sdp.Warning) {
	if s.Exact {
		return p, nil
	}
	p, warnings := p.withoutNoise()
	p, miss := p.uncrossed(s.forgiven())
	if miss == "" {
		miss = p.narrowMiss(s.forgiven())
	}
	if miss != "" {
		warnings = append(warnings, nearlyFeasible(miss))
	}
	return p, warnings
}

func nearlyFeasible(cause string) sdp.Warning {
	return sdp.Warning{Code: codeNearlyFeasible, Message: cause + "; that is within the tolerance, so it is put down to rounding and is no proof of infeasibility"}
}

// uncrossed joins the bounds that cross by at most a share of their scale, and tells of the first.
func (p *Problem) uncrossed(share float64) (q *Problem, first string) {
	if !p.crossed() {
		return p, ""
	}
	q = p.withOwnLines()
	join := func(lower, upper *float64, kind string, index int, name string) {
		if gap := *lower - *upper; gap > 0 && gap/2 <= share*(1+min(math.Abs(*lower), math.Abs(*upper))) {
			if first == "" {
				first = fmt.Sprintf("the lower bound of %s is %.2g above its upper bound", place(kind, index, name), gap)
			}
			*upper += gap / 2
			*lower = *upper
		}
	}
	for j := range q.Columns {
		c := &q.Columns[j]
		join(&c.Lower, &c.Upper, "column", j, c.Name)
	}
	for i := range q.Rows {
		r := &q.Rows[i]
		join(&r.Lower, &r.Upper, "row", i, r.Name)
	}
	if first == "" {
		return p, ""
	}
	return q, first
}

// narrowMiss tells of the first row that cannot reach its bounds, but comes
// within a share of their scale.
func (p *Problem) narrowMiss(share float64) string {
	for i, r := range p.Rows {
		for _, sign := range [...]float64{1, -1} {
			bound := boundOf(sign, r.Lower, r.Upper)
			gap, size := sign*bound, math.Abs(bound)
			for k := 0; k < len(r.Terms) && finite(gap); k++ {
				t := r.Terms[k]
				if c := &p.Columns[t.Column]; t.Value != 0 {
					term := sign * t.Value * boundOf(-sign*t.Value, c.Lower, c.Upper)
					gap, size = gap-term, size+math.Abs(term)
				}
			}
			if gap > lineNoise*size && gap <= share*(unitOf(r.largest())+size) {
				return fmt.Sprintf("%s misses its bound by %.2g at best", place("row", i, r.Name), gap)
			}
		}
	}
	return ""
}

// RulesOutOptimal reports whether y passes [Problem.ProvesInfeasible] with room
// to spare: also when every bound is moved outwards by what [Optimal] accepts with
// these settings. The problem should come from [Problem.Tidy].
func (p *Problem) RulesOutOptimal(y []float64, s Settings) bool {
	return p.crossed() || p.primalMiss(y) > s.forgiven()
}

// IllConditioned reports whether the duals y of a valid problem are so large
// beside the costs that they must cancel: some rows are then nearly dependent,
// and the last digits of the data may decide the optimum. It panics unless y has
// an entry for each row.
func (p *Problem) IllConditioned(y []float64) bool {
	mustHave(y, len(p.Rows))
	limit := vastDual * p.largestCost()
	for i, r := range p.Rows {
		vast := 0
		for _, t := range r.Terms {
			if size := math.Abs(y[i] * t.Value); size > limit {
				vast++
			} else if t.Value != 0 {
				vast = 0
				break
			}
		}
		if vast > 0 && limit > 0 {
			return true
		}
	}
	return false
}

// withOwnLines returns a copy whose bounds and costs may be changed. It shares the terms.
func (p *Problem) withOwnLines() *Problem {
	q := *p
	q.Columns, q.Rows = slices.Clone(p.Columns), slices.Clone(p.Rows)
	return &q
}

// widen moves every bound of p outwards from that of the original, by a share of its scale.
func (p *Problem) widen(original *Problem, share float64) {
	for j, c := range original.Columns {
		p.Columns[j].Lower, p.Columns[j].Upper = c.Lower-share*math.Abs(c.Lower), c.Upper+share*math.Abs(c.Upper)
	}
	for i, r := range original.Rows {
		unit := unitOf(r.largest())
		p.Rows[i].Lower, p.Rows[i].Upper = r.Lower-share*(unit+math.Abs(r.Lower)), r.Upper+share*(unit+math.Abs(r.Upper))
	}
}

// perturbCosts moves the costs by the least share of their scales that leaves the
// direction d nothing to gain.
func (p *Problem) perturbCosts(d []float64) {
	share, unit := p.sense()*p.dualMiss(d), p.costUnit()
	for j := range p.Columns {
		if c := &p.Columns[j]; d[j] != 0 {
			c.Cost += math.Copysign(unit+math.Abs(c.Cost), d[j]) * share
		}
	}
}
