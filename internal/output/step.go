package output

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// step is one change to a folder, which can be undone.
type step struct {
	kind     stepKind
	from, to string
}

type stepKind int

const (
	rename stepKind = iota
	// link is a rename that also leaves the file under its old name, where the
	// system can, until another is renamed over it.
	link
	makeDir
	flush
)

// apply takes all the steps or none, and then deletes what they moved to hidden
// names. An error of before, which may be nil, counts as that of the next step.
func apply(steps []step, before func() error) error {
	for i, s := range steps {
		var err error
		if before != nil {
			err = before()
		}
		if err == nil {
			err = s.do()
		}
		if err != nil {
			for _, done := range slices.Backward(steps[:i]) {
				done.undo()
			}
			if isDraft(s.to) {
				return &Error{s.from, err}
			}
			return &Error{s.to, err}
		}
	}
	for _, s := range steps {
		if s.from != "" && isDraft(s.to) {
			_ = os.Remove(s.to) // hidden, and swept up by a later run
		}
	}
	return nil
}

func isDraft(path string) bool { return strings.HasPrefix(filepath.Base(path), draftPrefix) }

func (s step) do() error {
	switch s.kind {
	case makeDir:
		return os.Mkdir(s.to, 0o777)
	case flush:
		syncDir(s.to)
		return nil
	case link:
		if info, err := os.Lstat(s.from); err == nil && info.Mode().IsRegular() && os.Link(s.from, s.to) == nil {
			return nil
		}
	}
	return os.Rename(s.from, s.to)
}

func (s step) undo() {
	if s.kind == makeDir || s.kind != flush && os.Rename(s.to, s.from) == nil {
		_ = os.Remove(s.to) // a rename between two links of one file leaves both
	}
}

// syncDir flushes a folder's names to the disk, where the system can.
func syncDir(path string) {
	if dir, err := os.Open(path); err == nil {
		_ = dir.Sync()
		_ = dir.Close()
	}
}
