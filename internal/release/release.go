// Package release holds the number of this release, which every JSON file states.
package release

// Version is set by the linker in a release.
var Version = "0.1.0"
