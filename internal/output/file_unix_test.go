//go:build linux || darwin

package output

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"testing"

	"golang.org/x/sys/unix"
)

func write(t *testing.T, path, content string) {
	t.Helper()
	file, err := OpenFile(path)
	must(t, err)
	must(t, file.Write(text(content)))
}

// inherited opens a file as a shell does for the program that it starts.
func inherited(t *testing.T, path string, mode int) (number int, name string) {
	t.Helper()
	number, err := unix.Open(path, mode, 0)
	must(t, err)
	t.Cleanup(func() { _ = unix.Close(number) })
	return number, fmt.Sprint("/dev/fd/", number)
}

func TestDescriptorsAreWrittenInPlace(t *testing.T) {
	dir := t.TempDir()
	_, appending := inherited(t, put(t, dir, "log", "1"), unix.O_WRONLY|unix.O_APPEND)
	write(t, appending, "2")
	alias := filepath.Join(t.TempDir(), "alias")
	must(t, os.Symlink(appending, alias))
	write(t, alias, "3")

	number, plain := inherited(t, put(t, dir, "plain", ""), unix.O_WRONLY)
	write(t, plain, "a")
	_, err := unix.Write(number, []byte("b"))
	must(t, err)

	_, reading := inherited(t, put(t, dir, "input", "mine"), unix.O_RDONLY)
	if _, err := OpenFile(reading); !errors.Is(err, errNotOpen) {
		t.Errorf("a descriptor for reading: %v", err)
	}
	expect(t, dir, files{"log": "123", "plain": "ab", "input": "mine"})
}

func TestDanglingLinksAreFollowed(t *testing.T) {
	root := t.TempDir()
	at := func(name string) string { return filepath.Join(root, name) }
	must(t, os.MkdirAll(at("deep/er"), 0o700))
	for name, target := range map[string]string{
		"short": "deep/er", "first": "short/second", "deep/er/second": "../file", "out": "made/here", "loop": "loop",
	} {
		must(t, os.Symlink(target, at(name)))
	}
	write(t, at("first"), "1")
	expect(t, at("deep"), files{"file": "1"})
	run(t, at("out/below"), files{"a": "2"})
	expect(t, at("made/here/below"), files{"a": "2"})
	if _, err := OpenFile(at("loop")); !errors.Is(err, errLinkLoop) {
		t.Errorf("a loop: %v", err)
	}
}

func TestSingleFileSparesRunsAndProtectedFiles(t *testing.T) {
	dir := t.TempDir()
	run(t, dir, files{"model": "1"})
	if _, err := OpenFile(filepath.Join(dir, "model")); !errors.Is(err, errPartOfRun) {
		t.Errorf("a run's file: %v", err)
	}
	protected := put(t, dir, "protected", "mine")
	must(t, os.Chmod(protected, 0o400))
	if _, err := OpenFile(protected); os.Geteuid() != 0 && !errors.Is(err, os.ErrPermission) {
		t.Errorf("a read-only file: %v", err)
	}
}
