package chart

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/color"
	"image/png"
	"io"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"
)

var formats = []Format{PNG, SVG, PDF}

func render(t *testing.T, c Chart, format Format) (file []byte, warnings []string) {
	t.Helper()
	var out bytes.Buffer
	warnings, err := Render(&out, c, format)
	if err != nil {
		t.Fatal(err)
	}
	return out.Bytes(), warnings
}

// parseSVG reads the file as strict XML, and returns its tags and its texts.
func parseSVG(t *testing.T, file []byte) (tags, texts []string) {
	t.Helper()
	decoder := xml.NewDecoder(bytes.NewReader(file))
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return tags, texts
		}
		if err != nil {
			t.Fatal(err)
		}
		switch token := token.(type) {
		case xml.StartElement:
			tags = append(tags, token.Name.Local)
		case xml.CharData:
			texts = append(texts, string(token))
		}
	}
}

func TestOutputIsRepeatable(t *testing.T) {
	for name, c := range newSampler(1).named("café ").everyKind() {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			for _, format := range formats {
				// The layout is the same in every format, and pixels are slow.
				if format == PNG && name != "loadings" {
					continue
				}
				first, warnings := render(t, c, format)
				if second, _ := render(t, c, format); !bytes.Equal(first, second) {
					t.Errorf("two %s files differ", format)
				}
				if len(warnings) > 0 {
					t.Errorf("%s warns %q", format, warnings)
				}
				if format == PDF && bytes.Count(first, []byte("Date (D:19700101")) != 2 {
					t.Error("the PDF's dates are not fixed")
				}
			}
		})
	}
}

func TestPNGShowsTheFigure(t *testing.T) {
	m := newSampler(1).scatter(15, 3)
	file, _ := render(t, m, PNG)
	img, err := png.Decode(bytes.NewReader(file))
	if err != nil {
		t.Fatal(err)
	}
	f := m.layOut()
	if size := img.Bounds().Size(); size.X != 1380 || size.Y != 3*int(math.Ceil(f.height)) {
		t.Fatalf("the image is %v for a figure of %v by %v", size, f.width, f.height)
	}
	pixel := func(x, y float64) color.Color { return color.NRGBAModel.Convert(img.At(int(3*x), int(3*y))) }
	for _, e := range f.elements {
		if key, ok := e.(marks); ok && key.radius == legendRadius && key.color.A == 0xff {
			if got := pixel(key.at[0].x, key.at[0].y); got != key.color {
				t.Errorf("a legend symbol is %v, want %v", got, key.color)
			}
		}
	}
	for _, l := range labelsOf(f) {
		b, inked := l.bounds(), 0
		for x := b.left; x < b.right; x += 0.5 {
			for y := b.top; y < b.bottom; y += 0.5 {
				if pixel(x, y) == l.color {
					inked++
				}
			}
		}
		if inked == 0 {
			t.Errorf("%q left no ink", l.text)
		}
	}
}

func TestNamesStayTextInSVG(t *testing.T) {
	for name, c := range newSampler(1).named("<script>&\"\x00\x1b\xff\uffff").everyKind() {
		file, _ := render(t, c, SVG)
		tags, texts := parseSVG(t, file)
		if slices.Contains(tags, "script") {
			t.Errorf("%s: a name became a tag", name)
		}
		if name != "selection" && !slices.Contains(texts, `<script>&" ??0`) {
			t.Errorf("%s: the name is not among %q", name, texts)
		}
	}
	s := newSampler(1).selection(2, 5, 0)
	s.Title = "</title><script>"
	file, _ := render(t, s, SVG)
	if tags, texts := parseSVG(t, file); slices.Contains(tags, "script") || !slices.Contains(texts, s.Title) {
		t.Errorf("the title is not text: %q", texts)
	}
}

func TestSVGIsSmallAndScales(t *testing.T) {
	file, _ := render(t, newSampler(1).scatter(5000, 26), SVG)
	if len(file) > 120_000 {
		t.Errorf("5,000 points take %d bytes", len(file))
	}
	var root struct {
		XMLName xml.Name `xml:"http://www.w3.org/2000/svg svg"`
		ViewBox string   `xml:"viewBox,attr"`
		Lines   []struct {
			Marker string `xml:"marker-mid,attr"`
			Points string `xml:"points,attr"`
		} `xml:"polyline"`
	}
	if err := xml.Unmarshal(file, &root); err != nil || !strings.HasPrefix(root.ViewBox, "0 0 ") {
		t.Fatalf("viewBox %q, error %v", root.ViewBox, err)
	}
	points := 0
	for _, l := range root.Lines {
		if l.Marker != "" {
			points += len(strings.Fields(l.Points))
		}
	}
	if points != 5000 {
		t.Errorf("the file holds %d points", points)
	}
}

