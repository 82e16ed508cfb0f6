package sdp

// Status says what a solver found. [Solve] first multiplies tiny data by powers
// of two, and the bounds on a ray hold for those. A ray must also hold entry by
// entry, which a huge solution does not pass for. Later releases may add statuses.
type Status string

const (
	// NotSolved is the zero Status.
	NotSolved Status = ""
	// Optimal means that all six DIMACS errors are within 100 times the tolerance,
	// and that each side was seen to be strictly feasible or its value was confirmed.
	Optimal Status = "optimal"
	// Inaccurate means that the errors are larger than that, but within 1e-3, or
	// that the value is not confirmed.
	Inaccurate Status = "inaccurate"
	// Stalled means that the solver could get no closer and the errors are
	// larger still: the point must not be relied on.
	Stalled Status = "stalled"
	// Limit means that the iterations or the time ran out before the errors were
	// within 1e-3. The point is the best so far.
	Limit Status = "limit"
	// Interrupted means that the context ended, and the point is the best so far,
	// or that Settings.Stop chose the point.
	Interrupted Status = "interrupted"
	// PrimalInfeasible means that no X meets the constraints. Y and Z are the
	// proof: c'y = -1, Z is positive semidefinite, and
	// |sum yi Fi - Z|_F max(1, |c|₂) <= 1e-8. X is zero.
	PrimalInfeasible Status = "primal_infeasible"
	// DualInfeasible means that no y makes Z positive semidefinite. X is the
	// proof: it is positive semidefinite, tr(F0 X) = 1, and
	// |(tr(Fi X))|₂ max(1, |F0|_F) <= 1e-8. Y and Z are zero.
	DualInfeasible Status = "dual_infeasible"
	// PrimalOptimal means that a presolved problem was solved and X carried back
	// to the original, but no dual point. Only package presolve gives it.
	PrimalOptimal Status = "primal_optimal"
	// DualOptimal is the mirror of PrimalOptimal: Y and Z were carried back, but no X.
	DualOptimal Status = "dual_optimal"
)

// Solution is a primal and a dual point, with the measures of their quality.
type Solution struct {
	// Status says how far the other fields can be relied on.
	Status Status
	// X is the primal point and Z the dual slack. Both have the problem's blocks.
	X, Z Matrix
	// Y has one multiplier for each constraint.
	Y []float64
	// PrimalObjective is tr(F0 X) and DualObjective is c'y.
	PrimalObjective, DualObjective float64
	// DIMACS holds the errors of X, Y and Z on the problem as it was given.
	// They are zero for a proof of infeasibility, to which they do not apply.
	DIMACS DIMACS
	// Iterations is the number of interior-point steps taken.
	Iterations int
	// PrimalInterior and DualInterior say whether [Solve] saw, in floating point,
	// that the side has a strictly feasible point. False proves nothing.
	PrimalInterior, DualInterior bool
	// Warnings have the codes "no_primal_interior" and "no_dual_interior", when
	// the value may be far off although the errors are small, "value_not_confirmed",
	// when only that stands between the point and Optimal, "ray_not_confirmed",
	// "singular_ray", when a proof holds to the last digits but has no margin,
	// "badly_scaled", when small DIMACS errors did not earn Optimal, and
	// "dependent_constraints", when some were left out with a multiplier of 0.
	Warnings []Warning
}

// Warning is something that a user should know about a result.
type Warning struct {
	// Code names the kind of warning, for programs. It never changes.
	Code string
	// Message explains it to people.
	Message string
}
