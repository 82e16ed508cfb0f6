package main

import (
	"context"
	"fmt"
	"strings"
)

// overlapping is the table of the speed targets. Its centres lie about four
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
			g.addEntry("the same, without imports", entry{usage: peers[i].imported, wssd: peers[i].wssd}, base)
		}
		sections = append(sections, fmt.Sprintf("%s:\n\n%s", c.name, g))
		if c.table == overlapping {
			sections = append(sections, largeTargets(ours[0], ours[1], base))
		}
	}
	return strings.Join(sections, "\n"), nil
}

func largeTargets(kmeans, twostep, peer entry) string {
	targets := []string{
		verdict("kmeans at least 5 times as fast, with a wssd no higher", peer.Wall >= 5*kmeans.Wall && kmeans.wssd <= peer.wssd),
		verdict("twostep at least 3 times as fast", peer.Wall >= 3*twostep.Wall),
	}
	if peer.Peak > 0 {
		targets = append(targets, verdict("both under 0.6 of the memory", max(kmeans.Peak, twostep.Peak) < 0.6*peer.Peak))
	}
	return "- " + strings.Join(targets, "\n- ") + "\n"
}
