package regularity_test

import (
	"math"
	"math/big"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/presolve/regularity"
	"github.com/sdpclust/sdpclust/sdp"
)

// examine runs Check, and audits its evidence with gonum.
func examine(t *testing.T, p *sdp.Problem) *regularity.Report {
	t.Helper()
	r, err := regularity.Check(t.Context(), p, regularity.Settings{})
	if err != nil {
		t.Fatal(err)
	}
	for _, side := range []regularity.SideReport{r.Primal, r.Dual} {
		refuted := side.Slater == regularity.Fails || side.Slater == regularity.Infeasible
		if side.Evidence == "" || len(side.Immobile) != side.Degree || refuted != (side.Certificate != nil) {
			t.Fatalf("inconsistent report: %+v", side)
		}
	}
	if r.Primal.Slater == regularity.Holds {
		auditDefinite(t, r.Primal.X)
		for _, c := range p.Constraints {
			auditProduct(t, c.Entries, r.Primal.X, c.RHS)
		}
	}
	if r.Dual.Slater == regularity.Holds {
		auditDefinite(t, combined(p, r.Dual.Y, -1))
	}
	if c := r.Primal.Certificate; c != nil {
		w, sum, size := floatsOf(c.Weights), c.R, c.R
		for i, constraint := range p.Constraints {
			sum, size = sum+w[i]*constraint.RHS, size+math.Abs(w[i]*constraint.RHS)
		}
		auditCertificate(t, combined(p, w, 0), c.R)
		if math.Abs(sum) > 1e-9*size {
			t.Errorf("c'w + R = %g", sum)
		}
	}
	if c := r.Dual.Certificate; c != nil {
		u := combined(&sdp.Problem{Blocks: p.Blocks, Objective: c.U}, nil, 1)
		auditCertificate(t, u, c.R)
		auditProduct(t, p.Objective, u, c.R)
		for _, constraint := range p.Constraints {
			auditProduct(t, constraint.Entries, u, 0)
		}
	}
	return r
}

func floatsOf(ratios []*big.Rat) []float64 {
	out := make([]float64, len(ratios))
	for i, r := range ratios {
		out[i], _ = r.Float64()
	}
	return out
}

// combined returns sum wi Fi + w0 F0.
func combined(p *sdp.Problem, w []float64, w0 float64) sdp.Matrix {
	m := sdp.NewMatrix(p.Blocks)
	add := func(entries []sdp.Entry, weight float64) {
		for _, e := range entries {
			m.Set(e.Block, e.Row, e.Col, m.At(e.Block, e.Row, e.Col)+weight*e.Value)
		}
	}
	add(p.Objective, w0)
	for i, c := range p.Constraints {
		add(c.Entries, w[i])
	}
	return m
}

func auditDefinite(t *testing.T, m sdp.Matrix) {
	t.Helper()
	for b := range m.Blocks() {
		if !new(mat.Cholesky).Factorize(m.Block(b)) {
			t.Errorf("block %d of the point is not definite", b)
		}
	}
}

func auditCertificate(t *testing.T, u sdp.Matrix, r float64) {
	t.Helper()
	least, largest := r, r
	for b := range u.Blocks() {
		var eigen mat.EigenSym
		if !eigen.Factorize(u.Block(b), false) {
			t.Fatal("no eigenvalues")
		}
		values := eigen.Values(nil)
		least, largest = min(least, values[0]), max(largest, values[len(values)-1])
	}
	if !(largest > 0 && least >= -1e-8*largest) {
		t.Errorf("the certificate has eigenvalues from %g to %g", least, largest)
	}
}

func auditProduct(t *testing.T, f []sdp.Entry, m sdp.Matrix, want float64) {
	t.Helper()
	sum, size := -want, math.Abs(want)
	for _, e := range f {
		v := e.Value
		if e.Row != e.Col {
			v *= 2
		}
		sum += v * m.At(e.Block, e.Row, e.Col)
		size += math.Abs(v) * math.Sqrt(m.At(e.Block, e.Row, e.Row)*m.At(e.Block, e.Col, e.Col))
	}
	if !(math.Abs(sum) <= 1e-8*size) {
		t.Errorf("an equation is off by %g of %g", sum, size)
	}
}
