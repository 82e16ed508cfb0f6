package main

import "context"

func scalingSuite(ctx context.Context, h *harness) (string, error) {
	g := newGrid("table", "kmeans s", "peak MB", "twostep s", "peak MB")
	tables := []blobs{overlapping, overlapping, overlapping, {rows: 5000, columns: 20_000, clusters: 12, spread: 0.1, seed: 7}}
	tables[0].rows, tables[2].rows = overlapping.rows/10, 10*overlapping.rows
	for _, table := range tables {
		h.say(table.shape())
		ours, _, err := h.contest(ctx, table)
		if err != nil {
			return "", err
		}
		g.add(table.shape(), figure(ours[0].Wall), megabytes(ours[0].Peak), figure(ours[1].Wall), megabytes(ours[1].Peak))
	}
	return g.String(), nil
}
