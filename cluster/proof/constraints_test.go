package proof_test

import (
	"bytes"
	"encoding/binary"
	"errors"
	"hash/crc32"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/cluster/internal/rules"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
	"github.com/sdpclust/sdpclust/cluster/proof"
	"github.com/sdpclust/sdpclust/internal/memory/memtest"
)

// linkedCorners is a certificate with the parts that only a prover of this module can state.
type linkedCorners struct {
	*proof.Certificate
	*proof.Node
	rules   *rules.Multipliers
	sharing *rules.Sharing
}

// newLinkedCorners keeps the short sides' ends apart, which leaves 25 for the long
// sides. Its proof is cornersProof, times 25.
func newLinkedCorners() linkedCorners {
	p := cornersProof()
	p.Unit, p.Tau = 25*p.Unit, 25*p.Tau
	p.Y = slices.Repeat([]float64{p.Unit}, 4)
	tree := &proof.Node{Proof: p}
	c := cornersCertificate(tree, allCorners)
	c.WSSD, c.WSSDLower, c.Assignments = 25, 24.9999, []int{0, 1, 0, 1}
	c.Constraints = proof.Constraints{Apart: [][2]int{{0, 1}, {2, 3}}, MaxSize: 2}
	return linkedCorners{c, tree, &rules.Multipliers{Cuts: []rules.Cut{{Form: rules.OwnMost, Second: 1, Choices: make([]uint8, 4)}}}, new(rules.Sharing)}
}

func (c linkedCorners) write(tb testing.TB) []byte {
	tb.Helper()
	c.Proof.Constraints = c.rules.Encode()
	var file bytes.Buffer
	if err := proof.Write(&file, &rules.Table{Rows: source.Of(corners, nil), Sharing: *c.sharing}, nil, c.Certificate); err != nil {
		tb.Fatal(err)
	}
	return file.Bytes()
}

// sealed returns a file with the checksum that fits it.
func sealed(file []byte) []byte {
	body := slices.Clone(file[:max(0, len(file)-4)])
	return binary.LittleEndian.AppendUint32(body, crc32.ChecksumIEEE(body))
}

func TestConstraintsNeedFormat2(t *testing.T) {
	c := newLinkedCorners()
	file := c.write(t)
	reader, err := proof.Open(bytes.NewReader(file))
	if err != nil || !bytes.HasPrefix(file, []byte("sdpclust certificate 2\n")) || !reflect.DeepEqual(reader.Constraints(), c.Constraints) {
		t.Fatalf("the file starts with %q (%v)", file[:200], err)
	}
	if claim, err := verify(t, file, corners); err != nil || claim != c.Claim {
		t.Errorf("it verifies as %+v, %v", claim, err)
	}
	if _, err := verifyWith(t.Context(), file, corners, proof.VerifySettings{}); !errors.Is(err, proof.ErrFormat) {
		t.Errorf("a caller that expects no constraints gets %v", err)
	}
	if _, err := verify(t, sealed(bytes.Replace(file, []byte("certificate 2"), []byte("certificate 1"), 1)), corners); err == nil || !strings.Contains(err.Error(), "came with format 2") {
		t.Errorf("as format 1 it gives %v", err)
	}
	tree := &proof.Node{Proof: cornersProof()}
	if file := write(t, cornersCertificate(tree, allCorners)); !bytes.HasPrefix(file, []byte("sdpclust certificate 1\n")) || bytes.Contains(file, []byte("constraints")) {
		t.Errorf("without constraints the file starts with %q", file[:200])
	}
	tree.Proof.Constraints = new(rules.Multipliers).Encode()
	if _, err := verify(t, write(t, cornersCertificate(tree, allCorners)), corners); err == nil || !strings.Contains(err.Error(), "has none") {
		t.Errorf("a proof of format 2 in a file of format 1 gives %v", err)
	}
}

func TestSizesComeWithTheTable(t *testing.T) {
	c := newLinkedCorners()
	c.Constraints.Sizes = []float64{0.5, 1, 1, 1}
	for reason, sizes := range map[string][]float64{"": c.Constraints.Sizes, "no sizes were given": nil, "other sizes": {1, 1, 1, 1}} {
		_, err := verifyWith(t.Context(), c.write(t), corners, proof.VerifySettings{Constrained: true, Sizes: sizes, Exact: true})
		if (err == nil) != (reason == "") || err != nil && !strings.Contains(err.Error(), reason) {
			t.Errorf("got %v, want %q", err, reason)
		}
	}
}

