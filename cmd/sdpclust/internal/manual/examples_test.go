package main

import (
	"bytes"
	"context"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/sdpclust/sdpclust/cmd/sdpclust/internal/cli"
	"github.com/sdpclust/sdpclust/internal/testenv"
)

// TestMain puts sdpclust on the PATH.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"sdpclust": func() {
		os.Exit(cli.Run(context.Background(), os.Args[1:], os.Stdin, os.Stdout, os.Stderr))
	}})
}

func TestShellExamplesRun(t *testing.T) {
	testenv.SkipUnderRace(t)
	if _, err := exec.LookPath("sh"); err != nil {
		t.Skip("there is no sh")
	}
	for _, path := range files(t, ".md") {
		t.Run(path, func(t *testing.T) {
			t.Parallel()
			blocks, dir := readPage(t, path).blocks, t.TempDir()
			for i, b := range blocks {
				if b.language != "sh" {
					continue
				}
				var stdout, stderr bytes.Buffer
				shell := exec.CommandContext(t.Context(), "sh", "-ec", b.text)
				shell.Dir, shell.Stdout, shell.Stderr = dir, &stdout, &stderr
				if err := shell.Run(); err != nil {
					t.Fatalf("%s:%d: %v\n%s", path, b.line, err, &stderr)
				}
				if i+1 < len(blocks) && blocks[i+1].language == "text" && blocks[i+1].adjoins {
					if line, ok := shows(stdout.String(), blocks[i+1].text); !ok {
						t.Errorf("%s:%d: the output lacks the line %q:\n%s", path, blocks[i+1].line, line, &stdout)
					}
				}
			}
		})
	}
}

// shows reports whether the output has the wanted lines in order. If not, it
// returns the first that is missing.
func shows(output, wanted string) (missing string, ok bool) {
	rest := significant(output)
	for _, line := range significant(wanted) {
		start, open := strings.CutSuffix(line, "...")
		if start == "" {
			continue
		}
		at := slices.IndexFunc(rest, func(got string) bool { return got == line || open && strings.HasPrefix(got, start) })
		if at < 0 {
			return line, false
		}
		rest = rest[at+1:]
	}
	return "", true
}

// significant returns the lines that are not blank, with single spaces.
func significant(text string) []string {
	var lines []string
	for line := range strings.Lines(text) {
		if words := strings.Fields(line); len(words) > 0 {
			lines = append(lines, strings.Join(words, " "))
		}
	}
	return lines
}

func TestShowsNeedsEachLineInOrder(t *testing.T) {
	for wanted, want := range map[string]bool{
		"one\n...\nthree   four": true, "three ...": true, "two\none": false, "three": false, "one\none": false,
	} {
		if _, got := shows("one\ntwo\n\n  three four\n", wanted); got != want {
			t.Errorf("%q: %v, want %v", wanted, got, want)
		}
	}
}

var errorCheck = regexp.MustCompile(`(?m)^\s*if err != nil \{\n[^{}]*\}\n`)

func goLines(source string) string {
	return "\n" + strings.Join(significant(errorCheck.ReplaceAllString(source, "")), "\n") + "\n"
}

func TestGoExamplesAreTested(t *testing.T) {
	var examples string
	for _, path := range files(t, "example_test.go") {
		examples += goLines(read(t, path))
	}
	for _, path := range files(t, ".md") {
		for _, b := range readPage(t, path).blocks {
			if b.language == "go" && !strings.Contains(examples, goLines(b.text)) {
				t.Errorf("%s:%d: no example_test.go has these lines:\n%s", path, b.line, b.text)
			}
		}
	}
}

// The help's examples name files that only the user has, so they are parsed and
// not run.
func TestHelpExamplesParse(t *testing.T) {
	for _, described := range append(descendants(cli.Commands()), cli.Commands()) {
		lines := significant(described.Example)
		if len(lines) == 0 {
			t.Errorf("%s has no example", described.CommandPath())
		}
		for _, line := range lines {
			line, _, _ = strings.Cut(line, " > ")
			for command := range strings.SplitSeq(line, " | ") {
				if args, ours := strings.CutPrefix(command, "sdpclust "); ours {
					if err := parse(strings.Fields(args)); err != nil {
						t.Errorf("%s: %v", command, err)
					}
				}
			}
		}
	}
}

func parse(args []string) error {
	cmd, rest, err := cli.Commands().Find(args)
	if err != nil {
		return err
	}
	if err := cmd.ParseFlags(rest); err != nil {
		return err
	}
	return cmd.ValidateArgs(cmd.Flags().Args())
}
