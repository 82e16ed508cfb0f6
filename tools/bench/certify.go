package main

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

const (
	// smallRows is the most rows of a case that must be closed.
	smallRows = 340
	// certifyPatience is the time after which a command is not repeated.
	certifyPatience = 5
)

// proofTarget is a gap to reach on an unscaled table, and the time limit.
type proofTarget struct {
	table        string
	clusters     int
	gap, seconds float64
}

func certifySuite(ctx context.Context, h *harness) (string, error) {
	folder, err := h.dataFolder("tables")
	if err != nil {
		return "", err
	}
	if err := h.usePeers(ctx, "scs"); err != nil {
		return "", err
	}
	cases, err := readCases(folder, "reference.csv", "best_wssd")
	if err != nil {
		return "", err
	}
	cases = slices.DeleteFunc(cases, func(c knownCase) bool { return !h.picks(filepath.Base(c.path)) })
	var sections []string
	for _, part := range []func(context.Context, []knownCase) (string, error){h.smallProofs, h.proofsAgainstSCS, h.proofTargets} {
		section, err := part(ctx, cases)
		if err != nil {
			return "", err
		}
		sections = append(sections, section)
	}
	return strings.Join(sections, "\n"), nil
}

// checkedProof reads what certify printed, and refuses a bound that a known partition refutes.
func (c knownCase) checkedProof(output []byte) (a answer, err error) {
	if err := json.Unmarshal(output, &a); err != nil {
		return a, fmt.Errorf("%v: %w", c, err)
	}
	if lower := a.Bound.WSSDLower; lower > min(a.WSSD, c.best*(1+agreement)) || c.proven && a.WSSD < c.best*(1-reachedWithin) {
		return a, fmt.Errorf("%v: wssd %v and the bound %v, but the best known is %v", c, a.WSSD, lower, c.best)
	}
	return a, nil
}

func (h *harness) smallProofs(ctx context.Context, cases []knownCase) (string, error) {
	h.say("the small cases")
	var total usage
	count, closed, slowest, slowestCase := 0, 0, 0.0, "-"
	for _, c := range cases {
		if c.rows > smallRows {
			continue
		}
		used, output, err := h.measure(ctx, h.ours(c.args("certify")...))
		if err != nil {
			return "", err
		}
		a, err := c.checkedProof(output)
		if err != nil {
			return "", err
		}
		count++
		if a.Status == "optimal" {
			closed++
		}
		total.Wall, total.CPU = total.Wall+used.Wall, total.CPU+used.CPU
		if used.Wall > slowest {
			slowest, slowestCase = used.Wall, fmt.Sprintf("%v: %s s", c, figure(used.Wall))
		}
	}
	g := newGrid("cases", "optimal", "wall s in all", "CPU s", "slowest")
	g.add(strconv.Itoa(count), strconv.Itoa(closed), figure(total.Wall), figure(total.CPU), slowestCase)
	return g.String(), nil
}

// unscaledCase finds a case. One that -cases left out is not found, and no error.
func (h *harness) unscaledCase(cases []knownCase, table string, clusters int) (c knownCase, found bool, err error) {
	for _, c := range cases {
		if filepath.Base(c.path) == table+".csv" && c.scale == "none" && c.clusters == clusters {
			h.say(c.String())
			return c, true, nil
		}
	}
	if h.picks(table + ".csv") {
		err = fmt.Errorf("reference.csv has no case for %s, unscaled, at K = %d", table, clusters)
	}
	return c, false, err
}

func (h *harness) proofsAgainstSCS(ctx context.Context, cases []knownCase) (string, error) {
	const clusters = 3
	g := newGrid("table, K = 3", "sdpclust s", "proven gap", "SCS s", "its gap", "times as fast")
	for _, table := range []string{"iris", "seeds", "ecoli"} {
		c, found, err := h.unscaledCase(cases, table, clusters)
		if err != nil {
			return "", err
		} else if !found {
			continue
		}
		outcomes, err := h.alternateWithin(ctx, certifyPatience,
			h.ours(c.args("certify")...), h.peer(allThreads, "pengwei.py", c.path, c.label, strconv.Itoa(clusters)))
		if err != nil {
			return "", err
		}
		a, err := c.checkedProof(outcomes[0].outputs[0])
		if err != nil {
			return "", err
		}
		seconds, lower, err := c.bestOfSCS(outcomes[1].outputs)
		if err != nil {
			return "", err
		}
		wall := outcomes[0].Wall
		g.add(table, figure(wall), share(a.gap()), figure(seconds), share(1-lower/a.WSSD), figure(seconds/wall))
	}
	return g.String(), nil
}

// bestOfSCS returns the least time of the peer's runs, and its bound.
func (c knownCase) bestOfSCS(outputs [][]byte) (seconds, lower float64, err error) {
	const looseness = 1e-2 // what the peer's tolerance may add to its bound
	seconds = math.Inf(1)
	for _, output := range outputs {
		var run struct {
			Status         string
			Lower, Seconds float64
		}
		if err := json.Unmarshal(output, &run); err != nil {
			return 0, 0, err
		}
		if run.Status != "solved" || run.Lower > c.best*(1+looseness) {
			return 0, 0, fmt.Errorf("%v: SCS ended %s with the bound %v, and the best known is %v", c, run.Status, run.Lower, c.best)
		}
		seconds, lower = min(seconds, run.Seconds), run.Lower
	}
	return seconds, lower, nil
}

func (h *harness) proofTargets(ctx context.Context, cases []knownCase) (string, error) {
	g := newGrid("table", "size", "proven gap", "wall s", "CPU s", "peak MB")
	for _, t := range []proofTarget{
		{"glass_minmax", 6, 1e-4, 1}, {"wifi", 4, 1e-4, 10}, {"rice_std", 2, 1e-4, 16}, {"pendigits", 10, 0.005, 20}, {"letter", 26, 0.05, 120},
	} {
		c, found, err := h.unscaledCase(cases, t.table, t.clusters)
		if err != nil {
			return "", err
		} else if !found {
			continue
		}
		run := h.ours(append(c.args("certify"), "--gap", fmt.Sprint(t.gap), "--time-limit", fmt.Sprint(t.seconds))...)
		outcomes, err := h.alternateWithin(ctx, certifyPatience, run)
		if err != nil {
			return "", err
		}
		var a answer
		o, gap := outcomes[0], 0.0
		for _, output := range o.outputs {
			a, err = c.checkedProof(output)
			if err != nil {
				return "", err
			}
			gap = max(gap, a.gap())
		}
		g.add(fmt.Sprintf("%s, K = %d", t.table, t.clusters), blobs{rows: a.Input.Rows, columns: len(a.Input.Columns)}.shape(), share(gap),
			figure(o.Wall), figure(o.CPU), megabytes(o.Peak))
	}
	return g.String(), nil
}
