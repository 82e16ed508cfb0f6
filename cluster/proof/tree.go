package proof

import (
	"context"
	"errors"
	"fmt"
	"math"
)

// maxDepth bounds the nesting of a tree's cases, and maxNodes their number.
const maxDepth, maxNodes = 256, 1 << 16

// Node is one case in a tree that covers all clusterings of a group. It is worth
// the greatest of 0, what its proof shows, and the lesser of its two children.
// A search that was stopped at any point therefore leaves a valid tree.
type Node struct {
	// Proof may be nil.
	Proof *Proof
	// Together and Apart are both nil, or they are the cases into which
	// [Atoms.Split] divides this one at the atoms First and Second. The leaf that
	// is reached by always going Apart must have a proof.
	First, Second   int
	Together, Apart *Node
}

// Bound returns what a tree proves about the wssd of the group, in the table's
// units. a is from [NewAtoms].
func (a *Atoms) Bound(ctx context.Context, tree *Node) (float64, error) {
	if a.Len() <= a.clusters && a.rules != nil {
		return a.alone()
	} else if a.Len() <= a.clusters {
		return 0, nil
	}
	bound, err := a.worth(ctx, tree, 0)
	if err == nil && !finite(bound) {
		err = errors.New("the tree leaves no clustering at all")
	}
	return bound, err
}

func (a *Atoms) worth(ctx context.Context, node *Node, depth int) (own float64, err error) {
	switch {
	case a == nil:
		return math.Inf(1), nil // the case is empty
	case ctx.Err() != nil:
		return 0, ctx.Err()
	case node == nil || (node.Together == nil) != (node.Apart == nil):
		return 0, errors.New("the tree leaves a case out")
	case depth > maxDepth:
		return 0, fmt.Errorf("the tree is more than %d cases deep", maxDepth)
	}
	if node.Proof != nil {
		own, err = a.Check(node.Proof)
		if err != nil {
			return 0, err
		}
	}
	if node.Together == nil {
		return own, nil
	}
	// Splitting copies the costs. A proof below each split, which is of their size,
	// keeps a small file from asking for much work.
	last := node.Apart
	for last.Apart != nil {
		last = last.Apart
	}
	if last.Proof == nil {
		return 0, errors.New("a split has no proof for the case apart")
	}
	together, apart, err := a.Split(node.First, node.Second)
	if err != nil {
		return 0, err
	}
	first, err := together.worth(ctx, node.Together, depth+1)
	if err != nil {
		return 0, err
	}
	second, err := apart.worth(ctx, node.Apart, depth+1)
	if err != nil {
		return 0, err
	}
	return max(own, min(first, second)), nil
}
