package report

import "io"

// File is one file of an output folder.
type File struct {
	Name  string
	Write func(io.Writer) error
}
