package convert

import (
	"archive/zip"
	"bufio"
	"context"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"strings"

	"github.com/sdpclust/sdpclust/datasets/internal/scan"
)

// archive is a workbook's parts, by their names in lower case.
type archive map[string]*zip.File

func openArchive(r io.ReaderAt, size int64) (archive, error) {
	parts, err := zip.NewReader(r, size)
	if err != nil {
		return nil, err
	}
	a, unpacked := archive{}, 0.0
	for _, part := range parts.File {
		a[partName("", part.Name)] = part
		unpacked += float64(part.UncompressedSize64)
	}
	return a, fits("the unpacked workbook", unpacked)
}

// partName resolves a reference from within a folder.
func partName(folder, target string) string {
	target = strings.ToLower(strings.ReplaceAll(target, `\`, "/"))
	if strings.HasPrefix(target, "/") {
		folder = ""
	}
	return path.Join("/", folder, target)
}

// link is a reference from one part to another.
type link struct{ id, kind, target string }

// links returns the references of a part, or of the whole archive for "/".
func (a archive) links(ctx context.Context, name string) (links []link, err error) {
	folder, file := path.Split(name)
	list := folder + "_rels/" + file + ".rels"
	if a[list] == nil {
		return nil, nil
	}
	return links, a.walk(ctx, list, func(e *element) error {
		if e.name == "Relationship" {
			links = append(links, link{e.attribute("Id"), path.Base(e.attribute("Type")), partName(folder, e.attribute("Target"))})
		}
		return nil
	})
}

// element is an XML element that has just ended.
type element struct {
	name       string
	attributes []xml.Attr
	text       []byte
	parent     *element
}

func (e *element) attribute(name string) string {
	for _, a := range e.attributes {
		if a.Name.Local == name && a.Name.Space != "xmlns" {
			return a.Value
		}
	}
	return ""
}

func (e *element) flag(name string) bool {
	value := e.attribute(name)
	return value == "1" || value == "true"
}

// is reports whether an element has a name, and lies right inside another.
func (e *element) is(parent, name string) bool { return e.name == name && e.parent.name == parent }

// walk visits the elements of a part, each at its end. It reads the whole part, so
// that a wrong checksum or XML that is not well formed is always an error.
func (a archive) walk(ctx context.Context, name string, visit func(*element) error) error {
	if a[name] == nil {
		return fmt.Errorf("it lacks the part %s", name)
	}
	part, err := a[name].Open()
	if errors.Is(err, zip.ErrAlgorithm) {
		return unsupported("the workbook's zip method %d", a[name].Method)
	} else if err != nil {
		return err
	}
	defer func() { _ = part.Close() }() // it was only read
	if err := walkXML(ctx, part, visit); err != nil {
		return damaged(workbook, err)
	}
	return nil
}

// longestText is room for a cell at its limit, with escapes.
const longestText = 4 * scan.MaxCell

var errLongText = fmt.Errorf("a cell or tag of the workbook is %w: the limit is 1 MiB", ErrTooLarge)

func walkXML(ctx context.Context, part io.Reader, visit func(*element) error) error {
	const deepest = 64 // far beyond the standard's nesting
	source := &io.LimitedReader{N: longestText}
	decoder, err := newDecoder(part, source)
	if err != nil {
		return err
	}
	open, depth, rooted := make([]element, deepest), 0, false
	for tokens := 0; ; tokens++ {
		if tokens%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		source.N = longestText
		token, err := decoder.RawToken()
		switch {
		case source.N == 0, len(open[depth].text) > longestText:
			return errLongText
		case errors.Is(err, io.EOF) && (depth > 0 || !rooted):
			return errors.New("a part ends early")
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
		switch t := token.(type) {
		case xml.StartElement:
			depth++
			if depth == deepest {
				return errors.New("its elements nest too deeply")
			}
			open[depth], rooted = element{t.Name.Local, t.Attr, open[depth].text[:0], &open[depth-1]}, true
		case xml.CharData:
			open[depth].text = append(open[depth].text, t...)
		case xml.EndElement:
			if depth == 0 || open[depth].name != t.Name.Local {
				return fmt.Errorf("<%s> is closed by </%s>", open[depth].name, t.Name.Local)
			}
			if err := visit(&open[depth]); err != nil {
				return err
			}
			depth--
			open[depth].text = open[depth].text[:0] // between elements it is only indentation
		}
	}
}

// newDecoder decodes a part in any encoding, drawing it through source.
func newDecoder(part io.Reader, source *io.LimitedReader) (*xml.Decoder, error) {
	buffered := bufio.NewReader(part)
	head, err := buffered.Peek(64)
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, err
	}
	wide := scan.DetectEncoding(head)
	source.R = buffered
	if wide != "" {
		source.R = scan.Decode(buffered, wide)
	}
	decoder := xml.NewDecoder(source)
	declared := false
	decoder.CharsetReader = func(label string, r io.Reader) (io.Reader, error) {
		name, known := scan.ParseEncoding(label)
		if declared || wide != "" || strings.HasPrefix(name, "utf-") { // the bytes tell better than the label
			return r, nil
		}
		declared = true
		if !known {
			return nil, unsupported("the workbook's encoding %.40q", label)
		}
		return scan.Decode(r, name), nil
	}
	return decoder, nil
}
