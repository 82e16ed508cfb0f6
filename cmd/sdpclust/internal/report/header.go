package report

import (
	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/cluster/study"
)

// NewHeader starts the JSON of a command that has no summary in package study.
func NewHeader(status string, warnings []cluster.Warning) study.Header {
	return study.Header{Format: study.Format, Version: study.Version(), Status: status, Warnings: append([]cluster.Warning{}, warnings...)}
}
