// Package datasets reads tables as people save them and turns them into the
// scaled matrices that the clustering methods take. That is two calls:
//
//	table, err := datasets.Open(ctx, "shops.csv", datasets.ReadOptions{})
//	data, err := datasets.Prepare(ctx, table, datasets.Options{})
//
// The zero options do what the sdpclust command does without flags. Pass data to
// package cluster/study, or the gonum matrix data.X to package cluster.
//
// [Open] and [Read] give a [Table] from delimited text, an Excel workbook or a
// Parquet file, plain or gzipped, and [FromRecords] gives one from strings.
// [Prepare] gives each column its role, deals with missing cells, scales and
// centres, and records what it did in a [Recipe], which repeats it on new rows bit
// for bit.
//
// Whatever is passed over or assumed is reported in a [Note]. Where a file can
// be read in two ways, the result is an [Error] that names the place, the cause
// and the way out. Messages name options, such as Options.Exclude, which [WithFlags]
// turns into the command's flags. docs/input.md and docs/preparing.md have the rules.
package datasets
