package exact

import (
	"context"
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// fractions returns numbers from -limit to limit, in thirds.
func fractions(rng *rand.Rand, n, limit int) (v []*big.Rat) {
	for range n {
		v = append(v, big.NewRat(int64(rng.IntN(6*limit+1)-3*limit), 3))
	}
	return v
}

func vectors(rng *rand.Rand, count, length, limit int) (m [][]*big.Rat) {
	for range count {
		m = append(m, fractions(rng, length, limit))
	}
	return m
}

// randomTable has distinct rows with positive weights.
func randomTable(rng *rand.Rand, rows, columns, clusters int) Table {
	t := Table{Rows: vectors(rng, rows, columns, 3), Clusters: clusters}
	for i, row := range t.Rows {
		row[0] = add(row[0], big.NewRat(int64(i), 100))
		t.Weights = append(t.Weights, big.NewRat(int64(1+rng.IntN(9)), 5))
	}
	return t
}

// partitions visits each partition of n things into exactly k clusters.
func partitions(n, k int, labels []int, visit func([]int)) {
	used := slices.Max(append([]int{-1}, labels...)) + 1
	if len(labels) == n {
		if used == k {
			visit(labels)
		}
		return
	}
	for c := range min(used+1, k) {
		partitions(n, k, append(labels, c), visit)
	}
}

// byPairs is the wssd from the distances within each cluster.
func byPairs(t Table, labels []int) *big.Rat {
	wssd := zero
	for c := range t.Clusters {
		weight, sum := zero, zero
		for i, row := range t.Rows {
			if labels[i] != c {
				continue
			}
			weight = add(weight, t.Weights[i])
			for j, other := range t.Rows[:i] {
				for k := 0; k < len(row) && labels[j] == c; k++ {
					d := sub(row[k], other[k])
					sum = add(sum, mul(mul(t.Weights[i], t.Weights[j]), mul(d, d)))
				}
			}
		}
		if weight.Sign() > 0 {
			wssd = add(wssd, quo(sum, weight))
		}
	}
	return wssd
}

func optimum(t Table) *big.Rat {
	least := byPairs(t, make([]int, len(t.Rows)))
	partitions(len(t.Rows), t.Clusters, nil, func(labels []int) { least = lesser(least, byPairs(t, labels)) })
	return least
}

func wholeGroup(t Table) Group {
	g := Group{WeightUnit: whole(2), WSSDUnit: whole(3), Tree: new(Node)}
	for i, w := range t.Weights {
		g.Members = append(g.Members, Member{i, one, mul(half, w)})
	}
	return g
}

func TestWSSDAndOneColumnAgainstBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 40 {
		table := randomTable(rng, 6, 1, 2+rng.IntN(4))
		table.Rows[0], table.Weights[rng.IntN(6)] = table.Rows[1], zero
		if got, want := must(table.OneColumn(t.Context(), func(int, int) {})), optimum(table); got.Cmp(want) != 0 {
			t.Errorf("%v: the optimum is %v, not %v", table, want, got)
		}
		table, labels := randomTable(rng, 5, 3, 3), []int{0, 2, rng.IntN(3), 2, 0}
		if got, want := must(table.WSSD(t.Context(), labels)), byPairs(table, labels); got.Cmp(want) != 0 {
			t.Errorf("%v: the wssd is %v, not %v", table, want, got)
		}
	}
}

// isDefinite decides by plain elimination whether s + e diag(w) is positive definite.
func isDefinite(s Symmetric, e *big.Rat, w []*big.Rat) bool {
	m := make(Symmetric, len(s))
	for a := range s {
		m[a] = slices.Clone(s[a])
		m.add(a, a, mul(e, w[a]))
	}
	for p := range m {
		if m[p][p].Sign() <= 0 {
			return false
		}
		for a := p + 1; a < len(m); a++ {
			for b := p + 1; b <= a; b++ {
				m.add(a, b, neg(quo(mul(m[a][p], m[b][p]), m[p][p])))
			}
		}
	}
	return true
}

func TestDefectAgainstElimination(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	for trial := range 300 {
		n := 2 + rng.IntN(5)
		factor, weights := vectors(rng, n, 1+rng.IntN(n), 5), make([]*big.Rat, n)
		s := must(products(t.Context(), factor, factor))
		s.add(0, 0, one)
		s.add(rng.IntN(n), rng.IntN(n), quo(whole(rng.IntN(3)-1), powerOfTwo(rng.IntN(260))))
		for a := range weights {
			weights[a] = quo(whole(3), powerOfTwo(rng.IntN(1+trial%2*80)))
		}
		e := must(Defect(t.Context(), s, weights))
		if !isDefinite(s, e, weights) {
			t.Errorf("trial %d: the defect %v is too small", trial, e)
		}
		negligible := quo(one, mul(powerOfTwo(60), slices.MaxFunc(weights, (*big.Rat).Cmp)))
		if e.Cmp(negligible) > 0 && isDefinite(s, mul(e, big.NewRat(98, 100)), weights) {
			t.Errorf("trial %d: the defect %v is far from the least", trial, e)
		}
	}
}

