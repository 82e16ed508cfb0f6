package datasets_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/datasets"
)

// inFolder makes a folder of files the current one.
func inFolder(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range files {
		if err := errors.Join(os.MkdirAll(filepath.Dir(name), 0o777), os.WriteFile(name, []byte(content), 0o666)); err != nil {
			t.Fatal(err)
		}
	}
}

func prepareFiles(t *testing.T, names string, f format, o options) (*datasets.Prepared, error) {
	t.Helper()
	table, err := datasets.OpenAll(t.Context(), strings.Fields(names), datasets.ReadOptions{Format: f})
	if err != nil {
		return nil, err
	}
	return datasets.Prepare(t.Context(), table, o)
}

func TestFilesAreListedInOrderOfName(t *testing.T) {
	inFolder(t, map[string]string{
		"d/b.csv": "", "d/a.csv": "", "d/k=1/c.csv.gz": "", "d/_SUCCESS": "", "d/.a.csv": "", "d/a.csv.crc": "", "d/README.txt": "", "d/_temporary/x.csv": "",
		"d/out/sizes.csv": "", "d/out/.sdpclust-files.json": `{"files":[{"name":"sizes.csv"}]}`, "hive/000000_0": "", "hive/plot.png": "", "odd[1].csv": "", "odd1.csv": "",
	})
	for names, want := range map[string]string{
		"d": "d/a.csv d/b.csv d/k=1/c.csv.gz", "d/*": "d/a.csv d/b.csv d/k=1/c.csv.gz", "d/*.csv": "d/a.csv d/b.csv", "**/c.*": "d/k=1/c.csv.gz",
		"d/b.csv ./d/a.csv d/?.csv": "d/a.csv d/b.csv", "hive": "hive/000000_0", "odd[1].csv": "odd[1].csv", "d/*/sizes.csv": "d/out/sizes.csv",
		"d/out": "", "d/*.tsv": "", "d/[": "", "d/a.csv absent.csv": "", "d/a.csv -": "",
	} {
		files, err := datasets.Files(strings.Fields(names)...)
		if got := filepath.ToSlash(strings.Join(files, " ")); got != want || (err != nil) != (want == "") {
			t.Errorf("%s lists %q: %v", names, got, err)
		}
	}
}

func TestFilesAreJoinedByName(t *testing.T) {
	type record struct {
		Y    float64 `parquet:"y"`
		X    int32   `parquet:"x"`
		Shop string  `parquet:"shop"`
	}
	inFolder(t, map[string]string{
		"d/size=10/town=S%C3%A3o%2FP/a.csv":               "shop,x,y\nA,1,0.5\nB,2,1.5\nTotal,3,2\n",
		"d/size=10/town=__HIVE_DEFAULT_PARTITION__/b.csv": "Sales\n\nY;shop;X;more\n2,5;C;7;u\n;D;8;v\n",
		"d/size=20/town=Hull/c.parquet":                   parquetOf(t, []record{{4.5, 9, "=E"}}),
		"d/size=20/town=Hull/empty.csv":                   "shop,x,y\n",
	})
	p, err := prepareFiles(t, "d", format{NA: []string{"more=v"}}, options{Columns: []string{"x", "y", "size"}})
	if err != nil {
		t.Fatal(err)
	}
	var text strings.Builder
	if err := p.Table.WriteCSV(t.Context(), &text); err != nil {
		t.Fatal(err)
	}
	got := fmt.Sprintln(shown(p), p.IDs, filepath.ToSlash(p.Table.Place(p.SkippedRows[0].Row)), p.Revision()) + text.String()
	if want := `x y size: 1 0.5 10 / 2 1.5 10 / 7 2.5 10 / 9 4.5 20 [A B C D =E] line 5 of d/size=10/town=__HIVE_DEFAULT_PARTITION__/b.csv 2
shop,x,y,more,size,town
A,1,0.5,,10,São/P
B,2,1.5,,10,São/P
C,7,2.5,u,10,
D,8,,v,10,
'=E,9,4.5,,20,Hull
`; got != want {
		t.Errorf("got %s\nwant %s", got, want)
	}
	for _, code := range []string{"several_files", "mixed_files", "empty_files", "totals_row", "title_lines", "lacking_columns"} {
		if !strings.Contains(fmt.Sprint(p.Notes), "{"+code+" ") {
			t.Errorf("no note %s among %v", code, p.Notes)
		}
	}
	replayed, err := prepareFiles(t, "d/*/*/*", throughJSON(t, p.Table.Format()), options{Columns: p.Columns})
	if err != nil || replayed.Hash() != p.Hash() {
		t.Errorf("the stored decisions give other numbers: %v", err)
	}
}

