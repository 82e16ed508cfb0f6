package main

import (
	"context"
	"fmt"
	"os"
	"strconv"
	"strings"

	"github.com/sdpclust/sdpclust/datasets"
)

// readVariable makes this program read the table that it names, and do no more.
const readVariable = "SDPCLUST_BENCH_READ"

// readIfAsked reads a table, prints its rows and exits, if parquetSuite started
// this process.
func readIfAsked() {
	file := os.Getenv(readVariable)
	if file == "" {
		return
	}
	table, err := datasets.Open(context.Background(), file, datasets.ReadOptions{})
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
	fmt.Println(table.Len())
	os.Exit(0)
}

// parquetSuite has pyarrow save the headline table with its defaults:
// rounded numbers get a dictionary, and the others do not.
func parquetSuite(ctx context.Context, h *harness) (string, error) {
	if err := h.usePeers(ctx, "pyarrow"); err != nil {
		return "", err
	}
	digits := overlapping
	digits.allDigits = true
	g := newGrid("numbers", "CPU s", "pyarrow", "peak MB of `cluster`", "from CSV")
	for _, c := range []struct {
		name, kind string
		table      blobs
	}{{"rounded", "float64", overlapping}, {"17 digits", "float64", digits}, {"float32", "float32", digits}} {
		h.say(c.name)
		cells, err := h.readParquet(ctx, c.table, c.kind)
		if err != nil {
			return "", err
		}
		g.add(append([]string{c.name}, cells...)...)
	}
	return g.String(), nil
}

func (h *harness) readParquet(ctx context.Context, table blobs, kind string) ([]string, error) {
	text, typed := h.path("table.csv"), h.path("table.parquet")
	if err := table.write(text); err != nil {
		return nil, err
	}
	if _, _, err := h.measure(ctx, h.peer(allThreads, "arrow.py", typed, text, kind)); err != nil {
		return nil, err
	}
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	cluster := func(file string) command {
		return h.ours("cluster", file, "-k", "2", "--method", "kmeans", "--json")
	}
	runs, err := h.alternate(ctx, command{args: []string{self}, env: []string{readVariable + "=" + typed, "GOMAXPROCS=1"}},
		h.peer(1, "arrow.py", typed), cluster(typed), cluster(text))
	if err != nil {
		return nil, err
	}
	if rows := strings.TrimSpace(string(runs[0].outputs[0])); rows != strconv.Itoa(table.rows) {
		return nil, fmt.Errorf("%s rows were read, of %d", rows, table.rows)
	}
	var peer usage
	for _, output := range runs[1].outputs {
		seconds, err := strconv.ParseFloat(strings.TrimSpace(string(output)), 64)
		if err != nil {
			return nil, err
		}
		peer = peer.best(usage{CPU: seconds})
	}
	return []string{figure(runs[0].CPU), figure(peer.CPU), megabytes(runs[2].Peak), megabytes(runs[3].Peak)}, nil
}
