package cli

import (
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/sdpclust/sdpclust/datasets"
)

const (
	examplePrefix = "example:"
	// completedBytes is the largest file that is read to complete a column's name.
	completedBytes = 4 << 20
)

func exampleNames(prefix string) []string {
	var names []string
	for _, e := range datasets.Examples() {
		names = append(names, cobra.CompletionWithDesc(prefix+e.Name, e.Description))
	}
	return names
}

// completeTable offers files, or the built-in tables once their prefix is typed.
func completeTable(_ *cobra.Command, _ []string, typed string) ([]string, cobra.ShellCompDirective) {
	if strings.HasPrefix(typed, examplePrefix) {
		return exampleNames(examplePrefix), cobra.ShellCompDirectiveNoFileComp
	}
	return nil, cobra.ShellCompDirectiveDefault
}

// completeColumn offers the table's columns for the last item of a list.
func (t *tableFlags) completeColumn(cmd *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	const directive = cobra.ShellCompDirectiveNoFileComp
	if len(args) == 0 || !quickToRead(args[0]) {
		return nil, directive
	}
	table, err := datasets.Open(cmd.Context(), args[0], datasets.ReadOptions{Format: t.resolved()})
	if err != nil {
		return nil, directive
	}
	var names []string
	before := typed[:strings.LastIndexByte(typed, ',')+1]
	for _, name := range table.Names() {
		if strings.HasPrefix(before+name, typed) && plainWord.MatchString(strings.ReplaceAll(name, " ", "")) {
			names = append(names, before+name)
		}
	}
	return names, directive
}

func quickToRead(input string) bool {
	if strings.HasPrefix(input, examplePrefix) {
		return true
	}
	info, err := os.Stat(input)
	return err == nil && input != "-" && info.Mode().IsRegular() && info.Size() <= completedBytes
}