func TestAlteredConstraintsAreRejected(t *testing.T) {
	type parts = linkedCorners
	for _, c := range []struct {
		reason string
		alter  func(parts)
	}{
		{"not positive definite", func(p parts) { p.Constraints.Apart = p.Constraints.Apart[:1] }},
		{"must be apart", func(p parts) { p.Assignments, p.WSSD = []int{0, 0, 1, 1}, 1 }},
		{"must be together", func(p parts) { p.Constraints.Together = [][2]int{{0, 3}} }},
		{"outside the limits", func(p parts) { p.Constraints.MaxSize = 1.5 }},
		{"outside the limits", func(p parts) { p.Constraints.MinSize, p.Clusters = 1, 3 }},
		{"none may be left out", func(p parts) { p.Assignments[3] = -1 }},
		{"the most is 0.5", func(p parts) { p.Assignments[3], p.Constraints.Trim = -1, 0.5 }},
		{"not in the table", func(p parts) { p.Constraints.Together = [][2]int{{0, 4}} }},
		{"negative", func(p parts) { p.Constraints.MinSize = -1 }},
		// With a row left out, the least wssd is 12.5.
		{"proves only", func(p parts) { p.Constraints.Trim = 1 }},
		{"tau is positive", func(p parts) { p.Constraints.Trim, p.Proof.Tau = 1, 1e-9 }},
		{"does not hold where", func(p parts) { p.Constraints.Trim, p.Kind, p.Groups = 1, proof.KindSpectral, 0 }},
		{"does not have", func(p parts) { p.Constraints.MaxSize = 0 }},
		{"does not have", func(p parts) { p.rules.Price = 1 }},
		{"price is negative", func(p parts) { p.Constraints.Trim, p.rules.Price = 1, -1 }},
		{"multiplier is negative", func(p parts) { p.rules.Cuts[0].Multiplier = math.NaN() }},
		{"a choice that", func(p parts) { p.rules.Cuts[0].Choices[2] = rules.ViaC }},
		{"a form or", func(p parts) { p.rules.Cuts[0].Form = rules.Leak + 1 }},
		{"an atom that", func(p parts) { p.rules.Cuts[0].Second = 4 }},
		{"leaks", func(p parts) {
			p.rules.Cuts = slices.Repeat([]rules.Cut{{Form: rules.Leak, Choices: make([]uint8, 4)}}, rules.MaxLeaks+1)
		}},
		{"a split names", func(p parts) { p.Together, p.Apart = new(proof.Node), &proof.Node{Proof: p.Proof} }},
		{"none may be left out", func(p parts) { p.sharing.Price = 1 }},
		{"is negative", func(p parts) { p.Constraints.Trim, p.sharing.Price = 1, -1 }},
		{"weighs nothing", func(p parts) { *p.sharing = rules.Sharing{Ballast: []float64{0, 0}, Theta: 0.5} }},
		{"does not fit the table", func(p parts) { *p.sharing = rules.Sharing{Ballast: []float64{0, 0}, Theta: 1} }},
		{"does not fit the table", func(p parts) { p.Constraints.Trim, *p.sharing = 1, rules.Sharing{Ballast: []float64{0, 0}, Theta: 0.5} }},
	} {
		p := newLinkedCorners()
		c.alter(p)
		if _, err := verify(t, p.write(t), corners); !errors.Is(err, proof.ErrInvalid) || !strings.Contains(err.Error(), c.reason) {
			t.Errorf("got %v, want %q", err, c.reason)
		}
	}
}

// Whatever the bytes of a certificate, what it proves is at most its own partition's
// wssd, since that meets its constraints. The exact check must agree.
func FuzzConstrainedCertificate(f *testing.F) {
	for _, alter := range []func(linkedCorners){
		func(linkedCorners) {},
		func(c linkedCorners) {
			c.Constraints.Trim, c.sharing.Price, c.WSSDLower, c.rules.Price = 1, 2, 0, 0.01
			c.Together = &proof.Node{Proof: c.Proof}
			c.Apart = &proof.Node{Proof: &proof.Proof{Unit: 1, Caps: make([]float32, 3), Y: make([]float64, 3), Tau: -1e-9}}
		},
		func(c linkedCorners) {
			c.Constraints.Together, c.Constraints.MinSize, c.WSSDLower = [][2]int{{0, 2}}, 2, 0
			*c.sharing = rules.Sharing{Ballast: []float64{2, 1}, Theta: 0.25}
			c.rules.Cuts[0] = rules.Cut{Form: rules.Leak, Choices: []uint8{1, 0, 0, 1, 0}, Multiplier: 1e-3}
			c.Proof = &proof.Proof{Unit: 1, Caps: make([]float32, 10), Y: make([]float64, 5), Tau: -1}
		},
	} {
		c := newLinkedCorners()
		alter(c)
		file := c.write(f)
		if _, err := verify(f, file, corners); err != nil {
			f.Fatal(err)
		}
		f.Add(file)
	}
	f.Fuzz(func(t *testing.T, file []byte) {
		memtest.Budget(t, 1<<26+1000*len(file))
		if claim, err := verify(t, sealed(file), corners); err == nil && !(claim.WSSDLower <= claim.WSSD) {
			t.Errorf("it verifies as %+v", claim)
		}
	})
}
