package datasets_test

import (
	"bytes"
	"encoding/csv"
	"errors"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/datasets"
	"github.com/sdpclust/sdpclust/internal/memory/memtest"
)

// The bits by which the fuzzer chooses options.
const (
	fuzzTranspose = 1 << iota
	fuzzHeader
	fuzzComma
	fuzzDrop
	fuzzRobust
	fuzzLog
	fuzzOneHot
	fuzzWeights
)

// FuzzRead checks that any bytes give an error with its place, or a table whose
// rows are consistent and which is written and replayed to the same bits.
func FuzzRead(f *testing.F) {
	for i, c := range readable {
		var choices uint8
		if c.format.Transpose {
			choices = fuzzTranspose
		}
		f.Add([]byte(c.text), choices|uint8(i%2<<(i/2%8)))
	}
	for _, c := range doubtful {
		f.Add([]byte(c.text), uint8(fuzzDrop))
	}
	f.Add([]byte("n,x,y,w\na,1,NA,2\nb,,3,0.5\n=a,4,5,0\nb,7,9,1\n"), uint8(fuzzOneHot|fuzzWeights|fuzzRobust|fuzzLog))
	f.Fuzz(func(t *testing.T, data []byte, choices uint8) {
		if len(data) > 4096 {
			t.Skip("one-hot columns and archives may rightly take much memory")
		}
		memtest.Budget(t, 256<<20)
		table, err := readText(t, string(data), fuzzFormat(choices))
		if err != nil {
			checkPlace(t, err, data)
			return
		}
		checkRows(t, table)
		p, err := datasets.Prepare(t.Context(), table, fuzzOptions(choices, table.Names()))
		if err != nil {
			checkPlace(t, err, data)
			return
		}
		checkMatrix(t, p)
		checkReplay(t, string(data), p)
		checkWrittenBack(t, p)
	})
}

func fuzzFormat(choices uint8) format {
	f := format{Transpose: choices&fuzzTranspose != 0}
	if choices&fuzzHeader != 0 {
		f.Header = datasets.HeaderYes
	}
	if choices&fuzzComma != 0 {
		f.Decimal = datasets.DecimalComma
	}
	return f
}

func fuzzOptions(choices uint8, names []string) options {
	o := options{Missing: datasets.MissingMedian, Log: choices&fuzzLog != 0}
	if choices&fuzzDrop != 0 {
		o.Missing = datasets.MissingDrop
	}
	if choices&fuzzRobust != 0 {
		o.Scale = datasets.ScaleRobust
	}
	if choices&fuzzOneHot != 0 {
		o.OneHot = names[:1]
	}
	if choices&fuzzWeights != 0 {
		o.Weights = names[len(names)-1]
	}
	return o
}

// checkPlace wants the file, a remedy, and a line that the file has wherever one
// row is at fault.
func checkPlace(t *testing.T, err error, data []byte) {
	t.Helper()
	e, ok := errors.AsType[*datasets.Error](err)
	if !ok || e.File != "t.csv" || e.Cause == "" || e.Remedy == "" || e.Code == datasets.CodeChanged || e.Code == datasets.CodeUnreadable {
		t.Fatalf("%#v", err)
	}
	ofRow := slices.Contains([]datasets.ErrorCode{datasets.CodeBadRow, datasets.CodeNotANumber, datasets.CodeMissingValues}, e.Code)
	if ofRow && e.Line < 1 || e.Line > len(data) && !bytes.HasPrefix(data, []byte("\x1f\x8b")) {
		t.Fatalf("the line is %d: %v", e.Line, e)
	}
}

