package main

import (
	"context"
	"fmt"
	"path/filepath"
)

// thesisCase is a run of the default method with its limits; 0 is no limit.
type thesisCase struct {
	name, clusters     string
	flags              []string
	seconds, megabytes float64
}

// thesisSuite times the slowest cases of Macedo's thesis, and a table of more
// rows than it attempts.
func thesisSuite(ctx context.Context, h *harness) (string, error) {
	folder, err := h.dataFolder("tables")
	if err != nil {
		return "", err
	}
	g := newGrid("table", "size", "bcdr", "wall s", "CPU s", "peak MB", "target")
	two := []string{"-q", "2"}
	for _, c := range []thesisCase{{"colon", "2", two, 2, 0}, {"leukemia", "2", two, 2, 0}, {"srbct", "4", two, 2, 0}, {"letter", "26", nil, 10, 200}} {
		h.say(c.name)
		args := append([]string{"cluster", filepath.Join(folder, c.name+".csv"), "-k", c.clusters}, c.flags...)
		plain, saving := h.ours(args...), h.ours(append(args, "--out", h.path(c.name))...)
		a, err := h.answerOf(ctx, plain)
		if err != nil {
			return "", err
		}
		outcomes, err := h.alternate(ctx, plain, saving)
		if err != nil {
			return "", err
		}
		size := blobs{rows: a.Input.Rows, columns: len(a.Input.Columns)}.shape()
		g.add(append([]string{c.name + ", K = " + c.clusters, size, fmt.Sprintf("%.2f", a.BCDR)}, c.cells(outcomes[0].usage)...)...)
		g.add(append([]string{"with `--out`", "", ""}, c.cells(outcomes[1].usage)...)...)
	}
	return g.String(), nil
}

func (c thesisCase) cells(u usage) []string {
	target, met := fmt.Sprintf("%g s", c.seconds), u.Wall < c.seconds
	if c.megabytes > 0 && u.Peak > 0 {
		target, met = fmt.Sprintf("%s, %g MB", target, c.megabytes), met && u.Peak < 1e6*c.megabytes
	}
	return []string{figure(u.Wall), figure(u.CPU), megabytes(u.Peak), verdict(target, met)}
}
