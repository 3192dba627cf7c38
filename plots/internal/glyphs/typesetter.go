package glyphs

import (
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// plain is gonum's plain text, measured as Legible draws it. It holds no font, so that a
// figure lasts between cells.
type plain struct{}

func (plain) Cache() *font.Cache               { return plot.DefaultTextHandler.Cache() }
func (plain) Extents(f font.Font) font.Extents { return plot.DefaultTextHandler.Extents(f) }
func (plain) Lines(label string) []string      { return plot.DefaultTextHandler.Lines(label) }

func (t plain) Box(line string, f font.Font) (width, height, depth vg.Length) {
	usual := t.Cache().Lookup(f, f.Size)
	for face, run := range runs(usual, line) {
		width += face.Width(run)
	}
	extents := usual.Extents()
	return width, extents.Ascent, extents.Descent
}

func (t plain) Draw(c vg.Canvas, label string, style text.Style, at vg.Point) {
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

// Unseen takes a text's room and draws nothing.
type Unseen struct{ Typesetter }

func (Unseen) Draw(vg.Canvas, string, text.Style, vg.Point) {}
