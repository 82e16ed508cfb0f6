package main

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"time"

	"github.com/sdpclust/sdpclust/presolve/linear"
	"github.com/sdpclust/sdpclust/sdp/lp"
)

// presolveGrowth times the presolve on generated problems of growing size.
func (h *harness) presolveGrowth(ctx context.Context) (string, error) {
	sizes := []int{10_000, 100_000, 1_000_000}
	g, seconds := newGrid("nonzeros", "rows", "rows left", "presolve ms"), make([]float64, len(sizes))
	for i, size := range sizes {
		h.say("presolve, " + thousands(size))
		p := reducibleLP(size)
		var r *linear.Reduction
		seconds[i] = math.Inf(1)
		for range h.runs {
			runtime.GC()
			var err error
			start := time.Now()
			r, err = linear.Reduce(ctx, p, linear.Settings{})
			if err != nil {
				return "", err
			}
			seconds[i] = min(seconds[i], time.Since(start).Seconds())
		}
		if r.Problem == nil {
			return "", fmt.Errorf("presolve calls a problem with an optimum %s", r.Status)
		}
		g.add(thousands(p.Nonzeros()), thousands(len(p.Rows)), thousands(len(r.Problem.Rows)), figure(1e3*seconds[i]))
	}
	return g.String(), nil
}

// reducibleLP returns a banded problem of about the given nonzeros. It has an
// optimum: a known point is feasible, and all columns are bounded. Among its rows
// are singletons, doubleton equations and duplicates.
func reducibleLP(nonzeros int) *lp.Problem {
	const band, longest = 200, 9
	rng := rand.New(rand.NewPCG(1, 2))
	p, x := &lp.Problem{}, make([]float64, nonzeros/3)
	for j := range x {
		x[j] = float64(1 + rng.IntN(9))
		c := lp.Column{Cost: rng.NormFloat64(), Upper: 10}
		if rng.IntN(20) == 0 {
			c.Lower, c.Upper = x[j], x[j]
		}
		p.Columns = append(p.Columns, c)
	}
	for made := 0; made < nonzeros; made += len(p.Rows[len(p.Rows)-1].Terms) {
		if made > 0 && rng.IntN(20) == 0 {
			p.Rows = append(p.Rows, p.Rows[len(p.Rows)-1])
			continue
		}
		row := lp.Row{Lower: math.Inf(-1)}
		j := int(float64(made) / float64(nonzeros) * float64(len(x)))
		for range 1 + rng.IntN(longest) {
			j = (j + 1 + rng.IntN(band/longest)) % len(x)
			value := float64((1 + rng.IntN(5)) * (1 - 2*rng.IntN(2)))
			row.Terms, row.Upper = append(row.Terms, lp.Term{Column: j, Value: value}), row.Upper+value*x[j]
		}
		if rng.IntN(3) == 0 {
			row.Lower = row.Upper
		} else {
			row.Upper += float64(rng.IntN(20))
		}
		p.Rows = append(p.Rows, row)
	}
	return p
}
