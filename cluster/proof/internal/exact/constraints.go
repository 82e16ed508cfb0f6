package exact

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
)

// Constraints narrow a table's partitions. No number in them is nil or negative.
type Constraints struct {
	// Rows that are Together share a cluster or are both left out. Rows that are
	// Apart share no cluster.
	Together, Apart [][2]int
	// Sizes has each row's, which is 0 if its weight is. If Trim is positive, rows of
	// that much size may be left out. Each of the K clusters has at least MinSize,
	// and at most MaxSize unless that is 0.
	Sizes                  []*big.Rat
	Trim, MinSize, MaxSize *big.Rat
	// The rest are hints, which net explains.
	Price, Theta *big.Rat
	Ballast      []*big.Rat
}

// Limits are hints: a group's sizes and limits as its proofs count them, in
// multiples of SizeUnit. Sizes has an entry for each member.
type Limits struct {
	Sizes                         []*big.Rat
	SizeUnit, Least, Most, Budget *big.Rat
}

// Trims reports whether rows may be left out.
func (t Table) Trims() bool { return t.Constraints != nil && t.Constraints.Trim.Sign() > 0 }

// Allows returns an error unless a partition, for which WSSD gives none, meets the constraints.
func (t Table) Allows(partition []int) error {
	c := t.Constraints
	if c == nil {
		return nil
	}
	sizes := slices.Repeat([]*big.Rat{zero}, t.Clusters+1)
	for i, cluster := range partition {
		sizes[cluster+1] = add(sizes[cluster+1], c.Sizes[i])
	}
	parted := func(link [2]int) bool { return partition[link[0]] != partition[link[1]] }
	joined := func(link [2]int) bool { return !parted(link) && partition[link[0]] >= 0 }
	outside := func(size *big.Rat) bool {
		return size.Cmp(c.MinSize) < 0 || c.MaxSize.Sign() > 0 && size.Cmp(c.MaxSize) > 0
	}
	if slices.ContainsFunc(c.Together, parted) || slices.ContainsFunc(c.Apart, joined) || sizes[0].Cmp(c.Trim) > 0 || slices.ContainsFunc(sizes[1:], outside) {
		return errors.New("the partition breaks a constraint")
	}
	return nil
}

// net returns the bound that follows from the sum F of the groups' bounds.
//
// Each group has paid Price for each unit of size that it leaves out, which comes to at
// most Price times Trim. Or each cluster has had one more row, at the point Ballast, of
// the weight b in all groups together. If b/(W+b) <= Theta for every cluster's weight W,
// that adds at most Theta (Q - wssd), where Q is the sum of squares about the point.
func (t Table) net(sum *big.Rat, groups []Group) (*big.Rat, error) {
	c := t.Constraints
	if c == nil {
		return sum, nil
	}
	if len(c.Ballast) == 0 {
		return greater(zero, sub(sum, mul(c.Price, c.Trim))), nil
	}
	b, squares, bulkiest := zero, zero, zero
	for _, g := range groups {
		b = add(b, mul(g.Ballast, g.WeightUnit))
	}
	for i, w := range t.Weights {
		for j, v := range t.Rows[i] {
			squares = add(squares, mul(w, mul(sub(v, c.Ballast[j]), sub(v, c.Ballast[j]))))
		}
		if w.Sign() > 0 {
			bulkiest = greater(bulkiest, quo(c.Sizes[i], w))
		}
	}
	// W is at least MinSize / bulkiest.
	if rest := sub(one, c.Theta); t.Trims() || rest.Sign() <= 0 || bulkiest.Sign() == 0 || mul(mul(b, rest), bulkiest).Cmp(mul(c.Theta, c.MinSize)) > 0 {
		return nil, errors.New("the ballast is heavier than the least size allows")
	}
	return greater(zero, quo(sub(sum, mul(c.Theta, squares)), sub(one, c.Theta))), nil
}

// sets gives the same number to the rows that are together.
func (t Table) sets() []int {
	set := make([]int, len(t.Rows))
	for i := range set {
		set[i] = i
	}
	for _, link := range t.Constraints.Together {
		from, to := set[link[0]], set[link[1]]
		for i := 0; i < len(set) && from != to; i++ {
			if set[i] == from {
				set[i] = to
			}
		}
	}
	return set
}

// linkedRoot is Root under constraints. Its atoms are the sets of rows that are
// together, in the order of their first members, and then the rows of ballast.
func (t Table) linkedRoot(ctx context.Context, g Group) (*Case, error) {
	c, set, atomOf := &Case{clusters: t.Clusters}, t.sets(), map[int]int{}
	var atoms []moments
	for at, m := range g.Members {
		if m.Weight.Sign() <= 0 {
			continue
		}
		if _, seen := atomOf[set[m.Row]]; !seen {
			atomOf[set[m.Row]], atoms, c.sizes = len(atoms), append(atoms, t.noRows()), append(c.sizes, zero)
		}
		a, size := atomOf[set[m.Row]], g.Limits.Sizes[at]
		if size.Sign() < 0 || mul(size, g.Limits.SizeUnit).Cmp(mul(m.Share, t.Constraints.Sizes[m.Row])) > 0 {
			return nil, fmt.Errorf("row %d has more than its share of its size", m.Row+1)
		}
		atoms[a], c.sizes[a] = atoms[a].with(t.Rows[m.Row], m.Weight), add(c.sizes[a], size)
	}
	for _, link := range t.Constraints.Apart {
		a, first := atomOf[set[link[0]]]
		if b, second := atomOf[set[link[1]]]; first && second && a != b {
			c.apart = append(c.apart, [2]int{min(a, b), max(a, b)})
		}
	}
	if len(t.Constraints.Ballast) > 0 {
		if g.Ballast.Sign() < 0 {
			return nil, errors.New("the ballast has a negative weight")
		}
		atoms = t.addBallast(c, atoms, g.Ballast)
	} else if err := t.setLimits(c, g); err != nil {
		return nil, err
	}
	var sums [][]*big.Rat
	for _, atom := range atoms {
		c.Weights, sums = append(c.Weights, atom.weight), append(sums, atom.sums)
	}
	inner, err := products(ctx, sums, sums)
	if err != nil {
		return nil, err
	}
	c.Costs, c.kept = zeros(len(atoms)), make([]bool, len(atoms))
	scale := quo(g.WeightUnit, g.WSSDUnit)
	return c, eachPair(ctx, len(atoms), func(a, b int) {
		squares := add(mul(atoms[a].weight, atoms[b].squares), mul(atoms[b].weight, atoms[a].squares))
		c.Costs[a][b] = mul(scale, sub(mul(half, squares), inner[a][b]))
	})
}

