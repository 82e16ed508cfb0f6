package rules

import (
	"errors"
	"math"
	"slices"
)

// Form names the inequality of a [Cut]. For its atoms a and b, let t_c be Z_ab if
// atom c is in a cluster with both, and else 0. With the sizes s, the sum of s_c t_c
// is Z_ab times the size of their cluster. The sum of s_c (Z_ac - t_c) is
// Z_aa - Z_ab times the size of a's cluster, which is then not b's.
type Form uint8

// The forms. The first four also hold for a = b.
const (
	// SharedLeast says that the sum of s_c t_c is at least Least Z_ab.
	SharedLeast Form = iota
	// SharedMost says that it is at most Most Z_ab.
	SharedMost
	// OwnLeast says that the sum of s_c (Z_ac - t_c) is at least Least (Z_aa - Z_ab).
	OwnLeast
	// OwnMost says that it is at most Most (Z_aa - Z_ab).
	OwnMost
	// Leak says that the sum of s_a s_b Z_ab, over a in a set and b outside, is at
	// least [Case.LeakFloor].
	Leak
)

// What stands in for t_c where the inequality needs it from above.
const (
	ByAB = iota // Z_ab
	ByAC        // Z_ac
	ByBC        // Z_bc
)

// What stands in for t_c from below.
const (
	ByZero = iota // 0
	ViaA          // Z_ab + Z_ac - Z_aa
	ViaB          // Z_ab + Z_bc - Z_bb
	ViaC          // Z_ac + Z_bc - Z_cc
)

const (
	// EntryTerms bounds the terms that one cut has for any one entry of Z.
	EntryTerms = 12
	// MaxLeaks in one proof keep a small file from asking for much work, since each
	// has terms all over Z.
	MaxLeaks = 256
)

// Cut is an inequality <A, Z> >= g that every partition within the limits meets.
type Cut struct {
	Form          Form
	First, Second int
	// Choices has for each atom what stands in for its t_c. For a leak it is 1 if
	// the atom is in the set, and else 0.
	Choices []uint8
	// Multiplier is not negative.
	Multiplier float64
}

// FromAbove reports whether t_c counts in favour of the inequality.
func (f Form) FromAbove() bool { return f == SharedLeast || f == OwnMost }

func (cut *Cut) validate(atoms int) error {
	most := uint8(ViaC)
	if cut.Form == Leak {
		most = 1
	} else if cut.Form.FromAbove() {
		most = ByBC
	}
	switch {
	case cut.Form > Leak || len(cut.Choices) != atoms || slices.Max(cut.Choices) > most:
		return errors.New("a size cut has a form or a choice that does not exist")
	case min(cut.First, cut.Second) < 0 || max(cut.First, cut.Second) >= atoms:
		return errors.New("a size cut names an atom that does not exist")
	case !(cut.Multiplier >= 0 && cut.Multiplier <= math.MaxFloat64):
		return errors.New("a size cut's multiplier is negative or not finite")
	}
	return nil
}

// Terms calls add with the coefficient of Z_ij in <A, Z>, in parts. Each is exact,
// or for a leak has one rounding.
func (c *Case) Terms(cut *Cut, add func(i, j int, coefficient float64)) {
	a, b := cut.First, cut.Second
	switch cut.Form {
	case SharedLeast:
		c.shared(cut, 1, add)
		add(a, b, -c.Least)
	case SharedMost:
		c.shared(cut, -1, add)
		add(a, b, c.Most)
	case OwnLeast:
		c.shared(cut, -1, add)
		c.own(a, b, 1, c.Least, add)
	case OwnMost:
		c.shared(cut, 1, add)
		c.own(a, b, -1, c.Most, add)
	case Leak:
		for i, inside := range cut.Choices {
			for j := range i {
				if cut.Choices[j] != inside {
					add(i, j, c.Sizes[i]*c.Sizes[j])
				}
			}
		}
	}
}

// shared adds the sum of s_c t_c, with a sign.
func (c *Case) shared(cut *Cut, sign float64, add func(i, j int, coefficient float64)) {
	a, b, above := cut.First, cut.Second, cut.Form.FromAbove()
	var aa, ab, bb float64
	for atom, choice := range cut.Choices {
		switch s := sign * c.Sizes[atom]; {
		case s == 0:
		case above && choice == ByAB:
			ab += s
		case above && choice == ByAC:
			add(a, atom, s)
		case above:
			add(b, atom, s)
		case choice == ViaA:
			ab, aa = ab+s, aa-s
			add(a, atom, s)
		case choice == ViaB:
			ab, bb = ab+s, bb-s
			add(b, atom, s)
		case choice == ViaC:
			add(a, atom, s)
			add(b, atom, s)
			add(atom, atom, -s)
		}
	}
	add(a, a, aa)
	add(a, b, ab)
	add(b, b, bb)
}

// own adds the sum of s_c Z_ac less limit (Z_aa - Z_ab), with a sign.
func (c *Case) own(a, b int, sign, limit float64, add func(i, j int, coefficient float64)) {
	for atom, s := range c.Sizes {
		if s > 0 {
			add(a, atom, sign*s)
		}
	}
	add(a, a, -sign*limit)
	add(a, b, sign*limit)
}

// Floor returns at most the g of a cut.
func (c *Case) Floor(cut *Cut, weights []float64) float64 {
	if cut.Form != Leak {
		return 0
	}
	var size float64
	for atom, inside := range cut.Choices {
		size += float64(inside) * c.Sizes[atom]
	}
	return c.LeakFloor(size, c.Bulk(weights))
}

// Bulk returns the least size that any atom has for each unit of its weight.
func (c *Case) Bulk(weights []float64) float64 {
	least := math.Inf(1)
	for atom, w := range weights {
		least = min(least, c.Sizes[atom]/w)
	}
	return least
}

// LeakFloor returns at most what leaks from any set of this size.
//
// If q clusters hold less than the set and q + 1 hold more, it misses every sum of
// whole clusters by some d <= Least/2. A cluster of size S with r of it in the set
// adds at least bulk r (S - r) / S to the leak. That is at least bulk h(min(r, S - r,
// Least/2)), with h(r) = r (Least - r) / Least. The min(r, S - r) add up to d or more, and
// h is concave, so the leak is at least bulk h(d).
func (c *Case) LeakFloor(size, bulk float64) float64 {
	if c.Trimmed || c.Least == 0 || c.Most < c.Least {
		return 0
	}
	q := math.Floor(size / c.Most) // any whole number is valid
	miss := min(size-q*c.Most, (q+1)*c.Least-size)
	if miss <= 0 {
		return 0
	}
	return bulk * miss * (c.Least - miss) / c.Least * (1 - 3*Roundoff)
}