func TestFaultsOfJoinedFilesNameTheirOwn(t *testing.T) {
	const good = "x,w,v\n1,1,[1 2]\n2,3,[3 4]\n4,2,[5 7]\n"
	for _, c := range []struct {
		second   string
		options  options
		code     datasets.ErrorCode
		line     int
		mentions string
	}{
		{"x,w\n1,2\n3,4\n5O,6\n", options{}, "not_a_number", 4, `"5O"`},
		{"x,w\nlow,2\nhigh,4\n", options{}, "not_a_number", 2, `holds numbers in "a.csv"`},
		{"x,w\n1,2\n3\n5,6\n", options{}, "bad_row", 3, "1 cell"},
		{"x,w\n1,2\n3,-4\n", options{Weights: "w"}, "bad_value", 3, "negative"},
		{"x,z\n1,2\n3,4\n", options{Exclude: []string{"z"}}, "missing_values", 2, "2 of 5 rows"},
		{"p,q\n1,2\n3,4\n", options{}, "unknown_column", 0, "none of its columns"},
		{"x,v\n1,[1 2]\n3,[1 2 3]\n", options{Columns: []string{"v"}}, "bad_value", 3, "line 2 of a.csv"},
	} {
		inFolder(t, map[string]string{"a.csv": good, "b.csv": c.second})
		_, err := prepareFiles(t, "b.csv a.csv", format{}, c.options)
		checkFault(t, err, c.code, c.line, c.mentions)
		if err != nil && !strings.HasPrefix(err.Error(), "b.csv:") {
			t.Errorf("%v does not name b.csv", err)
		}
	}
}

// FuzzFiles wants an error with its remedy, or a table whose rows can be listed.
func FuzzFiles(f *testing.F) {
	f.Add("x,y,v\n1,2,[1 2]\n3,5,[3 4]\n", "Y;z;x\n1,5;a;2\n2,5;b;u\n", "k=a%20b", uint8(0))
	f.Fuzz(func(t *testing.T, first, second, folder string, choices uint8) {
		dir := t.TempDir()
		inner := filepath.Join(dir, "k"+strings.NewReplacer("/", "", `\`, "").Replace(folder))
		if errors.Join(os.Mkdir(inner, 0o777), os.WriteFile(filepath.Join(dir, "a.csv"), []byte(first), 0o666), os.WriteFile(filepath.Join(inner, "b.csv"), []byte(second), 0o666)) != nil {
			return
		}
		table, err := datasets.Open(t.Context(), dir, datasets.ReadOptions{Format: fuzzFormat(choices)})
		if err == nil {
			if records, err := table.Records(t.Context()); err != nil || len(records) != table.Len()+1 {
				t.Fatalf("%d records of %d rows: %v", len(records), table.Len(), err)
			}
			_, err = datasets.Prepare(t.Context(), table, fuzzOptions(choices, table.Names()))
		}
		if e, ok := errors.AsType[*datasets.Error](err); err != nil && (!ok || e.Remedy == "" || e.Code == datasets.CodeChanged) {
			t.Fatalf("%#v", err)
		}
	})
}
