package constrained

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
)

const (
	// The population breeds on samplePoints points, or pointsPerCluster for each
	// cluster if that is more. A problem of up to twice as many is not sampled.
	samplePoints, pointsPerCluster = 3000, 100
	// Each level of a race has levelGrowth times the points of the last, and keeps one
	// rival in levelCut.
	levelGrowth, levelCut = 4, 3
	// levelShare of the budget goes to each level, whose first rival runs in any case.
	levelShare = 0.5
	// borderShare of the points move between two passes over all.
	borderShare = 0.08
	// A polish ends when a round gains less than this share of the wssd, on a sample
	// and on all points.
	levelGain, polishGain = 1e-4, 1e-8
	// A polish of all points may cost polishPasses passes, even if that is above its budget.
	polishPasses = 4
	// Jostling starts if its budget covers jostlePasses, and ends after idleJostles in a
	// row without a gain.
	jostlePasses, idleJostles = 50, 12

	sampleStream, raceStream = 1 << 54, 1 << 53
)

// Search returns the best partition that it finds, with the label -1 for rows left out,
// and reports whether that meets the constraints. It opens with the centres and the
// split of start, whose labels may be nil and serve only to draw samples. If ctx ends it
// returns the best so far.
//
// Prices has an entry for each cluster if the limits bind: a row of mean weight and
// size goes to the least sum of squared distance and price.
func Search(ctx context.Context, p Problem, start kmeans.Solution, s kmeans.Settings) (kmeans.Solution, kmeans.Record, bool) {
	all, pointOf := p.merge()
	s.Work = cmp.Or(s.Work, kmeans.DefaultWork)
	level, strata := all, start.Labels
	start.Labels = nil
	if size := max(samplePoints, pointsPerCluster*p.K); all.Len > 2*size {
		all.stratify(strata, pointOf)
		level = all.sample(kmeans.NewRand(s.Seed, sampleStream), size)
	}
	var (
		field  []kmeans.Solution
		record kmeans.Record
	)
	if p.OneDescent {
		field = append(field, newDescent(level).Descend(ctx, kmeans.NewRand(s.Seed, raceStream), start))
	} else {
		field, record = kmeans.Evolve(ctx, func() kmeans.Descender { return newDescent(level) }, p.K, start, s)
	}
	if level != all {
		record.Sampled = level.Len
		field = race(ctx, all, level.Len, field, s)
		if !p.OneDescent {
			field[0] = all.jostle(ctx, field[0], s)
		}
		// The start may have a cluster of a few far rows, which no sample has seen.
		if p.MinSize == 0 && p.Trim == 0 && !p.OneDescent && ctx.Err() == nil {
			field = append(field, race(ctx, all, all.Len, []kmeans.Solution{start}, s)...)
		}
	}
	best, met := all.ofRows(slices.MinFunc(field, byWSSD), pointOf)
	if record.First >= broken {
		record.First = best.WSSD
	}
	return best, record, met
}

func byWSSD(a, b kmeans.Solution) int { return cmp.Compare(a.WSSD, b.WSSD) }

// ofRows turns a solution of the points into one of their rows.
func (p *points) ofRows(s kmeans.Solution, pointOf []int32) (kmeans.Solution, bool) {
	if pointOf != nil {
		for i, point := range pointOf {
			pointOf[i] = s.Labels[point]
		}
		s.Labels = pointOf
	}
	for i, bin := range s.Labels {
		if int(bin) == p.k {
			s.Labels[i] = -1
		}
	}
	prices, least := s.Prices[:p.k], slices.Min(s.Prices[:p.k])
	s.Prices = nil
	for c := 0; c < p.k && slices.Max(prices) > least; c++ {
		s.Prices = append(s.Prices, (prices[c]-least)*p.size/p.weight)
	}
	return s, s.WSSD < broken
}

