// Package study joins tables to clustering methods. It does what the table
// commands of sdpclust do, and gives the results in the table's own names and
// units. "sdpclust cluster shops.csv -k 3" is three calls:
//
//	table, err := datasets.Open(ctx, "shops.csv", datasets.ReadOptions{})
//	data, err := datasets.Prepare(ctx, table, datasets.Options{})
//	s, err := study.Fit(ctx, data, cluster.Settings{Clusters: 3})
//
// Options and settings that are left zero are as in the command with --seed 0.
//
// [Study.Assignments] then has each row's cluster, and [Study.Traits],
// [Study.Telling], [Study.Notable] and [Study.Map] say what the clusters are.
// [Study.Model] returns a [Model], which can be stored and assigns new rows.
// [Study.SetNames] names the clusters, and [Study.Diagnose] tells how far to trust
// them. [Model.Predict] reports [Drift], and [Model.Refit] clusters newer rows under
// the same numbers and names.
//
// [Compare] clusters by several methods, and [Select] recommends the number of
// clusters. [Certify] proves how close a clustering is to the best one, and
// [Verify] checks the certificate that it writes.
//
// # JSON
//
// Each result has a Summary method, whose value marshals to what the command prints
// with --json. The types named Summary at the end are those objects and their
// parts, made of [Header], [Failure], [Figure] and [ClusterNumbers]. A program that
// wants no JSON can pass them over.
//
// # Indices
//
// Clusters are indexed from 0 everywhere except in the summaries, which number
// them from 1 as the command does. "Row i" is row i of the prepared matrix
// unless a comment says "row of the table".
package study
