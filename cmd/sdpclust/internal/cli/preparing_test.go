package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/cluster/study"
)

// branches has amounts, a date, a category and a place.
func branches() string {
	text := "food,drink,\"net, total\",opened,kind,lat,lon\n"
	for i := range 24 {
		text += fmt.Sprintf("%d,%d,%d,2020-%02d-%02d,%c,%d.5,%d.25\n", 1+i*i*i%97, 3+i*7%11, i*13%29-9, 1+i%12, 1+i, 'a'+i%3, 40+i%2*9, i*5%7)
	}
	return text
}

func TestEveryStepIsCertifiedVerifiedAndPredicted(t *testing.T) {
	table, dir := branches(), t.TempDir()
	flags := []string{
		"-k", "3", "--transform", "food=rank,opened=days", "--transform", "net, total=clip", "--transform", "dr*=log", "--categories", "kind",
		"--geo", "lat,lon", "--row-scale", "unit", "--scale", "standard", "--column-weight", "food,kind=2",
	}
	for _, method := range []string{"twostep", "kmeans", "als", "peng-wei"} {
		out := filepath.Join(dir, method)
		args := append([]string{"cluster", "-", "--method", method, "--bound", "none"}, flags...)
		if method == "twostep" {
			args = append(args, "--out", out, "--plot-format", "svg")
		}
		fit := succeed[study.Summary](t, table, args...)
		if len(fit.Input.Columns) != 10 || len(fit.Sizes) != 3 {
			t.Errorf("%s gives %v on %v", method, fit.Sizes, fit.Input.Columns)
		}
		if method != "twostep" {
			continue
		}
		model := filepath.Join(out, "model.json")
		if p := succeed[study.PredictionSummary](t, table, "predict", model, "-"); !slices.Equal(p.Assignments, fit.Assignments) {
			t.Errorf("predicted %v, fitted %v", p.Assignments, fit.Assignments)
		}
		if !strings.Contains(readFile(model), `"format": 2`) {
			t.Error("the first release would misread the model")
		}
	}
	certificate := filepath.Join(dir, "cert")
	succeed[study.Summary](t, table, append([]string{"certify", "-", "--certificate", certificate}, flags...)...)
	report := strings.Join(strings.Fields(run(t.Context(), table, "verify", "-", certificate, "--exact").stdout), " ")
	for _, want := range []string{
		"is valid", "days before 2020-12-24 in opened", "rank in food; log of drink; clipping at the 1st and 99th percentiles of net, total",
		"each row scaled to length 1, then columns standardised", "distance 1, in kind Place", "scaled as one column", "2 for food, kind Weights",
	} {
		if !strings.Contains(report, want) || strings.Contains(report, "Not used") {
			t.Errorf("%q is not in %s", want, report)
		}
	}
	for _, change := range [][2]string{{"2020-03-03", "2020-03-04"}, {",3.25", ",3.26"}} {
		if r := run(t.Context(), strings.Replace(table, change[0], change[1], 1), "verify", "-", certificate); r.exit != exitFailed {
			t.Errorf("%v gives %+v", change, r)
		}
	}
}

func TestTheFlagsThatAutoPrintsRepeatItsRun(t *testing.T) {
	records := example("customers")
	records[0][3] = "spend,net=gross"
	table, args := csvText(records), []string{"cluster", "-", "-k", "4", "--bound", "none"}
	auto := succeed[study.Summary](t, table, append(args, "--prepare", "auto")...)
	flags, found := strings.CutPrefix(auto.Warnings[0].Message, "--prepare auto chose: ")
	again := succeed[study.Summary](t, table, append(args, strings.Fields(flags)...)...)
	if !found || !slices.Equal(again.Assignments, auto.Assignments) || again.WSSD != auto.WSSD || slices.Min(auto.Sizes) < 100 {
		t.Errorf("%s gives %v, and auto %v", flags, again.Sizes, auto.Sizes)
	}
}

func TestMalformedSteps(t *testing.T) {
	for _, flags := range [][]string{
		{"--transform", "food"}, {"--transform", "=log"}, {"--transform", "food=log,drink"}, {"--column-weight", "food=much"},
		{"--column-weight", "food=0"}, {"--geo", "lat"}, {"--prepare", "yes"}, {"--row-scale", "cosine"},
	} {
		if r := run(t.Context(), branches(), append([]string{"cluster", "-", "-k", "2"}, flags...)...); r.exit != exitBadInput || !strings.Contains(r.stderr, flags[0]) {
			t.Errorf("%v gives %+v", flags, r)
		}
	}
}

func TestNotesAndErrorsNameFlags(t *testing.T) {
	const table = "x,y\n1,2\n0,0\n2,9\n7,1\n8,3\n"
	dir := t.TempDir()
	model, certificate := filepath.Join(dir, "out"), filepath.Join(dir, "cert")
	for _, args := range [][]string{
		{"certify", "-", "-k", "2", "--row-scale", "unit", "--certificate", certificate, "--out", model, "--plot-format", "svg"},
		{"verify", "-", certificate}, {"predict", model, "-"}, {"cluster", "-", "--from", model},
		{"cluster", "-", "-k", "2", "--row-scale", "unit", "--columns", "x"},
	} {
		r := run(t.Context(), table, append(args, "--json")...)
		if !strings.Contains(r.stdout, "--row-scale") || strings.Contains(r.stdout+r.stderr, "Options.") {
			t.Errorf("%v gives %+v", args, r)
		}
	}
}
