package plots

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/cvnnlab/cvnn/num"
	"example.com/cvnnlab/plots/internal/axis"
)

// offScale reports whether a value has no place on an axis, whatever its range.
func offScale(a *plot.Axis, v float64) bool { return v <= 0 && axis.IsLog(a) }

// onScale returns the values with NaN for those that are off the scale.
func onScale(a *plot.Axis, values []float64) []float64 {
	if !axis.IsLog(a) {
		return values
	}
	return num.Map(values, func(v float64) float64 {
		if v <= 0 {
			return math.NaN()
		}
		return v
	})
}

// arrowheads marks, at the edge of the axes, the points that are off the scale or under the floor.
func (c canvas) arrowheads(colour color.Color, x, y []float64) {
	const length, halfWidth = 5.5, 3
	style, drawn := draw.LineStyle{Color: c.series.tint(colour), Width: 0.9}, map[[2]int]bool{}
	for i := range y {
		left := offScale(&c.plot.X, x[i])
		under := offScale(&c.plot.Y, y[i]) || y[i] <= c.floor && y[i] < c.plot.Y.Min
		if !left && !under || !finite(x[i]) || math.IsNaN(y[i]) {
			continue
		}
		tip, back := c.at(x[i], y[i]), vg.Point{}
		if left {
			tip.X, back.X = c.Min.X, 1
		}
		if under {
			tip.Y, back.Y = c.Min.Y, 1
		}
		if place := [2]int{int(tip.X / halfWidth), int(tip.Y / halfWidth)}; c.Contains(tip) && !drawn[place] {
			drawn[place] = true
			base, side := tip.Add(back.Scale(length)), vg.Point{X: back.Y, Y: -back.X}.Scale(halfWidth)
			c.StrokeLines(style, []vg.Point{tip, base.Add(side), base.Sub(side), tip})
		}
	}
}
