package proof

import (
	"fmt"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster/internal/rules"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/memory"
)

// maxAtoms bounds the distinct rows of a group.
const maxAtoms = 8192

// WholeRow is the Share of a row that is in one group only.
const WholeRow = 1 << 31

// Member is a row of a group. It counts there with Share / WholeRow of its weight,
// so that a far or heavy row can be in many groups, each of which then looks like
// the table. A row's shares add up to at most WholeRow.
type Member struct {
	Row   int
	Share uint32
}

// Atoms is one case of clustering a group of rows. An atom is a set of rows that
// share a cluster in this case, and some pairs of atoms may not share one.
//
// A partition of the atoms into K clusters has a matrix Z, with Z[a][b] one over
// the weight of the cluster if it holds both a and b, and else 0. Its wssd is
// 2^Exponent times the sum of Cost(a, b) Z[a][b] over all a and b.
type Atoms struct {
	clusters int
	weights  []float64
	costs    linalg.Matrix
	apart    [][2]int
	ofRow    []int
	exponent int
	// roundings bounds the operations behind one cost. All terms are positive,
	// so it bounds the cost's relative error.
	roundings int
	// rules is nil without constraints.
	rules *rules.Case
}

// NewAtoms returns the case that holds all clusterings of a group of rows of x.
// Equal rows form one atom, since some optimum keeps them together. Atoms are
// numbered in the order of their first rows. Nil weights are ones.
func NewAtoms(x mat.Matrix, weights []float64, members []Member, clusters int) (*Atoms, error) {
	ruled, _ := x.(*rules.Table)
	if ruled != nil {
		x = ruled.Rows
	}
	table := source.Of(x, weights)
	if err := checkTable(table); err != nil {
		return nil, err
	}
	if clusters < 2 || slices.ContainsFunc(members, func(m Member) bool { return m.Row < 0 || m.Row >= table.Len || m.Share > WholeRow }) {
		return nil, fmt.Errorf("proof: %d clusters, a row outside the table's %d, or a share above the whole", clusters, table.Len)
	}
	rowWeights, weightExponent, err := countedWeights(table, ruled, members, clusters)
	if err != nil {
		return nil, err
	}
	a := &Atoms{clusters: clusters, roundings: table.Cols + 8, exponent: weightExponent}
	if ruled != nil {
		return a, a.linkRows(ruled, members, rowWeights)
	}
	firsts := a.mergeEqualRows(table, members, rowWeights)
	if err := checkRoom(len(firsts)); err != nil {
		return nil, err
	}
	points, exponent, err := exactRows(table, firsts)
	if err != nil {
		return nil, err
	}
	a.exponent += 2 * exponent
	a.setCosts(points)
	return a, nil
}

func checkRoom(atoms int) error {
	if atoms > maxAtoms {
		return fmt.Errorf("proof: a group has %d distinct rows; the limit is %d", atoms, maxAtoms)
	}
	// Asking the system takes longer than a small group does.
	if need := 16 * float64(atoms) * float64(atoms); need > 1<<24 && !memory.Fits(need) {
		return fmt.Errorf("%w: a group of %d distinct rows needs %s", ErrTooLarge, atoms, memory.Size(need))
	}
	return nil
}

// mergeEqualRows forms the atoms and returns the first row of each.
func (a *Atoms) mergeEqualRows(x source.Rows, members []Member, weights []float64) (firsts []int) {
	var sorted []int // the atoms so far, by their rows
	a.ofRow = make([]int, len(members))
	for at, m := range members {
		i := m.Row
		a.ofRow[at] = -1
		if weights[at] == 0 || len(firsts) > maxAtoms {
			continue
		}
		place, found := slices.BinarySearchFunc(sorted, x.Row(i), func(atom int, row []float64) int {
			return slices.Compare(x.Row(firsts[atom]), row)
		})
		if !found {
			sorted = slices.Insert(sorted, place, len(firsts))
			firsts, a.weights = append(firsts, i), append(a.weights, 0)
		}
		a.ofRow[at] = sorted[place]
		a.weights[sorted[place]] += weights[at]
	}
	return firsts
}

