package main

import (
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

const top = "../../../.."

// page is a Markdown file, cut into its fenced blocks and the rest.
type page struct {
	path   string
	prose  string
	blocks []block
}

type block struct {
	language, text string
	line           int
	// adjoins is set if only blank lines part it from the block before.
	adjoins bool
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(top, path))
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

// files returns the repository's files whose names end with suffix.
func files(t *testing.T, suffix string) []string {
	t.Helper()
	var paths []string
	err := fs.WalkDir(os.DirFS(top), ".", func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			return err
		case entry.IsDir() && path != "." && strings.ContainsAny(entry.Name()[:1], "._"):
			return fs.SkipDir
		case strings.HasSuffix(path, suffix):
			paths = append(paths, path)
		}
		return nil
	})
	if err != nil || len(paths) == 0 {
		t.Fatalf("no file ends with %s: %v", suffix, err)
	}
	return paths
}

func readPage(t *testing.T, path string) page {
	t.Helper()
	p := page{path: path}
	var open *block
	adjoins := false
	for i, line := range strings.Split(read(t, path), "\n") {
		language, fence := strings.CutPrefix(line, "```")
		switch {
		case fence && open == nil:
			open = &block{language: language, line: i + 1, adjoins: adjoins}
		case fence:
			p.blocks, open, adjoins = append(p.blocks, *open), nil, true
		case open != nil:
			open.text += line + "\n"
		default:
			p.prose += line + "\n"
			adjoins = adjoins && line == ""
		}
	}
	if open != nil {
		t.Fatalf("%s:%d: the block is never closed", path, open.line)
	}
	return p
}

func TestReferenceIsCurrent(t *testing.T) {
	want, err := currentPage(filepath.Join(top, referencePage))
	if err != nil {
		t.Fatal(err)
	}
	if read(t, referencePage) != want {
		t.Errorf("%s differs from the commands' help; run: go run ./cmd/sdpclust/internal/manual", referencePage)
	}
}

var (
	link    = regexp.MustCompile(`\]\(([^)#:\s]*)(?:#([^)\s]+))?\)`)
	heading = regexp.MustCompile(`(?m)^#+ (.*)$`)
)

func TestLinksLeadSomewhere(t *testing.T) {
	for _, path := range files(t, ".md") {
		for _, parts := range link.FindAllStringSubmatch(readPage(t, path).prose, -1) {
			target, fragment := path, parts[2]
			if parts[1] != "" {
				target = filepath.Join(filepath.Dir(path), parts[1])
			}
			if _, err := os.Stat(filepath.Join(top, target)); err != nil {
				t.Errorf("%s links to %s, which does not exist", path, target)
			} else if fragment != "" && !slices.ContainsFunc(heading.FindAllStringSubmatch(readPage(t, target).prose, -1),
				func(h []string) bool { return anchor(h[1]) == fragment }) {
				t.Errorf("%s links to #%s, which is no heading of %s", path, fragment, target)
			}
		}
	}
}

func TestReadmeListsEveryPage(t *testing.T) {
	readme := read(t, "README.md")
	for _, path := range files(t, ".md") {
		if strings.HasPrefix(path, "docs/") && !strings.Contains(readme, "]("+path+")") {
			t.Errorf("README.md does not link to %s", path)
		}
	}
}
