package exact

import (
	"context"
	"math/big"
	"slices"
)

// No rational is changed once it is made, so they are shared freely.
var zero, half, one = whole(0), big.NewRat(1, 2), whole(1)

func whole(n int) *big.Rat       { return big.NewRat(int64(n), 1) }
func neg(a *big.Rat) *big.Rat    { return new(big.Rat).Neg(a) }
func sub(a, b *big.Rat) *big.Rat { return add(a, neg(b)) }
func mul(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }
func quo(a, b *big.Rat) *big.Rat { return new(big.Rat).Quo(a, b) }

func add(a, b *big.Rat) *big.Rat {
	if a.Sign() == 0 {
		return b
	}
	return new(big.Rat).Add(a, b)
}

func lesser(a, b *big.Rat) *big.Rat  { return slices.MinFunc([]*big.Rat{a, b}, (*big.Rat).Cmp) }
func greater(a, b *big.Rat) *big.Rat { return slices.MaxFunc([]*big.Rat{a, b}, (*big.Rat).Cmp) }

// floor returns the greatest integer that is at most a / unit, for a positive unit.
func floor(a, unit *big.Rat) *big.Int {
	above := new(big.Int).Mul(a.Num(), unit.Denom())
	return above.Div(above, new(big.Int).Mul(a.Denom(), unit.Num()))
}

// Symmetric is a symmetric matrix, of which row a holds the entries up to [a][a].
type Symmetric [][]*big.Rat

func zeros(order int) Symmetric {
	s := make(Symmetric, order)
	for a := range s {
		s[a] = slices.Repeat([]*big.Rat{zero}, a+1)
	}
	return s
}

// At returns the entry in row a and column b.
func (s Symmetric) At(a, b int) *big.Rat { return s[max(a, b)][min(a, b)] }

// add adds v to an entry, and so to its mirror image.
func (s Symmetric) add(a, b int, v *big.Rat) { s[max(a, b)][min(a, b)] = add(s.At(a, b), v) }

// eachPair visits all b <= a < order, unless the context ends first.
func eachPair(ctx context.Context, order int, visit func(a, b int)) error {
	for a := 0; a < order && ctx.Err() == nil; a++ {
		for b := range a + 1 {
			visit(a, b)
		}
	}
	return ctx.Err()
}

// products returns the inner products of left[a] and right[b], which the caller
// knows to be symmetric.
func products(ctx context.Context, left, right [][]*big.Rat) (Symmetric, error) {
	l, lDenominator := integers(left)
	r, rDenominator := integers(right)
	s, denominator := zeros(len(left)), new(big.Int).Mul(lDenominator, rDenominator)
	return s, eachPair(ctx, len(s), func(a, b int) { s[a][b] = new(big.Rat).SetFrac(dot(l[a], r[b]), denominator) })
}

// integers puts vectors over one denominator, which spares reducing every sum.
func integers(vectors [][]*big.Rat) (numerators [][]*big.Int, denominator *big.Int) {
	denominator = big.NewInt(1)
	for _, v := range slices.Concat(vectors...) {
		denominator.Mul(denominator, new(big.Rat).SetFrac(denominator, v.Denom()).Denom())
	}
	numerators, unit := make([][]*big.Int, len(vectors)), new(big.Rat).SetFrac(big.NewInt(1), denominator)
	for a, vector := range vectors {
		for _, v := range vector {
			numerators[a] = append(numerators[a], floor(v, unit)) // a whole number already
		}
	}
	return numerators, denominator
}

// dot returns the inner product of x and as much of y.
func dot(x, y []*big.Int) *big.Int {
	var sum, product big.Int
	for i, v := range x {
		sum.Add(&sum, product.Mul(v, y[i]))
	}
	return &sum
}

func transpose(rows [][]*big.Rat) [][]*big.Rat {
	columns := make([][]*big.Rat, len(rows[0]))
	for _, row := range rows {
		for j, v := range row {
			columns[j] = append(columns[j], v)
		}
	}
	return columns
}

// isRectangle reports whether there are so many vectors, all of one length and
// with no number missing.
func isRectangle(vectors [][]*big.Rat, count int) bool {
	return len(vectors) == count && !slices.ContainsFunc(vectors, func(v []*big.Rat) bool {
		return len(v) != len(vectors[0]) || slices.Contains(v, nil)
	})
}
