package cli

import (
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sdpclust/sdpclust/datasets"
)

// tableInput is what stands for TABLE: a file, a folder or a pattern, or several.
type tableInput []string

// tableArguments is arguments where TABLE may be several, as it is once a shell has
// expanded a pattern. A further word that looks like no path is taken for a slip.
func tableArguments(names ...string) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		if len(args) > len(names) && !slices.ContainsFunc(args[len(names):], isNoTable) {
			return nil
		}
		if len(args) > len(names) {
			args = append(args[:len(names):len(names)], args[len(names)+slices.IndexFunc(args[len(names):], isNoTable)])
		}
		return arguments(names...)(cmd, args)
	}
}

func isNoTable(word string) bool {
	_, err := os.Lstat(word)
	return err != nil && !strings.ContainsAny(word, `./\*?[`)
}

func (in tableInput) isStandard() bool { return len(in) == 1 && in[0] == "-" }

// files lists what no output may replace. A fault in that is left for reading to report.
func (in tableInput) files() []string {
	if files, err := datasets.Files(in...); err == nil {
		return files
	}
	return in
}

// String returns the input as it could be typed.
func (in tableInput) String() string {
	words := make([]string, len(in))
	for i, name := range in {
		words[i] = shellWord(name)
	}
	return strings.Join(words, " ")
}
