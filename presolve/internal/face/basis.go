package face

import (
	"iter"
	"maps"
	"slices"

	"github.com/sdpclust/sdpclust/presolve/internal/exact"
	"github.com/sdpclust/sdpclust/sdp"
)

// maxFill is how many entries changes of basis may add to a problem of any size.
// They take 270 MB.
const maxFill = 1 << 23

// substitution says that a row of X is a combination of rows of its block, which
// are numbered through all blocks and in order. With no terms the row is zero.
type substitution struct {
	row   Row
	terms []exact.Term
}

// undo fills in the row and column of x, given the rows that it depends on.
func (s substitution) undo(x sdp.Matrix, order, start int) {
	combine := func(j int) {
		sum := 0.0
		for _, t := range s.terms {
			sum += t.Value.Float() * x.At(s.row.Block, t.Index-start, j)
		}
		x.Set(s.row.Block, s.row.Index, j, sum)
	}
	for j := range order {
		combine(j)
	}
	combine(s.row.Index) // again, now that the column is there
}

// align replaces each matrix F by T'FT, formed exactly and rounded once. T is
// the identity plus the terms of the substitutions, of which none may use the row
// of another. If the budget runs out, the problem would have more than room
// entries, or a number is out of range, align changes nothing and returns false.
func (s *Stack) align(substitutions []substitution, room int, budget *exact.Budget) bool {
	substitutions = slices.DeleteFunc(slices.Clone(substitutions), func(sub substitution) bool { return len(sub.terms) == 0 })
	t := shear{Stack: s, terms: make([][]exact.Term, len(s.dead)), sum: exact.NewAccumulator(len(s.dead), budget)}
	for _, sub := range substitutions {
		if !inRange(sub.terms) {
			return false
		}
		t.terms[s.starts.of(sub.row)] = sub.terms
	}
	count := countEntries(s.aligned)
	budget.Spend(4 * (count + len(s.dead) + len(s.dropped))) // for the passes of a round
	next := &sdp.Problem{Blocks: s.aligned.Blocks, Objective: s.aligned.Objective, Constraints: slices.Clone(s.aligned.Constraints)}
	unrounded := maps.Clone(s.unrounded)
	for matrix := objective; matrix < len(next.Constraints); matrix++ {
		old := s.entries(matrix)
		if !slices.ContainsFunc(old, t.moves) {
			continue
		}
		entries, values, ok := t.congruence(matrix, room-count+len(old))
		if !ok || budget.Spent() {
			return false
		}
		count += len(entries) - len(old)
		unrounded[matrix] = values
		if matrix == objective {
			next.Objective = entries
		} else {
			next.Constraints[matrix].Entries = entries
		}
	}
	s.aligned, s.unrounded, s.substitutions = next, unrounded, append(s.substitutions, substitutions...)
	return true
}

// shear is a change of basis T.
type shear struct {
	*Stack
	terms [][]exact.Term // the rows of T - I
	sum   *exact.Accumulator
}

// moves reports whether an entry adds to others under the shear.
func (t shear) moves(e sdp.Entry) bool {
	i, j := t.starts.ends(e)
	return t.terms[i] != nil || t.terms[j] != nil
}

// congruence returns the upper triangle of T'FT, if it has at most room entries
// and all are in range. The values are nil unless an entry had to be rounded.
func (t shear) congruence(matrix, room int) (entries []sdp.Entry, values []exact.Number, ok bool) {
	shares := t.shares(matrix)
	indices := slices.Sorted(maps.Keys(shares))
	rows, count, rounded := make([][]exact.Term, len(indices)), 0, false
	for k, i := range indices {
		for _, s := range shares[i] {
			diagonal, _ := slices.BinarySearchFunc(s.row, i, func(term exact.Term, i int) int { return term.Index - i })
			t.sum.Add(s.scale, s.row[diagonal:]...)
		}
		rows[k] = t.sum.Take()
		count += len(rows[k])
		if count > room || !inRange(rows[k]) {
			return nil, nil, false
		}
		rounded = rounded || slices.ContainsFunc(rows[k], func(term exact.Term) bool { return !term.Value.IsFloat() })
	}
	entries = make([]sdp.Entry, 0, count)
	for k, i := range indices {
		row := t.starts.row(i)
		for _, term := range rows[k] {
			entries = append(entries, sdp.Entry{Block: row.Block, Row: row.Index, Col: row.Index + term.Index - i, Value: term.Value.Float()})
			if rounded {
				values = append(values, term.Value)
			}
		}
	}
	return entries, values, true
}

// share is a multiple of a row of FT.
type share struct {
	scale exact.Number
	row   []exact.Term
}

// shares returns what each row i of T'FT is the sum of: T_ki times row k of FT.
func (t shear) shares(matrix int) map[int][]share {
	shares := map[int][]share{}
	for k, row := range t.timesShear(matrix) {
		shares[k] = append(shares[k], share{exact.FromFloat(1), row})
		for _, term := range t.terms[k] {
			shares[term.Index] = append(shares[term.Index], share{term.Value, row})
		}
	}
	return shares
}

// inRange reports whether no term overflows or underflows when it is rounded.
func inRange(terms []exact.Term) bool {
	return !slices.ContainsFunc(terms, func(term exact.Term) bool { return !term.Value.Rounds() })
}

// timesShear yields the rows of FT that F has entries in, in order.
func (t shear) timesShear(matrix int) iter.Seq2[int, []exact.Term] {
	rows := map[int][]exact.Term{}
	t.eachExact(matrix, func(e sdp.Entry, value exact.Number) {
		i, j := t.starts.ends(e)
		rows[i] = append(rows[i], exact.Term{Index: j, Value: value})
		if i != j {
			rows[j] = append(rows[j], exact.Term{Index: i, Value: value})
		}
	})
	return func(yield func(int, []exact.Term) bool) {
		for _, i := range slices.Sorted(maps.Keys(rows)) {
			t.sum.Add(exact.FromFloat(1), rows[i]...)
			for _, term := range rows[i] {
				t.sum.Add(term.Value, t.terms[term.Index]...)
			}
			if !yield(i, t.sum.Take()) {
				return
			}
		}
	}
}

func countEntries(p *sdp.Problem) int {
	count := len(p.Objective)
	for _, c := range p.Constraints {
		count += len(c.Entries)
	}
	return count
}
