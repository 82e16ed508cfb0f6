package convert

import (
	"encoding/binary"
	"errors"
)

// The encodings of a page's values and levels.
const (
	encodingPlain           = 0
	encodingPlainDictionary = 2
	encodingRLE             = 3
	encodingBitPacked       = 4
	encodingDelta           = 5
	encodingDeltaLength     = 6
	encodingDeltaBytes      = 7
	encodingDictionary      = 8
	encodingStreamSplit     = 9
)

var errEncoding = errors.New("a page's values are not well formed")

// values holds values of a physical type end to end: each of width bytes, or with
// its own end if width is 0. Numbers have their least byte first, and a truth
// value takes a byte.
type values struct {
	textList
	width int
}

func (v *values) reset(width int) { v.data, v.ends, v.width = v.data[:0], v.ends[:0], width }

func (v *values) len() int {
	if v.width == 0 {
		return len(v.ends)
	}
	return len(v.data) / v.width
}

func (v *values) value(i int) []byte {
	if v.width == 0 {
		return v.at(i)
	}
	return v.data[i*v.width:][:v.width]
}

// push appends a value, or several of a fixed width, within a budget.
func (v *values) push(b *budget, value []byte) error {
	before := cap(v.data)
	if len(v.data)+len(value) > before {
		if err := b.spend(max(len(value), before/4)); err != nil {
			return err
		}
	}
	v.data = append(v.data, value...)
	if v.width == 0 {
		v.ends = append(v.ends, len(v.data))
	}
	return nil
}

// bitsAt returns the bits of an integer of up to 64 that starts at some bit. Those
// past the end are zeros.
func bitsAt(packed []byte, bit, width int) uint64 {
	var padded [9]byte
	from := packed[bit>>3:]
	if len(from) < len(padded) {
		copy(padded[:], from)
		from = padded[:]
	}
	return (binary.LittleEndian.Uint64(from)>>(bit&7) | uint64(from[8])<<(64-bit&7)) & (1<<width - 1)
}

// unpackBits fills dst with integers of up to 32 bits, which packed must hold.
func unpackBits(dst []uint32, packed []byte, width int) {
	mask, i := uint64(1)<<width-1, 0
	for bit := 0; i < len(dst) && bit>>3+8 <= len(packed); i, bit = i+1, bit+width {
		dst[i] = uint32(binary.LittleEndian.Uint64(packed[bit>>3:bit>>3+8]) >> (bit & 7) & mask)
	}
	for ; i < len(dst); i++ {
		dst[i] = uint32(bitsAt(packed, i*width, width))
	}
}

// decodeRuns fills dst from runs of equal integers and runs of packed ones.
func decodeRuns(dst []uint32, data []byte, width int) error {
	if width > 32 {
		return errEncoding
	}
	for c := (cursor{rest: data}); len(dst) > 0; {
		head := c.uvarint()
		n := int(min(head>>1, uint64(len(dst))))
		if head&1 == 0 {
			value := uint32(c.little((width + 7) / 8))
			for i := range dst[:n] {
				dst[i] = value
			}
		} else {
			n = min(8*n, len(dst))
			if packed := c.rest; c.take((n*width+7)/8) != nil {
				unpackBits(dst[:n], packed, width)
			}
		}
		dst = dst[n:]
		if c.err != nil {
			return c.err
		}
	}
	return nil
}

// isOneRun reports whether some runs start with n copies of a level.
func isOneRun(data []byte, n int, level uint32) bool {
	c := cursor{rest: data}
	head := c.uvarint()
	return head&1 == 0 && head>>1 >= uint64(n) && c.little(1) == uint64(level) && c.err == nil
}

// decodeOldLevels fills dst from the deprecated packing, whose highest bit is first.
func decodeOldLevels(dst []uint32, c *cursor, width int) error {
	packed := c.take((len(dst)*width + 7) / 8)
	clear(dst)
	for bit := 0; bit < len(dst)*width && c.err == nil; bit++ {
		dst[bit/width] = dst[bit/width]<<1 | uint32(packed[bit>>3]>>(7-bit&7)&1)
	}
	return c.err
}

// decodeDeltas fills dst from blocks of packed differences. The sums wrap around, so
// 32-bit values are right even from writers that take 33 bits for a difference.
func decodeDeltas(dst []int64, c *cursor) error {
	const largestBlock = 1 << 24
	block, parts, total, value := c.uvarint(), c.uvarint(), c.uvarint(), c.varint()
	if len(dst) == 0 {
		return nil
	}
	if c.err != nil || total != uint64(len(dst)) || parts == 0 || block == 0 || block > largestBlock || parts > block || block%(8*parts) != 0 {
		return errEncoding
	}
	each := int(block / parts)
	for dst[0], dst = value, dst[1:]; len(dst) > 0 && c.err == nil; {
		least, widths := c.varint(), c.take(int(parts))
		for k := 0; k < len(widths) && len(dst) > 0; k++ {
			packed, width, n := c.rest, int(widths[k]), min(each, len(dst))
			if width > 64 || len(packed) < (n*width+7)/8 {
				return errEncoding
			}
			for i := range dst[:n] {
				value += least + int64(bitsAt(packed, i*width, width))
				dst[i] = value
			}
			c.take(min(each*width/8, len(packed))) // the last part may lack its padding
			dst = dst[n:]
		}
	}
	return c.err
}

