// Package cluster groups the rows of a gonum matrix and proves how close the
// grouping is to the best possible one:
//
//	result, err := cluster.Fit(ctx, x, cluster.Settings{Clusters: 3})
//
// result.Assignments then has each row's cluster, from 0, and result.Bound what
// no clustering can beat. [Select] recommends the number of clusters, and
// [Certify] works on the proof until the clustering is shown to be optimal.
// Settings that are left zero are as in the sdpclust command with --seed 0.
//
// The package knows no files or column names, and unlike the command it does not
// scale: columns in different units must be scaled first. To start from a CSV,
// Excel or Parquet file, use package cluster/study.
//
// The sum of squares of the rows about their mean is the sum of two parts: WSSD,
// about the clusters' centroids, and BCD, between those. [KMeans] and [PengWei]
// minimise WSSD. [TwoStep], the default, and [ALS] also split the columns into
// disjoint components and maximise BCDR, the part of BCD that shows in those
// components. docs/methods.md describes them.
//
// For work on the relaxations themselves, [SpectralProgram] and [PengWeiProgram]
// state them for any solver, and [AssignmentsByEchelon] reads a partition from an
// exact solution.
//
// Work is spread over runtime.GOMAXPROCS threads. The same build gives the same
// result for the same input and seed, whatever that number is, unless a time limit
// cuts the work short.
//
// # Departures from Macedo (2016)
//
// What it prints, what is done here, and why:
//
//   - Algorithms 10 and 13, steps 1 and 2: each relaxation is solved by a formula, from
//     the eigenvectors of a matrix with a row for each point. Here: it is stated as an
//     SDP in a basis of the points' span, then sieved, checked and solved. Reason: the
//     value is the same, but the order is about the table's rank. Past rank 256 the
//     basis is truncated.
//   - Algorithm 13, step 3: the last round is the answer. Here: the best round, then a
//     local search; --refine=false leaves out the search. Reason: each round draws the
//     columns anew, which can lower bcdr. On the OECD table the thesis reaches 31.57,
//     where its ALS reaches 45.98.
//   - Algorithm 13, step 3, with two clusters: the columns are split as the draw falls.
//     Here: the search takes the split that explains most variance. Reason: every split
//     has the same bcdr.
//   - Algorithm 11: k-means starts from any p rows of ZD, with Z from (6.16). Here: so
//     in Two-Step-SDP; peng-wei takes Z from (6.13) with cuts, and clusters all rows of
//     ZD. Reason: that relaxation is tighter, and its Z is often a partition's own.
//   - Algorithm 12: each column is tried in each component, by an eigenproblem. Here: a
//     bound rules out most moves first. Reason: few moves can gain, and a gene table
//     has thousands of columns.
//   - Section 6.6.4: Soybean is neither scaled nor centred. Here: every table is
//     centred, and constant columns are skipped. Reason: an uncentred bcdr mostly
//     measures the column means.
//   - Section 6.6.4: always two components. Here: max(2, K-1) unless -q is given.
//     Reason: K centroids span K-1 directions.
//   - Chapter 6: no bound is reported. Here: each result has a proven one. Reason: a
//     search cannot tell how far off it is.
package cluster
