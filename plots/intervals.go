package plots

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/cvnnlab/cvnn/num"
	"example.com/cvnnlab/plots/internal/raster"
)

// ErrorBars adds dots with bars from y - half to y + half. Dash joins the dots with a line.
func (f *Figure) ErrorBars(name string, x, y, half []float64) *Figure {
	if len(half) != len(y) {
		return f.fail("series %q has %d values of y and %d error bars", name, len(y), len(half))
	}
	if slices.ContainsFunc(half, func(h float64) bool { return h < 0 }) {
		return f.fail("series %q has an error bar of negative length", name)
	}
	if x, y = f.pair(name, x, y); len(y) != len(half) {
		return f
	}
	m := whiskers{x, y, num.Sub(y, half), num.Add(y, half), hue(f.next())}
	return f.add(x, slices.Concat(y, m.low, m.high), entry{name: name, glyph: dot(m.colour, 2.5)}, m.paint)
}

type whiskers struct {
	x, y, low, high []float64
	colour          color.NRGBA
}

func (m whiskers) paint(c canvas) {
	if c.series.dashed {
		c.stroke(draw.LineStyle{Color: m.colour, Width: 1.2}, m.x, m.y)
	}
	style, side := draw.LineStyle{Color: c.series.tint(m.colour), Width: 1}, vg.Point{X: 2.5}
	for first, end := range finiteRuns(m.x, m.low, m.high) {
		for i := first; i < end; i++ {
			low, high := c.at(m.x[i], m.low[i]), c.at(m.x[i], m.high[i])
			c.StrokeLines(style, c.ClipLinesXY([]vg.Point{low, high}, []vg.Point{low.Sub(side), low.Add(side)}, []vg.Point{high.Sub(side), high.Add(side)})...)
		}
	}
	c.glyphs(dot(m.colour, 2.5), m.x, m.y)
}

// Band shades the space between two lines. It takes the colour of the series before it or, if
// that has a band already, of the one after.
func (f *Figure) Band(name string, x, low, high []float64) *Figure {
	if len(low) != len(high) {
		return f.fail("band %q has %d lower values and %d upper ones", name, len(low), len(high))
	}
	if x, low = f.pair(name, x, low); len(low) != len(high) {
		return f
	}
	k, before := max(f.hues-1, f.banded), f.current
	f.banded = k + 1
	if s := f.start(hue(k)); before.owns(s.hue) {
		s.colour = before.colour
	}
	m := ribbon{x, low, slices.Clone(high), faded(hue(k), 0.22)}
	return f.add(x, slices.Concat(low, high), entry{name: name, fill: m.fill}, m.paint)
}

type ribbon struct {
	x, low, high []float64
	fill         color.Color
}

// paint leaves a gap at NaN. An infinite bound reaches the edge of the axes.
func (m ribbon) paint(c canvas) {
	var lower, upper []vg.Point
	for i := 0; i <= len(m.x); i++ {
		if i == len(m.x) || !finite(m.x[i]) || offScale(&c.plot.X, m.x[i]) || math.IsNaN(m.low[i]) || math.IsNaN(m.high[i]) {
			if slices.Reverse(upper); len(lower) > 1 {
				c.FillPolygon(c.series.tint(m.fill), c.ClipPolygonXY(append(lower, upper...)))
			}
			lower, upper = nil, nil
			continue
		}
		low, high := c.at(m.x[i], min(m.low[i], m.high[i])), c.at(m.x[i], max(m.low[i], m.high[i]))
		if n := len(lower) - 1; n > 0 && math.Abs(float64(low.X-lower[n].X)) < float64(2*raster.Hair) && low.X != lower[n].X {
			lower[n].Y, upper[n].Y = min(lower[n].Y, low.Y), max(upper[n].Y, high.Y)
		} else {
			lower, upper = append(lower, low), append(upper, high)
		}
	}
}
