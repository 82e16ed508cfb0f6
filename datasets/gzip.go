package datasets

import (
	"bufio"
	"compress/gzip"
	"errors"
	"io"
)

// members reads the members of a gzip file one after another. Zeros may follow
// them, as they do where a tape or a transfer has filled its last block.
type members struct {
	packed *bufio.Reader
	text   *gzip.Reader
}

func gunzip(data store) (io.ReadCloser, error) {
	file, err := stream(data)
	if err != nil {
		return nil, err
	}
	m := &members{packed: bufio.NewReaderSize(file, 64<<10), text: new(gzip.Reader)}
	if err := m.next(); err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return readCloser{m, file}, nil
}

// next starts a member, or returns io.EOF.
func (m *members) next() error {
	for {
		c, err := m.packed.ReadByte()
		if err != nil {
			return err
		}
		if c != 0 {
			break
		}
	}
	_ = m.packed.UnreadByte() // cannot fail after ReadByte
	err := m.text.Reset(m.packed)
	m.text.Multistream(false)
	return err
}

func (m *members) Read(p []byte) (n int, err error) {
	for n == 0 && err == nil && len(p) > 0 {
		n, err = m.text.Read(p)
		if errors.Is(err, io.EOF) {
			err = m.next()
		}
	}
	return n, err
}
