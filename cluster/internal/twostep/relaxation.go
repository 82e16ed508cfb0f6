package twostep

import (
	"context"
	"fmt"

	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/presolve"
	"github.com/sdpclust/sdpclust/presolve/regularity"
	"github.com/sdpclust/sdpclust/sdp"
)

// Relaxation tells what each stage made of one relaxation.
type Relaxation struct {
	// Skipped says why only one matrix is feasible, if so.
	Skipped   string
	Value     float64
	Truncated bool
	Sizes     presolve.Sizes
	Steps     []presolve.Step
	Check     regularity.InteriorReport

	// mean and axes give the solution Z: it maps a point x to
	// mean + (x - mean) axes' axes.
	mean []float64
	axes linalg.Matrix
}

// spectralProgram is the relaxation of putting p points into k groups,
//
//	max tr(X X' Z)  subject to  tr Z = k,  Z e = e,  0 <= Z <= I,
//
// in a basis of e, then r vectors that span the centred points, then the
// d = p-1-r others. The objective is zero on those, and averaging over their
// rotations makes Z equal to t I there. With S = I - Z and s = 1 - t it becomes
//
//	max tr(C Z)  subject to  Z + S = I,  t + s = 1,  tr Z + d t = k,  S_00 = 0,
//
// where Z and S have order r+1 and C = diag(weight |mean|^2, R R').
type spectralProgram struct {
	coordinates
	points, groups int
}

// The blocks of a spectralProgram. The last holds t and s, unless d = 0.
const (
	blockZ = iota
	blockS
	blockSpare
)

// relax builds the relaxation, sieves it, checks that what is left is regular
// and solves that.
func relax(ctx context.Context, c coordinates, points, groups int) (Relaxation, error) {
	program := spectralProgram{c, points, groups}
	if groups == 1 || groups == points {
		return program.onlySolution(), nil
	}
	sieved, err := presolve.Reduce(ctx, program.problem(), presolve.Settings{})
	if err != nil {
		return Relaxation{}, err
	}
	if sieved.Problem == nil {
		return Relaxation{}, fmt.Errorf("the sieve found it %s", sieved.Status)
	}
	check, err := regularity.CheckInterior(ctx, sieved.Problem, sieved.Restrict(program.centralPoint()))
	if err != nil {
		return Relaxation{}, err
	}
	if check.Slater != regularity.Holds {
		return Relaxation{}, fmt.Errorf("it could not be shown to be regular: %s", check.Evidence)
	}
	solution, err := sdp.SolveEigen(ctx, sieved.Problem, sdp.Settings{})
	if err != nil {
		return Relaxation{}, err
	}
	if solution.Status != sdp.Optimal {
		return Relaxation{}, fmt.Errorf("the eigen solver ended %s, with an error of %.1e", solution.Status, solution.DIMACS.Worst())
	}
	return Relaxation{
		Value: solution.PrimalObjective, Truncated: c.truncated,
		Sizes: sieved.Sizes, Steps: sieved.Steps, Check: *check,
		mean: c.mean, axes: program.axes(sieved.RecoverPrimal(solution.X)),
	}, nil
}

// RowProblem returns the relaxation for the rows as Fit builds it, and whether
// the table was first projected on a Krylov basis.
func RowProblem(ctx context.Context, data source.Rows, s Settings) (p *sdp.Problem, truncated bool, err error) {
	j, err := newJob(ctx, data, s)
	if err != nil {
		return nil, false, err
	}
	return spectralProgram{j.table, s.Points, s.Clusters}.problem(), j.table.truncated, nil
}

func (p spectralProgram) spare() int { return p.points - 1 - p.r.Rows }

func (p spectralProgram) meanSquares() float64 { return p.weight * linalg.Dot(p.mean, p.mean) }

func (p spectralProgram) blocks() []int {
	blocks := []int{p.r.Rows + 1, p.r.Rows + 1}
	if p.spare() > 0 {
		blocks = append(blocks, -2)
	}
	return blocks
}

