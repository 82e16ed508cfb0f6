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
		low, high := exactly(t, Bound(v, 4, Down)), exactly(t, Bound(v, 4, Up))
		if width, _ := new(big.Rat).Sub(high, low).Float64(); low.Cmp(exact) > 0 || high.Cmp(exact) < 0 || width > 1.001e-3*v {
			t.Fatalf("%v is printed between %s and %s", v, Bound(v, 4, Down), Bound(v, 4, Up))
		}
		if v <= 1 && exactly(t, FineGapText(v)).Cmp(exact) < 0 {
			t.Fatalf("the gap %v is printed as %s", v, FineGapText(v))
		}
		if v <= 1 && v != OptimalGap && exactly(t, GapText(v)).Cmp(exact) < 0 {
			t.Fatalf("the gap %v is printed as %s", v, GapText(v))
		}
	}
}

func TestNumbers(t *testing.T) {
	for _, c := range [][2]string{
		{Count(-1234567), "-1,234,567"}, {Fixed(-0.001, 2), "0.00"}, {Fixed(math.NaN(), 2), "-"},
		{Percent(0.9996, 0), ">99%"}, {Percent(1, 0), "100%"}, {Percent(0.0001, 1), "<0.1%"}, {Percent(0, 0), "0%"},
		{Mass(1500), "1,500"}, {Mass(2.5), "2.500"}, {Significant(1.5e150, 3), "1.50e+150"},
		{strings.Join(Alike([]float64{3.758, 0.246, math.NaN()}), " "), "3.76 0.25 -"},
		{strings.Join(Alike([]float64{1e9 + 0.25, 1e9 + 0.5}), " "), "1,000,000,000.25 1,000,000,000.50"},
		{strings.Join(Alike([]float64{1e-9, 2e-9}), " "), "1.00e-09 2.00e-09"},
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
	out := &Screen{Width: 30}
	out.Table([][]string{{"名前\a", "1", "2"}, {strings.Repeat("long", 20) + "_end", "1,000,000", "2,000,000"}})
	out.Line("%s", strings.Repeat("word\x1b ", 9))
	if text := out.String(); strings.ContainsAny(text, "\a\x1b") || strings.Count(text, "_end") != 2 {
		t.Errorf("the screen shows\n%s", text)
	}
}

func TestTablesAlignWideLettersAndFit(t *testing.T) {
	out := &Screen{Width: 28}
	out.Table([][]string{{"名前", "1"}, {"a_very_long_name_of_a_column", "1,000"}})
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
