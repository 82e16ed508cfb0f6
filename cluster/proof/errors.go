package proof

import (
	"errors"
	"fmt"
)

// The errors of [Open] and [Reader.Verify] wrap one of these, unless the cause
// is the context's, the reader's or a matrix that is not valid.
var (
	// ErrFormat says that the file is no certificate, or one of a later release.
	ErrFormat = errors.New("not a certificate that this release can read")
	// ErrInvalid says that the certificate does not prove its claim about the table.
	ErrInvalid = errors.New("the certificate is not valid")
	// ErrTooLarge says that the memory is too small for a check, or that an exact
	// one is past its limits. It is no verdict.
	ErrTooLarge = errors.New("the proof is too large for the available memory")
)

func invalid(format string, args ...any) error {
	return fmt.Errorf("%w: %s", ErrInvalid, fmt.Sprintf(format, args...))
}
