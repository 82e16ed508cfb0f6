package study

import (
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/parallel"
)

// farFactor is how many times the usual distance makes a fitted row a far one.
// In one Gaussian column, 3 rows in 1000 pass it, and fewer in more columns.
const farFactor = 3

// centroidDistances returns each row's distance from its centroid over all the
// scaled columns, which also sees what the components leave out.
func (s *Study) centroidDistances() []float64 {
	distances := make([]float64, len(s.Data.Rows))
	parallel.ForChunks(len(distances), profileGrain, func(_, lo, hi int) {
		for i := lo; i < hi; i++ {
			if c := s.Result.Assignments[i]; c >= 0 {
				distances[i] = math.Sqrt(linalg.SquaredDistance(s.Data.X.RawRowView(i), s.Result.Centroids.RawRowView(c)))
			}
		}
	})
	return distances
}

// Notable lists the rows that show what the clusters are, and what they are not.
type Notable struct {
	// Typical has the rows nearest to each cluster's centroid, the nearest first.
	Typical [][]int
	// FarCount counts the rows that lie over three times the usual (root mean
	// square) distance from their centroid, and Far lists the farthest.
	FarCount int
	Far      []FarRow
	// Tiny lists the clusters of one or two rows, which are likely outliers.
	Tiny []int
}

// FarRow is a row that fits its cluster badly.
type FarRow struct {
	Row int
	// Times is its distance over the usual one.
	Times float64
	// Column is the one in which it is farthest from its centroid, and Value its
	// value there in the user's units.
	Column int
	Value  float64
}

// Notable returns up to limit typical rows of each cluster, and as many far rows.
func (s *Study) Notable(limit int) Notable {
	distances := s.centroidDistances()
	members := make([][]int, len(s.Result.Sizes))
	total := 0.0
	for i, c := range s.Result.Assignments {
		if c >= 0 {
			members[c] = append(members[c], i)
			total += s.weight(i)
		}
	}
	n := Notable{Typical: make([][]int, len(members)), Tiny: s.tinyClusters()}
	for c, rows := range members {
		for _, at := range largest(len(rows), limit, func(at int) float64 { return 1 / distances[rows[at]] }) {
			n.Typical[c] = append(n.Typical[c], rows[at])
		}
	}
	usual := math.Sqrt(s.Result.WSSD / total)
	for _, i := range largest(len(distances), limit, func(i int) float64 {
		if usual == 0 || distances[i] <= farFactor*usual {
			return -1
		}
		n.FarCount++
		return distances[i]
	}) {
		row, centroid := s.Data.X.RawRowView(i), s.Result.Centroids.RawRowView(s.Result.Assignments[i])
		j := largest(len(row), 1, func(j int) float64 { return math.Abs(row[j] - centroid[j]) })[0]
		n.Far = append(n.Far, FarRow{Row: i, Times: distances[i] / usual, Column: j, Value: s.Data.Values(nil, i)[j]})
	}
	return n
}

// reach returns how far from its centre the farthest fitted row lies.
func (s *Study) reach() reach {
	return reach{Assigned: slices.Max(s.Result.Distances), Columns: slices.Max(s.centroidDistances())}
}
