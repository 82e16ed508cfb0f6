package proof

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/internal/rules"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// Proof is a lower bound on the wssd of one case, with n atoms of weights w.
//
// Let E be the costs, lowered to the Caps, and
//
//	S = E - sum of Multiplier times A over the Cuts - (Y w' + w Y')/2 - Tau diag(w) + B'B.
//
// If S is positive semidefinite, every partition in the case has
//
//	wssd >= sum(Y) + K Tau - the sum of B[j][a]^2 / w[a],
//
// because its Z has no negative entry, Zw = 1, the sum of w[a] Z[a][a] is K,
// diag(1/w) - Z is positive semidefinite, and it meets every cut.
type Proof struct {
	// Unit multiplies the caps and the cuts' multipliers. It is positive.
	Unit float64
	// Caps has an entry for each pair of atoms a > b, at a(a-1)/2 + b. Where it is
	// below the pair's cost, or the pair is kept apart, it replaces that cost.
	Caps []float32
	Cuts []Cut
	// Y has an entry for each atom.
	Y   []float64
	Tau float64
	// B has up to K rows of n entries, one after the other.
	B []float64
	// Constraints has the multipliers of a table's constraints, as a certificate of
	// format 2 holds them. It is empty without any.
	Constraints []byte
}

// Cut stands for an inequality that every partition meets: with the apex a and
// one to three other atoms,
//
//	<A, Z> = Z[a][a] - the sum of Z[a][j] + the sum of Z[j][l] over j < l >= 0.
//
// If t of the others are in a's cluster, its weight times this is at least
// (t-1)(t-2)/2.
type Cut struct {
	Apex int32
	// Others lists the other atoms, followed by -1 in unused places.
	Others [3]int32
	// Multiplier is not negative.
	Multiplier float32
}

// others returns the used places of c.Others.
func (c *Cut) others() []int32 {
	used := len(c.Others)
	for used > 0 && c.Others[used-1] == -1 {
		used--
	}
	return c.Others[:used]
}

// ErrIndefinite says that the matrix S of a [Proof] could not be shown to be
// positive semidefinite.
var ErrIndefinite = errors.New("the proof's matrix is not positive definite")

// Check returns what p proves about this case, in the table's units.
func (a *Atoms) Check(p *Proof) (float64, error) {
	if err := p.validate(a.Len(), a.clusters); err != nil {
		return 0, err
	}
	m, err := rules.Decode(p.Constraints, a.Len())
	if err := cmp.Or(err, a.rules.Validate(m, p.Tau)); err != nil {
		return 0, err
	}
	s := a.slackOf(p)
	defect, err := s.defect()
	if err != nil {
		return 0, err
	}
	return unscale(a.figure(p, defect), a.exponent)
}

// multipliers returns those of the constraints in a valid proof, or nil.
func (p *Proof) multipliers() *rules.Multipliers {
	m, _ := rules.Decode(p.Constraints, len(p.Y))
	return m
}

// factor returns B as a matrix.
func (p *Proof) factor() linalg.Matrix { return linalg.Wrap(len(p.B)/len(p.Y), len(p.Y), p.B) }

// figure returns the proof's bound in scaled units, less K times the defect of S
// and the rounding of its own sum, which is in proportion to its terms' magnitudes.
func (a *Atoms) figure(p *Proof, defect float64) float64 {
	k, b := float64(a.clusters), p.factor()
	value, size := k*p.Tau, k*math.Abs(p.Tau)
	y := p.Y
	if a.rules != nil {
		y = make([]float64, len(y))
		y[0] = a.rules.Figure(p.multipliers(), p.Unit, p.Y, a.weights)
	}
	for atom, w := range a.weights {
		var squares float64
		for j := range b.Rows {
			squares += b.At(j, atom) * b.At(j, atom)
		}
		value, size = value+(y[atom]-squares/w), size+(math.Abs(y[atom])+squares/w)
	}
	return value - k*defect - roundoff*float64(a.Len()+a.clusters+4)*size
}

func (p *Proof) validate(atoms, clusters int) error {
	if atoms == 0 || len(p.Y) != atoms || len(p.Caps) != atoms*(atoms-1)/2 || len(p.B)%atoms != 0 || len(p.B)/atoms > clusters {
		return fmt.Errorf("a proof's sizes do not fit its %d atoms", atoms)
	}
	bad := func(v float64) bool { return !finite(v) }
	if !(p.Unit > 0) || bad(p.Unit) || bad(p.Tau) || slices.ContainsFunc(p.Y, bad) || slices.ContainsFunc(p.B, bad) ||
		slices.ContainsFunc(p.Caps, func(v float32) bool { return bad(float64(v)) }) {
		return errors.New("a proof holds a number that is not finite, or a unit that is not positive")
	}
	for i := range p.Cuts {
		if err := p.Cuts[i].validate(atoms); err != nil {
			return fmt.Errorf("cut %d %w", i+1, err)
		}
	}
	return nil
}

func (c *Cut) validate(atoms int) error {
	if c.Multiplier < 0 || !finite(float64(c.Multiplier)) {
		return fmt.Errorf("has the multiplier %v", c.Multiplier)
	}
	outside, others := func(atom int32) bool { return atom < 0 || int(atom) >= atoms }, c.others()
	if len(others) == 0 || outside(c.Apex) || slices.ContainsFunc(others, outside) {
		return errors.New("names an atom that does not exist")
	}
	for i, atom := range others {
		if atom == c.Apex || slices.Contains(others[:i], atom) {
			return errors.New("names an atom twice")
		}
	}
	return nil
}

