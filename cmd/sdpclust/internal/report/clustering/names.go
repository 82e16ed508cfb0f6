package clustering

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report"
	"github.com/sdpclust/sdpclust/datasets"
)

// nameHeading heads the clusters' names in a table that is saved.
const nameHeading = "cluster_name"

// headingCells is the most that a cluster's name takes above a column of figures.
const headingCells = 14

// clusterHeadings returns "1 Loyal" for each of k clusters, or "1" without a name.
func clusterHeadings(names []string, k int) []string {
	headings := clusterNumbers(k)
	for c, name := range names {
		if name != "" {
			headings[c] += " " + report.Shorten(report.Neutral(name), headingCells)
		}
	}
	return headings
}

func headingsOf(s *study.Study) []string { return clusterHeadings(s.Names, len(s.Result.Sizes)) }

// givenName returns ` ("name")` for a cluster that the user or a judged partition
// names, or else "".
func givenName(s *study.Study, c int) string {
	switch {
	case s.Names != nil && s.Names[c] != "":
		return fmt.Sprintf(` ("%s")`, report.ShortName(s.Names[c]))
	case s.Judged():
		return fmt.Sprintf(` ("%s")`, report.ShortName(s.Certification.Names[c]))
	}
	return ""
}

// savedNames returns the names as a saved table has them: a cluster without one goes
// by its number, so that the column alone tells all clusters apart.
func savedNames(names []string) []string {
	saved := slices.Clone(names)
	for c, name := range saved {
		if name == "" {
			saved[c] = "cluster " + strconv.Itoa(c+1)
		}
	}
	return saved
}

// nameColumn returns the column of each row's cluster's name, if there are names.
func nameColumn(names []string, clusters []int) []datasets.Extra {
	if names == nil {
		return nil
	}
	saved := savedNames(names)
	return []datasets.Extra{{Name: nameHeading, Append: func(cell []byte, row int) []byte {
		if clusters[row] < 0 {
			return cell
		}
		return append(cell, saved[clusters[row]]...)
	}}}
}
