// Command bench times sdpclust beside its peers, checks every answer, and prints
// the figures as Markdown.
//
//	go run ./tools/bench [flags] [suite...]
//
// With no suite it runs all. With -write it also replaces each suite's tables in
// docs/benchmarks.md, which describes the method. A wrong answer ends the run
// with an error.
//
// To add a suite, write a file with its function, list it in suites, and give
// the page a pair of markers with its name.
package main
