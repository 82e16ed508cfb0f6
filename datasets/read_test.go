package datasets_test

import (
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/datasets"
)

type (
	format  = datasets.Format
	options = datasets.Options
)

func readText(tb testing.TB, text string, f format) (*datasets.Table, error) {
	tb.Helper()
	return datasets.Read(tb.Context(), strings.NewReader(text), datasets.ReadOptions{Format: f, Name: "t.csv"})
}

func prepareText(tb testing.TB, text string, f format, o options) (*datasets.Prepared, error) {
	tb.Helper()
	table, err := readText(tb, text, f)
	if err != nil {
		return nil, err
	}
	return datasets.Prepare(tb.Context(), table, o)
}

func mustPrepare(tb testing.TB, text string, o options) *datasets.Prepared {
	tb.Helper()
	p, err := prepareText(tb, text, format{}, o)
	if err != nil {
		tb.Fatal(err)
	}
	return p
}

// shown writes the clustered columns and their values as "x y: 1 2 / 3 4".
func shown(p *datasets.Prepared) string {
	rows := make([]string, len(p.Rows))
	for i := range rows {
		rows[i] = strings.Trim(fmt.Sprint(p.Values(nil, i)), "[]")
	}
	return strings.Join(p.Columns, " ") + ": " + strings.Join(rows, " / ")
}

func gzipped(text string) string {
	var packed bytes.Buffer
	w, _ := gzip.NewWriterLevel(&packed, gzip.BestSpeed)
	_, _ = w.Write([]byte(text))
	_ = w.Close()
	return packed.String()
}

func throughJSON[T any](tb testing.TB, value T) (loaded T) {
	tb.Helper()
	stored, err := json.Marshal(value)
	if err == nil {
		err = json.Unmarshal(stored, &loaded)
	}
	if err != nil {
		tb.Fatal(err)
	}
	return loaded
}

const (
	xy       = "x y: 1.5 20 / 2.5 10 / 7 30"
	nameless = "column_1 column_2: 1.5 20 / 2.5 10 / 7 30"
)

