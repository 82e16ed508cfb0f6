package bound

import (
	"context"
	"math"
	"time"

	"github.com/sdpclust/sdpclust/internal/parallel"
)

const (
	// maxGroupRows bounds a group, and keptBytes the solvers of all in a level.
	maxGroupRows = 2000
	keptBytes    = 768 << 20
	// wholeRows or fewer are never dealt into groups, if the work allows.
	wholeRows = 400
	// A level is worth starting for leastStints and has usualStints in its first
	// pass. It takes plannedStints to pass a level of smaller groups for sure, and
	// closingStints usually close it.
	leastStints, usualStints, plannedStints, closingStints = 2, 3, 5, 15
	// firstWork bounds the first pass, so that there is a bound early.
	firstWork = 3 * QuickWork
)

// pace is what the groups so far tell about those to come.
type pace struct {
	work, elapsed float64
	// Groups of size rows tracked block vectors. That differs tenfold between
	// tables, and with it the work.
	size, block float64
}

// observe takes the work of a batch from its groups, and returns it.
func (p *pace) observe(batch []*group, elapsed time.Duration) (work float64) {
	var rows, blocks, count float64
	for _, g := range batch {
		if g.work > 0 {
			work, rows, blocks, count = work+g.work, rows+float64(len(g.members)), blocks+float64(g.block), count+1
		}
		g.work = 0
	}
	if count > 0 {
		const memory = 0.9 // other programs come and go
		p.work, p.elapsed = memory*p.work+work, memory*p.elapsed+elapsed.Seconds()
		p.size, p.block = rows/count, blocks/count
	}
	return work
}

func (p *pace) seconds(work float64) float64 {
	if p.work == 0 {
		return 1.5e-9 * work / float64(parallel.Workers())
	}
	return work * p.elapsed / p.work
}

func (p *pace) expectedBlock(size, k int) int {
	if p.size == 0 {
		return k + k/2 + 8
	}
	return int(p.block * math.Pow(float64(size)/p.size, 0.6))
}

func (p *part) setupWork(count int) float64 {
	return float64(count) * setupWork(len(p.rows)/count, p.k, p.Working.Cols)
}

// levelWork estimates the work of setting up count groups and one pass over them.
func (p *part) levelWork(count, stints int) float64 {
	size := len(p.rows) / count
	return p.setupWork(count) + float64(count)*expectedWork(size, p.k, max(p.k, p.pace.expectedBlock(size, p.k)), stints)
}

// affords reports whether that much work fits in the work and time left.
func (p *part) affords(ctx context.Context, work float64) bool {
	return work <= p.workLeft() && p.pace.seconds(work) <= timeLeft(ctx)
}

// Affordable reports whether Prove would start on the table with that much work.
func Affordable(t Table, k int, work float64) bool {
	parts := partCount(t.Working.Len)
	p := part{prover: &prover{Table: t, k: k}, rows: make([]member, t.Working.Len/parts)}
	return float64(parts)*p.levelWork(p.mostGroups(), leastStints) <= work
}

// evenCount rounds down to 1 or an even number, which two cores share better.
func evenCount(count int) int { return max(1, count/2*2) }

// mostGroups returns the number of the smallest groups that prove much: 8 rows a
// cluster.
func (p *part) mostGroups() int {
	return max(evenCount(len(p.rows)/max(100, 8*p.k)), (len(p.rows)+maxGroupRows-1)/maxGroupRows)
}

// firstCount returns the number of groups to start with. They have about 40 rows
// a cluster, from 200 to 500, or fewer if that would cost too much. After another
// part they are as large as its were if it met its goal, or else up to twice that.
func (p *part) firstCount(ctx context.Context, previous *part) int {
	rows, budget, stints := len(p.rows), firstWork, leastStints
	count := evenCount(rows / min(max(200, 40*p.k), 500))
	switch {
	case rows <= wholeRows:
		count = 1
	case previous != nil && previous.lower >= previous.goal() && previous.lower > 0:
		count, budget, stints = len(previous.best.groups), math.Inf(1), previous.best.stints
	case previous != nil && previous.lower > 0:
		count, budget, stints = max(evenCount(len(previous.best.groups)/2), p.leastGroups()), math.Inf(1), usualStints
	}
	for count < p.mostGroups() && (p.levelWork(count, stints) > budget || !p.affords(ctx, p.levelWork(count, stints))) {
		count = evenCount(count + 2 + count/12)
	}
	return max(min(count, p.mostGroups()), p.leastGroups())
}

