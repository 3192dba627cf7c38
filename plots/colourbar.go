package plots

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/cvnnlab/plots/internal/axis"
	"example.com/cvnnlab/plots/internal/raster"
)

// colourBar explains the colours of a raster.
type colourBar struct {
	axis   plot.Axis
	label  string
	colour func(t float64) color.NRGBA
}

// room returns the width that the bar takes with its labels.
func (b *colourBar) room() vg.Length {
	room := barRoom
	for _, t := range b.axis.Tick.Marker.Ticks(b.axis.Min, b.axis.Max) {
		room = max(room, 28+lettering(9, 0, 0).Width(t.Label))
	}
	return room
}

func (b *colourBar) draw(c draw.Canvas, beside vg.Rectangle) {
	x, y, height := beside.Max.X+9, beside.Min.Y, beside.Size().Y
	c.DrawImage(vg.Rectangle{Min: vg.Point{X: x, Y: y}, Max: vg.Point{X: x + 9, Y: y + height}},
		raster.Paint(8, 512, func(_, t float64) color.NRGBA { return b.colour(t) }))
	style, widest := lettering(9, draw.XLeft, draw.YCenter), vg.Length(0)
	for _, t := range b.axis.Tick.Marker.Ticks(b.axis.Min, b.axis.Max) {
		if at := y + height*vg.Length(b.axis.Norm(t.Value)); !t.IsMinor() {
			c.StrokeLine2(draw.LineStyle{Color: ink, Width: 0.5}, x+9, at, x+12, at)
			c.FillText(style, vg.Point{X: x + 14, Y: at}, t.Label)
			widest = max(widest, style.Width(t.Label))
		}
	}
	style = lettering(10, draw.XCenter, draw.YTop)
	style.Rotation = math.Pi / 2
	c.FillText(style, vg.Point{X: x + 17 + widest, Y: y + height/2}, b.label)
}

// scaleFor returns a colour bar for the values: logarithmic, over at most the given number of
// decades, if they span more than two and none is negative.
func scaleFor(values []float64, decades float64, label string, colour func(float64) color.NRGBA) *colourBar {
	e, scale := axis.NewExtent(), plot.Axis{Scale: plot.LinearScale{}}
	e.Add(values...)
	scale.Min, scale.Max, scale.Tick.Marker = e.Low, e.High, axis.LinearTicks{}
	if e.Low >= 0 && e.High > 100*e.LowestPositive {
		scale.Min, scale.Scale, scale.Tick.Marker = max(e.LowestPositive, e.High*math.Pow(10, -decades)), axis.LogScale{}, axis.LogTicks{}
	}
	e.Repair(&scale)
	return &colourBar{scale, label, colour}
}

func (b *colourBar) of(value float64) color.NRGBA { return b.colour(b.axis.Norm(value)) }
