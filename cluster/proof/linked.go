package proof

import (
	"math"

	"github.com/sdpclust/sdpclust/cluster/internal/rules"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// Under constraints equal rows may have to part, so an atom is a set of rows that
// are together by links. Its rows differ, and its costs come from their centroid.

// countedWeights returns the members' weights over 2^exponent, as makeExact leaves
// them. Those of any rows of ballast follow.
func countedWeights(x source.Rows, t *rules.Table, members []Member, clusters int) (weights []float64, exponent int, err error) {
	weights, err = weightsOf(x, members)
	if err != nil {
		return nil, 0, err
	}
	if t != nil && len(t.Ballast) > 0 {
		ballast := t.BallastWeight(weights)
		if !finite(ballast) {
			return nil, 0, errOverflow
		}
		for range clusters {
			weights = append(weights, ballast)
		}
	}
	return weights, makeExact(weights), nil
}

// linkRows forms the atoms of a group under constraints, with their costs and rules.
func (a *Atoms) linkRows(t *rules.Table, members []Member, weights []float64) error {
	var rowsOf [][]int // places among the members
	atomOf := map[int32]int{}
	a.ofRow = make([]int, len(weights))
	for at, w := range weights {
		a.ofRow[at] = -1
		if w == 0 {
			continue
		}
		set := int32(-1 - at) // each row of ballast is a set of its own
		if at < len(members) {
			set = t.Set(members[at].Row)
		}
		if _, seen := atomOf[set]; !seen {
			atomOf[set], a.weights, rowsOf = a.Len(), append(a.weights, 0), append(rowsOf, nil)
		}
		atom := atomOf[set]
		a.ofRow[at], a.weights[atom], rowsOf[atom] = atom, a.weights[atom]+w, append(rowsOf[atom], at)
	}
	if err := checkRoom(a.Len()); err != nil {
		return err
	}
	points, exponent, err := linkedPoints(t, members, weights)
	if err != nil {
		return err
	}
	a.exponent += 2 * exponent
	a.setLinkedCosts(points, weights, rowsOf)
	lent := make([]rules.Member, len(members))
	for at, m := range members {
		lent[at] = rules.Member{Row: m.Row, Atom: a.ofRow[at], Share: float64(m.Share) / WholeRow}
	}
	a.rules = t.Root(lent, a.Len(), a.exponent)
	a.apart = a.rules.Apart
	return nil
}

// linkedPoints is exactRows for the members and the ballast. A row that does not
// count is replaced by one that does.
func linkedPoints(t *rules.Table, members []Member, weights []float64) (points linalg.Matrix, exponent int, err error) {
	row := func(at int) []float64 {
		if at < len(members) {
			return t.Row(members[at].Row)
		}
		return t.Ballast
	}
	heaviest := 0
	for at, w := range weights {
		if w > weights[heaviest] {
			heaviest = at
		}
	}
	places := make([]int, len(weights))
	for at, w := range weights {
		places[at] = at
		if w == 0 {
			places[at] = heaviest
		}
	}
	return exactRows(source.Stream(len(weights), t.Cols, nil, func(first int, block linalg.Matrix) {
		for i := range block.Rows {
			copy(block.Row(i), row(first+i))
		}
	}), places)
}

// setLinkedCosts sets at most the costs: with the centroids c and the scatters s,
// half of w_a w_b |c_a - c_b|^2 + w_a s_b + w_b s_a.
func (a *Atoms) setLinkedCosts(points linalg.Matrix, weights []float64, rowsOf [][]int) {
	n := a.Len()
	if n == 0 {
		return
	}
	centres, scatters, blurs := linalg.New(n, points.Cols), make([]float64, n), make([]float64, n)
	for atom, rows := range rowsOf {
		scatters[atom], blurs[atom] = centreOf(points, weights, rows, centres.Row(atom))
	}
	panel := linalg.NewPanel(centres)
	a.costs = panel.NewOutput(n)
	panel.Distances(centres, a.costs)
	for i, wi := range a.weights {
		row := a.costs.Row(i)
		for j, wj := range a.weights {
			if blur := blurs[i] + blurs[j]; blur > 0 {
				// Half of the blur is spare, so the difference has no more relative error than the root.
				distance := max(0, math.Sqrt(row[j])-blur)
				row[j] = distance * distance
			}
			row[j] = (wi*wj*row[j] + (wi*scatters[j] + wj*scatters[i])) / 2
		}
	}
}

// centreOf sets centre to the centroid of some rows, which it misses by at most the
// distance blur, and returns at most their sum of squares about the true one.
func centreOf(points linalg.Matrix, weights []float64, rows []int, centre []float64) (scatter, blur float64) {
	origin := points.Row(rows[0])
	var weight, reach float64
	for _, i := range rows {
		weight, reach = weight+weights[i], max(reach, linalg.SquaredDistance(points.Row(i), origin))
		for j, v := range points.Row(i) {
			centre[j] += weights[i] * (v - origin[j])
		}
	}
	for j, v := range origin {
		centre[j] = v + centre[j]/weight
	}
	if reach == 0 {
		return 0, 0
	}
	blur = roundoff * (float64(len(rows)+3)*math.Sqrt(reach) + linalg.Norm(centre))
	for _, i := range rows {
		scatter += weights[i] * linalg.SquaredDistance(points.Row(i), centre)
	}
	return max(0, scatter*(1-roundoff*float64(len(rows)+points.Cols+4))-weight*blur*blur), blur
}

// alone returns what a case is worth if each atom can have a cluster of its own:
// its scatter, or the price of leaving it out.
func (a *Atoms) alone() (float64, error) {
	var sum float64
	for atom, w := range a.weights {
		cost := a.Cost(atom, atom) / w
		if a.rules.MayLeave(atom) {
			cost = min(cost, a.rules.Price*a.rules.Sizes[atom])
		}
		sum += cost
	}
	return unscale(sum*(1-roundoff*float64(a.roundings+a.Len()))-underflow, a.exponent)
}
