package main

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/cli"
)

// reference returns an index, a section for each command, and the flags that
// several share.
func reference() string {
	var page strings.Builder
	commands := descendants(cli.Commands())
	page.WriteString("\n| command | job |\n|---|---|\n")
	for _, cmd := range commands {
		if !cmd.HasSubCommands() {
			fmt.Fprintf(&page, "| [`%s`](#%s) | %s |\n", title(cmd), anchor(title(cmd)), cmd.Short)
		}
	}
	var shared []cli.FlagGroup
	for _, cmd := range commands {
		for _, group := range describe(&page, cmd) {
			if !slices.ContainsFunc(shared, func(g cli.FlagGroup) bool { return g.Title == group.Title }) {
				shared = append(shared, group)
			}
		}
	}
	for _, group := range shared {
		fmt.Fprintf(&page, "\n## %s\n", group.Title)
		flagTable(&page, group.Flags)
	}
	return page.String()
}

func descendants(cmd *cobra.Command) []*cobra.Command {
	var all []*cobra.Command
	for _, sub := range cmd.Commands() {
		all = append(append(all, sub), descendants(sub)...)
	}
	return all
}

func title(cmd *cobra.Command) string {
	return strings.TrimPrefix(cmd.CommandPath(), cmd.Root().Name()+" ")
}

// describe writes a command's section, and returns the shared flags that it
// only links to.
func describe(page *strings.Builder, cmd *cobra.Command) (shared []cli.FlagGroup) {
	fmt.Fprintf(page, "\n## %s\n\n", title(cmd))
	if !cmd.HasSubCommands() {
		fmt.Fprintf(page, "    %s %s\n\n", cmd.Parent().CommandPath(), cmd.Use)
	}
	page.WriteString(prose(cmd) + "\n")
	if cmd.HasSubCommands() {
		return nil
	}
	fmt.Fprintf(page, "\n```bash\n%s\n```\n", strings.ReplaceAll(strings.TrimSpace(cmd.Example), "\n  ", "\n"))
	var links []string
	for _, group := range cli.FlagGroups(cmd) {
		if group.Shared {
			shared = append(shared, group)
			links = append(links, fmt.Sprintf("[%s](#%s)", strings.ToLower(group.Title), anchor(group.Title)))
		} else {
			flagTable(page, group.Flags)
		}
	}
	fmt.Fprintf(page, "\nIt takes the %s.\n", strings.Join(links, ", the "))
	return shared
}

// prose returns the description as Markdown: indented lines become code.
func prose(cmd *cobra.Command) string {
	if cmd.Long == "" {
		return cmd.Short + "."
	}
	lines := strings.Split(cmd.Long, "\n")
	for i, line := range lines {
		if strings.HasPrefix(line, "  ") {
			lines[i] = "  " + line
		} else {
			lines[i] = markFlags(line)
		}
	}
	return strings.Join(lines, "\n")
}

var flagName = regexp.MustCompile(`--[a-z][a-z-]*(=[a-z]+)?|\*[A-Z0-9]+`)

func markFlags(text string) string { return flagName.ReplaceAllString(text, "`$0`") }

func flagTable(page *strings.Builder, flags *pflag.FlagSet) {
	page.WriteString("\n| flag | meaning |\n|---|---|\n")
	flags.VisitAll(func(flag *pflag.Flag) {
		value, meaning := pflag.UnquoteUsage(flag)
		name := "`" + strings.TrimSpace("--"+flag.Name+" "+value) + "`"
		if flag.Shorthand != "" {
			name = "`-" + flag.Shorthand + "`, " + name
		}
		if !slices.Contains([]string{"", "0", "false", "[]"}, flag.DefValue) {
			meaning += " (default " + flag.DefValue + ")"
		}
		escape := strings.NewReplacer("|", `\|`).Replace
		fmt.Fprintf(page, "| %s | %s |\n", escape(name), escape(markFlags(meaning)))
	})
}

var notInAnchor = regexp.MustCompile(`[^\pL\pN _-]`)

// anchor returns the fragment that Markdown viewers give a heading.
func anchor(heading string) string {
	return strings.ReplaceAll(notInAnchor.ReplaceAllString(strings.ToLower(heading), ""), " ", "-")
}
