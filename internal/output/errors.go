package output

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// Error reports a file or folder that cannot be written.
type Error struct {
	Path string
	Err  error
}

// Error names the path once, whichever temporary name the cause was about.
func (e *Error) Error() string {
	cause := e.Err
	if path, ok := errors.AsType[*fs.PathError](cause); ok {
		cause = path.Err
	} else if link, ok := errors.AsType[*os.LinkError](cause); ok {
		cause = link.Err
	}
	return fmt.Sprintf("cannot write %s: %v", e.Path, cause)
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// InputError reports that writing would replace or remove an input.
type InputError struct{ Input string }

// Error names the input and the way out.
func (e *InputError) Error() string {
	return e.Input + " is an input, and the output would replace it; write to another place"
}

var (
	errIsFolder  = errors.New("it is a folder")
	errNotFolder = errors.New("it is a file, not a folder")
	errLinkLoop  = errors.New("its symbolic links lead in a circle")
	errNotOpen   = errors.New("it is not open for writing")
	errPartOfRun = errors.New("it is part of the results saved in that folder; name another file")
)

// checkTarget fails if path is a folder, or one of the inputs under any name.
func checkTarget(path string, inputs []string) error {
	target, err := os.Stat(path)
	if err != nil {
		return nil //nolint:nilerr // nothing is there to lose, and the write reports any other trouble
	}
	if target.IsDir() {
		return &Error{path, errIsFolder}
	}
	for _, input := range inputs {
		if info, err := statInput(input); err == nil && os.SameFile(target, info) {
			return &InputError{path}
		}
	}
	return nil
}

// statInput knows "-" as standard input, which a shell may have tied to a file.
func statInput(input string) (fs.FileInfo, error) {
	if input == "-" {
		return os.Stdin.Stat()
	}
	return os.Stat(input)
}
