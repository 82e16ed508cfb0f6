package cluster

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster/internal/constrained"
	"github.com/sdpclust/sdpclust/cluster/internal/twostep"
	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/memory"
	"github.com/sdpclust/sdpclust/sdp"
)

// pengWeiPairBytes covers a pair of rows: five entries, a constraint and the slack of growing slices.
const pengWeiPairBytes = 320

// Program is a relaxation of k-means as a semidefinite program, for any solver.
// Its optimal value is an upper bound on every partition's between-cluster sum
// of squares, so no partition has a WSSD below Total minus that value.
type Program struct {
	Problem *sdp.Problem
	// Total is the table's sum of squares about its mean.
	Total float64
	// Truncated says that a table of high rank was first projected on a Krylov
	// basis. The value may then be too low, and is no bound.
	Truncated bool
}

// SpectralProgram returns the relaxation that [TwoStep] solves for the rows of x,
//
//	max tr(W Z)  subject to  tr Z = K,  Z e = e,  Z and I - Z positive semidefinite,
//
// where W holds the inner products of the centred rows. It is stated in a basis
// of e and the span of the columns, so its size follows the table's rank and not
// its length. Block 1 is Z in that basis and block 2 is I - Z. A diagonal block
// 3, if there is one, holds the multiple of I that Z is on the rest of the space,
// and 1 less that.
//
// It reads the Clusters, Weights and Seed of the settings. A table or settings
// that cannot be clustered give an [*InputError].
func SpectralProgram(ctx context.Context, x mat.Matrix, s Settings) (*Program, error) {
	t, s, err := tableToExport(x, s, mergeIfSmall)
	if err != nil {
		return nil, err
	}
	p, truncated, err := twostep.RowProblem(ctx, t.working, twostep.Settings{
		Clusters: s.Clusters, Components: s.Components, Points: t.used, Seed: s.Seed,
	})
	if err != nil {
		return nil, fmt.Errorf("cluster: %w", err)
	}
	program := t.program(p)
	program.Truncated = truncated
	return program, nil
}

