package datasets_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/sdpclust/sdpclust/datasets"
)

var scales = []datasets.Scale{datasets.ScaleStandard, datasets.ScaleNone, datasets.ScaleMinMax, datasets.ScaleRobust}

func TestScalings(t *testing.T) {
	// x has mean 5, deviation sqrt(11), range 10 and quartiles 2.5 and 6.5; the
	// quartiles of y agree, and its deviation is sqrt(5).
	const text = "x,y\n1,0\n2,0\n4,0\n5,0\n7,0\n11,6\n"
	for scale, want := range map[datasets.Scale][2]float64{
		"standard": {math.Sqrt(11), math.Sqrt(5)}, "none": {1, 1}, "minmax": {10, 6}, "robust": {4, math.Sqrt(5)},
	} {
		p := mustPrepare(t, text, options{Scale: scale})
		if got := p.X.RawRowView(5); !floats.EqualApprox(got, []float64{6 / want[0], 5 / want[1]}, 1e-14) {
			t.Errorf("%s gives %v", scale, got)
		}
	}
}

func TestExtremeMagnitudes(t *testing.T) {
	want := mustPrepare(t, "x\n0\n1\n1\n2\n9\n", options{})
	for _, shape := range []struct{ origin, unit float64 }{{1 << 30, 1. / (1 << 22)}, {0, 1e-9}, {0, 1e150}, {0, 1e300}, {0, 1e-300}} {
		text := "x\n"
		for _, x := range []float64{0, 1, 1, 2, 9} {
			text += fmt.Sprintln(shape.origin + x*shape.unit)
		}
		if p := mustPrepare(t, text, options{}); !mat.EqualApprox(p.X, want.X, 1e-13) {
			t.Errorf("%+v gives %v", shape, p.X.RawMatrix().Data)
		}
	}
}

func TestWeightsAreCopies(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for trial := range 64 {
		weighted, repeated := "x,y,z,colour,w\n", "x,y,z,colour\n"
		var firstCopy []int
		copies := 0
		for range 12 + rng.IntN(60) {
			cells := []string{fmt.Sprint(rng.Float64()), strconv.Itoa(rng.IntN(4)), fmt.Sprint(rng.ExpFloat64()), string(rune('a' + rng.IntN(3)))}
			if rng.IntN(5) == 0 {
				cells[rng.IntN(4)] = "NA"
			}
			w := rng.IntN(4)
			weighted += fmt.Sprintf("%s,%d\n", strings.Join(cells, ","), w)
			repeated += strings.Repeat(strings.Join(cells, ",")+"\n", w)
			firstCopy, copies = append(firstCopy, copies), copies+w
		}
		o := options{
			Scale: scales[trial%4], Missing: []datasets.Missing{"mean", "median", "drop"}[trial%3],
			Log: trial%5 == 0, TopVariance: trial % 7, OneHot: []string{"colour"},
		}
		want := mustPrepare(t, repeated, o)
		o.Weights = "w"
		got := mustPrepare(t, weighted, o)
		for i, row := range got.Rows {
			if k := slices.Index(want.Rows, firstCopy[row]); !floats.EqualApprox(got.X.RawRowView(i), want.X.RawRowView(k), 1e-11) {
				t.Fatalf("%+v: row %d is %v, and its copies %v", o, row, got.X.RawRowView(i), want.X.RawRowView(k))
			}
		}
		checkReplay(t, weighted, got)
	}
}

func TestLogAgreesWithTheLibrary(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	text, want := "x\n", make([]float64, 2000)
	for i := range want {
		x := math.Exp(rng.NormFloat64() * 8)
		text, want[i] = text+fmt.Sprintln(x), math.Log1p(x)
	}
	floats.AddConst(-stat.Mean(want, nil), want)
	if got := mustPrepare(t, text, options{Log: true, Scale: "none"}).X.RawMatrix().Data; !floats.EqualApprox(got, want, 2e-14) {
		t.Error("the logarithms differ")
	}
}

// A stored recipe must give these bits in every release and on every platform.
func TestStoredRecipeKeepsItsBits(t *testing.T) {
	table, err := readText(t, "x,c\n0.3,b\n1234.5,a\n,b\n", format{})
	if err != nil {
		t.Fatal(err)
	}
	p, err := datasets.Recipe{Log: true, Scale: "standard", Missing: "mean", Features: []datasets.Feature{
		{Column: "x", Fill: 7, Centre: 0.1, Offset: 1e-17, Divisor: 0.7}, {Column: "c", Category: "a", Divisor: 1}, {Column: "c", Category: "b", Divisor: 1},
	}}.Apply(t.Context(), table)
	if err != nil {
		t.Fatal(err)
	}
	if got := fmt.Sprint(mat.Col(nil, 0, p.X), p.Hash()); got != "[0.23194894923927295 10.027472893469522 2.827773630971194]"+
		"c7a9848744c61e1f4217995525b9e7760df9b02419aee4693e451e6e6b11fa0b" {
		t.Error(got)
	}
}

const shops = `code,Visits,basket,region,staff,class,w
007,10,1.5,north,3,2,1
008,20,-99,south,4,10,2
009,30,3.5,north,,2.0,1
010,50,4.5,east,6,,0
011,70,9.5,south,7,NA,3
`

