package datasets_test

import (
	"math/rand/v2"
	"strings"
	"testing"
)

// Rows without quotes take a fast path of their own, which must read the same.
func TestQuotesChangeNoNumber(t *testing.T) {
	spellings := [][]string{
		{"7", "-12", "1.000", "2.500", "0,5", "12,25", "1.234,5", "1.234.567", "1,5e3", ""},
		{"7", "-12", "1,000", "2,500", "0.5", "12.25", "1,234.5", "1.500", "1e3", "NA"},
	}
	read := 0
	for seed := range uint64(400) {
		rng := rand.New(rand.NewPCG(seed, 0))
		delimiter := []string{",", ";", "\t", "|"}[seed%4]
		f := format{Delimiter: delimiter, Header: "yes"}
		pools := [2][]string{spellings[rng.IntN(2)], spellings[rng.IntN(2)]}
		bare := "x" + delimiter + "y\n"
		quoted := bare
		for range 4 {
			for j, end := range []string{delimiter, "\n"} {
				text := pools[j][rng.IntN(len(pools[j]))]
				quoted += `"` + text + `"` + end
				if strings.Contains(text, delimiter) {
					text = `"` + text + `"`
				}
				bare += text + end
			}
		}
		outcome := func(text string) string {
			p, err := prepareText(t, text, f, options{Missing: "drop"})
			if err != nil {
				return err.Error()
			}
			read++
			return shown(p)
		}
		if got, want := outcome(bare), outcome(quoted); got != want {
			t.Errorf("%q gives %s, but with quotes %s", bare, got, want)
		}
	}
	if read < 400 {
		t.Errorf("only %d of 800 tables were read", read)
	}
}
