package mps_test

import (
	"bytes"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/internal/testenv"
	"github.com/sdpclust/sdpclust/sdp/lp"
	"github.com/sdpclust/sdpclust/sdp/lp/mps"
)

func within(a, b, tolerance float64) bool { return a == b || math.Abs(a-b) <= tolerance*math.Abs(b) }

func rewritten(t *testing.T, p *lp.Problem, s mps.WriteSettings) (*lp.Problem, mps.Written) {
	t.Helper()
	var file bytes.Buffer
	written, err := mps.Write(&file, p, s)
	if err != nil {
		t.Fatal(err)
	}
	if _, _, err := mps.Read(strings.NewReader(file.String()), mps.Settings{Format: mps.Fixed}); written.Fixed && err != nil {
		t.Fatalf("not fixed MPS: %v\n%s", err, &file)
	}
	q, _, err := mps.Read(strings.NewReader(file.String()), mps.Settings{})
	if err != nil {
		t.Fatalf("%v\n%s", err, &file)
	}
	return q, written
}

func checkRoundTrip(t *testing.T, p *lp.Problem) {
	t.Helper()
	q, written := rewritten(t, p, mps.WriteSettings{})
	columns, sign := slices.Clip(p.Columns), 1.0
	if written.Constant != "" {
		columns = append(columns, lp.Column{Cost: p.Offset, Lower: 1, Upper: 1})
	}
	if p.Maximize {
		sign = -1
	}
	rows := slices.DeleteFunc(slices.Clone(p.Rows), func(r lp.Row) bool { return math.IsInf(r.Lower, -1) && math.IsInf(r.Upper, 1) })
	same := slices.EqualFunc(q.Columns, columns, func(a, b lp.Column) bool {
		return a.Cost == sign*b.Cost && a.Lower == b.Lower && a.Upper == b.Upper
	}) && slices.EqualFunc(q.Rows, rows, func(a, b lp.Row) bool {
		return within(a.Lower, b.Lower, 5e-16) && within(a.Upper, b.Upper, 5e-16) && slices.Equal(a.Terms, b.Terms)
	})
	if !same || q.Maximize || q.Offset != 0 || written.Negated != p.Maximize || written.Constant == "" && p.Offset != 0 {
		t.Fatalf("wrote %v\nread %v", p, q)
	}
}

func TestNetlibRoundTrip(t *testing.T) {
	for _, c := range testenv.Cases(t, "netlib", "expected.csv") {
		checkRoundTrip(t, testenv.Problem(t, mps.Read, "netlib", c["file"]))
	}
}

func randomProblem(rng *rand.Rand) *lp.Problem {
	names := []string{"", "a", "a b", "a_b", "$x", "*", "OBJ", "CONSTANT", "R1", "C1", "BND", "RHS", "1", "'MARKER'", "größe", "a\nb", "rather_a_long_name"}
	name := func() string { return names[rng.IntN(len(names))] }
	number := func() float64 { return rng.NormFloat64() * math.Pow10(rng.IntN(40)-20) }
	limits := func() (float64, float64) {
		a, b := number(), number()
		return []float64{min(a, b), min(0, b), math.Inf(-1), max(a, b)}[rng.IntN(4)], []float64{max(a, b), math.Inf(1)}[rng.IntN(2)]
	}
	p := &lp.Problem{Name: name(), Maximize: rng.IntN(2) == 0, Offset: float64(rng.IntN(2)) * number()}
	for range rng.IntN(5) {
		lower, upper := limits()
		p.Columns = append(p.Columns, lp.Column{Name: name(), Cost: float64(rng.IntN(2)) * number(), Lower: lower, Upper: upper})
	}
	for range rng.IntN(5) {
		r := lp.Row{Name: name()}
		r.Lower, r.Upper = limits()
		for j := range p.Columns {
			if rng.IntN(2) == 0 {
				r.Terms = append(r.Terms, lp.Term{Column: j, Value: number()})
			}
		}
		p.Rows = append(p.Rows, r)
	}
	return p
}

func TestRandomRoundTrip(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 7))
	for range 1000 {
		p := randomProblem(rng)
		checkRoundTrip(t, p)
		q, written := rewritten(t, p, mps.WriteSettings{Fixed: true})
		for j, c := range p.Columns {
			if got := q.Columns[j]; !written.Fixed || !within(got.Lower, c.Lower, 5e-7) || !within(got.Upper, c.Upper, 5e-7) {
				t.Fatalf("fixed: wrote %v, read %v", c, got)
			}
		}
	}
}

func TestWrittenNamesCannotBeMistaken(t *testing.T) {
	p := &lp.Problem{
		Columns: []lp.Column{{Name: "BND", Upper: 7}, {Name: "RNG", Upper: 7}, {Name: "QSection", Upper: 7}, {Name: "name", Upper: 7}, {Name: "OBJSENSE", Upper: 7}},
		Rows:    []lp.Row{{Name: "RHS", Lower: 1, Upper: 2}, {Name: "R1", Lower: 1, Upper: 2}},
	}
	var file strings.Builder
	if _, err := mps.Write(&file, p, mps.WriteSettings{}); err != nil {
		t.Fatal(err)
	}
	words := strings.Join(strings.Fields(file.String()), " ")
	for _, want := range []string{"RHS R2 RHS 1 R2 R1 1", "RANGES R2 RHS 1", "UP B1 BND 7", "UP B1 _QSection 7", "UP B1 _name 7", "UP B1 _OBJSENSE 7"} {
		if !strings.Contains(words, want) {
			t.Errorf("%q is not in\n%s", want, &file)
		}
	}
}

func TestWriteRefusesWhatMPSCannotState(t *testing.T) {
	for _, p := range []lp.Problem{{Offset: math.NaN()}, {Rows: []lp.Row{{Lower: 1}}}, {Columns: []lp.Column{{Upper: 1e31}}}} {
		if _, err := mps.Write(io.Discard, &p, mps.WriteSettings{}); err == nil {
			t.Errorf("%v was written", p)
		}
	}
}
