package proof_test

import (
	"bytes"
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/proof"
)

func verifyWith(ctx context.Context, file []byte, x mat.Matrix, s proof.VerifySettings) (proof.Claim, error) {
	reader, err := proof.Open(bytes.NewReader(file))
	if err != nil {
		return proof.Claim{}, err
	}
	return reader.Verify(ctx, x, s)
}

// Noise makes the prover split. Some rows are equal, and some have no weight.
func TestTheProversCertificatesHoldExactly(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 7))
	for trial := range 12 {
		x, weights := mat.NewDense(20, 1+trial%3, nil), make([]float64, 20)
		x.Apply(func(int, int, float64) float64 { return math.Round(10*rng.Float64()) / 10 }, x)
		for i := range weights {
			weights[i] = float64(rng.IntN(6)) / 3
		}
		var file bytes.Buffer
		if _, err := cluster.Certify(t.Context(), x, cluster.CertifySettings{Clusters: 3 + trial%2, Weights: weights, Restarts: 1, Gap: 1e-6, Certificate: &file}); err != nil {
			t.Fatal(err)
		}
		want, _ := verifyWith(t.Context(), file.Bytes(), x, proof.VerifySettings{Weights: weights})
		var progress []float64
		got, err := verifyWith(t.Context(), file.Bytes(), x, proof.VerifySettings{Weights: weights, Exact: true, Progress: func(done float64) { progress = append(progress, done) }})
		if err != nil || got.WSSDLower != want.WSSDLower || got.Gap() > 1e-4 {
			t.Fatalf("trial %d: %+v (%v), want %+v", trial, got, err, want)
		}
		if len(progress) < 2 || !slices.IsSorted(progress) || slices.Max(progress) != 1 {
			t.Errorf("trial %d: the progress was %v", trial, progress)
		}
		ctx, cancel := context.WithCancel(t.Context())
		if _, err := verifyWith(ctx, file.Bytes(), x, proof.VerifySettings{Weights: weights, Exact: true, Progress: func(float64) { cancel() }}); !errors.Is(err, context.Canceled) {
			t.Errorf("trial %d: an interrupted check gives %v", trial, err)
		}
		cancel()
	}
}

// The corners lend a third of their weight to one group and the rest to another.
// One float above the optimum is within the ordinary check's tolerance.
func TestTheExactCheckerAddsSharesAndHasNoTolerance(t *testing.T) {
	c := cornersCertificate(nil, nil)
	c.Groups, c.Group = 2, func(group int) ([]proof.Member, []byte, error) {
		members, p := slices.Clone(allCorners), cornersProof()
		for i := range members {
			members[i].Share = []uint32{proof.WholeRow / 3, proof.WholeRow - proof.WholeRow/3}[group]
		}
		const w = 4.0 / 3 // either share, scaled
		p.Unit, p.Tau, p.Y = p.Unit*w*w, p.Tau*w*(1+1e-8), slices.Repeat([]float64{p.Y[0] * w}, 4)
		tree, err := (&proof.Node{Proof: p}).Encode()
		return members, tree, err
	}
	if _, err := verifyWith(t.Context(), write(t, c), corners, proof.VerifySettings{Exact: true}); err != nil {
		t.Error(err)
	}
	for _, c := range []*proof.Certificate{c, {Claim: proof.Claim{Kind: proof.KindSpectral, Clusters: 2, WSSD: 1}, Assignments: c.Assignments}} {
		for lower, want := range map[float64]error{0.999999: nil, math.Nextafter(1, 2): proof.ErrInvalid} {
			c.WSSDLower = lower
			if err := proof.ConfirmAlone(t.Context(), corners, c); !errors.Is(err, want) {
				t.Errorf("%s: a bound of %v gives %v", c.Kind, lower, err)
			}
		}
	}
}

func TestPastTheExactLimitsThereIsNoVerdict(t *testing.T) {
	bulky := cornersCertificate(nil, nil)
	bulky.Group = func(int) ([]proof.Member, []byte, error) { return allCorners, make([]byte, 64<<20), nil }
	if _, err := verifyWith(t.Context(), write(t, bulky), corners, proof.VerifySettings{Exact: true}); !errors.Is(err, proof.ErrTooLarge) {
		t.Errorf("a large certificate gives %v", err)
	}
	for size, want := range map[[2]int]error{{2000, 2}: nil, {2001, 2}: proof.ErrTooLarge, {2, 125_001}: proof.ErrTooLarge} {
		x, file := mat.NewDense(size[0], size[1], nil), new(bytes.Buffer)
		if err := proof.Write(file, x, nil, &proof.Certificate{Claim: proof.Claim{Kind: proof.KindSpectral, Clusters: 2}, Assignments: make([]int, size[0])}); err != nil {
			t.Fatal(err)
		}
		if _, err := verifyWith(t.Context(), file.Bytes(), x, proof.VerifySettings{Exact: true}); !errors.Is(err, want) || errors.Is(err, proof.ErrInvalid) {
			t.Errorf("a table of %v gives %v", size, err)
		}
	}
}

// Four roundings of each entry could have moved the first two rows this much apart.
func TestCertifiedBoundsHoldForTheTableBeforeRounding(t *testing.T) {
	const far, moved = 1e12, 1e12 * 0x1p-51
	x := mat.NewDense(4, 2, []float64{far - 1, 0, far + 1, 0, -far, 0, -far, 0.01})
	c, err := cluster.Certify(t.Context(), x, cluster.CertifySettings{Clusters: 2})
	if err != nil {
		t.Fatal(err)
	}
	if lower, least := c.Bound.WSSDLower, 2*(1-moved)*(1-moved)+0.01*0.01/2; lower > least || lower < 0.99*least {
		t.Errorf("the bound is %v, where the table's optimum may be %v", lower, least)
	}
}
