package plots

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	legendRow vg.Length = 13
	swatch    vg.Length = 18
)

// legendShape returns the legend's columns, rows and column width within a figure's width.
func (f *Figure) legendShape(width vg.Length) (columns, rows int, pitch vg.Length) {
	for _, e := range f.entries() {
		pitch = max(pitch, swatch+16+lettering(9, 0, 0).Width(e.name))
	}
	if pitch == 0 {
		return 1, 0, 0
	}
	columns = max(int((width-margin)/pitch), 1)
	rows = (len(f.entries()) + columns - 1) / columns
	return (len(f.entries()) + rows - 1) / rows, rows, pitch
}

// legendHeight returns the room that a plot's legend takes, or the tallest legend of a grid.
func (f *Figure) legendHeight(width vg.Length) (height vg.Length) {
	for _, p := range f.panels {
		height = max(height, p.legendHeight(width/vg.Length(f.columns)))
	}
	if _, rows, _ := f.legendShape(width); rows > 0 {
		height = legendRow*vg.Length(rows) + 4
	}
	return height
}

func (f *Figure) drawLegend(c draw.Canvas, centre, top vg.Length) {
	columns, rows, pitch := f.legendShape(c.Size().X)
	width := vg.Length(columns)*pitch - 12
	left := max(min(centre-width/2, c.Max.X-width-2), c.Min.X+2)
	for i, e := range f.entries() {
		x, y := left+pitch*vg.Length(i/rows), top-legendRow*(vg.Length(i%rows)+0.5)
		switch {
		case e.fill != nil:
			c.FillPolygon(e.series.tint(e.fill), []vg.Point{{X: x + 4, Y: y - 4}, {X: x + swatch, Y: y - 4}, {X: x + swatch, Y: y + 4}, {X: x + 4, Y: y + 4}})
		case e.glyph.Shape != nil:
			e.glyph.Color, e.glyph.Radius = e.series.tint(e.glyph.Color), max(e.glyph.Radius, 2.5)
			c.DrawGlyph(e.glyph, vg.Point{X: x + swatch - 4, Y: y})
		default:
			c.StrokeLine2(e.series.pen(e.line), x, y, x+swatch, y)
		}
		c.FillText(lettering(9, draw.XLeft, draw.YCenter), vg.Point{X: x + swatch + 4, Y: y}, e.name)
	}
}