var readable = []struct {
	name, text string
	format     format
	want, note string
}{
	{name: "no final line feed", text: "x,y\n1.5,20\n2.5,10\n7,30", want: xy},
	{name: "carriage returns", text: "x,y\r1.5,20\r2.5,10\r7,30\r", want: xy},
	{name: "doubled carriage returns", text: "x,y\r\r\n1.5,20\r\r\n2.5,10\r\r\n7,30\r\r\n", want: xy},
	{name: "pipes", text: "x|y\n1.5|20\n2.5|10\n7|30\n", want: xy},
	{name: "markdown", text: "```\n| x | y |\n|---|---|\n| 1.5 | 20 |\n| 2.5 | 10 |\n| 7 | 30 |\n```\n", want: xy},
	{name: "padding", text: " x , y\n 1.5 , \"20\" \n2.5,\u00a010\n7, 30\n", want: xy},
	{name: "comma and blank without header", text: "1.5, 20\n2.5, 10\n7, 30\n", want: nameless, note: "no_header"},
	{name: "semicolons without header", text: "1,5;20\n2,5;10\n7;30\n", want: nameless},
	{name: "blanks and decimal commas", text: "x y\n1,5 20\n2,5 10\n7,0 30\n", want: xy},
	{name: "aligned names with blanks", text: "town         x    y\nNew York   1.5   20\nRome       2.5   10\nLa Paz       7   30\n", want: xy},
	{name: "one column", text: "x\n1.5\n2.5\n7\n", want: "x: 1.5 / 2.5 / 7"},
	{name: "one column, no header", text: "1.5\n2.5\n7\n", want: "column_1: 1.5 / 2.5 / 7"},
	{name: "one column of decimal commas", text: "mass in kg\n1,5\n2,5\n7,25\n", want: "mass in kg: 1.5 / 2.5 / 7.25"},
	{name: "two columns of integers", text: "1,5\n2,5\n7,25\n", want: "column_1 column_2: 1 5 / 2 5 / 7 25"},
	{name: "quoted decimal commas", text: "x,y\n\"1,5\",20\n\"2,5\",10\n7,30\n", want: xy},
	{name: "quotes", text: "n,x,y\n\"a, \"\"b\"\"\nc\",1.5,20\n5\" disk,2.5,10\n\"d\" e,7,30\n", want: xy},
	{name: "other delimiters in text", text: "n,x,y\na;b;c;d,1.5,20\ne;f;g;h,2.5,10\ni;j;k;l,7,30\n", want: xy},
	{name: "prose in text", text: "n,x,y\na 1 2 3 b,1.5,20\nc 4 5 6 d,2.5,10\ne 7 8 9 f,7,30\n", want: xy},
	{name: "trailing separators", text: "x,y,,\n1.5,20,,\n2.5,10\n7,30,,,\n", want: xy},
	{name: "trailing separators on rows", text: "x,y\n1.5,20,\n2.5,10,\n7,30,\n", want: xy},
	{name: "trailing separator on header", text: "x,y,\n1.5,20\n2.5,10\n7,30\n", want: xy},
	{name: "bare thousands beside quoted decimal commas", text: "x,y\n1.000,1\n\"0,5\",2\n", want: "x y: 1000 1 / 0.5 2"},
	{name: "bare thousands by the given mark", text: "x,y\n1.000,1\n2.500,2\n", format: format{Decimal: "comma"}, want: "x y: 1000 1 / 2500 2"},
	{name: "thousands, transposed", text: "g;a;b\nx;1.000;0,5\ny;1;2\n", format: format{Transpose: true}, want: "x y: 1000 1 / 0.5 2", note: "id_column"},
	{name: "title with commas", text: "Sales, costs, and margins, 2024\n\nx,y\n1.5,20\n2.5,10\n7,30\n", want: xy, note: "title_lines"},
	{name: "title as wide as the table", text: "Sales, March\nx,y\n1.5,20\n2.5,10\n7,30\n", want: xy},
	{name: "title with a number", text: "Year,2024,\nn,x,y\na,1.5,20\nb,2.5,10\nc,7,30\n", want: xy},
	{name: "settings above", text: "Year,2024\nRun,7\n\nx,y\n1.5,20\n2.5,10\n7,30\n", want: xy},
	{name: "title above semicolons", text: "Report for May, 2024\nx;y\n1,5;20\n2,5;10\n7;30\n", want: xy},
	{name: "title without header", text: "My measurements\n1.5,20\n2.5,10\n7,30\n", want: nameless},
	{name: "title above blanks", text: "The data of May\nx y\n1.5 20\n2.5 10\n7 30\n", want: xy},
	{name: "comments", text: "# by me, today\n# more\nx,y\n1.5,20\n# pause\n2.5,10\n7,30\n", want: xy, note: "comment_lines"},
	{name: "header in a comment", text: "# x y\n1.5 20\n2.5 10\n7 30\n", want: xy},
	{name: "column named #", text: "#,x,y\n1,1.5,20\n2,2.5,10\n3,7,30\n", want: xy, note: "id_column"},
	{name: "cells that start with #", text: "colour,x,y\n#fff,1.5,20\n#a00,2.5,10\n#0b0,7,30\n", want: xy},
	{name: "units", text: "x,y\n(kg),(cm)\n1.5,20\n2.5,10\n7,30\n", want: xy, note: "second_header"},
	{name: "group headings", text: ",Size,\nn,x,y\na,1.5,20\nb,2.5,10\nc,7,30\n", want: xy},
	{name: "repeated header", text: "x,y\n1.5,20\n\ufeffx,y\n2.5,10\n\n7,30\n", want: xy, note: "repeated_header"},
	{name: "footnotes", text: "x,y\n1.5,20\n2.5,10\n7,30\n\nSource: census,\n(3 rows)\n", want: xy, note: "footnotes"},
	{name: "totals among numbers", text: "x,y\n1.5,20\n2.5,10\n7,30\nTotal,60\n", want: xy, note: "totals_row"},
	{name: "a firm named Total", text: "n,x,y\nBP,1.5,20\nEni,2.5,10\nTotal,7,35\n", want: "x y: 1.5 20 / 2.5 10 / 7 35", note: "totals_kept"},
	{name: "subtotal", text: "n,x,y\na,1.5,20\nSubtotal,2.5,10\nb,7,30\n", want: xy, note: "totals_kept"},
	{name: "unnamed sums", text: "x,y\n1.5,20\n2.5,10\n7,30\n11,60\n", want: xy + " / 11 60", note: "totals_kept"},
	{name: "data that starts 0, 1", text: "0,1\n1,0\n9.5,9\n", want: "column_1 column_2: 0 1 / 1 0 / 9.5 9"},
	{name: "years", text: "land,2019,2020\na,1.5,20\nb,2.5,10\nc,7,30\n", want: "2019 2020: 1.5 20 / 2.5 10 / 7 30", note: "numeric_header"},
	{name: "years alone", text: "2019,2020\n1.5,20\n2.5,10\n7,30\n", want: "2019 2020: 1.5 20 / 2.5 10 / 7 30"},
	{name: "a year among names", text: "x,2020\n1.5,20\n2.5,10\n7,30\n", want: "x 2020: 1.5 20 / 2.5 10 / 7 30"},
	{name: "positions", text: "0,1\n1.5,20\n2.5,10\n7.5,30\n", want: "0 1: 1.5 20 / 2.5 10 / 7.5 30"},
	{name: "positions and index", text: ",0,1\n0,1.5,20\n1,2.5,10\n2,7,30\n", want: "0 1: 1.5 20 / 2.5 10 / 7 30"},
	{name: "header forced", text: "5,3\n1.5,20\n2.5,10\n", format: format{Header: "yes"}, want: "5 3: 1.5 20 / 2.5 10"},
	{name: "header denied", text: "0,1\n1.5,20\n", format: format{Header: "no"}, want: "column_1 column_2: 0 1 / 1.5 20"},
	{name: "no header, with text", text: "1.5,20,a\n2.5,10,b\n7,30,a\n", want: nameless},
	{name: "no header, first cell missing", text: ",5\n1.5,20\n2.5,10\n7,30\n", want: nameless, note: "missing_rows"},
	{name: "R row names", text: "\"x\" \"y\"\n\"3\" 1.5 20\n\"1\" 2.5 10\n\"2\" 7 30\n", want: xy},
	{name: "names twice", text: "x,x,,x_2\n1,2,3,4\n9,7,5,3\n", want: "x x_3 column_3 x_2: 1 2 3 4 / 9 7 5 3", note: "renamed_columns"},
	{name: "spellings", text: "x,y\n+5,(12)\n−1e3,$1 000\n１２．５,\"-$1,234.50\"\n", want: "x y: 5 -12 / -1000 1000 / 12.5 -1234.5"},
	{name: "thousands by the column", text: "x\ty\n1.234\t1\n1.234.567\t2\n", want: "x y: 1234 1 / 1.234567e+06 2"},
	{name: "thousands by the file", text: "x;y\n1.234;0,5\n2.345;2\n", want: "x y: 1234 0.5 / 2345 2", note: "thousands"},
	{name: "decimals by the file", text: "x;y\n1.234;0.5\n2.345;2\n", want: "x y: 1.234 0.5 / 2.345 2"},
	{name: "three decimals", text: "x,y\n1.234,1\n2.345,2\n", want: "x y: 1.234 1 / 2.345 2"},
	{name: "a mark for each column", text: "x;y\n1.25;0,5\n2.345;2,125\n", want: "x y: 1.25 0.5 / 2.345 2.125"},
	{name: "mark given", text: "x;y\n1,234;1\n2,345;2\n", format: format{Decimal: "comma"}, want: "x y: 1.234 1 / 2.345 2"},
	{name: "big-endian", text: "\x00x\x00\n\x001\x00\n\x002\x00\n", want: "x: 1 / 2"},
	{name: "Windows-1252", text: "\x80,caf\xe9\n1,2\n3,5\n", want: "€ café: 1 2 / 3 5", note: "encoding"},
	{name: "encoding given", text: "\xe0,y\n1,2\n3,5\n", format: format{Encoding: "cp1251"}, want: "а y: 1 2 / 3 5"},
	{name: "gzip", text: gzipped("x,y\n1.5,20\n2.5,10\n7,30\n"), want: xy},
	{name: "dates", text: "when,date,order_date,x,y\n2024-01-02,20240102,45000,1.5,20\n3 Jan 2024,20240103,45001,2.5,10\n1/4/24,20240104,45002,7,30\n", want: xy, note: "date_columns"},
	{name: "keys", text: "StoreID,zip,Order No.,x,y\n4,10115,77,1.5,20\n4,80331,12,2.5,10\n9,20095,31,7,30\n", want: xy, note: "key_columns"},
	{name: "text key", text: "id,x,y\nA,1.5,20\nB,2.5,10\nC,7,30\n", want: xy, note: "id_column"},
	{name: "measurements named like keys", text: "id,index,date,paid\n0.5,3,4,1\n0.7,3,5,2\n1,4,6,3\n", want: "id index date paid: 0.5 3 4 1 / 0.7 3 5 2 / 1 4 6 3"},
	{name: "an earlier result", text: "x,y,cluster,distance\n1.5,20,1,0.1\n2.5,10,1,0.2\n7,30,2,0\n", want: xy, note: "result_columns"},
	{name: "transposed", text: "Genes\n\ngene,a,b,c\nx,1.5,2.5,7\ny,20,10,30\n", format: format{Transpose: true}, want: xy},
	{name: "transposed from R", text: "a\tb\tc\nx\t1,5\t2,5\t7\ny\t20\t10\t30\n", format: format{Transpose: true}, want: xy},
	{name: "transposed numbers", text: "1.5,2.5,7\n20,10,30\n", format: format{Transpose: true}, want: nameless},
	{name: "transposed without samples' names", text: "x,1.5,2.5,7\ny,20,10,30\n", format: format{Transpose: true}, want: xy},
}

