package proof

// These tests do for the terms of constraints what rounding_test.go does for the others.

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sdpclust/sdpclust/cluster/internal/rules"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/cluster/proof/internal/exact"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

func ruled(x source.Rows, c rules.Constraints, s rules.Sharing) *rules.Table {
	return must(must(rules.New(x, c)).Shared(s))
}

func exactRuled(r *rules.Table) exact.Table {
	table := exactTable(r.Rows, 2)
	table.Constraints = exactConstraints(r)
	return table
}

func ruledTwin(t *testing.T, r *rules.Table) twin {
	members := everyRow(r.Rows)
	return twin{must(NewAtoms(r, r.Weights, members, 2)), must(exactRuled(r).Root(t.Context(), must(exactGroup(r.Rows, r, members, 2))))}
}

func encoded(cuts ...rules.Cut) []byte { return (&rules.Multipliers{Cuts: cuts}).Encode() }

// chain links the rows from first to before end.
func chain(first, end int) (links [][2]int) {
	for i := first + 1; i < end; i++ {
		links = append(links, [2]int{i - 1, i})
	}
	return links
}

func TestCostsOfLinkedRowsAreBelowTheExactOnes(t *testing.T) {
	check := func(what string, x source.Rows, links [][2]int) {
		c := ruledTwin(t, ruled(x, rules.Constraints{Together: links}, rules.Sharing{}))
		s := c.newSlack(uniformProof(c.Atoms, 1e9))
		for a := range c.Len() {
			for b, cost := range s.Row(a)[:a+1] {
				atMost(t, what, rational(cost), c.exact.Costs.At(a, b))
			}
		}
	}
	rng := rand.New(rand.NewPCG(7, 7))
	sets := slices.Concat(chain(0, 3), chain(3, 6))
	for range 20 {
		check("far from the origin", rowsOf(1, fill(8, func() float64 { return 1e13 + rng.NormFloat64() }), nil), sets)
	}
	// Every addition to the scatter after the first two rounds up.
	nudge := math.Sqrt(2 * gained)
	check("many rows", rowsOf(1, slices.Concat([]float64{1, -1}, slices.Repeat([]float64{nudge, -nudge}, 200), []float64{0}), nil), chain(0, 402))
}

// Each step of the centroid's sum is lost, beside a centroid that is nearly 0.
func TestACentroidIsWithinItsBlur(t *testing.T) {
	const n = 400
	points := linalg.Wrap(n+3, 1, slices.Concat([]float64{0, 1}, slices.Repeat([]float64{lost}, n), []float64{-1}))
	weights, centre := slices.Repeat([]float64{1}, n+3), make([]float64, 1)
	_, blur := centreOf(points, weights, inOrder(n+3), centre)
	atMost(t, "the error", minus(times(rational(lost), big.NewRat(n, n+3)), rational(centre[0])), rational(blur))
}

func TestAtomsAloneAreRoundedDown(t *testing.T) {
	for _, scale := range []float64{1, math.SmallestNonzeroFloat64 / gained} {
		// Every addition after the first rounds up.
		a := &Atoms{weights: slices.Repeat([]float64{1}, 50), costs: linalg.New(50, 50), rules: new(rules.Case), exponent: 900}
		sum := new(big.Rat)
		for i, cost := range append([]float64{1}, slices.Repeat([]float64{gained}, 49)...) {
			a.costs.Set(i, i, scale*cost)
			sum = plus(sum, rational(scale*cost))
		}
		// A cost that is too small to store may have been 0.
		atMost(t, "the sum", rational(must(a.alone())), times(sum, times(powerOfTwo(900), rational(math.Floor(scale)))))
	}
}

