package twostep

import (
	"context"

	"github.com/sdpclust/sdpclust/cluster/internal/kmeans"
	"github.com/sdpclust/sdpclust/cluster/internal/source"
)

// Climb takes partitions of a centred table's rows and columns, with no part empty,
// to the nearest local maximum of bcdr.
func Climb(ctx context.Context, data source.Rows, labels, split []int32, s Settings) (*Result, error) {
	c := newClimber(data, s.Clusters, s.Components)
	c.setRows(labels)
	c.setColumns(split)
	record := kmeans.Record{First: c.value()}
	top := c.climb(ctx, labels, split, false)
	return Finish(data, top.Labels, top.Split, record, s)
}
