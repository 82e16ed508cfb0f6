package proof

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/memory"
)

// OneColumn clusters numbers exactly, by dynamic programming over their sorted
// order. It returns a proven lower bound on the wssd, which is the optimum less
// an allowance for rounding, and the cluster of each number in an optimum, from 0
// for the least. Nil weights are ones.
func OneColumn(ctx context.Context, values, weights []float64, clusters int) (lower float64, assignments []int, err error) {
	x := source.Hold(linalg.Wrap(len(values), 1, values), weights)
	if err := checkAll(x); err != nil {
		return 0, nil, err
	}
	if clusters < 2 || clusters > len(values) {
		return 0, nil, fmt.Errorf("proof: %d numbers cannot be put in %d clusters", len(values), clusters)
	}
	if need := float64(len(values)) * float64(4*clusters+100); !memory.Fits(need) {
		return 0, nil, fmt.Errorf("%w: %d numbers in %d clusters need %s", ErrTooLarge, len(values), clusters, memory.Size(need))
	}
	order := make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Or(cmp.Compare(values[a], values[b]), a-b) })
	line, exponent, err := newLine(x, order)
	if err != nil {
		return 0, nil, err
	}
	least, starts, err := line.solve(ctx, clusters)
	if err != nil {
		return 0, nil, err
	}
	assignments = make([]int, len(values))
	for c, end := clusters-1, len(order); c > 0; c-- {
		start := int(starts[c][end])
		for _, i := range order[start:end] {
			assignments[i] = c
		}
		end = start
	}
	lower, err = unscale(line.lowered(least, clusters, scatterError), exponent)
	if err != nil {
		return 0, nil, fmt.Errorf("proof: %w", err)
	}
	return lower, assignments, nil
}

// The errors in the scatter of one run of numbers, as shares of the total.
const (
	// scatterError covers the roundings of centring, of the products and of [line.scatter].
	scatterError = 0x1p-48
	// prefixError is what the prefix sums lose with each number, beside the lightest weight.
	prefixError = 0x1p-76
)

// lowered takes the allowance for rounding off the least wssd that was found. An
// error can mislead every level of every recursion.
func (l line) lowered(least float64, clusters int, perScatter float64) float64 {
	n := float64(len(l) - 1)
	share := float64(clusters) * (math.Log2(n) + 2) * (perScatter + n*prefixError)
	return least - share*l[len(l)-1].squares.high - underflow
}

// long is a sum kept in two floats, with about 106 bits.
type long struct{ high, low float64 }

func (s long) plus(v float64) long {
	sum := s.high + v
	taken := sum - s.high
	low := s.low + ((s.high - (sum - taken)) + (v - taken))
	high := sum + low
	return long{high, low - (high - sum)}
}

func (s long) minus(t long) float64 { return (s.high - t.high) + (s.low - t.low) }

// prefix holds the sums over the first so many numbers. The weight is exact.
type prefix struct {
	weight       float64
	sum, squares long
}

// line has a prefix for each count of sorted, centred and scaled numbers.
type line []prefix

func newLine(x source.Rows, order []int) (l line, exponent int, err error) {
	scaled := make([]float64, len(order))
	for at, i := range order {
		scaled[at] = x.Weight(i)
	}
	weightExponent := makeExact(scaled)
	points, exponent, err := exactRows(x, order)
	if err != nil {
		return nil, 0, err
	}
	offset, _ := meanOffset(source.Hold(points, scaled), points.Row(0))
	centre := points.Data[0] + offset[0]
	l = make(line, len(order)+1)
	for i, w := range scaled {
		v := points.Data[i] - centre
		// The conversions keep the products from being fused into the sums.
		l[i+1] = prefix{l[i].weight + w, l[i].sum.plus(float64(w * v)), l[i].squares.plus(float64(w * v * v))}
	}
	return l, weightExponent + 2*exponent, nil
}

// scatter returns the wssd of numbers from to to-1 as one cluster.
func (l line) scatter(from, to int) float64 {
	a, b := &l[from], &l[to]
	if a.weight == b.weight {
		return 0
	}
	sum := b.sum.minus(a.sum)
	return b.squares.minus(a.squares) - sum*sum/(b.weight-a.weight)
}

// solve returns the least wssd, and for each c and j where the last cluster
// starts when the first j numbers form c+1.
func (l line) solve(ctx context.Context, clusters int) (least float64, starts [][]int32, err error) {
	const longScan = 1 << 14 // beside this many starts, a look at the context is free
	n := len(l) - 1
	best, next := make([]float64, n+1), make([]float64, n+1)
	for j := range best {
		best[j] = l.scatter(0, j)
	}
	starts = make([][]int32, clusters)
	for c := 1; c < clusters; c++ {
		starts[c] = make([]int32, n+1)
		// The best start never falls as j grows, so the middle j splits the
		// starts that the others need to try.
		var fill func(lo, hi, first, last int)
		fill = func(lo, hi, first, last int) {
			if lo > hi || last-first > longScan && ctx.Err() != nil {
				return
			}
			j := (lo + hi) / 2
			at, cheapest := first, math.Inf(1)
			for i := first; i <= min(last, j-1); i++ {
				if cost := best[i] + l.scatter(i, j); cost < cheapest {
					at, cheapest = i, cost
				}
			}
			next[j], starts[c][j] = cheapest, int32(at)
			fill(lo, j-1, first, at)
			fill(j+1, hi, at, last)
		}
		fill(c+1, n, c, n-1)
		if err := ctx.Err(); err != nil {
			return 0, nil, err
		}
		best, next = next, best
	}
	return best[n], starts, nil
}
