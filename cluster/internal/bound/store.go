package bound

import (
	"fmt"
	"os"
	"slices"
	"sync"

	"github.com/sdpclust/sdpclust/cluster/proof"
)

// storeBytes of proofs stay in memory. The rest go to a temporary file: those of
// a million rows take about a gigabyte.
const storeBytes = 128 << 20

// record is an encoded tree, in memory or at an offset of the store's file.
type record struct {
	bytes          []byte
	offset, length int64
}

// store keeps trees until the certificate is written.
type store struct {
	mutex     sync.Mutex
	room, end int64
	file      *os.File
}

func (s *store) put(tree *proof.Node) (record, error) {
	encoded, err := tree.Encode()
	if err != nil {
		return record{}, err
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	length := int64(len(encoded))
	if length <= s.room {
		s.room -= length
		return record{bytes: slices.Clone(encoded)}, nil
	}
	if s.file == nil {
		s.file, err = os.CreateTemp("", "sdpclust-proofs-")
		if err != nil {
			return record{}, scratchError(err)
		}
		// Where an open file can be removed, not even a kill leaves it behind.
		_ = os.Remove(s.file.Name())
	}
	if _, err := s.file.WriteAt(encoded, s.end); err != nil {
		return record{}, scratchError(err)
	}
	s.end += length
	return record{offset: s.end - length, length: length}, nil
}

func scratchError(err error) error {
	return fmt.Errorf("the proofs cannot be kept until the certificate is written: %w; set TMPDIR to a folder with room", err)
}

// get returns a record's tree. That of the zero record proves nothing.
func (s *store) get(r record) ([]byte, error) {
	switch {
	case r.bytes != nil:
		return r.bytes, nil
	case r.length == 0:
		return new(proof.Node).Encode()
	}
	encoded := make([]byte, r.length)
	if _, err := s.file.ReadAt(encoded, r.offset); err != nil {
		return nil, scratchError(err)
	}
	return encoded, nil
}

func (s *store) close() {
	if s.file != nil {
		_ = s.file.Close()
		_ = os.Remove(s.file.Name())
	}
}
