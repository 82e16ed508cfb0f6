package exact

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"slices"
)

// Group is some rows of the table, with a tree that bounds their own optimum.
type Group struct {
	Members []Member
	Tree    *Node
	// The proofs state weights in multiples of WeightUnit, and a wssd in multiples
	// of WSSDUnit. Both are hints, and positive.
	WeightUnit, WSSDUnit *big.Rat
	// Under constraints there are two more hints: the Limits, and if the table has
	// ballast, the weight of each of its rows here, in the proofs' unit.
	Limits  Limits
	Ballast *big.Rat
}

// Member is a row that lends a Share of its weight to a group.
type Member struct {
	Row   int
	Share *big.Rat
	// Weight is a hint: what the proofs count of that, in their unit. It may be
	// less, since less weight only lowers the optimum.
	Weight *big.Rat
}

// Node is a case in a tree. It has no children, or one where the atoms First and
// Second are together and one where they are apart.
type Node struct {
	// Proof may be nil. It is a function so that only one need be held at a time.
	Proof           func() *Proof
	First, Second   int
	Together, Apart *Node
}

// Groups returns the sum of the groups' bounds. A clustering of the table also
// clusters each group, which does at least as well with centroids of its own.
func (t Table) Groups(ctx context.Context, groups []Group) (*big.Rat, error) {
	sum, used := zero, slices.Repeat([]*big.Rat{zero}, len(t.Rows))
	for i, g := range groups {
		bound, err := t.group(ctx, g, used)
		if err != nil {
			return nil, fmt.Errorf("in group %d, %w", i+1, err)
		}
		sum = add(sum, bound)
	}
	return t.net(sum, groups)
}

// group returns one group's bound, and adds its shares to those used of each row.
func (t Table) group(ctx context.Context, g Group, used []*big.Rat) (*big.Rat, error) {
	for _, m := range g.Members {
		if m.Row < 0 || m.Row >= len(used) || m.Share.Sign() < 0 || add(used[m.Row], m.Share).Cmp(one) > 0 {
			return nil, fmt.Errorf("row %d is not in the table, or counts more than once", m.Row+1)
		}
		used[m.Row] = add(used[m.Row], m.Share)
	}
	root, err := t.Root(ctx, g)
	if err != nil {
		return nil, err
	}
	if len(root.Weights) <= t.Clusters {
		return mul(root.alone(), g.WSSDUnit), nil
	}
	bound, err := root.worth(ctx, g.Tree)
	if err != nil {
		return nil, err
	}
	return mul(bound, g.WSSDUnit), nil
}

// Case is a set of partitions of a group into exactly K clusters. An atom is a
// set of rows that they all keep together.
//
// A partition has the matrix Z, with Z[a][b] one over the weight of the cluster
// if it holds both atoms, and else 0. Its wssd is the inner product <Costs, Z>.
type Case struct {
	// Weights has a positive number for each atom.
	Weights []*big.Rat
	// Costs[a][b] is half the sum of w_i w_j |x_i - x_j|^2 over the rows i of a and j of b.
	Costs    Symmetric
	clusters int
	apart    [][2]int
	rules
}

