package glyphs

import (
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// Typesetter lays out labels for a Legible canvas. One such as "10^−3" has a raised exponent.
type Typesetter struct{ plain }

const exponentScale = 0.78

func (e Typesetter) Box(label string, f font.Font) (width, height, depth vg.Length) {
	power, ok := strings.CutPrefix(label, "10^")
	if !ok {
		return e.plain.Box(label, f)
	}
	width, height, depth = e.plain.Box("10", f)
	extra, _, _ := e.plain.Box(power, f)
	return width + exponentScale*extra, height, depth
}

func (e Typesetter) Draw(c vg.Canvas, label string, style text.Style, at vg.Point) {
	power, ok := strings.CutPrefix(label, "10^")
	if !ok || style.Rotation != 0 {
		e.plain.Draw(c, label, style, at)
		return
	}
	at.X += vg.Length(style.XAlign) * style.Width(label)
	style.XAlign = text.XLeft
	if style.YAlign == text.YTop { // keeps the exponent off the tick above
		at.Y -= 0.2 * style.Font.Size
	}
	e.plain.Draw(c, "10", style, at)
	at = at.Add(vg.Point{X: style.Width("10"), Y: style.Font.Size * (0.36 + 0.25*vg.Length(style.YAlign+0.5))})
	style.Font.Size *= exponentScale
	e.plain.Draw(c, power, style, at)
}
