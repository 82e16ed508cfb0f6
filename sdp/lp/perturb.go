package lp

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/internal/linalg/accuracy"
	"github.com/sdpclust/sdpclust/sdp"
)

const (
	// mostMoves is how often the bounds or the costs are moved before giving up.
	mostMoves = 8
	// wideningStep is the factor from one widening of the bounds to the next.
	wideningStep = 4
	// Two optimal points whose objectives differ by sameOptimum times the accepted
	// residual differ by more than their own errors.
	sameOptimum = 10
	// A point that misses by more than nearOptimum times that has other trouble than rounding.
	nearOptimum = 100
)

// solveTidied solves p as Tidy leaves it, and judges the point on p itself.
func (s *solver) solveTidied(ctx context.Context, p *Problem) (*Solution, error) {
	tidy, warnings := p.Tidy(s.Settings)
	found, err := s.solveRobustly(ctx, tidy)
	if err != nil {
		return nil, err
	}
	if tidy != p {
		feasible := s.accepts(found.Residuals.Primal)
		optimal := found.Status == Optimal
		found = s.carryBack(ctx, p, found, len(found.Warnings) > 0 || p.crossed())
		if (optimal && found.Status != Optimal || feasible && !s.accepts(found.Residuals.Primal)) && !s.over(ctx) {
			return s.solveRobustly(ctx, p) // the point is so large that the tiny coefficients count
		}
	}
	found.Warnings = addWarnings(warnings, found.Warnings...)
	if found.Status != Optimal && found.Status != Unbounded {
		// What is not solved after all was not put down to rounding.
		found.Warnings = slices.DeleteFunc(found.Warnings, func(w sdp.Warning) bool { return w.Code != codeNoise })
	}
	return found, nil
}

func (s *solver) accepts(residual float64) bool { return residual <= accuracy.Accepted(s.Tolerance) }

// solveRobustly solves p, but takes no ray for an answer that rounding of the data
// may account for. It then moves the bounds or the costs, as little as it can and
// within what Optimal accepts, and solves again.
func (s *solver) solveRobustly(ctx context.Context, p *Problem) (*Solution, error) {
	moved, widened := p, 0.0
	var warnings []sdp.Warning
	for move := 0; ; move++ {
		found, err := s.solveMoved(ctx, p, moved)
		if err != nil {
			return nil, err
		}
		if moved == p && found.Ray != nil {
			moved = p.withOwnLines()
		}
		switch found.Status {
		case Infeasible:
			miss := p.primalMiss(found.Ray)
			if p.crossed() || miss > s.forgiven() {
				return found, nil
			}
			warnings = addWarnings(warnings, p.conflict(found.Ray))
			widened = min(max(2*miss, wideningStep*widened, s.Tolerance), s.forgiven())
			moved.widen(p, widened)
		case Unbounded:
			miss := p.dualMiss(found.Ray)
			if miss > s.forgiven() {
				found.Warnings = warnings
				return s.carryBack(ctx, p, found, true), nil
			}
			warnings = addWarnings(warnings, nearlyBounded(miss))
			moved.perturbCosts(found.Ray)
		default:
			found.Warnings = addWarnings(warnings, found.Warnings...)
			if moved != p {
				found = s.carryBack(ctx, p, found, true)
			}
			return s.solveWidened(ctx, p, moved, found, widened)
		}
		// On the way to such a ray the iterates often pass a point that will do.
		nearest := s.carryBack(ctx, p, cmp.Or(s.nearest, p.origin()), false)
		if nearest.Status == Optimal && s.nearest != nil && !p.IllConditioned(nearest.Y) || move == mostMoves || s.over(ctx) {
			nearest.Warnings = warnings
			return nearest, nil
		}
	}
}

