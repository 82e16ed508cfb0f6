package datasets_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/datasets"
)

// shoppers has a column for each rule.
func shoppers() string {
	rng := rand.New(rand.NewPCG(8, 1))
	text := "age,spend,income,refunds,balance,flag,region,plan,town,rating,Lat,Long\n"
	for i := range 400 {
		age, income, refunds, rating := fmt.Sprint(20+rng.IntN(50)), 50+10*rng.NormFloat64(), 0.0, ""
		if i == 7 {
			age, income = "", -5000
		}
		if i%25 == 0 {
			refunds, rating = math.Exp(3+rng.NormFloat64()), fmt.Sprint(rng.Float64())
		}
		text += fmt.Sprintf("%s,%.2f,%.1f,%.2f,%.2f,%d,%d,%c,t%d,%s,%.3f,%.3f\n", age, math.Exp(5+rng.NormFloat64()), income, refunds,
			math.Exp(2*rng.NormFloat64())-3, i%40/39, 1+rng.IntN(4), "aabbbbbbbbbbbbbbbbbbbbbbbbbbbc"[rng.IntN(30)], rng.IntN(50), rating, 40+rng.Float64(), rng.Float64())
	}
	return text
}

func TestAutoRules(t *testing.T) {
	text := shoppers()
	for _, c := range []struct {
		text        string
		given, want options
	}{
		{text, options{}, options{
			Exclude: []string{"rating"}, Categories: []string{"flag", "region", "plan"}, Geo: &datasets.Geo{Latitude: "Lat", Longitude: "Long"},
			Missing: "median", ColumnWeights: weigh(0.1, "refunds"),
			Transforms: slices.Concat(transform("log", "spend"), transform("clip", "income"), transform("rank", "refunds", "balance")),
		}},
		{
			text, options{Columns: []string{"age", "spend", "income", "plan"}, Missing: "drop", Transforms: transform("rank", "sp*")},
			options{
				Columns: []string{"age", "spend", "income", "plan"}, Missing: "drop", Categories: []string{"plan"},
				Transforms: slices.Concat(transform("rank", "sp*"), transform("clip", "income")),
			},
		},
		{"topic,v\n" + strings.Repeat("a,\"[1, 2]\"\nb,\"[3, 1]\"\n", 5), options{}, options{RowScale: "unit"}},
		{"x,y\n1.5,2\n3,4\n2,7\n", options{}, options{}},
	} {
		table, err := readText(t, c.text, format{})
		if err != nil {
			t.Fatal(err)
		}
		got, err := datasets.Auto(t.Context(), table, c.given)
		if err != nil || !reflect.DeepEqual(got, c.want) {
			t.Errorf("got %+v, %v\nwant %+v", got, err, c.want)
		}
		checkAudited(t, c.text, mustPrepare(t, c.text, got))
	}
}

func TestAHelpfulStepIsSuggested(t *testing.T) {
	text := shoppers()
	for advice, pair := range map[string][2]options{
		"--geo Lat,Long":      {{Columns: []string{"L*"}}, {Columns: []string{"L*"}, Geo: &datasets.Geo{Latitude: "Lat", Longitude: "Long"}}},
		"--categories plan":   {{Columns: []string{"age"}, OneHot: []string{"plan"}}, {Columns: []string{"age"}, OneHot: []string{"region"}}},
		`far out in "income"`: {{Columns: []string{"age", "income"}, Missing: "mean"}, {Columns: []string{"income"}, Transforms: transform("clip", "income")}},
	} {
		for i, o := range pair {
			if notes := notesOf(mustPrepare(t, text, o)); strings.Contains(notes, advice) != (i == 0) {
				t.Errorf("%+v has the notes %s", o, notes)
			}
		}
	}
}
