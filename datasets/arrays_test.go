package datasets_test

import (
	"encoding/binary"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/datasets"
	"github.com/sdpclust/sdpclust/datasets/internal/cell"
	"github.com/sdpclust/sdpclust/internal/memory/memtest"
)

// smallRows is what testdata/generate.py puts in every kind of array and list.
const smallRows = "1 0 3 / 4 100 6 / 0 8 9 / 2 1 0"

// arrays returns numpy's files of every type, order and version.
func arrays(tb testing.TB) (files []string) {
	for rest := fixture(tb, "arrays.bin"); rest != ""; {
		end := 2 + int(binary.LittleEndian.Uint16([]byte(rest[:2])))
		files, rest = append(files, rest[2:end]), rest[end:]
	}
	return files
}

func TestNumPyArrays(t *testing.T) {
	const names = "vector[0] vector[1] vector[2]: "
	want := map[string]string{fixture(t, "truths.npy"): names + "0 0 1 / 1 1 1 / 0 1 1 / 0 0 0", fixture(t, "flat.npy"): "value: -3 / 7 / -128"}
	for _, file := range arrays(t) {
		want[file], want[gzipped(file)] = names+smallRows, names+smallRows
		turned, err := prepareText(t, file, format{Transpose: true}, options{})
		if err != nil || !strings.HasSuffix(shown(turned), ": 1 4 0 2 / 0 100 8 1 / 3 6 9 0") {
			t.Fatalf("%.80q is not transposed: %v", file, err)
		}
		checkReplay(t, file, turned)
	}
	for file, rows := range want {
		p := mustPrepare(t, file, options{})
		if shown(p) != rows || p.Revision() < 2 {
			t.Errorf("%.80q gives %s, in revision %d", file, shown(p), p.Revision())
		}
		checkReplay(t, file, p)
		if again := mustPrepare(t, written(t, file, format{}), options{}); shown(again) != rows {
			t.Errorf("%.80q is written as %s", file, shown(again))
		}
	}
}

func TestRefusedArrays(t *testing.T) {
	array := func(kind, shape, data string) string {
		header := fmt.Sprintf("{'descr': %s, 'fortran_order': False, 'shape': %s, }\n", kind, shape)
		return "\x93NUMPY\x01\x00" + string([]byte{byte(len(header)), 0}) + header + data
	}
	quadrupleOne := strings.Repeat("\x00", 14) + "\xff\x3f"
	for _, c := range []struct {
		file     string
		code     datasets.ErrorCode
		mentions string
	}{
		{fixture(t, "objects.npy"), "not_a_table", "pickled"},
		{array("[('a', '<f8')]", "(1,)", ""), "not_a_table", "records"},
		{array("'<c8'", "(1,)", ""), "not_a_table", "complex"},
		{array("'<f16'", "(1,)", quadrupleOne), "not_a_table", "long doubles"},
		{array("'|u1'", "(1, 1, 1)", "a"), "not_a_table", "3 dimensions"},
		{array("'|u1'", "(2,)", "abc"), "not_a_table", "after its first array"},
		{array("'|u1'", "(2, 2)", "abc"), "damaged", "cut off"},
		{array("'|u1'", "(0, 2)", ""), "empty", "no rows"},
		{array("'<f8'", "(99999999999, 99999999999)", ""), "too_large", "shape"},
		{gzipped(array("'<f8'", "(999999999999, 100)", "")), "too_large", "memory"},
	} {
		_, err := readText(t, c.file, format{})
		checkFault(t, err, c.code, 0, c.mentions)
	}
}

func TestListsOfPyArrow(t *testing.T) {
	file := fixture(t, "lists.parquet")
	for _, name := range []string{"plain", "large", "fixed", "plain.list.item"} {
		if p := mustPrepare(t, file, options{Columns: []string{name}}); !strings.HasSuffix(shown(p), "[2]: "+smallRows) {
			t.Errorf("%s gives %s", name, shown(p))
		}
	}
	p := mustPrepare(t, file, options{Columns: []string{"gaps"}, Missing: datasets.MissingMean})
	if got := shown(p); !strings.HasSuffix(got, ": 1.5 4.5 3 / 0 8 9 / 0.75 1 0") || !strings.Contains(fmt.Sprint(p.Notes), "3 rows, starting at line 2") {
		t.Errorf("the gaps give %s and %v", got, p.Notes)
	}
	_, err := prepareText(t, file, format{}, options{Columns: []string{"ragged"}})
	checkFault(t, err, "bad_value", 4, "1 number, but one of 2 on line 2")
}

func TestListsOfPandasKeepTheirDelimiterAndHeader(t *testing.T) {
	for _, name := range []string{"printed.csv", "listed.tsv"} {
		p := mustPrepare(t, fixture(t, name), options{})
		if len(p.Columns) != 36 || p.Columns[35] != "v[35]" || p.Recipe.ID != "doc" || !slices.Equal(p.Values(nil, 1)[33:], []float64{4.25, 100.25, 6.25}) {
			t.Errorf("%s gives %s", name, shown(p))
		}
	}
}

func FuzzNumPy(f *testing.F) {
	for i, file := range append(arrays(f), fixture(f, "flat.npy"), fixture(f, "objects.npy")) {
		f.Add([]byte(file), uint8(1<<(i%9)))
	}
	memtest.Leave(f, 200e6)
	f.Fuzz(func(t *testing.T, data []byte, choices uint8) { checkTyped(t, string(data), choices) })
}

// FuzzList wants JSON's numbers wherever JSON has some.
func FuzzList(f *testing.F) {
	for _, seed := range []string{"[0.1, -2e3,7]", "[ 1.\n nan]", "[np.float32(1), ...]"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, text []byte) {
		got := make([]float64, len(text))
		n, err := cell.ParseList(got, text)
		var want []float64
		if json.Unmarshal(text, &want) != nil || text[0] != '[' || text[len(text)-1] != ']' || strings.Contains(string(text), "null") {
			return
		}
		if err != nil || !slices.Equal(got[:n], want) {
			t.Fatalf("%v, not %v: %v", got[:n], want, err)
		}
	})
}
