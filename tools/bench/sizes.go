package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/sdpclust/sdpclust/cluster"
)

const equalClusters = 20

// uneven is the table that the flow is run on.
var uneven = blobs{rows: 100_000, columns: 10, clusters: 10, spread: 3, seed: 1}

// sizesSuite times the library, since reading the file would hide the difference.
func sizesSuite(ctx context.Context, h *harness) (string, error) {
	long := uneven
	long.rows = overlapping.rows
	g := newGrid("table", "free CPU s", "equal CPU s", "flow CPU s", "flow's wssd")
	for _, table := range []blobs{overlapping, long, uneven} {
		x := table.standardised()
		free, _, err := h.timedFit(ctx, x, cluster.Constraints{})
		if err != nil {
			return "", err
		}
		equal, labels, err := h.timedFit(ctx, x, cluster.Constraints{EqualSizes: true})
		if err != nil {
			return "", err
		}
		ours, err := table.equalWSSD(labels)
		flow := []string{"-", "-"}
		if err == nil && table == uneven {
			flow, err = h.flowLloyd(ctx, table, ours)
		}
		if err != nil {
			return "", err
		}
		g.add(append([]string{table.shape(), figure(free), figure(equal)}, flow...)...)
	}
	return g.String(), nil
}

func (b blobs) standardised() *mat.Dense {
	cells := make([]float64, 0, b.rows*b.columns)
	for row := range b.all() {
		cells = append(cells, row...)
	}
	x := mat.NewDense(b.rows, b.columns, cells)
	for j := range b.columns {
		column := mat.Col(nil, j, x)
		mean, deviation := stat.PopMeanStdDev(column, nil)
		for i, v := range column {
			x.Set(i, j, (v-mean)/deviation)
		}
	}
	return x
}

// timedFit returns the least CPU time of k-means without a bound, and its labels.
func (h *harness) timedFit(ctx context.Context, x *mat.Dense, c cluster.Constraints) (seconds float64, labels []int32, err error) {
	h.say(fmt.Sprintf("fitting %d rows, equal sizes %v", x.RawMatrix().Rows, c.EqualSizes))
	seconds = math.Inf(1)
	for range h.runs {
		started := ownCPU()
		r, err := cluster.Fit(ctx, x, cluster.Settings{Clusters: equalClusters, Method: cluster.KMeans, Bound: cluster.BoundNone, Seed: 1, Constraints: c})
		if err != nil {
			return 0, nil, err
		}
		seconds, labels = min(seconds, ownCPU()-started), labels[:0]
		for _, label := range r.Assignments {
			labels = append(labels, int32(label))
		}
	}
	return seconds, labels, ctx.Err()
}

// equalWSSD is wssd for equalClusters clusters, which must be equally large.
func (b blobs) equalWSSD(labels []int32) (float64, error) {
	wssd, err := b.wssdOf(labels, equalClusters)
	if err != nil {
		return 0, err
	}
	counts := make([]int, equalClusters)
	for _, label := range labels {
		counts[label]++
	}
	if slices.Min(counts) != slices.Max(counts) {
		return 0, fmt.Errorf("the sizes %v are not equal", counts)
	}
	return wssd, nil
}

// flowLloyd runs the peer once, and returns its time and how far its wssd is above ours.
func (h *harness) flowLloyd(ctx context.Context, table blobs, ours float64) ([]string, error) {
	file := h.path("table.csv")
	if err := errors.Join(h.usePeers(ctx, "ortools"), table.write(file)); err != nil {
		return nil, err
	}
	h.say("running Lloyd's method with a min-cost flow")
	flow, _, err := decode[struct {
		CPU    float64
		Labels []int32
	}](ctx, h, h.peer(1, "flow.py", file, strconv.Itoa(equalClusters)))
	if err != nil {
		return nil, err
	}
	wssd, err := table.equalWSSD(flow.Labels)
	return []string{figure(flow.CPU), excess(wssd, ours)}, errors.Join(err, os.Remove(file))
}
