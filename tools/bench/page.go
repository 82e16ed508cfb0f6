package main

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
)

const pagePath = "docs/benchmarks.md"

// updatePage puts a suite's tables into the page of the checkout at root.
func updatePage(root, name, section string) error {
	path := filepath.Join(root, pagePath)
	old, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	page, err := replaceSection(string(old), name, section)
	if err != nil {
		return err
	}
	return os.WriteFile(path, []byte(page), 0o644)
}

// replaceSection replaces what stands between a suite's two markers.
func replaceSection(page, name, section string) (string, error) {
	begin, end := "<!-- bench "+name+" -->", "<!-- end "+name+" -->"
	before, rest, _ := strings.Cut(page, begin)
	_, after, found := strings.Cut(rest, end)
	if !found {
		return "", fmt.Errorf("%s has no place for the suite; add the lines %s and %s", pagePath, begin, end)
	}
	return before + begin + "\n\n" + section + "\n" + end + after, nil
}
