package exact

import (
	"context"
	"math/big"
	"slices"
)

// These settle only how tight a defect is. A proof's own numbers have 53 bits.
const (
	// factorBits is the precision of a factor, beside the lightest weight.
	factorBits = 100
	// firstShiftBits is how far below the largest entry the search for a shift starts.
	firstShiftBits = 72
	// A shift grows by shiftGrowth until it is enough. The halvings then bring it
	// within 2% of the least that is.
	shiftGrowth, halvings = 16, 10
)

// Defect returns an e >= 0 for which s + e diag(weights) is positive
// semidefinite, and which is close to the least. The weights are positive.
//
// Take any shift and any matrix L, and let R = s + shift diag(weights) - LL'. If
// the magnitudes in each row a of R add up to at most r weights[a], then
// R + r diag(weights) is diagonally dominant, and e = shift + r will do. So the
// shift and L are hints, and only this function and residuals need an audit.
func Defect(ctx context.Context, s Symmetric, weights []*big.Rat) (*big.Rat, error) {
	largest := zero
	if err := eachPair(ctx, len(s), func(a, b int) { largest = greater(largest, new(big.Rat).Abs(s[a][b])) }); err != nil || largest.Sign() == 0 {
		return zero, err
	}
	heaviest, lightest := slices.MaxFunc(weights, (*big.Rat).Cmp), slices.MinFunc(weights, (*big.Rat).Cmp)
	unit := quo(largest, powerOfTwo(2*(factorBits+floor(heaviest, lightest).BitLen())))
	fixed := make([][]*big.Int, len(s))
	if err := eachPair(ctx, len(s), func(a, b int) { fixed[a] = append(fixed[a], floor(s[a][b], unit)) }); err != nil {
		return nil, err
	}
	// shifted returns s + shift diag(weights) in whole units, rounded down.
	shifted := func(shift *big.Rat) [][]*big.Int {
		m := make([][]*big.Int, len(s))
		for a, w := range weights {
			m[a] = append(slices.Clone(fixed[a][:a]), floor(add(s[a][a], mul(shift, w)), unit))
		}
		return m
	}
	shift, factor := findShift(ctx, shifted, quo(largest, mul(heaviest, powerOfTwo(firstShiftBits))))
	sums, err := residuals(ctx, shifted(shift), factor)
	if err != nil {
		return nil, err
	}
	r := zero
	for a, w := range weights {
		// Rounding to whole units moved each entry of the row by less than one.
		sum := add(new(big.Rat).SetInt(&sums[a]), whole(len(s)))
		r = greater(r, quo(mul(sum, unit), w))
	}
	return add(shift, r), nil
}

// residuals returns the sum of the magnitudes in each row of m - LL'.
func residuals(ctx context.Context, m, l [][]*big.Int) ([]big.Int, error) {
	sums := make([]big.Int, len(m))
	return sums, eachPair(ctx, len(m), func(a, b int) {
		entry := dot(l[b], l[a])
		entry.Abs(entry.Sub(m[a][b], entry))
		sums[a].Add(&sums[a], entry)
		if a != b {
			sums[b].Add(&sums[b], entry)
		}
	})
}

// findShift returns 0, or else about the least shift from first on, with which
// the matrix has a factor. It finds one unless the context ends.
func findShift(ctx context.Context, shifted func(*big.Rat) [][]*big.Int, first *big.Rat) (*big.Rat, [][]*big.Int) {
	low, high := zero, zero
	factor := cholesky(ctx, shifted(high))
	for factor == nil && ctx.Err() == nil {
		low, high = high, greater(first, mul(high, whole(shiftGrowth)))
		factor = cholesky(ctx, shifted(high))
	}
	for i := 0; i < halvings && low.Sign() > 0; i++ {
		middle := mul(half, add(low, high))
		if l := cholesky(ctx, shifted(middle)); l != nil {
			high, factor = middle, l
		} else {
			low = middle
		}
	}
	return high, factor
}

// cholesky overwrites m with a triangle of integers L for which LL' is close to
// m, and returns it. It returns nil if a pivot is not positive.
func cholesky(ctx context.Context, m [][]*big.Int) [][]*big.Int {
	for a, row := range m {
		for b := range row {
			rest := dot(row[:b], m[b])
			rest.Sub(row[b], rest)
			switch {
			case b < a:
				row[b] = rest.Quo(rest, m[b][b])
			case rest.Sign() <= 0 || ctx.Err() != nil:
				return nil
			default:
				row[b] = rest.Sqrt(rest)
			}
		}
	}
	return m
}

func powerOfTwo(exponent int) *big.Rat {
	return new(big.Rat).SetInt(new(big.Int).Lsh(big.NewInt(1), uint(exponent)))
}
