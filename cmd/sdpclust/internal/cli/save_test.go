package cli

import (
	"os"
	"path/filepath"
	"regexp"
	"testing"
)

// Release 0.1.0 lists a folder's files without their command.
func TestFoldersOfTheFirstReleaseAreKnown(t *testing.T) {
	table, model := blobs(30, 3, 3, 9), t.TempDir()
	succeed[struct{}](t, table, "cluster", "-", "-k", "3", "--plot-format", "svg", "--out", model)
	for _, args := range [][]string{
		{"cluster", "-", "-k", "3", "--plot-format", "svg"}, {"compare", "-", "-k", "3", "--plot-format", "svg"},
		{"certify", "-", "-k", "3", "--plot-format", "svg"}, {"select", "-", "-k", "4", "--plot-format", "svg"}, {"predict", model, "-"},
	} {
		dir := t.TempDir()
		args = append(args, "--out", dir)
		succeed[struct{}](t, table, args...)
		before, list := len(snapshot(dir)), filepath.Join(dir, ".sdpclust-files.json")
		unsigned := regexp.MustCompile(`"command":"\w+",`).ReplaceAllString(readFile(list), "")
		must(0, os.WriteFile(list, []byte(unsigned), 0o600))
		succeed[struct{}](t, table, args...)
		if after := must(os.ReadDir(dir)); len(after) != before {
			t.Errorf("%s did not know its own files: %v", args[0], after)
		}
	}
}
