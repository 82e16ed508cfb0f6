package constrained

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/cluster/proof"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

// Problem is a table of positive weights with the constraints on its rows. The
// together links must leave at least K sets of rows, and join none that are apart.
type Problem struct {
	Rows source.Rows
	K    int
	proof.Constraints
	// Shape, if not nil, restricts the centres. The wssd is then taken about those.
	Shape Shape
	// OneDescent takes the start to the constraints and looks no further.
	OneDescent bool
}

// Shape turns centroids into the nearest centres that a split of the columns allows,
// in place. It starts from that split, or from a random one if it is nil, and returns
// the one that it ends with and its work. Several goroutines may call it at once.
type Shape func(rng *rand.Rand, centroids linalg.Matrix, weights []float64, split []int32) (reached []int32, work float64)

// points is a problem without together links. Each point goes to a bin: one of the
// k clusters or, if rows may be left out, bin k.
type points struct {
	source.Rows
	k     int
	shape Shape
	// scatter is what a point costs in any cluster, beside its weight times its
	// squared distance. Nil means 0 for every point, and nil sizes mean 1.
	scatter, sizes []float64
	// least and most limit the sum of sizes in each bin, its load.
	least, most []float64
	// limited is false if no load can be out of its limits.
	limited bool
	// loose says that the points are a sample, for which a row may be divided.
	loose bool
	apart graph
	// linked lists the points that have an apart link.
	linked []int32
	// The first len(pins) points never leave these bins.
	pins []int32
	// weight and size are the sums over all points.
	weight, size float64
	// order lists the points as samples are drawn from them, once stratify has set it.
	order []int32
}

func (p *points) bins() int { return len(p.most) }

func (p *points) trims() bool { return p.bins() > p.k }

func (p *points) sizeOf(i int) float64 {
	if p.sizes == nil {
		return 1
	}
	return p.sizes[i]
}

func (p *points) scatterOf(i int) float64 {
	if p.scatter == nil {
		return 0
	}
	return p.scatter[i]
}

// merge makes one point of each linked set. It also returns each row's point, or nil
// if the rows are the points.
func (p Problem) merge() (*points, []int32) {
	m := &points{
		Rows: p.Rows, k: p.K, shape: p.Shape, sizes: p.Sizes, limited: p.Trim > 0 || p.MinSize > 0 || p.MaxSize > 0,
		least: slices.Repeat([]float64{p.MinSize}, p.K), most: slices.Repeat([]float64{cmp.Or(p.MaxSize, math.Inf(1))}, p.K),
	}
	if p.Trim > 0 {
		m.least, m.most = append(m.least, 0), append(m.most, p.Trim)
	}
	var pointOf []int32
	if len(p.Together) > 0 {
		set, count := LinkedSets(p.Rows.Len, p.Together)
		pointOf = set
		m.Rows, m.scatter, m.sizes = m.gather(set, count)
	}
	if !m.limited {
		m.sizes = nil
	}
	apart := slices.Clone(p.Apart)
	for at := 0; at < len(apart) && pointOf != nil; at++ {
		apart[at] = [2]int{int(pointOf[apart[at][0]]), int(pointOf[apart[at][1]])}
	}
	m.link(apart)
	m.sum()
	return m, pointOf
}

// gather returns the centroid, the scatter and the size of each of count sets of
// points. A point whose set is not below count is in none.
func (p *points) gather(set []int32, count int) (centroids source.Rows, scatter, sizes []float64) {
	means, weights := linalg.New(count, p.Cols), make([]float64, count)
	scatter, sizes = make([]float64, count), make([]float64, count)
	for first, block := range p.Blocks(0, p.Len) {
		for at, s := range set[first:][:block.Rows] {
			if int(s) >= count {
				continue
			}
			// The running update of West (1979) keeps a single row as it is.
			i, x, mean := first+at, block.Row(at), means.Row(int(s))
			w, before := p.Weight(i), weights[s]
			weights[s] += w
			share := w / weights[s]
			var squares float64
			for j, v := range x {
				step := v - mean[j]
				mean[j] += share * step
				squares += step * step
			}
			scatter[s] += before*share*squares + p.scatterOf(i)
			sizes[s] += p.sizeOf(i)
		}
	}
	return source.Hold(means, weights), scatter, sizes
}

