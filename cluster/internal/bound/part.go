package bound

import (
	"context"
	"math"
	"time"

	"github.com/sdpclust/sdpclust/internal/linalg"
)

const (
	// A table of more than twice partRows is dealt into parts of about that size.
	// The solvers of one part's groups fit in memory, so a pass can go on where the
	// last one stopped, and each part learns its group size from the one before.
	partRows = 12_000
	// A quick round goes first if it takes under quickShare of the time.
	quickShare = 0.1
)

// part is a share of the rows that looks like the whole table, and is proven by
// itself with its share of the work and time.
type part struct {
	*prover
	rows []member
	// cost is their sum of squares about the table's centroids.
	cost float64
	// best is the level that has proven most, which is lower.
	best  *level
	lower float64
	// workLimit is where the prover's spent work ends this part's turn.
	workLimit float64
}

func (p *prover) dealer() dealer { return dealer{p.Working, p.incumbent.Labels, p.incumbent.Centres} }

func partCount(rows int) int {
	if rows <= 2*partRows {
		return 1
	}
	return rows / partRows
}

func (p *prover) dealParts(ctx context.Context) (parts []*part) {
	for _, rows := range p.dealer().deal(ctx, everyRow(p.Working), partCount(p.Working.Len)) {
		var cost float64
		for _, m := range rows {
			centre := p.incumbent.Centres.Row(int(p.incumbent.Labels[m.Row]))
			cost += weightOf(p.Working, m) * linalg.SquaredDistance(p.Working.Row(m.Row), centre)
		}
		parts = append(parts, &part{prover: p, rows: rows, cost: p.Unit * cost, best: new(level)})
	}
	return parts
}

// rounds lists the rounds over the parts, true for a quick one. That gives a long
// run on many parts a bound for all of them early, in case it is interrupted.
func (p *prover) rounds(ctx context.Context) []bool {
	if len(p.parts) > 1 && p.Work == 0 {
		first := p.parts[0]
		work := float64(len(p.parts)) * first.levelWork(first.mostGroups(), usualStints)
		if p.pace.seconds(work) < quickShare*timeLeft(ctx) {
			return []bool{true, false}
		}
	}
	return []bool{false}
}

// round gives each part its turn.
func (p *prover) round(ctx context.Context, quick bool) error {
	var previous *part
	for i, part := range p.parts {
		turns := float64(len(p.parts) - i)
		if part.workLimit = math.Inf(1); p.Work > 0 {
			part.workLimit = p.spent + (p.Work-p.spent)/turns
		}
		turn, cancel := ctx, func() {}
		if deadline, ok := ctx.Deadline(); ok && !quick {
			turn, cancel = context.WithTimeout(ctx, time.Until(deadline)/time.Duration(turns))
		}
		err := part.prove(turn, previous, quick)
		if cancel(); err != nil {
			return err
		}
		previous = part
	}
	return nil
}

func (p *part) prove(ctx context.Context, previous *part, quick bool) error {
	if quick && p.running(ctx) {
		if l := p.newLevel(ctx, p.mostGroups()); l != nil {
			defer l.rest()
			return p.pass(ctx, l, usualStints)
		}
	}
	for count := p.firstCount(ctx, previous); count > 0 && p.running(ctx); {
		l := p.chooseLevel(ctx, count)
		if l == nil {
			break
		}
		if err := p.solve(ctx, l); err != nil {
			return err
		}
		count = p.growth(ctx, l)
	}
	return nil
}

func (p *part) goal() float64 { return p.target(p.cost) }

func (p *part) workLeft() float64 { return p.workLimit - p.spent }

func (p *part) running(ctx context.Context) bool {
	return p.lower < p.goal() && p.workLeft() > 0 && ctx.Err() == nil
}

// timeLeft returns the seconds until the deadline.
func timeLeft(ctx context.Context) float64 {
	if deadline, ok := ctx.Deadline(); ok {
		return time.Until(deadline).Seconds()
	}
	return math.Inf(1)
}
