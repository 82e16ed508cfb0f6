package main

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

const preamble = `sdpclust contains the following, under these terms. It is based in part on the
work of the FreeType Team, whose own licence it takes of the two on offer. The
credits of the built-in tables are in datasets/examples/README.md.
`

var licenceName = regexp.MustCompile(`(?i)^(licen[cs]e|copying|notice|patents)`)

// notices gathers the licences of Go and of every module in the target's binary.
func (t target) notices() (member, error) {
	listed, err := t.goCommand("list", "-deps", "-f", "{{with .Module}}{{if not .Main}}{{.Path}} {{.Version}}={{.Dir}}{{end}}{{end}}", mainPackage)
	if err != nil {
		return member{}, err
	}
	root, err := t.goCommand("env", "GOROOT")
	if err != nil {
		return member{}, err
	}
	modules := strings.FieldsFunc("Go="+root+"\n"+listed, func(r rune) bool { return r == '\n' })
	slices.Sort(modules)
	text := bytes.NewBufferString(preamble)
	for _, line := range slices.Compact(modules) {
		name, dir, _ := strings.Cut(line, "=")
		if err := appendLicences(text, name, dir); err != nil {
			return member{}, err
		}
	}
	return member{name: "NOTICES.txt", content: text.Bytes()}, nil
}

// appendLicences copies the licence files at the top of dir and in its folder
// "licenses". It is an error if there is none.
func appendLicences(text *bytes.Buffer, module, dir string) error {
	before := text.Len()
	top, _ := filepath.Glob(filepath.Join(dir, "*"))
	nested, _ := filepath.Glob(filepath.Join(dir, "licenses", "*"))
	top = slices.DeleteFunc(top, func(path string) bool {
		info, err := os.Stat(path)
		return err != nil || info.IsDir() || !licenceName.MatchString(info.Name())
	})
	for _, path := range append(top, nested...) {
		licence, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		fmt.Fprintf(text, "\n======== %s: %s\n\n%s", module, filepath.Base(path), licence)
	}
	if text.Len() == before {
		return fmt.Errorf("%s has no licence file in %s", module, dir)
	}
	return nil
}
