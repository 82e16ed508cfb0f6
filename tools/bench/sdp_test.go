package main

import (
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"
)

func TestJudgeTellsAMissFromAFalseClaim(t *testing.T) {
	solvable, infeasible := sdpCase{status: "optimal", optimum: 9, tolerance: 1e-6}, sdpCase{status: "dual_infeasible"}
	for _, c := range []struct {
		problem      sdpCase
		output       string
		right, fails bool
	}{
		{solvable, `{"status": "optimal", "primal_objective": 9.000009}`, true, false},
		{solvable, `{"status": "inaccurate", "primal_objective": 9.00002}`, false, false},
		{solvable, `{"status": "optimal", "primal_objective": 9.00002}`, false, true},
		{solvable, `{"status": "primal_infeasible", "primal_objective": null}`, false, true},
		{infeasible, `{"status": "dual_infeasible"}`, true, false},
		{infeasible, `{"status": "primal_infeasible"}`, false, true},
		{sdpCase{}, `{"status": "error"}`, false, true},
	} {
		if _, right, err := c.problem.judge([]byte(c.output)); right != c.right || (err != nil) != c.fails {
			t.Errorf("%s: right %v, error %v", c.output, right, err)
		}
	}
	if solvable.peerIsOff([]byte("objValPrimal = +9.0000001e+00\n")) || !solvable.peerIsOff([]byte("Primal objective value: 9.1e+00 \n")) {
		t.Error("a peer's value was misread")
	}
}

func TestSummaryCountsAStoppedPeerAtItsLimit(t *testing.T) {
	result := func(ours, csdp float64) sdpResult {
		return sdpResult{ours: outcome{usage: usage{Wall: ours}}, csdp: outcome{usage: usage{Wall: csdp}}}
	}
	got := sdpSummary([]sdpResult{result(5, 21), result(2.25, 1), result(9, 0.1)})
	for _, want := range []string{"2 ratios is 0.750", "worst is 2.25"} {
		if !strings.Contains(got, want) {
			t.Errorf("%q is not in\n%s", want, got)
		}
	}
}

func TestALimitStopsAProgram(t *testing.T) {
	if _, err := exec.LookPath("sleep"); err != nil {
		t.Skip(err)
	}
	h := &harness{folder: t.TempDir()}
	if used, _, err := h.measure(t.Context(), command{[]string{"sleep", "600"}, os.Environ(), 10 * time.Millisecond}); err != nil || used.Wall >= 600 {
		t.Errorf("got %+v, %v", used, err)
	}
}

func TestABoundAboveAKnownPartitionIsRefused(t *testing.T) {
	if _, err := (knownCase{best: 10}).checkedProof([]byte(`{"wssd": 11, "bound": {"wssd_lower": 10.001}}`)); err == nil {
		t.Error("it was accepted")
	}
}
