package convert

import (
	"context"
	"errors"
	"fmt"
	"io/fs"

	"github.com/sdpclust/sdpclust/internal/memory"
)

// The kinds of fault, for errors.Is.
var (
	ErrDamaged     = errors.New("cut off or damaged")
	ErrTooLarge    = errors.New("too large")
	ErrUnsupported = errors.New("not supported")
	ErrChanged     = errors.New("the file has changed")
	ErrNotWorkbook = errors.New("this is a zip archive or another kind of document, not an .xlsx workbook")
	ErrNoSheet     = errors.New("there is no sheet")
)

// damaged blames the file for an error, unless the error names another cause.
func damaged(kind string, cause error) error {
	for _, known := range []error{ErrDamaged, ErrTooLarge, ErrUnsupported, ErrChanged, ErrNotWorkbook, ErrNoSheet, context.Canceled, context.DeadlineExceeded} {
		if errors.Is(cause, known) {
			return cause
		}
	}
	if _, unreadable := errors.AsType[*fs.PathError](cause); unreadable || cause == nil {
		return cause
	}
	return fmt.Errorf("the %s is %w (%.200q)", kind, ErrDamaged, cause.Error())
}

func unsupported(what string, args ...any) error {
	return fmt.Errorf("%s is %w", fmt.Sprintf(what, args...), ErrUnsupported)
}

// fits checks a need of memory before it is allocated.
func fits(what string, need float64) error {
	if memory.Fits(need) {
		return nil
	}
	return fmt.Errorf("%s is %w for the memory: it needs %s or more, and %s is available", what, ErrTooLarge, memory.Size(need), memory.Size(memory.Available()))
}

// budget counts memory that is taken bit by bit.
type budget struct {
	what         string
	used, vetted float64
}

// spend counts some bytes that are about to be taken. Whenever the sum has grown by
// a half, there must be room for a copy of it and for that growth.
func (b *budget) spend(bytes int) error {
	b.used += float64(bytes)
	if b.used <= b.vetted {
		return nil
	}
	b.vetted = 1.5 * b.used
	return fits(b.what, 2*b.used)
}

// resize returns a slice of n items whose content is undefined, in the place of s
// if that has room.
func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		return make([]T, n, n+n/16)
	}
	return s[:n]
}
