package main

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"os/exec"
	"strings"
	"time"
)

// command is a program with its arguments, and its whole environment.
type command struct {
	args, env []string
	// limit, if set, stops the program after so long. It also accepts every exit
	// code, since a solver tells its status by that.
	limit time.Duration
}

func (c command) String() string { return strings.Join(c.args, " ") }

// usage is what a run took: seconds on the clock and on the processors, and the
// peak of resident memory in bytes, which is 0 where the system does not tell.
type usage struct{ Wall, CPU, Peak float64 }

// best joins the usage of two runs of one job: the least times, since noise only
// adds to them, but the greater peak, which is what a machine must provide. The
// zero usage stands for no run.
func (u usage) best(v usage) usage {
	if u == (usage{}) {
		return v
	}
	return usage{min(u.Wall, v.Wall), min(u.CPU, v.CPU), max(u.Peak, v.Peak)}
}

// outcome is the best usage of a command, with what each run printed.
type outcome struct {
	usage
	outputs [][]byte
}

// alternate runs the commands in turn, h.runs times over, so that a slow spell
// of the machine falls on all of them alike.
func (h *harness) alternate(ctx context.Context, commands ...command) ([]outcome, error) {
	return h.alternateWithin(ctx, math.Inf(1), commands...)
}

// alternateWithin is alternate, but repeats no command whose runs have taken the
// given seconds in all.
func (h *harness) alternateWithin(ctx context.Context, seconds float64, commands ...command) ([]outcome, error) {
	outcomes, spent := make([]outcome, len(commands)), make([]float64, len(commands))
	for range h.runs {
		for i, c := range commands {
			if spent[i] >= seconds {
				continue
			}
			used, output, err := h.measure(ctx, c)
			if err != nil {
				return nil, err
			}
			spent[i] += used.Wall
			outcomes[i] = outcome{outcomes[i].best(used), append(outcomes[i].outputs, output)}
		}
	}
	return outcomes, nil
}

// launchVariable makes this program a launcher, and names the file for the usage.
const launchVariable = "SDPCLUST_BENCH_USAGE"

// measure runs a command once and returns its standard output.
//
// Linux starts a child's peak memory at its parent's, which here may have held a
// large table. So the parent is a fresh copy of this program that only launches.
func (h *harness) measure(ctx context.Context, c command) (used usage, output []byte, err error) {
	self, err := os.Executable()
	if err != nil {
		return used, nil, err
	}
	var stderr bytes.Buffer
	launcher := exec.CommandContext(ctx, self, append([]string{c.limit.String()}, c.args...)...)
	launcher.Env, launcher.Stderr = append([]string{launchVariable + "=" + h.path("usage.json")}, c.env...), &stderr
	output, err = launcher.Output()
	if err != nil {
		return used, nil, fmt.Errorf("%v: %w\n%s", c, err, bytes.TrimSpace(stderr.Bytes()))
	}
	record, err := os.ReadFile(h.path("usage.json"))
	if err == nil {
		err = json.Unmarshal(record, &used)
	}
	return used, output, err
}

// decode runs a command once and reads the JSON that it prints.
func decode[T any](ctx context.Context, h *harness, c command) (value T, used usage, err error) {
	used, output, err := h.measure(ctx, c)
	if err != nil {
		return value, used, err
	}
	if err := json.Unmarshal(output, &value); err != nil {
		return value, used, fmt.Errorf("the output of %v: %w", c, err)
	}
	return value, used, nil
}

// launchIfAsked does a launcher's job and exits, if measure started this process.
func launchIfAsked() {
	file := os.Getenv(launchVariable)
	if file == "" {
		return
	}
	if err := launch(file, os.Args[1], os.Args[2:]); err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	os.Exit(0)
}

func launch(file, limitText string, args []string) error {
	limit, err := time.ParseDuration(limitText)
	err = errors.Join(err, os.Unsetenv(launchVariable))
	if err != nil {
		return err
	}
	child := exec.Command(args[0], args[1:]...)
	child.Stdout, child.Stderr = os.Stdout, os.Stderr
	start := time.Now()
	if err := child.Start(); err != nil {
		return err
	}
	if limit > 0 {
		defer time.AfterFunc(limit, func() { _ = child.Process.Kill() }).Stop()
	}
	if err := child.Wait(); err != nil && (limit == 0 || child.ProcessState == nil) {
		return err
	}
	wall, state := time.Since(start), child.ProcessState
	record, err := json.Marshal(usage{wall.Seconds(), (state.UserTime() + state.SystemTime()).Seconds(), peakBytes(state)})
	if err != nil {
		return err
	}
	return os.WriteFile(file, record, 0o600)
}
