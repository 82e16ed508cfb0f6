package study

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
	"strings"

	"github.com/sdpclust/sdpclust/internal/memory"
)

const (
	// maxStoredBytes is the limit on a stored file, unpacked.
	maxStoredBytes = 512 << 20
	// decodedBytes is the most memory that decoding takes for a byte of JSON.
	decodedBytes = 48

	byteOrderMark = "\ufeff"
)

func readStored(r io.Reader, what string, value any) error {
	text, err := readLimited(r, what)
	if err != nil {
		return err
	}
	return decodeRevised(text, what, value)
}

// decodeStored decodes a file into value once its format is known to be ours. A
// newer file may give any key another type, so nothing else is read before.
func decodeStored(text []byte, what string, value any) error {
	if !memory.Fits(decodedBytes * float64(len(text))) {
		return fileError(CodeTooLarge, "the %s takes %s, more than can be loaded here", what, memory.Size(len(text)))
	}
	var head struct {
		Format int `json:"format"`
	}
	if err := json.Unmarshal(text, &head); err != nil {
		return decodingError(what, text, err)
	}
	switch {
	case head.Format < 1:
		return badFile("the file has no format number, so it is not a %s that sdpclust wrote", what)
	case head.Format > Format:
		return fileError(CodeNewerFormat,
			"the %s has format %d, newer than the format %d that sdpclust %s reads; upgrade sdpclust", what, head.Format, Format, version)
	}
	if err := json.Unmarshal(text, value); err != nil {
		return decodingError(what, text, err)
	}
	return nil
}

// readLimited returns the unpacked text. It looks at the start first, so that
// another kind of file is called that, however large it is.
func readLimited(r io.Reader, what string) ([]byte, error) {
	in := bufio.NewReader(r)
	if magic, _ := in.Peek(2); string(magic) == "\x1f\x8b" {
		unpacked, err := gzip.NewReader(in)
		if err != nil {
			return nil, readingError(what, err)
		}
		in = bufio.NewReader(unpacked)
	}
	start, err := in.Peek(in.Size())
	switch rest := bytes.TrimLeft(start, byteOrderMark+" \t\r\n"); {
	case err != nil && !errors.Is(err, io.EOF):
		return nil, readingError(what, err)
	case len(rest) == 0 && err != nil:
		return nil, badFile("the file is empty, so it is not a %s", what)
	case len(rest) == 0 || rest[0] != '{':
		return nil, badFile("the file is not a %s: it does not start as a JSON object does", what)
	}
	limit := min(maxStoredBytes, memory.Available()/decodedBytes)
	text, err := io.ReadAll(io.LimitReader(in, limit+1))
	if err != nil {
		return nil, readingError(what, err)
	}
	if int64(len(text)) > limit {
		return nil, fileError(CodeTooLarge, "the %s is larger than the %s that can be loaded here", what, memory.Size(limit))
	}
	return bytes.TrimPrefix(text, []byte(byteOrderMark)), nil
}

func readingError(what string, err error) error {
	if errors.Is(err, io.ErrUnexpectedEOF) {
		return badFile("the %s cannot be unpacked: the gzip data is cut off", what)
	}
	return badFile("the %s cannot be read: %v", what, err)
}

func decodingError(what string, text []byte, err error) error {
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		line := 1 + bytes.Count(text[:min(int64(len(text)), syntax.Offset)], []byte("\n"))
		if strings.Contains(syntax.Error(), "max depth") {
			return badFile("line %d: the file is nested too deeply to be a %s", line, what)
		}
		return badFile("line %d: the file is damaged or is not a %s (%v)", line, what, err)
	}
	if wrong, ok := errors.AsType[*json.UnmarshalTypeError](err); ok && wrong.Field != "" {
		return badFile("the %s is damaged: %q cannot be this %.40s", what, wrong.Field, wrong.Value)
	}
	return badFile("the file is not a %s that sdpclust wrote", what)
}