// Root returns a case that holds an optimum of a group with over K distinct rows.
// Its atoms are the sets of equal rows, in the order of their first members.
func (t Table) Root(ctx context.Context, g Group) (*Case, error) {
	if g.WeightUnit.Sign() <= 0 || g.WSSDUnit.Sign() <= 0 {
		return nil, errors.New("a unit is not positive")
	}
	for _, m := range g.Members {
		if mul(m.Weight, g.WeightUnit).Cmp(mul(m.Share, t.Weights[m.Row])) > 0 {
			return nil, fmt.Errorf("row %d counts for more than its share", m.Row+1)
		}
	}
	if t.Constraints != nil {
		return t.linkedRoot(ctx, g)
	}
	c, atomOf := &Case{clusters: t.Clusters}, map[string]int{}
	var points [][]*big.Rat
	for _, m := range g.Members {
		if m.Weight.Sign() <= 0 {
			continue
		}
		key := fmt.Sprint(t.Rows[m.Row]) // fractions in lowest terms
		if _, seen := atomOf[key]; !seen {
			atomOf[key], points, c.Weights = len(points), append(points, t.Rows[m.Row]), append(c.Weights, zero)
		}
		c.Weights[atomOf[key]] = add(c.Weights[atomOf[key]], m.Weight)
	}
	inner, err := products(ctx, points, points)
	if err != nil {
		return nil, err
	}
	c.Costs = zeros(len(points))
	scale := mul(half, quo(g.WeightUnit, g.WSSDUnit))
	return c, eachPair(ctx, len(points), func(a, b int) {
		distance := sub(add(inner[a][a], inner[b][b]), add(inner[a][b], inner[a][b]))
		c.Costs[a][b] = mul(mul(c.Weights[a], c.Weights[b]), mul(scale, distance))
	})
}

// worth returns the greatest of 0, what a node's proof shows, and the lesser of
// what its children do.
func (c *Case) worth(ctx context.Context, node *Node) (own *big.Rat, err error) {
	if node == nil {
		return nil, errors.New("the tree leaves a case out")
	}
	own = zero
	if node.Proof != nil {
		shown, err := c.Check(ctx, node.Proof())
		if err != nil {
			return nil, err
		}
		own = greater(own, shown)
	}
	if node.Together == nil && node.Apart == nil {
		return own, nil
	}
	together, apart, err := c.Split(ctx, node.First, node.Second)
	if err != nil {
		return nil, err
	}
	least, err := apart.worth(ctx, node.Apart)
	if err != nil {
		return nil, err
	}
	if together != nil {
		other, err := together.worth(ctx, node.Together)
		if err != nil {
			return nil, err
		}
		least = lesser(least, other)
	}
	return greater(own, least), nil
}

// Split returns the two cases that make up this one. Where the atoms are together,
// they become atom first and those after second move down. That case is nil if
// it is empty: if it has fewer than K atoms, or joins atoms that are kept apart
// or too large for one cluster. An atom that is named twice is kept, or left out.
func (c *Case) Split(ctx context.Context, first, second int) (together, apart *Case, err error) {
	n, pair := len(c.Weights), [2]int{first, second}
	switch {
	case first < 0 || first > second || second >= n || first == second && !c.mayLeave(first) || c.trimmed && n <= c.clusters:
		return nil, nil, fmt.Errorf("a split names atoms %d and %d, of %d", first, second, n)
	case first == second:
		return &Case{c.Weights, c.Costs, c.clusters, c.apart, c.keeping(first)}, c.leaving(first), nil
	}
	apart = &Case{c.Weights, c.Costs, c.clusters, append(slices.Clone(c.apart), pair), c.rules}
	if n-1 < c.clusters || slices.Contains(c.apart, pair) || c.sizes != nil && add(c.sizes[first], c.sizes[second]).Cmp(c.most) > 0 {
		return nil, apart, nil
	}
	to := make([]int, n-1)
	for a := range to {
		to[a] = a
	}
	to = slices.Insert(to, second, first)
	together = &Case{slices.Repeat([]*big.Rat{zero}, n-1), zeros(n - 1), c.clusters, nil, c.joining(first, second)}
	for a, w := range c.Weights {
		together.Weights[to[a]] = add(together.Weights[to[a]], w)
	}
	for _, p := range c.apart {
		together.apart = append(together.apart, [2]int{min(to[p[0]], to[p[1]]), max(to[p[0]], to[p[1]])})
	}
	// The cost between the two lands on the diagonal twice: here, and as one of the pairs.
	together.Costs.add(first, first, c.Costs[second][first])
	return together, apart, eachPair(ctx, n, func(a, b int) { together.Costs.add(to[a], to[b], c.Costs[a][b]) })
}
