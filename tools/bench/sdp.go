package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strconv"
	"strings"
	"time"

	"github.com/sdpclust/sdpclust/presolve"
	"github.com/sdpclust/sdpclust/sdp/sdpa"
)

const (
	// peerLimit keeps the suite to some minutes; ourLimit only ends a run that hangs.
	peerLimit, ourLimit = 20 * time.Second, 5 * time.Minute
	// sdpPatience is the time after which a command is not repeated.
	sdpPatience = 1
	// timedFrom is the least time of CSDP's that counts, and largeFrom the least
	// of ours that makes a problem large.
	timedFrom, largeFrom = 0.2, 0.5
	// sdpaParameters are SDPA's defaults, but for printing no solution.
	sdpaParameters = "100\n1.0E-7\n1.0E2\n2.0\n-1.0E5\n1.0E5\n0.1\n0.2\n0.9\n1.0E-7\nNOPRINT\nNOPRINT\nNOPRINT\n%+10.16e\n"
)

// sdpResult is the three programs' work on one problem.
type sdpResult struct {
	sdpCase
	ours, csdp, sdpa outcome
	ourStatus        string
	right            bool
	// sieve is the seconds of the presolve, and twoThreads those of the command
	// on two threads, if it was run.
	sieve, twoThreads float64
}

func sdpSuite(ctx context.Context, h *harness) (string, error) {
	folder, err := h.dataFolder("sdplib")
	if err != nil {
		return "", err
	}
	cases, err := readSDPCases(folder)
	_, errCSDP := exec.LookPath("csdp")
	_, errSDPA := exec.LookPath("sdpa")
	if err := errors.Join(err, errCSDP, errSDPA, os.WriteFile(h.path("param.sdpa"), []byte(sdpaParameters), 0o600)); err != nil {
		return "", err
	}
	var results []sdpResult
	for _, c := range cases {
		if !h.picks(c.name) {
			continue
		}
		h.say(c.name)
		r, err := h.solveByAll(ctx, c)
		if err != nil {
			return "", err
		}
		results = append(results, r)
		h.peers, _, _ = strings.Cut(string(r.csdp.outputs[0]), "\n") // its name and version
	}
	h.say("each problem:\n" + sdpTable(results))
	return sdpSummary(results), nil
}

func (h *harness) solveByAll(ctx context.Context, c sdpCase) (r sdpResult, err error) {
	file := h.path("problem.dat-s")
	text, err := c.text()
	err = errors.Join(err, os.WriteFile(file, text, 0o600))
	if err != nil {
		return r, err
	}
	ours := func(threads int) command {
		return command{h.ours("sdp", "solve", file, "--json", "--threads", strconv.Itoa(threads)).args, os.Environ(), ourLimit}
	}
	peer := func(args ...string) command { return command{args, peerEnvironment(os.Environ(), 1), peerLimit} }
	commands := []command{ours(1), peer("csdp", file), peer("sdpa", "-ds", file, "-o", h.path("sdpa.out"), "-p", h.path("param.sdpa"), "-numThreads", "1")}
	if c.name == "theta6" || c.name == "maxG51" {
		commands = append(commands, ours(2))
	}
	outcomes, err := h.alternateWithin(ctx, sdpPatience, commands...)
	if err != nil {
		return r, err
	}
	r = sdpResult{sdpCase: c, ours: outcomes[0], csdp: outcomes[1], sdpa: outcomes[2]}
	for _, two := range outcomes[3:] {
		r.twoThreads = two.Wall
		if !bytes.Equal(two.outputs[0], r.ours.outputs[0]) {
			return r, fmt.Errorf("%s: the result on two threads differs from that on one", c.name)
		}
	}
	r.ourStatus, r.right, err = c.judge(r.ours.outputs[0])
	if err != nil {
		return r, err
	}
	r.sieve, err = h.sieveSeconds(ctx, text)
	return r, err
}

func (h *harness) sieveSeconds(ctx context.Context, text []byte) (float64, error) {
	p, _, err := sdpa.Read(bytes.NewReader(text), sdpa.Settings{})
	least := math.Inf(1)
	for run := 0; run < h.runs && err == nil; run++ {
		start := time.Now()
		_, err = presolve.Reduce(ctx, p, presolve.Settings{})
		least = min(least, time.Since(start).Seconds())
	}
	return least, err
}

func stopped(peer outcome) bool { return peer.Wall >= peerLimit.Seconds() }

func (r sdpResult) ratio() float64 { return r.ours.Wall / min(r.csdp.Wall, peerLimit.Seconds()) }

func (r sdpResult) peerCell(peer outcome) string {
	switch {
	case stopped(peer):
		return fmt.Sprintf("> %g", peerLimit.Seconds())
	case r.peerIsOff(peer.outputs[0]):
		return figure(peer.Wall) + " (off)"
	}
	return figure(peer.Wall)
}

func sdpTable(results []sdpResult) string {
	g := newGrid("problem", "constraints, order", "status", "sdpclust s", "CSDP s", "SDPA s", "ratio", "peak MB", "CSDP's", "sieve's share")
	for _, r := range results {
		if r.csdp.Wall < timedFrom && r.right {
			continue
		}
		status, ratio := r.ourStatus, figure(r.ratio())
		if !r.right {
			status += " (off)"
		}
		if stopped(r.csdp) {
			ratio = "< " + ratio
		}
		g.add(r.name, r.size, status, figure(r.ours.Wall), r.peerCell(r.csdp), r.peerCell(r.sdpa), ratio,
			megabytes(r.ours.Peak), megabytes(r.csdp.Peak), share(r.sieve/r.ours.Wall))
	}
	return g.String()
}

func sdpSummary(results []sdpResult) string {
	var threads []string
	var checked, right, timed int
	var logs, logsOfSDPA, worst, sieve float64
	for _, r := range results {
		if r.status != "" {
			checked++
			if r.right {
				right++
			}
		}
		if r.csdp.Wall >= timedFrom {
			timed, logs, worst = timed+1, logs+math.Log(r.ratio()), max(worst, r.ratio())
			logsOfSDPA += math.Log(r.ours.Wall / min(r.sdpa.Wall, peerLimit.Seconds()))
		}
		if r.ours.Wall >= largeFrom {
			sieve = max(sieve, r.sieve/r.ours.Wall)
		}
		if gain := r.ours.Wall / r.twoThreads; r.twoThreads > 0 {
			threads = append(threads, fmt.Sprintf("two threads are %s times as fast as one on %s", figure(gain), r.name))
		}
	}
	mean := math.Exp(logs / float64(timed))
	lines := append([]string{
		fmt.Sprintf("%d of %d answers are right", right, checked),
		fmt.Sprintf("the geometric mean of the %d ratios is %s (%s against SDPA), and the worst is %s",
			timed, figure(mean), figure(math.Exp(logsOfSDPA/float64(timed))), figure(worst)),
		"the sieve's largest share of a large problem is " + share(sieve),
	}, threads...)
	return "- " + strings.Join(lines, "\n- ") + "\n"
}