// race polishes ever fewer of a sample's solutions on ever more points, and returns
// those that reached all points, the best first.
func race(ctx context.Context, all *points, size int, field []kmeans.Solution, s kmeans.Settings) []kmeans.Solution {
	for number, level := uint64(1), (*points)(nil); level != all; number++ {
		size *= levelGrowth
		level = all
		if 2*size < all.Len && ctx.Err() == nil {
			level = all.sample(kmeans.NewRand(s.Seed, sampleStream+number), size)
		}
		d, rng := newDescent(level), kmeans.NewRand(s.Seed, raceStream+number)
		var winners []kmeans.Solution
		for _, rival := range field {
			if winners != nil && (d.work > levelShare*s.Work || ctx.Err() != nil) {
				break
			}
			d.start(rng, rival)
			d.polish(ctx, levelShare*s.Work)
			winners = append(winners, d.solution())
		}
		field = kmeans.Unlike(winners, max(2, len(field)/levelCut))
	}
	return field
}

// jostle polishes a solution again from centres that are a little off, while that is
// cheap and gains. Around a good solution lie many local optima that differ in a few rows.
func (p *points) jostle(ctx context.Context, best kmeans.Solution, s kmeans.Settings) kmeans.Solution {
	if jostlePasses*p.passWork() > levelShare*s.Work {
		return best
	}
	d, rng := newDescent(p), kmeans.NewRand(s.Seed, raceStream)
	for idle := 0; idle < idleJostles && d.work < levelShare*s.Work && ctx.Err() == nil && best.WSSD < broken; idle++ {
		moved := best
		moved.Centres = best.Centres.Clone()
		// This is the standard error of a centroid's entry.
		spread := math.Sqrt(best.WSSD / p.weight / float64(p.Cols) * float64(p.k) / float64(p.Len))
		for at := range moved.Centres.Data {
			moved.Centres.Data[at] += spread * rng.NormFloat64()
		}
		d.start(rng, moved)
		d.polish(ctx, levelShare*s.Work)
		if d.value() < (1-kmeans.MinGain)*best.WSSD {
			best, idle = d.solution(), -1
		}
	}
	return best
}

// polish alternates Lloyd's method on the points near a border with a step on all,
// until a round gains little or the work is spent. Unless the points are a sample, it
// ends with exchanges.
func (d *descent) polish(ctx context.Context, work float64) {
	share, limit := levelGain, d.work+work
	if !d.loose {
		share, limit = polishGain, d.work+max(work, polishPasses*d.passWork())
	}
	for {
		before := d.wssd
		d.onBorder(func(border *descent) { border.lloyd(ctx, share/10, max(limit-d.work, 2*d.passWork())) })
		if d.work >= limit || ctx.Err() != nil || math.Abs(before-d.wssd) <= share*before {
			break
		}
		d.step()
	}
	if d.loose {
		return
	}
	d.onBorder(func(border *descent) {
		if border.repair(ctx) {
			border.improve(ctx)
		}
	})
	d.repair(ctx)
}

// onBorder runs a descent in which only the points near a border and the linked ones move.
func (d *descent) onBorder(run func(border *descent)) {
	lead := d.quantile(1-borderShare, 8*quantileRows, func(i int) float64 { return float64(d.leads[i]) })
	var moving []int
	for i, own := range d.leads {
		if float64(own) <= lead || len(d.apart.of(i)) > 0 {
			moving = append(moving, i)
		}
	}
	border := newDescent(d.restrict(d.labels, moving))
	border.rng, border.split, border.prices, border.margin = d.rng, d.split, d.prices, d.margin
	labels := border.labels[copy(border.labels, border.pins):]
	for at, i := range moving {
		labels[at] = d.labels[i]
	}
	border.recentre()
	border.transport = d.transport // with its rounding, and room that has grown already
	if border.linked != nil {
		border.holdLinked()
	}
	run(border)
	for at, i := range moving {
		d.labels[i] = labels[at]
	}
	d.split, d.transport = border.split, border.transport
	d.work += border.work + float64(8*d.Len*d.Cols)
	d.recentre()
}
