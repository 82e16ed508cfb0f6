package convert

import (
	"encoding/binary"
	"errors"
	"io"
	"math"
)

// footer is the metadata at the end of a Parquet file. The numbers of the fields
// below are those of the format's parquet.thrift.
type footer struct {
	schema []schemaElement
	rows   int
	groups []rowGroup
	// properties holds what the writer added, by key.
	properties map[string][]byte
	memory     budget
}

// schemaElement is a column or a group of them.
type schemaElement struct {
	name                         string
	physical, length, repetition int
	children                     int
	logical                      logicalType
}

type rowGroup struct {
	rows   int
	chunks []chunk
}

// chunk is where the pages of one column of a row group lie.
type chunk struct {
	codec, physical int
	start, size     int
}

// The physical types.
const (
	physicalBoolean = iota
	physicalInt32
	physicalInt64
	physicalInt96
	physicalFloat
	physicalDouble
	physicalBytes
	physicalFixed
	physicalNone = -1
)

// logicalType says what the values of a physical type stand for.
type logicalType struct {
	kind logicalKind
	// scale is a decimal's digits after the point, or the like for the seconds of
	// a time: 3 for milliseconds.
	scale int
	// period is the frequency of pandas' periods.
	period string
}

type logicalKind uint8

const (
	logicalNone logicalKind = iota
	logicalUnsigned
	logicalDecimal
	logicalHalf
	logicalDate
	logicalClock
	logicalTimestamp
	logicalInterval
	logicalDuration
	logicalPeriod
)

const magic = "PAR1"

func readFooter(r io.ReaderAt, size int64) (*footer, error) {
	var tail [8]byte
	if size < int64(len(magic)+len(tail)) {
		return nil, errShort
	}
	if err := readAt(r, tail[:], size-8); err != nil {
		return nil, err
	}
	length := int64(binary.LittleEndian.Uint32(tail[:]))
	switch {
	case string(tail[4:]) == "PARE":
		return nil, errEncrypted
	case string(tail[4:]) != magic || length > size-12:
		return nil, errors.New("it does not end as a Parquet file does")
	}
	if err := fits("the Parquet file's metadata", float64(length)); err != nil {
		return nil, err
	}
	data := make([]byte, length)
	if err := readAt(r, data, size-8-length); err != nil {
		return nil, err
	}
	f, t := &footer{properties: map[string][]byte{}, memory: budget{what: "the Parquet file's metadata"}}, newThrift(data)
	f.read(t)
	return f, t.err
}

var errEncrypted = unsupported("an encrypted Parquet file")

func readAt(r io.ReaderAt, p []byte, offset int64) error {
	if n, err := r.ReadAt(p, offset); n < len(p) {
		return err
	}
	return nil
}

// each reads a list, of which every item will take some memory.
func (f *footer) each(t *thrift, bytes int, read func()) {
	for range t.items() {
		if err := f.memory.spend(bytes); err != nil {
			t.fail(err)
		}
		read()
	}
}

func (f *footer) read(t *thrift) {
	for id := range t.fields() {
		switch id {
		case 2:
			f.each(t, 256, func() { f.schema = append(f.schema, readSchemaElement(t)) })
		case 3:
			f.rows = t.integer()
		case 4:
			f.each(t, 32, func() { f.groups = append(f.groups, f.readGroup(t)) })
		case 5:
			f.each(t, 64, func() { f.readProperty(t) })
		}
	}
}

func (f *footer) readProperty(t *thrift) {
	var key, value []byte
	for id := range t.fields() {
		switch id {
		case 1:
			key = t.binary()
		case 2:
			value = t.binary()
		}
	}
	f.properties[string(key)] = value
}

func (f *footer) readGroup(t *thrift) (g rowGroup) {
	for id := range t.fields() {
		switch id {
		case 1:
			f.each(t, 40, func() { g.chunks = append(g.chunks, readChunk(t)) })
		case 3:
			g.rows = t.integer()
		}
	}
	return g
}

func readChunk(t *thrift) (c chunk) {
	for id := range t.fields() {
		switch id {
		case 1:
			if len(t.binary()) > 0 {
				t.fail(unsupported("a Parquet file whose columns lie in other files"))
			}
		case 3:
			c = readChunkPlace(t)
		case 8:
			t.fail(errEncrypted)
		}
	}
	return c
}

func readChunkPlace(t *thrift) chunk {
	c := chunk{start: math.MaxInt}
	for id := range t.fields() {
		switch id {
		case 1:
			c.physical = t.integer()
		case 4:
			c.codec = t.integer()
		case 7:
			c.size = t.integer()
		case 9, 11: // the first page of data, and the dictionary
			if offset := t.integer(); offset >= len(magic) {
				c.start = min(c.start, offset)
			}
		}
	}
	return c
}

// convertedTypes are the annotations that came before logical types.
var convertedTypes = map[int]logicalType{
	5: {kind: logicalDecimal}, 6: {kind: logicalDate},
	7: {kind: logicalClock, scale: 3}, 8: {kind: logicalClock, scale: 6},
	9: {kind: logicalTimestamp, scale: 3}, 10: {kind: logicalTimestamp, scale: 6},
	11: {kind: logicalUnsigned}, 12: {kind: logicalUnsigned}, 13: {kind: logicalUnsigned}, 14: {kind: logicalUnsigned},
	21: {kind: logicalInterval},
}

func readSchemaElement(t *thrift) schemaElement {
	e := schemaElement{physical: physicalNone}
	var converted logicalType
	scale := 0
	for id := range t.fields() {
		switch id {
		case 1:
			e.physical = t.integer()
		case 2:
			e.length = t.integer()
		case 3:
			e.repetition = t.integer()
		case 4:
			e.name = string(t.binary())
		case 5:
			e.children = t.integer()
		case 6:
			converted = convertedTypes[t.integer()]
		case 7:
			scale = t.integer()
		case 10:
			for member := range t.fields() {
				e.logical = readLogicalType(t, member)
			}
		}
	}
	if converted.kind == logicalDecimal {
		converted.scale = scale
	}
	if e.logical.kind == logicalNone {
		e.logical = converted
	}
	return e
}

var logicalKinds = map[int]logicalKind{5: logicalDecimal, 6: logicalDate, 7: logicalClock, 8: logicalTimestamp, 10: logicalUnsigned, 15: logicalHalf}

func readLogicalType(t *thrift, member int) logicalType {
	l := logicalType{kind: logicalKinds[member]}
	for id := range t.fields() {
		switch {
		case l.kind == logicalDecimal && id == 1:
			l.scale = t.integer()
		case l.kind == logicalUnsigned && id == 2 && t.boolean():
			l.kind = logicalNone
		case (l.kind == logicalClock || l.kind == logicalTimestamp) && id == 2:
			for unit := range t.fields() {
				l.scale = 3 * unit
				if unit < 1 || unit > 3 {
					t.fail(unsupported("Parquet's unit of time number %d", unit))
				}
			}
		}
	}
	return l
}