func checkRows(t *testing.T, table *datasets.Table) {
	t.Helper()
	names := table.Names()
	if slices.Contains(names, "") || len(slices.Compact(slices.Sorted(slices.Values(names)))) != len(names) {
		t.Fatalf("the names are %q", names)
	}
	records, err := table.Records(t.Context())
	if err != nil || table.Len() < 1 || len(records) != table.Len()+1 {
		t.Fatalf("%d records of %d rows: %v", len(records), table.Len(), err)
	}
	line := 0
	for row, record := range records[1:] {
		if len(record) != len(names) || table.Line(row) <= line {
			t.Fatalf("row %d is %q, on line %d after line %d", row, record, table.Line(row), line)
		}
		line = table.Line(row)
	}
}

// checkMatrix wants finite numbers, and each row either used or skipped.
func checkMatrix(t *testing.T, p *datasets.Prepared) {
	t.Helper()
	if rows, columns := p.X.Dims(); rows != len(p.Rows) || columns != len(p.Columns) || rows+len(p.SkippedRows) != p.Table.Len() {
		t.Fatalf("a %d x %d matrix and %d skipped rows, of %d", rows, columns, len(p.SkippedRows), p.Table.Len())
	}
	if slices.ContainsFunc(p.X.RawMatrix().Data, func(x float64) bool { return math.IsNaN(x) || math.IsInf(x, 0) }) {
		t.Fatalf("the matrix is %v", p.X.RawMatrix().Data)
	}
	if err := p.CheckRecipe(t.Context()); err != nil {
		t.Fatal(err)
	}
}

// checkWrittenBack splits the written table with encoding/csv, and wants the same
// matrix from its used cells.
func checkWrittenBack(t *testing.T, p *datasets.Prepared) {
	t.Helper()
	var written strings.Builder
	number := datasets.Extra{Name: "row", Append: func(dst []byte, row int) []byte { return strconv.AppendInt(dst, int64(row), 10) }}
	if err := p.Table.WriteCSV(t.Context(), &written, number); err != nil {
		t.Fatal(err)
	}
	records, err := csv.NewReader(strings.NewReader(written.String())).ReadAll()
	if err != nil || len(records) != p.Table.Len()+1 {
		t.Fatalf("%d records of %d rows (%v): %q", len(records), p.Table.Len(), err, &written)
	}
	recipe := datasets.Recipe{Scale: p.Recipe.Scale, Missing: p.Recipe.Missing, Log: p.Recipe.Log, Durations: map[string]string{}}
	used := make([][]string, 1+len(p.Rows))
	for i, row := range p.Rows {
		if cells := records[1+row]; cells[len(cells)-1] != strconv.Itoa(row) {
			t.Fatalf("row %d is written as %q", row, cells)
		}
		used[1+i] = []string{"row"}
	}
	used[0] = []string{"name"}
	var columns []int
	for _, feature := range p.Recipe.Features {
		if feature.Category == "" {
			j := slices.Index(p.Table.Names(), feature.Column)
			if unit := p.Recipe.Durations[feature.Column]; unit != "" {
				recipe.Durations["c"+strconv.Itoa(j)] = unit
			}
			feature.Column = "c" + strconv.Itoa(j)
			recipe.Features, columns, used[0] = append(recipe.Features, feature), append(columns, j), append(used[0], feature.Column)
		}
	}
	if columns == nil {
		return
	}
	for i, row := range p.Rows {
		for _, j := range columns {
			used[1+i] = append(used[1+i], records[1+row][j])
		}
	}
	table, err := datasets.FromRecords(used)
	if err != nil {
		t.Fatalf("%v: %q", err, &written)
	}
	back, err := recipe.Apply(t.Context(), table)
	if err != nil || len(columns) == len(p.Columns) && p.Recipe.Complete == nil && len(back.Rows) != len(p.Rows) {
		t.Fatalf("%q does not read back: %v", &written, err)
	}
	for at, i := range back.Rows {
		if got, want := back.X.RawRowView(at), p.X.RawRowView(i)[:len(columns)]; !slices.Equal(got, want) {
			t.Fatalf("row %d of %q reads back as %v, not %v", i, &written, got, want)
		}
	}
}
