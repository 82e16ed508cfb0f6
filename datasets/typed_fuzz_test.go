package datasets_test

import (
	"compress/gzip"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/parquet-go/parquet-go"

	"github.com/sdpclust/sdpclust/datasets"
	"github.com/sdpclust/sdpclust/internal/memory/memtest"
)

// checkTyped wants an error with its remedy, or a table whose rows are consistent
// and which is replayed to the same bits.
func checkTyped(t *testing.T, content string, choices uint8) {
	t.Helper()
	refused := func(err error) bool {
		e, ok := errors.AsType[*datasets.Error](err)
		if err != nil && (!ok || e.File != "t.csv" || e.Remedy == "" || e.Code == datasets.CodeChanged || e.Code == datasets.CodeUnreadable) {
			t.Fatalf("%#v", err)
		}
		return err != nil
	}
	table, err := readText(t, content, fuzzFormat(choices))
	if refused(err) || table.Len()*len(table.Names()) > 10_000 {
		return
	}
	checkRows(t, table)
	if p, err := datasets.Prepare(t.Context(), table, fuzzOptions(choices, table.Names())); !refused(err) {
		checkMatrix(t, p)
		checkReplay(t, content, p)
	}
}

func FuzzParquet(f *testing.F) {
	rows, _ := randomRows(9)
	for version := range 2 {
		f.Add([]byte(parquetOf(f, rows, parquet.DataPageVersion(1+version))), uint8(version))
	}
	for _, name := range []string{"types", "pandas", "pandas_zstd", "annotated", "arrow", "encodings", "lists", "groups"} {
		f.Add([]byte(fixture(f, name+".parquet")), uint8(0))
	}
	memtest.Leave(f, 200e6)
	f.Fuzz(func(t *testing.T, data []byte, choices uint8) { checkTyped(t, string(data), choices) })
}

func TestAnyChangedByteOfParquetIsSurvived(t *testing.T) {
	content := fixture(t, "encodings.parquet")
	memtest.Leave(t, 200e6)
	for at := 4; at < len(content); at++ {
		checkTyped(t, content[:at]+string([]byte{content[at] ^ 1<<(at%8)})+content[at+1:], 0)
	}
}

// FuzzWorkbook changes the parts, since any change to the archive fails a checksum.
func FuzzWorkbook(f *testing.F) {
	for i, c := range readableBooks {
		f.Add(c.book.sheet, c.book.settings, c.book.strings, c.book.format, uint8(1<<(i%9)))
	}
	memtest.Leave(f, 200e6)
	f.Fuzz(func(t *testing.T, sheet, settings, texts, code string, choices uint8) {
		checkTyped(t, book{sheet: sheet, settings: settings, strings: texts, format: code}.zipped(t), choices)
	})
}

// FuzzGzip wants the table that the standard library unpacks, with or without zeros
// after it.
func FuzzGzip(f *testing.F) {
	f.Add([]byte(gzipped("x,y\n1,2\n")+gzipped("3,5\n")), uint8(3))
	f.Fuzz(func(t *testing.T, data []byte, zeros uint8) {
		padded := string(data) + strings.Repeat("\x00", int(zeros))
		r, err := gzip.NewReader(strings.NewReader(string(data)))
		if err != nil {
			return
		}
		text, err := io.ReadAll(r)
		if _, refusal := readText(t, string(text), format{}); err != nil || refusal != nil || strings.HasPrefix(string(text), "\x1f\x8b") {
			checkTyped(t, padded, 0)
		} else if got, want := written(t, padded, format{}), written(t, string(text), format{}); got != want {
			t.Fatalf("%q, not %q", got, want)
		}
	})
}