// PengWeiProgram returns the relaxation of Peng and Wei (2007), without cuts,
//
//	max tr(W Z)  subject to  tr Z = K,  Z e = e,  Z >= 0,  Z positive semidefinite,
//
// where W holds the inner products of the centred rows. With weights w, e is
// sqrt(w) and each row is multiplied by its entry of that. Block 1 is Z, for the
// rows of positive weight in their order. The diagonal block 2 repeats the entries
// above Z's diagonal, row by row, to keep them nonnegative.
//
// That takes a constraint for each pair of rows, so more than [MaxPengWeiRows]
// rows give an [*InputError]. It reads the Clusters and Weights of the settings.
//
// Of the Constraints it takes Together. Each row i that is linked to an earlier one,
// j the first of its set, adds v'Zv = 0 at the end, for v with e_j at i and -e_i at j.
// No Z is then positive definite, and facial reduction leaves a row for each set. So
// that vv' is exactly singular, e is rounded to 26 bits, which moves a weight by up
// to 3e-8 of itself.
func PengWeiProgram(ctx context.Context, x mat.Matrix, s Settings) (*Program, error) {
	links := Constraints{Together: s.Constraints.Together}
	s.Constraints.Together = nil
	t, s, err := tableToExport(x, s, mergeNever)
	if err != nil {
		return nil, err
	}
	if err := t.constrain(links, s.Clusters); err != nil {
		return nil, err
	}
	if t.used > MaxPengWeiRows {
		return nil, inputError(CodeTooManyRows, "the Peng-Wei relaxation has a constraint for each pair of rows and is stated for at most %d rows, "+
			"but the table has %d; use the spectral relaxation, or let certify prove the bound", MaxPengWeiRows, t.used)
	}
	if need := pengWeiPairBytes * float64(t.used*t.used/2); !memory.Fits(need) {
		return nil, inputError(CodeTooLarge, "the Peng-Wei relaxation of %d rows takes about %s of memory, and %s is available",
			t.used, memory.Size(need), memory.Size(memory.Available()))
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	roots, points := make([]float64, t.used), t.working.Matrix().Clone()
	for i := range roots {
		roots[i] = math.Sqrt(t.working.Weight(i))
		if t.isConstrained() {
			roots[i] = halfPrecision(roots[i])
		}
		linalg.Scale(roots[i], points.Row(i))
	}
	n := len(roots)
	p := &sdp.Problem{Blocks: []int{n, -n * (n - 1) / 2}, Constraints: pengWeiConstraints(roots, s.Clusters)}
	p.Constraints = append(p.Constraints, linkConstraints(roots, t.problem(s.Clusters).Together)...)
	for i := range n {
		for j := i; j < n; j++ {
			p.Objective = append(p.Objective, sdp.Entry{Row: i, Col: j, Value: linalg.Dot(points.Row(i), points.Row(j))})
		}
	}
	return t.program(p), nil
}

// pengWeiConstraints returns tr Z = k, then Z e = e, then the pairs. An entry off
// the diagonal counts twice, hence the halves.
func pengWeiConstraints(e []float64, k int) []sdp.Constraint {
	n, unit := len(e), math.Sqrt(linalg.Dot(e, e)/float64(len(e)))
	constraints := make([]sdp.Constraint, 1+n, 1+n+n*(n-1)/2)
	trace, rows := &constraints[0], constraints[1:]
	trace.RHS = float64(k)
	for i := range n {
		trace.Entries = append(trace.Entries, sdp.Entry{Row: i, Col: i, Value: 1})
		rows[i].RHS = e[i] / unit
		for j := range n {
			value := e[j] / unit
			if j != i {
				value /= 2
			}
			rows[i].Entries = append(rows[i].Entries, sdp.Entry{Row: min(i, j), Col: max(i, j), Value: value})
		}
		for j := i + 1; j < n; j++ {
			pair := len(constraints) - 1 - n
			constraints = append(constraints, sdp.Constraint{Entries: []sdp.Entry{{Row: i, Col: j, Value: 0.5}, {Block: 1, Row: pair, Col: pair, Value: -1}}})
		}
	}
	return constraints
}

// halfPrecision rounds v to 26 bits, so that products of two such numbers are exact.
func halfPrecision(v float64) float64 {
	const bits = 26
	fraction, exponent := math.Frexp(v)
	return math.Ldexp(math.Round(fraction*(1<<bits)), exponent-bits)
}

// linkConstraints ties each row to the first of its linked set.
func linkConstraints(e []float64, together [][2]int) (constraints []sdp.Constraint) {
	set, _ := constrained.LinkedSets(len(e), together)
	for i, s := range set {
		if j := slices.Index(set, s); j < i {
			_, exponent := math.Frexp(max(e[i], e[j]))
			a, b := math.Ldexp(e[i], 1-exponent), math.Ldexp(e[j], 1-exponent)
			constraints = append(constraints, sdp.Constraint{Entries: []sdp.Entry{
				{Row: j, Col: j, Value: a * a}, {Row: j, Col: i, Value: -a * b}, {Row: i, Col: i, Value: b * b},
			}})
		}
	}
	return constraints
}

func tableToExport(x mat.Matrix, s Settings, policy merging) (*table, Settings, error) {
	if !s.Constraints.IsZero() {
		return nil, s, inputError(CodeBadConstraints, "the only constraints that a relaxation is stated with are together links, in that of Peng and Wei; certify proves a bound under all")
	}
	t, err := newTableMerging(context.Background(), x, s.Weights, policy)
	if err != nil {
		return nil, s, err
	}
	s, err = Settings{Clusters: s.Clusters, Seed: s.Seed}.resolve(t)
	return t, s, err
}

// program puts the objective of a problem on the working rows into the input's units.
func (t *table) program(p *sdp.Problem) *Program {
	for i := range p.Objective {
		p.Objective[i].Value = t.squares(p.Objective[i].Value)
	}
	return &Program{Problem: p, Total: t.squares(t.total)}
}