// addBallast gives each cluster one row of ballast. Those alone then have a size, of 1.
func (t Table) addBallast(c *Case, atoms []moments, weight *big.Rat) []moments {
	first := len(atoms)
	c.rules = rules{sizes: slices.Repeat([]*big.Rat{zero}, first), least: zero, most: one}
	for a := first; a < first+t.Clusters && weight.Sign() > 0; a++ {
		atoms, c.sizes, c.least = append(atoms, t.noRows().with(t.Constraints.Ballast, weight)), append(c.sizes, one), one
		for b := first; b < a; b++ {
			c.apart = append(c.apart, [2]int{b, a})
		}
	}
	return atoms
}

// setLimits takes over the hinted limits if the table's imply them. A cluster may
// have had all the size that the group does not count.
func (t Table) setLimits(c *Case, g Group) error {
	table, l := t.Constraints, g.Limits
	if l.SizeUnit.Sign() <= 0 {
		return errors.New("a unit is not positive")
	}
	counted, total := zero, zero
	for _, size := range c.sizes {
		counted = add(counted, size)
	}
	for _, size := range table.Sizes {
		total = add(total, size)
	}
	least, most := add(quo(sub(table.MinSize, total), l.SizeUnit), counted), counted
	if table.MaxSize.Sign() > 0 {
		most = lesser(most, quo(table.MaxSize, l.SizeUnit))
	}
	if l.Least.Cmp(greater(zero, least)) > 0 || l.Most.Cmp(most) < 0 || l.Budget.Cmp(lesser(counted, quo(table.Trim, l.SizeUnit))) < 0 {
		return errors.New("a group's limits are tighter than the table's")
	}
	c.least, c.most, c.trimmed, c.budget = l.Least, l.Most, t.Trims(), l.Budget
	c.price, c.paid = quo(mul(table.Price, l.SizeUnit), g.WSSDUnit), zero
	return nil
}

// rules are a case's constraints. The zero value has none.
//
// Each cluster has a size from least to most. If the case is trimmed, its partitions
// may leave out atoms that are not kept, up to the budget of size. Their rows of Z are 0.
// The "wssd" of a partition then includes the price of each unit of that size, and what
// has been paid for atoms that splits have removed.
type rules struct {
	sizes               []*big.Rat
	least, most         *big.Rat
	trimmed             bool
	kept                []bool
	budget, price, paid *big.Rat
}

func (r rules) mayLeave(a int) bool { return r.trimmed && !r.kept[a] && r.sizes[a].Cmp(r.budget) <= 0 }

func (r rules) keeping(a int) rules {
	r.kept = slices.Clone(r.kept)
	r.kept[a] = true
	return r
}

func without[T any](list []T, at int) []T { return slices.Concat(list[:at], list[at+1:]) }

// joining is for two atoms that share a cluster, and so are kept.
func (r rules) joining(first, second int) rules {
	if r.sizes == nil {
		return r
	}
	size := add(r.sizes[first], r.sizes[second])
	r.sizes, r.kept = without(r.sizes, second), without(r.kept, second)
	r.sizes[first], r.kept[first] = size, true
	return r
}

// leaving returns the case that has left an atom out.
func (c *Case) leaving(atom int) *Case {
	less := &Case{Weights: without(c.Weights, atom), Costs: without(c.Costs, atom), clusters: c.clusters, rules: c.rules}
	less.sizes, less.kept = without(c.sizes, atom), without(c.kept, atom)
	less.budget, less.paid = sub(c.budget, c.sizes[atom]), add(c.paid, mul(c.price, c.sizes[atom]))
	for a := atom; a < len(less.Costs); a++ {
		less.Costs[a] = without(less.Costs[a], atom)
	}
	for _, pair := range c.apart {
		if pair[0] == atom || pair[1] == atom {
			continue
		}
		for i, a := range pair {
			if a > atom {
				pair[i]--
			}
		}
		less.apart = append(less.apart, pair)
	}
	return less
}

// alone returns the least wssd if each atom can have a cluster of its own.
func (c *Case) alone() *big.Rat {
	sum := zero
	for a, w := range c.Weights {
		cost := quo(c.Costs[a][a], w)
		if c.mayLeave(a) {
			cost = lesser(cost, mul(c.price, c.sizes[a]))
		}
		sum = add(sum, cost)
	}
	return sum
}
