package cli

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sdpclust/sdpclust/cluster/study"
	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/report/clustering"
)

// readingFlags add to what is told of a clustering.
type readingFlags struct {
	names       clusterNames
	diagnostics bool
}

func (r *readingFlags) add(cmd *cobra.Command) {
	r.names = clusterNames{}
	cmd.Flags().Var(r.names, "name", "name a cluster in every output and in the model, as in 1=Loyal; repeat it for more")
	cmd.Flags().BoolVar(&r.diagnostics, "diagnostics", false,
		"add each cluster's stability and typical rows, and each row's second cluster, margin and outlier flag")
}

// check refuses before the work a name for a cluster past k, if that is known.
func (r *readingFlags) check(k int) error {
	for _, c := range slices.Sorted(maps.Keys(r.names)) {
		if k > 0 && c >= k {
			return &failure{string(study.CodeBadName), exitBadInput, fmt.Sprintf("--name %d=%s: the clusters are numbered from 1 to %d", c+1, r.names[c], k)}
		}
	}
	return nil
}

// apply names and diagnoses the clustering that the findings explain.
func (r *readingFlags) apply(ctx context.Context, f *clustering.Findings) error {
	if f.Study == nil {
		if r.diagnostics || len(r.names) > 0 {
			f.Warn(codeIgnoredFlag, "--name and --diagnostics have no effect without a clustering, which select makes only for --out")
		}
		return nil
	}
	if err := f.Study.SetNames(r.names); err != nil {
		return about("--name", err)
	}
	if !r.diagnostics || f.Interrupted() {
		return nil
	}
	if err := f.Diagnose(ctx); err != nil && ctx.Err() == nil {
		return err
	}
	return nil
}

// clusterNames is a flag that takes "1=Loyal", or several with commas between them.
// Its keys count from 0.
type clusterNames map[int]string

func (n clusterNames) Type() string { return "N=NAME" }

// cutNumber splits "1=Loyal". Its number is 0 if the text is not like that.
func cutNumber(text string) (number int, name string) {
	digits, name, found := strings.Cut(text, "=")
	number, err := strconv.Atoi(strings.TrimSpace(digits))
	if !found || err != nil {
		return 0, ""
	}
	return number, name
}

func (n clusterNames) Set(text string) error {
	var pairs []string
	for part := range strings.SplitSeq(text, ",") {
		if number, _ := cutNumber(part); number == 0 && pairs != nil {
			pairs[len(pairs)-1] += "," + part
		} else {
			pairs = append(pairs, part)
		}
	}
	for _, pair := range pairs {
		number, name := cutNumber(pair)
		if number < 1 {
			return errors.New("give a cluster's number, from 1, and its name, such as 1=Loyal")
		}
		name = strings.TrimSpace(name)
		for c, other := range n {
			if c == number-1 {
				return fmt.Errorf("cluster %d is named twice", number)
			} else if other == name && name != "" {
				return fmt.Errorf("cluster %d has that name already", c+1)
			}
		}
		n[number-1] = name
	}
	return nil
}

func (n clusterNames) String() string {
	var pairs []string
	for _, c := range slices.Sorted(maps.Keys(n)) {
		pairs = append(pairs, fmt.Sprintf("%d=%s", c+1, n[c]))
	}
	return strings.Join(pairs, ",")
}
