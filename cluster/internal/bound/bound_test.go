package bound

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/cluster/proof"
	"github.com/sdpclust/sdpclust/internal/linalg"
)

func noise(rng *rand.Rand, rows, columns int, weighted bool) source.Rows {
	data := source.Hold(linalg.New(rows, columns), nil)
	for i := range data.Matrix().Data {
		data.Matrix().Data[i] = rng.NormFloat64()
	}
	for i := 0; weighted && i < rows; i++ {
		data.Weights = append(data.Weights, math.Exp(rng.NormFloat64()))
	}
	return data
}

func proverFor(t *testing.T, data source.Rows, k int) *prover {
	incumbent, _ := kmeans.Search(t.Context(), data, k, kmeans.Settings{Restarts: 4})
	return newProver(Table{Input: data, Working: data, Unit: 1}, incumbent, Settings{Gap: 1e-4})
}

// leastWSSD tries every partition into k clusters that the case allows.
func leastWSSD(data source.Rows, k int, allowed func(labels []int32) bool) float64 {
	least, labels := math.Inf(1), make([]int32, data.Len)
	var place func(i int, used int32)
	place = func(i int, used int32) {
		if i < len(labels) {
			for labels[i] = 0; labels[i] < min(used+1, int32(k)); labels[i]++ {
				place(i+1, max(used, labels[i]+1))
			}
		} else if int(used) == k && allowed(labels) {
			least = min(least, kmeans.Evaluate(data, labels, k).WSSD)
		}
	}
	place(0, 0)
	return least
}

// Tiny tables seldom need branching, so this splits cases whether they do or not.
// Each proof is compared with the optimum of its own case.
func TestEveryCaseOfATreeAgainstBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	tight := 0
	for trial := range 30 {
		data, k := noise(rng, 8, 2, trial%2 == 0), 2+rng.IntN(3)
		p := proverFor(t, data, k)
		tree, err := p.newGroup(t.Context(), everyRow(data), true).newTree(t.Context())
		if err != nil {
			t.Fatal(err)
		}
		scratch := tree.newScratch()
		var explore func(b *branch, allowed func([]int32) bool)
		explore = func(b *branch, allowed func([]int32) bool) {
			least, s := leastWSSD(data, k, allowed), b.solver
			for rounds := 0; s != nil && rounds < 12; rounds++ {
				s.advance(s.square(scratch))
			}
			if s != nil {
				b.proof, b.proven = s.prove(s.square(scratch), trial%3 == 0)
			}
			if b.proven > least*(1+1e-13) {
				t.Fatalf("trial %d: a case at depth %d is proven to cost %v, but has a partition of %v", trial, b.depth, b.proven, least)
			}
			if b.depth > 0 && b.proven > 0.999*least {
				tight++
			}
			i, j := rng.IntN(8), rng.IntN(8)
			if s == nil || b.depth == 3 || s.atoms.Of(i) == s.atoms.Of(j) {
				return
			}
			if !tree.splitAt(b, min(s.atoms.Of(i), s.atoms.Of(j)), max(s.atoms.Of(i), s.atoms.Of(j))) {
				t.Fatal("no split")
			}
			explore(b.together, func(l []int32) bool { return l[i] == l[j] && allowed(l) })
			explore(b.apart, func(l []int32) bool { return l[i] != l[j] && allowed(l) })
		}
		explore(tree.root, func([]int32) bool { return true })
		tree.root.proof, tree.root.proven = nil, 0
		if bound, err := tree.atoms.Bound(t.Context(), tree.root.node()); err != nil || bound != tree.root.worth() || bound > p.wssd()*(1+1e-13) {
			t.Errorf("trial %d: the tree proves %v (%v), its search %v, and a partition has %v", trial, bound, err, tree.root.worth(), p.wssd())
		}
	}
	if tight < 150 {
		t.Errorf("only %d cases were solved closely enough to test anything", tight)
	}
}

func TestGroupsAgainstBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for trial := range 20 {
		// Clusters this small have some rows dealt whole and some in pieces.
		data := noise(rng, 13, 2, trial%2 == 0)
		p := proverFor(t, data, 2)
		p.parts = p.dealParts(t.Context())
		part := p.parts[0]
		l := part.newLevel(t.Context(), 2+trial%3)
		if err := part.pass(t.Context(), l, allowance{rounds: 20, work: math.Inf(1), tolerance: 1e-5}); err != nil {
			t.Fatal(err)
		}
		if least := leastWSSD(data, 2, func([]int32) bool { return true }); l.lower > least || l.lower < 0.8*l.ceiling {
			t.Errorf("trial %d: the groups prove %v of their %v, and the least wssd is %v", trial, l.lower, l.ceiling, least)
		}
	}
}

func TestDealtGroupsShareTheCentroids(t *testing.T) {
	data := noise(rand.New(rand.NewPCG(5, 6)), 9000, 3, false)
	p := proverFor(t, data, 3)
	for _, count := range []int{2, 30, 90} {
		groups, kept := p.dealer().deal(t.Context(), everyRow(data), count), 0.0
		for _, rows := range groups {
			labels := make([]int32, len(rows))
			for at, m := range rows {
				labels[at] = p.incumbent.Labels[m.Row]
			}
			kept += kmeans.Evaluate(share(data, rows), labels, 3).WSSD
		}
		// Random groups lose about k(count-1)/rows of the wssd to their own centroids.
		if lost, random := 1-kept/p.wssd(), 3*float64(count-1)/9000; len(groups) != count || lost > random/15 {
			t.Errorf("%d groups of %d lose %v, and random ones %v", len(groups), count, lost, random)
		}
		if !slices.Equal(slices.SortedFunc(slices.Values(slices.Concat(groups...)), func(a, b member) int { return a.Row - b.Row }), everyRow(data)) {
			t.Errorf("%d groups are no partition of the rows", count)
		}
	}
}

func TestStoreSpillsToAFile(t *testing.T) {
	s := store{room: 40}
	defer s.close()
	var records []record
	var want [][]byte
	for i := range 4 {
		tree := &proof.Node{Proof: &proof.Proof{Unit: 1, Y: []float64{float64(i)}}}
		r, err := s.put(tree)
		if err != nil {
			t.Fatal(err)
		}
		encoded, _ := tree.Encode()
		records, want = append(records, r), append(want, encoded)
	}
	for i, r := range records {
		if got, err := s.get(r); err != nil || !bytes.Equal(got, want[i]) || (r.bytes == nil) != (i > 0) {
			t.Errorf("tree %d comes back as %v (%v) from %+v", i, got, err, r)
		}
	}
}
