package main

import (
	"context"
	"fmt"
	"strings"
)

// overlapping is the table of the headline figures. Its centres lie about four
// standard deviations apart.
var overlapping = blobs{rows: 1_000_000, columns: 20, clusters: 12, spread: 0.6, seed: 1}

func largeSuite(ctx context.Context, h *harness) (string, error) {
	if err := h.usePeers(ctx, "scikit-learn", "pandas"); err != nil {
		return "", err
	}
	separated, digits := overlapping, overlapping
	separated.spread, digits.allDigits = 6, true
	var sections []string
	for _, c := range []struct {
		name  string
		table blobs
	}{{"Overlapping clusters", overlapping}, {"Well-separated clusters", separated}, {"Overlapping clusters, 17 digits a number", digits}} {
		h.say(c.name)
		ours, peers, err := h.contest(ctx, c.table, 10, 1)
		if err != nil {
			return "", err
		}
		g, base := newContestGrid(), peers[0]
		for i, method := range methods {
			g.addEntry("sdpclust "+method, ours[i], base)
		}
		for i, name := range []string{"scikit-learn `n_init=10`", "scikit-learn `n_init=1`"} {
			g.addEntry(name, peers[i], base)
		}
		g.addEntry("the same, without imports", entry{usage: peers[1].imported, wssd: peers[1].wssd}, base)
		sections = append(sections, fmt.Sprintf("%s:\n\n%s", c.name, g))
	}
	return strings.Join(sections, "\n"), nil
}
