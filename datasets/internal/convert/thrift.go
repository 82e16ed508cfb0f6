package convert

import (
	"encoding/binary"
	"errors"
	"iter"
)

var errShort = errors.New("some data ends early")

// cursor takes bytes from the front of some. After its first fault it gives only
// zeros, so that a caller need check err only before it uses them.
type cursor struct {
	rest []byte
	err  error
}

func (c *cursor) fail(err error) {
	c.rest = nil
	if c.err == nil {
		c.err = err
	}
}

// take returns n bytes, or nil if there are fewer.
func (c *cursor) take(n int) []byte {
	if n < 0 || n > len(c.rest) {
		c.fail(errShort)
		return nil
	}
	taken := c.rest[:n]
	c.rest = c.rest[n:]
	return taken
}

// little reads an unsigned integer of up to 8 bytes, the least first.
func (c *cursor) little(bytes int) uint64 {
	var padded [8]byte
	copy(padded[:], c.take(bytes))
	return binary.LittleEndian.Uint64(padded[:])
}

func (c *cursor) uvarint() uint64 {
	x, n := binary.Uvarint(c.rest)
	if n <= 0 {
		c.fail(errShort)
		return 0
	}
	c.rest = c.rest[n:]
	return x
}

func (c *cursor) varint() int64 {
	x := c.uvarint()
	return int64(x>>1) ^ -int64(x&1)
}

// thrift reads Thrift's compact protocol, in which Parquet's footer and the
// headers of its pages are written.
type thrift struct {
	cursor
	// kind is the type of the value that comes next, or 0 once it has been read.
	kind  byte
	depth int
}

// The types of values.
const (
	thriftTrue = 1 + iota
	thriftFalse
	thriftByte
	thriftI16
	thriftI32
	thriftI64
	thriftDouble
	thriftBinary
	thriftList
	thriftSet
	thriftMap
	thriftStruct
	thriftUUID
)

var errThrift = errors.New("its metadata is not well formed")

func newThrift(data []byte) *thrift { return &thrift{cursor: cursor{rest: data}, kind: thriftStruct} }

// expect reports whether the next value has one of a range of types.
func (t *thrift) expect(first, last byte) bool {
	const deepest = 32
	if t.kind < first || t.kind > last || t.depth > deepest {
		t.fail(errThrift)
	}
	t.kind = 0
	return t.err == nil
}

func (t *thrift) integer() int {
	t.expect(thriftI16, thriftI64)
	return int(t.varint())
}

func (t *thrift) boolean() bool {
	value := t.kind == thriftTrue
	return t.expect(thriftTrue, thriftFalse) && value
}

func (t *thrift) binary() []byte {
	t.expect(thriftBinary, thriftBinary)
	return t.take(int(t.uvarint()))
}

// fields yields the numbers of a struct's fields, and passes over each value that
// the loop does not read.
func (t *thrift) fields() iter.Seq[int] {
	return func(yield func(int) bool) {
		t.expect(thriftStruct, thriftStruct)
		t.depth++
		for id, head := 0, t.little(1); head != 0; head = t.little(1) {
			id += int(head >> 4)
			if head>>4 == 0 {
				id = int(t.varint())
			}
			t.kind = byte(head & 15)
			if !yield(id) {
				return
			}
			t.skip()
		}
		t.depth--
	}
}

// items is fields for a list.
func (t *thrift) items() iter.Seq[int] {
	return func(yield func(int) bool) {
		t.expect(thriftList, thriftSet)
		head := t.little(1)
		n := head >> 4
		if n == 15 {
			n = t.uvarint()
		}
		t.depth++
		for i := uint64(0); i < n && t.err == nil; i++ {
			t.kind = max(byte(head&15), thriftByte)
			if !yield(int(i)) { // a truth value takes a byte here
				return
			}
			t.skip()
		}
		t.depth--
	}
}

func (t *thrift) skip() {
	switch t.kind {
	case 0, thriftTrue, thriftFalse:
	case thriftByte:
		t.take(1)
	case thriftI16, thriftI32, thriftI64:
		t.integer()
	case thriftDouble:
		t.take(8)
	case thriftUUID:
		t.take(16)
	case thriftBinary:
		t.binary()
	case thriftList, thriftSet:
		t.items()(func(int) bool { return true })
	case thriftStruct:
		t.fields()(func(int) bool { return true })
	default: // Parquet has no maps
		t.fail(errThrift)
	}
	t.kind = 0
}
