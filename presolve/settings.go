package presolve

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/sdpclust/sdpclust/sdp"
)

// Side says which problem of the pair is reduced. A reduction keeps that
// problem's feasible points and value, and may change the other's value.
type Side string

const (
	// PrimalSide is the problem in X.
	PrimalSide Side = "primal"
	// DualSide is the problem in y.
	DualSide Side = "dual"
	// BothSides is the primal and then the dual. It may keep neither value.
	BothSides Side = "both"
)

// SieveMode says how the sieve tests a constraint.
type SieveMode string

const (
	// ExactMode compares right-hand sides with zero exactly and proves
	// definiteness, so every step is sound.
	ExactMode SieveMode = "exact"
	// PaperMode is the "safe mode" of Zhu, Pataki and Tran-Dinh (2019): a plain
	// Cholesky factorisation, and thresholds on the right-hand side. It can call a
	// feasible problem infeasible, so [Solve] refuses it. See [Step].Unsound.
	PaperMode SieveMode = "paper"
)

// Recovery says how [Solve] looks for a dual solution of the original problem.
// Whatever is found must pass the same test.
type Recovery string

const (
	// AutoRecovery tries a closed form and then, unless the original problem is
	// large, a search by the solver: see [FromClosedForm] and [FromDualSearch].
	AutoRecovery Recovery = "auto"
	// BasicRecovery is the line search of Zhu, Pataki and Tran-Dinh (2019).
	BasicRecovery Recovery = "basic"
	// IdealRecovery is their semidefinite program in the dropped multipliers.
	IdealRecovery Recovery = "ideal"
)

// choose returns the value if it is one of the choices, or the first of them if it is zero.
func choose[T ~string](what string, value T, choices ...T) (T, error) {
	value = cmp.Or(value, choices[0])
	if slices.Contains(choices, value) {
		return value, nil
	}
	return "", notAmong(what, value, choices...)
}

func notAmong[T ~string](what string, value T, choices ...T) error {
	names := make([]string, len(choices))
	for i, c := range choices {
		names[i] = string(c)
	}
	return fmt.Errorf("presolve: %q is not a %s; use one of %s", value, what, strings.Join(names, ", "))
}

// Settings controls [Reduce] and [Solve]. The zero Settings are the defaults.
type Settings struct {
	// Method is the presolve to run. Zero means Sieve.
	Method Method
	// Side is the problem to reduce. Zero means PrimalSide, which is the only side
	// of Sieve and PSD.
	Side Side
	// SieveMode is how the sieve tests a constraint. Zero means ExactMode.
	// PaperMode goes only with Sieve and Reduce.
	SieveMode SieveMode
	// Recovery is how Solve looks for the dual solution. Zero means AutoRecovery.
	Recovery Recovery
	// Solver controls the solver that Solve runs on the reduced problem.
	Solver sdp.Settings
}

// resolved returns s with its defaults filled in, or its first fault.
func (s Settings) resolved() (Settings, error) {
	var err error
	s.Method, err = ParseMethod(string(cmp.Or(s.Method, Sieve)))
	if err != nil {
		return s, err
	}
	s.SieveMode, err = choose("sieve mode", s.SieveMode, ExactMode, PaperMode)
	if err != nil {
		return s, err
	}
	s.Recovery, err = choose("recovery", s.Recovery, AutoRecovery, BasicRecovery, IdealRecovery)
	if err != nil {
		return s, err
	}
	s.Side, err = choose("side", s.Side, PrimalSide, DualSide, BothSides)
	if err != nil {
		return s, err
	}
	if s.Side != PrimalSide && s.Method != None && !s.Method.HasDualSide() {
		return s, fmt.Errorf("presolve: the method %s has no dual side; reduce the primal, or use d, dd, sdd, fw:K or full", s.Method)
	}
	if s.SieveMode == PaperMode && s.Method != Sieve {
		return s, errors.New("presolve: the paper's mode belongs to the method sieve alone; use that method, or the exact mode")
	}
	return s, nil
}
