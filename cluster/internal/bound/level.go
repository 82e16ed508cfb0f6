package bound

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/proof"
	"github.com/sdpclust/sdpclust/internal/parallel"
)

const (
	// batchGroups are worked on between two looks at the gap.
	batchGroups = 32
	// leastTolerance is about what a proof loses to rounding.
	leastTolerance = 3e-9
)

// level is one way of cutting a part into groups.
type level struct {
	groups []*group
	// stints is what each open group has had, and gain what each of the last added.
	stints int
	gain   float64
}

// lower is the verified bound.
func (l *level) lower() float64 {
	bounds := make([]float64, len(l.groups))
	for i, g := range l.groups {
		bounds[i] = g.lower
	}
	return proof.Sum(bounds)
}

// ceiling is the most that these groups could ever prove.
func (l *level) ceiling() (sum float64) {
	for _, g := range l.groups {
		sum += g.best
	}
	return sum
}

func (l *level) open() []*group {
	return slices.DeleteFunc(slices.Clone(l.groups), func(g *group) bool { return g.closed })
}

// rest frees the groups' solvers.
func (l *level) rest() {
	for _, g := range l.groups {
		g.tree = nil
	}
}

// newLevel deals and clusters about count groups. It returns nil if ctx ends.
func (p *part) newLevel(ctx context.Context, count int) *level {
	hands := p.dealer().deal(ctx, p.rows, count)
	l := &level{groups: make([]*group, len(hands))}
	parallel.For(len(hands), func(i int) {
		if ctx.Err() == nil {
			l.groups[i] = p.newGroup(ctx, hands[i], len(hands) == 1 && len(p.parts) == 1)
		}
	})
	if ctx.Err() != nil {
		return nil
	}
	p.spent += p.setupWork(count)
	return l
}

func (p *part) size(l *level) int { return len(p.rows) / len(l.groups) }

// solve makes longer and longer passes over the open groups, until larger groups
// promise more.
func (p *part) solve(ctx context.Context, l *level) error {
	defer l.rest()
	p.report(p.size(l))
	for stints := p.firstStints(ctx, l); p.running(ctx) && len(l.open()) > 0; stints = max(1, l.stints/3) {
		if err := p.pass(ctx, l, stints); err != nil {
			return err
		}
		if p.outgrown(l) && p.growth(ctx, l) > 0 {
			break
		}
	}
	return nil
}

// pass gives each open group so many stints, or its share of the work left.
func (p *part) pass(ctx context.Context, l *level, stints int) error {
	open, before := l.open(), l.lower()
	a := allowance{stints: stints, work: p.workLeft()/float64(len(open)) - proofWork(p.size(l), p.k), tolerance: p.tolerance(l)}
	if a.work <= 0 {
		p.workLimit = p.spent
		return nil
	}
	for batch := range slices.Chunk(open, batchGroups) {
		start, failures := time.Now(), make([]error, len(batch))
		parallel.For(len(batch), func(i int) {
			if ctx.Err() == nil {
				failures[i] = p.advance(ctx, batch[i], a)
			}
		})
		if err := errors.Join(failures...); err != nil {
			return err
		}
		p.spent += p.pace.observe(batch, time.Since(start))
		if p.update(l); p.lower >= p.goal() || ctx.Err() != nil {
			break
		}
	}
	l.stints, l.gain = l.stints+stints, (l.lower()-before)/float64(stints)
	return nil
}

// update takes over what a level has proven, and a better partition of the table.
func (p *part) update(l *level) {
	if g := l.groups[0]; g.whole && g.labels != nil && g.best < p.wssd() {
		p.incumbent = kmeans.Evaluate(p.Working, g.labels, p.k)
		p.cost = p.wssd()
	}
	if lower := l.lower(); lower > p.lower {
		p.best, p.lower = l, lower
	}
	p.report(p.size(l))
}

// tolerance returns the share of its own best wssd that a group may leave
// unproven: what the ceiling leaves of the gap, or else a part of what it misses.
func (p *part) tolerance(l *level) float64 {
	if l.groups[0].whole {
		return max(leastTolerance, 0.998*p.Gap)
	}
	spare := 1 - p.goal()/l.ceiling()
	return max(leastTolerance, 0.7*spare, -0.1*spare, 0.05*p.Gap)
}