// leastGroups returns the number of the largest groups whose solvers fit.
func (p *part) leastGroups() int {
	const bytesPerEntry = 32
	size := min(maxGroupRows, keptBytes/(bytesPerEntry*len(p.rows)))
	return (len(p.rows) + size - 1) / size
}

// fewer returns the next smaller number of groups, or 0 if there is none.
func (p *part) fewer(count int) int {
	if next := max(evenCount(count*5/6), p.leastGroups()); next < count {
		return next
	}
	return 0
}

// reaches reports whether a level's ceiling leaves room in the gap for what its
// proofs will lack. After another level, that is about half of what those lacked.
func (p *part) reaches(l *level) bool {
	room := 0.1 * p.Gap * p.cost
	if p.best != l && p.best.groups != nil {
		room = max(room, min(0.7*p.Gap*p.cost, (p.best.ceiling()-p.lower)/2))
	}
	return l.ceiling() >= p.goal()+room
}

// chooseLevel returns a level of count groups, or of fewer where that one cannot
// reach the goal. Dealing is cheap beside solving, so it looks at a few.
func (p *part) chooseLevel(ctx context.Context, count int) *level {
	l := p.newLevel(ctx, count)
	for next := p.fewer(count); l != nil && next > 0 && !p.reaches(l) && p.mayLeap(ctx, next); next = p.fewer(next) {
		l = p.newLevel(ctx, next)
	}
	return l
}

// mayLeap reports whether to go to count groups without solving the sizes on the
// way. That is so if they are cheap, or at most 2.5 times as large as the last
// ones, or if there is no time for a level in between.
func (p *part) mayLeap(ctx context.Context, count int) bool {
	if quick := p.levelWork(count, closingStints/2); quick <= QuickWork && p.affords(ctx, quick) {
		return true
	}
	if p.best.groups == nil {
		return false
	}
	work := p.nextWork(p.best, count)
	return p.affords(ctx, work) && (5*count >= 2*len(p.best.groups) || !p.affords(ctx, 4*work))
}

// nextWork estimates what count groups need to pass a level.
func (p *part) nextWork(l *level, count int) float64 {
	return p.levelWork(count, min(max(l.stints, plannedStints), closingStints))
}

// growth returns the number of groups of the next level, or 0 if there is none
// that could pass this one in the work and time that are left.
func (p *part) growth(ctx context.Context, l *level) int {
	next := p.fewer(len(l.groups))
	if next > 0 && p.fewer(next) > 0 && next > 4 {
		next = p.fewer(next)
	}
	if next == 0 || !p.affords(ctx, p.nextWork(l, next)) {
		return 0
	}
	return next
}

// firstStints returns the length of a level's first pass: short where passes are
// dear, so that every group has a bound soon.
func (p *part) firstStints(ctx context.Context, l *level) int {
	count, most := len(l.groups), 2*usualStints
	if p.reaches(l) {
		most = closingStints
	}
	stints := usualStints
	for stints < most && p.levelWork(count, stints+1) <= QuickWork {
		stints++
	}
	// A group that the time limit leaves without any proof costs far more than
	// the last stints of all others gain.
	const margin = 1.6
	for stints > 1 && margin*p.pace.seconds(p.levelWork(count, stints)) > timeLeft(ctx) {
		stints--
	}
	return stints
}

// outgrown reports whether larger groups promise more than further passes. Those
// gain less and less: in all, about the last stint's gain for each stint so far.
func (p *part) outgrown(l *level) bool {
	lower, lost := l.lower(), p.cost-l.ceiling()
	hope := min(l.ceiling()-lower, 2*l.gain*float64(l.stints))
	return lower+hope < p.goal() && hope < lost/2
}