func TestRoles(t *testing.T) {
	p, err := prepareText(t, shops, format{NA: []string{"Basket=-99.0"}},
		options{Weights: "w", Describe: []string{"staff", "region"}, Missing: "median", Exclude: []string{" visits"}})
	if err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprint(shown(p), p.Rows, p.Weights, p.Classes, p.Labels, p.IDs, p.Described, p.SkippedRows, p.SkippedColumns)
	const want = "basket: 1.5 / 3.5 / 9.5[0 2 4] [1 1 3] [2] [0 0 -1] [007 008 009 010 011] " +
		"[{staff [3 NaN 7] [] [] []} {region [] [north south] [0 0 1] []}] " +
		`[{1 3 missing "basket" } {3 5 weight 0 }] [{Visits excluded}]`
	if got != want {
		t.Errorf("got  %s\nwant %s", got, want)
	}
}

func TestCounterIsAKeyAndSortedMeasurementsAreNot(t *testing.T) {
	counted, sorted := "n,x\n", "age,x\n"
	for i := range 12 {
		counted, sorted = counted+fmt.Sprintf("%d,%d\n", i+1, i%5), sorted+fmt.Sprintf("%d,%d\n", i+18, i+1)
	}
	got := [][]string{
		mustPrepare(t, counted, options{}).Columns, mustPrepare(t, sorted, options{}).Columns,
		mustPrepare(t, counted, options{Columns: []string{"x", "n"}}).Columns,
	}
	if want := [][]string{{"x"}, {"age", "x"}, {"n", "x"}}; !reflect.DeepEqual(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestApplyToNewRows(t *testing.T) {
	fitted, err := prepareText(t, "x,y,kind\n1,10,none\n2,30,b\n6,20,b\n", format{NA: []string{"-99"}}, options{OneHot: []string{"kind"}, Missing: "median"})
	if err != nil {
		t.Fatal(err)
	}
	apply := func(text string) (*datasets.Prepared, error) {
		table, err := readText(t, text, format{})
		if err != nil {
			t.Fatal(err)
		}
		return fitted.Recipe.Apply(t.Context(), table)
	}
	for text, want := range map[string]string{
		"KIND;more;Y;x\nb;u;-99;0,5\nc;v;1;1\n;w;5;5\n": `0.5 20 1 0 / 5 5 1 0[{1 3 unseen category "c" in "KIND" }]`,
		"x,y,kind\n1,,none\n":                           "1 20 0 1[]",
		"x,y,kind\n1,2,z\n":                             `[{0 2 unseen category "z" in "kind" }]`,
	} {
		p, err := apply(text)
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(shown(p), p.SkippedRows); got != "x y kind=b kind=none: "+want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	_, err = apply("x,kind\n1,b\n")
	checkFault(t, err, datasets.CodeUnknownColumn, 0, `"y"`)
	_, err = apply("x,y,kind\n1,ten,b\n")
	checkFault(t, err, datasets.CodeNotANumber, 2, `"ten"`)
}

func TestInvalidRecipes(t *testing.T) {
	x := datasets.Feature{Column: "x", Divisor: 1}
	for _, features := range [][]datasets.Feature{
		nil, {x, x}, {{Column: "x"}}, {{Divisor: 1}}, {{Column: "x", Centre: math.Inf(1), Divisor: 1}},
		{{Column: "c", Category: "a", Divisor: 1}, x}, {x, {Column: "x", Category: "a", Divisor: 1}},
	} {
		checkFault(t, datasets.Recipe{Features: features, Scale: "none"}.Validate(), datasets.CodeBadRecipe, 0, "recipe")
	}
}

func TestHashFollowsTheNumbersAlone(t *testing.T) {
	hash := func(text string) string { return mustPrepare(t, text, options{Weights: "w"}).Hash() }
	want := hash("x,w\n0,1\n1.5,2\n")
	if hash("w;n;x\n1;a;-0\n2;b;1,50\n") != want || hash("x,w\n0,1\n1.5000000001,2\n") == want || hash("x,w\n0,1\n1.5,3\n") == want {
		t.Error("the hash must change with the numbers and weights, and with nothing else")
	}
}

func TestWriteCSV(t *testing.T) {
	row := datasets.Extra{Name: "cluster", Append: func(dst []byte, row int) []byte { return strconv.AppendInt(dst, int64(row), 10) }}
	for text, want := range map[string]string{
		"cluster,x\r\n007,-1.50\r\n\r\nb,+2,\r\nc,3\r\n":           "cluster,x,cluster_2\n007,-1.50,0\nb,+2,1\nc,3,2\n",
		"=n,x\n=1+1,-1\n@a,-2%\n-b,-\n":                            "'=n,x,cluster\n'=1+1,-1,0\n'@a,-2%,1\n'-b,-,2\n",
		"n,x\na,1\nb,2\nc,=1+1\n":                                  "n,x,cluster\na,1,0\nb,2,1\nc,'=1+1,2\n",
		"n;x\n\"a,\"\"b\"\"\";1.234,5\ncaf\xe9;-2.000\nc;3 \x80\n": "n,x,cluster\n\"a,\"\"b\"\"\",1234.5,0\ncafé,-2000,1\nc,3 €,2\n",
	} {
		table, err := readText(t, text, format{})
		if err != nil {
			t.Fatal(err)
		}
		var got strings.Builder
		if err := table.WriteCSV(t.Context(), &got, row); err != nil || got.String() != want {
			t.Errorf("got %q, want %q: %v", &got, want, err)
		}
	}
}

func TestRecordsRoundTrip(t *testing.T) {
	want := [][]string{{"2020", "1"}, {" a,\n\"b\"", "007"}, {"", ""}, {"# c", "1e3"}}
	table, err := datasets.FromRecords(want)
	if err != nil {
		t.Fatal(err)
	}
	if got, err := table.Records(t.Context()); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %q: %v", got, err)
	}
	_, err = datasets.FromRecords([][]string{{"x", "y"}, {"1", "2"}, {"3"}})
	checkFault(t, err, datasets.CodeBadRow, 3, "1 cell")
}
