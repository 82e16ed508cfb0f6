package bound

import (
	"bytes"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/internal/rules"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/cluster/proof"
)

// tiny is a problem that is small enough to try every partition.
type tiny struct {
	data source.Rows
	rules.Constraints
	k int
}

// newTiny has ties, weights, sizes and each kind of constraint as the bits of mix say.
func newTiny(rng *rand.Rand, mix int) tiny {
	has := func(bit int) bool { return mix>>bit&1 == 1 }
	n := 6 + rng.IntN(3)
	c := tiny{data: noise(rng, n, 1+rng.IntN(2), has(5)), k: 2 + rng.IntN(2)}
	for i, v := range c.data.Matrix().Data {
		if has(6) {
			c.data.Matrix().Data[i] = math.Round(1.5 * v)
		}
	}
	total := float64(n)
	if has(7) {
		unit := []float64{1, 0.3}[rng.IntN(2)]
		total = 0
		for range n {
			c.Sizes = append(c.Sizes, unit*float64(rng.IntN(4)))
			total += c.Sizes[len(c.Sizes)-1]
		}
	}
	links := func(most int) (list [][2]int) {
		for range 1 + rng.IntN(most) {
			list = append(list, [2]int(rng.Perm(n)))
		}
		return list
	}
	// Whole limits are met exactly, and others never within a rounding.
	limit := func(share float64) float64 {
		if c.Sizes == nil || slices.Contains(c.Sizes, 1) {
			return math.Ceil(share * total)
		}
		return share * total
	}
	if has(0) {
		c.Together = links(3)
	}
	if has(1) {
		c.Apart = links(4)
	}
	if has(2) {
		c.Trim = limit(0.05 + 0.25*rng.Float64())
	}
	if has(3) {
		c.MinSize = limit((0.4 + 0.5*rng.Float64()) / float64(c.k))
	}
	if has(4) {
		c.MaxSize = limit((1 + 0.4*rng.Float64()) / float64(c.k))
	}
	if c.Sizes != nil && !slices.Contains(c.Sizes, 1) {
		c.Trim, c.MinSize, c.MaxSize = c.Trim*1.0001, c.MinSize*1.0001, c.MaxSize*1.0001
	}
	return c
}

// meets shares no code with package rules.
func (c tiny) meets(labels []int32) bool {
	sizes := make([]float64, c.k+1)
	for i, label := range labels {
		if c.Sizes == nil {
			sizes[label+1]++
		} else {
			sizes[label+1] += c.Sizes[i]
		}
	}
	return sizes[0] <= c.Trim && slices.Min(sizes[1:]) >= c.MinSize && (c.MaxSize == 0 || slices.Max(sizes[1:]) <= c.MaxSize) &&
		!slices.ContainsFunc(c.Together, func(l [2]int) bool { return labels[l[0]] != labels[l[1]] }) &&
		!slices.ContainsFunc(c.Apart, func(l [2]int) bool { return labels[l[0]] == labels[l[1]] && labels[l[0]] != leftOut })
}

func (c tiny) evaluate(labels []int32) kmeans.Solution {
	kept, placed := c.data, slices.Clone(labels)
	kept.Weights = make([]float64, len(labels))
	for i, label := range labels {
		if label != leftOut {
			kept.Weights[i] = c.data.Weight(i)
		}
		placed[i] = max(0, label)
	}
	s := kmeans.Evaluate(kept, placed, c.k)
	s.Labels = slices.Clone(labels)
	return s
}

