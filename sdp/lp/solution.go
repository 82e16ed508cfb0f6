package lp

import (
	"fmt"

	"github.com/sdpclust/sdpclust/internal/memory"
	"github.com/sdpclust/sdpclust/sdp"
)

// Status says what the solver found. Later releases may add statuses.
type Status string

const (
	// NotSolved is the zero Status.
	NotSolved Status = ""
	// Optimal means that all residuals are within 100 times the tolerance.
	Optimal Status = "optimal"
	// Infeasible means that no point meets the constraints, even as nearly as
	// Optimal asks. Ray has an entry for each row and passes [Problem.ProvesInfeasible];
	// it is zero if the proof is a lower bound above its upper bound.
	Infeasible Status = "infeasible"
	// Unbounded means that the objective improves without end. X is feasible to
	// within 100 times the tolerance, and Ray has an entry for each column and
	// passes [Problem.ProvesUnbounded], by more than that share of the costs.
	Unbounded Status = "unbounded"
	// Inaccurate means that the residuals are too large for Optimal, but within 1e-3.
	Inaccurate Status = "inaccurate"
	// Stalled means that the solver could get no closer and the residuals are
	// larger still: the point must not be relied on.
	Stalled Status = "stalled"
	// Limit means that the iterations or the time ran out before the residuals
	// were within 1e-3. The point is the best so far.
	Limit Status = "limit"
	// Interrupted means that the context ended. The point is the best so far.
	Interrupted Status = "interrupted"
)

// Solution is a primal and a dual point with the measures of their quality, or
// the proof that there is no optimum. The vectors other than Ray always have
// their full length: what does not apply is zero.
type Solution struct {
	// Status says how far the other fields can be relied on.
	Status Status
	// X has the value of each column, and Activities that of each row, Ax.
	X, Activities []float64
	// Y has the dual of each row, and Z the reduced cost of each column, which is
	// c - A'y to within Residuals.Dual. The package's comment gives their signs.
	Y, Z []float64
	// Objective is c'x plus the offset. It is 0 for [Infeasible] and [Unbounded].
	Objective float64
	// Iterations is the number of interior-point steps taken.
	Iterations int
	// Residuals are those of X, Y and Z on the problem as it was given. None
	// applies to [Infeasible], and only Primal to [Unbounded]. After a warning
	// whose code starts with "nearly", Gap and Complementarity may be those of
	// a problem whose bounds or costs were moved by less than [Optimal] accepts.
	Residuals Residuals
	// Ray is the proof for [Infeasible] and [Unbounded], and otherwise nil.
	Ray []float64
	// Warnings tell what was put down to rounding. Their codes are "rounding_noise",
	// "nearly_feasible", "nearly_bounded" and "nearly_dependent".
	Warnings []sdp.Warning
}

// TooLargeError says that a problem was refused because solving it would take
// more memory than there is.
type TooLargeError struct {
	// Need is the estimate and Available what the process could allocate, in bytes.
	Need, Available float64
}

// reserve returns an error unless so many more bytes can be allocated.
func reserve(bytes float64) error {
	if memory.Fits(bytes) {
		return nil
	}
	return &TooLargeError{Need: bytes, Available: float64(memory.Available())}
}

func (e *TooLargeError) Error() string {
	return fmt.Sprintf("lp: solving the problem needs about %s of memory and %s is available; use a larger machine or a smaller problem",
		memory.Size(e.Need), memory.Size(e.Available))
}
