package exact

import (
	"context"
	"errors"
	"math/big"
	"slices"
)

// outliers corrects rowSums, since Zw is 0 for an atom that is left out. Such an
// atom pays the case's price instead of its Y. It may be charged the proof's Price
// too, if Price times the budget is given back.
func outliers(_ context.Context, c *Case, p *Proof, q *Inequality) error {
	own := zero
	if p.Price != nil {
		own = p.Price
	}
	if own.Sign() < 0 {
		return errors.New("a proof's price is negative")
	}
	if !c.trimmed {
		return nil
	}
	q.Figure = add(q.Figure, sub(c.paid, mul(own, c.budget)))
	for a, y := range p.Y {
		if c.mayLeave(a) {
			q.Figure = add(q.Figure, lesser(zero, sub(mul(add(c.price, own), c.sizes[a]), y)))
		}
	}
	return nil
}

// SizeCut is one of five inequalities that follow from the limits. Let t_c be
// Z[A][B] if atom c shares a cluster with A and B, and else 0. With the sizes s,
//
//	0: the sum of s_c t_c             >= least Z[A][B]
//	1: the sum of s_c t_c             <= most Z[A][B]
//	2: the sum of s_c (Z[A][c] - t_c) >= least (Z[A][A] - Z[A][B])
//	3: the sum of s_c (Z[A][c] - t_c) <= most (Z[A][A] - Z[A][B])
//
// since each sum is the last factor on its right times the size of A's cluster. Each
// atom's choice replaces its t_c on the safe side. Form 4 is that of leak.
type SizeCut struct {
	Form, A, B int
	Choices    []uint8
	Multiplier *big.Rat
}

// entry stands for Z[i][j] times a sign.
type entry struct{ i, j, sign int }

// standIns returns sums that are at least t_c, or else at most t_c.
func standIns(a, b, c int, above bool) [][]entry {
	if above {
		return [][]entry{{{a, b, 1}}, {{a, c, 1}}, {{b, c, 1}}}
	}
	return [][]entry{nil, {{a, b, 1}, {a, c, 1}, {a, a, -1}}, {{a, b, 1}, {b, c, 1}, {b, b, -1}}, {{a, c, 1}, {b, c, 1}, {c, c, -1}}}
}

func sizeCuts(ctx context.Context, c *Case, p *Proof, q *Inequality) error {
	n := len(c.sizes)
	for _, cut := range p.SizeCuts {
		switch {
		case ctx.Err() != nil:
			return ctx.Err()
		case min(cut.Form, cut.A, cut.B) < 0 || cut.Form > 4 || max(cut.A, cut.B) >= n || len(cut.Choices) != n:
			return errors.New("a size cut does not fit its case")
		case cut.Multiplier == nil || cut.Multiplier.Sign() < 0:
			return errors.New("a size cut's multiplier is missing or negative")
		case cut.Form == 4:
			c.leak(cut, q)
		default:
			if err := c.pairSize(cut, q); err != nil {
				return err
			}
		}
	}
	return nil
}

// take subtracts an amount times some entries of Z from <S, Z>.
func (q *Inequality) take(amount *big.Rat, entries ...entry) {
	for _, e := range entries {
		each := mul(amount, whole(-e.sign))
		if e.i != e.j {
			each = mul(half, each) // an entry and its mirror image both count
		}
		q.S.add(e.i, e.j, each)
	}
}

func (c *Case) pairSize(cut SizeCut, q *Inequality) error {
	a, b, own := cut.A, cut.B, cut.Form >= 2
	// The inequality says that factor times (left - right) is not negative.
	factor, limit := cut.Multiplier, c.least
	if cut.Form%2 == 1 {
		factor, limit = neg(factor), c.most
	}
	for atom, choice := range cut.Choices {
		options, amount := standIns(a, b, atom, cut.Form == 0 || cut.Form == 3), mul(factor, c.sizes[atom])
		if int(choice) >= len(options) {
			return errors.New("a size cut has a choice that does not exist")
		}
		if own {
			q.take(amount, entry{a, atom, 1})
			amount = neg(amount)
		}
		q.take(amount, options[choice]...)
	}
	if own {
		q.take(mul(factor, limit), entry{a, a, -1}, entry{a, b, 1})
	} else {
		q.take(mul(factor, limit), entry{a, b, -1})
	}
	return nil
}

// leak is about the sum of s_a s_b Z[a][b], over a in the set of atoms whose choice
// is not 0, and b outside. Let bulk be the least s/w. A cluster of size S with r of it
// in the set adds at least bulk r (S - r) / S, and so at least bulk h(min(r, S - r, least/2)),
// with the concave h(r) = r (least - r) / least. If nothing is left out, and the set's size
// is at least d from every sum of whole clusters, the min(r, S - r) add up to at least d.
func (c *Case) leak(cut SizeCut, q *Inequality) {
	size, bulks := zero, make([]*big.Rat, len(c.sizes))
	for a, s := range c.sizes {
		bulks[a] = quo(s, c.Weights[a])
		if cut.Choices[a] == 0 {
			continue
		}
		size = add(size, s)
		for b, other := range c.sizes {
			if cut.Choices[b] == 0 {
				q.take(mul(cut.Multiplier, mul(s, other)), entry{a, b, 1})
			}
		}
	}
	if c.trimmed || c.least.Sign() <= 0 || c.most.Cmp(c.least) < 0 {
		return
	}
	full := new(big.Rat).SetInt(floor(size, c.most))
	d := greater(zero, lesser(sub(size, mul(full, c.most)), sub(mul(add(full, one), c.least), size)))
	h := quo(mul(d, sub(c.least, d)), c.least)
	q.Figure = add(q.Figure, mul(cut.Multiplier, mul(slices.MinFunc(bulks, (*big.Rat).Cmp), h)))
}
