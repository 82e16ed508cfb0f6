package output

import (
	"bufio"
	"crypto/rand"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
)

// draftPrefix starts the name of every temporary file.
const draftPrefix = ".sdpclust-draft-"

// draft is a complete file that is not yet in its place.
type draft struct {
	dir string
	// A draft is either open and nameless, or closed and hidden at path.
	nameless *os.File
	path     string
	sum      checksum
}

// checksum tells whether a file is still as it was written.
type checksum struct {
	Size int64  `json:"size"`
	CRC  uint32 `json:"crc32"`
}

func (c *checksum) Write(p []byte) (int, error) {
	c.Size += int64(len(p))
	c.CRC = crc32.Update(c.CRC, crc32.IEEETable, p)
	return len(p), nil
}

func draftPath(dir string) string { return filepath.Join(dir, draftPrefix+rand.Text()) }

// writeDraft returns a draft in dir with what write wrote, safely on the disk.
func writeDraft(dir string, write func(io.Writer) error) (*draft, error) {
	d := &draft{dir: dir, nameless: openNameless(dir)}
	file := d.nameless
	if file == nil {
		var err error
		d.path = draftPath(dir)
		file, err = os.OpenFile(d.path, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
		if err != nil {
			return nil, err
		}
	}
	buffer := bufio.NewWriterSize(io.MultiWriter(file, &d.sum), 1<<16)
	err := write(buffer)
	if err == nil {
		err = buffer.Flush()
	}
	if err == nil {
		err = file.Sync()
	}
	if d.nameless == nil {
		if closeErr := file.Close(); err == nil {
			err = closeErr
		}
	}
	if err != nil {
		d.discard()
		return nil, err
	}
	return d, nil
}

// prepare readies the draft to be renamed to target. Giving it a hidden name may
// need disk space, which that rename does not. A file that it replaces hands on
// its permissions, so that private results stay private.
func (d *draft) prepare(target string) error {
	if file := d.nameless; file != nil {
		path := draftPath(d.dir)
		if err := linkNameless(file, path); err != nil {
			return err
		}
		d.nameless, d.path = nil, path
		if err := file.Close(); err != nil {
			return err
		}
	}
	if old, err := os.Lstat(target); err == nil && old.Mode().IsRegular() {
		_ = os.Chmod(d.path, old.Mode().Perm()) // not every file system has permissions
	}
	return nil
}

// discard removes a draft that has not been placed.
func (d *draft) discard() {
	if d.nameless != nil {
		_ = d.nameless.Close()
	}
	if d.path != "" {
		_ = os.Remove(d.path)
	}
	d.nameless, d.path = nil, ""
}

// probe fails unless a file with content can be written in dir.
func probe(dir string) error {
	d, err := writeDraft(dir, func(w io.Writer) error {
		_, err := w.Write([]byte{0})
		return err
	})
	if err == nil {
		d.discard()
	}
	return err
}
