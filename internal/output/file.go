package output

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strconv"
)

// File is a single output file whose place has been checked.
type File struct {
	path, target string
	// stream opens a device, a pipe or a descriptor, which is written to, not replaced.
	stream func() (*os.File, error)
}

// descriptorName matches a descriptor, with the process that has it and its number.
var descriptorName = regexp.MustCompile(`^(?:/dev|/proc/(\d+)(?:/task/\d+)?)/fd/(\d+)$`)

// OpenFile checks, before any work is done, that path can be written and is
// neither an input nor part of a run's folder. It changes nothing. A symbolic
// link is followed, even to a file that does not exist yet.
func OpenFile(path string, inputs ...string) (*File, error) {
	target, err := follow(path)
	if err != nil {
		return nil, &Error{path, err}
	}
	f := &File{path: path, target: target}
	info, err := os.Stat(path)
	special := err == nil && !info.IsDir() && !info.Mode().IsRegular()
	if !special {
		if err := checkTarget(path, inputs); err != nil {
			return nil, err
		}
	}
	switch number, isOurs := ownDescriptor(target, info); {
	case isOurs:
		f.stream = func() (*os.File, error) { return openDescriptor(number, path) }
		err = f.write(func(io.Writer) error { return nil })
	case special || descriptorName.MatchString(target):
		f.stream, err = func() (*os.File, error) { return openAppending(path) }, nil
	default:
		err = checkReplaceable(target)
	}
	if err != nil {
		return nil, &Error{path, err}
	}
	return f, nil
}

func openAppending(path string) (*os.File, error) {
	return os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0)
}

// ownDescriptor returns the descriptor of this process that target names, or that
// a shell has tied to the same file. info is nil if there is no such file.
func ownDescriptor(target string, info fs.FileInfo) (number int, ok bool) {
	if parts := descriptorName.FindStringSubmatch(target); parts != nil {
		number, err := strconv.Atoi(parts[2])
		return number, err == nil && (parts[1] == "" || parts[1] == strconv.Itoa(os.Getpid()))
	}
	for i, standard := range []*os.File{os.Stdout, os.Stderr} {
		if open, err := standard.Stat(); err == nil && open.Mode().IsRegular() && os.SameFile(open, info) {
			return i + 1, true
		}
	}
	return 0, false
}

// follow returns the name that path's symbolic links lead to, whether or not a
// file has it. It stops at a descriptor, whose link is no name to write under.
func follow(path string) (string, error) {
	const mostLinks = 40 // as in Linux
	for range mostLinks {
		dir, name := filepath.Split(path)
		// Joining would cancel ".." against a link before the link is followed.
		if resolved, err := filepath.EvalSymlinks(dir + "."); err == nil {
			path = filepath.Join(resolved, name)
		}
		next, err := os.Readlink(path)
		if err != nil || descriptorName.MatchString(path) {
			return path, nil //nolint:nilerr // what is no link is the end
		}
		if !filepath.IsAbs(next) {
			next = filepath.Dir(path) + string(filepath.Separator) + next
		}
		path = next
	}
	return "", errLinkLoop
}

// checkReplaceable fails unless a file may be renamed to target.
func checkReplaceable(target string) error {
	dir, name := filepath.Split(target)
	// A rename would pass over the protection of a file that is read-only.
	file, err := os.OpenFile(target, os.O_WRONLY, 0)
	switch {
	case errors.Is(err, fs.ErrPermission):
		return err
	case err == nil:
		_ = file.Close()
		if name == manifestName || Holds(dir, name) {
			return errPartOfRun
		}
	}
	return probe(filepath.Dir(target))
}

// Occupied reports whether writing would replace a file.
func (f *File) Occupied() bool { return f.stream == nil && exists(f.target) }

// Write replaces the file by what write writes. After an error the file is as
// it was, unless it is a stream.
func (f *File) Write(write func(io.Writer) error) error {
	if err := f.write(write); err != nil {
		return &Error{f.path, err}
	}
	return nil
}

func (f *File) write(write func(io.Writer) error) error {
	if f.stream != nil {
		file, err := f.stream()
		if err != nil {
			return err
		}
		return errors.Join(write(file), file.Close())
	}
	dir := filepath.Dir(f.target)
	d, err := writeDraft(dir, write)
	if err != nil {
		return err
	}
	defer d.discard()
	if err := d.prepare(f.target); err != nil {
		return err
	}
	if err := os.Rename(d.path, f.target); err != nil {
		return err
	}
	syncDir(dir)
	return nil
}
