package lp

import (
	"fmt"
	"time"

	"github.com/sdpclust/sdpclust/internal/linalg/accuracy"
)

const defaultIterations = 500

// Settings controls the solver. The zero Settings are the defaults.
type Settings struct {
	// Tolerance is the worst residual to aim for, at most 1e-4. Zero means 1e-9.
	Tolerance float64
	// MaxIterations is the most steps to take. Zero means 500.
	MaxIterations int
	// TimeLimit ends the run after that time, with the best point so far. Zero means none.
	TimeLimit time.Duration
	// Progress, if not nil, is told of each iterate, from the starting point on.
	// The objectives are 0 while a feasible point is sought without the costs.
	Progress func(Progress)
	// Exact says that the data carry no rounding errors. Every coefficient then
	// counts, and any ray that passes its check is an answer.
	Exact bool
}

// Progress describes an iterate.
type Progress struct {
	// Iteration is the number of steps taken so far.
	Iteration int
	// PrimalObjective and DualObjective include the offset.
	PrimalObjective, DualObjective float64
	// WorstError is the largest of the [Residuals].
	WorstError float64
}

func (s Settings) validate() error {
	switch {
	case !(s.Tolerance >= 0 && s.Tolerance <= accuracy.Loosest):
		return fmt.Errorf("lp: the tolerance is %v; give a positive number up to %g, or 0 for the default", s.Tolerance, accuracy.Loosest)
	case s.MaxIterations < 0:
		return fmt.Errorf("lp: the iteration limit is %d; give a positive number, or 0 for the default", s.MaxIterations)
	case s.TimeLimit < 0:
		return fmt.Errorf("lp: the time limit is %v; give a positive time, or 0 for none", s.TimeLimit)
	}
	return nil
}
