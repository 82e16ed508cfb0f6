package report

import (
	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/internal/release"
)

// jsonFormat is the number of the format of the JSON that starts with a Header.
const jsonFormat = 1

// Header starts the JSON of a command that has no summary in package study, with
// the same keys as those.
type Header struct {
	Format   int               `json:"format"`
	Version  string            `json:"version"`
	Status   string            `json:"status"`
	Warnings []cluster.Warning `json:"warnings"`
}

// NewHeader returns this release's header.
func NewHeader(status string, warnings []cluster.Warning) Header {
	return Header{Format: jsonFormat, Version: release.Version, Status: status, Warnings: append([]cluster.Warning{}, warnings...)}
}

// nullable is a number that JSON shows as null unless it is finite.
type nullable float64

// MarshalJSON writes the number so that it reads back exactly.
func (n nullable) MarshalJSON() ([]byte, error) {
	if !Finite(float64(n)) {
		return []byte("null"), nil
	}
	return AppendNumber(nil, float64(n)), nil
}
