package testenv

import (
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"math"
	"os"
	"path/filepath"
	"strconv"
	"testing"
)

// DataVariable names the environment variable that points at the reference
// data: a folder that holds tables, messy, sdplib, pathological and netlib.
const DataVariable = "SDPCLUST_DATA"

// Path returns the path of a reference file, or skips the test if there is no
// reference data.
func Path(tb testing.TB, parts ...string) string {
	tb.Helper()
	root := os.Getenv(DataVariable)
	if root == "" {
		tb.Skip(DataVariable + " is not set")
	}
	return filepath.Join(root, filepath.Join(parts...))
}

// Records returns the lines of a reference CSV file, the header first.
func Records(tb testing.TB, parts ...string) [][]string {
	tb.Helper()
	file, err := os.Open(Path(tb, parts...))
	if err != nil {
		tb.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		tb.Fatal(err)
	}
	return records
}

// Cases returns each row of a reference CSV file, keyed by column name.
func Cases(tb testing.TB, parts ...string) []map[string]string {
	tb.Helper()
	records := Records(tb, parts...)
	cases := make([]map[string]string, len(records)-1)
	for i, record := range records[1:] {
		cases[i] = make(map[string]string, len(record))
		for j, name := range records[0] {
			cases[i][name] = record[j]
		}
	}
	return cases
}

// Problem reads a reference problem with a parser such as sdpa.Read, at that
// parser's default settings. The name may lack the file's ending .gz.
func Problem[P, S, W any](tb testing.TB, parse func(io.Reader, S) (P, W, error), folder, name string) P {
	tb.Helper()
	path := Path(tb, folder, name)
	data, err := os.ReadFile(path)
	if errors.Is(err, os.ErrNotExist) {
		data, err = os.ReadFile(path + ".gz")
	}
	if err != nil {
		tb.Fatal(err)
	}
	var defaults S
	p, _, err := parse(bytes.NewReader(data), defaults)
	if err != nil {
		tb.Fatalf("%s: %v", name, err)
	}
	return p
}

// Number returns the number in a cell of a table of answers, or NaN if it holds none.
func Number(cell string) float64 {
	if v, err := strconv.ParseFloat(cell, 64); err == nil {
		return v
	}
	return math.NaN()
}
