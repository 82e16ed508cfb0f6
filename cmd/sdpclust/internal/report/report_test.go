package report

import (
	"bytes"
	"encoding/json"
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/study"
)

func exactly(t *testing.T, text string) *big.Rat {
	t.Helper()
	value, ok := new(big.Rat).SetString(strings.NewReplacer(",", "", "%", "e-2").Replace(text))
	if !ok {
		t.Fatalf("%q is not a number", text)
	}
	return value
}

func TestProvenFiguresAreRoundedToTheSafeSide(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for i := range 2000 {
		v := rng.Float64() * math.Pow10(rng.IntN(60)-30)
		if i%2 == 0 { // the doubles next to short decimals are the hard cases
			v = math.Nextafter(float64(1+rng.IntN(999))*math.Pow10(rng.IntN(8)-6), float64(i%4)*1e9)
		}
		exact := new(big.Rat).SetFloat64(v)
		low, high := exactly(t, bound(v, 4, down)), exactly(t, bound(v, 4, up))
		if width, _ := new(big.Rat).Sub(high, low).Float64(); low.Cmp(exact) > 0 || high.Cmp(exact) < 0 || width > 1.001e-3*v {
			t.Fatalf("%v is printed between %s and %s", v, bound(v, 4, down), bound(v, 4, up))
		}
		if v <= 1 && exactly(t, fineGapText(v)).Cmp(exact) < 0 {
			t.Fatalf("the gap %v is printed as %s", v, fineGapText(v))
		}
		if v <= 1 && v != optimalGap && exactly(t, gapText(v)).Cmp(exact) < 0 {
			t.Fatalf("the gap %v is printed as %s", v, gapText(v))
		}
	}
}

func TestOnlyANarrowGapIsCalledOptimal(t *testing.T) {
	for _, c := range []struct {
		gap           float64
		proof, caveat string
	}{
		{0, "proven optimal: with 2 clusters, within 0.01% of the best wssd", "not that the clusters are real"},
		{1e-4, "proven optimal", "not that the clusters are real"},
		{1.01e-4, "proven: with 2 clusters, none explains over 75.1%", ""},
		{0.82, "none explains over 95.6%", "uninformative (a gap of 82.0% in wssd); to narrow it:sdpclust certify"},
		{1, "no useful bound was proven", "uninformative (a gap of 100.0% in wssd)"},
	} {
		s := &study.Study{Result: &cluster.Result{
			Method: cluster.KMeans, Sizes: []int{1, 1}, Total: 100, WSSD: 25, BCD: 75,
			Bound: &cluster.Bound{WSSDLower: 25 * (1 - c.gap), WSSDGap: c.gap},
		}}
		sentences, command := proofAccount(s, Commands{Certify: "sdpclust certify"})
		proof, caveat := sentences[0], strings.Join(sentences[1:], ". ")+command
		if !strings.Contains(proof, c.proof) || !strings.Contains(caveat, c.caveat) || (command != "") != (c.gap > 0.01) || strings.Contains(caveat, "Optimal") != (c.gap <= 1e-4) {
			t.Errorf("gap %v: %q, %q", c.gap, proof, caveat)
		}
	}
	if proof := qualityOf(&study.Study{Result: &cluster.Result{Method: cluster.KMeans, Total: 1}}).proofPhrase(); proof != "no bound was proven" {
		t.Errorf("without a bound: %q", proof)
	}
}

func TestNumbers(t *testing.T) {
	for _, c := range [][2]string{
		{count(-1234567), "-1,234,567"}, {fixed(-0.001, 2), "0.00"}, {fixed(math.NaN(), 2), "-"},
		{percent(0.9996, 0), ">99%"}, {percent(1, 0), "100%"}, {percent(0.0001, 1), "<0.1%"}, {percent(0, 0), "0%"},
		{mass(1500), "1,500"}, {mass(2.5), "2.500"}, {significant(1.5e150, 3), "1.50e+150"},
		{strings.Join(alike([]float64{3.758, 0.246, math.NaN()}), " "), "3.76 0.25 -"},
		{strings.Join(alike([]float64{1e9 + 0.25, 1e9 + 0.5}), " "), "1,000,000,000.25 1,000,000,000.50"},
		{strings.Join(alike([]float64{1e-9, 2e-9}), " "), "1.00e-09 2.00e-09"},
	} {
		if c[0] != c[1] {
			t.Errorf("got %q, want %q", c[0], c[1])
		}
	}
}

func TestUserTextCannotSteerTheTerminal(t *testing.T) {
	if got, want := Neutral("é\x1b[2J\r\u202e\u009b\xff"), `é\x1b[2J\r\u202e\u009b\xff`; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
	out := &screen{width: 30}
	out.table([][]string{{"名前\a", "1", "2"}, {strings.Repeat("long", 20) + "_end", "1,000,000", "2,000,000"}})
	out.line("%s", strings.Repeat("word\x1b ", 9))
	if text := out.String(); strings.ContainsAny(text, "\a\x1b") || strings.Count(text, "_end") != 2 {
		t.Errorf("the screen shows\n%s", text)
	}
}

func TestTablesAlignWideLettersAndFit(t *testing.T) {
	out := &screen{width: 28}
	out.table([][]string{{"名前", "1"}, {"a_very_long_name_of_a_column", "1,000"}})
	want := []string{"名前                       1", "a_very_long_na…column  1,000", ""}
	if got := strings.Split(out.String(), "\n"); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestJSONLayoutChangesOnlyWhiteSpace(t *testing.T) {
	const compact = `{"a":[1,null],"b\"]":{},"c":[{"d":["]\\","{"]},[],[[2]],3],"e":[],"f":"}"}`
	var laidOut, again bytes.Buffer
	if err := JSON(&laidOut, json.RawMessage(compact)); err != nil {
		t.Fatal(err)
	}
	if err := json.Compact(&again, laidOut.Bytes()); err != nil || again.String() != compact || !strings.Contains(laidOut.String(), "\n  \"a\": [1,null],\n") {
		t.Errorf("%v:\n%s", err, &laidOut)
	}
}
