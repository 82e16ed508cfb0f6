package rules

import (
	"errors"
	"math"
	"slices"
)

// Case is what the constraints say about the atoms of one case. Its partitions may
// leave atoms out, whose rows of Z are then 0, and are worth their wssd plus Price
// times the size that they leave out.
//
// Sizes, limits and the budget are whole multiples of a step, so their sums are
// exact. Sizes are rounded down: that leaves Most and Budget true, and Least is
// lowered by all the size that the atoms lack of the table's.
type Case struct {
	Sizes []float64
	// Least and Most limit each cluster's size, if the case is Limited.
	Limited     bool
	Least, Most float64
	// If the case is Trimmed, atoms that are not Kept may be left out, up to the
	// Budget. Those that splits have left out already had the size Gone.
	Trimmed             bool
	Kept                []bool
	Budget, Gone, Price float64
	// Apart has the root's pairs of atoms that share no cluster, the lesser first.
	Apart [][2]int
}

// Multipliers are what a proof adds under constraints.
type Multipliers struct {
	// Price is that of the budget, beside the case's own. It is not negative.
	Price float64
	Cuts  []Cut
}

// Member is a row that lends a share of its size to an atom of a group, or to none
// if that is -1.
type Member struct {
	Row, Atom int
	Share     float64
}

// CountedSize returns the size that a share of a row has in a [Case], in units of
// 2^SizeExponent.
func (t *Table) CountedSize(row int, share float64) float64 {
	if share == 1 {
		return t.down(t.Size(row))
	}
	return t.down(math.Nextafter(t.Size(row)*share, 0))
}

// SizeExponent returns the power of two that takes a case's sizes to the table's.
func (t *Table) SizeExponent() int { return t.exponent }

// Root returns the case of all clusterings of a group, whose wssd is in units of
// 2^exponent. The atoms after the members' are rows of ballast, which are all apart. They
// then alone have a size, of 1, so that the limits put one in each cluster.
func (t *Table) Root(members []Member, atoms, exponent int) *Case {
	members, ballast := slices.DeleteFunc(slices.Clone(members), func(m Member) bool { return m.Atom < 0 }), atoms
	for _, m := range members {
		ballast = min(ballast, atoms-1-m.Atom)
	}
	c := &Case{Sizes: make([]float64, atoms), Kept: make([]bool, atoms), Apart: t.apartAtoms(members)}
	if len(t.Ballast) > 0 {
		c.Limited, c.Least, c.Most = ballast > 0, 1, 1
		for a := atoms - ballast; a < atoms; a++ {
			c.Sizes[a] = 1
			for b := atoms - ballast; b < a; b++ {
				c.Apart = append(c.Apart, [2]int{b, a})
			}
		}
		return c
	}
	var counted float64
	for _, m := range members {
		size := t.CountedSize(m.Row, m.Share)
		c.Sizes[m.Atom], counted = c.Sizes[m.Atom]+size, counted+size
	}
	c.Least, c.Most = max(0, min(t.down(t.MinSize), t.total)-(t.total-counted)), counted
	if t.MaxSize > 0 {
		c.Most = min(counted, t.up(t.MaxSize))
	}
	c.Limited = c.Least > 0 || c.Most < counted
	c.Trimmed, c.Budget = t.Trim > 0, min(counted, t.up(t.Trim))
	if price := math.Ldexp(t.Price, t.exponent-exponent); price > Underflow { // else Ldexp may have rounded up
		c.Price = price
	}
	return c
}

func (t *Table) apartAtoms(members []Member) (pairs [][2]int) {
	if len(t.neighbours) == 0 {
		return nil
	}
	atomOf := map[int32]int{}
	for _, m := range members {
		set := t.sets[m.Row]
		if _, seen := atomOf[set]; seen {
			continue
		}
		for _, other := range t.neighbours[set] {
			if atom, present := atomOf[other]; present {
				pairs = append(pairs, [2]int{atom, m.Atom})
			}
		}
		atomOf[set] = m.Atom
	}
	slices.SortFunc(pairs, func(a, b [2]int) int { return slices.Compare(a[:], b[:]) })
	return slices.Compact(pairs)
}

// MayLeave reports whether some partition of the case may leave the atom out. c may be nil.
func (c *Case) MayLeave(atom int) bool {
	return c != nil && c.Trimmed && !c.Kept[atom] && c.Sizes[atom] <= c.Budget
}

// Full reports whether K clusters that are not empty are all that a proof must
// cover. Fewer can be split for nothing, unless fewer than K atoms are kept. c may be nil.
func (c *Case) Full() bool { return c == nil || !c.Trimmed || c.Least > 0 }

// Overfull reports whether two atoms are too large for one cluster. c may be nil.
func (c *Case) Overfull(first, second int) bool {
	return c != nil && c.Limited && c.Sizes[first]+c.Sizes[second] > c.Most
}

// Keeping returns the case that keeps the atom.
func (c *Case) Keeping(atom int) *Case {
	kept := *c
	kept.Kept = slices.Clone(c.Kept)
	kept.Kept[atom] = true
	return &kept
}

// Without returns the case that has joined atom second to first, which is then kept.
// If they are one atom, it is left out. c may be nil.
func (c *Case) Without(first, second int) *Case {
	if c == nil {
		return nil
	}
	less := c.Keeping(first)
	less.Sizes, less.Apart = slices.Clone(c.Sizes), nil
	if first == second {
		less.Budget, less.Gone = c.Budget-c.Sizes[first], c.Gone+c.Sizes[first]
	}
	less.Sizes[first] += c.Sizes[second]
	less.Sizes, less.Kept = slices.Delete(less.Sizes, second, second+1), slices.Delete(less.Kept, second, second+1)
	return less
}

// Validate checks a proof's multipliers and its tau. Either of c and m may be nil.
func (c *Case) Validate(m *Multipliers, tau float64) error {
	switch {
	case tau > 0 && !c.Full():
		return errors.New("a proof's tau is positive, though fewer than K clusters may be kept")
	case m == nil:
		return nil
	case c == nil || m.Price != 0 && !c.Trimmed || len(m.Cuts) > 0 && !c.Limited:
		return errors.New("a proof rests on a constraint that its case does not have")
	case !(m.Price >= 0 && m.Price <= math.MaxFloat64):
		return errors.New("a proof's price is negative or not finite")
	}
	for i := range m.Cuts {
		if err := m.Cuts[i].validate(len(c.Sizes)); err != nil {
			return err
		}
	}
	return nil
}

// Figure returns at most what the constraints add to a proof's figure, in which
// they replace the sum of y. m may be nil.
//
// With z = Zw, which is 1 for an atom that is kept and else 0, the terms of y come
// to the sum of y z. An atom that is left out pays the case's price instead, and
// m's too, since that takes no more than m.Price times the budget from any partition.
func (c *Case) Figure(m *Multipliers, unit float64, y, weights []float64) float64 {
	if m == nil {
		m = new(Multipliers)
	}
	value, size := c.Price*c.Gone-m.Price*c.Budget, c.Price*c.Gone+m.Price*c.Budget
	for atom, term := range y {
		if c.MayLeave(atom) {
			term = min(term, (c.Price+m.Price)*c.Sizes[atom])
		}
		value, size = value+term, size+math.Abs(term)
	}
	for i := range m.Cuts {
		term := unit * m.Cuts[i].Multiplier * c.Floor(&m.Cuts[i], weights)
		value, size = value+term, size+term
	}
	return value - Roundoff*float64(len(y)+len(m.Cuts)+4)*size
}
