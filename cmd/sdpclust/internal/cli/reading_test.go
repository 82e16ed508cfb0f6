package cli

import (
	"bytes"
	"compress/gzip"
	"slices"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/internal/testenv"
)

func TestMessyFiles(t *testing.T) {
	clean := succeed[study.Summary](t, "", "cluster", testenv.Path(t, "messy", "clean.csv"), "-k", "3")
	for _, c := range testenv.Cases(t, "messy", "expected.csv") {
		t.Run(c["file"], func(t *testing.T) {
			path := testenv.Path(t, "messy", c["file"])
			r := run(t.Context(), "", append([]string{"cluster", path, "--bound", "spectral", "--json"}, strings.Fields(c["flags"])...)...)
			for word := range strings.FieldsSeq(c["output_names"]) {
				if !strings.Contains(strings.ReplaceAll(r.stderr, path, ""), word) {
					t.Errorf("the messages lack %q:\n%s", word, r.stderr)
				}
			}
			if (r.exit == 2) != (c["outcome"] == "exit 2") {
				t.Fatalf("exit %d, want %s\n%s", r.exit, c["outcome"], r.stderr)
			}
			if r.exit != 2 {
				checkOutcome(t, c["outcome"], *must(study.ReadSummary(strings.NewReader(r.stdout))), clean)
			}
		})
	}
}

func checkOutcome(t *testing.T, outcome string, got, clean study.Summary) {
	t.Helper()
	switch outcome {
	case "same as clean.csv":
		// The rows that a file adds to the clean ones must be skipped.
		got.Assignments = slices.DeleteFunc(got.Assignments, func(number int) bool { return number == 0 })
		sameClustering(t, got, clean)
	case "6 non-empty clusters":
		if len(got.Sizes) != 6 || slices.Contains(got.Sizes, 0) {
			t.Errorf("sizes %v", got.Sizes)
		}
	default:
		t.Errorf("unknown outcome %q", outcome)
	}
}

func workbook(records [][]string) string {
	book := excelize.NewFile()
	for i, record := range records {
		for j, cell := range record {
			must(0, book.SetCellDefault("Sheet1", must(excelize.CoordinatesToCellName(j+2, i+3)), cell))
		}
	}
	return must(book.WriteToBuffer()).String()
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w := gzip.NewWriter(&packed)
	must(w.Write([]byte(text)))
	must(0, w.Close())
	return packed.String()
}

func TestTablesSavedInOtherWays(t *testing.T) {
	replace := func(text string, pairs ...string) string { return strings.NewReplacer(pairs...).Replace(text) }
	for _, name := range []string{"iris", "wine", "oecd_example28"} {
		records := example(name)
		records[0][1] = "Größe"
		plain := csvText(records)
		european := replace(plain, ",", ";", ".", ",", "\n", "\r\n")
		args := []string{"cluster", "-", "-k", "3", "--method", "kmeans", "--bound", "none"}
		want := succeed[study.Summary](t, plain, args...)
		for way, file := range map[string]string{
			"European":     european,
			"Windows-1252": must(charmap.Windows1252.NewEncoder().String(european)),
			"UTF-16 tabs":  must(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(replace(plain, ",", "\t"))),
			"pipes and CR": replace(plain, ",", "|", "\n", "\r"),
			"titled":       "\ufeffSurvey results\nExported on Monday, by the office\n\n" + plain + "\n\n",
			"upper case":   strings.ToUpper(plain),
			"padded":       replace(plain, ",", " , "),
			"quoted":       `"` + strings.TrimSuffix(replace(plain, ",", `","`, "\n", "\"\n\""), `"`),
			"gzip":         gzipped(european),
			"workbook":     workbook(records),
		} {
			t.Run(name+" "+way, func(t *testing.T) { sameClustering(t, succeed[study.Summary](t, file, args...), want) })
		}
	}
}

func TestFilesThatPandasWrote(t *testing.T) {
	const dir = "../../../../datasets/testdata/"
	want := succeed[study.Summary](t, "", "cluster", dir+"pandas.csv", "-k", "2")
	for _, name := range []string{"pandas.xlsx", "pandas.parquet"} {
		sameClustering(t, succeed[study.Summary](t, "", "cluster", dir+name, "-k", "2"), want)
	}
}

func TestCodesKeepTheirColumn(t *testing.T) {
	if got, want := splitCodes("99,age=0,-1,a=b=7"), []string{"99", "age=0", "age=-1", "a=b=7"}; !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}
