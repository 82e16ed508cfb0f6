package proof

// These tests hold the allowances for rounding in a group's bound against exact
// arithmetic, on inputs where rounding decides. Each fails if its allowance is
// taken out. Where another allowance would hide that, it checks the step alone.

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/cluster/proof/internal/exact"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// Added to 1, lost is rounded away, and gained is nearly doubled.
const lost, gained = 0.49 * 0x1p-52, 0.51 * 0x1p-52

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func plus(a, b *big.Rat) *big.Rat  { return new(big.Rat).Add(a, b) }
func minus(a, b *big.Rat) *big.Rat { return new(big.Rat).Sub(a, b) }
func times(a, b *big.Rat) *big.Rat { return new(big.Rat).Mul(a, b) }

func atMost(t *testing.T, what string, low, high *big.Rat) {
	t.Helper()
	if low.Cmp(high) > 0 {
		t.Fatalf("%s: %v is above %v by %v", what, roundedUp(low), roundedUp(high), roundedUp(minus(low, high)))
	}
}

func fill(n int, value func() float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = value()
	}
	return values
}

func rowsOf(columns int, data, weights []float64) source.Rows {
	return source.Hold(linalg.Wrap(len(data)/columns, columns, data), weights)
}

func everyRow(x source.Rows) (members []Member) {
	for i := range x.Len {
		members = append(members, Member{i, WholeRow})
	}
	return members
}

// twin is one case of two clusters, as each of the checkers states it.
type twin struct {
	*Atoms
	exact *exact.Case
}

func newTwin(t *testing.T, x source.Rows) twin {
	members := everyRow(x)
	return twin{must(NewAtoms(x, x.Weights, members, 2)), must(exactTable(x, 2).Root(t.Context(), must(exactGroup(x, nil, members, 2))))}
}

func (c twin) join(t *testing.T, first, second int) twin {
	together, _, _ := c.exact.Split(t.Context(), first, second)
	return twin{c.merge(first, second), together}
}

// uniformProof caps each cost at c w_a w_b. Y = c w then leaves S diagonal.
func uniformProof(a *Atoms, c float64) *Proof {
	p := &Proof{Unit: c}
	for i, w := range a.weights {
		p.Y = append(p.Y, c*w)
		for _, other := range a.weights[:i] {
			p.Caps = append(p.Caps, float32(w*other))
		}
	}
	return p
}

// lastAccepted returns the greatest float for which ok holds, between two of one
// sign at which it does and does not.
func lastAccepted(yes, no float64, ok func(float64) bool) float64 {
	for {
		middle := math.Float64frombits(math.Float64bits(yes)/2 + math.Float64bits(no)/2)
		switch {
		case middle <= yes || middle >= no:
			return yes
		case ok(middle):
			yes = middle
		default:
			no = middle
		}
	}
}

func TestSharesAreRoundedDown(t *testing.T) {
	for odd := 3.0; odd < 64; odd += 2 {
		// The product is 1, give or take less than a rounding.
		x := rowsOf(1, []float64{0}, []float64{64 / odd})
		group := must(exactGroup(x, nil, []Member{{0, uint32(odd) * (WholeRow / 64)}}, 2))
		if _, err := exactTable(x, 2).Root(t.Context(), group); err != nil {
			t.Errorf("a share of %v/64: %v", odd, err)
		}
	}
}

func TestWeightsAreRoundedDownUntilTheirSumsAreExact(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 50 {
		given := fill(2+rng.IntN(100), rng.ExpFloat64)
		// Equal rows make one atom of them all, and one run of a column.
		x := rowsOf(1, make([]float64, len(given)), given)
		counted := slices.Clone(given)
		unit, sum := powerOfTwo(makeExact(counted)), new(big.Rat)
		for i, w := range counted {
			atMost(t, "a weight", times(rational(w), unit), rational(given[i]))
			sum = plus(sum, rational(w))
		}
		line, _, _ := newLine(x, inOrder(x.Len))
		for _, got := range []float64{newTwin(t, x).Weight(0), line[x.Len].weight} {
			if rational(got).Cmp(sum) != 0 {
				t.Fatalf("%d weights add up to %v, which is not exact", len(given), got)
			}
		}
	}
}

func inOrder(n int) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	return order
}

