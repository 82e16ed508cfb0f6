package constrained

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/parallel"
)

const (
	// maxSteps ends Lloyd's method where it creeps.
	maxSteps = 300
	// restGain is the share of the wssd that a step must gain for Lloyd's method to go
	// on. Exchanges do the rest, or for a sample the next level, hence sampleGain.
	restGain, sampleGain = 1e-7, 2e-5
	// quantileRows is the most values that a quantile is estimated from.
	quantileRows = 256
	// What a pass costs for each point and bin beside the distance, and for each point.
	binWork, pointWork = 12, 60
)

// descent takes centres to a local optimum of its points. It is a [kmeans.Descender].
type descent struct {
	*points
	rng  *rand.Rand
	work float64
	// labels has the bin of each point.
	labels  []int32
	centres linalg.Matrix
	panel   linalg.Panel
	split   []int32
	// Each bin's weight, number of points and load, and the wssd, as of the last recentre.
	weights, counts, loads []float64
	wssd                   float64
	// prices has what a unit of size costs in each bin, and margin is the width of the
	// border for the next transport.
	prices []float64
	margin float64
	// held marks the linked points that the next transport must not move. It is nil
	// where that ignores the links.
	held []bool
	// leads has by how much each point prefers its bin to the next best.
	leads []float32

	seeder    *kmeans.Descent
	scanners  []scanner
	transport transport
	forest    forest
	exchange  exchange
	kept      []float64
}

func newDescent(p *points) *descent {
	return &descent{
		points: p, labels: make([]int32, p.Len), leads: make([]float32, p.Len), centres: linalg.New(p.k, p.Cols),
		loads: make([]float64, p.bins()), prices: make([]float64, p.bins()),
		scanners: make([]scanner, parallel.Chunks(p.Len, p.Grain(p.k))),
	}
}

func (p *points) passWork() float64 {
	return float64(p.Len) * float64((p.k+2)*p.Cols+p.bins()*binWork+pointWork)
}

// Spent returns the work of all descents so far.
func (d *descent) Spent() float64 {
	if d.seeder == nil {
		return d.work
	}
	return d.work + d.seeder.Work
}

func (d *descent) seeding() *kmeans.Descent {
	if d.seeder == nil {
		d.seeder = kmeans.NewDescent(d.Rows, d.k)
		if d.trims() {
			d.seeder.Ceiling = func(squared []float64) float64 {
				return cmp.Or(d.lastKept(func(i int) float64 { return squared[i] }), math.Inf(1))
			}
		}
	}
	return d.seeder
}

// Seed returns the centres of k-means++, blind to how far the outliers are.
func (d *descent) Seed(rng *rand.Rand) linalg.Matrix { return d.seeding().Seed(rng) }

// Relocate moves one centre to a point where it is needed.
func (d *descent) Relocate(rng *rand.Rand, centres linalg.Matrix, centre, candidates int) linalg.Matrix {
	return d.seeding().Relocate(rng, centres, centre, candidates)
}

// quantile estimates the value that this share of the points exceeds.
func (p *points) quantile(share float64, most int, value func(i int) float64) float64 {
	const golden = 0.6180339887498949 // steps of it fall in with no period of the rows
	values := make([]float64, min(most, p.Len))
	for at := range values {
		i := at
		if p.Len > most {
			_, fraction := math.Modf(golden * float64(at))
			i = int(fraction * float64(p.Len))
		}
		values[at] = value(i)
	}
	slices.Sort(values)
	return values[max(0, len(values)-1-int(math.Ceil(share*float64(len(values)))))]
}

// lastKept estimates the largest value that is left after trimming.
func (p *points) lastKept(value func(i int) float64) float64 {
	return p.quantile(p.most[p.k]/p.size, quantileRows, value)
}

// Descend runs Lloyd's method and then exchanges points. A solution that still breaks
// a constraint has a WSSD of at least broken.
func (d *descent) Descend(ctx context.Context, rng *rand.Rand, start kmeans.Solution) kmeans.Solution {
	d.start(rng, start)
	if d.loose {
		d.lloyd(ctx, sampleGain, math.Inf(1))
		return d.solution()
	}
	d.lloyd(ctx, restGain, math.Inf(1))
	if d.repair(ctx) {
		d.improve(ctx)
	}
	d.shake(ctx)
	return d.solution()
}

// start makes the first step from the centres.
func (d *descent) start(rng *rand.Rand, s kmeans.Solution) {
	d.rng, d.split, d.held = rng, s.Split, nil
	d.centres.CopyFrom(s.Centres)
	d.panel.Load(d.centres)
	squared := d.panel.NewOutput(1)
	cost := func(i int) float64 {
		d.panel.Distances(linalg.Wrap(1, d.Cols, d.Row(i)), squared)
		return (d.Weight(i)*slices.Min(squared.Row(0)) + d.scatterOf(i)) / cmp.Or(d.sizeOf(i), 1)
	}
	clear(d.prices)
	copy(d.prices, s.Prices)
	if d.limited {
		d.margin = d.quantile(0.5, quantileRows/8, cost)
	}
	switch {
	case s.Prices != nil:
		d.margin *= warmMargin
	case d.trims():
		d.prices[d.k] = d.lastKept(cost)
	}
	d.assign()
	if d.linked != nil {
		d.separate(true)
		d.assignWithLinks()
	}
	d.recentre()
}

