package bound

import (
	"math"

	"github.com/sdpclust/sdpclust/internal/linalg"
)

// budgetStep projects V on z <= 1 and on the budget, where z_a = (Vu)_a / u_a is how much of
// atom a is kept. The two nearly oppose each other, so they are met at once.
//
// The change is m u' + u m', with m_a = y_a / (2 u_a). It adds m + (m'u) u to Vu. So m_a
// makes up what Vu lacks of u, unless that would take y_a past the price of leaving
// the atom out. The price is the least at which the budget holds.
type budgetStep struct {
	u, lack, m []float64
	// loads has s_a / u_a, or +Inf for an atom that must be kept.
	loads []float64
	// along is m'u.
	along float64
}

// meetBudget replaces y and the price, and changes the values to match.
func (l *limits) meetBudget(u []float64, rho float64) {
	n := len(u)
	s := budgetStep{u: u, lack: make([]float64, n), m: make([]float64, n), loads: make([]float64, n)}
	before := make([]float64, n)
	for a := range u {
		row := l.values.row(a)
		linalg.Axpy(-u[a]/math.Sqrt2, row[:a], s.lack)
		s.lack[a] -= linalg.Dot(row[:a], u[:a])/math.Sqrt2 + row[a]*u[a]
		before[a], s.loads[a] = l.y[a]/(2*u[a]), math.Inf(1)
		if l.MayLeave(a) {
			s.loads[a] = l.Sizes[a] / u[a]
		}
	}
	s.along = linalg.Dot(before, u)
	linalg.Axpy(1+s.along, u, s.lack)
	linalg.Axpy(1, before, s.lack)
	l.price = s.leastPrice(l.Price/rho, l.price, l.Budget)
	for a, m := range s.m {
		l.y[a], before[a] = 2*u[a]*m, m-before[a]
	}
	for a, change := range before {
		row := l.values.row(a)
		linalg.Axpy(math.Sqrt2*change, u[:a], row)
		linalg.Axpy(math.Sqrt2*u[a], before[:a], row)
		row[a] += 2 * change * u[a]
	}
}

// leastPrice returns what must be added to the base price for the budget to hold,
// and leaves m set for it. The size left out falls as the price rises, and is piecewise
// linear, so the Illinois method finds it in a few steps from a guess.
func (s *budgetStep) leastPrice(base, guess, budget float64) float64 {
	const steps, closeShare, leastGuess = 60, 1e-10, 1e-12
	lo, hi := 0.0, max(guess, leastGuess)
	overLo := s.leftOut(base) - budget
	if overLo <= 0 {
		return 0
	}
	overHi := s.leftOut(base+hi) - budget
	for step := 0; overHi > 0 && step < steps; step++ {
		lo, overLo, hi = hi, overHi, 2*hi
		overHi = s.leftOut(base+hi) - budget
	}
	price, over, side := hi, overHi, 0
	for step := 0; math.Abs(over) > closeShare*budget && overHi < 0 && step < steps; step++ {
		price = (lo*overHi - hi*overLo) / (overHi - overLo)
		over = s.leftOut(base+price) - budget
		switch {
		case over > 0 && side > 0:
			overHi /= 2
		case over <= 0 && side < 0:
			overLo /= 2
		}
		if over > 0 {
			lo, overLo, side = price, over, 1
		} else {
			hi, overHi, side = price, over, -1
		}
	}
	return price
}

// leftOut sets m for a price, and returns the size that is then left out. Newton's
// method finds m'u, and ends once the same atoms are at their price twice.
func (s *budgetStep) leftOut(price float64) (size float64) {
	const steps = 30
	for range steps {
		sum, slope := 0.0, 1.0
		size = 0
		for a, u := range s.u {
			s.m[a] = s.lack[a] - s.along*u
			if most := price * s.loads[a] / 2; s.m[a] > most {
				size, s.m[a] = size+s.loads[a]*(s.m[a]-most), most
				sum += u * most
			} else {
				sum, slope = sum+u*s.lack[a], slope+u*u
			}
		}
		if sum/slope == s.along {
			break
		}
		s.along = sum / slope
	}
	return size
}

// doubtfulAtom returns the atom that X most clearly neither keeps nor leaves out.
func (s *solver) doubtfulAtom() (atom int, found bool) {
	const leastDoubt = 0.05
	if !s.limits.trimmed() {
		return 0, false
	}
	u, mixes, image := s.space.u, make([]float64, s.factor.Rows), make([]float64, len(s.roots))
	linalg.Gemv(linalg.NoTrans, 1, s.factor, u, 0, mixes)
	linalg.Gemv(linalg.Trans, 1, s.factor, mixes, 0, image)
	var most float64
	for a, v := range image {
		if doubt := min(v/u[a], 1-v/u[a]); doubt > leastDoubt && doubt*s.atoms.Weight(a) > most && s.limits.MayLeave(a) {
			atom, most = a, doubt*s.atoms.Weight(a)
		}
	}
	return atom, most > 0
}