// solveMoved solves a problem that is p with slightly moved data. An optimum takes
// all that wider bounds offer, and so may miss p's by more than it has to. Those
// that it presses on are then put back, if the others leave room for that.
func (s *solver) solveMoved(ctx context.Context, p, moved *Problem) (*Solution, error) {
	found, err := s.solveAsStated(ctx, moved)
	if err != nil || moved == p || found.Status != Optimal || s.accepts(p.Residuals(found.X, found.Y, found.Z).Worst()) {
		return found, err
	}
	tight := moved.withOwnLines()
	restore := func(multiplier float64, lower, upper *float64, ownLower, ownUpper float64) {
		bound, own := upper, ownUpper
		if p.sense()*multiplier > 0 {
			bound, own = lower, ownLower
		}
		if math.Abs(multiplier*(*bound-own)) > s.Tolerance*(1+math.Abs(found.Objective)) {
			*bound = own
		}
	}
	for j, c := range p.Columns {
		restore(found.Z[j], &tight.Columns[j].Lower, &tight.Columns[j].Upper, c.Lower, c.Upper)
	}
	for i, r := range p.Rows {
		restore(found.Y[i], &tight.Rows[i].Lower, &tight.Rows[i].Upper, r.Lower, r.Upper)
	}
	closer, err := s.solveAsStated(ctx, tight)
	if err != nil || closer.Status == Optimal && !p.IllConditioned(closer.Y) {
		return closer, err
	}
	return found, nil
}

// solveWidened looks for a better answer than a point that just misses being optimal,
// or whose duals are vast. Rows that were dependent before their data were rounded
// cause either, and stop cutting each other once they are a little wider.
func (s *solver) solveWidened(ctx context.Context, p, moved *Problem, known *Solution, widened float64) (*Solution, error) {
	conflict := known.Status != Optimal && warned(known.Warnings, codeNearlyFeasible)
	near := known.Status == Inaccurate && s.accepts(known.Residuals.Worst()/nearOptimum)
	if !conflict && !near && !p.IllConditioned(known.Y) {
		return known, nil
	}
	if conflict {
		widened = max(widened, min(known.Residuals.Primal, s.forgiven())/(2*wideningStep))
	}
	wide := moved.withOwnLines()
	for widened < s.forgiven() && !s.over(ctx) {
		widened = min(wideningStep*max(widened, s.Tolerance), s.forgiven())
		wide.widen(p, widened)
		found, err := s.solveMoved(ctx, p, wide)
		if err != nil {
			return nil, err
		}
		if found.Status == Infeasible && known.Status != Optimal && p.RulesOutOptimal(found.Ray, s.Settings) {
			return found, nil
		}
		found = s.carryBack(ctx, p, found, conflict)
		if found.Status == Optimal && !p.IllConditioned(found.Y) || found.Status == Unbounded && p.dualMiss(found.Ray) > s.forgiven() {
			return s.prefer(p, known, found, widened), nil
		}
	}
	if known.Status != Optimal && ctx.Err() != nil {
		s.setStatus(ctx, p, known)
	}
	return known, nil
}

// prefer returns the answer that widening found, with its warning, unless it only confirms the known one.
func (s *solver) prefer(p *Problem, known, found *Solution, widened float64) *Solution {
	if known.Status == Optimal && found.Status == Optimal && s.accepts(math.Abs(found.Objective-known.Objective)/(sameOptimum*(1+math.Abs(known.Objective)))) {
		return known
	}
	found.Warnings = known.Warnings
	if !warned(known.Warnings, codeNearlyFeasible) {
		found.Warnings = addWarnings(found.Warnings, nearlyDependent(p.heaviestRow(known.Y), widened))
	}
	return found
}

