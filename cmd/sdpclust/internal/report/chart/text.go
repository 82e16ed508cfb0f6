package chart

import (
	"image/color"
	"sort"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/liberation/liberationsansbold"
	"codeberg.org/go-fonts/liberation/liberationsansregular"
	imagefont "golang.org/x/image/font"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/bidi"
	"golang.org/x/text/unicode/norm"
)

// font is a size, weight and colour of Liberation Sans. Arial and Helvetica
// have the same widths, so a layout also holds in an SVG viewer's fonts.
type font struct {
	size  float64
	bold  bool
	color color.NRGBA
}

var (
	titleFont    = font{13, true, ink}
	subtitleFont = font{9.5, false, muted}
	axisFont     = font{10, false, ink}
	headingFont  = font{9.5, true, ink}
	bodyFont     = font{9, false, ink}
	tickFont     = font{9, false, muted}
	noteFont     = font{8, false, muted}
)

const (
	// unitsPerEm is the design grid of the font files.
	unitsPerEm = 2048
	// baselineDrop is how far, in ems, the baseline lies below the middle of a digit.
	baselineDrop = 0.35
	// missingLetter stands for a letter that the font lacks.
	missingLetter = '□'
	// maxRunes bounds the work on a name; no label has room for more.
	maxRunes = 400
	ellipsis = "…"
)

var (
	regularFace = parseOnce(liberationsansregular.TTF)
	boldFace    = parseOnce(liberationsansbold.TTF)
)

func parseOnce(ttf []byte) func() *sfnt.Font {
	return sync.OnceValue(func() *sfnt.Font {
		face, err := sfnt.Parse(ttf)
		if err != nil {
			panic("chart: the compiled-in font is damaged: " + err.Error())
		}
		return face
	})
}

func (f font) face() *sfnt.Font {
	if f.bold {
		return boldFace()
	}
	return regularFace()
}

func (f font) leading() float64 { return 1.3 * f.size }

// glyph returns the glyph of r and its advance in ems. A letter that the font
// lacks has glyph 0 and the advance of an ideograph.
func (f font) glyph(buf *sfnt.Buffer, r rune) (sfnt.GlyphIndex, float64) {
	index, err := f.face().GlyphIndex(buf, r)
	if err != nil || index == 0 {
		return 0, 1
	}
	advance, err := f.face().GlyphAdvance(buf, index, fixed.Int26_6(unitsPerEm), imagefont.HintingNone)
	if err != nil {
		return 0, 1
	}
	return index, float64(advance) / unitsPerEm
}

// Fitting a name measures it many times, so the commonest advances are kept.
var regularAdvances, boldAdvances = latinAdvances(font{}), latinAdvances(font{bold: true})

func latinAdvances(f font) func() []float64 {
	return sync.OnceValue(func() []float64 {
		var buf sfnt.Buffer
		advances := make([]float64, unicode.MaxLatin1+1)
		for r := range advances {
			_, advances[r] = f.glyph(&buf, rune(r))
		}
		return advances
	})
}

func (f font) width(s string) float64 {
	latin := regularAdvances()
	if f.bold {
		latin = boldAdvances()
	}
	ems := 0.0
	for _, r := range s {
		if r <= unicode.MaxLatin1 {
			ems += latin[r]
			continue
		}
		_, advance := f.glyph(nil, r)
		if rightToLeft(r) {
			advance = max(advance, 0.61) // room for missingLetter
		}
		ems += advance
	}
	return ems * f.size
}

func (f font) widest(texts []string) float64 {
	w := 0.0
	for _, s := range texts {
		w = max(w, f.width(s))
	}
	return w
}

// shorten cleans a name and cuts out its middle until it fits: long names
// tend to differ at one of their ends.
func (f font) shorten(name string, width float64) string {
	name = clean(name)
	if f.width(name) <= width {
		return name
	}
	runes := []rune(name)
	keep := func(n int) string {
		tail := 2 * n / 5
		return string(runes[:n-tail]) + ellipsis + string(runes[len(runes)-tail:])
	}
	tooMany := sort.Search(len(runes), func(n int) bool { return f.width(keep(n)) > width })
	return keep(max(tooMany-1, 0))
}

// wrap cleans the text and breaks it at spaces into at most maxLines lines,
// shortening any that is still too long.
func (f font) wrap(text string, width float64, maxLines int) []string {
	var lines []string
	words := strings.Fields(clean(text))
	for len(words) > 0 {
		n := len(words)
		if len(lines) < maxLines-1 {
			n = 1
			for n < len(words) && f.width(strings.Join(words[:n+1], " ")) <= width {
				n++
			}
		}
		lines = append(lines, f.shorten(strings.Join(words[:n], " "), width))
		words = words[n:]
	}
	return lines
}

// clean makes one line of valid XML text of anything. Accents are composed,
// since PNG and PDF place no combining marks.
func clean(s string) string {
	s = strings.Map(func(r rune) rune {
		switch {
		case unicode.IsControl(r):
			return ' '
		case r == unicode.ReplacementChar, unicode.Is(unicode.Noncharacter_Code_Point, r):
			return '?'
		case unicode.Is(unicode.Bidi_Control, r), r == '\u00ad', r == '\u200b', r == '\ufeff':
			return -1
		}
		return r
	}, s)
	s = strings.Join(strings.Fields(norm.NFC.String(s)), " ")
	if runes := []rune(s); len(runes) > maxRunes {
		return string(runes[:maxRunes/2]) + ellipsis + string(runes[len(runes)-maxRunes/2+1:])
	}
	return s
}

// drawable replaces the letters that PNG and PDF cannot draw: those that the
// font lacks, and those of scripts that would come out backwards.
func drawable(s string) string {
	var buf sfnt.Buffer
	return strings.Map(func(r rune) rune {
		if index, _ := bodyFont.glyph(&buf, r); index == 0 || rightToLeft(r) {
			return missingLetter
		}
		return r
	}, s)
}

func rightToLeft(r rune) bool {
	p, _ := bidi.LookupRune(r)
	return p.Class() == bidi.R || p.Class() == bidi.AL
}

// alignment is the share of a label's width that comes before its anchor.
type alignment float64

const (
	alignStart  alignment = 0
	alignMiddle alignment = 0.5
	alignEnd    alignment = 1
)

// label is one line of clean text. Across the line, it is centred on at.
type label struct {
	font
	text    string
	at      point
	align   alignment
	upright bool // turned to read from the bottom up
}

// place maps a position along and below the line of text, measured from the
// anchor, to the figure.
func (l label) place(along, below float64) point {
	if l.upright {
		return point{l.at.x + below, l.at.y - along}
	}
	return point{l.at.x + along, l.at.y + below}
}

func (l label) bounds() box {
	w := l.width(l.text)
	start := -float64(l.align) * w
	a, b := l.place(start, -l.size/2), l.place(start+w, l.size/2)
	return box{min(a.x, b.x), min(a.y, b.y), max(a.x, b.x), max(a.y, b.y)}
}
