package cluster_test

import (
	"errors"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/cluster"
)

func TestRefusedConstraintsGiveTheirReason(t *testing.T) {
	type links = [][2]int
	const infeasible, bad = cluster.CodeInfeasibleConstraints, cluster.CodeBadConstraints
	x, sizes := blobs(rand.New(rand.NewPCG(1, 1)), 7, 2, 2, 3), []float64{1, 1, 9, 1, 1, 1, 1}
	for _, c := range []struct {
		k           int
		constraints cluster.Constraints
		code        cluster.ErrorCode
		reason      string
	}{
		{2, cluster.Constraints{Together: links{{0, 3}, {5, 3}, {5, 6}}, Apart: links{{0, 6}}}, infeasible, "rows A and G must be apart, but together links join them through rows D and F"},
		{2, cluster.Constraints{Apart: links{{6, 0}, {1, 2}, {2, 3}, {3, 4}, {4, 5}, {5, 1}}}, infeasible, "each of rows B, C, D, E and F must be apart from the next"},
		{3, cluster.Constraints{Together: links{{4, 5}}, Apart: links{{0, 1}, {1, 2}, {1, 3}, {2, 3}, {1, 4}, {2, 5}, {3, 5}}}, infeasible, "rows B, C, D and E must all be apart from each other, counting"},
		{3, cluster.Constraints{Together: links{{0, 1}, {1, 2}, {3, 4}, {4, 5}, {5, 6}}}, infeasible, "only 2 separate sets"},
		{3, cluster.Constraints{MaxSize: 2.5}, infeasible, "3 clusters of at most 2 hold 6, but there are 7 rows"},
		{2, cluster.Constraints{MinSize: 3.2}, infeasible, "2 clusters of at least 4 need 8"},
		{2, cluster.Constraints{Sizes: sizes, MaxSize: 8}, infeasible, "row C has the size 9"},
		{3, cluster.Constraints{Together: links{{1, 2}, {2, 3}, {3, 4}}, EqualSizes: true}, infeasible, "the 4 rows that are together with row B"},
		{2, cluster.Constraints{Together: links{{0, 1}, {2, 3}, {4, 5}}, Sizes: []float64{1, 1, 1, 1, 1, 1, 0}, MaxSize: 3}, cluster.CodeConstraintsUnmet, "no proof that there is none"},
		{2, cluster.Constraints{Apart: links{{0, 7}}}, bad, "rows 1 to 7"},
		{2, cluster.Constraints{Trim: 7}, bad, "7 may be left out"},
		{2, cluster.Constraints{MinSize: math.NaN()}, bad, "finite"},
		{2, cluster.Constraints{Trim: 1, Sizes: []float64{1, -1, 1, 1, 1, 1, 1}}, bad, "row B has the size -1"},
	} {
		_, err := cluster.Fit(t.Context(), x, cluster.Settings{Clusters: c.k, Method: cluster.KMeans, Restarts: 4, Constraints: c.constraints})
		e, ok := errors.AsType[*cluster.InputError](err)
		if !ok || e.Code != c.code || !strings.Contains(e.Describe(func(row int) string { return string(rune('A' + row)) }), c.reason) {
			t.Errorf("error %v, want %s: %s", err, c.code, c.reason)
		}
	}
}