// refineMiss looks for the conflict behind a point that stays a little outside
// the bounds. So slight a one is lost in rounding, but shows once the point is the
// origin, its miss is the unit of length and the bounds that are then far off are
// left out. It returns the proof if that holds for p too, and else warns.
func (s *solver) refineMiss(ctx context.Context, p *Problem, known *Solution) (*Solution, error) {
	if miss := known.Residuals.Primal; !(miss > s.Tolerance && miss <= accuracy.Usable) || s.over(ctx) {
		return known, nil
	}
	unit := 0.0
	for i, r := range p.Rows {
		unit = max(unit, r.Lower-known.Activities[i], known.Activities[i]-r.Upper)
	}
	rescaled := func(bound, value, absent float64) float64 {
		if distance := (bound - value) / unit; math.Abs(distance) < looseBound {
			return distance
		}
		return absent
	}
	near, inf := p.withOwnLines(), math.Inf(1)
	for j, c := range p.Columns {
		near.Columns[j] = Column{Lower: rescaled(c.Lower, known.X[j], -inf), Upper: rescaled(c.Upper, known.X[j], inf)}
	}
	for i, r := range p.Rows {
		near.Rows[i].Lower, near.Rows[i].Upper = rescaled(r.Lower, known.Activities[i], -inf), rescaled(r.Upper, known.Activities[i], inf)
	}
	// Only a ray is of use, so a rough point may end the search.
	rough := &solver{Settings: Settings{Tolerance: accuracy.Loosest, MaxIterations: s.MaxIterations}, iterations: s.iterations}
	found, err := rough.solve(ctx, near)
	s.iterations = rough.iterations
	if err != nil || found.Status != Infeasible {
		return known, err
	}
	if p.primalMiss(found.Ray) == 0 {
		known.Warnings = []sdp.Warning{p.conflict(found.Ray)}
		return known, nil
	}
	if known.Status == Optimal {
		s.nearest = known
	}
	return found, nil
}

// carryBack restates for p the solution of a problem with slightly moved data, and
// judges a point anew. Large multipliers magnify the move, so if p may have no
// optimum, the gap and the complementarity can stay those of the moved problem.
func (s *solver) carryBack(ctx context.Context, p *Problem, found *Solution, keepGap bool) *Solution {
	if found.Status == Infeasible {
		return found
	}
	point := p.pointAt(found.X, found.Y)
	if found.Status == Unbounded {
		found.Activities, found.Residuals.Primal = p.Activities(found.X), point.Residuals.Primal
		if s.accepts(point.Residuals.Primal) {
			return found
		}
	}
	if keepGap && found.Status == Optimal && !s.accepts(point.Residuals.Worst()) {
		point.Residuals.Gap, point.Residuals.Complementarity = found.Residuals.Gap, found.Residuals.Complementarity
	}
	point.Warnings = found.Warnings
	s.setStatus(ctx, p, point)
	return point
}

// heaviestRow names the row that weighs most in the multipliers y.
func (p *Problem) heaviestRow(y []float64) string {
	name, most := "no row", -1.0
	for i, r := range p.Rows {
		if weight := math.Abs(y[i]) * cmp.Or(r.largest(), 1); weight > most {
			name, most = place("row", i, r.Name), weight
		}
	}
	return name
}

func (p *Problem) conflict(y []float64) sdp.Warning {
	return nearlyFeasible("the constraints conflict slightly, " + p.heaviestRow(y) + " among them")
}

func nearlyBounded(miss float64) sdp.Warning {
	return sdp.Warning{Code: codeNearlyBounded, Message: fmt.Sprintf("the objective improves without end in some direction, but only by a relative %.2g of the costs; "+
		"that is within the tolerance, so it is put down to rounding and is no proof of unboundedness", miss)}
}

func nearlyDependent(row string, widened float64) sdp.Warning {
	return sdp.Warning{Code: codeNearlyDependent, Message: fmt.Sprintf("the last digits of the data decide the exact answer, as when rows such as %s are nearly dependent; "+
		"this is the answer with all bounds widened by a relative %.2g, which is within the tolerance", row, widened)}
}

func warned(warnings []sdp.Warning, code string) bool {
	return slices.ContainsFunc(warnings, func(w sdp.Warning) bool { return w.Code == code })
}

// addWarnings keeps to one warning of each kind.
func addWarnings(warnings []sdp.Warning, more ...sdp.Warning) []sdp.Warning {
	for _, w := range more {
		if !warned(warnings, w.Code) {
			warnings = append(warnings, w)
		}
	}
	return warnings
}
