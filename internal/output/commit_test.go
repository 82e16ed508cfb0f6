package output

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
)

func runOf(command string) Run {
	return Run{Command: command, Model: "model", Seal: "result", Author: func([]string) string { return "fit" }}
}

func runAs(t *testing.T, command, dir string, content files) []string {
	t.Helper()
	notes, err := stage(t, dir, content).Commit(runOf(command))
	must(t, err)
	return notes
}

// tree returns every file below dir, and "/" for each folder.
func tree(t *testing.T, dir string) files {
	t.Helper()
	all := files{}
	must(t, fs.WalkDir(os.DirFS(dir), ".", func(path string, e fs.DirEntry, err error) error {
		if err != nil || e.IsDir() {
			all[path] = "/"
			return err
		}
		content, err := os.ReadFile(filepath.Join(dir, path))
		all[path] = string(content)
		return err
	}))
	return all
}

// marked returns files that say which run they are from.
func marked(run string, names ...string) files {
	content := files{}
	for _, name := range names {
		content[name] = run + " " + name
	}
	return content
}

func TestEditedFileIsKept(t *testing.T) {
	dir := t.TempDir()
	for _, edit := range []string{"x", "longer"} {
		run(t, dir, files{"a": "1"})
		put(t, dir, "a", edit)
	}
	notes := run(t, dir, files{"a": "2"})
	expect(t, dir, files{"a": "2", "a.bak": "x", "a.bak2": "longer"})
	if len(notes) != 1 || !strings.Contains(notes[0], "a.bak2") {
		t.Errorf("notes: %q", notes)
	}
}

func TestAnotherCommandsRunIsKept(t *testing.T) {
	dir := t.TempDir()
	first, problems := marked("first", "model", "plot", "result"), marked("generated", "problem")
	run(t, dir, first)
	runAs(t, "generate", dir, problems)
	notes := runAs(t, "judge", dir, files{"result": "2"})
	expect(t, filepath.Join(dir, "fit.bak"), first)
	expect(t, dir, files{"result": "2", "problem": problems["problem"]})
	if len(notes) != 1 || !strings.Contains(notes[0], "fit.bak") {
		t.Errorf("notes: %q", notes)
	}
	// Each command still knows its own.
	runAs(t, "generate", dir, files{"other": "3"})
	expect(t, dir, files{"result": "2", "other": "3"})
}

func TestModelIsNeverDeletedWithoutSuccessor(t *testing.T) {
	dir := t.TempDir()
	first := marked("first", "model", "result")
	run(t, dir, first)
	run(t, dir, files{"result": "2"})
	expect(t, filepath.Join(dir, "fit.bak"), first)
	expect(t, dir, files{"result": "2"})
}

func TestListWithoutCommands(t *testing.T) {
	for command, kept := range map[string]bool{"fit": false, "judge": true} {
		dir := t.TempDir()
		put(t, dir, "a", "1")
		put(t, dir, manifestName, `{"format":1,"files":[{"name":"a","size":1,"crc32":2212294583}]}`)
		runAs(t, command, dir, files{"a": "2"})
		expect(t, dir, files{"a": "2"})
		if got := tree(t, dir)["fit.bak/a"] == "1"; got != kept {
			t.Errorf("%s: the earlier file is kept: %v", command, got)
		}
	}
}

// secondRun returns a folder with a first run, an edit and a file of the user's,
// and a second run that is ready to commit.
func secondRun(t *testing.T) (dir string, folder *Folder, first, second files) {
	dir = t.TempDir()
	first = marked("first", "a", "model", "old", "result", "z")
	second = marked("second", "a", "edited", "mine", "model", "new", "result", "z")
	written := marked("first", "edited")
	maps.Copy(written, first)
	run(t, dir, written)
	put(t, dir, "edited", "user edited")
	put(t, dir, "mine", "user mine")
	return dir, stage(t, dir, second), first, second
}

// A copy of the folder before a step is what a kill there would leave.
func TestKillAtEveryStep(t *testing.T) {
	for _, command := range []string{"fit", "judge"} {
		dir, folder, first, second := secondRun(t)
		var copies []string
		folder.beforeStep = func() error {
			copies = append(copies, t.TempDir())
			return os.CopyFS(copies[len(copies)-1], os.DirFS(dir))
		}
		_, err := folder.Commit(runOf(command))
		must(t, err)
		if len(copies) < len(first)+len(second) {
			t.Fatalf("only %d steps", len(copies))
		}
		precious := []string{"user edited", "user mine"}
		if command != "fit" {
			precious = slices.AppendSeq(precious, maps.Values(first))
		}
		for i, killed := range append(copies, dir) {
			t.Run(fmt.Sprint(command, i), func(t *testing.T) {
				expectOneRun(t, tree(t, killed), map[string]files{"first": first, "second": second})
				runAs(t, command, killed, marked("third", "model", "result"))
				expectRecovered(t, tree(t, killed), precious)
			})
		}
	}
}

func expectOneRun(t *testing.T, left files, runs map[string]files) {
	t.Helper()
	owner, _, _ := strings.Cut(left["model"], " ")
	if runs[owner] == nil {
		t.Fatalf("no model in %q", left)
	}
	for run, content := range runs {
		for name, text := range content {
			if there := left[name] == text; there && run != owner || !there && run == owner && left["result"] != "" {
				t.Errorf("with the %s model, %s of the %s run is there: %v", owner, name, run, there)
			}
		}
	}
}

func expectRecovered(t *testing.T, left files, precious []string) {
	t.Helper()
	maps.DeleteFunc(left, func(name, _ string) bool { return strings.HasPrefix(name, ".") })
	for _, text := range precious {
		if !slices.Contains(slices.Collect(maps.Values(left)), text) {
			t.Errorf("%q is lost", text)
		}
	}
	for name, text := range left {
		if !strings.Contains(name, "/") && (strings.HasPrefix(text, "first") || strings.HasPrefix(text, "second")) {
			t.Errorf("%s is stale: %q", name, text)
		}
	}
}

func TestFailureAtEveryStepIsUndone(t *testing.T) {
	for _, command := range []string{"fit", "judge"} {
		for failing := 0; ; failing++ {
			dir, folder, _, _ := secondRun(t)
			before, steps := tree(t, dir), 0
			maps.DeleteFunc(before, func(name, _ string) bool { return isDraft(name) })
			folder.beforeStep = func() error {
				steps++
				if steps > failing {
					return syscall.EIO
				}
				return nil
			}
			_, err := folder.Commit(runOf(command))
			if steps <= failing {
				break
			}
			if after := tree(t, dir); !errors.Is(err, syscall.EIO) || !maps.Equal(after, before) {
				t.Errorf("%s, step %d: %v, and the folder holds %q", command, failing, err, after)
			}
		}
	}
}

func TestCommitsTakeTurns(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("folders have no locks")
	}
	dir, runs := t.TempDir(), map[string]files{}
	var group sync.WaitGroup
	for i := range 6 {
		name := fmt.Sprint("run", i)
		runs[name] = marked(name, "a", "b", "model", "result", name)
		folder := stage(t, dir, runs[name])
		group.Go(func() {
			if notes, err := folder.Commit(runOf("fit")); err != nil || notes != nil {
				t.Error(notes, err)
			}
		})
	}
	group.Wait()
	expectOneRun(t, tree(t, dir), runs)
}
