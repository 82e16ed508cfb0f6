package presolve

import (
	"slices"

	"github.com/sdpclust/sdpclust/presolve/internal/face"
	"github.com/sdpclust/sdpclust/sdp"
)

// Rule names the argument behind a step. Later releases may add rules.
type Rule string

const (
	// EmptyConstraint is a constraint with no entry on the rows that are left.
	EmptyConstraint Rule = "empty_constraint"
	// DefiniteConstraint is a constraint that is a definite form in some of them.
	DefiniteConstraint Rule = "definite_constraint"
	// SemidefiniteConstraint is a constraint that is a singular semidefinite form
	// in some of them. The methods [PSD] and [Full] use it.
	SemidefiniteConstraint Rule = "semidefinite_constraint"
	// SemidefiniteCombination is a sum of multiples of constraints that is a
	// semidefinite form in the rows that are left.
	SemidefiniteCombination Rule = "semidefinite_combination"
	// DependentConstraint is a constraint that is a combination of others there.
	DependentConstraint Rule = "dependent_constraint"
	// OrthogonalMatrix is a semidefinite U with tr(Fi U) = 0 and tr(F0 U) >= 0.
	// It is the rule of the dual side.
	OrthogonalMatrix Rule = "orthogonal_matrix"
)

// Row is a row of X, and with it the column of the same number. Both fields
// count from 0.
type Row struct{ Block, Index int }

// Step is one deduction, in the numbering of the original problem. It takes the
// steps before it as given.
type Step struct {
	Rule Rule
	// Side is PrimalSide or DualSide.
	Side Side
	// Constraints lists those that the step rests on, counted from 0. For a dual
	// step they are those whose y it eliminates.
	Constraints []int
	// Rows lists the rows of X, or of Z, that the step is about, in order.
	Rows []Row
	// Infeasible says that the step ends in a contradiction.
	Infeasible bool
	// Unsound says that [PaperMode] took the step and the exact test rejects it.
	// Neither it nor the steps after it can be relied on.
	Unsound bool
	// Inexact says that the step's certificate could not be proven in rational
	// arithmetic, and holds only to within rounding.
	Inexact bool

	guessed      bool // as in package face
	negative     bool
	rhs          float64
	removed      []Row // of a semidefinite certificate
	inconsistent bool  // no y meets a dual step's equations
}

func newStep(p *sdp.Problem, from face.Step) Step {
	if from.Partial || from.Dependent {
		return newPartialStep(from, PrimalSide)
	}
	only := from.Certificate[0]
	step := Step{
		Rule: DefiniteConstraint, Side: PrimalSide, Constraints: []int{only.Constraint}, Rows: newRows(from.Support),
		Infeasible: from.Infeasible, Unsound: from.Unsound,
		negative: only.Weight < 0, rhs: p.Constraints[only.Constraint].RHS,
	}
	if len(from.Support) == 0 {
		step.Rule = EmptyConstraint
	} else if len(from.Removed) < len(from.Support) {
		step.Rule, step.removed = SemidefiniteConstraint, newRows(from.Removed)
	}
	return step
}

func newPartialStep(from face.Step, side Side) Step {
	step := Step{
		Rule: SemidefiniteCombination, Side: side, Constraints: from.Constraints, Rows: newRows(from.Support),
		Infeasible: from.Infeasible, Inexact: from.Inexact,
		removed: newRows(from.Removed), inconsistent: from.Inconsistent, guessed: from.Guessed,
	}
	for _, m := range from.Certificate {
		step.Constraints = append(step.Constraints, m.Constraint)
	}
	if from.Dependent {
		step.Rule = DependentConstraint
	} else if side == DualSide {
		step.Rule = OrthogonalMatrix
	}
	return step
}

func newRows(from []face.Row) []Row {
	rows := slices.Grow([]Row(nil), len(from))
	for _, row := range from {
		rows = append(rows, Row(row))
	}
	return rows
}
