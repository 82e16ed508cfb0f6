package convert

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"github.com/sdpclust/sdpclust/datasets/internal/scan"
)

// NumPyMagic starts an .npy file.
const NumPyMagic = "\x93NUMPY"

const (
	numPyFile = "NumPy file"
	// numPyHead bounds a header. That of an array of numbers has 128 bytes.
	numPyHead = 4096
)

// arrayHeader is what an .npy file says about its array.
type arrayHeader struct {
	start         int64 // of the data
	rows, columns int
	// flat says that there is one dimension, and byColumns that the order is Fortran's.
	flat, byColumns bool
	bigEndian       bool
	kind            byte // 'f', 'i', 'u' or 'b'
	width           int
}

// The header is a Python dictionary with three keys.
var (
	typeKey  = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:\[|['"]([<>|=]?)([A-Za-z?])(\d*)[^'"]*['"])`)
	orderKey = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeKey = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([\dL,\s]*)\)`)
)

// NumPySize returns the length that an .npy file declares in its first bytes, if
// that would fit in memory.
func NumPySize(head []byte) (int64, error) {
	h, err := readArrayHeader(head)
	if err != nil {
		return 0, damaged(numPyFile, err)
	}
	return h.size(), fits("the unpacked array", float64(h.size()))
}

func (h *arrayHeader) size() int64 { return h.start + int64(h.rows)*int64(h.columns)*int64(h.width) }

func readArrayHeader(head []byte) (h arrayHeader, err error) {
	c := cursor{rest: head}
	c.take(len(NumPyMagic))
	version, lengthBytes := c.little(2), 4
	switch {
	case c.err != nil:
		return h, c.err
	case version == 1:
		lengthBytes = 2
	case version != 2 && version != 3:
		return h, unsupported("version %d.%d of the .npy format", version&0xff, version>>8)
	}
	length := int64(c.little(lengthBytes))
	h.start = int64(len(head)-len(c.rest)) + length
	text := c.rest[:min(length, int64(len(c.rest)))]
	if err := h.readType(text); err != nil {
		return h, err
	}
	order, shape := orderKey.FindSubmatch(text), shapeKey.FindSubmatch(text)
	if order == nil || shape == nil || h.start > numPyHead {
		return h, errors.New("its header has no order or shape, or is over the limit of 4 KiB")
	}
	h.byColumns = string(order[1]) == "True"
	return h, h.readShape(strings.FieldsFunc(string(shape[1]), func(r rune) bool { return r < '0' || r > '9' }))
}

func (h *arrayHeader) readType(text []byte) error {
	found := typeKey.FindSubmatch(text)
	switch {
	case found == nil:
		return errors.New("its header has no type")
	case string(found[2]) == "O", found[2] == nil && bytes.Contains(text, []byte("'|O'")):
		return unsupported("a NumPy array of pickled Python objects")
	case found[2] == nil:
		return unsupported("a NumPy array of records")
	}
	h.bigEndian, h.kind = string(found[1]) == ">", found[2][0]
	h.width, _ = strconv.Atoi(string(found[3])) // what is no width is refused below
	if arrayCodec(h.kind, h.width).numbers != nil {
		return nil
	}
	names := map[byte]string{'c': "complex numbers", 'U': "text", 'S': "text", 'M': "dates", 'm': "durations"}
	if name, known := names[h.kind]; known {
		return unsupported("a NumPy array of %s", name)
	}
	return unsupported("a NumPy array of the type %.20q", string(found[2])+string(found[3]))
}

func (h *arrayHeader) readShape(sizes []string) error {
	// mostCells keeps the bytes of an array, and of its copies, within an int64.
	const mostCells = min(1<<50, math.MaxInt/64)
	if len(sizes) != 1 && len(sizes) != 2 {
		return unsupported("a NumPy array of %d dimensions, not 1 or 2,", len(sizes))
	}
	h.flat = len(sizes) == 1
	rows, rowsErr := strconv.Atoi(sizes[0])
	columns, columnsErr := strconv.Atoi(append(sizes, "1")[1])
	if rowsErr != nil || columnsErr != nil || rows > mostCells/max(1, columns) {
		return fmt.Errorf("the array is %w: its shape is (%.60s)", ErrTooLarge, strings.Join(sizes, ", "))
	}
	h.rows, h.columns = rows, columns
	return nil
}

func (h *arrayHeader) checkWidth() error {
	if h.columns >= scan.MaxColumns {
		return fmt.Errorf("the array is %w: it has %d columns, and the limit is 999,999", ErrTooLarge, h.columns)
	}
	return nil
}
