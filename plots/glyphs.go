package plots

import (
	"fmt"
	"iter"
	"math"
	"os"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// symbols is the font for what Liberation lacks. It is parsed only when a label needs it.
var symbols = sync.OnceValues(func() (*sfnt.Font, error) { return sfnt.Parse(dejavusans.TTF) })

func has(f *sfnt.Font, r rune) bool {
	index, _ := f.GlyphIndex(nil, r) // 0 is the glyph for what is missing
	return index != 0
}

// faceFor returns the face that draws a character. All superscripts come from one font, to line up.
func faceFor(usual font.Face, r rune) font.Face {
	if r < unicode.MaxASCII || has(usual.Face, r) && !strings.ContainsRune("¹²³⁴⁵⁶⁷⁸⁹⁰ⁿ", r) {
		return usual
	}
	if other, err := symbols(); err == nil && has(other, r) {
		return font.Face{Font: usual.Font, Face: other}
	}
	return usual
}

// runs cuts a text into the parts that one face draws.
func runs(usual font.Face, line string) iter.Seq2[font.Face, string] {
	return func(yield func(font.Face, string) bool) {
		start, face := 0, usual
		for i, r := range line {
			if next := faceFor(usual, r); next.Face != face.Face {
				if i > start && !yield(face, line[start:i]) {
					return
				}
				start, face = i, next
			}
		}
		yield(face, line[start:])
	}
}

// legible draws each character in a font that has it. For one that neither has, it draws a box and
// says so once.
type legible struct {
	vg.CanvasWriterTo
	dpi int
}

var warned sync.Map // by rune

func (l legible) FillString(usual font.Face, at vg.Point, line string) {
	for face, run := range runs(usual, line) {
		run = strings.Map(func(r rune) rune {
			if has(face.Face, r) {
				return r
			} else if unicode.IsSpace(r) {
				return ' '
			}
			if _, again := warned.LoadOrStore(r, true); !again {
				fmt.Fprintf(os.Stderr, "plots: the font has no %q (%U), so %q shows a box in its place\n", r, r, line)
			}
			return '□'
		}, run)
		l.CanvasWriterTo.FillString(face, at, run)
		at.X += face.Width(run)
	}
}

// typesetter is gonum's plain text, measured as legible draws it. It holds no font, so that a
// figure lasts between cells.
type typesetter struct{}

func (typesetter) Cache() *font.Cache               { return plot.DefaultTextHandler.Cache() }
func (typesetter) Extents(f font.Font) font.Extents { return plot.DefaultTextHandler.Extents(f) }
func (typesetter) Lines(label string) []string      { return plot.DefaultTextHandler.Lines(label) }

func (t typesetter) Box(line string, f font.Font) (width, height, depth vg.Length) {
	usual := t.Cache().Lookup(f, f.Size)
	for face, run := range runs(usual, line) {
		width += face.Width(run)
	}
	extents := usual.Extents()
	return width, extents.Ascent, extents.Descent
}

func (t typesetter) Draw(c vg.Canvas, label string, style text.Style, at vg.Point) {
	var extra vg.Length // gonum aligns by the widths of its one font
	for _, line := range t.Lines(label) {
		ours, _, _ := t.Box(line, style.Font)
		theirs, _, _ := plot.DefaultTextHandler.Box(line, style.Font)
		extra += (ours - theirs) / vg.Length(len(t.Lines(label)))
	}
	sin, cos := math.Sincos(style.Rotation)
	shift := vg.Point{X: vg.Length(cos), Y: vg.Length(sin)}.Scale(extra * vg.Length(style.XAlign))
	plot.DefaultTextHandler.Draw(c, label, style, at.Add(shift))
}

// unseen takes a text's room and draws nothing.
type unseen struct{ exponents }

func (unseen) Draw(vg.Canvas, string, text.Style, vg.Point) {}
