package presolve

import (
	"fmt"
	"strconv"
	"strings"
)

// String explains the step in a sentence, counting from 1 as SDPA files do.
func (s Step) String() string {
	var sentence string
	switch s.Rule {
	case SemidefiniteCombination:
		sentence = s.combinationSentence()
	case DependentConstraint:
		sentence = s.dependenceSentence()
	case OrthogonalMatrix:
		sentence = s.orthogonalSentence()
	default:
		sentence = s.constraintSentence()
	}
	if s.Inexact {
		sentence += " (to within rounding only)"
	}
	return sentence
}

func (s Step) constraintSentence() string {
	fact, result := s.argument()
	value := "and equals 0"
	if s.Infeasible {
		value, result = fmt.Sprintf("but equals %g", s.rhs), "no X is feasible"
	} else if s.rhs != 0 {
		value = fmt.Sprintf("and equals %g, which is taken for 0", s.rhs)
	}
	sentence := fmt.Sprintf("%s %s %s, so %s", describe("constraint", s.Constraints), fact, value, result)
	if s.Unsound {
		sentence += " (the exact test rejects this step)"
	}
	return sentence
}

// argument says what the constraint is, and what follows if it equals 0.
func (s Step) argument() (fact, result string) {
	sign := "positive"
	if s.negative {
		sign = "negative"
	}
	switch s.Rule {
	case DefiniteConstraint:
		result = "those rows of X are zero"
		if len(s.Rows) == 1 {
			result = "that row of X is zero"
		}
		return fmt.Sprintf("is a %s definite form in %s", sign, describeRows(s.Rows)), result
	case SemidefiniteConstraint:
		result = "are determined by the others and are removed"
		if len(s.removed) == 1 {
			result = "is determined by the others and is removed"
		}
		return fmt.Sprintf("is a %s semidefinite form of rank %d in %s", sign, len(s.removed), describeRows(s.Rows)),
			describeRows(s.removed) + " " + result
	}
	return "has no entries left", "it is dropped"
}

// form describes the certificate on the rows that were left.
func (s Step) form() string {
	if len(s.removed) == len(s.Rows) {
		return "positive definite in " + describeRows(s.Rows)
	}
	return fmt.Sprintf("positive semidefinite of rank %d in %s", len(s.removed), describeRows(s.Rows))
}

// removal says what becomes of the rows of a matrix.
func (s Step) removal(matrix string) string {
	switch whole := len(s.removed) == len(s.Rows); {
	case whole && len(s.Rows) == 1:
		return "that row of " + matrix + " is zero"
	case whole:
		return "those rows of " + matrix + " are zero"
	case len(s.removed) == 1:
		return describeRows(s.removed) + " of " + matrix + " is determined by the others and is removed"
	}
	return describeRows(s.removed) + " of " + matrix + " are determined by the others and are removed"
}

func (s Step) combinationSentence() string {
	subject := "a combination of " + describe("constraint", s.Constraints)
	if len(s.Constraints) == 1 {
		subject = "a multiple of " + describe("constraint", s.Constraints)
	}
	switch {
	case len(s.Rows) == 0:
		return subject + " has no entries left but is not 0, so no X is feasible"
	case s.Infeasible:
		return fmt.Sprintf("%s is %s but equals a negative number, so no X is feasible", subject, s.form())
	}
	return fmt.Sprintf("%s is %s and equals 0, so %s", subject, s.form(), s.removal("X"))
}

func (s Step) dependenceSentence() string {
	subject := describe("constraint", s.Constraints)
	switch {
	case s.Infeasible:
		return subject + " contradicts those before it on the rows that are left, so no X is feasible"
	case len(s.Constraints) == 1:
		return subject + " follows from the others on the rows that are left, so it is dropped"
	}
	return subject + " follow from the others on the rows that are left, so they are dropped"
}

func (s Step) orthogonalSentence() string {
	subject := "a matrix U that is " + s.form()
	if s.Infeasible && !s.inconsistent {
		return subject + " has tr(U Z) < 0 for every y, so no y is feasible"
	}
	sentence := subject + " has tr(U Z) = 0 for every y, so "
	if s.Infeasible {
		return sentence + "Z U = 0; these equations contradict each other, so no y is feasible"
	}
	sentence += s.removal("Z")
	if len(s.Constraints) > 0 {
		sentence += "; this eliminates " + describe("variable", s.Constraints)
	}
	return sentence
}

// describeRows gives "rows 2 and 5 of block 1 and row 1 of block 3".
func describeRows(rows []Row) string {
	var parts []string
	for len(rows) > 0 {
		block := rows[0].Block
		var indices []int
		for ; len(rows) > 0 && rows[0].Block == block; rows = rows[1:] {
			indices = append(indices, rows[0].Index)
		}
		parts = append(parts, fmt.Sprintf("%s of block %d", describe("row", indices), block+1))
	}
	return list(parts)
}

// describe gives "rows 1 to 4, 7 and 9" for ascending indices that count from 0.
func describe(noun string, indices []int) string {
	if len(indices) != 1 {
		noun += "s"
	}
	var parts []string
	for len(indices) > 0 {
		run := 1
		for run < len(indices) && indices[run] == indices[0]+run {
			run++
		}
		part := strconv.Itoa(indices[0] + 1)
		if run > 2 {
			part += " to " + strconv.Itoa(indices[0]+run)
		} else {
			run = 1
		}
		parts, indices = append(parts, part), indices[run:]
	}
	return noun + " " + list(parts)
}

func list(parts []string) string {
	if last := len(parts) - 1; last > 0 {
		return strings.Join(parts[:last], ", ") + " and " + parts[last]
	}
	return strings.Join(parts, "")
}
