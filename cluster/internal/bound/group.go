package bound

import (
	"context"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/cluster/proof"
)

// task is all that one group's proof depends on. Its table has only the group's
// rows, so it can be proven anywhere and in any order.
type task struct {
	// The working rows' weights are those of their shares. The input rows' are
	// whole, and members has their shares.
	Table
	members      []proof.Member
	k            int
	seed, stream uint64
}

// group is a task with what is known of its optimum, in the table's units.
type group struct {
	task
	// labels is the best partition of the working rows, and best its wssd.
	labels []int32
	best   float64
	// lower is verified, and closed says that more work would prove nothing more.
	lower  float64
	closed bool
	tree   *tree
}

// effort is what one call of advance took: its work, on so many rows, with a block
// of so many eigenvectors.
type effort struct{ work, rows, block float64 }

// newTree returns a tree for the group, or nil if its optimum is zero.
func (g *group) newTree(ctx context.Context) (*tree, error) {
	atoms, err := proof.NewAtoms(g.Input.Range(0, g.Input.Len), g.Input.Weights, g.members, g.k)
	if err != nil || atoms.Len() <= g.k {
		return nil, err
	}
	var (
		firstMembers, rows []int
		weights            []float64
	)
	for i := range g.members {
		if atom := atoms.Of(i); atom == len(rows) {
			firstMembers, rows, weights = append(firstMembers, i), append(rows, g.workingRow(i)), append(weights, atoms.Weight(atom))
		}
	}
	points := source.Hold(g.Working.Pick(rows).Matrix(), weights)
	centres, _ := g.Working.Centroids(g.labels, g.k)
	labels := kmeans.NewDescent(points, g.k).From(ctx, centres).Labels
	t := newTree(kmeans.NewRand(g.seed, g.stream), atoms, kmeans.Rotate(points), labels, g.k)
	t.firstMembers, t.rows = firstMembers, rows
	return t, nil
}

// advance searches on. If the verifier accepts a higher bound, it returns the tree
// that proves it.
func (g *group) advance(ctx context.Context, a allowance) (better *proof.Node, spent effort, err error) {
	if g.tree == nil {
		g.tree, err = g.newTree(ctx)
	}
	t := g.tree
	if t == nil {
		g.closed, g.best = true, 0
		return nil, spent, err
	}
	before, known := t.work, t.best
	t.search(ctx, a)
	spent = effort{t.work - before, float64(g.Working.Len), float64(t.block)}
	if t.best < known {
		g.adopt(t)
	}
	if len(t.open) == 0 {
		g.closed, g.tree = true, nil
	}
	if t.root.worth() <= g.lower {
		return nil, spent, nil
	}
	// A lone proof has been checked already. How several combine is the
	// verifier's to say, even after ctx has ended.
	better, lower := t.root.node(), t.root.proven
	if better.Together != nil {
		lower, err = t.atoms.Bound(context.WithoutCancel(ctx), better)
		if err != nil {
			return nil, spent, err
		}
	}
	g.lower = lower
	return better, spent, nil
}

// adopt takes over the better partition that a tree has found.
func (g *group) adopt(t *tree) {
	centres, _ := source.Hold(g.Working.Pick(t.rows).Matrix(), t.points.Weights).Centroids(t.labels, g.k)
	found := kmeans.NewDescent(g.Working.Range(0, g.Working.Len), g.k).From(context.Background(), centres)
	if wssd := g.Unit * found.WSSD; wssd < g.best {
		g.labels, g.best = found.Labels, wssd
	}
}
