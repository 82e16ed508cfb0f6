package chart

import (
	"bytes"
	"fmt"
	"io"
	"strings"
)

// Format is a kind of image file. Its value is the file's extension.
type Format string

// The formats that [Render] writes.
const (
	PNG Format = "png"
	SVG Format = "svg"
	PDF Format = "pdf"
)

// ParseFormat returns the format of that name, in any letter case.
func ParseFormat(name string) (Format, error) {
	switch f := Format(strings.ToLower(name)); f {
	case PNG, SVG, PDF:
		return f, nil
	}
	return "", unknownFormat(name)
}

func unknownFormat(name string) error {
	return fmt.Errorf("%q is not a plot format; use png, svg or pdf", name)
}

// Chart is a [Map], [Profiles], [Loadings], [Confusion], [Comparison],
// [Selection] or [Sparsity].
type Chart interface {
	// check reports fields whose lengths or indices disagree.
	check() error
	// layOut places every element of a chart that has passed check.
	layOut() *figure
}

// Render draws the chart and writes it to w, which is left untouched if the
// chart cannot be drawn. Each warning is a sentence for the user about text
// that the format's fonts cannot draw; SVG gives none. Charts may be rendered
// concurrently.
func Render(w io.Writer, c Chart, format Format) (warnings []string, err error) {
	if err := c.check(); err != nil {
		return nil, fmt.Errorf("chart: %w", err)
	}
	f := c.layOut()
	var file bytes.Buffer
	switch format {
	case SVG:
		writeSVG(&file, f)
	case PNG:
		warnings = fontWarnings(f, format)
		err = writePNG(&file, f)
	case PDF:
		warnings = fontWarnings(f, format)
		err = writePDF(&file, f)
	default:
		err = unknownFormat(string(format))
	}
	if err != nil {
		return nil, fmt.Errorf("chart: %w", err)
	}
	_, err = file.WriteTo(w)
	return warnings, err
}

// fontWarnings names the first text that the built-in font cannot draw.
func fontWarnings(f *figure, format Format) []string {
	for _, e := range f.elements {
		if l, ok := e.(label); ok && drawable(l.text) != l.text {
			return []string{fmt.Sprintf(
				"the font of %s plots lacks letters of names such as %q and draws boxes for them; use --plot-format svg to keep them",
				strings.ToUpper(string(format)), l.text)}
		}
	}
	return nil
}