func TestReadable(t *testing.T) {
	for _, c := range readable {
		t.Run(c.name, func(t *testing.T) {
			p, err := prepareText(t, c.text, c.format, options{Missing: datasets.MissingDrop})
			if err != nil {
				t.Fatal(err)
			}
			if got := shown(p); got != c.want || !strings.Contains(notesOf(p), c.note) {
				t.Fatalf("got %s\nwant %s with note %q\n%s", got, c.want, c.note, notesOf(p))
			}
			checkReplay(t, c.text, p)
			var written strings.Builder
			if err := p.Table.WriteCSV(t.Context(), &written); err != nil {
				t.Fatal(err)
			}
			back, err := prepareText(t, written.String(), format{Header: datasets.Header(strings.TrimPrefix(string(c.format.Header), "no"))}, options{Missing: datasets.MissingDrop})
			if err != nil || shown(back) != c.want {
				t.Errorf("does not read back (%v):\n%s", err, &written)
			}
		})
	}
}

// checkReplay reads a text by its stored format and prepares it by its stored
// recipe, as verifying a certificate does.
func checkReplay(tb testing.TB, text string, p *datasets.Prepared) {
	tb.Helper()
	table, err := readText(tb, text, throughJSON(tb, p.Table.Format()))
	if err != nil {
		tb.Fatal(err)
	}
	again, err := throughJSON(tb, p.Recipe).Apply(tb.Context(), table)
	if err != nil {
		tb.Fatal(err)
	}
	if !slices.Equal(again.Rows, p.Rows) || !slices.Equal(again.X.RawMatrix().Data, p.X.RawMatrix().Data) || again.Hash() != p.Hash() ||
		!slices.Equal(again.Weights, p.Weights) || !reflect.DeepEqual(table.Format(), p.Table.Format()) {
		tb.Errorf("the replay gives %s, not %s", shown(again), shown(p))
	}
}

