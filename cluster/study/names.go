package study

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/sdpclust/sdpclust/cluster"
)

// CodeBadName is the code of the error for a name that a cluster cannot have.
const CodeBadName cluster.ErrorCode = "bad_name"

// longestName is in characters.
const longestName = 200

// SetNames names the clusters that are keys of the map, and leaves the others as
// they are. An empty name removes one. Its error is a [*cluster.InputError].
func (s *Study) SetNames(names map[int]string) error {
	k := len(s.Result.Sizes)
	all := make([]string, k)
	copy(all, s.Names)
	for c, name := range names {
		if c < 0 || c >= k {
			return &cluster.InputError{Code: CodeBadName, Message: fmt.Sprintf("there is no cluster %d to name; they are numbered from 1 to %d", c+1, k)}
		}
		all[c] = strings.TrimSpace(name)
	}
	if fault := faultOfNames(all); fault != "" {
		return &cluster.InputError{Code: CodeBadName, Message: fault}
	}
	s.Names = namesOrNil(all)
	return nil
}

func namesOrNil(names []string) []string {
	if strings.Join(names, "") == "" {
		return nil
	}
	return names
}

// faultOfNames returns what is wrong with the clusters' names, or "".
func faultOfNames(names []string) string {
	holder := map[string]int{}
	for c, name := range names {
		if !utf8.ValidString(name) || utf8.RuneCountInString(name) > longestName {
			return fmt.Sprintf("the name of cluster %d must be UTF-8 text of at most %d characters", c+1, longestName)
		}
		if other, taken := holder[name]; taken && name != "" {
			return fmt.Sprintf("clusters %d and %d are both named %q; give each its own name", other+1, c+1, name)
		}
		holder[name] = c
	}
	return ""
}

// misnamed reports whether stored names do not fit k clusters.
func misnamed(names []string, k int) bool {
	return names != nil && (len(names) != k || faultOfNames(names) != "")
}

// title returns `cluster 2`, or `cluster 2 ("Loyal")`.
func (s *Study) title(c int) string {
	if s.Names == nil || s.Names[c] == "" {
		return fmt.Sprint("cluster ", c+1)
	}
	return fmt.Sprintf("cluster %d (%q)", c+1, s.Names[c])
}