// The exact checker refuses sizes and limits that are rounded the wrong way.
func TestSizesAndLimitsAreRoundedToTheSafeSide(t *testing.T) {
	rng := rand.New(rand.NewPCG(8, 8))
	for trial := range 200 {
		n := 3 + rng.IntN(4)
		x, sizes := rowsOf(1, fill(n, rng.NormFloat64), nil), fill(n, func() float64 { return 1 + rng.Float64() })
		members := everyRow(x)
		if odd := float64(3 + 2*rng.IntN(30)); trial%2 == 0 {
			members[0].Share, sizes[0] = uint32(odd)*(WholeRow/64), 64/odd
		} else if trial%4 == 1 {
			sizes = append([]float64{math.SmallestNonzeroFloat64}, slices.Repeat([]float64{4}, n-1)...)
		}
		r := ruled(x, rules.Constraints{Sizes: sizes, Trim: rng.Float64(), MinSize: 1 + float64(trial%4/2)*rng.Float64(), MaxSize: 2 + rng.Float64()}, rules.Sharing{})
		if _, err := exactRuled(r).Root(t.Context(), must(exactGroup(x, r, members, 2))); err != nil {
			t.Fatalf("trial %d: %v", trial, err)
		}
	}
	r := ruled(rowsOf(1, []float64{0, 1, 2}, nil), rules.Constraints{Trim: 1}, rules.Sharing{Price: 3})
	atMost(t, "a tiny price", rational(r.Root(nil, 0, 1075).Price), times(rational(3), powerOfTwo(-1075)))
}

func TestTheFigureOfConstraintsIsRoundedDown(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 9))
	check := func(what string, c twin, p *Proof) {
		atMost(t, what, rational(c.rules.Figure(p.multipliers(), p.Unit, p.Y, c.weights)), must(c.exact.Inequality(t.Context(), exactProof(p))).Figure)
	}
	sizes := func(n int) []float64 { return fill(n, func() float64 { return 1 + rng.Float64()/10 }) }
	for range 40 {
		x := rowsOf(1, fill(6, rng.NormFloat64), sizes(6))
		c := ruledTwin(t, ruled(x, rules.Constraints{Trim: 2.5, Sizes: sizes(6)}, rules.Sharing{Price: rng.Float64()}))
		p := uniformProof(c.Atoms, 1e-9)
		p.Constraints = (&rules.Multipliers{Price: rng.Float64()}).Encode()
		check("the budget", c, p)

		_, c.Atoms, _ = c.Split(0, 0)
		_, c.exact, _ = c.exact.Split(t.Context(), 0, 0)
		check("the price", c, uniformProof(c.Atoms, 1e-30))

		c = ruledTwin(t, ruled(x, rules.Constraints{MinSize: 3, MaxSize: 3.5, Sizes: sizes(6)}, rules.Sharing{}))
		leak := rules.Cut{Form: rules.Leak, Choices: []uint8{1, 1, 0, 0, 0, 0}, Multiplier: 1}
		p = &Proof{Unit: 1, Caps: make([]float32, 15), Y: make([]float64, 6), Constraints: encoded(leak)}
		floor := c.rules.Floor(&leak, c.weights)
		atMost(t, "a leak", rational(floor), must(c.exact.Inequality(t.Context(), exactProof(p))).Figure)

		// Every addition after the first rounds up.
		leak.Multiplier = gained / floor
		p.Y[0], p.Constraints = 1, encoded(slices.Repeat([]rules.Cut{leak}, 40)...)
		check("many leaks", c, p)
	}
	c := ruledTwin(t, ruled(rowsOf(1, fill(40, rng.NormFloat64), nil), rules.Constraints{MinSize: 1}, rules.Sharing{}))
	p := uniformProof(c.Atoms, gained)
	p.Y[0] = 1
	check("many atoms", c, p)
}

// One large cut is followed by many that are lost beside it.
func TestSizeCutsAreWithinTheMatrixsAllowance(t *testing.T) {
	rng := rand.New(rand.NewPCG(10, 10))
	const n = 4
	for form := range rules.Leak + 1 {
		c := ruledTwin(t, ruled(rowsOf(1, fill(n, rng.NormFloat64), nil), rules.Constraints{MinSize: 1, MaxSize: 2}, rules.Sharing{}))
		p, cut := uniformProof(c.Atoms, 1e-15), rules.Cut{Form: form, Second: 1, Choices: []uint8{1, 0, 1, 0}, Multiplier: 0x1p50}
		small := cut
		small.Multiplier *= 0x1p-55
		p.Constraints = encoded(append([]rules.Cut{cut}, slices.Repeat([]rules.Cut{small}, 250)...)...)
		s, want := c.slackOf(p), must(c.exact.Inequality(t.Context(), exactProof(p))).S
		for a := range n {
			sum := new(big.Rat)
			for b, shrink := range s.shrink {
				wrong := minus(rational(s.At(max(a, b), min(a, b))), want.At(a, b))
				sum = plus(sum, times(wrong.Abs(wrong), rational(shrink)))
			}
			atMost(t, "a row", sum, rational(roundoff*float64(s.roundings)*s.sizes[a]))
		}
	}
}

