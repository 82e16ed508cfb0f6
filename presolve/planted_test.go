package presolve_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/presolve"
	"github.com/sdpclust/sdpclust/sdp"
)

// plant is a problem in one dense block whose two values are known. That of an
// infeasible primal is -Inf, and that of an infeasible dual +Inf.
type plant struct {
	kind         string
	f            []*mat.Dense // F0 first
	c            []float64    // with a 0 for F0
	primal, dual float64
}

func newPlant(kind string, order int, primal, dual float64) *plant {
	return &plant{kind: kind, f: []*mat.Dense{mat.NewDense(order, order, nil)}, c: []float64{0}, primal: primal, dual: dual}
}

// set gives the last matrix entries, as row, column and value in turn.
func (p *plant) set(entries ...float64) *plant {
	for f := p.f[len(p.f)-1]; len(entries) > 0; entries = entries[3:] {
		f.Set(int(entries[0]), int(entries[1]), entries[2])
		f.Set(int(entries[1]), int(entries[0]), entries[2])
	}
	return p
}

func (p *plant) equal(rhs float64, entries ...float64) *plant {
	p.f, p.c = append(p.f, mat.NewDense(p.order(), p.order(), nil)), append(p.c, rhs)
	return p.set(entries...)
}

func (p *plant) order() int { return p.f[0].RawMatrix().Rows }

// randomPlant leaves the last two rows alone. bits bounds the logarithm of a huge solution.
func randomPlant(rng *rand.Rand, bits int) *plant {
	inf, a := math.Inf(1), float64(1+rng.IntN(4))
	small := math.Ldexp(1, -4-rng.IntN(bits/2-3))
	switch rng.IntN(11) {
	case 0: // X00 = 0, so X11 = a; but Z22 = 0, so y2 = 0
		return newPlant("gap", 5, -a, 0).set(1, 1, -1).equal(0, 0, 0, 1).equal(a, 1, 1, 1, 0, 2, 1)
	case 1: // the same, at the end of a chain
		return newPlant("deep gap", 6, -a, 0).set(2, 2, -1).equal(0, 0, 0, 1).equal(0, 1, 1, 1, 0, 3, 1).equal(a, 2, 2, 1, 1, 3, 1)
	case 2:
		return newPlant("infinite gap", 4, 0, inf).set(0, 1, a).equal(0, 0, 0, 1)
	case 3: // X11 >= 1/small²
		return newPlant("huge X", 4, -1/small/small, -1/small/small).set(1, 1, -1).equal(1, 0, 0, 1).equal(2, 0, 1, small)
	case 4: // y >= 1/small²
		return newPlant("huge y", 4, 1/small/small, 1/small/small).set(0, 1, -1/small, 1, 1, -1).equal(1, 0, 0, 1)
	case 5: // 2 small X01 = 1 + X00, which makes X11 >= 1/small² at X00 = 1
		return newPlant("nearly a ray", 4, -1/small/small, -1/small/small).set(1, 1, -1).equal(1, 0, 0, -1, 0, 1, small)
	case 6: // each X(i,i) is at least the square of the last, from 2 on
		k := 3 + rng.IntN(min(5, bits/10))
		value := -math.Pow(2, math.Pow(2, float64(k)))
		p := newPlant("repeated squares", k+3, value, value).set(float64(k), float64(k), -1).equal(1, 0, 0, 1).equal(4, 0, 1, 1)
		for i := 2.0; i <= float64(k); i++ {
			p.equal(0, 0, i, 1, i-1, i-1, -2)
		}
		return p
	case 7:
		return newPlant("weakly infeasible X", 5, -inf, 0).equal(0, 0, 0, 1).equal(-a, 1, 1, 1, 0, 2, 1)
	case 8:
		return newPlant("infeasible X", 4, -inf, -inf).set(0, 0, -1, 1, 1, -1).equal(1, 0, 0, 1).equal(1, 1, 1, 1).equal(2+a, 0, 1, 1)
	case 9:
		return newPlant("infeasible y", 4, inf, inf).set(0, 0, a, 1, 1, 1).equal(1, 0, 0, 1, 1, 1, -1)
	}
	return newPlant("unbounded without a ray", 5, inf, inf).set(0, 1, a, 2, 2, -1).equal(1, 0, 0, 1).equal(1, 2, 2, 1)
}

// addRegularPart uses the last two rows for max 2 X12 with X11 = X22 = 1.
func (p *plant) addRegularPart() {
	i, j := p.order()-2, p.order()-1
	p.f[0].Set(i, j, 1)
	p.f[0].Set(j, i, 1)
	p.equal(1, float64(i), float64(i), 1).equal(1, float64(j), float64(j), 1)
	p.primal, p.dual = p.primal+2, p.dual+2
}

