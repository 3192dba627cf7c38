package plots

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/cvnnlab/cvnn/num"
	"example.com/cvnnlab/plots/internal/axis"
	"example.com/cvnnlab/plots/internal/glyphs"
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
	if f.field != nil {
		f.field.follow(f.Plot)
	}
	if f.bar != nil {
		area.Max.X -= f.bar.room()
	}
	stack := f.stack(area)
	if f.x.Named {
		stack[0].turnNames()
	}
	if f.equal {
		stack[0].equalise(f.x.Fixed || f.x.Flush, f.y.Fixed || f.y.Flush)
	} else if f.field != nil {
		stack[0].shape(f.field.shown.drawnAspect())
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
	indent         vg.Length // how far the area lies right of its stack's labels
}

func (f *Figure) axes() *axes {
	a := &axes{Plot: *f.Plot}
	f.x.Repair(&a.X)
	f.y.Repair(&a.Y)
	a.xLabel, a.yLabel = f.x.WithUnit(&a.X), f.y.WithUnit(&a.Y)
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
	if f.x.Fixed && f.below != nil {
		f.zoom(stack[0])
	}
	for _, lower := range f.below {
		upper, a := stack[len(stack)-1], lower.axes()
		a.X, a.xLabel = upper.X, upper.xLabel
		upper.X.Label.Text, upper.xLabel, upper.X.Tick.Label.Handler = "", "", glyphs.Unseen{}
		if stack = append(stack, a); f.x.Fixed {
			lower.zoom(a)
		}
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
		a.indent = left - a.data().Min.X
		a.area.Min.X += a.indent
		a.area.Min.Y, a.area.Max.Y = top-frame-height, top
		top = a.area.Min.Y
	}
	return stack
}

// zoom fits a y axis that is free to the marks within the x axis's range, and to their neighbours.
func (f *Figure) zoom(a *axes) {
	e := f.y.Emptied()
	for _, l := range f.layers {
		for i, y := range l.y {
			if n := len(l.x); n == 0 {
				e.Add(y)
			} else if near := l.x[max(i%n-1, 0):min(i%n+2, n)]; slices.Min(near) < a.X.Max && slices.Max(near) > a.X.Min {
				e.Add(y)
			}
		}
	}
	if e.Low <= e.High && !e.Grounded {
		e.Fit(&a.Y)
		e.Repair(&a.Y)
	}
}

// turnNames slants the labels of the x axis's ticks if they would collide.
func (a *axes) turnNames() {
	ticks, style := a.X.Tick.Marker.Ticks(a.X.Min, a.X.Max), &a.X.Tick.Label
	room := a.data().Size().X / vg.Length(a.X.Max-a.X.Min)
	if slices.ContainsFunc(ticks, func(t plot.Tick) bool { return style.Width(t.Label)+axis.TickGap > room }) {
		style.Rotation, style.XAlign, style.YAlign = math.Pi/4, draw.XRight, draw.YCenter
		a.X.Tick.Marker = plot.ConstantTicks(num.Map(ticks, func(t plot.Tick) plot.Tick {
			t.Label += "  " // keeps it off its tick
			return t
		}))
	}
}

// equalise gives both axes one scale: by widening a range that is free, and else by taking less room.
func (a *axes) equalise(xFixed, yFixed bool) {
	widen := func(side *plot.Axis, span float64) {
		extra := max(span-(side.Max-side.Min), 0) / 2
		side.Min, side.Max = side.Min-extra, side.Max+extra
	}
	size := a.data().Size()
	if !xFixed {
		widen(&a.X, (a.Y.Max-a.Y.Min)*float64(size.X/size.Y))
	}
	if !yFixed {
		widen(&a.Y, (a.X.Max-a.X.Min)*float64(size.Y/size.X))
	}
	a.shape((a.X.Max - a.X.Min) / (a.Y.Max - a.Y.Min))
}

// shape takes less room, so that the axes are so many times as wide as they are tall.
func (a *axes) shape(ratio float64) {
	size, aspect := a.data().Size(), vg.Length(ratio)
	dx, dy := max(size.X-aspect*size.Y, 0)/2, max(size.Y-size.X/aspect, 0)/2
	a.area = draw.Crop(a.area, dx, -dx, dy, -dy)
}

func (a *axes) draw(c draw.Canvas) {
	a.X.Tick.Marker = axis.Spaced(a.X, a.data().Size().X)
	a.Draw(a.area)
	centre, upright := a.data().Center(), a.Y.Label.TextStyle
	upright.Rotation, upright.YAlign = upright.Rotation+math.Pi/2, draw.YTop
	c.FillText(upright, vg.Point{X: a.area.Min.X - a.indent - 2, Y: centre.Y}, a.yLabel)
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