func checkFault(t *testing.T, err error, code datasets.ErrorCode, line int, mentions string) {
	t.Helper()
	var fault *datasets.Error
	if !errors.As(err, &fault) || fault.Code != code || fault.Line != line || !strings.Contains(datasets.WithFlags(err.Error()), mentions) || fault.Remedy == "" {
		t.Errorf("got %#v\nwant %s on line %d with %q", err, code, line, mentions)
	}
}

func storedFormat(t *testing.T, text string) (f format) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &f); err != nil {
		t.Fatal(err)
	}
	return f
}

func TestRefused(t *testing.T) {
	const plain = "x,y\n1,2\n3,5\n4,9\n"
	for _, c := range []struct {
		name, text string
		format     format
		options    options
		code       datasets.ErrorCode
		line       int
		mentions   string
	}{
		{name: "empty", code: "empty"},
		{name: "blank", text: "\n \n,,\n", code: "empty"},
		{name: "picture", text: "\x89PNG\r\n\x1a\n\x00", code: "not_a_table", mentions: "PNG"},
		{name: "binary", text: strings.Repeat("\x00\x00\x00\x03ab", 9), code: "not_a_table"},
		{name: "cut gzip", text: gzipped(plain)[:25], code: "damaged"},
		{name: "cut long gzip", text: gzipped(plain + strings.Repeat("1,2\n", 9000))[:90], code: "damaged"},
		{name: "word", text: plain + "12O,1\n", code: "not_a_number", line: 5, mentions: `t.csv:5: column "x" has "12O"`},
		{name: "word in the first row", text: "n,x\na,1O\nb,2\nc,3\n", code: "not_a_number", line: 2},
		{name: "words in the first row", text: "n,x,y\na,unknown,unknown\nb,2,1\nc,3,5\n", code: "not_a_number", line: 2},
		{name: "infinity", text: plain + "1,-Inf\n", code: "not_a_number", line: 5},
		{name: "overflow", text: plain + "1,1e999\n", code: "not_a_number", line: 5},
		{name: "line after a line break", text: "n,x\n\"a\nb\",1\nc,2\nd,3\ne,f\n", code: "not_a_number", line: 6},
		{name: "transposed word", text: "g,a,b,c\nx,1,2,3\ny,4,o,5\n", format: format{Transpose: true}, code: "not_a_number", line: 3},
		{name: "short row", text: plain + "7\n1,2\n", code: "bad_row", line: 5},
		{name: "short first row", text: "x,y,z\n1,2\n3,4,5\n6,7,8\n", code: "bad_row", line: 2},
		{name: "short first row, no header", text: "1,2\n3,9,5\n6,1,8\n", code: "bad_row", line: 1},
		{name: "long row", text: plain + "7,1,5\n", code: "bad_row", line: 5},
		{name: "cut off", text: "n,x,y\na,1,2\nb,3,4\nNew Yo", code: "bad_row", line: 4},
		{name: "remark among rows", text: plain + "see the note\n1,2\n", code: "bad_row", line: 5},
		{name: "split cell before an empty one", text: "x,y,n\n1,2,a\n3,4,\n1,234,5,\n", code: "bad_row", line: 4},
		{name: "unquoted decimal commas", text: "x,y\n3,5,20\n2,5,10\n7,1,30\n", code: "bad_row", line: 2},
		{name: "too many names", text: "x,y,z\n1,2\n3,5\n4,1\n", code: "bad_row", line: 1},
		{name: "open quote", text: plain + "\"7,1\n2,3\n", code: "bad_row", line: 5, mentions: "quote"},
		{name: "open quote in the header", text: "\"x,y\n1,2\n", code: "bad_row", line: 1, mentions: "quote"},
		{name: "quote closed by another", text: "n,x\n\"a\",1\n\"b,2\n\"c\",3\n", code: "bad_row", line: 3, mentions: "quote"},
		{name: "long cell", text: plain + strings.Repeat("a", 1<<20+1) + ",1\n", code: "too_large", line: 5},
		{name: "doubtful mark", text: "x;y\n1.234;1\n2.345;2\n", code: "ambiguous", line: 2, mentions: "--decimal"},
		{name: "two marks", text: "x;y\n1.5;1\n2,5;2\n", code: "ambiguous", line: 3},
		{name: "wrong mark", text: "x;y\n1,5;1\n2,5;2\n", format: format{Decimal: "."}, code: "ambiguous", line: 2},
		{name: "two currencies", text: "x,y\n$1,1\n€2,2\n", code: "ambiguous", line: 3},
		{name: "some percent signs", text: "x,y\n0.5,1\n20%,2\n", code: "ambiguous", line: 3},
		{name: "doubtful header", text: "1,5,20\n3.5,1.5,2.5\n4.5,1.1,2.5\n3.1,1.5,2.2\n3.3,1.7,2.9\n9.5,1.5,2.5\n", code: "ambiguous", line: 1, mentions: "--header"},
		{name: "wavelengths", text: "nm,400,450,500\na,1,2,3\nb,2,1,4\nc,5,1,3\n", code: "ambiguous", line: 1, mentions: "--header"},
		{name: "numbers of genes", text: "7,672,3,55,9\n1.5,2,3,4,5\n2,1.5,4,3,1\n", code: "ambiguous", line: 1},
		{name: "wrong encoding", text: plain + "\xe9,1\n", format: format{Encoding: "utf8"}, code: "bad_option", line: 5},
		{name: "only text", text: "a,b\nu,v\nw,z\n", code: "no_columns", mentions: "--one-hot"},
		{name: "one row", text: "x,y\n1,2\n", code: "no_columns", mentions: "1 row"},
		{name: "many gaps", text: plain + "1,\n", code: "missing_values", line: 5, mentions: "--missing drop"},
		{name: "a gap", text: plain + plain[4:] + "?,1\n", options: options{Missing: "error"}, code: "missing_values", line: 8},
		{name: "misspelt", text: "price,y\n1,2\n3,5\n", options: options{Exclude: []string{"prise"}}, code: "unknown_column", mentions: `"price"?`},
		{name: "code for no column", text: plain, format: format{NA: []string{"z=0"}}, code: "unknown_column"},
		{name: "text chosen", text: "n,x\na,1\nb,2\n", options: options{Columns: []string{"n"}}, code: "not_a_number", line: 2, mentions: "--one-hot"},
		{name: "two roles", text: plain, options: options{Label: "x", Weights: "X"}, code: "bad_option"},
		{name: "negative weight", text: plain + "1,-1\n", options: options{Weights: "y"}, code: "bad_value", line: 5},
		{name: "negative log", text: plain + "1,-0.5\n", options: options{Log: true}, code: "bad_value", line: 5, mentions: "--log"},
		{name: "squares overflow", text: plain + "1,1e200\n", options: options{Scale: "none"}, code: "bad_value"},
		{name: "range overflows", text: plain + "1,1e308\n1,-1e308\n", code: "bad_value", line: 5},
		{name: "bad layout", text: plain, format: storedFormat(t, `{"layout": {"data_line": 1, "columns": 2000000000, "cells": 2000000000}}`), code: "bad_option"},
		{name: "wide layout", text: plain, format: storedFormat(t, `{"layout": {"data_line": 1, "columns": 999999, "cells": 999999}}`), code: "bad_option", mentions: "more columns"},
		{name: "wide grid", text: plain, format: storedFormat(t, `{"transpose": true, "layout": {"data_line": 1, "columns": 1, "cells": 1, "grid_columns": 999999}}`), code: "bad_option", mentions: "more columns"},
	} {
		t.Run(c.name, func(t *testing.T) {
			_, err := prepareText(t, c.text, c.format, c.options)
			checkFault(t, err, c.code, c.line, c.mentions)
		})
	}
}
