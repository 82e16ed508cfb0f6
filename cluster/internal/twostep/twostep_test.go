package twostep

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/internal/linalg"
	"github.com/sdpclust/sdpclust/internal/testenv"
	"github.com/sdpclust/sdpclust/presolve/regularity"
	"github.com/sdpclust/sdpclust/sdp"
)

func noise(rng *rand.Rand, rows, columns int) source.Rows {
	x := linalg.New(rows, columns)
	for i := range x.Data {
		x.Data[i] = 0.5 + rng.NormFloat64()
	}
	return source.Hold(x, nil)
}

// The relaxation in the points' own basis has the solution ee'/p + FF', for the
// k-1 top eigenvectors F of the doubly centred XX' (Macedo 2016, Algorithm 10).
func TestRelaxationAgreesWithTheFullSizeSolution(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 60 {
		p := 4 + rng.IntN(10)
		points, k := noise(rng, p, 1+rng.IntN(16)), 2+rng.IntN(p-2)
		x := points.Matrix().Gonum()
		centring := mat.NewDense(p, p, slices.Repeat([]float64{-1 / float64(p)}, p*p))
		for i := range p {
			centring.Set(i, i, 1-1/float64(p))
		}
		var centred, u, z, zx mat.Dense
		centred.Mul(centring, x)
		var svd mat.SVD
		svd.Factorize(&centred, mat.SVDThin)
		svd.UTo(&u)
		f := u.Slice(0, p, 0, min(k-1, points.Cols))
		z.Mul(f, f.T())
		z.Apply(func(_, _ int, v float64) float64 { return v + 1/float64(p) }, &z)
		zx.Mul(&z, x)

		r, err := relax(t.Context(), exactCoordinates(points), p, k)
		if err != nil {
			t.Fatal(err)
		}
		projected := points.Matrix().Clone()
		r.project(projected)
		if want := math.Pow(mat.Norm(&zx, 2), 2); math.Abs(r.Value/want-1) > 1e-10 || !mat.EqualApprox(projected.Gonum(), &zx, 1e-8) {
			t.Errorf("trial %d: value %v, want %v, or ZX differs", trial, r.Value, want)
		}
	}
}

func TestUnsievedRelaxationIsRefused(t *testing.T) {
	program := spectralProgram{exactCoordinates(noise(rand.New(rand.NewPCG(3, 4)), 20, 3)), 20, 3}
	if _, err := sdp.SolveEigen(t.Context(), program.problem(), sdp.Settings{}); !errors.Is(err, sdp.ErrNotFantope) {
		t.Errorf("the eigen solver returned %v", err)
	}
	if check, err := regularity.CheckInterior(t.Context(), program.problem(), program.centralPoint()); err != nil || check.Slater == regularity.Holds {
		t.Errorf("the regularity check returned %+v, %v", check, err)
	}
}

func TestScreenNeverHidesAGain(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 200 {
		n := 3 + rng.IntN(8)
		s := newSplitter(n, 2+rng.IntN(6), 1)
		s.between = noise(rng, n, s.between.Cols).Matrix()
		without, with := s.measure(rng.Perm(n-1)), s.measure(rng.Perm(n))
		m := s.between.Row(n - 1)
		change, size := with.first-without.first, linalg.Dot(m, m)
		if without.reach(1, linalg.Dot(without.direction, m), size) < change-1e-9 || with.reach(-1, linalg.Dot(with.direction, m), size) < -change-1e-9 {
			t.Fatalf("a column changes the top eigenvalue by %v, beyond the screen", change)
		}
	}
}

func TestMoveTrialBoundsTheTrueValueClosely(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	data := noise(rng, 40, 30)
	c, exact := newClimber(data, 4, 2), newClimber(data, 4, 2)
	s := c.climb(t.Context(), randomPartition(rng, 40, 4), randomPartition(rng, 30, 2), false)
	trial := c.newMoveTrial()
	for _, move := range c.cheapestMoves(30) {
		labels := slices.Clone(s.Labels)
		labels[move.row] = int32(move.to)
		exact.setRows(labels)
		exact.setColumns(s.Split)
		if share := trial.value(move) / exact.value(); share > 1+1e-12 || share < 0.999 {
			t.Errorf("%+v is estimated at %v of its value", move, share)
		}
	}
}

// Macedo (2016), Table 6.4, does not centre this table.
func TestUncentredSoybean(t *testing.T) {
	records := testenv.Records(t, "tables", "soybean.csv")[1:]
	x := linalg.New(len(records), len(records[0])-1)
	for i := range x.Data {
		var err error
		x.Data[i], err = strconv.ParseFloat(records[i/x.Cols][i%x.Cols], 64)
		if err != nil {
			t.Fatal(err)
		}
	}
	for seed := range uint64(5) {
		r, err := Fit(t.Context(), source.Hold(x, nil), Settings{Clusters: 4, Components: 2, Points: x.Rows, Seed: seed + 1})
		if err != nil || r.BCDR < 2736.314925*(1-1e-9) {
			t.Errorf("seed %d: %+v, %v", seed+1, r, err)
		}
	}
}