// search returns the least wssd of the partitions into at most k clusters that are
// allowed, and the best of those that have k, if any.
func (c tiny) search(allowed func(labels []int32) bool) (least float64, best kmeans.Solution) {
	least, best.WSSD = math.Inf(1), math.Inf(1)
	labels, first := make([]int32, c.data.Len), int32(0)
	if c.Trim > 0 {
		first = leftOut
	}
	var place func(i int, used int32)
	place = func(i int, used int32) {
		if i < len(labels) {
			for labels[i] = first; labels[i] < min(used+1, int32(c.k)); labels[i]++ {
				place(i+1, max(used, labels[i]+1))
			}
		} else if used > 0 && c.meets(labels) && allowed(labels) {
			s := c.evaluate(labels)
			least = min(least, s.WSSD)
			if int(used) == c.k && s.WSSD < best.WSSD {
				best = s
			}
		}
	}
	place(0, 0)
	return least, best
}

func (c tiny) prover(t *testing.T, incumbent kmeans.Solution) *prover {
	ruled, err := rules.New(c.data, c.Constraints)
	if err != nil {
		t.Fatal(err)
	}
	table := Table{Input: c.data, Working: c.data, Unit: 1, Rules: ruled, Restore: slices.Clone[[]float64]}
	p := newProver(table, incumbent, Settings{Gap: 1e-5, KeepProofs: true})
	p.parts = p.dealParts(t.Context())
	return p
}

// verify takes the prover's best level through a certificate.
func (c tiny) verify(t *testing.T, p *prover, exact bool) (proof.Claim, error) {
	r := p.result(Closed)
	certificate := &proof.Certificate{
		Claim:  proof.Claim{Kind: proof.KindGroups, Clusters: c.k, WSSDLower: proof.Discount(r.Lower, c.data.Squares(make([]float64, c.data.Cols)))},
		Groups: r.Count, Group: r.Group, Constraints: proof.Constraints(c.Constraints),
	}
	for _, label := range r.Best.Labels {
		certificate.Assignments = append(certificate.Assignments, int(label))
	}
	certificate.WSSD, _ = proof.WSSD(c.data, rules.KeptWeights(c.data, certificate.Assignments), certificate.Assignments)
	var file bytes.Buffer
	if err := proof.Write(&file, r.Rules.Or(c.data), c.data.Weights, certificate); err != nil {
		t.Fatal(err)
	}
	reader, err := proof.Open(&file)
	if err != nil {
		t.Fatal(err)
	}
	return reader.Verify(t.Context(), c.data, proof.VerifySettings{Weights: c.data.Weights, Constrained: true, Sizes: c.Sizes, Exact: exact})
}

// anySharing returns terms that no tuning has chosen, since all must be valid.
func anySharing(rng *rand.Rand, p *prover) *terms {
	on := terms{price: rng.ExpFloat64() * min(1, p.Rules.Trim)}
	if least := p.Rules.LeastShare(); p.Rules.Trim == 0 && least > 0 {
		on.theta, on.point = 0.05+0.6*rng.Float64(), noise(rng, 1, p.Working.Cols, false).Matrix().Data
		on.share = on.theta / (1 - on.theta) * least
	}
	on.rules, _ = p.Rules.Shared(rules.Sharing{Price: on.price, Ballast: on.point, Theta: on.theta})
	return &on
}

// The prover is told that the incumbent costs more than it does, so that it pushes
// each bound as high as it can.
func TestConstrainedBoundsAgainstBruteForce(t *testing.T) {
	cases, exactEvery := 200, 8
	if os.Getenv("SDPCLUST_SLOW") != "" {
		cases, exactEvery = 10_000, 10
	}
	var done, lone, closed, shared, useful int
	for seed := 0; done < cases; seed++ {
		rng := rand.New(rand.NewPCG(uint64(seed), 7))
		c := newTiny(rng, seed)
		least, best := c.search(func([]int32) bool { return true })
		if c.IsZero() || best.Labels == nil {
			continue
		}
		best.WSSD *= 1.05
		p, count := c.prover(t, best), max(1, rng.IntN(4))
		if count > 1 && rng.IntN(2) == 0 {
			p.shared = anySharing(rng, p)
		}
		l := p.parts[0].newLevel(t.Context(), count)
		if err := p.parts[0].pass(t.Context(), l, allowance{rounds: 20 + 60*(1/count), work: math.Inf(1), tolerance: 1e-5}); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
		claim, err := c.verify(t, p, done%exactEvery == 0)
		if err != nil || max(l.lower, claim.WSSDLower) > least*(1+1e-13) {
			t.Fatalf("seed %d, %d groups, %+v: %v is proven (%v), and the least wssd is %v", seed, count, c.Constraints, l.lower, err, least)
		}
		done++
		if count == 1 {
			lone, closed = lone+1, closed+oneIf(l.lower >= 0.999*least)
		} else {
			shared, useful = shared+1, useful+oneIf(l.lower > 0.3*least)
		}
	}
	t.Logf("%d of %d lone groups came within 0.1%%, and %d of %d levels of several above 30%%", closed, lone, useful, shared)
	if 10*closed < 8*lone || 10*useful < 3*shared {
		t.Error("too few bounds are near enough to test anything")
	}
}

