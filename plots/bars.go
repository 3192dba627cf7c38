package plots

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"sort"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"

	"example.com/cvnnlab/cvnn/num"
	"example.com/cvnnlab/plots/internal/axis"
)

// Histogram counts values in bins of equal width, from the least to the greatest.
func Histogram(values []float64, bins int) *Figure {
	return New("value", "count").Histogram("", values, bins)
}

// Histogram adds one, through which earlier ones show. The legend tells of values that are not finite.
func (f *Figure) Histogram(name string, values []float64, bins int) *Figure {
	const mostBins = 10000
	kept := slices.DeleteFunc(slices.Clone(values), func(v float64) bool { return !finite(v) })
	if len(kept) == 0 || bins < 1 || bins > mostBins {
		return f.fail("a histogram needs finite values and 1 to %d bins, not %d and %d", mostBins, len(kept), bins)
	}
	edges, counts := binned(kept, bins)
	if f.Plot.Y.Tick.Marker == (axis.LinearTicks{}) {
		f.Plot.Y.Tick.Marker = axis.LinearTicks{Whole: true}
	}
	f.x.Add(kept...) // a logarithmic axis must reach into a bin that starts at zero or less
	f.standing(name, edges[:bins], edges[1:], counts, 0.65)
	if lost := len(values) - len(kept); lost > 0 {
		f.legend = append(f.legend, entry{name: fmt.Sprintf("(%d not finite)", lost), fill: white})
	}
	return f
}

// binned counts as NumPy does: a bin holds its lower edge, and the last one both.
func binned(values []float64, bins int) (edges, counts []float64) {
	low, high := max(slices.Min(values), -axis.Huge), min(slices.Max(values), axis.Huge)
	if size := math.Abs(high); high-low <= 1e-12*size {
		low, high = low-max(0.5, 1e-3*size), high+max(0.5, 1e-3*size)
	}
	edges, counts = num.Linspace(low, high, bins+1), make([]float64, bins)
	for _, v := range values {
		counts[sort.Search(bins-1, func(k int) bool { return v < edges[k+1] })]++
	}
	return edges, counts
}

// Bars draws a bar for each label. Several slices of heights stand side by side, as series.
func Bars(labels []string, heights ...[]float64) *Figure {
	if len(labels) == 0 || len(heights) == 0 {
		return failed("Bars needs labels and heights")
	}
	f, width := New("", "").XRange(-0.6, float64(len(labels))-0.4), 0.8/float64(len(heights))
	for k, y := range heights {
		if len(y) != len(labels) {
			return failed("Bars got %d labels and %d heights", len(labels), len(y))
		}
		left := num.Shift(width*float64(k)-0.4, num.Linspace(0, float64(len(y)-1), len(y)))
		f.standing(numbered(k, len(heights)), left, num.Shift(width, left), slices.Clone(y), 1)
	}
	var ticks plot.ConstantTicks
	for i, label := range labels {
		ticks = append(ticks, plot.Tick{Value: float64(i), Label: label})
	}
	f.Plot.X.Tick.Marker, f.x.Named = ticks, true
	return f
}

// Bars adds bars that are centred on x, and look equally wide on either scale. A nil x stands for 0, 1, 2, ….
func (f *Figure) Bars(name string, x, heights []float64) *Figure {
	x, heights = f.pair(name, x, heights)
	m := centredBars{x, heights, 0.4 * leastGap(x), math.Exp(0.4 * leastGap(num.Map(x, math.Log))), faded(hue(f.next()), 0.8)}
	f.x.AddByScale(slices.Concat(m.sides(false)), slices.Concat(m.sides(true)))
	f.y.Grounded = true
	return f.add(nil, append([]float64{0}, heights...), entry{name: name, fill: m.fill}, m.paint)
}

// leastGap returns the least distance between finite values that differ, or else 1.
func leastGap(x []float64) float64 {
	sorted, gap := slices.Sorted(slices.Values(x)), math.Inf(1)
	for i := 1; i < len(sorted); i++ {
		if step := sorted[i] - sorted[i-1]; step > 0 {
			gap = min(gap, step)
		}
	}
	if !finite(gap) {
		return 1
	}
	return gap
}

type centredBars struct {
	x, heights  []float64
	half, ratio float64 // from a bar's centre to its side, on a linear axis and on a logarithmic one
	fill        color.Color
}

func (m centredBars) sides(log bool) (left, right []float64) {
	if log {
		return num.Scale(1/m.ratio, m.x), num.Scale(m.ratio, m.x)
	}
	return num.Shift(-m.half, m.x), num.Shift(m.half, m.x)
}

func (m centredBars) paint(c canvas) {
	const leastWidth = 0.8
	left, right := m.sides(axis.IsLog(&c.plot.X))
	for first, end := range finiteRuns(left, right, m.heights) {
		for i := first; i < end; i++ {
			foot, top := c.at(left[i], 0), c.at(right[i], m.heights[i])
			extra := max(leastWidth-(top.X-foot.X), 0) / 2
			foot.X, top.X = foot.X-extra, top.X+extra
			c.rectangle(m.fill, foot, top)
		}
	}
	c.arrowheads(m.fill, m.x, m.heights)
}

// standing adds a series of bars that stand on zero.
func (f *Figure) standing(name string, left, right, heights []float64, opacity float64) {
	m := pillars{left, right, heights, faded(hue(f.next()), opacity)}
	f.y.Grounded = true
	f.add(slices.Concat(left, right), append([]float64{0}, heights...), entry{name: name, fill: m.fill}, m.paint)
}

type pillars struct {
	left, right, heights []float64
	fill                 color.Color
}

func (m pillars) paint(c canvas) {
	for first, end := range finiteRuns(m.left, m.heights) {
		for i := first; i < end; i++ {
			c.box(m.fill, m.left[i], m.right[i], 0, m.heights[i])
			if i > first && m.left[i] == m.right[i-1] && min(m.heights[i-1], m.heights[i]) > 0 && c.at(m.right[i], 0).X-c.at(m.left[i], 0).X > 4 {
				edge := []float64{m.left[i], m.left[i]}
				c.stroke(draw.LineStyle{Color: white, Width: 0.4}, edge, []float64{max(c.plot.Y.Min, 0), min(m.heights[i-1], m.heights[i])})
			}
		}
	}
}
