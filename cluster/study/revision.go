package study

import (
	"encoding/json"
	"errors"

	"github.com/sdpclust/sdpclust/datasets"
)

// A model or a certificate's source that rests on a later [datasets.Prepared.Revision]
// than the first names it, and has a format that the first release refuses.
const (
	revisedFormat = 2
	lastRevision  = 3
)

// formatOf returns the format to store a preparation in, and its revision or 0.
func formatOf(data *datasets.Prepared) (format, revision int) {
	if revision := data.Revision(); revision > 1 {
		return revisedFormat, revision
	}
	return Format, 0
}

// decodeRevised is decodeStored for a file that may name a revision.
func decodeRevised(text []byte, what string, value any) error {
	err := decodeStored(text, what, value)
	if e, ok := errors.AsType[*FileError](err); !ok || e.Code != CodeNewerFormat {
		return err
	}
	var head struct {
		Format   int `json:"format"`
		Revision int `json:"revision"`
	}
	if json.Unmarshal(text, &head) != nil || head.Format != revisedFormat || head.Revision < 2 || head.Revision > lastRevision {
		return err
	}
	if err := json.Unmarshal(text, value); err != nil {
		return decodingError(what, text, err)
	}
	return nil
}
