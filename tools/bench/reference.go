package main

import (
	"context"
	"fmt"
	"strconv"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/datasets"
)

// reachedWithin is how near to a best known objective counts as reaching it.
const reachedWithin = 1e-6

// attempt is one program's work on one case: the fit alone, and the whole job
// from the file on.
type attempt struct {
	WSSD       float64
	Fit, Whole usage
}

func referenceSuite(ctx context.Context, h *harness) (string, error) {
	folder, err := h.dataFolder("tables")
	if err != nil {
		return "", err
	}
	if err := h.usePeers(ctx, "scikit-learn", "pandas"); err != nil {
		return "", err
	}
	kmeans, err := h.kmeansCases(ctx, folder)
	if err != nil {
		return "", err
	}
	twostep, err := h.twostepCases(ctx, folder)
	return kmeans + "\n" + twostep, err
}

func (h *harness) kmeansCases(ctx context.Context, folder string) (string, error) {
	cases, err := readCases(folder, "reference.csv", "best_wssd")
	if err != nil {
		return "", err
	}
	peer := func(threads int) func() ([]attempt, error) {
		return func() ([]attempt, error) {
			attempts, _, err := decode[[]attempt](ctx, h, h.peer(threads, "reference.py", folder))
			return attempts, err
		}
	}
	programs := []func() ([]attempt, error){func() ([]attempt, error) { return h.attemptAll(ctx, cases) }, peer(1), peer(allThreads)}
	scores := make([]score, len(programs))
	for round := range h.runs {
		h.say(fmt.Sprintf("k-means cases, run %d", round+1))
		for i, program := range programs {
			attempts, err := program()
			if err != nil {
				return "", err
			}
			s, err := scoreOf(attempts, cases)
			if err != nil {
				return "", err
			}
			s.fit, s.whole = scores[i].fit.best(s.fit), scores[i].whole.best(s.whole)
			scores[i] = s
		}
	}
	return kmeansTable(scores, len(cases)), nil
}

func kmeansTable(scores []score, cases int) string {
	g := newGrid("program", "reached, of "+strconv.Itoa(cases), "worst excess", "fits, wall s", "CPU s", "whole jobs, wall s", "CPU s")
	for i, name := range []string{"sdpclust kmeans", "scikit-learn, one thread", "scikit-learn, all threads"} {
		s := scores[i]
		g.add(name, strconv.Itoa(s.reached), excess(s.worst, 1), figure(s.fit.Wall), figure(s.fit.CPU), figure(s.whole.Wall), figure(s.whole.CPU))
	}
	return g.String()
}

// score sums up a program's attempts.
type score struct {
	reached int
	// worst is the largest ratio of a wssd to the best known.
	worst      float64
	fit, whole usage
}

func scoreOf(attempts []attempt, cases []knownCase) (s score, err error) {
	if len(attempts) != len(cases) {
		return s, fmt.Errorf("%d answers for %d cases", len(attempts), len(cases))
	}
	for i, a := range attempts {
		ratio := a.WSSD / cases[i].best
		if cases[i].proven && ratio < 1-reachedWithin {
			return s, fmt.Errorf("%v: wssd %v is below the optimum %v", cases[i], a.WSSD, cases[i].best)
		}
		if ratio <= 1+reachedWithin {
			s.reached++
		}
		s.worst = max(s.worst, ratio)
		s.fit = usage{Wall: s.fit.Wall + a.Fit.Wall, CPU: s.fit.CPU + a.Fit.CPU}
		s.whole = usage{Wall: s.whole.Wall + a.Whole.Wall, CPU: s.whole.CPU + a.Whole.CPU}
	}
	return s, nil
}

// attemptAll solves each case through the library and through the command, which
// must agree.
func (h *harness) attemptAll(ctx context.Context, cases []knownCase) ([]attempt, error) {
	attempts := make([]attempt, len(cases))
	for i, c := range cases {
		x, err := c.matrix(ctx)
		if err != nil {
			return nil, err
		}
		start, cpu := time.Now(), ownCPU()
		r, err := cluster.Fit(ctx, x, cluster.Settings{Clusters: c.clusters, Method: cluster.KMeans, Seed: 1, Bound: cluster.BoundSpectral})
		if err != nil {
			return nil, fmt.Errorf("%v: %w", c, err)
		}
		attempts[i] = attempt{WSSD: r.WSSD, Fit: usage{Wall: time.Since(start).Seconds(), CPU: ownCPU() - cpu}}
	}
	for i, c := range cases {
		a, used, err := decode[answer](ctx, h, h.ours(append(c.args("cluster"), "--method", "kmeans", "--bound", "spectral")...))
		if err != nil {
			return nil, err
		}
		if !agree(a.WSSD, attempts[i].WSSD) || a.Bound.WSSDLower > c.best*(1+agreement) {
			return nil, fmt.Errorf("%v: the command gives wssd %v and the bound %v, the library %v, and the best known is %v",
				c, a.WSSD, a.Bound.WSSDLower, attempts[i].WSSD, c.best)
		}
		attempts[i].Whole = used
	}
	return attempts, nil
}

func (c knownCase) matrix(ctx context.Context) (mat.Matrix, error) {
	table, err := datasets.Open(ctx, c.path, datasets.ReadOptions{})
	if err != nil {
		return nil, err
	}
	prepared, err := datasets.Prepare(ctx, table, datasets.Options{Label: c.label, ID: c.id, Scale: datasets.Scale(c.scale)})
	if err != nil {
		return nil, err
	}
	return prepared.X, nil
}

// twostepCases runs the default method on the cases with a best known bcdr.
func (h *harness) twostepCases(ctx context.Context, folder string) (string, error) {
	const seeds = 5
	h.say("Two-Step-SDP cases")
	cases, err := readCases(folder, "cdpca_reference.csv", "best_known_bcdr")
	if err != nil {
		return "", err
	}
	runs, reached, worst, slowest := 0, 0, 1.0, 0.0
	for _, c := range cases {
		switch c.scale {
		case "none": // an uncentred table, and the command always centres
			continue
		case "center":
			c.scale = "none"
		}
		for seed := 1; seed <= seeds; seed++ {
			a, used, err := decode[answer](ctx, h, h.ours("cluster", c.path, "-k", strconv.Itoa(c.clusters), "-q", strconv.Itoa(c.components),
				"--scale", c.scale, "--seed", strconv.Itoa(seed), "--bound", "spectral", "--json"))
			if err != nil {
				return "", err
			}
			runs++
			if a.BCDR >= c.best*(1-reachedWithin) {
				reached++
			} else {
				worst = min(worst, a.BCDR/c.best)
			}
			slowest = max(slowest, used.Wall)
		}
	}
	g := newGrid("program", "cases", "seeds", "runs that reach the best bcdr", "worst miss", "slowest run, wall s")
	g.add("sdpclust twostep", strconv.Itoa(runs/seeds), strconv.Itoa(seeds), strconv.Itoa(reached), excess(worst, 1), figure(slowest))
	return g.String(), nil
}
