package cli

import (
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
)

// groupAnnotation is the key under which a flag carries its group's title.
const groupAnnotation = "group"

// FlagGroup is the flags under one heading of a command's help.
type FlagGroup struct {
	Title string
	// Shared marks flags that mean the same in several commands.
	Shared bool
	Flags  *pflag.FlagSet
}

// FlagGroups returns the flags of a command: its own first, and last those of
// every command.
func FlagGroups(cmd *cobra.Command) []FlagGroup {
	groups := []FlagGroup{newFlagGroup("Flags", false)}
	add := func(flag *pflag.Flag) {
		at := 0
		if title := flag.Annotations[groupAnnotation]; title != nil {
			at = slices.IndexFunc(groups, func(g FlagGroup) bool { return g.Title == title[0] })
			if at < 0 {
				at, groups = len(groups), append(groups, newFlagGroup(title[0], true))
			}
		}
		if flag.Name != "help" {
			groups[at].Flags.AddFlag(flag)
		}
	}
	cmd.Flags().VisitAll(func(flag *pflag.Flag) {
		if cmd.Root().PersistentFlags().Lookup(flag.Name) != flag {
			add(flag)
		}
	})
	cmd.Root().PersistentFlags().VisitAll(add)
	return slices.DeleteFunc(groups, func(g FlagGroup) bool { return !g.Flags.HasFlags() })
}

func newFlagGroup(title string, shared bool) FlagGroup {
	flags := pflag.NewFlagSet(title, pflag.ContinueOnError)
	flags.SortFlags = false
	return FlagGroup{title, shared, flags}
}

// groupFlags puts the flags that add gives to the set under a heading.
func groupFlags(flags *pflag.FlagSet, title string, add func()) {
	earlier := map[string]bool{}
	flags.VisitAll(func(flag *pflag.Flag) { earlier[flag.Name] = true })
	add()
	flags.VisitAll(func(flag *pflag.Flag) {
		if !earlier[flag.Name] {
			_ = flags.SetAnnotation(flag.Name, groupAnnotation, []string{title}) // fails only for an unknown name
		}
	})
}

// writeUsage writes the part of the help that follows the description.
func writeUsage(cmd *cobra.Command) error {
	out := cmd.OutOrStdout()
	var text strings.Builder
	if cmd.HasSubCommands() {
		fmt.Fprintf(&text, "Usage:\n  %s COMMAND\n\nCommands:\n", cmd.CommandPath())
		for _, sub := range cmd.Commands() {
			if sub.IsAvailableCommand() {
				fmt.Fprintf(&text, "  %-*s %s\n", sub.NamePadding(), sub.Name(), sub.Short)
			}
		}
	} else {
		fmt.Fprintf(&text, "Usage:\n  %s\n", cmd.UseLine())
	}
	if cmd.HasExample() {
		fmt.Fprintf(&text, "\nExamples:\n%s\n", cmd.Example)
	}
	for _, group := range FlagGroups(cmd) {
		fmt.Fprintf(&text, "\n%s:\n%s", group.Title, group.Flags.FlagUsagesWrapped(textWidth(out)))
	}
	if cmd.HasSubCommands() {
		fmt.Fprintf(&text, "\nRun \"%s COMMAND --help\" for a command's flags.\n", cmd.CommandPath())
	}
	_, err := io.WriteString(out, text.String())
	return err
}
