package datasets_test

import (
	"archive/zip"
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"testing"

	"github.com/sdpclust/sdpclust/datasets"
)

func fixture(t testing.TB, name string) string {
	t.Helper()
	content, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

func TestFilesFromPandasAgree(t *testing.T) {
	want := mustPrepare(t, fixture(t, "pandas.csv"), options{})
	if !slices.Equal(want.Columns, []string{"people", "area", "rain"}) || len(want.Rows) != 11 {
		t.Fatal(shown(want))
	}
	for _, name := range []string{"pandas_index.csv", "pandas_european.csv", "pandas.xlsx", "pandas.parquet", "pandas_zstd.parquet"} {
		for _, content := range []string{fixture(t, name), gzipped(fixture(t, name))} {
			p := mustPrepare(t, content, options{ID: "town"})
			if p.Hash() != want.Hash() || !slices.Equal(p.IDs, want.IDs) || !slices.Equal(p.Labels, want.Labels) || !slices.Equal(p.Rows, want.Rows) {
				t.Errorf("%s gives %s\n%s", name, shown(p), notesOf(p))
			}
			checkReplay(t, content, p)
		}
	}
}

func TestTypedCells(t *testing.T) {
	for name, want := range map[string][][]string{
		"types.parquet": {
			{"money", "unsigned", "half", "day", "clock", "point.x", "tags"},
			{"-12.50", "4000000000", "-1.5", "2024-02-29", "09:30:00", "1.5", "[1 2]"},
			{"", "1", "1000", "", "", "", "[]"},
		},
		"formats.xlsx": {
			{"code", "share", "price", "mass", "opened", "open", "remark"},
			{"007", "7%", "1234.5678", "2.5", "2024-03-01", "TRUE", "two\nlines"},
			{"008", "14%", "1235.5678", "2.5", "2024-03-02", "FALSE", ""},
			{"009", "21%", "1236.5678", "2.5", "2024-03-03", "FALSE", ""},
		},
	} {
		table, err := readText(t, fixture(t, name), format{})
		if err != nil {
			t.Fatal(err)
		}
		if got, err := table.Records(t.Context()); err != nil || !reflect.DeepEqual(got, want) || table.Line(1) != 3 {
			t.Errorf("%s gives %q, with the second row on line %d: %v", name, got, table.Line(1), err)
		}
	}
}

func TestSheets(t *testing.T) {
	book := fixture(t, "formats.xlsx")
	for _, sheet := range []string{"", "data", "2"} {
		if table, err := readText(t, book, format{Sheet: sheet}); err != nil || table.Format().Sheet != "Data" {
			t.Errorf("sheet %q: %v", sheet, err)
		}
	}
	_, err := readText(t, book, format{Sheet: "Sales"})
	checkFault(t, err, datasets.CodeBadOption, 0, `"Cover", "Data"`)
}

func TestDeclaredSizeIsCheckedFirst(t *testing.T) {
	var archive bytes.Buffer
	w := zip.NewWriter(&archive)
	_, err := w.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", UncompressedSize64: 1 << 50})
	if err := errors.Join(err, w.Close()); err != nil {
		t.Fatal(err)
	}
	_, err = readText(t, archive.String(), format{})
	checkFault(t, err, datasets.CodeTooLarge, 0, "PB")
}

func TestDamagedFilesGiveTypedErrors(t *testing.T) {
	for _, name := range []string{"pandas.xlsx", "pandas.parquet"} {
		content := fixture(t, name)
		_, err := readText(t, content[:len(content)/2], format{})
		checkFault(t, err, datasets.CodeDamaged, 0, "t.csv")
		for at := 5; at < len(content); at += 97 {
			changed := []byte(content)
			changed[at] ^= 0xff
			if _, err := readText(t, string(changed), format{}); err != nil && !errors.As(err, new(*datasets.Error)) {
				t.Fatalf("%s with byte %d changed: %#v", name, at, err)
			}
		}
	}
}
