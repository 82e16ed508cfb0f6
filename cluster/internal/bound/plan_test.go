package bound

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/sdpclust/sdpclust/cluster/internal/source"
)

func TestPlan(t *testing.T) {
	unlimited := math.Inf(1)
	dealt := func(groups int, ceiling float64) standing {
		return standing{asked: groups, groups: groups, open: groups, ceiling: ceiling}
	}
	solved := func(groups, open int, lower, ceiling, gain float64) standing {
		return standing{asked: groups, groups: groups, open: open, lower: lower, ceiling: ceiling, rounds: 9, gain: gain}
	}
	// Unless a case says otherwise: 10,000 rows in 5 clusters that cost 100, of
	// which 99 must be proven, with all the time in the world.
	for _, c := range []struct {
		name         string
		change       func(s *situation)
		deal, rounds int
		stop         Stop
	}{
		{"a small table is one group", func(s *situation) { s.rows = 400 }, 1, 0, 0},
		{"the first groups have 40 rows a cluster", func(*situation) {}, 50, 0, 0},
		{"but at most 500", func(s *situation) { s.rows, s.k = 2000, 20 }, 4, 0, 0},
		{"little time makes them the smallest", func(s *situation) { s.secondsLeft = 0.01 }, 100, 0, 0},
		{"so does little work", func(s *situation) { s.workLeft = 1e6 }, 100, 0, 0},
		{"and little memory", func(s *situation) { s.bytesShort = keptBytes - 40*solverBytes*s.rows }, 250, 0, 0},
		{"a part copies one that met its goal", func(s *situation) { s.previous, s.previousMet = solved(20, 0, 99.5, 99.8, 0), true }, 20, 0, 0},
		{"and doubles the groups of one that did not", func(s *situation) { s.previous = solved(20, 0, 98, 98.5, 0) }, 10, 0, 0},
		{"a quick sweep deals the smallest groups", func(s *situation) { s.quick = true }, 100, 0, 0},
		{"and passes over them however low their ceiling", func(s *situation) { s.quick, s.current = true, dealt(100, 50) }, 0, usualRounds, 0},
		{"once", func(s *situation) { s.quick, s.current = true, solved(100, 100, 40, 50, 1) }, 0, 0, Spent},
		{"a cheap level that can reach the goal is solved to the end", func(s *situation) { s.rows, s.current = 400, dealt(2, 99.9) }, 0, closingRounds, 0},
		{"a cheap one that cannot is passed over", func(s *situation) { s.rows, s.current = 400, dealt(2, 98) }, 1, 0, 0},
		{"a dear first level is solved briefly, for an early bound", func(s *situation) { s.current = dealt(20, 98) }, 0, usualRounds, 0},
		{"and more briefly if time is short", func(s *situation) { s.current, s.secondsLeft = dealt(20, 98), 0.5 }, 0, 1, 0},
		{"a later one is passed over", func(s *situation) { s.current, s.best = dealt(20, 98), solved(30, 0, 97, 97.2, 0) }, 16, 0, 0},
		{"unless the next is far larger than any solved", func(s *situation) { s.current, s.best = dealt(20, 98), solved(50, 0, 97, 97.2, 0) }, 0, usualRounds, 0},
		{"a level that still gains goes on, a third longer", func(s *situation) { s.current = solved(50, 50, 98, 99.5, 0.1) }, 0, 3, 0},
		{"a stalled one gives way to groups two sizes up", func(s *situation) { s.current = solved(50, 50, 97, 97.5, 1e-3) }, 32, 0, 0},
		{"or one size, if they are few", func(s *situation) { s.rows, s.current = 1000, solved(4, 4, 97, 97.5, 1e-3) }, 2, 0, 0},
		{"it goes on if larger ones are too dear", func(s *situation) { s.current, s.secondsLeft = solved(50, 50, 97, 97.5, 1e-3), 0.1 }, 0, 3, 0},
		{"a closed one then ends the search", func(s *situation) { s.current, s.secondsLeft = solved(50, 0, 97, 97.5, 0), 0.1 }, 0, 0, Spent},
		{"nothing follows the largest groups", func(s *situation) { s.current = solved(5, 0, 98, 98.5, 0) }, 0, 0, Exhausted},
		{"the goal ends the search", func(s *situation) { s.current = solved(50, 50, 99.01, 99.5, 1); s.best = s.current }, 0, 0, Closed},
		{"so does the clock", func(s *situation) { s.secondsLeft = 0 }, 0, 0, Spent},
		{"and work that would not pay for the proofs", func(s *situation) { s.current, s.workLeft = dealt(50, 99.9), 1e6 }, 0, 0, Spent},
	} {
		s := situation{rows: 10_000, columns: 8, k: 5, whole: true, cost: 100, gap: 0.01, workLeft: unlimited, secondsLeft: unlimited, pace: pace{prior: 1e-9}}
		c.change(&s)
		if got := s.next(); got.deal != c.deal || got.pass.rounds != c.rounds || got.stop != c.stop {
			t.Errorf("%s: the step is %+v", c.name, got)
		}
	}
}

// If every group meets its tolerance, a level whose ceiling allows it meets the goal.
func TestToleranceLeavesTheGoalInReach(t *testing.T) {
	for _, groups := range []int{1, 10} {
		for _, ceiling := range []float64{99.1, 99.5, 100} {
			if groups == 1 && ceiling < 100 {
				continue
			}
			s := situation{whole: true, cost: 100, gap: 0.01, current: standing{groups: groups, ceiling: ceiling}}
			if tolerance := s.tolerance(); tolerance <= leastTolerance || ceiling*(1-tolerance) < goal(s.cost, s.gap) {
				t.Errorf("%d groups with a ceiling of %v get the tolerance %v", groups, ceiling, tolerance)
			}
		}
	}
}

// A copy of a group's rows gives the same proof after the table is gone.
func TestAGroupIsProvenFromItsRowsAlone(t *testing.T) {
	data := noise(rand.New(rand.NewPCG(7, 8)), 300, 3, true)
	p := proverFor(t, data, 3)
	inTable := p.newGroup(t.Context(), p.dealer().deal(t.Context(), everyRow(data), 4)[2], false)
	alone := *inTable
	for _, rows := range []*source.Rows{&alone.Input, &alone.Working} {
		*rows = source.Hold(rows.Matrix(), slices.Clone(rows.Weights))
	}
	prove := func(g *group) []byte {
		tree, _, err := g.advance(t.Context(), allowance{rounds: 8, work: math.Inf(1), tolerance: 1e-4})
		if err != nil || g.lower < 0.9*g.best {
			t.Fatalf("%v of %v is proven: %v", g.lower, g.best, err)
		}
		encoded, _ := tree.Encode()
		return encoded
	}
	want := prove(inTable)
	clear(data.Matrix().Data)
	clear(data.Weights)
	*p = prover{}
	if !bytes.Equal(prove(&alone), want) || alone.lower != inTable.lower {
		t.Errorf("alone it proves %v, and in the table %v", alone.lower, inTable.lower)
	}
}
