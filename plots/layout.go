package plots

import (
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const (
	margin  vg.Length = 8
	barRoom vg.Length = 62
)

func (f *Figure) fullHeight() vg.Length {
	if f.panels != nil {
		return f.height + f.legendHeight(f.width)*vg.Length(f.rows())
	}
	return f.height + f.legendHeight(f.width)
}

// draw leaves the given room below for the legend, so that the axes of a row line up.
func (f *Figure) draw(c draw.Canvas, legend vg.Length) {
	if f.panels != nil {
		f.drawGrid(c, legend)
		return
	}
	area := draw.Crop(c, margin, -margin, margin+legend, -margin)
	if f.bar != nil {
		area.Max.X -= f.bar.room()
	}
	stack := f.stack(area)
	if f.x.named {
		stack[0].turnNames()
	}
	if f.equal {
		stack[0].equalise(f.x.fixed, f.y.fixed)
	}
	for _, a := range stack {
		a.draw(c)
	}
	if f.bar != nil {
		f.bar.draw(c, stack[0].data().Rectangle)
	}
	last := stack[len(stack)-1]
	f.drawLegend(c, last.data().Center().X, last.area.Min.Y-4)
}

// axes is a copy of a figure's plot, ready to draw in an area.
type axes struct {
	plot.Plot
	area           draw.Canvas
	xLabel, yLabel string
}

func (f *Figure) axes() *axes {
	a := &axes{Plot: *f.Plot}
	f.x.repair(&a.X)
	f.y.repair(&a.Y)
	a.xLabel, a.yLabel = f.x.withUnit(&a.X), f.y.withUnit(&a.Y)
	// gonum reserves room for a label at the axis's linear midpoint, which squeezes a log plot.
	// It gets blank labels, and we draw the real ones.
	for _, label := range []*string{&a.X.Label.Text, &a.Y.Label.Text} {
		if *label != "" {
			*label = strings.Repeat("\n ", strings.Count(*label, "\n")+1)[1:]
		}
	}
	return a
}

func (a *axes) data() *draw.Canvas {
	c := a.DataCanvas(a.area)
	return &c
}

// stack shares an area among the figure's axes and those below it, which take its x axis.
func (f *Figure) stack(area draw.Canvas) []*axes {
	const lowerShare = 0.62 // of the top one's height
	stack := []*axes{f.axes()}
	for _, lower := range f.below {
		upper, a := stack[len(stack)-1], lower.axes()
		a.X, a.xLabel = upper.X, upper.xLabel
		upper.X.Label.Text, upper.xLabel, upper.X.Tick.Label.Handler = "", "", unseen{}
		stack = append(stack, a)
	}
	var left vg.Length
	free := area.Size().Y
	for _, a := range stack {
		a.area = area
		left, free = max(left, a.data().Min.X), free-(area.Size().Y-a.data().Size().Y)
	}
	top, height := area.Max.Y, free/(1+lowerShare*vg.Length(len(f.below)))
	for i, a := range stack {
		if i == 1 {
			height *= lowerShare
		}
		frame := area.Size().Y - a.data().Size().Y
		a.area.Min.X += left - a.data().Min.X
		a.area.Min.Y, a.area.Max.Y = top-frame-height, top
		top = a.area.Min.Y
	}
	return stack
}

// turnNames slants the labels of the x axis's ticks if they would collide.
func (a *axes) turnNames() {
	ticks, style := a.X.Tick.Marker.Ticks(a.X.Min, a.X.Max), &a.X.Tick.Label
	room := a.data().Size().X / vg.Length(a.X.Max-a.X.Min)
	if slices.ContainsFunc(ticks, func(t plot.Tick) bool { return style.Width(t.Label)+tickGap > room }) {
		style.Rotation, style.XAlign, style.YAlign = math.Pi/4, draw.XRight, draw.YCenter
	}
}

// equalise gives both axes one scale: by widening a range that is free, and else by taking less room.
func (a *axes) equalise(xFixed, yFixed bool) {
	widen := func(axis *plot.Axis, span float64) {
		extra := max(span-(axis.Max-axis.Min), 0) / 2
		axis.Min, axis.Max = axis.Min-extra, axis.Max+extra
	}
	size := a.data().Size()
	if !xFixed {
		widen(&a.X, (a.Y.Max-a.Y.Min)*float64(size.X/size.Y))
	}
	if !yFixed {
		widen(&a.Y, (a.X.Max-a.X.Min)*float64(size.Y/size.X))
	}
	size, aspect := a.data().Size(), vg.Length((a.X.Max-a.X.Min)/(a.Y.Max-a.Y.Min))
	dx, dy := max(size.X-aspect*size.Y, 0)/2, max(size.Y-size.X/aspect, 0)/2
	a.area = draw.Crop(a.area, dx, -dx, dy, -dy)
}

func (a *axes) draw(c draw.Canvas) {
	a.X.Tick.Marker = spaced(a.X, a.data().Size().X)
	a.Draw(a.area)
	centre, upright := a.data().Center(), a.Y.Label.TextStyle
	upright.Rotation, upright.YAlign = upright.Rotation+math.Pi/2, draw.YTop
	c.FillText(upright, vg.Point{X: a.area.Min.X - 2, Y: centre.Y}, a.yLabel)
	c.FillText(a.X.Label.TextStyle, vg.Point{X: centre.X, Y: a.area.Min.Y + 2}, a.xLabel)
}

func (f *Figure) drawGrid(c draw.Canvas, legend vg.Length) {
	if title := f.Plot.Title; title.Text != "" {
		c.FillText(title.TextStyle, vg.Point{X: c.Center().X, Y: c.Max.Y - 4}, title.Text)
		c.Max.Y -= 16
	}
	tiles := draw.Tiles{Rows: f.rows(), Cols: f.columns}
	for i, p := range f.panels {
		p.draw(tiles.At(c, i%f.columns, i/f.columns), legend)
	}
}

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
		paintImage(8, 512, func(_, t float64) color.NRGBA { return b.colour(t) }))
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
