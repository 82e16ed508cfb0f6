package study

import (
	"cmp"
	"fmt"

	"github.com/sdpclust/sdpclust/cluster"
	"github.com/sdpclust/sdpclust/datasets"
	"github.com/sdpclust/sdpclust/internal/memory"
)

// What a search and its bound hold beside the table, measured as the peak of the
// live heap on tables from 20 x 50,000 to 500,000 x 1.
const (
	rowBytes, rowBytesPerComponent                           = 90, 36
	columnBytes, columnBytesPerCluster, columnBytesOfLoading = 30, 70, 250
	// A wide table is copied up to wideCopies times, or copiedRows rows of it.
	wideCopies, copiedRows = 3, 256
)

// checkMemory refuses a search that the memory cannot hold.
func checkMemory(data *datasets.Prepared, s cluster.Settings) error {
	rows, columns := data.X.Dims()
	clusters := min(s.Clusters, rows) // more is refused for its own reason
	perRow, perColumn := rowBytes, columnBytes+columnBytesPerCluster*clusters
	if cmp.Or(s.Method, cluster.TwoStep).Objective() == cluster.BCDR {
		perColumn += columnBytesOfLoading
		if components := cmp.Or(s.Components, max(2, clusters-1)); components < columns {
			perRow += rowBytesPerComponent * components
		}
	}
	if columns >= rows {
		perColumn += wideCopies * 8 * min(rows, copiedRows)
	}
	need := float64(rows)*float64(perRow) + float64(columns)*float64(perColumn)
	if memory.Fits(need) {
		return nil
	}
	return &cluster.InputError{Code: cluster.CodeTooLarge, Message: fmt.Sprintf(
		"finding %d clusters in %d rows of %d columns takes about %s more memory, and %s is available; use fewer rows or columns",
		clusters, rows, columns, memory.Size(need), memory.Size(memory.Available()))}
}
