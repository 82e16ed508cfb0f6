package datasets

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"
)

// unpacked reads a table and the entries of its vector v.
func unpacked(t *testing.T, content string) (*Table, error) {
	t.Helper()
	table, err := Read(t.Context(), strings.NewReader(content), ReadOptions{})
	if err != nil {
		t.Fatal(err)
	}
	if v := table.Vectors(); len(v) != 1 || v[0].Name != "v" || v[0].Columns != nil {
		t.Fatalf("%.80q has the vectors %v", content, v)
	}
	return table.withVectors(t.Context(), map[string]int{"v": 0})
}

func TestVectorsInText(t *testing.T) {
	for _, cells := range [][2]string{
		{"[0.5, -2, 1e3]", "[1,null,3]"},
		{"[ 5.e-01 -2.e+00\n  1.e+03]", "[ 1. nan  3.]"},
		{"[np.float32(0.5), np.int64(-2), +1000]", "[1, None, 3,]"},
	} {
		table, err := unpacked(t, "x,v\n7,\""+cells[0]+"\"\n8,\n9,\""+cells[1]+"\"\n")
		if err != nil {
			t.Fatal(err)
		}
		if got := fmt.Sprint(table.Names(), table.values); got != "[x v v[0] v[1] v[2]] [7 0.5 -2 1000 8 NaN NaN NaN 9 1 NaN 3]" {
			t.Errorf("%q gives %s", cells, got)
		}
		if notes := table.Notes(); len(notes) != 1 || !strings.Contains(notes[0].Message, "2 rows, starting at "+table.Place(1)) {
			t.Errorf("%q has the notes %v", cells, notes)
		}
	}
}

func TestBadVectorsNameTheirLine(t *testing.T) {
	for text, want := range map[string]string{
		"[1, 2, 3]": "a vector of 3 numbers, but one of 2 on line 2", "[1 ... 2]": "shortened", "[0,5 1,5]": "not a list",
		"[1,, 2]": "not a list", "[[1, 2]]": "not a list", "[1, 2] [3]": "not a list", "[1, two]": "not a list", "12": "not a list",
	} {
		_, err := unpacked(t, "name,v\na,\"[1, 2]\"\nb,\""+text+"\"\nc,\"[3, 4]\"\n")
		if e, ok := errors.AsType[*Error](err); !ok || e.Line != 3 || !strings.Contains(e.Cause, want) {
			t.Errorf("%s gives %v", text, err)
		}
	}
}

func TestParquetListsAcrossPagesAndGroups(t *testing.T) {
	type record struct {
		V []float32 `parquet:"v,list"`
		X float64   `parquet:"x"`
	}
	const rows, length = 6000, 7
	records, want := make([]record, rows), []float64{}
	for i := range records {
		records[i].X, want = float64(-i), append(want, float64(-i))
		for k := range length {
			if i%1000 == 0 {
				want = append(want, math.NaN())
			} else {
				records[i].V, want = append(records[i].V, float32(i*length+k)/10), append(want, float64(i*length+k)/10)
			}
		}
	}
	var file bytes.Buffer
	if err := parquet.Write(&file, records, parquet.PageBufferSize(3000), parquet.MaxRowsPerRowGroup(5500)); err != nil {
		t.Fatal(err)
	}
	table, err := unpacked(t, file.String())
	if err != nil || slices.Compare(table.values, want) != 0 {
		t.Fatalf("the entries differ: %v", err)
	}
	var text strings.Builder
	if err := table.WriteCSV(t.Context(), &text); err != nil {
		t.Fatal(err)
	}
	if again, err := unpacked(t, text.String()); err != nil || slices.Compare(again.values, want) != 0 {
		t.Errorf("the written table reads back differently: %v", err)
	}
	if _, err := table.withVectors(t.Context(), map[string]int{"v": length + 1}); err == nil {
		t.Error("another length than the fitted one was accepted")
	}
}
