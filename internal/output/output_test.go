package output

import (
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
)

func text(s string) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := io.WriteString(w, s)
		return err
	}
}

func fullDisk(w io.Writer) error {
	_, _ = w.Write(make([]byte, 1<<17))
	return syscall.ENOSPC
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

type files = map[string]string

func stage(t *testing.T, dir string, content files) *Folder {
	t.Helper()
	folder, err := OpenFolder(dir, nil)
	must(t, err)
	for name, s := range content {
		must(t, folder.Add(name, text(s)))
	}
	return folder
}

func run(t *testing.T, dir string, content files) []string {
	t.Helper()
	notes, err := stage(t, dir, content).Commit(runOf("fit"))
	must(t, err)
	return notes
}

func expect(t *testing.T, dir string, want files) {
	t.Helper()
	entries, err := os.ReadDir(dir)
	must(t, err)
	got := files{}
	for _, e := range entries {
		if e.Name() != manifestName && !e.IsDir() {
			content, err := os.ReadFile(filepath.Join(dir, e.Name()))
			must(t, err)
			got[e.Name()] = string(content)
		}
	}
	if !maps.Equal(got, want) {
		t.Errorf("the folder holds %q, want %q", got, want)
	}
}

func put(t *testing.T, dir, name, content string) string {
	t.Helper()
	path := filepath.Join(dir, name)
	must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}

func TestSecondRunRemovesOnlyOurUnchangedFiles(t *testing.T) {
	dir := t.TempDir()
	put(t, dir, "loadings.csv", "mine")
	put(t, dir, "report.html", "my page")
	run(t, dir, files{"a": "1", "stale": "1", "edited": "1"})
	put(t, dir, "edited", "2")
	notes := run(t, dir, files{"a": "2", "report.html": "2"})
	expect(t, dir, files{"a": "2", "edited": "2", "loadings.csv": "mine", "report.html": "2", "report.html.bak": "my page"})
	if len(notes) != 2 || !strings.Contains(notes[1], "report.html.bak") || !strings.Contains(notes[0], "left there") {
		t.Errorf("notes: %q", notes)
	}
}

func TestFailedWriteKeepsTheEarlierRun(t *testing.T) {
	dir := t.TempDir()
	run(t, dir, files{"a": "1", "b": "1"})
	folder := stage(t, dir, files{"a": "2"})
	if err := folder.Add("b", fullDisk); !errors.Is(err, syscall.ENOSPC) || !strings.Contains(err.Error(), folder.Path("b")) {
		t.Errorf("error: %v", err)
	}
	folder.Discard()
	expect(t, dir, files{"a": "1", "b": "1"})
}

func TestFailedCommitIsUndone(t *testing.T) {
	dir := t.TempDir()
	run(t, dir, files{"a": "1", "stale": "1"})
	folder := stage(t, dir, files{"a": "2", "b": "2", "c": "2"})
	must(t, os.Mkdir(folder.Path("c"), 0o700))
	if _, err := folder.Commit(runOf("fit")); !errors.Is(err, errIsFolder) {
		t.Errorf("error: %v", err)
	}
	expect(t, dir, files{"a": "1", "stale": "1"})
}

// What is in the folder before Commit is what a kill would leave.
func TestDraftsHaveNoName(t *testing.T) {
	dir := t.TempDir()
	file := openNameless(dir)
	if file == nil {
		t.Skip("this system has no nameless files")
	}
	must(t, file.Close())
	defer stage(t, dir, files{"a": "1"}).Discard()
	expect(t, dir, files{})
}

func TestDiscardRemovesTheFoldersItMade(t *testing.T) {
	root := t.TempDir()
	stage(t, filepath.Join(root, "a", "b"), files{"x": "1"}).Discard()
	if exists(filepath.Join(root, "a")) || !exists(root) {
		t.Error("the wrong folders are left")
	}
}

func TestInputsAreNeverReplaced(t *testing.T) {
	dir := t.TempDir()
	run(t, dir, files{"model.json": "1"})
	input := put(t, dir, "scores.csv", "mine")
	_, named := OpenFolder(dir, []string{"scores.csv"}, dir+"/./scores.csv")
	_, earlier := OpenFolder(dir, nil, filepath.Join(dir, "model.json"))
	_, single := OpenFile(input, input)
	folder, err := OpenFolder(dir, nil, input)
	must(t, err)
	for i, err := range []error{named, earlier, single, folder.Add("scores.csv", text("2"))} {
		if _, ok := errors.AsType[*InputError](err); !ok {
			t.Errorf("case %d: %v", i, err)
		}
	}
}

func TestBadPlacesAreFoundAtOnce(t *testing.T) {
	dir := t.TempDir()
	file := put(t, dir, "file", "")
	places := []string{file, filepath.Join(file, "below")}
	if runtime.GOOS != "windows" && os.Geteuid() != 0 {
		must(t, os.Mkdir(filepath.Join(dir, "locked"), 0o500))
		places = append(places, filepath.Join(dir, "locked", "below"))
	}
	for _, place := range places {
		if _, err := OpenFolder(place, nil); err == nil || !strings.Contains(err.Error(), place) {
			t.Errorf("%s: %v", place, err)
		}
	}
	for _, place := range []string{dir, filepath.Join(dir, "absent", "file")} {
		if _, err := OpenFile(place); err == nil {
			t.Errorf("%s was accepted", place)
		}
	}
}

func TestManifestCannotReachOutside(t *testing.T) {
	root := t.TempDir()
	dir := filepath.Join(root, "out")
	must(t, os.Mkdir(dir, 0o700))
	put(t, root, "empty", "")
	put(t, dir, manifestName, `{"format":1,"files":[{"name":"../empty","size":0,"crc32":0}]}`)
	run(t, dir, files{"a": "1"})
	expect(t, root, files{"empty": ""})
}

func TestFileIsWholeOrUntouched(t *testing.T) {
	dir := t.TempDir()
	path := put(t, dir, "a", "1")
	file, err := OpenFile(path)
	must(t, err)
	if err := file.Write(fullDisk); !errors.Is(err, syscall.ENOSPC) {
		t.Errorf("error: %v", err)
	}
	expect(t, dir, files{"a": "1"})
	must(t, file.Write(text("2")))
	expect(t, dir, files{"a": "2"})
	info, err := os.Stat(path)
	must(t, err)
	if runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("the mode became %v", info.Mode())
	}
}
