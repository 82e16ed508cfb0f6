package bound

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/internal/rules"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

const (
	// The ballast is tuned on about so many rows, in so many rounds.
	tuningRows, tuningRounds = 2000, 20
	// Theta stays within these limits. A large one magnifies what the groups lack.
	leastTheta, startTheta, mostTheta = 0.02, 0.2, 0.7
	// Ballast must win back this share of what the limits cost to be worth its work.
	leastBallastGain = 0.05
)

// termsFor returns nil without constraints.
func (p *prover) termsFor(ctx context.Context, lone bool) *terms {
	switch {
	case p.Rules == nil:
		return nil
	case lone:
		return &terms{rules: p.Rules, lone: true}
	case p.shared == nil:
		p.shared = p.chooseSharing(ctx)
		p.shareOffset()
	}
	return p.shared
}

// chooseSharing returns the terms of all levels that have several groups.
func (p *prover) chooseSharing(ctx context.Context) *terms {
	var (
		on      terms
		sharing rules.Sharing
		err     error
	)
	if p.Rules.Trim > 0 {
		on.price = p.choosePrice()
		sharing.Price = p.Unit * on.price
	} else if ballast := p.tuneBallast(ctx); ballast != nil {
		on = *ballast
		sharing.Ballast, sharing.Theta = p.Restore(on.point), on.theta
	}
	on.rules, err = p.Rules.Shared(sharing)
	if err != nil {
		return &terms{rules: p.Rules} // its figures overflow
	}
	return &on
}

// shareOffset tells each part how much of what sharing adds falls on the others.
func (p *prover) shareOffset() {
	on, sum := p.shared, 0.0
	offsets := make([]float64, len(p.parts))
	for i, part := range p.parts {
		for _, m := range part.rows {
			if on.theta > 0 {
				offsets[i] += p.Unit * shareOf(m) * on.theta * p.costAbout(m.Row, on.point)
			} else if p.incumbent.Labels[m.Row] == leftOut {
				offsets[i] += p.Unit * shareOf(m) * on.price * p.linking.sizes[m.Row]
			}
		}
		sum += offsets[i]
	}
	for i, part := range p.parts {
		part.othersOffset = sum - offsets[i]
	}
}

// choosePrice returns a price at which the incumbent leaves out the rows that it does.
// It stays near the dearest row that is kept, since a higher one only magnifies what
// the groups lack.
func (p *prover) choosePrice() float64 {
	const mostRaise = 1.5
	kept, out := 0.0, math.Inf(1)
	for row, label := range p.incumbent.Labels {
		size := p.linking.sizes[row]
		if size == 0 || size > p.Rules.Trim {
			continue
		}
		if label != leftOut {
			kept = max(kept, p.costAbout(row, p.incumbent.Centres.Row(int(label)))/size)
		}
		for c := 0; c < p.k && label == leftOut; c++ {
			out = min(out, p.costAbout(row, p.incumbent.Centres.Row(c))/size)
		}
	}
	return min((kept+out)/2, mostRaise*kept, out)
}

// tuneBallast returns the ballast that promises the best bound, or nil if none helps.
//
// The bound is the least of what each partition gives, and is about concave in theta
// and theta v. So this is a level method: it steps to where all partitions in a pool
// give a higher level, and then looks there for one that gives less.
func (p *prover) tuneBallast(ctx context.Context) *terms {
	rows := p.parts[0].rows
	least := p.Rules.LeastShare()
	deals := p.dealer().deal(ctx, rows, max(1, len(rows)/tuningRows))
	if least == 0 || len(deals) == 0 || len(deals[0]) <= p.k {
		return nil
	}
	t := tuner{local: p.newLocal(deals[0], new(terms))}
	own := make([]int32, len(deals[0]))
	for at, m := range deals[0] {
		own[at], t.weight = p.incumbent.Labels[m.Row], t.weight+t.rows.Weight(at)
	}
	free, _ := kmeans.Search(ctx, t.rows, p.k, kmeans.Settings{Seed: p.Seed, Work: groupSearchWork(len(own), p.k, t.rows.Cols)})
	t.least, t.radius = least*t.weight, math.Sqrt(t.rows.Squares(make([]float64, t.rows.Cols))/t.weight)
	t.keep(t.from(free.Centres))
	t.keep(t.descend(slices.Clone(own)))
	without := slices.MinFunc(t.pool, func(a, b pooled) int { return cmp.Compare(a.wssd, b.wssd) }).wssd
	t.keep(own, 0)
	with := t.pool[len(t.pool)-1].wssd
	p.spent += tuningWork(len(own), p.k, t.rows.Cols)
	if with-without <= p.Gap*with/2 {
		return nil
	}
	best, reached := t.tune(ctx, with)
	if reached-without < leastBallastGain*(with-without) {
		return nil
	}
	return &terms{theta: best.theta, share: best.theta / (1 - best.theta) * least, point: best.point()}
}

