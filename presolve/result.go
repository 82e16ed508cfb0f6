package presolve

import "github.com/sdpclust/sdpclust/sdp"

// DualSource says where a result's Y and Z come from. Later releases may add sources.
type DualSource string

const (
	// NoDual means that the result has no Y and Z.
	NoDual DualSource = ""
	// FromSolver means that they needed no recovery: the primal was not reduced, or
	// they are the zeros that go with a proof of dual infeasibility.
	FromSolver DualSource = "solver"
	// FromClosedForm means that each dropped multiplier came from a Schur complement.
	FromClosedForm DualSource = "closed_form"
	// FromDualSearch means that the solver, run on the original problem, met a
	// feasible y of the known optimal value.
	FromDualSearch DualSource = "dual_search"
	// FromBasicRecovery means that [BasicRecovery] found them.
	FromBasicRecovery DualSource = "basic"
	// FromIdealRecovery means that [IdealRecovery] found them.
	FromIdealRecovery DualSource = "ideal"
)

// Result is a solution of the original problem, and the way it was reached.
type Result struct {
	// Solution has the original problem's shape, and its errors are measured there.
	//
	// If DualSource is NoDual, then Y is nil, Z has no blocks, and DualObjective and the
	// last four DIMACS errors are NaN. If the status is then one of infeasibility,
	// there is no point at all: X has no blocks and every figure is NaN. After dual
	// steps, those that confirm a value among them, X may have no blocks, and then its objective and its errors are NaN.
	//
	// Iterations counts the steps on the reduced problem. Warnings holds those of
	// the reduction and the solver, and may add "no_dual_recovered",
	// "reduced_not_solved", "accuracy_lost", "no_ray", "certificate_not_confirmed",
	// "no_primal_recovered", "no_point_recovered", "not_confirmed",
	// "solved_by_reduction" and "rounding_noise".
	// PrimalInterior and DualInterior are false if a row was removed; the warnings
	// then tell whether the reduced problem showed interior points.
	sdp.Solution
	// Reduction is never nil.
	Reduction *Reduction
	// DualSource says where Y and Z come from, or that there are none.
	DualSource DualSource
}