func TestWhatSharingAddsIsRoundedUp(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 11))
	// check compares the bounds that follow from a sum that is so many times the offset.
	check := func(what string, r *rules.Table, offset *big.Rat, ratio float64) {
		sum := max(roundedUp(offset)*ratio, 1e-289)
		want := new(big.Rat).Quo(minus(rational(sum), offset), minus(rational(1), rational(r.Theta)))
		atMost(t, what, rational(r.Net(sum)), want)
	}
	ballast := func(what string, x source.Rows, ratio float64) {
		r, squares := ruled(x, rules.Constraints{MinSize: 1}, rules.Sharing{Ballast: []float64{0}, Theta: rng.Float64()}), new(big.Rat)
		for i := range x.Len {
			squares = plus(squares, times(rational(x.At(i, 0)), rational(x.At(i, 0))))
		}
		check(what, r, times(rational(r.Theta), squares), ratio)
	}
	for range 40 {
		x := rowsOf(1, fill(3, rng.NormFloat64), nil)
		for _, ratio := range []float64{1 + 1e-6, 1e6} {
			r := ruled(x, rules.Constraints{Trim: rng.Float64()}, rules.Sharing{Price: rng.Float64()})
			check("the price", r, times(rational(r.Price), rational(r.Trim)), ratio)
			ballast("the ballast", x, ratio)
		}
	}
	ballast("lost rows", rowsOf(1, append([]float64{1}, slices.Repeat([]float64{math.Sqrt(lost)}, 200)...), nil), 1+1e-6)
	// The offset is too small to store, and may be anything below the least float.
	x := rowsOf(1, []float64{0, 1e-200}, nil)
	for _, r := range []*rules.Table{
		ruled(x, rules.Constraints{Trim: 1e-200}, rules.Sharing{Price: 1e-200}),
		ruled(x, rules.Constraints{MinSize: 1}, rules.Sharing{Ballast: []float64{0}, Theta: 0.1}),
	} {
		atMost(t, "underflow", rational(r.Net(math.SmallestNonzeroFloat64)), new(big.Rat))
	}
}

func TestTheBallastIsRoundedDown(t *testing.T) {
	rng := rand.New(rand.NewPCG(12, 12))
	sumOf := func(values []float64) *big.Rat {
		sum := new(big.Rat)
		for _, v := range values {
			sum = plus(sum, rational(v))
		}
		return sum
	}
	for trial := range 60 {
		// The sum of the weights is rounded down as far as it goes, or up.
		tail := []float64{lost, gained, 1}[trial%3]
		weights := append([]float64{1}, slices.Repeat([]float64{tail}, 1+100*min(1, 2-trial%3))...)
		x, theta := rowsOf(1, make([]float64, len(weights)), weights), rng.Float64()
		r := ruled(x, rules.Constraints{MinSize: rng.Float64(), Sizes: weights}, rules.Sharing{Ballast: []float64{0}, Theta: theta})
		atMost(t, "the least weight", times(rational(r.LeastShare()), sumOf(weights)), rational(r.MinSize))
		share := times(rational(r.LeastShare()), new(big.Rat).Quo(rational(theta), minus(rational(1), rational(theta))))
		for _, group := range [][]float64{weights, {1}, {float64(1+trial) * math.SmallestNonzeroFloat64}} {
			atMost(t, "a group's", rational(r.BallastWeight(group)), times(share, sumOf(group)))
		}
	}
	tiny := must(rules.New(rowsOf(1, []float64{0, 1}, []float64{3, 2}), rules.Constraints{MinSize: 3 * math.SmallestNonzeroFloat64}))
	atMost(t, "a tiny share", times(rational(tiny.LeastShare()), rational(5)), times(rational(tiny.MinSize), rational(2)))
	tiny.MinSize = 2 * math.SmallestNonzeroFloat64
	atMost(t, "a tiny share", times(rational(tiny.LeastShare()), rational(5)), times(rational(tiny.MinSize), rational(2)))
}
