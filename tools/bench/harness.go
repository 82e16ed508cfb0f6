package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
)

// harness is what the suites share.
type harness struct {
	options
	// root is the checkout, folder this run's scratch folder, and binary the
	// sdpclust built for it.
	root, folder, binary string
	// peers names the peers' versions, once a suite has used them.
	peers string
	log   io.Writer
}

func newHarness(ctx context.Context, o options, log io.Writer) (*harness, error) {
	module, err := exec.CommandContext(ctx, "go", "env", "GOMOD").Output()
	if err != nil {
		return nil, fmt.Errorf("finding the checkout with go env: %w", err)
	}
	h := &harness{options: o, root: filepath.Dir(strings.TrimSpace(string(module))), log: log}
	h.folder, err = os.MkdirTemp(o.scratch, "sdpclust-bench-")
	if err != nil {
		return nil, err
	}
	h.binary, err = filepath.Abs(h.path("sdpclust"))
	if runtime.GOOS == "windows" {
		h.binary += ".exe"
	}
	if err == nil {
		err = h.build(ctx)
	}
	if err != nil {
		return nil, errors.Join(err, os.RemoveAll(h.folder))
	}
	return h, nil
}

func (h *harness) build(ctx context.Context) error {
	h.say("building sdpclust")
	build := exec.CommandContext(ctx, "go", "build", "-o", h.binary, "./cmd/sdpclust")
	build.Dir = h.root
	if output, err := build.CombinedOutput(); err != nil {
		return fmt.Errorf("building sdpclust, which needs a checkout as the working folder: %w\n%s", err, output)
	}
	return nil
}

// path returns the place of a scratch file.
func (h *harness) path(name string) string { return filepath.Join(h.folder, name) }

// dataFolder returns a folder of the reference data.
func (h *harness) dataFolder(name string) (string, error) {
	if h.data == "" {
		return "", errors.New("this suite reads the reference data; pass -data FOLDER or set SDPCLUST_DATA")
	}
	folder := filepath.Join(h.data, name)
	if _, err := os.Stat(folder); err != nil {
		return "", fmt.Errorf("%w; -data must name the folder that holds %q", err, name)
	}
	return folder, nil
}

// ours returns a command line of sdpclust.
func (h *harness) ours(args ...string) command {
	return command{args: append([]string{h.binary}, args...), env: os.Environ()}
}

// say reports progress.
func (h *harness) say(step string) { _, _ = fmt.Fprintln(h.log, "bench:", step) }

// conditions says how the suite that just ended was measured.
func (h *harness) conditions() string {
	line := fmt.Sprintf("Best of %d on %s, %d cores, %s/%s, %s", h.runs, processor(), runtime.NumCPU(), runtime.GOOS, runtime.GOARCH, runtime.Version())
	if h.peers != "" {
		line += "; " + h.peers
	}
	h.peers = ""
	return line + "."
}

// processor returns the processor's name, where the system tells it.
func processor() string {
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	fields := map[string]string{}
	for line := range strings.Lines(string(info)) {
		name, value, _ := strings.Cut(line, ":")
		fields[strings.TrimSpace(name)] = strings.TrimSpace(value)
	}
	if fields["model name"] == "" {
		return "an unnamed processor"
	}
	return fmt.Sprintf("%s (family %s)", fields["model name"], fields["cpu family"])
}