// slack is the lower triangle of a proof's S, with what bounds its rounding.
type slack struct {
	linalg.Matrix
	// shrink[a] is one over the largest power of two that is at most sqrt(w[a]).
	// Scaling S by it on both sides is exact, and evens out the weights.
	shrink []float64
	// sizes[a] sums the magnitudes of all terms in row a of S, each times the
	// shrink of its column.
	sizes []float64
	// roundings bounds the operations behind one entry.
	roundings int
}

// slackOf returns the S of a valid proof.
func (a *Atoms) slackOf(p *Proof) slack {
	s, b := a.newSlack(p), p.factor()
	s.subtractCuts(p)
	s.addLowRank(p, a.weights, b)
	// Each entry is a sum of at most this many terms, of few roundings each.
	s.roundings = len(p.Cuts) + b.Rows + 10
	if m := p.multipliers(); m != nil {
		s.subtractSizeCuts(a.rules, m.Cuts, p.Unit)
	}
	return s
}

// newSlack returns E, which is at most the exact costs wherever Z can be nonzero.
// A plain dual solution would subtract multipliers from the costs. Capping them
// instead keeps the sizes small, however far apart the clusters lie.
func (a *Atoms) newSlack(p *Proof) slack {
	n := a.Len()
	s := slack{Matrix: linalg.New(n, n), shrink: make([]float64, n), sizes: make([]float64, n)}
	for i, w := range a.weights {
		_, exponent := math.Frexp(w)
		s.shrink[i] = math.Ldexp(1, -((exponent - 1) >> 1))
	}
	lower := 1 - roundoff*float64(a.roundings)
	for i := range n {
		row, costs := s.Row(i), a.costs.Row(i)
		for j, limit := range p.Caps[i*(i-1)/2:][:i] {
			row[j] = min(lower*costs[j], p.Unit*float64(limit))
		}
		row[i] = lower * costs[i]
	}
	for _, pair := range a.apart {
		j, i := pair[0], pair[1]
		s.Set(i, j, p.Unit*float64(p.Caps[i*(i-1)/2+j]))
	}
	for i := range n {
		own := math.Abs(s.At(i, i)) * s.shrink[i]
		for j, v := range s.Row(i)[:i] {
			own += math.Abs(v) * s.shrink[j]
			s.sizes[j] += math.Abs(v) * s.shrink[i]
		}
		s.sizes[i] += own
	}
	return s
}

// add adds v to entries (i, j) and (j, i).
func (s *slack) add(i, j int32, v float64) {
	s.Data[int(max(i, j))*s.Stride+int(min(i, j))] += v
	s.sizes[i] += math.Abs(v) * s.shrink[j]
	if i != j {
		s.sizes[j] += math.Abs(v) * s.shrink[i]
	}
}

// subtractCuts uses symmetric matrices A, whose entries off the diagonal are 1/2
// and -1/2.
func (s *slack) subtractCuts(p *Proof) {
	for c := range p.Cuts {
		cut := &p.Cuts[c]
		multiplier, others := p.Unit*float64(cut.Multiplier), cut.others()
		s.add(cut.Apex, cut.Apex, -multiplier)
		for i, j := range others {
			s.add(cut.Apex, j, multiplier/2)
			for _, l := range others[:i] {
				s.add(j, l, -multiplier/2)
			}
		}
	}
}

// subtractSizeCuts also counts their roundings.
func (s *slack) subtractSizeCuts(c *rules.Case, cuts []rules.Cut, unit float64) {
	for at := range cuts {
		cut := &cuts[at]
		c.Terms(cut, func(i, j int, coefficient float64) {
			if i != j {
				coefficient /= 2
			}
			s.add(int32(i), int32(j), -(unit*cut.Multiplier)*coefficient)
		})
	}
	s.roundings += rules.EntryTerms * len(cuts)
}

// addLowRank adds the terms of Y, Tau and B.
func (s *slack) addLowRank(p *Proof, weights []float64, b linalg.Matrix) {
	for i, w := range weights {
		linalg.Axpy(-p.Y[i]/2, weights[:i+1], s.Row(i))
		linalg.Axpy(-w/2, p.Y[:i+1], s.Row(i))
		s.add(int32(i), int32(i), -p.Tau*w)
	}
	s.countProduct(p.Y, weights, 0.5)
	s.countProduct(weights, p.Y, 0.5)
	linalg.Syrk(linalg.Trans, 1, b, 1, s.Matrix)
	for j := range b.Rows {
		s.countProduct(b.Row(j), b.Row(j), 1)
	}
}

// countProduct adds the magnitudes of factor x y' to the sizes.
func (s *slack) countProduct(x, y []float64, factor float64) {
	var sum float64
	for j, v := range y {
		sum += math.Abs(v) * s.shrink[j]
	}
	for i, v := range x {
		s.sizes[i] += factor * math.Abs(v) * sum
	}
}

// defect returns an e such that the exact S, scaled, has no eigenvalue below -e.
// Then <S, Z> >= -K e. It adds two errors: that of a Cholesky factorisation
// which ran to its end, in any order of summation and fused or not (Demmel 1989),
// and that of the entries, whose largest row sum bounds its norm.
func (s *slack) defect() (float64, error) {
	var trace, largestRow float64
	for i, own := range s.shrink {
		row := s.Row(i)[:i+1]
		for j := range row {
			row[j] *= own * s.shrink[j]
		}
		trace, largestRow = trace+row[i], max(largestRow, own*s.sizes[i])
	}
	if !finite(trace + largestRow) {
		return 0, errors.New("the proof's matrix overflows")
	}
	// Cholesky fails on a pivot that is not finite, and every entry of the factor
	// is squared into one.
	if _, ok := linalg.Cholesky(s.Matrix); !ok {
		return 0, ErrIndefinite
	}
	return roundoff*(float64(s.Rows+2)*trace+float64(s.roundings)*largestRow) + underflow, nil
}
