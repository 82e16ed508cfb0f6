package main

import (
	"context"
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"runtime"
	"strconv"
	"time"

	"github.com/sdpclust/sdpclust/internal/linalg"
)

// patience is how long one run keeps repeating a kernel.
const patience = 200 * time.Millisecond

// kernel is an operation with the peer's routine for it. The call gets a
// symmetric positive definite a and a zero c, and returns its result's entries.
type kernel struct {
	name, routine string
	call          func(a, c linalg.Matrix) []float64
}

var kernels = []kernel{
	{"matrix product", "dgemm", func(a, c linalg.Matrix) []float64 {
		linalg.Gemm(linalg.NoTrans, linalg.NoTrans, 1, a, a, 0, c)
		return c.Data
	}},
	{"symmetric product", "dsyrk", func(a, c linalg.Matrix) []float64 {
		linalg.Syrk(linalg.NoTrans, 1, a, 0, c)
		return c.Data
	}},
	{"Cholesky", "dpotrf", func(a, c linalg.Matrix) []float64 {
		c.CopyFrom(a)
		order, _ := linalg.Cholesky(c)
		diagonal := make([]float64, order)
		for i := range diagonal {
			diagonal[i] = c.At(i, i)
		}
		return diagonal
	}},
	{"triangular solve", "dtrsm", func(a, c linalg.Matrix) []float64 {
		c.CopyFrom(a)
		linalg.SolveLeft(linalg.NoTrans, a, c)
		return c.Data
	}},
	{"eigenvalues", "dsyevr-values", func(a, _ linalg.Matrix) []float64 { return linalg.Eigenvalues(a) }},
	{"10 eigenpairs", "dsyevr", func(a, _ linalg.Matrix) []float64 {
		values, _ := linalg.TopEigen(a, 10)
		return values
	}},
	{"all eigenpairs", "dsyevd", func(a, _ linalg.Matrix) []float64 {
		values, _ := linalg.Eigen(a)
		return values
	}},
}

// timing is the least time of a call, with the norm of its result.
type timing struct{ Seconds, Norm float64 }

func kernelsSuite(ctx context.Context, h *harness) (string, error) {
	if err := h.usePeers(ctx, "scipy"); err != nil {
		return "", err
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	rows := make([][]string, len(kernels))
	for _, order := range []int{300, 1000} {
		h.say("order " + strconv.Itoa(order))
		a, file := definiteMatrix(order), h.path("matrix")
		raw, err := binary.Append(nil, binary.LittleEndian, a.Data)
		if err != nil {
			return "", err
		}
		if err := os.WriteFile(file, raw, 0o600); err != nil {
			return "", err
		}
		for i, k := range kernels {
			ours, peer, err := h.raceKernel(ctx, k, a, file)
			if err != nil {
				return "", err
			}
			rows[i] = append(rows[i], figure(1e3*ours), figure(ours/peer))
		}
	}
	g := newGrid("operation", "order 300, ms", "ratio", "order 1000, ms", "ratio")
	for i, k := range kernels {
		g.add(append([]string{k.name}, rows[i]...)...)
	}
	return g.String(), nil
}

// raceKernel returns both sides' least times on a, which is also in the file.
func (h *harness) raceKernel(ctx context.Context, k kernel, a linalg.Matrix, file string) (ours, peer float64, err error) {
	ours, peer = math.Inf(1), math.Inf(1)
	for range h.runs {
		our := k.time(a)
		their, _, err := decode[timing](ctx, h, h.peer(1, "kernel.py", k.routine, file, fmt.Sprint(patience.Seconds())))
		if err != nil {
			return 0, 0, err
		}
		if !agree(our.Norm, their.Norm) {
			return 0, 0, fmt.Errorf("%s of order %d: our result has the norm %v, the peer's %v", k.name, a.Rows, our.Norm, their.Norm)
		}
		ours, peer = min(ours, our.Seconds), min(peer, their.Seconds)
	}
	return ours, peer, nil
}

func (k kernel) time(a linalg.Matrix) timing {
	c, least := linalg.New(a.Rows, a.Cols), math.Inf(1)
	var result []float64
	for end := time.Now().Add(patience); time.Now().Before(end); {
		start := time.Now()
		result = k.call(a, c)
		least = min(least, time.Since(start).Seconds())
	}
	return timing{least, linalg.Norm(result)}
}

// definiteMatrix returns a random symmetric matrix with its diagonal raised past
// its spectral radius, which is about 1.15 sqrt(order).
func definiteMatrix(order int) linalg.Matrix {
	rng, a := rand.New(rand.NewPCG(1, 0)), linalg.New(order, order)
	for i := range order {
		for j := range i {
			a.Set(i, j, 2*rng.Float64()-1)
		}
		a.Set(i, i, 2+2*math.Sqrt(float64(order)))
	}
	a.MirrorLower()
	return a
}
