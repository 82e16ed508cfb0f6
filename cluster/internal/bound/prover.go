package bound

import (
	"context"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/cluster/proof"
)

const treeStream = 1 << 54

// Table is the rows that a bound is about, in two forms.
type Table struct {
	// Input is what the proofs are about.
	Input source.Rows
	// Working has the same rows in a form that suits k-means. Place has the
	// working row of each input row, or -1; nil means the same row.
	Working source.Rows
	Place   []int32
	// Unit takes a sum of squares of Working to one of Input.
	Unit float64
}

func (t Table) workingRow(i int) int {
	if t.Place == nil {
		return i
	}
	return int(t.Place[i])
}

// Settings steer the search for a proof.
type Settings struct {
	// Gap is the share of the best wssd that may stay unproven.
	Gap float64
	// Known is a bound that is proven already.
	Known float64
	Seed  uint64
	// Work is the budget. Zero means none: only the context then ends the search
	// before the gap is closed. Its deadline, if any, is planned for.
	Work float64
	// KeepProofs makes the result's Group work.
	KeepProofs bool
	// Progress, if not nil, is called between batches of groups.
	Progress func(Progress)
}

// Progress tells where the search stands.
type Progress struct {
	// WSSD is the best known, and Lower the best verified bound.
	WSSD, Lower float64
	// The rows are in so many Groups, whose proofs take about Bytes.
	Groups int
	Bytes  int64
	// Spent is the share of the work budget that is used.
	Spent float64
}

// Result is a verified bound with its evidence.
type Result struct {
	Lower float64
	// Best is the best partition of the working rows: the one given, or a better.
	Best kmeans.Solution
	// Count is the number of groups.
	Count int

	groups []*group
	prover *prover
}

// Group returns a group's rows of the input and its encoded tree.
func (r *Result) Group(i int) ([]proof.Member, []byte, error) {
	tree, err := r.prover.store.get(r.groups[i].stored)
	return r.prover.inputRows(r.groups[i]), tree, err
}

// Close frees the trees.
func (r *Result) Close() { r.prover.store.close() }

// prover is the state of the search.
type prover struct {
	Table
	Settings
	k         int
	incumbent kmeans.Solution
	// The input rows of working row i are copies[copiesStart[i]:copiesStart[i+1]].
	copies, copiesStart []int
	store               *store
	parts               []*part
	pace                pace
	spent               float64
}

// Prove returns the best bound that it can verify before the gap to the
// incumbent is closed, the work is spent or ctx ends. None of those is an error.
//
// It starts with groups that it can solve quickly, and goes on to larger ones
// when those promise more than further iterations.
func Prove(ctx context.Context, t Table, incumbent kmeans.Solution, s Settings) (*Result, error) {
	p := newProver(t, incumbent, s)
	if s.Known < p.target(p.wssd()) {
		p.parts = p.dealParts(ctx)
	}
	for _, quick := range p.rounds(ctx) {
		if err := p.round(ctx, quick); err != nil {
			p.store.close()
			return nil, err
		}
	}
	return p.result(), nil
}

func newProver(t Table, incumbent kmeans.Solution, s Settings) *prover {
	p := &prover{Table: t, Settings: s, k: len(incumbent.Weights), incumbent: incumbent, store: new(store)}
	if t.Place == nil {
		return p
	}
	p.copiesStart = make([]int, t.Working.Len+2)
	for _, row := range t.Place {
		if row >= 0 {
			p.copiesStart[row+2]++
		}
	}
	for i := 1; i < len(p.copiesStart); i++ {
		p.copiesStart[i] += p.copiesStart[i-1]
	}
	p.copies = make([]int, p.copiesStart[len(p.copiesStart)-1])
	for i, row := range t.Place {
		if row >= 0 {
			p.copies[p.copiesStart[row+1]] = i
			p.copiesStart[row+1]++
		}
	}
	return p
}

func (p *prover) wssd() float64 { return p.Unit * p.incumbent.WSSD }

// target lies a little above what the gap asks for, so that rounding in the
// reported figures cannot reopen it.
func (p *prover) target(wssd float64) float64 { return wssd * (1 - 0.999*p.Gap) }

func (p *prover) groups() (groups []*group) {
	for _, part := range p.parts {
		groups = append(groups, part.best.groups...)
	}
	return groups
}

// report tells the progress, while the groups have about that many rows.
func (p *prover) report(size int) {
	if p.Progress == nil {
		return
	}
	var lower float64
	for _, part := range p.parts {
		lower += part.lower
	}
	rows := p.Working.Len
	// A proof takes 2 bytes for each pair of rows, and its cuts some more.
	progress := Progress{WSSD: p.wssd(), Lower: max(p.Known, lower), Groups: rows / size, Bytes: int64(rows) * int64(2*size+200+8*p.k)}
	if p.Work > 0 {
		progress.Spent = min(1, p.spent/p.Work)
	}
	p.Progress(progress)
}

func (p *prover) result() *Result {
	all := level{groups: p.groups()}
	return &Result{Lower: all.lower(), Best: p.incumbent, Count: len(all.groups), groups: all.groups, prover: p}
}
