package datasets_test

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/sdpclust/sdpclust/datasets"
)

func transform(kind datasets.Transform, columns ...string) []datasets.ColumnTransform {
	return []datasets.ColumnTransform{{Columns: columns, Kind: kind}}
}

func weigh(weight float64, columns ...string) []datasets.ColumnWeight {
	return []datasets.ColumnWeight{{Columns: columns, Weight: weight}}
}

var latLon = &datasets.Geo{Latitude: "lat", Longitude: "lon"}

// numpyCases are the preparations that testdata/preparing/make.py repeats.
func numpyCases() map[string]options {
	amounts := []string{"spend*", "profit"}
	return map[string]options{
		"log":        {Columns: amounts, Transforms: transform("log", "*")},
		"rank":       {Columns: amounts, Transforms: transform("rank", "*"), Scale: "none"},
		"clip":       {Columns: amounts, Transforms: transform("clip", amounts...)},
		"days":       {Columns: []string{"profit"}, Transforms: transform("days", "joined"), Scale: "none"},
		"categories": {Columns: amounts, Categories: []string{"plan"}},
		"weights":    {Columns: amounts, ColumnWeights: slices.Concat(weigh(0.25, "profit"), weigh(3, "*"))},
		"unit":       {Columns: amounts, RowScale: "unit"},
		"standard":   {Columns: amounts, RowScale: "standard"},
		"share":      {Columns: []string{"spend_?"}, RowScale: "share", Scale: "standard"},
		"geo":        {Columns: []string{"lat", "lon"}, Geo: latLon, Scale: "standard"},
		"geo beside": {Columns: amounts, Geo: latLon},
		"all": {
			Missing: "median", Geo: latLon, Categories: []string{"pl*"}, RowScale: "unit", Scale: "robust", Log: true,
			Transforms:    slices.Concat(transform("days", "joined"), transform("log", "joined"), transform("clip", "profit"), transform("rank", "gappy")),
			ColumnWeights: slices.Concat(weigh(2, "spend*"), weigh(3, "lon"), weigh(0.5, "plan")),
		},
	}
}