// step is one step of Lloyd's method.
func (d *descent) step() {
	d.panel.Load(d.centres)
	switch {
	case d.linked == nil:
		d.assign()
	case !d.limited:
		d.assign()
		d.separate(false)
	default:
		// Prices steer the forests only roughly, so where limits bind those would undo
		// what the transport has settled.
		if d.conflicts() > 0 || !slices.ContainsFunc(d.prices[:d.k], func(p float64) bool { return p != 0 }) {
			d.separate(false)
		}
		d.assignWithLinks()
	}
	d.recentre()
}

func (d *descent) holdLinked() {
	if d.held == nil {
		d.held = make([]bool, d.Len)
	}
	for _, i := range d.linked {
		d.held[i] = true
	}
}

// assignWithLinks lets a random set of linked points move, no two of them neighbours,
// and holds the others. From then on the transport keeps the links.
func (d *descent) assignWithLinks() {
	d.holdLinked()
	if !d.limited {
		return
	}
	for _, at := range d.rng.Perm(len(d.linked)) {
		i := d.linked[at]
		d.held[i] = slices.ContainsFunc(d.apart[i], func(other int32) bool { return !d.held[other] })
	}
	d.assign()
}

// lloyd makes steps until they gain less than this share of the wssd, or the work
// reaches the limit.
func (d *descent) lloyd(ctx context.Context, share, limit float64) {
	patience := 1
	if d.linked != nil {
		patience = 2 // each step frees other points
	}
	best := d.wssd + d.transport.rounding
	for steps, idle := 0, 0; steps < maxSteps && idle < patience && d.work < limit && ctx.Err() == nil; steps++ {
		d.step()
		idle++
		if value := d.wssd + d.transport.rounding; value < (1-share)*best {
			best, idle = value, 0
		}
	}
}

// recentre brings the centres, the loads and the wssd up to date with the labels.
func (d *descent) recentre() {
	tally := d.Tally(d.labels, d.bins())
	for c := range d.k {
		if tally.Counts[c] == 0 {
			d.refill(c, tally.Counts)
			tally = d.Tally(d.labels, d.bins())
		}
	}
	d.weights, d.counts = tally.Weights, tally.Counts
	for c := range d.k {
		tally.Mean(c, tally.Sums.Row(c))
	}
	centroids := tally.Sums.RowRange(0, d.k)
	if d.shape != nil {
		split, work := d.shape(d.rng, centroids, d.weights[:d.k], d.split)
		d.split, d.work = split, d.work+math.Round(work)
	}
	d.centres.CopyFrom(centroids)
	copy(d.loads, d.counts)
	if d.sizes != nil {
		clear(d.loads)
		for i, bin := range d.labels {
			d.loads[bin] += d.sizes[i]
		}
	}
	d.wssd = d.keptRows().Scatter(d.labels, tally.Sums)
	for i, scatter := range d.scatter {
		if int(d.labels[i]) < d.k {
			d.wssd += scatter
		}
	}
}

// keptRows returns the points with the weight 0 for those that are left out.
func (d *descent) keptRows() source.Rows {
	rows := d.Rows
	if !d.trims() {
		return rows
	}
	d.kept = slices.Grow(d.kept[:0], d.Len)[:d.Len]
	for i, bin := range d.labels {
		d.kept[i] = d.Weight(i)
		if int(bin) == d.k {
			d.kept[i] = 0
		}
	}
	rows.Weights = d.kept
	return rows
}

// refill gives the empty cluster c the point that costs most where it is.
func (d *descent) refill(c int, counts []float64) {
	point, worst := 0, math.Inf(-1)
	for i := len(d.pins); i < d.Len; i++ {
		bin, cost := int(d.labels[i]), -1.0
		if bin < d.k {
			cost = d.Weight(i) * linalg.SquaredDistance(d.Row(i), d.centres.Row(bin))
		}
		if cost > worst && (bin == d.k || counts[bin] > 1) {
			point, worst = i, cost
		}
	}
	d.labels[point] = int32(c)
	d.work += float64(d.Len * (d.Cols + binWork))
}

// conflicts counts the apart links that are broken.
func (d *descent) conflicts() (count int) {
	for _, i := range d.linked {
		for _, other := range d.apart[i] {
			if other < i && d.labels[other] == d.labels[i] && int(d.labels[i]) < d.k {
				count++
			}
		}
	}
	return count
}

// violation is 0 if the constraints are met, and else says by about how many points not.
func (d *descent) violation() float64 {
	var excess float64
	for bin, load := range d.loads {
		excess += max(0, load-d.most[bin], d.least[bin]-load)
	}
	return float64(d.conflicts()) + excess/cmp.Or(d.size, 1)*float64(d.Len)
}

// broken is above any wssd of the searches' rows, which are of moderate size. As a
// factor of the violation, it leads the population towards the constraints.
const broken = 1e200

// value is the wssd, or else says how far the constraints are broken.
func (d *descent) value() float64 {
	if d.loose {
		return max(0, d.wssd+d.transport.rounding)
	}
	if violation := d.violation(); violation > 0 {
		return broken * (1 + violation)
	}
	return d.wssd
}

func (d *descent) solution() kmeans.Solution {
	return kmeans.Solution{
		Labels: slices.Clone(d.labels), Centres: d.centres.Clone(), Weights: slices.Clone(d.weights[:d.k]), WSSD: d.value(),
		Prices: slices.Clone(d.prices), Split: d.split,
	}
}