// decode reads n values of a column in any encoding but a dictionary's.
func (s *pageSource) decode(dst *values, l *leaf, encoding int, data []byte, n int) error {
	width := l.codec.width
	dst.reset(width)
	isInteger := l.physical == physicalInt32 || l.physical == physicalInt64
	switch {
	case n == 0:
		return nil
	case l.physical == physicalBoolean && (encoding == encodingPlain || encoding == encodingRLE):
		return s.decodeBooleans(dst, encoding, data, n)
	case encoding == encodingPlain && width == 0:
		return s.decodeByteArrays(dst, data, n)
	case encoding == encodingPlain, encoding == encodingStreamSplit && width > 0:
		if len(data)/width < n || encoding == encodingStreamSplit && len(data) != n*width {
			return errEncoding
		}
		if err := room(&s.memory, &dst.data, n*width, 1); err != nil {
			return err
		}
		if encoding == encodingPlain {
			copy(dst.data, data)
		} else {
			joinStreams(dst.data, data, width)
		}
		return nil
	case encoding == encodingDelta && isInteger:
		return s.decodeIntegers(dst, data, n)
	case (encoding == encodingDeltaLength || encoding == encodingDeltaBytes) && l.physical >= physicalBytes:
		return s.decodeSuffixes(dst, encoding == encodingDeltaBytes, data, n)
	}
	return unsupported("Parquet's encoding number %d for its type", encoding)
}

// joinStreams interleaves the first bytes of all values, their second bytes and so on.
func joinStreams(dst, data []byte, width int) {
	n := len(data) / width
	for k := range width {
		for i, b := range data[k*n:][:n] {
			dst[i*width+k] = b
		}
	}
}

func (s *pageSource) decodeBooleans(dst *values, encoding int, data []byte, n int) error {
	if err := fits("a page", 6*float64(n)); err != nil {
		return err
	}
	truths, c := make([]uint32, n), cursor{rest: data}
	if encoding == encodingRLE {
		c.fail(decodeRuns(truths, c.take(int(c.little(4))), 1))
	} else if c.take((n+7)/8) != nil {
		unpackBits(truths, data, 1)
	}
	for _, truth := range truths {
		dst.data = append(dst.data, byte(truth))
	}
	return c.err
}

func (s *pageSource) decodeByteArrays(dst *values, data []byte, n int) error {
	if len(data)/4 < n {
		return errEncoding
	}
	if err := errors.Join(room(&s.memory, &dst.data, len(data)-4*n, 1), room(&s.memory, &dst.ends, n, 8)); err != nil {
		return err
	}
	dst.reset(0)
	c := cursor{rest: data}
	for range n {
		dst.add(c.take(int(c.little(4))))
	}
	return c.err
}

func (s *pageSource) decodeIntegers(dst *values, data []byte, n int) error {
	if err := errors.Join(room(&s.memory, &s.deltas[0], n, 8), room(&s.memory, &dst.data, n*dst.width, 1)); err != nil {
		return err
	}
	err := decodeDeltas(s.deltas[0], &cursor{rest: data})
	for i, x := range s.deltas[0] {
		if dst.width == 4 {
			binary.LittleEndian.PutUint32(dst.data[4*i:], uint32(x))
		} else {
			binary.LittleEndian.PutUint64(dst.data[8*i:], uint64(x))
		}
	}
	return err
}

// decodeSuffixes reads byte arrays whose lengths come first, and before those, if
// they are shared, the lengths of the beginnings that each has from the last.
func (s *pageSource) decodeSuffixes(dst *values, shared bool, data []byte, n int) error {
	if err := errors.Join(room(&s.memory, &s.deltas[0], n, 8), room(&s.memory, &s.deltas[1], n, 16)); err != nil {
		return err
	}
	c, prefixes, lengths := &cursor{rest: data}, s.deltas[0], s.deltas[1]
	clear(prefixes)
	if shared {
		if err := decodeDeltas(prefixes, c); err != nil {
			return err
		}
	}
	if err := decodeDeltas(lengths, c); err != nil {
		return err
	}
	var value []byte
	for i := range n {
		if uint64(prefixes[i]) > uint64(len(value)) {
			return errEncoding
		}
		value = append(value[:prefixes[i]], c.take(int(lengths[i]))...)
		if c.err != nil || dst.width > 0 && len(value) != dst.width {
			return errEncoding
		}
		if err := dst.push(&s.memory, value); err != nil {
			return err
		}
	}
	return nil
}