// disguise mixes the constraints, changes the basis and scales. With exact, the
// basis is of small integers and the scales are powers of two, so nothing is rounded.
func (p *plant) disguise(rng *rand.Rand, exact bool) {
	n, m, spread := p.order(), len(p.f)-1, []int{0, 4, 12}[rng.IntN(3)]
	factor := func() float64 {
		if exact {
			return math.Ldexp(1, rng.IntN(2*spread+1)-spread)
		}
		return math.Exp2(float64(spread) * (2*rng.Float64() - 1))
	}
	for range rng.IntN(m + 1) {
		if i, j, w := 1+rng.IntN(m), 1+rng.IntN(m), float64(2*rng.IntN(2)-1); i != j {
			var multiple mat.Dense
			multiple.Scale(w, p.f[j])
			p.f[i].Add(p.f[i], &multiple)
			p.c[i] += w * p.c[j]
		}
	}
	congruence := func(set func(t *mat.Dense)) {
		t := mat.NewDense(n, n, nil)
		for i := range n {
			t.Set(i, i, 1)
		}
		set(t)
		for _, f := range p.f {
			f.Product(t.T(), mat.DenseCopyOf(f), t)
		}
	}
	for range rng.IntN(2 * n) {
		i, j, angle := rng.IntN(n), rng.IntN(n), 2*math.Pi*rng.Float64()
		congruence(func(t *mat.Dense) {
			switch {
			case i == j:
			case exact:
				t.Set(i, j, math.Copysign(1, angle-math.Pi))
			default:
				t.Set(i, i, math.Cos(angle))
				t.Set(j, j, math.Cos(angle))
				t.Set(i, j, math.Sin(angle))
				t.Set(j, i, -math.Sin(angle))
			}
		})
	}
	congruence(func(t *mat.Dense) {
		for i := range n {
			t.Set(i, i, factor())
		}
	})
	for i := 1; i <= m; i++ {
		w := factor()
		p.f[i].Scale(w, p.f[i])
		p.c[i] *= w
	}
}

func (p *plant) problem() *sdp.Problem {
	q := &sdp.Problem{Blocks: []int{p.order()}}
	for k, f := range p.f {
		var entries []sdp.Entry
		for i := range p.order() {
			for j := i; j < p.order(); j++ {
				if v := f.At(i, j); v != 0 {
					entries = append(entries, sdp.Entry{Row: i, Col: j, Value: v})
				}
			}
		}
		if k == 0 {
			q.Objective = entries
		} else {
			q.Constraints = append(q.Constraints, sdp.Constraint{Entries: entries, RHS: p.c[k]})
		}
	}
	return q
}

// judge reports whether s claims something, and whether that is true.
func (p *plant) judge(s *sdp.Solution) (claims, right bool) {
	near := func(got, want float64) bool {
		return !math.IsInf(want, 0) && math.Abs(got-want) <= 1e-4*(1+math.Abs(want))
	}
	switch s.Status {
	case sdp.Optimal:
		return true, near(s.PrimalObjective, p.primal) && near(s.DualObjective, p.dual)
	case sdp.PrimalOptimal:
		return true, near(s.PrimalObjective, p.primal)
	case sdp.DualOptimal:
		return true, near(s.DualObjective, p.dual)
	case sdp.PrimalInfeasible:
		return true, math.IsInf(p.primal, -1)
	case sdp.DualInfeasible:
		return true, math.IsInf(p.dual, 1)
	}
	return false, true
}

func TestNoConclusionOnAPlantedProblemIsWrong(t *testing.T) {
	count := 200
	if os.Getenv("SDPCLUST_SLOW") != "" {
		count = 2000
	}
	settings := []presolve.Settings{
		{}, {Method: presolve.None}, {Method: presolve.PSD}, {Method: presolve.DD},
		{Method: presolve.Full}, {Method: presolve.Full, Side: presolve.DualSide}, {Method: presolve.Full, Side: presolve.BothSides},
	}
	conclusive, tried, total := map[string]int{}, map[string]int{}, 0
	for seed := range count {
		rng, exact := rand.New(rand.NewPCG(uint64(seed), 12)), seed%3 > 0
		bits := 30 // rounding the data must leave the value alone
		if exact {
			bits = 64
		}
		p := randomPlant(rng, bits)
		p.addRegularPart()
		p.disguise(rng, exact)
		q, kind := p.problem(), fmt.Sprintf("%s, exact %v", p.kind, exact)
		alone, err := sdp.Solve(t.Context(), q, sdp.Settings{})
		if err != nil {
			t.Fatal(err)
		}
		other := settings[1+seed%(len(settings)-1)]
		for name, s := range map[string]*sdp.Solution{
			"sdp.Solve": alone, "defaults": &solve(t, q, settings[0]).Solution, fmt.Sprint(other.Method, " ", other.Side): &solve(t, q, other).Solution,
		} {
			claims, right := p.judge(s)
			if !right {
				t.Errorf("seed %d (%s), %s: %s at %g and %g, want %g and %g; %v",
					seed, kind, name, s.Status, s.PrimalObjective, s.DualObjective, p.primal, p.dual, s.Warnings)
			}
			if claims && name == "defaults" {
				conclusive[kind]++
				total++
			}
		}
		tried[kind]++
	}
	t.Logf("%d of %d are conclusive with the defaults: %v of %v", total, count, conclusive, tried)
	if 3*total < count {
		t.Errorf("only %d of %d are conclusive", total, count)
	}
}
