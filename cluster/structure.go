package cluster

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/parallel"
)

const (
	// The comparison with noise takes up to structureRows rows: on more it would find
	// departures from a Gaussian too slight to be clusters. It splits them into up to
	// structureClusters, along structureAxes principal axes.
	structureRows, structureClusters, structureAxes = 500, 10, 12
	// The null tables have about nullRows rows in all.
	leastNulls, mostNulls, nullRows = 16, 200, 4000
	// The table must beat them by nullDeviations of their standard deviation, and by
	// up to two more where they are too few to measure it well.
	nullDeviations  = 3
	structureStream = 1 << 56
	// An exponential column has a skewness of 2, and a half-normal one of 1.
	strongSkew = 1
	// The slices of a long tail are smaller than tailEvenness of the average cluster.
	tailEvenness = 1.0 / 3
)

// structure tells whether a table shows clusters, and why.
type structure struct {
	clustered bool
	reason    string
	// skewed is set if long tails may be all that k-means finds.
	skewed bool
}

// testStructure looks for gaps between the clusters found, and failing that compares
// the table with noise. The first sees clusters along a single column, which ranks
// hide; the second sees clusters that overlap, or are too small to show a gap.
func (t *table) testStructure(ctx context.Context, s SelectSettings, found scan) structure {
	separations := found.separations[s.Min : max(s.Min, min(s.Max, found.cases/2))+1]
	columns := t.plainSample(kmeans.NewRand(s.Seed, structureStream)).Transposed()
	if mostlyDiscrete(columns) && t.distinctRows(s.Max+1) > s.Max && !beatsShuffles(ctx, columns, s.Seed) {
		return structure{reason: "the columns have few values each, and shuffling each column leaves clusters as good"}
	}
	if slices.ContainsFunc(separations, separation.hasGaps) {
		return structure{clustered: true, reason: "the table has clusters with gaps between them"}
	}
	s.report("comparing with noise", 0)
	skewed, noGaps := mostlySkewed(columns), fmt.Sprintf("at no number from %d to %d do gaps part all the clusters", s.Min, s.Max)
	if skewed && !slices.ContainsFunc(separations, func(p separation) bool { return p.evenness() >= tailEvenness }) {
		return structure{false, noGaps + ", and each sets a few far rows apart, as in skewed noise", skewed}
	}
	for j := range columns.Rows {
		toNormalScores(columns.Row(j))
	}
	if beatsRotations(ctx, columns.Transposed(), s.Seed) {
		return structure{true, "the rows cluster better than noise does, though without clear gaps", skewed}
	}
	return structure{false, noGaps + ", and the rows cluster no better than noise with the same correlations", skewed}
}

// plainSample returns rows without weights: all, if the weights are whole and add
// up to few enough.
func (t *table) plainSample(rng *rand.Rand) linalg.Matrix {
	marks := make([]float64, min(structureRows, t.cases()))
	for i := range marks {
		marks[i] = (float64(i) + rng.Float64()) / float64(len(marks))
	}
	return t.working.Pick(t.rowsAt(marks)).Matrix()
}

// mostlySkewed reports whether half of the columns, each given as a row, are strongly skewed.
func mostlySkewed(columns linalg.Matrix) bool {
	skewed := 0
	for j := range columns.Rows {
		if math.Abs(stat.Skew(columns.Row(j), nil)) > strongSkew {
			skewed++
		}
	}
	return 2*skewed >= columns.Rows
}

// toNormalScores replaces the values by centred Gaussian ones of the same order and
// variance, which turns uniform and lognormal noise into Gaussian. Ties stay tied.
func toNormalScores(values []float64) {
	n, order := len(values), make([]int, len(values))
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(values[a], values[b]) })
	if values[order[0]] == values[order[n-1]] {
		clear(values)
		return
	}
	deviation := stat.PopStdDev(values, nil)
	for lo, hi := 0, 0; lo < n; lo = hi {
		var sum float64
		for ; hi < n && values[order[hi]] == values[order[lo]]; hi++ {
			sum += math.Erfinv(float64(2*hi+1-n) / float64(n))
		}
		for _, i := range order[lo:hi] {
			values[i] = sum / float64(hi-lo)
		}
	}
	linalg.Scale(deviation/stat.PopStdDev(values, nil), values)
}

