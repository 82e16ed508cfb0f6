package main

import (
	"fmt"
	"os"
	"strings"
)

const (
	referencePage = "docs/commands.md"
	// marker ends the part of the page that is written by hand.
	marker = "<!-- The rest is written by: go run ./cmd/sdpclust/internal/manual -->\n"
)

func main() {
	page, err := currentPage(referencePage)
	if err == nil {
		err = os.WriteFile(referencePage, []byte(page), 0o666)
	}
	if err != nil {
		fmt.Fprintln(os.Stderr, "manual:", err)
		os.Exit(1)
	}
}

// currentPage returns the page as it should be.
func currentPage(path string) (string, error) {
	page, err := os.ReadFile(path)
	if err != nil {
		return "", err
	}
	head, _, found := strings.Cut(string(page), marker)
	if !found {
		return "", fmt.Errorf("%s lacks the line %q", path, marker)
	}
	return head + marker + reference(), nil
}
