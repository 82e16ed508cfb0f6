// Package cli is the sdpclust command as a function of its arguments and
// streams. Each command has a file: flags in, a library call, a report out.
//
// Results go to standard output, and progress, warnings and errors to standard
// error. A command ends by calling emit once, or by returning an error.
package cli
