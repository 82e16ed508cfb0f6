package main

import "context"

func scalingSuite(ctx context.Context, h *harness) (string, error) {
	const mostGrowth = 12 // of time and of memory, for ten times the rows
	g := newGrid("table, method", "wall s", "CPU s", "peak MB", "growth of time", "growth of memory", "target")
	var smaller []entry
	for _, rows := range []int{100_000, 1_000_000, 10_000_000} {
		table := overlapping
		table.rows = rows
		h.say(table.shape())
		ours, _, err := h.contest(ctx, table)
		if err != nil {
			return "", err
		}
		for i, e := range ours {
			var before usage
			target := ""
			if smaller != nil {
				before = smaller[i].usage
				target = verdict("12", e.Wall <= mostGrowth*before.Wall && e.Peak <= mostGrowth*before.Peak)
			}
			g.add(table.shape()+", "+methods[i], figure(e.Wall), figure(e.CPU), megabytes(e.Peak),
				figure(e.Wall/before.Wall), figure(e.Peak/before.Peak), target)
		}
		smaller = ours
	}
	wide := blobs{rows: 5000, columns: 20_000, clusters: 12, spread: 0.1, seed: 7}
	h.say(wide.shape())
	ours, _, err := h.contest(ctx, wide)
	if err != nil {
		return "", err
	}
	for i, e := range ours {
		g.add(wide.shape()+", "+methods[i], figure(e.Wall), figure(e.CPU), megabytes(e.Peak), "-", "-", "")
	}
	return g.String(), nil
}
