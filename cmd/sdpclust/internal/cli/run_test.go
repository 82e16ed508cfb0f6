package cli

import (
	"bytes"
	"context"
	"encoding/csv"
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/datasets"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

type result struct {
	exit           int
	stdout, stderr string
}

func run(ctx context.Context, stdin string, args ...string) result {
	var stdout, stderr bytes.Buffer
	exit := Run(ctx, args, strings.NewReader(stdin), &stdout, &stderr)
	return result{exit, stdout.String(), stderr.String()}
}

// succeed runs a command with --json and decodes what it prints.
func succeed[T any](t *testing.T, stdin string, args ...string) T {
	t.Helper()
	r := run(t.Context(), stdin, append(args, "--json")...)
	var summary T
	if err := json.Unmarshal([]byte(r.stdout), &summary); r.exit != 0 || err != nil {
		t.Fatalf("%v: exit %d, %v\n%s", args, r.exit, err, r.stderr)
	}
	return summary
}

func near[F ~float64](t *testing.T, name string, got, want F, tolerance float64) {
	t.Helper()
	if !(math.Abs(float64(got-want)) <= tolerance*max(1, math.Abs(float64(want)))) {
		t.Errorf("%s = %.12g, want %.12g", name, got, want)
	}
}

func sameClustering(t *testing.T, got, want study.Summary) {
	t.Helper()
	if !slices.Equal(got.Assignments, want.Assignments) {
		t.Errorf("assignments %v, want %v", got.Assignments, want.Assignments)
	}
	near(t, "wssd", got.WSSD, want.WSSD, 1e-6)
}

func parseCSV(text string) [][]string { return must(csv.NewReader(strings.NewReader(text)).ReadAll()) }

func example(name string) [][]string { return parseCSV(string(must(datasets.ExampleCSV(name)))) }

func csvText(records [][]string) string {
	var text strings.Builder
	must(0, csv.NewWriter(&text).WriteAll(records))
	return text.String()
}

func readFile(parts ...string) string { return string(must(os.ReadFile(filepath.Join(parts...)))) }

// snapshot returns the content of every file in a folder.
func snapshot(dir string) map[string]string {
	files := map[string]string{}
	for _, entry := range must(os.ReadDir(dir)) {
		files[entry.Name()] = readFile(dir, entry.Name())
	}
	return files
}

// blobs returns Gaussian groups at the given distance along an axis each.
func blobs(rows, columns, groups int, distance float64) string {
	rng := rand.New(rand.NewPCG(7, 7))
	records := make([][]string, rows+1)
	for j := range columns {
		records[0] = append(records[0], "x"+strconv.Itoa(j))
		for i := range rows {
			v := rng.NormFloat64()
			if i%groups == j {
				v += distance
			}
			records[i+1] = append(records[i+1], strconv.FormatFloat(v, 'f', 4, 64))
		}
	}
	return csvText(records)
}
