package compat

import (
	"flag"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

var record = flag.Bool("record", false, "add what is new to the lists in testdata")

// hold compares what the product offers with the list of what it has promised.
func hold(t *testing.T, list string, offered []string) {
	t.Helper()
	path := filepath.Join("testdata", list)
	promised := strings.FieldsFunc(string(read(t, path)), func(r rune) bool { return r == '\n' || r == '\r' })
	for _, line := range without(promised, offered) {
		t.Errorf("promised in %s, but removed or changed: %s", path, line)
	}
	added := without(offered, promised)
	if *record {
		all := without(append(promised, added...), nil)
		if err := os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o666); err != nil {
			t.Fatal(err)
		}
		return
	}
	for _, line := range added {
		t.Errorf("new; if it is meant to stay for good, run go test ./cmd/sdpclust/internal/compat -record: %s", line)
	}
}

// without returns the distinct lines that are not among the others, sorted.
func without(lines, others []string) []string {
	others = slices.Sorted(slices.Values(others))
	return slices.DeleteFunc(slices.Compact(slices.Sorted(slices.Values(lines))), func(line string) bool {
		_, found := slices.BinarySearch(others, line)
		return found
	})
}