func randomProof(rng *rand.Rand, n int) *Proof {
	p := &Proof{Caps: fractions(rng, n*(n-1)/2, 9), Y: fractions(rng, n, 2), Tau: fractions(rng, 1, 2)[0], B: vectors(rng, n, rng.IntN(3), 1)}
	for range rng.IntN(3) {
		atoms := rng.Perm(n)
		p.Cuts = append(p.Cuts, Cut{atoms[0], atoms[1:min(n, 2+rng.IntN(3))], whole(rng.IntN(20))})
	}
	return p
}

// inner returns <s, Z> for a partition of the atoms.
func inner(s Symmetric, weights []*big.Rat, labels []int) *big.Rat {
	sum, sizes := zero, slices.Repeat([]*big.Rat{zero}, len(labels))
	for a, c := range labels {
		sizes[c] = add(sizes[c], weights[a])
	}
	for a, c := range labels {
		for b := range labels {
			if labels[b] == c {
				sum = add(sum, quo(s.At(a, b), sizes[c]))
			}
		}
	}
	return sum
}

// In a case that has joined atoms 1 and 3 and parted 0 and 2, any multipliers
// give an inequality that each partition meets. Y and Tau lose nothing.
func TestEveryTermHoldsForEveryPartition(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for trial := range 60 {
		table := randomTable(rng, 6, 2, 2+rng.IntN(2))
		g := wholeGroup(table)
		_, parted, _ := must(table.Root(t.Context(), g)).Split(t.Context(), 0, 2)
		c, _, _ := parted.Split(t.Context(), 1, 3)
		p, lossless := randomProof(rng, 5), trial%4 == 0
		if trial%4 < 3 {
			p.Caps = slices.Repeat([]*big.Rat{whole(1000)}, 10)
		}
		if trial%2 == 0 {
			p.Cuts = nil
		}
		if trial%4 < 2 {
			p.B = make([][]*big.Rat, 5)
		}
		q, bound := must(c.Inequality(t.Context(), p)), must(c.Check(t.Context(), p))
		partitions(5, table.Clusters, nil, func(labels []int) {
			if labels[0] == labels[2] {
				return
			}
			wssd := quo(byPairs(table, slices.Insert(slices.Clone(labels), 3, labels[1])), g.WSSDUnit)
			shown := add(inner(q.S, c.Weights, labels), q.Figure)
			if shown.Cmp(wssd) > 0 || bound.Cmp(shown) > 0 || lossless && shown.Cmp(wssd) != 0 {
				t.Fatalf("trial %d: %v costs %v, but the inequality gives %v and the bound %v", trial, labels, wssd, shown, bound)
			}
		})
	}
}

func TestNoHintMakesTheSpectralBoundFalse(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	positive := 0
	for trial := range 60 {
		table := randomTable(rng, 6, 5, 2)
		table.Weights[5] = whole(trial % 3)
		hint := Eigen{Centre: fractions(rng, 5, trial%4/3), ByRows: trial%2 == 0, Tau: whole(rng.IntN(9)), B: vectors(rng, 6-trial%2, 1, 1)}
		bound := must(table.Spectral(t.Context(), hint))
		if least := optimum(table); bound.Cmp(least) > 0 {
			t.Errorf("trial %d: the bound %v is above the optimum %v", trial, bound, least)
		}
		positive += bound.Sign()
	}
	if positive < 30 {
		t.Errorf("only %d bounds are above 0", positive)
	}
}

func TestWeightsBeyondTheTablesAreRejected(t *testing.T) {
	table := randomTable(rand.New(rand.NewPCG(5, 5)), 4, 2, 2)
	heavy, negative := wholeGroup(table), wholeGroup(table)
	heavy.Members[2].Share = sub(one, quo(one, powerOfTwo(200)))
	negative.WSSDUnit = whole(-1)
	for reason, groups := range map[string][]Group{
		"more than its share": {heavy}, "more than once": {wholeGroup(table), wholeGroup(table)}, "not positive": {negative},
	} {
		if _, err := table.Groups(t.Context(), groups); err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("got %v, want %q", err, reason)
		}
	}
}

// countdown is a context that ends once it has been asked so often.
type countdown struct {
	context.Context
	left int
}

func (c *countdown) Err() error {
	c.left--
	if c.left < 0 {
		return context.Canceled
	}
	return nil
}

func TestAnEndedContextGivesNoBound(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	table := randomTable(rng, 4, 2, 2)
	g, p := wholeGroup(table), randomProof(rng, 4)
	g.Tree = &Node{Second: 1, Together: new(Node), Apart: &Node{Proof: func() *Proof { return p }}}
	hint := Eigen{Centre: table.Rows[0], Tau: zero, B: make([][]*big.Rat, 2)}
	for name, bound := range map[string]func(context.Context) (*big.Rat, error){
		"groups":     func(ctx context.Context) (*big.Rat, error) { return table.Groups(ctx, []Group{g}) },
		"spectral":   func(ctx context.Context) (*big.Rat, error) { return table.Spectral(ctx, hint) },
		"one column": func(ctx context.Context) (*big.Rat, error) { return table.OneColumn(ctx, func(int, int) {}) },
	} {
		for asked, ended := 0, true; ended; asked++ {
			ctx := &countdown{t.Context(), asked}
			_, err := bound(ctx)
			ended = ctx.left < 0
			if ended != errors.Is(err, context.Canceled) || !ended && asked == 0 {
				t.Fatalf("%s, ended after %d questions: %v", name, asked, err)
			}
		}
	}
}
