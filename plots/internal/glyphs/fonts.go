// Package glyphs draws the text of figures, with the symbols that gonum's font lacks.
package glyphs

import (
	"fmt"
	"iter"
	"os"
	"strings"
	"sync"
	"unicode"

	"codeberg.org/go-fonts/dejavu/dejavusans"
	"golang.org/x/image/font/sfnt"
	"gonum.org/v1/plot/font"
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

// Legible draws each character in a font that has it. For one that neither has, it draws a box and
// says so once.
type Legible struct {
	vg.CanvasWriterTo
	Resolution int // in dots per inch
}

// DPI returns the resolution, as gonum's image canvas does.
func (l Legible) DPI() float64 { return float64(l.Resolution) }

var warned sync.Map // by rune

func (l Legible) FillString(usual font.Face, at vg.Point, line string) {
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