func TestCostsAreLoweredBelowTheExactOnes(t *testing.T) {
	check := func(what string, c twin) {
		s := c.newSlack(uniformProof(c.Atoms, 1e9))
		for a := range c.Len() {
			for b, cost := range s.Row(a)[:a+1] {
				atMost(t, what, rational(cost), c.exact.Costs.At(a, b))
			}
		}
	}
	rng := rand.New(rand.NewPCG(2, 2))
	for range 5 {
		check("one column", newTwin(t, rowsOf(1, fill(30, rng.NormFloat64), fill(30, rng.ExpFloat64))))
	}
	nudge := math.Sqrt(gained)
	wide := slices.Concat(make([]float64, 400), []float64{1}, slices.Repeat([]float64{nudge}, 399))
	check("many columns", newTwin(t, rowsOf(400, wide, nil)))

	c := newTwin(t, rowsOf(1, append([]float64{0, 1}, fill(60, func() float64 { return nudge * (1 + rng.Float64()/100) })...), nil))
	for c.Len() > 2 {
		c = c.join(t, 1, 2)
		check("many joins", c)
	}
}

// In each proof one kind of term dwarfs the others, so that nothing else pays for
// its rounding. The costs are far above the caps, so only the last atom's own,
// which is that of two rows, plays a part.
func TestEachRowOfTheMatrixIsWithinItsAllowance(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	const n = 5
	for name, enlarge := range map[string]func(*Proof){
		"a cap": func(p *Proof) { p.Caps[rng.IntN(len(p.Caps))] = -1e15 * (1 + rng.Float32()) },
		"a cut": func(p *Proof) { p.Cuts = []Cut{{0, [3]int32{1, 2, -1}, 1e15 * (1 + rng.Float32())}} },
		"y":     func(p *Proof) { p.Y[0] = 1 + rng.Float64() },
		"tau":   func(p *Proof) { p.Tau = -1 - rng.Float64() },
		"B":     func(p *Proof) { p.B = fill(n, rng.NormFloat64) },
		"many cuts": func(p *Proof) {
			p.Cuts = lostCuts(1e15, 200)
		},
		"many rows of B": func(p *Proof) {
			p.B = append(slices.Repeat([]float64{1}, n), slices.Repeat([]float64{0x1p-27}, 200*n)...)
		},
	} {
		for range 4 {
			weights := fill(n+1, func() float64 { return 1 + rng.Float64() })
			weights[0] *= 1e-6
			c := newTwin(t, rowsOf(2, fill(2*n+2, rng.NormFloat64), weights)).join(t, n-1, n)
			p := uniformProof(c.Atoms, 1e-15)
			c.exact.Costs[n-1][n-1] = rational(c.newSlack(p).At(n-1, n-1)) // as it was lowered
			enlarge(p)
			s, want := c.slackOf(p), must(c.exact.Inequality(t.Context(), exactProof(p))).S
			for a := range n {
				sum := new(big.Rat)
				for b, shrink := range s.shrink {
					wrong := minus(rational(s.At(max(a, b), min(a, b))), want.At(a, b))
					sum = plus(sum, times(wrong.Abs(wrong), rational(shrink)))
				}
				atMost(t, name, sum, rational(roundoff*float64(s.roundings)*s.sizes[a]))
			}
		}
	}
}

// lostCuts returns one cut, and then many that are too small to change its sums.
func lostCuts(multiplier float32, count int) []Cut {
	others := [3]int32{1, -1, -1}
	return append([]Cut{{0, others, multiplier}}, slices.Repeat([]Cut{{0, others, multiplier * 0x1p-54}}, count)...)
}

