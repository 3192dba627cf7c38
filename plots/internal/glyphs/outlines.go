package glyphs

import (
	"unicode/utf8"

	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
)

// Outlined draws text as outlines. gonum's PDF fonts hold no Greek, and its SVG names fonts
// that the reader may lack.
type Outlined struct{ vg.CanvasWriterTo }

func (o Outlined) FillString(face font.Face, at vg.Point, text string) {
	const em = 1024
	var buf sfnt.Buffer
	var path vg.Path
	for i, r := range text {
		index, _ := face.Face.GlyphIndex(&buf, r) // 0 is the glyph for what is missing
		segments, _ := face.Face.LoadGlyph(&buf, index, fixed.I(em), nil)
		end := i + utf8.RuneLen(r)
		origin, scale := at.X+face.Width(text[:min(end, len(text))])-face.Width(string(r)), face.Font.Size/em/64
		point := func(p fixed.Point26_6) vg.Point {
			return vg.Point{X: origin + scale*vg.Length(p.X), Y: at.Y - scale*vg.Length(p.Y)}
		}
		var last vg.Point
		for _, s := range segments { // TrueType has no cubic segments
			switch to := point(s.Args[0]); s.Op {
			case sfnt.SegmentOpMoveTo:
				path.Move(to)
				last = to
			case sfnt.SegmentOpLineTo:
				path.Line(to)
				last = to
			default: // as a cubic, since PDF has no other curve
				next := point(s.Args[1])
				path.CubeTo(last.Add(to.Scale(2)).Scale(1.0/3), next.Add(to.Scale(2)).Scale(1.0/3), next)
				last = next
			}
		}
	}
	if len(path) > 0 {
		o.Fill(path)
	}
}