func (p spectralProgram) problem() *sdp.Problem {
	order := p.r.Rows + 1
	entry := func(block, i, j int, v float64) sdp.Entry { return sdp.Entry{Block: block, Row: i, Col: j, Value: v} }
	problem := &sdp.Problem{Blocks: p.blocks(), Objective: []sdp.Entry{entry(blockZ, 0, 0, p.meanSquares())}}
	require := func(rhs float64, entries ...sdp.Entry) {
		problem.Constraints = append(problem.Constraints, sdp.Constraint{Entries: entries, RHS: rhs})
	}
	gram := linalg.New(p.r.Rows, p.r.Rows)
	linalg.Syrk(linalg.NoTrans, 1, p.r, 0, gram)
	for i := range gram.Rows {
		for j, v := range gram.Row(i)[:i+1] {
			problem.Objective = append(problem.Objective, entry(blockZ, j+1, i+1, v))
		}
	}
	var trace []sdp.Entry
	for i := range order {
		trace = append(trace, entry(blockZ, i, i, 1))
		require(1, entry(blockZ, i, i, 1), entry(blockS, i, i, 1))
		for j := i + 1; j < order; j++ {
			require(0, entry(blockZ, i, j, 1), entry(blockS, i, j, 1))
		}
	}
	if d := p.spare(); d > 0 {
		trace = append(trace, entry(blockSpare, 0, 0, float64(d)))
		require(1, entry(blockSpare, 0, 0, 1), entry(blockSpare, 1, 1, 1))
	}
	require(float64(p.groups), trace...)
	require(0, entry(blockS, 0, 0, 1))
	return problem
}

// centralPoint returns the feasible point that spreads the trace evenly. Its S
// is singular, like every feasible one, until the sieve removes row 0.
func (p spectralProgram) centralPoint() sdp.Matrix {
	share := float64(p.groups-1) / float64(p.points-1)
	x := sdp.NewMatrix(p.blocks())
	x.Set(blockZ, 0, 0, 1)
	for i := 1; i <= p.r.Rows; i++ {
		x.Set(blockZ, i, i, share)
		x.Set(blockS, i, i, 1-share)
	}
	if p.spare() > 0 {
		x.Set(blockSpare, 0, 0, share)
		x.Set(blockSpare, 1, 1, 1-share)
	}
	return x
}

// axes returns an orthonormal basis of what the solution keeps of the centred
// points. Their image is B'ZR, so that is the span of the rows of ZR.
func (p spectralProgram) axes(solution sdp.Matrix) linalg.Matrix {
	z := linalg.New(p.r.Rows, p.r.Rows)
	for i := range z.Rows {
		for j := range z.Cols {
			z.Set(i, j, solution.At(blockZ, i+1, j+1))
		}
	}
	kept := linalg.New(p.r.Rows, p.r.Cols)
	linalg.Gemm(linalg.NoTrans, linalg.NoTrans, 1, z, p.r, 0, kept)
	axes, _ := principalAxes(kept, p.groups-1)
	return axes
}

// onlySolution serves one group, where Z = ee'/p, and p groups, where Z = I.
// The partition is then forced too, so there is nothing to round.
func (p spectralProgram) onlySolution() Relaxation {
	r := Relaxation{Skipped: "there is one group, so only one matrix is feasible", Value: p.meanSquares(), Truncated: p.truncated}
	if p.groups > 1 {
		r.Skipped = "each is a group of its own, so only one matrix is feasible"
		for i := range p.r.Rows {
			r.Value += linalg.Dot(p.r.Row(i), p.r.Row(i))
		}
	}
	return r
}

// project replaces each row x of points by its row of ZX.
func (r Relaxation) project(points linalg.Matrix) {
	along := make([]float64, r.axes.Rows)
	for i := range points.Rows {
		x := points.Row(i)
		linalg.Axpy(-1, r.mean, x)
		linalg.Gemv(linalg.NoTrans, 1, r.axes, x, 0, along)
		copy(x, r.mean)
		linalg.Gemv(linalg.Trans, 1, r.axes, along, 1, x)
	}
}
