package cli

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report"
	"github.com/sdpclust/sdpclust/internal/memory/memtest"
	"github.com/sdpclust/sdpclust/internal/output"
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

func TestWhatMemoryCannotHoldIsRefused(t *testing.T) {
	dir := t.TempDir()
	wide, long := filepath.Join(dir, "wide.csv"), filepath.Join(dir, "long.csv")
	must(0, os.WriteFile(wide, []byte(blobs(30, 25_000, 3, 9)), 0o600))
	must(0, os.WriteFile(long, []byte(blobs(50_000, 30, 3, 9)), 0o600))
	out, model, longer := filepath.Join(dir, "out"), filepath.Join(dir, "model"), filepath.Join(dir, "longer.csv")
	must(0, os.WriteFile(longer, []byte("x0\n"+strings.Repeat("1.5\n", 400_000)), 0o600))
	succeed[struct{}](t, blobs(20, 1, 2, 9), "cluster", "-", "-k", "2", "--plot-format", "svg", "--out", model)
	for _, c := range []struct {
		refusal string
		args    []string
	}{
		{"leave out --out", []string{"cluster", wide, "-k", "29", "--out", out}},
		{"leave out --json", []string{"compare", wide, "-k", "29", "--json"}},
		{"400000 rows", []string{"predict", model, longer, "--out", out}},
		{"exporting the Peng-Wei", []string{"sdp", "export", "-", "-k", "3", "--relaxation", "peng-wei", "--output", out}},
		{"finding 2000 clusters", []string{"cluster", long, "-k", "2000", "-q", "29"}},
	} {
		t.Run(c.refusal, func(t *testing.T) {
			memtest.Leave(t, 60<<20)
			if r := run(t.Context(), blobs(700, 2, 2, 9), c.args...); r.exit != exitBadInput || !strings.Contains(r.stderr, c.refusal) {
				t.Errorf("exit %d: %s", r.exit, r.stderr)
			}
		})
	}
	if _, err := os.Stat(out); err == nil {
		t.Error("a refused run made its folder")
	}
}

func TestWritingHeedsInterrupt(t *testing.T) {
	dir := t.TempDir()
	for name, write := range map[string]func(context.Context, func(io.Writer) error) error{
		"folder": func(ctx context.Context, write func(io.Writer) error) error {
			_, err := new(app).save(ctx, must(output.OpenFolder(dir, nil)), inTurn([]report.File{{Name: "a", Write: write}}))
			return err
		},
		"file": func(ctx context.Context, write func(io.Writer) error) error {
			path := filepath.Join(dir, "a.gz")
			return (&fileFlag{path: path, file: must(output.OpenFile(path)), ctx: ctx}).write(write)
		},
	} {
		ctx, cancel := context.WithCancel(t.Context())
		var late error
		err := write(ctx, func(w io.Writer) error {
			cancel()
			_, late = io.WriteString(w, "more")
			return late
		})
		cancel()
		if late == nil || !errors.Is(err, context.Canceled) || len(snapshot(dir)) > 0 {
			t.Errorf("%s: %v, then %v", name, late, err)
		}
	}
}
