package datasets_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/datasets"
)

func TestForgeriesThatChangeTheMatrixOrItsAccount(t *testing.T) {
	const text = "a,tiny,wee,D\n1,1e-15,3e-15,01/02/2024\n2,,1e-15,03/04/2024\n,5e-15,2e-15,05/06/2024\n2,2e-15,9e-15,07/07/2024\n7,3e-15,1e-15,02/01/2024\n"
	numbers := []string{"tiny", "wee"}
	for name, c := range map[string]struct {
		options options
		forge   func(r *datasets.Recipe)
	}{
		"a fill just past a rank": {options{Transforms: transform("rank", "a")}, func(r *datasets.Recipe) {
			r.Features[0].Fill += 1e-12
		}},
		"a fill in scaled rows": {options{Columns: numbers, RowScale: "unit"}, func(r *datasets.Recipe) { r.Features[0].Fill *= 1000 }},
		"a column called a vector": {options{}, func(r *datasets.Recipe) {
			r.Vectors, r.Features[1].Vector = map[string]int{"other": 1}, "other"
		}},
		"a second order of dates": {options{Transforms: transform("days-dmy", "D")}, func(r *datasets.Recipe) {
			*r = mustPrepare(t, text, options{Missing: "median", Transforms: transform("days-mdy", "D")}).Recipe
			r.Dates = map[string]datasets.Transform{"D": datasets.TransformDaysDMY, "d": datasets.TransformDaysMDY}
		}},
	} {
		c.options.Missing = datasets.MissingMedian
		honest := mustPrepare(t, text, c.options)
		checkAudited(t, text, honest)
		recipe := throughJSON(t, honest.Recipe)
		c.forge(&recipe)
		p, err := applied(t, recipe, text)
		if err == nil {
			err = p.CheckRecipe(t.Context())
		}
		if err == nil {
			t.Errorf("%s passes", name)
		}
	}
}

func TestNewWaysOfReadingRaiseTheRevision(t *testing.T) {
	for entry, want := range map[string]int{"-9": 1, "qa=-9": 1, "why?=-9": 1, "q*=-9": 3} {
		p, err := prepareText(t, "qa,qb,why?\n1,5,2\n4,2,8\n3,9,1\n", format{NA: []string{entry}}, options{})
		if err != nil || p.Revision() != want {
			t.Errorf("%s is not of revision %d: %v", entry, want, err)
		}
	}
	inFolder(t, map[string]string{"a.csv": "k,l\nu,p\nv,q\n", "b.csv": "k,l\nu,q\nv,q\n"})
	if p, err := prepareFiles(t, ".", format{Header: "yes"}, options{OneHot: []string{"k"}}); err != nil || p.Revision() != 2 {
		t.Errorf("text in several files is not of revision 2: %v", err)
	}
}

func TestNumbersInFoldersAreUsedOnlyIfNamed(t *testing.T) {
	const rows = "v,size\n[1 2],5\n[3 5],5\n"
	inFolder(t, map[string]string{"d/year=2023/size=1/a.csv": rows, "d/year=2024/size=2/a.csv": rows, "e/a.csv": "x\n1\n5\n", "e/a.csv.gz": gzipped("x\n1\n5\n")})
	for want, o := range map[string]options{"[v[0] v[1]]": {}, "[year]": {Columns: []string{"year"}}} {
		p, err := prepareFiles(t, "d", format{}, o)
		if err != nil {
			t.Fatal(err)
		}
		if noted := strings.Contains(notesOf(p), `folders are not clustered on: "year";`); fmt.Sprint(p.Columns) != want || noted != (o.Columns == nil) {
			t.Errorf("got %v, want %s\n%s", p.Columns, want, notesOf(p))
		}
	}
	if p, err := prepareFiles(t, "e", format{}, options{}); err != nil || !strings.Contains(notesOf(p), "mixed_files") {
		t.Errorf("a file beside its packed copy has no note: %v", err)
	}
}

func TestAnArrayStandsForTheOnlyVector(t *testing.T) {
	const text = "v,w,short\n[1 0 3],[1 1 2],[1 2]\n[4 100 6],[0 1 5],[3 5]\n[0 8 9],[7 1 2],[0 1]\n[2 1 0],[3 3 3],[9 9]\n"
	array := arrays(t)[0]
	fitted := mustPrepare(t, text, options{Columns: []string{"v"}})
	p, err := applied(t, fitted.Recipe, array)
	if err != nil || !slices.Equal(p.X.RawMatrix().Data, fitted.X.RawMatrix().Data) || !strings.Contains(notesOf(p), "array_named") {
		t.Fatalf("the array gives another matrix: %v", err)
	}
	_, err = applied(t, mustPrepare(t, text, options{Columns: []string{"short"}}).Recipe, array)
	checkFault(t, err, datasets.CodeBadValue, 0, "have 3 numbers, and the fitted ones had 2")
	_, err = applied(t, mustPrepare(t, text, options{Columns: []string{"v", "w"}}).Recipe, array)
	checkFault(t, err, datasets.CodeUnknownColumn, 0, "v[0]")
	_, err = applied(t, fitted.Recipe, strings.Replace(text, "v,", "vector,", 1))
	checkFault(t, err, datasets.CodeUnknownColumn, 0, "v[0]")

	inFolder(t, map[string]string{"a.npy": array, "b.npy": array})
	table, err := datasets.Open(t.Context(), ".", datasets.ReadOptions{})
	if err == nil {
		p, err = fitted.Recipe.Apply(t.Context(), table)
	}
	if err != nil || !slices.Equal(p.X.RawMatrix().Data, slices.Repeat(fitted.X.RawMatrix().Data, 2)) {
		t.Errorf("two arrays give another matrix: %v", err)
	}
}

func TestDurationsInGroups(t *testing.T) {
	file := fixture(t, "groups.parquet")
	p := mustPrepare(t, file, options{})
	if want := "trip.wait.n trip.wait.t idle job.t: 5 1.5 4 1 / 2 0.5 1.5 3 / 9 10 0.25 0.5"; shown(p) != want || len(p.Table.Vectors()) != 1 {
		t.Errorf("got %s, and the vectors %v", shown(p), p.Table.Vectors())
	}
	checkReplay(t, file, p)

	// The first release stored this, having read the integers.
	first := storedFormat(t, `{"decimal":".","header":"yes","layout":{"header_line":1,"data_line":2,"columns":6,"cells":6,"text":[0,3]}}`)
	p, err := prepareText(t, file, first, options{})
	if err != nil {
		t.Fatal(err)
	}
	if got := p.Values(nil, 0); !slices.Equal(got, []float64{5, 90, 4000, 60e6}) || !strings.Contains(notesOf(p), "stored_integers") {
		t.Errorf("the first release's layout gives %v\n%s", got, notesOf(p))
	}
}