func preparingFile(t *testing.T, name string) string {
	t.Helper()
	text, err := os.ReadFile("testdata/preparing/" + name)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func applied(t *testing.T, recipe datasets.Recipe, text string) (*datasets.Prepared, error) {
	t.Helper()
	table, err := readText(t, text, format{})
	if err != nil {
		t.Fatal(err)
	}
	return throughJSON(t, recipe).Apply(t.Context(), table)
}

func checkAudited(t *testing.T, text string, p *datasets.Prepared) {
	t.Helper()
	checkReplay(t, text, p)
	again, err := applied(t, p.Recipe, text)
	if err == nil {
		err = again.CheckRecipe(t.Context())
	}
	if err != nil {
		t.Error(err)
	}
}

func TestMatricesAreNumPysAndTheSameOnEveryPlatform(t *testing.T) {
	var want map[string][]float64
	if err := json.Unmarshal([]byte(preparingFile(t, "matrices.json")), &want); err != nil {
		t.Fatal(err)
	}
	text, cases, bits := preparingFile(t, "table.csv"), numpyCases(), sha256.New()
	for _, name := range slices.Sorted(maps.Keys(want)) {
		p := mustPrepare(t, text, cases[name])
		got := p.X.RawMatrix().Data
		if !floats.EqualApprox(got, want[name], 1e-12) || p.Revision() != 3 {
			t.Errorf("%s gives revision %d and %v, want %v", name, p.Revision(), got, want[name])
		}
		checkAudited(t, text, p)
		if err := binary.Write(bits, binary.LittleEndian, got); err != nil {
			t.Fatal(err)
		}
	}
	// A stored certificate is about these very bits.
	if got := fmt.Sprintf("%x", bits.Sum(nil)[:8]); got != "d924062571db0df4" {
		t.Errorf("the matrices' bits hash to %s", got)
	}
}

func TestAForgedStepIsFound(t *testing.T) {
	text := preparingFile(t, "table.csv")
	honest := mustPrepare(t, text, numpyCases()["all"]).Recipe
	for name, forge := range map[string]func(r *datasets.Recipe){
		"clip":        func(r *datasets.Recipe) { r.Features[2].High-- },
		"latest":      func(r *datasets.Recipe) { r.Features[3].Latest++ },
		"ranks":       func(r *datasets.Recipe) { r.Ranks["gappy"].Shares[0] /= 2 },
		"no ranks":    func(r *datasets.Recipe) { r.Ranks = nil },
		"weight":      func(r *datasets.Recipe) { r.Features[0].Weight = 0 },
		"one weight":  func(r *datasets.Recipe) { r.Features[9].Weight, r.Features[9].Divisor = 2, 1 },
		"stretch":     func(r *datasets.Recipe) { r.Features[6].Divisor *= 1.001 },
		"one-hot":     func(r *datasets.Recipe) { r.Features[8].Divisor = 1 },
		"row scale":   func(r *datasets.Recipe) { r.RowScale = "standard" },
		"unknown":     func(r *datasets.Recipe) { r.Features[0].Transform = "sqrt" },
		"no place":    func(r *datasets.Recipe) { r.Geo = nil },
		"two axes":    func(r *datasets.Recipe) { r.Features = slices.Delete(r.Features, 7, 8) },
		"hidden date": func(r *datasets.Recipe) { r.Features[3].Days = false },
	} {
		recipe := throughJSON(t, honest)
		forge(&recipe)
		p, err := applied(t, recipe, text)
		if err == nil {
			err = p.CheckRecipe(t.Context())
		}
		if err == nil {
			t.Errorf("%s passes", name)
		}
	}
}

func TestNewRowsGetTheFittedTransforms(t *testing.T) {
	o := options{Scale: "none", Transforms: slices.Concat(transform("rank", "r"), transform("clip", "c"), transform("days", "d"))}
	recipe := mustPrepare(t, "r,c,d\n1,0,13/01/2024\n1,50,01/02/2024\n5,50,11/01/2024\n9,100,03/01/2024\n", o).Recipe
	p, err := applied(t, recipe, "d,c,r\n02/02/2024,900,7\n2024-01-22,-5,1\n")
	if err != nil {
		t.Fatal(err)
	}
	for i, want := range [][]float64{{0.75, 98.5, -1}, {0, 1.5, 10}} {
		for j, f := range recipe.Features {
			if got := p.X.At(i, j) + f.Centre; math.Abs(got-want[j]) > 1e-12 {
				t.Errorf("row %d has %s = %g, want %g", i, f.Column, got, want[j])
			}
		}
	}
}

func TestRanksStaySmallAndWeightsAreCopies(t *testing.T) {
	const n = 35_000
	var text strings.Builder
	text.WriteString("x\n")
	for _, x := range rand.New(rand.NewPCG(1, 1)).Perm(n) {
		fmt.Fprintf(&text, "%d.5\n", x)
	}
	p := mustPrepare(t, text.String(), options{Transforms: transform("rank", "x"), Scale: "none"})
	for i := range p.Rows {
		if short := (p.Values(nil, i)[0]-0.5)/n - (p.X.At(i, 0) + p.Recipe.Features[0].Centre); short < -1e-12 || short >= 1e-4 {
			t.Fatalf("a rank is %g too low", short)
		}
	}
	if kept := len(p.Recipe.Ranks["x"].Values); kept > 10_001 {
		t.Errorf("%d values are kept", kept)
	}
	o := options{Transforms: slices.Concat(transform("rank", "x"), transform("clip", "y"))}
	repeated := mustPrepare(t, "x,y\n4,1\n2,7\n9,3\n4,1\n4,1\n9,3\n", o)
	o.Weights = "w"
	weighted := mustPrepare(t, "x,y,w\n4,1,3\n2,7,1\n9,3,2\n", o)
	if got := weighted.X.RawMatrix().Data; !floats.EqualApprox(got, repeated.X.RawMatrix().Data[:6], 1e-13) {
		t.Errorf("weights give %v", got)
	}
}

func TestSpellingsOfDates(t *testing.T) {
	for cells, before := range map[string]float64{
		"2024-03-01|2024-02-28": 2, "01.03.24|02.02.24": 28, "3/1/2024|2/28/2024": 2, "1-3-2024|28-2-2024": 2, "20240301|20240228": 2,
		"45352|45350": 2, "1709251200|1709078400": 2, "1709251200000|1709078400000": 2, "2024-03|2024-02": 29, "Mar 2024|February 2024": 29,
		"Fri, 1 Mar 2024|February 28th, 2024": 2, "01-Mar-24|28-Feb-99": 9133, "2024-03-01T12:00:00Z|2024-03-01 11:30+05:30": 0.25,
		"3/13/2024 12:00 PM|3/13/2024 12:00 AM": 0.5,
	} {
		text := "when;x\n" + strings.Replace(cells, "|", ";1\n", 1) + ";5\n"
		p := mustPrepare(t, text, options{Transforms: transform("days", "when"), Columns: []string{"when"}})
		if got := shown(p); got != fmt.Sprint("when: 0 / ", before) {
			t.Errorf("%s gives %s", cells, got)
		}
		checkAudited(t, text, p)
	}
	for kind, want := range map[datasets.Transform]string{"days-dmy": "d: 0 / 29", "days-mdy": "d: 0 / 1"} {
		if got := shown(mustPrepare(t, "d\n01/03/2024\n01/02/2024\n", options{Transforms: transform(kind, "d")})); got != want {
			t.Errorf("%s gives %s", kind, got)
		}
	}
	described := mustPrepare(t, "x,d\n1,1970-01-03\n5,1971-01-01\n", options{Describe: []string{"d"}}).Described[0]
	if !slices.Equal(described.Dates, []float64{2, 365}) {
		t.Errorf("described as %+v", described)
	}
}

func TestBadInputToAStepNamesItsLine(t *testing.T) {
	days := options{Transforms: transform("days", "d")}
	for _, c := range []struct {
		text     string
		options  options
		code     datasets.ErrorCode
		line     int
		mentions string
	}{
		{"lat,lon\n10,20\n200,30\n", options{Geo: latLon}, datasets.CodeBadValue, 3, "latitude lies between -90 and 90"},
		{"lat,lon\n10,-181\n20,30\n", options{Geo: latLon}, datasets.CodeBadValue, 2, "longitude"},
		{"lat,lon\n10,20\n10,20\n", options{Geo: latLon}, datasets.CodeNoColumns, 0, "same place"},
		{"lat,lon\n10,20\n11,21\n12 N,22\n", options{Geo: latLon}, datasets.CodeNotANumber, 4, "12 N"},
		{"x,d\n1,2024-01-05\n2,2024-02-30\n", days, datasets.CodeBadValue, 3, "not a date"},
		{"x,d\n1,2024-01-05\n2,2024-01-06\n4,soon\n", days, datasets.CodeBadValue, 4, "soon"},
		{"x,d\n1,7\n2,9\n", days, datasets.CodeBadValue, 2, "not a date"},
		{"x,d\n1,13/01/2024\n2,01/13/2024\n", days, datasets.CodeBadValue, 3, "day first"},
		{"x,d\n1,01/01/2024\n2,01/02/2024\n", days, datasets.CodeAmbiguous, 3, "d=days-dmy"},
		{"x,y\n1,2\n3,-1\n", options{RowScale: "share"}, datasets.CodeBadValue, 3, "negative"},
		{"x,y\n0.1,0.2\n0.3,0.6\n7,14\n", options{RowScale: "unit"}, datasets.CodeNoColumns, 0, "same pattern"},
		{"x,y\n1,1\n3,3\n", options{RowScale: "standard"}, datasets.CodeEmpty, 0, "all values equal"},
		{"x\n1\n3\n", options{RowScale: "unit"}, datasets.CodeBadOption, 0, "at least 2"},
		{"x,y\n1,a\n3,b\n", options{Transforms: transform("log", "y")}, datasets.CodeBadOption, 0, `"y"`},
		{"x\n1\n3\n", options{Transforms: slices.Concat(transform("log", "x"), transform("rank", "x"))}, datasets.CodeBadOption, 0, "both log and rank"},
		{"x\n1\n3\n", options{Transforms: transform("sqrt", "x")}, datasets.CodeBadOption, 0, "sqrt"},
		{"x\n1\n3\n", options{ColumnWeights: weigh(math.NaN(), "x")}, datasets.CodeBadOption, 0, "NaN"},
		{"x\n1\n3\n", options{Exclude: []string{"y*"}}, datasets.CodeUnknownColumn, 0, "no column matches"},
	} {
		_, err := prepareText(t, c.text, format{}, c.options)
		checkFault(t, err, c.code, c.line, c.mentions)
	}
}

func TestFlatRowsAndUnseenCategoriesAreSkippedByLine(t *testing.T) {
	const text = "x,y,z,plan,w\n1,2,8,a,1\n0,0,0,c,2\n4,,1,b,1\n3,3,3,a,3\n9,1,2,b,1\n"
	for scale, rows := range map[datasets.RowScale][]int{"unit": {0, 2, 3, 4}, "share": {0, 2, 3, 4}, "standard": {0, 2, 4}} {
		p := mustPrepare(t, text, options{RowScale: scale, Missing: "mean", Weights: "w", OneHot: []string{"plan"}, Scale: "standard"})
		if !slices.Equal(p.Rows, rows) || len(p.Weights) != len(rows) || !strings.Contains(notesOf(p), "cannot scale, first on line 3") {
			t.Errorf("%s keeps %v: %s", scale, p.Rows, notesOf(p))
		}
		checkAudited(t, text, p)
		fresh, err := applied(t, p.Recipe, "x,y,z,plan\n0,0,0,a\n1,2,3,q\n1,2,3,b\n")
		if err != nil || !slices.Equal(fresh.Rows, []int{2}) || fresh.SkippedRows[0].Line != 2 || !strings.Contains(notesOf(fresh), `line 3: "q" in "plan"`) {
			t.Errorf("%s: %v: %s", scale, err, notesOf(fresh))
		}
	}
}

func TestPlacesAreKilometresApartAcrossTheDateLine(t *testing.T) {
	const text = "lat,lon\n0,179.5\n0,-179.5\n1,180.5\n,10\n"
	p := mustPrepare(t, text, options{Geo: latLon, Missing: "mean"})
	for i := range 2 {
		if km := floats.Distance(p.X.RawRowView(i), p.X.RawRowView(i+1), 2); math.Abs(km-111.1935) > 1e-3 {
			t.Errorf("a degree is %g km", km)
		}
	}
	if lat, lon := p.Recipe.Degrees(p.Values(nil, 2)); math.Abs(lat-1)+math.Abs(lon+179.5) > 1e-12 || len(p.Rows) != 3 {
		t.Errorf("row 3 of %d lies at %g, %g", len(p.Rows), lat, lon)
	}
	checkAudited(t, text, p)
}

func TestPatternsAndVectorsInLists(t *testing.T) {
	const text = "a1,a2,a*,b,at,v\n1,5,2,9,p,\"[1, 2]\"\n4,3,7,-9,q,\"[3, 1]\"\n8,0,1,5,p,\"[0, 9]\"\n"
	for want, o := range map[string]options{
		"a1 a2 a* b":      {},
		"a*":              {Columns: []string{"a*"}},
		"a1 a2 a*":        {Columns: []string{"A?"}},
		"a2 b":            {Columns: []string{"a2", "b"}, Exclude: []string{"a?"}},
		"a1 a*":           {Columns: []string{"a?"}, Exclude: []string{"a2"}},
		"b at=p at=q":     {Columns: []string{"b"}, Categories: []string{"*t"}},
		"b v[0] v[1]":     {Columns: []string{"b", "v"}},
		"v[1]":            {Columns: []string{"v[1]"}},
		"v[0] v[1]":       {Exclude: []string{"a?", "b"}, ColumnWeights: weigh(2, "v"), Transforms: transform("log", "v")},
		"a1 a2 v[0] v[1]": {Columns: []string{"*"}, Describe: []string{"a*", "b"}},
	} {
		p := mustPrepare(t, text, o)
		if got := strings.Join(p.Columns, " "); got != want {
			t.Errorf("%+v gives %s, want %s", o, got, want)
		}
		checkAudited(t, text, p)
	}
	p, err := prepareText(t, text, format{NA: []string{"a?=5"}}, options{Missing: "drop"})
	if err != nil || !slices.Equal(p.Rows, []int{1, 2}) || len(p.Recipe.NA) != 1 {
		t.Errorf("a code for a pattern gives %+v, %v", p, err)
	}
}
