package cli

import (
	"archive/zip"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/datasets"
)

func TestNamesReachEveryOutput(t *testing.T) {
	iris := csvText(example("iris"))
	for _, command := range []string{"cluster --bound=none", "compare --bound=none", "certify --gap=0.5"} {
		dir := t.TempDir()
		r := run(t.Context(), iris, append(strings.Fields(command), "-", "--name", "1=Loyal, rich,3==A1", "--diagnostics", "--out", dir, "--plot-format", "svg")...)
		if r.exit != 0 || !strings.HasPrefix(command, "compare") && !strings.Contains(r.stdout, `1 ("Loyal, rich")`) {
			t.Fatalf("%s: %+v", command, r)
		}
		for name, text := range snapshot(dir) {
			if !strings.HasPrefix(name, "loadings") && name[0] != '.' && name != "confusion.csv" && !strings.Contains(text, "Loyal, rich") {
				t.Errorf("%s: %s lacks the name", command, name)
			}
		}
		rows := parseCSV(readFile(dir, "assignments.csv"))
		if got := rows[0][len(rows[0])-4:]; !slices.Equal(got, []string{"outlier", "second_cluster", "margin", "cluster_name"}) {
			t.Errorf("%s: the columns end in %v", command, got)
		}
		for _, row := range rows[1:] {
			if want := map[string]string{"1": "Loyal, rich", "2": "cluster 2", "3": "'=A1"}[row[5]]; row[len(row)-1] != want {
				t.Fatalf("%s: %v", command, row)
			}
		}
		if p := succeed[study.PredictionSummary](t, iris, "predict", dir, "-"); !slices.Equal(p.Names, []string{"Loyal, rich", "", "=A1"}) {
			t.Errorf("%s: predict has the names %q", command, p.Names)
		}
	}
}

func TestFromKeepsTheModelsChoices(t *testing.T) {
	iris := example("iris")
	first, model := fitModel(t, csvText(iris), "--method=kmeans", "--log", "--exclude=sepal_width", "--name=1=a", "--name=2=b")
	again := succeed[study.Summary](t, csvText(iris), "cluster", "-", "--from", filepath.Dir(model), "--name=2=c", "--bound=none")
	sameClustering(t, again, first)
	if !slices.Equal(again.Names, []string{"a", "c", ""}) || again.Moved.Rows != 0 || again.Method != first.Method {
		t.Errorf("%q by %s, %+v", again.Names, again.Method, again.Moved)
	}
	for flags, want := range map[string]string{
		"--from=" + model + " --scale=none":                 "does not go with --scale",
		"--from=" + model + " --out=" + filepath.Dir(model): "is an input",
		"--from=" + model + " --name=3=a":                   "both named",
		"--from=":                                           "needs the model.json",
		"--name=Loyal":                                      "such as 1=Loyal",
		"--name=1=a,1=b":                                    "named twice",
		"-k 2 --name=3=a":                                   "from 1 to 2",
	} {
		if r := run(t.Context(), csvText(iris), append([]string{"cluster", "-"}, strings.Fields(flags)...)...); r.exit != exitBadInput || !strings.Contains(r.stderr, want) {
			t.Errorf("%s: %+v", flags, r)
		}
	}
}

func TestTheWorkbookKeepsTextAsText(t *testing.T) {
	table := [][]string{
		{"id", "=x", "share", "note", "zip"},
		{"1.10", "1.5", "10%", "=1+1", "01234"}, {"1E5", "2", "12.5%", "a<b&_x0041_\x01", "99999"},
		{"12345678901234567", "-8e-7", "40%", "12", "10001"}, {"7", "NA", "41%", " é\n", "10002"}, {"8", "9", "42%", "@a", "10003"},
	}
	dir := t.TempDir()
	succeed[study.Summary](t, csvText(table), "cluster", "-", "-k", "2", "--id", "id", "--exclude", "zip", "--table-format", "xlsx", "--plot-format", "svg", "--out", dir)
	if csv := must(filepath.Glob(filepath.Join(dir, "*.csv"))); csv != nil {
		t.Errorf("beside the workbook lie %v", csv)
	}
	path := filepath.Join(dir, "results.xlsx")
	book := must(os.ReadFile(path))
	archive := must(zip.NewReader(strings.NewReader(string(book)), int64(len(book))))
	sheet := string(must(io.ReadAll(must(archive.Open("xl/worksheets/sheet1.xml")))))
	for _, want := range []string{">=x</t>", ">1.10</t>", ">1E5</t>", ">12345678901234567</t>", ">=1+1</t>", ">12</t>", ">01234</t>", ">99999</t>", "<v>-8e-07</v>", "<v>0.125</v>"} {
		if !strings.Contains(sheet, want) {
			t.Errorf("the sheet lacks %s", want)
		}
	}
	if sheets := must(fs.Glob(archive, "xl/worksheets/*")); len(sheets) != 4 || strings.Contains(sheet, "<f>") {
		t.Errorf("%v: %s", sheets, sheet)
	}
	read := must(must(datasets.Open(t.Context(), path, datasets.ReadOptions{Format: datasets.Format{Sheet: "assignments"}})).Records(t.Context()))
	if !slices.ContainsFunc(read, func(row []string) bool { return row[3] == table[2][3] }) {
		t.Errorf("it reads back as %q", read)
	}
}

func TestClustersAreToldInTheTablesOwnTerms(t *testing.T) {
	table := [][]string{{"word", "spend", "born", "joined", "plan", "lat", "lon", "v"}}
	for i := range 42 {
		g := i / 20
		table = append(table, []string{
			fmt.Sprint("w", i), fmt.Sprint([]int{3, 300, 90000}[g] + i%3), fmt.Sprint(1950 + 20*g + i%2), fmt.Sprintf("202%d-03-17", g),
			[]string{"free", "paid", "paid"}[g], fmt.Sprint(10 + float64(i%5)/100), fmt.Sprint(20 + 3*g), fmt.Sprintf("[%d, %d.5]", 9*g, i%2),
		})
	}
	for flags, wanted := range map[string][]string{
		"--columns=spend --log":                    {`low spend \(typically 4 vs 300\)`, `spend \(median\) +300 `, `5% of the rows, with 97% of all spend`},
		"--columns=born --describe=joined":         {`born +1962 +1950 `, `earlier born`, `\(joined\) +2021-03-17 +202`},
		"--columns=born --categories=plan":         {`more often plan=free \(100% vs 48%\)`, `2 columns standardised \(1 as categories\)`},
		"--columns=v --scale=none":                 {`a vector of 2 numbers`, `3 \(2 rows\): like w4[01], w4[01]\n`},
		"--exclude=spend,born,v --geo=lat,lon":     {`lon +21.7`, `far to the east`, `farthest, km +2\.2 `},
		"--columns=spend,born --row-scale=share":   {`relatively high spend`},
		"--columns=joined --transform=joined=days": {`later joined`},
	} {
		r := run(t.Context(), csvText(table), append([]string{"cluster", "-", "-k", "3", "--bound=spectral"}, strings.Fields(flags)...)...)
		for _, want := range wanted {
			if !regexp.MustCompile(want).MatchString(r.stdout) || strings.Contains(r.stdout, "bcdr") {
				t.Errorf("%s: no %s in\n%s%s", flags, want, r.stdout, r.stderr)
			}
		}
	}
}
