package exact

import (
	"context"
	"errors"
	"math/big"
	"slices"
)

// Proof holds the multipliers that bound one case. Each term below explains its own.
type Proof struct {
	// Caps has an entry for each pair of atoms a > b, at a(a-1)/2 + b.
	Caps []*big.Rat
	Cuts []Cut
	Y    []*big.Rat
	Tau  *big.Rat
	// B is given by columns, one for each atom.
	B [][]*big.Rat
	// Price is that of the budget of outliers, or nil for 0.
	Price    *big.Rat
	SizeCuts []SizeCut
}

// Cut names an apex and some other atoms, all different.
type Cut struct {
	Apex       int
	Others     []int
	Multiplier *big.Rat
}

// Inequality says that every partition of a case has wssd >= <S, Z> + Figure.
type Inequality struct {
	S      Symmetric
	Figure *big.Rat
}

// terms make up a proof. The first starts a true inequality. Each of the others
// knows a fact <A, Z> >= g about all partitions of the case, so it keeps the
// inequality true by taking A from S and adding g to the figure. A new kind of
// multiplier needs a field in Proof and one more function here.
var terms = []func(context.Context, *Case, *Proof, *Inequality) error{cappedCosts, cuts, rowSums, trace, lowRank, outliers, sizeCuts}

var errMisfit = errors.New("a proof's numbers are missing or do not fit its atoms")

// Inequality adds up the terms of a proof.
func (c *Case) Inequality(ctx context.Context, p *Proof) (*Inequality, error) {
	q := &Inequality{zeros(len(c.Weights)), zero}
	for _, term := range terms {
		if err := term(ctx, c, p, q); err != nil {
			return nil, err
		}
	}
	return q, nil
}

// Check returns the bound that a proof shows. Z is positive semidefinite and
// <diag(w), Z> <= K, so <S, Z> is at least -K times the defect of S.
func (c *Case) Check(ctx context.Context, p *Proof) (*big.Rat, error) {
	q, err := c.Inequality(ctx, p)
	if err != nil {
		return nil, err
	}
	defect, err := Defect(ctx, q.S, c.Weights)
	if err != nil {
		return nil, err
	}
	return sub(q.Figure, mul(whole(c.clusters), defect)), nil
}

// cappedCosts starts from wssd = <Costs, Z>. No entry of Z is negative, so a cost
// may be lowered. That of a pair kept apart meets a 0, and may be anything.
func cappedCosts(ctx context.Context, c *Case, p *Proof, q *Inequality) error {
	n := len(c.Weights)
	if len(p.Caps) != n*(n-1)/2 || slices.Contains(p.Caps, nil) {
		return errMisfit
	}
	apart := map[[2]int]bool{}
	for _, pair := range c.apart {
		apart[pair] = true
	}
	return eachPair(ctx, n, func(a, b int) {
		switch at := a*(a-1)/2 + b; {
		case a == b:
			q.S[a][b] = c.Costs[a][b]
		case apart[[2]int{b, a}]:
			q.S[a][b] = p.Caps[at]
		default:
			q.S[a][b] = lesser(c.Costs[a][b], p.Caps[at])
		}
	})
}

// cuts uses Z[a][a] - the sum of Z[a][j] + the sum of Z[j][l] over j < l >= 0, for
// the apex a and the others j and l. If t of those share a's cluster, its weight
// times the left side is at least (t-1)(t-2)/2.
func cuts(ctx context.Context, c *Case, p *Proof, q *Inequality) error {
	for _, cut := range p.Cuts {
		atoms := slices.Sorted(slices.Values(append([]int{cut.Apex}, cut.Others...)))
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case atoms[0] < 0 || slices.Max(atoms) >= len(c.Weights) || len(slices.Compact(atoms)) <= len(cut.Others):
			return errors.New("a cut names an atom twice, or one that does not exist")
		case cut.Multiplier == nil || cut.Multiplier.Sign() < 0:
			return errors.New("a cut's multiplier is missing or negative")
		}
		q.S.add(cut.Apex, cut.Apex, neg(cut.Multiplier))
		each := mul(half, cut.Multiplier) // an entry and its mirror image both count
		for i, j := range cut.Others {
			q.S.add(cut.Apex, j, each)
			for _, l := range cut.Others[:i] {
				q.S.add(j, l, neg(each))
			}
		}
	}
	return nil
}

// rowSums uses Zw = 1, by which <(Yw' + wY')/2, Z> is the sum of Y. Where atoms
// may be left out, the term outliers corrects that.
func rowSums(ctx context.Context, c *Case, p *Proof, q *Inequality) error {
	if len(p.Y) != len(c.Weights) || slices.Contains(p.Y, nil) {
		return errMisfit
	}
	var left, right [][]*big.Rat
	for a, y := range p.Y {
		q.Figure = add(q.Figure, y)
		minusHalf := neg(mul(half, y))
		left, right = append(left, []*big.Rat{minusHalf, c.Weights[a]}), append(right, []*big.Rat{c.Weights[a], minusHalf})
	}
	return q.addProducts(ctx, left, right)
}

// trace uses <Tau diag(w), Z> = K Tau. Where fewer clusters may be kept, that is
// still at least K Tau if Tau <= 0.
func trace(_ context.Context, c *Case, p *Proof, q *Inequality) error {
	if p.Tau == nil {
		return errMisfit
	}
	if p.Tau.Sign() > 0 && c.trimmed && c.least.Sign() <= 0 {
		return errors.New("a proof's tau is positive, though fewer than K clusters may be kept")
	}
	for a, w := range c.Weights {
		q.S.add(a, a, neg(mul(p.Tau, w)))
	}
	q.Figure = add(q.Figure, mul(whole(c.clusters), p.Tau))
	return nil
}

// lowRank uses that diag(1/w) - Z is positive semidefinite, by which <B'B, Z> is
// at most the sum of B[j][a]^2 / w[a].
func lowRank(ctx context.Context, c *Case, p *Proof, q *Inequality) error {
	if !isRectangle(p.B, len(c.Weights)) {
		return errMisfit
	}
	for a, column := range p.B {
		for _, v := range column {
			q.Figure = sub(q.Figure, quo(mul(v, v), c.Weights[a]))
		}
	}
	return q.addProducts(ctx, p.B, p.B)
}

func (q *Inequality) addProducts(ctx context.Context, left, right [][]*big.Rat) error {
	m, err := products(ctx, left, right)
	if err != nil {
		return err
	}
	return eachPair(ctx, len(m), func(a, b int) { q.S.add(a, b, m[a][b]) })
}
