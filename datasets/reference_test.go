package datasets_test

import (
	"slices"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/sdpclust/sdpclust/datasets"
	"github.com/sdpclust/sdpclust/internal/testenv"
)

func prepareFile(t *testing.T, name string, format datasets.Format, options datasets.Options) (*datasets.Prepared, error) {
	t.Helper()
	table, err := datasets.Open(t.Context(), name, datasets.ReadOptions{Format: format})
	if err != nil {
		return nil, err
	}
	return datasets.Prepare(t.Context(), table, options)
}

func notesOf(p *datasets.Prepared) string {
	var all strings.Builder
	for _, note := range p.Notes {
		all.WriteString(note.Code + ": " + datasets.WithFlags(note.Message) + "\n")
	}
	return all.String()
}

func distinctRows(x *mat.Dense) int {
	var seen [][]float64
	for i := range x.RawMatrix().Rows {
		if !slices.ContainsFunc(seen, func(row []float64) bool { return slices.Equal(row, x.RawRowView(i)) }) {
			seen = append(seen, x.RawRowView(i))
		}
	}
	return len(seen)
}

func TestMessyFiles(t *testing.T) {
	clean, err := prepareFile(t, testenv.Path(t, "messy", "clean.csv"), datasets.Format{}, datasets.Options{})
	if err != nil {
		t.Fatal(err)
	}
	// These two outcomes depend on K; the matrix must have the rows that decide them.
	distinct := map[string]int{"three_distinct_rows.csv": 3, "eight_rows.csv": 8}
	for _, c := range testenv.Cases(t, "messy", "expected.csv") {
		t.Run(c["file"], func(t *testing.T) {
			format := datasets.Format{Transpose: strings.Contains(c["flags"], "--transpose")}
			if _, code, ok := strings.Cut(c["flags"], "--na="); ok {
				format.NA = []string{code}
			}
			var options datasets.Options
			_, options.ID, _ = strings.Cut(c["flags"], "--id ")
			p, err := prepareFile(t, testenv.Path(t, "messy", c["file"]), format, options)
			var output string
			switch want, counted := distinct[c["file"]]; {
			case c["outcome"] == "exit 2" && !counted:
				if err == nil {
					t.Fatal("no error")
				}
				_, output, _ = strings.Cut(datasets.WithFlags(err.Error()), c["file"])
			case err != nil:
				t.Fatal(err)
			case counted:
				if got := distinctRows(p.X); got != want {
					t.Errorf("%d distinct rows, want %d", got, want)
				}
				return
			case !mat.EqualApprox(p.X, clean.X, 1e-7):
				t.Fatalf("the matrix differs from the clean one:\n%v\n%s", mat.Formatted(p.X), notesOf(p))
			default:
				output = notesOf(p)
			}
			for _, word := range strings.Fields(c["output_names"]) {
				if !strings.Contains(output, word) {
					t.Errorf("%q is not named in: %s", word, output)
				}
			}
		})
	}
}

func TestReferenceTablesKeepTheirMeasurements(t *testing.T) {
	done := map[string]bool{}
	for _, c := range testenv.Cases(t, "tables", "reference.csv") {
		if done[c["file"]] {
			continue
		}
		done[c["file"]] = true
		p, err := prepareFile(t, testenv.Path(t, "tables", c["file"]), datasets.Format{}, datasets.Options{})
		if err != nil {
			t.Error(err)
			continue
		}
		rows, columns := p.X.Dims()
		if c["file"] == "soybean.csv" {
			columns += 14 // constant
		}
		got := []string{strconv.Itoa(rows), strconv.Itoa(columns), p.Recipe.Label, p.Recipe.ID}
		if want := []string{c["rows"], c["numeric_columns"], c["label_column"], c["id_column"]}; !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q\n%s", c["file"], got, want, notesOf(p))
		}
	}
}

func TestExamplesAreAsDescribed(t *testing.T) {
	for _, example := range datasets.Examples() {
		p, err := prepareFile(t, "example:"+example.Name, datasets.Format{}, datasets.Options{})
		if err != nil {
			t.Fatal(err)
		}
		if rows, columns := p.X.Dims(); rows+len(p.SkippedRows) != example.Rows || columns != example.Columns || len(p.Classes) != example.Classes {
			t.Errorf("%s is %d x %d with %d classes", example.Name, rows, columns, len(p.Classes))
		}
	}
}
