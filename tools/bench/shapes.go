package main

import (
	"context"
	"fmt"
)

// shapesSuite guards against speed and quality that hold for one table only.
func shapesSuite(ctx context.Context, h *harness) (string, error) {
	if err := h.usePeers(ctx, "scikit-learn", "pandas"); err != nil {
		return "", err
	}
	g := newContestGrid()
	for _, c := range []struct {
		note  string
		table blobs
	}{
		{"", blobs{rows: 1_000_000, columns: 2, clusters: 12, spread: 3, seed: 2}},
		{"", blobs{rows: 200_000, columns: 100, clusters: 12, spread: 0.3, seed: 3}},
		{", noise", blobs{rows: 3000, columns: 1500, clusters: 10, seed: 4}},
		{"", blobs{rows: 200_000, columns: 20, clusters: 100, spread: 1, seed: 5}},
		{", weighted", blobs{rows: 1_000_000, columns: 20, clusters: 12, spread: 0.6, weighted: true, seed: 6}},
	} {
		name := fmt.Sprintf("%s, K = %d%s", c.table.shape(), c.table.clusters, c.note)
		h.say(name)
		ours, peers, err := h.contest(ctx, c.table, 10)
		if err != nil {
			return "", err
		}
		g.addEntry("**"+name+"**: scikit-learn", peers[0], peers[0])
		for i, method := range methods {
			g.addEntry("sdpclust "+method, ours[i], peers[0])
		}
	}
	return g.String(), nil
}
