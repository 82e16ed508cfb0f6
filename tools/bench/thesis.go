package main

import (
	"context"
	"fmt"
	"path/filepath"
)

// thesisCase is a run of the default method.
type thesisCase struct {
	name, clusters string
	flags          []string
}

// thesisSuite times the slowest cases of Macedo's thesis, and a table of more
// rows than it attempts.
func thesisSuite(ctx context.Context, h *harness) (string, error) {
	folder, err := h.dataFolder("tables")
	if err != nil {
		return "", err
	}
	g := newGrid("table", "size", "bcdr", "wall s", "peak MB", "with `--out`, s", "peak MB")
	two := []string{"-q", "2"}
	for _, c := range []thesisCase{{"colon", "2", two}, {"leukemia", "2", two}, {"srbct", "4", two}, {"letter", "26", nil}} {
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
		g.add(c.name+", K = "+c.clusters, size, fmt.Sprintf("%.2f", a.BCDR),
			figure(outcomes[0].Wall), megabytes(outcomes[0].Peak), figure(outcomes[1].Wall), megabytes(outcomes[1].Peak))
	}
	return g.String(), nil
}