func oneIf(condition bool) int {
	if condition {
		return 1
	}
	return 0
}

func solveBriefly(b *branch, scratch []float64) {
	if s := b.solver; s != nil {
		for range 10 {
			s.advance(s.square(scratch))
		}
		b.proof, b.proven = s.prove(s.square(scratch), false)
	}
}

// Each case is split whether it needs it or not, and its proof compared with its own optimum.
func TestEveryConstrainedCaseAgainstBruteForce(t *testing.T) {
	tight, outs := 0, 0
	for seed := range 96 {
		rng := rand.New(rand.NewPCG(uint64(seed), 8))
		c := newTiny(rng, seed+32*rng.IntN(8))
		_, best := c.search(func([]int32) bool { return true })
		if c.IsZero() || best.Labels == nil {
			continue
		}
		p := c.prover(t, best)
		g := p.parts[0].newLevel(t.Context(), 1).dealt[0]
		if _, err := g.startLinked(t.Context()); err != nil || g.closed {
			continue
		}
		tree, rows := g.tree, p.inputRows(g.members)
		scratch, full := tree.newScratch(), tree.root.solver.rules.Full()
		var explore func(b *branch, allowed func([]int32) bool)
		explore = func(b *branch, allowed func([]int32) bool) {
			least, exactly := c.search(allowed)
			s := b.solver
			if full {
				least = exactly.WSSD
			}
			solveBriefly(b, scratch)
			if b.proven > least*(1+1e-13) {
				t.Fatalf("seed %d: a case at depth %d is proven to cost %v, but has a partition of %v", seed, b.depth, b.proven, least)
			}
			tight += oneIf(b.depth > 0 && b.proven > 0.99*least)
			first := rng.IntN(len(rows))
			second := []int{first, rng.IntN(len(rows))}[max(rng.IntN(2), oneIf(c.Trim == 0))]
			if s == nil || b.depth == 3 {
				return
			}
			a, other, i, j := s.atoms.Of(first), s.atoms.Of(second), rows[first].Row, rows[second].Row
			if tree.splitAt(b, min(a, other), max(a, other)) {
				outs += oneIf(a == other)
				explore(b.together, func(l []int32) bool { return l[i] == l[j] && l[i] != leftOut && allowed(l) })
				explore(b.apart, func(l []int32) bool { return (l[i] != l[j] || l[i] == leftOut) && allowed(l) })
			}
		}
		explore(tree.root, func([]int32) bool { return true })
		tree.root.proof, tree.root.proven = nil, 0
		g.lower = tree.root.worth()
		g.stored, _ = p.store.put(tree.root.node())
		p.parts[0].best = &level{dealt: []*dealtGroup{g}}
		if _, err := c.verify(t, p, true); err != nil {
			t.Errorf("seed %d: %v", seed, err)
		}
	}
	if tight < 200 || outs < 30 {
		t.Errorf("only %d cases were solved closely, and %d splits left a row out", tight, outs)
	}
}
