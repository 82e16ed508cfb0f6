package datasets

import (
	"context"
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/sdpclust/sdpclust/internal/memory"
)

// keptFile is the size up to which a file's bytes stay in memory.
const keptFile = 8 << 20

// store is an input's bytes, which can be read any number of times.
type store interface {
	size() int64
	// random opens the bytes for reading at any place.
	random() (readerAtCloser, error)
}

type readerAtCloser interface {
	io.ReaderAt
	io.Closer
}

// stream opens a store from its start.
func stream(data store) (io.ReadCloser, error) {
	r, err := data.random()
	if err != nil {
		return nil, err
	}
	return readCloser{io.NewSectionReader(r, 0, 1<<62), r}, nil
}

type readCloser struct {
	io.Reader
	io.Closer
}

// openStore keeps a pipe, or a file of up to so many bytes, and leaves others on disk.
func openStore(ctx context.Context, path string, most int64) (store, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = file.Close() }() // it was only read
	info, err := file.Stat()
	switch {
	case err != nil:
		return nil, err
	case info.Mode().IsRegular() && info.Size() > most:
		path, err = filepath.Abs(path)
		return onDisk{path, info.Size()}, err
	}
	return keep(ctx, file)
}

type onDisk struct {
	path   string
	length int64
}

func (f onDisk) size() int64                     { return f.length }
func (f onDisk) random() (readerAtCloser, error) { return os.Open(f.path) }

// kept is bytes in memory, in pieces so that growing never copies them. All
// pieces but the last have one length.
type kept [][]byte

const keptPiece = 1 << 20

func keptBytes(b []byte) kept { return kept{b} }

// keep reads r to its end.
func keep(ctx context.Context, r io.Reader) (kept, error) {
	var k kept
	for ctx.Err() == nil {
		if _, err := io.CopyN(keeper{&k}, r, keptPiece); errors.Is(err, io.EOF) {
			return k, nil
		} else if err != nil {
			return nil, err
		}
	}
	return nil, ctx.Err()
}

// keeper appends to kept bytes, until they take half of the memory.
type keeper struct{ bytes *kept }

func (w keeper) Write(p []byte) (n int, err error) {
	for k := w.bytes; n < len(p); {
		if len(*k) == 0 {
			*k = kept{nil} // grows on demand, for the many small inputs
		} else if len((*k)[len(*k)-1]) == keptPiece {
			if size := k.size(); len(*k)%16 == 0 && !memory.Fits(float64(size)) {
				return n, fault(CodeTooLarge, "", 0, "the input is over %s, which is as much of it as memory can hold", memory.Size(size)).
					fix("use a sample of the rows, or name an unpacked file, which needs less")
			}
			*k = append(*k, make([]byte, 0, keptPiece))
		}
		last := &(*k)[len(*k)-1]
		part := p[n:min(len(p), n+keptPiece-len(*last))]
		*last, n = append(*last, part...), n+len(part)
	}
	return n, nil
}

func (k kept) size() int64 {
	if len(k) == 0 {
		return 0
	}
	return int64(len(k)-1)*int64(len(k[0])) + int64(len(k[len(k)-1]))
}

func (k kept) random() (readerAtCloser, error) { return k, nil }
func (k kept) open() (io.ReadCloser, error)    { return stream(k) }

// Close does nothing.
func (k kept) Close() error { return nil }

// ReadAt implements io.ReaderAt.
func (k kept) ReadAt(p []byte, offset int64) (n int, err error) {
	if offset < 0 {
		return 0, errors.New("negative offset")
	}
	for size := k.size(); n < len(p); {
		if offset >= size {
			return n, io.EOF
		}
		piece := int64(len(k[0]))
		copied := copy(p[n:], k[offset/piece][offset%piece:])
		n, offset = n+copied, offset+int64(copied)
	}
	return n, nil
}