// tuner holds a sample of the rows, with partitions of it.
type tuner struct {
	*local
	// least is what a cluster of the sample weighs at least, and radius how far a
	// row lies from the mean as a rule.
	weight, least, radius float64
	pool                  []pooled
}

// pooled is a partition without the ballast.
type pooled struct {
	labels  []int32
	weights []float64
	centres linalg.Matrix
	wssd    float64
}

// setting is theta, and pull is theta v.
type setting struct {
	theta float64
	pull  []float64
}

func (s setting) point() []float64 {
	point := slices.Clone(s.pull)
	linalg.Scale(1/s.theta, point)
	return point
}

// keep adds a partition to the pool, if there is one.
func (t *tuner) keep(labels []int32, _ float64) {
	if labels != nil {
		s := kmeans.Evaluate(t.rows, labels, t.k)
		t.pool = append(t.pool, pooled{labels, s.Weights, s.Centres, s.WSSD + t.scatter})
	}
}

// tune returns the best setting that it finds, and the bound there. None is above upper.
func (t *tuner) tune(ctx context.Context, upper float64) (best setting, reached float64) {
	at := setting{startTheta, make([]float64, t.rows.Cols)}
	best, reached = at, math.Inf(-1)
	for round := 0; round < tuningRounds && ctx.Err() == nil; round++ {
		t.explore(at)
		_, reached = t.weakest(best)
		if _, value := t.weakest(at); value > reached {
			best, reached = at, value
		}
		found := false
		for try := 0; !found && try < 4; try++ {
			level := (reached + upper) / 2
			at, found = t.stepTo(best, level)
			if !found {
				upper = level
			}
		}
	}
	return best, reached
}

// explore descends under the ballast, from the weakest partition, the free one and the incumbent's.
func (t *tuner) explore(s setting) {
	t.ballast, t.point = s.theta/(1-s.theta)*t.least, s.point()
	weakest, _ := t.weakest(s)
	for _, start := range []*pooled{weakest, &t.pool[0], &t.pool[min(2, len(t.pool)-1)]} {
		t.keep(t.descend(slices.Clone(start.labels)))
	}
}

func (t *tuner) weakest(s setting) (weakest *pooled, least float64) {
	weakest, least = &t.pool[0], math.Inf(1)
	for i := range t.pool {
		if value := t.value(&t.pool[i], s, nil); value < least {
			weakest, least = &t.pool[i], value
		}
	}
	return weakest, least
}

// value returns the bound if this partition were the best under the ballast: its wssd,
// and for each cluster theta |c - v|^2 W (l - W) / (W + theta (l - W)). If slope is not
// nil, the gradient is added to it.
func (t *tuner) value(p *pooled, s setting, slope *setting) float64 {
	value, pull := p.wssd, linalg.Dot(s.pull, s.pull)
	for c, w := range p.weights {
		centre, short := p.centres.Row(c), t.least-w
		own, mixed := linalg.Dot(centre, centre), w+s.theta*short
		squares, factor := s.theta*own-2*linalg.Dot(centre, s.pull)+pull/s.theta, w*short/mixed
		value += factor * squares
		if slope != nil {
			slope.theta += factor * (own - pull/(s.theta*s.theta) - squares*short/mixed)
			linalg.Axpy(-2*factor, centre, slope.pull)
			linalg.Axpy(2*factor/s.theta, s.pull, slope.pull)
		}
	}
	return value
}

// stepTo looks near a setting for one at which the whole pool gives about the level, by
// Polyak's steps. It returns the best that it has passed.
func (t *tuner) stepTo(from setting, level float64) (best setting, found bool) {
	const steps, nearShare = 100, 0.2
	_, start := t.weakest(from)
	at, most := setting{from.theta, slices.Clone(from.pull)}, start
	best = from
	for range steps {
		weakest, value := t.weakest(at)
		if value > most {
			best, most = setting{at.theta, slices.Clone(at.pull)}, value
		}
		if value >= level-nearShare*(level-start) {
			return best, true
		}
		slope := setting{pull: make([]float64, len(at.pull))}
		t.value(weakest, at, &slope)
		if at.theta == leastTheta && slope.theta < 0 || at.theta == mostTheta && slope.theta > 0 {
			slope.theta = 0
		}
		length := (level - value) / (slope.theta*slope.theta + t.radius*t.radius*linalg.Dot(slope.pull, slope.pull))
		if !(length < math.MaxFloat64) {
			break
		}
		at.theta = min(max(at.theta+length*slope.theta, leastTheta), mostTheta)
		linalg.Axpy(length*t.radius*t.radius, slope.pull, at.pull)
	}
	return best, false
}