// mostlyDiscrete reports whether half of the columns, each given as a row, have so few
// values that the steps between those look like gaps. Very many such columns
// add up to a Gaussian cloud again.
func mostlyDiscrete(columns linalg.Matrix) bool {
	const fewValues, manyColumns = 7, 200
	discrete := 0
	for j := 0; j < columns.Rows && columns.Rows <= manyColumns; j++ {
		if values := len(slices.Compact(slices.Sorted(slices.Values(columns.Row(j))))); values <= min(fewValues, columns.Cols/4) {
			discrete++
		}
	}
	return 2*discrete >= columns.Rows
}

// beatsShuffles compares a table, given by its columns, with copies in which each
// column is shuffled.
func beatsShuffles(ctx context.Context, columns linalg.Matrix, seed uint64) bool {
	return beatsNulls(ctx, principalScores(columns.Transposed()), seed, func(rng *rand.Rand) linalg.Matrix {
		shuffled := columns.Clone()
		for j := range shuffled.Rows {
			values := shuffled.Row(j)
			rng.Shuffle(len(values), func(a, b int) { values[a], values[b] = values[b], values[a] })
		}
		return principalScores(shuffled.Transposed())
	})
}

// beatsRotations compares the centred table x with random rotations of it. Write
// x = U D V'. If its rows
// are Gaussian, of any covariance, U is a random orthonormal frame that is independent
// of D, so another such frame gives a table as likely as x (Langsrud 2005).
func beatsRotations(ctx context.Context, x linalg.Matrix, seed uint64) bool {
	if x.Rows < 4 {
		return false
	}
	scores := principalScores(x)
	return beatsNulls(ctx, scores, seed, func(rng *rand.Rand) linalg.Matrix { return rotated(scores, rng) })
}

// beatsNulls reports whether k-means, at some number of clusters, leaves a clearly
// smaller wssd in a table than in null tables. Each is given by its principal scores.
func beatsNulls(ctx context.Context, scores linalg.Matrix, seed uint64, null func(*rand.Rand) linalg.Matrix) bool {
	most := min(structureClusters, scores.Cols/2)
	nulls := max(leastNulls, min(mostNulls, nullRows/scores.Cols))
	// Row k-2 has ln(wssd) for k clusters: of the table, and then of each null table.
	left := linalg.New(most-1, 1+nulls)
	parallel.For(left.Cols, func(i int) {
		rng, axes := kmeans.NewRand(seed, structureStream+uint64(1+i)), scores
		if i > 0 {
			axes = null(rng)
		}
		l := ladder{data: source.Hold(axes.Transposed(), nil), rng: rng}
		for k := 2; k <= most && ctx.Err() == nil; k++ {
			left.Set(k-2, i, math.Log(l.climb(ctx, k).WSSD))
		}
	})
	needed := nullDeviations + 2*leastNulls/float64(nulls)
	for k := range left.Rows {
		if mean, deviation := stat.MeanStdDev(left.Row(k)[1:], nil); left.At(k, 0) < mean-needed*deviation {
			return true
		}
	}
	return false
}

// principalScores returns a row for each leading principal axis of the centred table
// x, with the places of x's rows along it.
func principalScores(x linalg.Matrix) linalg.Matrix {
	data, origin, count := source.Hold(x, nil), make([]float64, x.Cols), min(structureAxes, x.Cols, x.Rows-1)
	if x.Rows < x.Cols {
		squares, scores := linalg.TopEigen(data.RowGram(origin), count)
		for j, square := range squares {
			linalg.Scale(math.Sqrt(max(0, square)), scores.Row(j))
		}
		return scores
	}
	_, axes := linalg.TopEigen(data.ColumnGram(origin, 0, x.Cols), count)
	scores := linalg.New(count, x.Rows)
	linalg.Gemm(linalg.NoTrans, linalg.Trans, 1, axes, x, 0, scores)
	return scores
}

// rotated returns random rows that are centred, orthogonal and as long as those of scores.
func rotated(scores linalg.Matrix, rng *rand.Rand) linalg.Matrix {
	frame := linalg.New(1+scores.Rows, scores.Cols)
	for i := range frame.Data {
		frame.Data[i] = 1
		if i >= frame.Cols {
			frame.Data[i] = rng.NormFloat64()
		}
	}
	linalg.Orthonormalize(frame)
	for j := range scores.Rows {
		linalg.Scale(linalg.Norm(scores.Row(j)), frame.Row(1+j))
	}
	return frame.RowRange(1, frame.Rows)
}
