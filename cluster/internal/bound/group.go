package bound

import (
	"context"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/cluster/proof"
)

// group is a set of rows with what is known of its optimum, in the table's units.
type group struct {
	// members lists its working rows, and labels their best partition.
	members []member
	// whole says that they are all of the table's, in order.
	whole  bool
	labels []int32
	// best is that partition's wssd, and lower is verified.
	best, lower float64
	// closed says that more work would prove nothing more.
	closed bool
	work   float64
	// block is the number of vectors that its solver tracks.
	block int
	tree  *tree
	// stored is the tree that proves lower, if proofs are kept.
	stored record
}

// newGroup clusters a group from the table's centroids, then searches briefly
// for a partition that suits the group better.
func (p *prover) newGroup(ctx context.Context, members []member, whole bool) *group {
	g := &group{members: members, whole: whole}
	if len(members) <= p.k {
		g.closed = true
		return g
	}
	if whole {
		g.labels, g.best = p.incumbent.Labels, p.Unit*p.incumbent.WSSD
		return g
	}
	found, _ := kmeans.Search(ctx, pick(p.Working, members), p.k, kmeans.Settings{
		Seed: p.Seed, Start: p.incumbent.Centres, Work: groupSearchWork(len(members), p.k, p.Working.Cols),
	})
	g.labels, g.best = found.Labels, p.Unit*found.WSSD
	return g
}

// inputRows returns the group's members among the rows of the input.
func (p *prover) inputRows(g *group) []proof.Member {
	if p.Place == nil {
		return g.members
	}
	var rows []proof.Member
	for _, m := range g.members {
		for _, i := range p.copies[p.copiesStart[m.Row]:p.copiesStart[m.Row+1]] {
			rows = append(rows, proof.Member{Row: i, Share: m.Share})
		}
	}
	return rows
}

// plant returns a new tree for the group, or nil if its optimum is zero.
func (p *prover) plant(ctx context.Context, g *group) (*tree, error) {
	rows := p.inputRows(g)
	atoms, err := proof.NewAtoms(p.Input, p.Input.Weights, rows, p.k)
	if err != nil || atoms.Len() <= p.k {
		return nil, err
	}
	var firstRows, members []int
	var weights []float64
	for at, m := range rows {
		if atom := atoms.Of(at); atom == len(members) {
			firstRows, members = append(firstRows, at), append(members, p.workingRow(m.Row))
			weights = append(weights, atoms.Weight(atom))
		}
	}
	points := source.Hold(p.Working.Pick(members).Matrix(), weights)
	centres, _ := pick(p.Working, g.members).Centroids(g.labels, p.k)
	labels := kmeans.NewDescent(points, p.k).From(ctx, centres).Labels
	t := newTree(kmeans.NewRand(p.Seed, treeStream+uint64(rows[0].Row)), atoms, kmeans.Rotate(points), labels, p.k)
	t.firstRows, t.members = firstRows, members
	return t, nil
}

// advance searches on, and keeps what the verifier accepts.
func (p *prover) advance(ctx context.Context, g *group, a allowance) (err error) {
	t := g.tree
	if t == nil {
		if t, err = p.plant(ctx, g); t == nil {
			g.closed, g.best = true, 0
			return err
		}
	}
	before, known := t.work, t.best
	t.search(ctx, a)
	g.work += t.work - before
	if t.best < known {
		p.adopt(g, t)
	}
	if g.closed, g.tree, g.block = len(t.open) == 0, t, t.block; g.closed {
		g.tree = nil
	}
	if t.root.worth() <= g.lower {
		return nil
	}
	// A lone proof has been checked already. How several combine is the
	// verifier's to say, even after ctx has ended.
	node, lower := t.root.node(), t.root.proven
	if node.Together != nil {
		if lower, err = t.atoms.Bound(context.WithoutCancel(ctx), node); err != nil {
			return err
		}
	}
	if g.lower = lower; p.KeepProofs {
		g.stored, err = p.store.put(node)
	}
	return err
}

// adopt takes over the better partition that a tree has found.
func (p *prover) adopt(g *group, t *tree) {
	centres, _ := source.Hold(p.Working.Pick(t.members).Matrix(), t.points.Weights).Centroids(t.labels, p.k)
	found := kmeans.NewDescent(pick(p.Working, g.members), p.k).From(context.Background(), centres)
	if wssd := p.Unit * found.WSSD; wssd < g.best {
		g.labels, g.best = found.Labels, wssd
	}
}
