package datasets_test

import (
	"math"
	"slices"
	"testing"

	"github.com/sdpclust/sdpclust/datasets"
)

func TestAFillValueLeavesTheOtherValuesTheirDigits(t *testing.T) {
	const text = "depth,salt\n1.5,3\n4.25,1\n9.96921e36,4\n2.75,1\n8.5,5\n3.25,9\n"
	for _, scale := range []datasets.Scale{datasets.ScaleNone, datasets.ScaleRobust} {
		p := mustPrepare(t, text, options{Scale: scale})
		if got := (p.X.At(1, 0) - p.X.At(0, 0)) * p.Recipe.Features[0].Divisor; math.Abs(got-2.75) > 1e-12 {
			t.Errorf("%s: the first two rows differ by %v", scale, got)
		}
		if err := p.CheckRecipe(t.Context()); err != nil {
			t.Errorf("%s: %v", scale, err)
		}
		// Certificates of earlier releases have the mean there.
		p.Recipe.Features[0].Centre = 9.96921e36 / 6
		if err := p.CheckRecipe(t.Context()); err != nil {
			t.Errorf("%s, on the mean: %v", scale, err)
		}
	}
}

func TestANearlyConstantColumnGetsANote(t *testing.T) {
	for values, want := range map[[3]string]bool{
		{"7.00000000009", "6.99999999998", "7.00000000001"}: true,
		{"3.3", "3.3000002", "3.2999997"}:                   true,
		{"7.001", "6.999", "7.002"}:                         false,
		{"1700000001", "1700000005", "1700000002"}:          false,
	} {
		p := mustPrepare(t, "a,v\n1.5,"+values[0]+"\n4.5,"+values[1]+"\n2.5,"+values[2]+"\n", options{Columns: []string{"a", "v"}})
		if got := slices.ContainsFunc(p.Notes, func(n datasets.Note) bool { return n.Code == "nearly_constant" }); got != want {
			t.Errorf("%v: the notes are %v", values, p.Notes)
		}
	}
}