func TestExtremeChartsRender(t *testing.T) {
	for name, c := range extremes() {
		file, _ := render(t, c, SVG)
		parseSVG(t, file)
		if bytes.Contains(file, []byte("NaN")) || bytes.Contains(file, []byte("Inf")) {
			t.Errorf("%s holds a number that is not finite", name)
		}
	}
}

func TestPDFKeepsEuropeanText(t *testing.T) {
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("pdftotext is not installed")
	}
	l := newSampler(1).loadings(6, 1)
	l.Columns = []string{"cafe\u0301", "Größe (€)", "Łódź", "βάρος", "доход", `a\b)(`}
	file, warnings := render(t, l, PDF)
	read := exec.Command("pdftotext", "-enc", "UTF-8", "-", "-")
	read.Stdin = bytes.NewReader(file)
	text, err := read.CombinedOutput()
	if err != nil || len(warnings) > 0 {
		t.Fatalf("error %v, warnings %q", err, warnings)
	}
	for _, name := range append(l.Columns[1:], "café", "Loadings of the components") {
		if !strings.Contains(string(text), name) {
			t.Errorf("no %q in %q", name, text)
		}
	}
}

func TestMissingLettersAreWarnedOf(t *testing.T) {
	for _, name := range []string{"収入", "دخل", "הכנסה", "😀"} {
		l := Loadings{Columns: []string{name}, Component: []int{0}, Loading: []float64{1}, Shares: []float64{1}}
		for _, format := range []Format{PNG, PDF} {
			if format == PNG && name != "収入" {
				continue
			}
			_, warnings := render(t, l, format)
			if len(warnings) != 1 || !strings.Contains(warnings[0], name) || !strings.Contains(warnings[0], "--plot-format svg") {
				t.Errorf("%s in %s warns %q", name, format, warnings)
			}
		}
		if file, warnings := render(t, l, SVG); len(warnings) > 0 || !bytes.Contains(file, []byte(name)) {
			t.Errorf("SVG loses %s or warns %q", name, warnings)
		}
	}
	if own := string(missingLetter) + ellipsis + unknown + "−"; drawable("収"+own) != string(missingLetter)+own {
		t.Errorf("the font lacks one of %q", own)
	}
}

func TestBadChartsAreRefused(t *testing.T) {
	one := []float64{1}
	for want, c := range map[string]Chart{
		"size of each cluster": Map{},
		"1 X, 0 Y, 0 Cluster":  Map{X: one, Sizes: []int{1}},
		"0 CentroidX":          Map{Sizes: []int{1}},
		"cluster index 1":      Map{X: one, Cluster: []int{1}, CentroidX: one, Sizes: []int{1}},
		"and a column":         Profiles{},
		"0 Deviations":         Profiles{Sizes: []int{1}, Columns: []ColumnProfile{{Means: one}}},
		"share of each":        Loadings{},
		"component index 3":    Loadings{Columns: []string{"a"}, Component: []int{3}, Loading: one, Shares: one},
		"needs a class":        Confusion{},
		`"b" has 0 counts`:     Confusion{Classes: []string{"a", "b"}, Counts: [][]float64{one, nil}, Matching: []int{0, -1}},
		"needs a method":       Comparison{},
		"method als":           Comparison{Methods: []Method{{Name: "als"}}},
		"needs a candidate":    Selection{},
		"comes after":          Selection{Candidates: []Candidate{{Clusters: 3}, {Clusters: 2}}},
	} {
		var out bytes.Buffer
		if _, err := Render(&out, c, SVG); err == nil || !strings.Contains(err.Error(), want) || out.Len() > 0 {
			t.Errorf("got error %v and %d bytes, want %q", err, out.Len(), want)
		}
	}
}

func TestFormats(t *testing.T) {
	if f, err := ParseFormat("SVG"); f != SVG || err != nil {
		t.Errorf("got %q, %v", f, err)
	}
	if _, err := ParseFormat("jpg"); err == nil || !strings.Contains(err.Error(), "png, svg or pdf") {
		t.Errorf("got %v", err)
	}
	if _, err := Render(io.Discard, newSampler(1).selection(2, 3, 0), "jpg"); err == nil {
		t.Error("a jpg was rendered")
	}
}

func TestWriteErrorIsReturned(t *testing.T) {
	r, w := io.Pipe()
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	if _, err := Render(w, newSampler(1).selection(2, 3, 0), SVG); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkRender(b *testing.B) {
	s := newSampler(1)
	for name, c := range map[string]Chart{
		"map":        s.scatter(5000, 26),
		"profiles":   s.profiles(20, 26),
		"loadings":   s.loadings(3000, 25),
		"confusion":  s.confusion(26, 26),
		"comparison": s.comparison(4, s.scatter(5000, 26)),
		"selection":  s.selection(2, 10, 3),
	} {
		for _, format := range formats {
			b.Run(name+"/"+string(format), func(b *testing.B) {
				for b.Loop() {
					if _, err := Render(io.Discard, c, format); err != nil {
						b.Fatal(err)
					}
				}
			})
		}
	}
}