func (p *points) link(apart [][2]int) {
	p.apart = newGraph(p.Len, apart)
	for i, neighbours := range p.apart {
		if len(neighbours) > 0 {
			p.linked = append(p.linked, int32(i))
		}
	}
}

func (p *points) sum() {
	for i := range p.Len {
		p.weight += p.Weight(i)
		p.size += p.sizeOf(i)
	}
}

// stratify orders the points by the clusters that their rows have in some partition, or
// leaves their order if that is nil. A sample then has the right share of each cluster.
// Under limits those shares decide which clusters must lend rows to which, so an error
// in them would breed solutions that suit the sample alone.
func (p *points) stratify(labels, pointOf []int32) {
	strata := make([]int32, p.Len)
	for i, label := range labels {
		if pointOf != nil {
			i = int(pointOf[i])
		}
		strata[i] = label
	}
	members := make([][]int32, p.k)
	for i, stratum := range strata {
		members[stratum] = append(members[stratum], int32(i))
	}
	p.order = slices.Concat(members...)
}

// sample returns about that many points that stand for all, without the apart links.
// A point's chance grows with its weight and its size, and it counts for as many
// points as it was drawn from, so that limits and prices keep their meaning.
func (p *points) sample(rng *rand.Rand, count int) *points {
	chances := source.Rows{Len: p.Len}
	if p.Weights != nil || p.sizes != nil {
		chances.Weights = make([]float64, p.Len)
		for at, i := range p.order {
			chances.Weights[at] = p.Weight(int(i))/p.weight + p.sizeOf(int(i))/cmp.Or(p.size, 1)
		}
	}
	places, threshold := kmeans.DrawRows(rng, chances, count)
	rows := make([]int, len(places))
	for at, place := range places {
		rows[at] = int(p.order[place])
	}
	s := &points{Rows: p.Pick(rows), k: p.k, shape: p.shape, limited: p.limited, loose: true, least: slices.Clone(p.least), most: slices.Clone(p.most)}
	s.Weights, s.sizes, s.scatter = make([]float64, s.Len), make([]float64, s.Len), make([]float64, s.Len)
	for at, i := range rows {
		times := max(1, threshold/chances.Weight(places[at]))
		s.Weights[at], s.sizes[at], s.scatter[at] = times*p.Weight(i), times*p.sizeOf(i), times*p.scatterOf(i)
	}
	s.sum()
	if s.size > 0 {
		linalg.Scale(p.size/s.size, s.sizes)
		s.size = p.size
	}
	if p.trims() {
		// By chance a sample has more than its share of the outliers, and one that it
		// cannot leave out would get a cluster of its own.
		each := p.size / float64(s.Len)
		s.most[p.k] += min(each+math.Sqrt(each)*math.Sqrt(p.most[p.k]), (p.size-p.most[p.k])/2)
	}
	return s
}

// restrict returns the problem in which only the listed points move. The others
// become one pinned point for each cluster. The list has all linked points, in order.
func (p *points) restrict(labels []int32, moving []int) *points {
	r := &points{k: p.k, shape: p.shape, limited: p.limited, loose: p.loose, least: p.least, most: slices.Clone(p.most)}
	held := slices.Clone(labels)
	for _, i := range moving {
		held[i] = int32(p.bins())
	}
	centroids, scatter, sizes := p.gather(held, p.bins())
	if p.trims() {
		r.most[p.k] = max(0, r.most[p.k]-sizes[p.k])
	}
	var cells, weights []float64
	add := func(x []float64, weight, scatter, size float64) {
		cells, weights, r.scatter, r.sizes = append(cells, x...), append(weights, weight), append(r.scatter, scatter), append(r.sizes, size)
	}
	cells = make([]float64, 0, (p.k+len(moving))*p.Cols)
	for c, w := range centroids.Weights[:p.k] {
		if w > 0 {
			r.pins = append(r.pins, int32(c))
			add(centroids.Row(c), w, scatter[c], sizes[c])
		}
	}
	var apart [][2]int
	for _, i := range moving {
		for _, other := range p.apart.of(i) {
			if at, _ := slices.BinarySearch(moving, int(other)); int(other) < i {
				apart = append(apart, [2]int{len(weights), len(r.pins) + at})
			}
		}
		add(p.Row(i), p.Weight(i), p.scatterOf(i), p.sizeOf(i))
	}
	r.Rows = source.Hold(linalg.Wrap(len(weights), p.Cols, cells), weights)
	r.link(apart)
	r.sum()
	return r
}
