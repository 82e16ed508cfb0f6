package main

import (
	"context"
	"fmt"
	"math"
	"slices"
)

// agreement is how closely two computations of one figure must agree, relative
// to it. Rounding in sums of millions of terms stays well below it.
const agreement = 1e-9

func agree(a, b float64) bool { return math.Abs(a-b) <= agreement*math.Abs(b) }

// answer is the part of "sdpclust cluster --json" that the suites read.
type answer struct {
	Status      string
	Assignments []int32
	WSSD, BCDR  float64
	Input       struct {
		Rows    int
		Columns []string
	}
	Bound struct {
		WSSDLower float64 `json:"wssd_lower"`
	}
}

func (a answer) gap() float64 { return 1 - a.Bound.WSSDLower/a.WSSD }

// answerOf runs a cluster command with --json.
func (h *harness) answerOf(ctx context.Context, c command) (answer, error) {
	c.args = append(slices.Clone(c.args), "--json")
	a, _, err := decode[answer](ctx, h, c)
	if err == nil && (a.Status != "done" || a.Bound.WSSDLower > a.WSSD) {
		err = fmt.Errorf("%v: status %q, wssd %v, lower bound %v", c, a.Status, a.WSSD, a.Bound.WSSDLower)
	}
	return a, err
}

// checkedWSSD runs a cluster command on a generated table, and returns its wssd
// once the assignments have been found to give it.
func (h *harness) checkedWSSD(ctx context.Context, c command, table blobs) (float64, error) {
	a, err := h.answerOf(ctx, c)
	if err != nil {
		return 0, err
	}
	return a.recomputedWSSD(c, table)
}

func (a answer) recomputedWSSD(c command, table blobs) (float64, error) {
	for i := range a.Assignments {
		a.Assignments[i]--
	}
	wssd, err := table.wssd(a.Assignments)
	if err != nil {
		return 0, fmt.Errorf("%v: %w", c, err)
	}
	if !agree(a.WSSD, wssd) {
		return 0, fmt.Errorf("%v reports wssd %v, but its assignments give %v", c, a.WSSD, wssd)
	}
	return wssd, nil
}