// setCosts takes distances from differences, so that a large offset costs no digits.
func (a *Atoms) setCosts(points linalg.Matrix) {
	if points.Rows == 0 {
		return
	}
	panel := linalg.NewPanel(points)
	a.costs = panel.NewOutput(points.Rows)
	panel.Distances(points, a.costs)
	for i, wi := range a.weights {
		row := a.costs.Row(i)
		for j, wj := range a.weights {
			row[j] *= wi * wj / 2
		}
	}
}

// Len returns the number of atoms.
func (a *Atoms) Len() int { return len(a.weights) }

// Of returns the atom of the i-th member, or -1 if its weight is too small
// to count.
func (a *Atoms) Of(i int) int { return a.ofRow[i] }

// Weight returns the sum of the scaled weights of an atom's rows.
func (a *Atoms) Weight(atom int) float64 { return a.weights[atom] }

// Cost returns half the sum of w_i w_j |x_i - x_j|^2 over the rows i of one atom
// and j of the other, in scaled units.
func (a *Atoms) Cost(first, second int) float64 { return a.costs.Data[first*a.costs.Stride+second] }

// Exponent returns the power of two that takes a scaled wssd to the table's units.
func (a *Atoms) Exponent() int { return a.exponent }

// Split returns the two cases that make up this one, for atoms first < second.
// Where they are together, they become atom first and those after second move
// down by one. That case is nil if no partition into K clusters is left in it.
//
// An atom that may be left out can also be split from itself. It is kept where it is
// together, and removed where it is apart.
func (a *Atoms) Split(first, second int) (together, apart *Atoms, err error) {
	if first < 0 || first > second || second >= a.Len() || first == second && !a.rules.MayLeave(first) {
		return nil, nil, fmt.Errorf("a split names atoms %d and %d, of %d", first, second, a.Len())
	}
	if a.Len() <= a.clusters && a.rules != nil && a.rules.Trimmed {
		return nil, nil, fmt.Errorf("a case of %d atoms is split, though rows may be left out", a.Len())
	}
	pair, other := [2]int{first, second}, *a
	if first == second {
		other.rules = a.rules.Keeping(first)
	} else {
		other.apart = append(slices.Clone(a.apart), pair)
	}
	if first < second && (a.Len() <= a.clusters || slices.Contains(a.apart, pair) || a.rules.Overfull(first, second)) {
		return nil, &other, nil
	}
	if err := checkRoom(a.Len()); err != nil {
		return nil, nil, err
	}
	if first == second {
		return &other, a.merge(first, second), nil
	}
	return a.merge(first, second), &other, nil
}

// merge joins two atoms, or removes one that is named twice.
func (a *Atoms) merge(first, second int) *Atoms {
	renumber := func(atom int) int {
		switch {
		case atom == second && first == second:
			return -1
		case atom == second:
			return first
		case atom > second:
			return atom - 1
		}
		return atom
	}
	n := a.Len() - 1
	m := &Atoms{clusters: a.clusters, weights: make([]float64, n), costs: linalg.New(n, n), exponent: a.exponent, roundings: a.roundings + 3}
	m.rules = a.rules.Without(first, second)
	for i, w := range a.weights {
		if renumber(i) < 0 {
			continue
		}
		m.weights[renumber(i)] += w
		row := m.costs.Row(renumber(i))
		for j, cost := range a.costs.Row(i) {
			if to := renumber(j); to >= 0 {
				row[to] += cost
			}
		}
	}
	for _, pair := range a.apart {
		if i, j := renumber(pair[0]), renumber(pair[1]); min(i, j) >= 0 {
			m.apart = append(m.apart, [2]int{min(i, j), max(i, j)})
		}
	}
	for _, atom := range a.ofRow {
		m.ofRow = append(m.ofRow, renumber(atom))
	}
	return m
}
