// Package warm carries an earlier model's clusters from package study to cluster.Fit.
// They travel in the context, since a setting would be promised for good.
package warm

import (
	"context"

	"github.com/sdpclust/sdpclust/internal/linalg"
)

// Start is a clustering to descend from.
type Start struct {
	// Centroids has a row for each cluster, in the table's units.
	Centroids linalg.Matrix
	// Assignments has the cluster of each row of the table. Some may get none.
	Assignments []int
	// Split has the component of each column, or is nil.
	Split []int32
}

type key struct{}

// With returns a context that carries the start.
func With(ctx context.Context, start *Start) context.Context {
	return context.WithValue(ctx, key{}, start)
}

// From returns the context's start, or nil.
func From(ctx context.Context) *Start {
	start, _ := ctx.Value(key{}).(*Start)
	return start
}
