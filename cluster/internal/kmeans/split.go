package kmeans

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sdpclust/sdpclust/internal/linalg"
)

// split is a way to halve a cluster: its centre moves by step, either way.
type split struct {
	cluster int
	step    []float64
	gain    float64
}

// splits returns a split of each cluster across its longest axis, by falling
// gain. Relocating a centre to a row seldom finds these in many dimensions,
// where any one row is far from all the others.
func (d *Descent) splits(rng *rand.Rand, s Solution) []split {
	const powerSteps = 8
	axes, images := linalg.New(d.k, d.Cols), linalg.New(d.k, d.Cols)
	for i := range images.Data {
		images.Data[i] = rng.NormFloat64()
	}
	spread, offset := make([]float64, d.k), make([]float64, d.Cols)
	for range powerSteps {
		axes, images = images, axes
		for c := range d.k {
			if norm := linalg.Norm(axes.Row(c)); norm > 0 {
				for j, v := range axes.Row(c) {
					axes.Set(c, j, v/norm)
				}
			}
		}
		images.Zero()
		clear(spread)
		for i, c := range s.Labels {
			copy(offset, d.Row(i))
			linalg.Axpy(-1, s.Centres.Row(int(c)), offset)
			along := d.Weight(i) * linalg.Dot(offset, axes.Row(int(c)))
			linalg.Axpy(along, offset, images.Row(int(c)))
			spread[c] += math.Abs(along)
		}
	}
	d.Work += 3 * powerSteps * float64(d.Len) * distanceWork(d.Cols)
	splits := make([]split, d.k)
	for c, w := range s.Weights {
		linalg.Scale(spread[c]/w, axes.Row(c))
		splits[c] = split{c, axes.Row(c), spread[c] * spread[c] / w}
	}
	slices.SortStableFunc(splits, func(a, b split) int { return cmp.Compare(b.gain, a.gain) })
	return splits
}

// exchange returns the centres of s with the cheapest pair of clusters merged,
// and the freed centre spent on the split. It is false if they share a cluster.
func exchange(s Solution, by split) (linalg.Matrix, bool) {
	light, heavy, _ := cheapestMerge(s)
	if by.cluster == light || by.cluster == heavy {
		return linalg.Matrix{}, false
	}
	centres := merged(s, light, heavy)
	copy(centres.Row(light), centres.Row(by.cluster))
	linalg.Axpy(1, by.step, centres.Row(light))
	linalg.Axpy(-1, by.step, centres.Row(by.cluster))
	return centres, true
}

// merged returns the centres of s with that of heavy moved to the centroid of
// both clusters, which frees that of light.
func merged(s Solution, light, heavy int) linalg.Matrix {
	centres := s.Centres.Clone()
	share := s.Weights[light] / (s.Weights[light] + s.Weights[heavy])
	linalg.Scale(1-share, centres.Row(heavy))
	linalg.Axpy(share, centres.Row(light), centres.Row(heavy))
	return centres
}