// The entries are exact here, so the factorisation's own error is all there is.
func TestCholeskyPassesIndefiniteMatricesOnlyWithinItsAllowance(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	check := func(m linalg.Matrix) (indefinite bool) {
		n := m.Rows
		ones, want := slices.Repeat([]float64{1}, n), make(exact.Symmetric, n)
		defect := func(lowered float64) (float64, error) {
			s := slack{Matrix: m.Clone(), shrink: ones, sizes: make([]float64, n)}
			s.Row(n - 1)[n-1] = -lowered
			return s.defect()
		}
		edge := lastAccepted(-1e9, -1e-9, func(v float64) bool { _, err := defect(v); return err == nil })
		m.Set(n-1, n-1, -edge)
		for a := range want {
			want[a] = rationals(m.Row(a)[:a+1], 1)
		}
		least := must(exact.Defect(t.Context(), want, rationals(ones, 1)))
		atMost(t, "the defect", least, rational(must(defect(edge))))
		return roundedUp(least) > 1e-20
	}
	indefinite := 0
	for range 30 {
		n := 2 + rng.IntN(5)
		m := linalg.New(n, n)
		linalg.Syrk(linalg.NoTrans, 1, linalg.Wrap(n, n, fill(n*n, rng.NormFloat64)), 0, m)
		if check(m) {
			indefinite++
		}
	}
	if indefinite < 5 {
		t.Errorf("only %d of the matrices that passed are indefinite", indefinite)
	}
	// The last pivot subtracts one large square, and many that are lost beside it.
	const n = 100
	for _, large := range []int{0, n - 2} {
		m := linalg.New(n, n)
		for j := range n - 1 {
			m.Set(j, j, 0x1p-20)
			m.Set(n-1, j, 0x1p-10*math.Sqrt(lost))
		}
		m.Set(large, large, 1)
		m.Set(n-1, large, 1)
		check(m)
	}
}

func TestTheFigureIsRoundedDown(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 5))
	check := func(what string, c twin, p *Proof) {
		want := must(c.exact.Inequality(t.Context(), exactProof(p))).Figure
		for _, defect := range []float64{0, 1e-9} {
			atMost(t, what, rational(c.figure(p, defect)), minus(want, rational(float64(c.clusters)*defect)))
		}
	}
	for range 20 {
		c := newTwin(t, rowsOf(1, fill(4, rng.NormFloat64), fill(4, rng.ExpFloat64)))
		y, tau, b := uniformProof(c.Atoms, 1e-9), uniformProof(c.Atoms, 1e-9), uniformProof(c.Atoms, 1e-9)
		y.Y, tau.Tau, b.B = fill(4, rng.NormFloat64), rng.NormFloat64(), fill(8, rng.NormFloat64)
		check("y", c, y)
		check("tau", c, tau)
		check("B", c, b)
	}
	// Every addition after the first rounds up.
	c := newTwin(t, rowsOf(1, fill(40, rng.NormFloat64), nil))
	p := uniformProof(c.Atoms, gained)
	p.Y[0] = 1
	check("many atoms", c, p)
}

// Tau is raised to the last float that the verifier accepts.
func TestProofsAtTheEdgeShowNoMoreThanInExactArithmetic(t *testing.T) {
	rng := rand.New(rand.NewPCG(6, 6))
	for name, kind := range map[string]struct {
		spread, cap float64
		cuts        int
	}{
		"plain":             {1, 1e-6, 0},
		"lost cuts":         {1, 1e-6, 3000},
		"subnormal proofs":  {1e100, 1e-320, 0},
		"subnormal results": {1e-158, 1e-6, 0},
	} {
		for range 6 {
			c := newTwin(t, rowsOf(3, fill(27, func() float64 { return kind.spread * rng.NormFloat64() }), fill(9, func() float64 { return 1 + rng.Float64() })))
			p := uniformProof(c.Atoms, kind.cap*(1+rng.Float64()))
			p.Cuts = lostCuts(1+rng.Float32(), kind.cuts)
			p.B = fill(c.Len(), func() float64 { return math.Sqrt(kind.cap) * rng.NormFloat64() / 10 })
			p.Tau = lastAccepted(-1, -math.SmallestNonzeroFloat64, func(tau float64) bool {
				p.Tau = tau
				_, err := c.Check(p)
				return err == nil
			})
			shown := must(c.exact.Check(t.Context(), exactProof(p)))
			if shown.Sign() <= 0 {
				t.Fatalf("%s: the proof shows nothing", name)
			}
			atMost(t, name, rational(must(c.Check(p))), times(shown, powerOfTwo(c.exponent)))
		}
	}
}

func TestSumIsRoundedDown(t *testing.T) {
	for _, count := range []int{1, 2, 100} {
		bounds, sum := append([]float64{1}, slices.Repeat([]float64{gained}, count)...), new(big.Rat)
		for _, bound := range bounds {
			sum = plus(sum, rational(bound))
		}
		atMost(t, "the sum", rational(Sum(bounds)), sum)
	}
}
