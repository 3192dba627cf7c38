package plots

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"

	"example.com/cvnnlab/plots/internal/axis"
	"example.com/cvnnlab/plots/internal/raster"
)

// Region is a part of the plane with a polygon round it, such as the solution of a boundary-value problem.
type Region interface{ Outline() []complex128 }

// Field fills a region with the levels of a real function, between contours at round values. The label
// is the colour bar's. Spikes of a few pixels, as at a singular corner, are left off the scale, and the bar says so.
func Field(region Region, label string, value func(complex128) float64) (f *Figure) {
	defer recoverInto(&f)
	if region == nil || value == nil || len(region.Outline()) < 3 {
		return failed("Field needs a function, and a region with an outline")
	}
	outline := region.Outline()
	x, y := parts(append(slices.Clip(outline), outline[0]))
	w := window{complex(slices.Min(x), slices.Min(y)), complex(slices.Max(x), slices.Max(y))}
	if !w.valid() {
		return failed("Field needs a region with an area")
	}
	g := sample(w, outline, value)
	sorted := slices.DeleteFunc(slices.Sorted(slices.Values(g.values)), func(v float64) bool { return !finite(v) })
	if len(sorted) == 0 {
		return failed("Field was given a function that is nowhere finite in the region")
	}
	low, high := sorted[0], sorted[len(sorted)-1]
	if few := len(sorted) / 10000; sorted[len(sorted)-1-few]-sorted[few] < (high-low)/3 && high-low > 1e-4*max(-low, high) {
		low, high, label = sorted[few], sorted[len(sorted)-1-few], label+", spikes cut off"
	}
	bar, levels := steppedScale(low, high, label)
	i := -1
	f = rasterFigure(w, raster.Paint(g.width, len(g.values)/g.width, func(_, _ float64) color.NRGBA { i++; return g.colour(i, bar, levels) }))
	span := w.high - w.low
	if real(span) > 1.5*imag(span) {
		f.Size(6.4, max(1+4.4*imag(span)/real(span), 2))
	}
	pad := 0.02 * max(real(span), imag(span))
	f.bar = bar
	f.Labels("x", "y").XRange(real(w.low)-pad, real(w.high)+pad).YRange(imag(w.low)-pad, imag(w.high)+pad)
	return f.line("", x, y, draw.LineStyle{Color: ink, Width: 1.2})
}

// samples holds a function's values at a raster's pixels, from the top left. They are NaN outside its region.
type samples struct {
	values []float64
	width  int
}

func sample(w window, outline []complex128, value func(complex128) float64) samples {
	span := w.high - w.low
	side := max(math.Sqrt(real(span)*imag(span)), real(span)/2, imag(span)/2) / pixels
	g, height := samples{width: max(int(real(span)/side), 8)}, max(int(imag(span)/side), 8)
	for j := range height {
		y := imag(w.high) - (float64(j)+0.5)/float64(height)*imag(span)
		var crossings []float64
		for k, a := range outline {
			if b := outline[(k+1)%len(outline)]; (imag(a) > y) != (imag(b) > y) {
				crossings = append(crossings, real(a)+(y-imag(a))/imag(b-a)*real(b-a))
			}
		}
		slices.Sort(crossings)
		for i := range g.width {
			x, v := real(w.low)+(float64(i)+0.5)/float64(g.width)*real(span), math.NaN()
			if passed, _ := slices.BinarySearch(crossings, x); passed%2 == 1 {
				v = value(complex(x, y))
			}
			g.values = append(g.values, v)
		}
	}
	return g
}

// colour darkens a pixel by how near it is to a contour.
func (g samples) colour(i int, bar *colourBar, levels float64) color.NRGBA {
	v := g.values[i]
	if !finite(v) {
		return white
	}
	slope := func(step int) float64 {
		for _, k := range [2]int{i + step, i - step} {
			if k >= 0 && k < len(g.values) && (step > 1 || k/g.width == i/g.width) && finite(g.values[k]) {
				return bar.axis.Norm(g.values[k]) - bar.axis.Norm(v)
			}
		}
		return 0
	}
	level := levels * bar.axis.Norm(v)
	distance := math.Abs(level-math.Round(level)) / (levels*math.Hypot(slope(1), slope(g.width)) + 1e-300)
	if nearest := math.Round(level); nearest <= 0 || nearest >= levels {
		return bar.of(v)
	}
	return mix(bar.of(v), ink, 0.7*max(1-distance/1.1, 0))
}

// steppedScale returns a colour bar in some 10 to 20 levels, whose edges are round numbers.
func steppedScale(low, high float64, label string) (_ *colourBar, levels float64) {
	span := max(high-low, 1e-4*max(-low, high), 1e-300) // a constant must not show its rounding errors
	step := math.Pow(10, math.Floor(math.Log10(span/10)))
	for _, factor := range [3]float64{2, 2.5, 2} {
		if span/step > 20 {
			step *= factor
		}
	}
	scale := plot.Axis{Min: step * math.Floor(low/step+1e-3), Max: step * math.Ceil(high/step-1e-3), Scale: plot.LinearScale{}}
	if span > high-low { // it lies in the middle of a level
		scale.Min, scale.Max = low-4.5*step, low+4.5*step
	}
	scale.Tick.Marker, levels = axis.LinearTicks{}, math.Round((scale.Max-scale.Min)/step)
	return &colourBar{scale, label, bands(levels).at}, levels
}

// bands is a pale colour scale in so many steps, whose edges are the contours.
type bands float64

func (n bands) at(t float64) color.NRGBA {
	return mix(sequential.at((math.Floor(min(max(t, 0), 0.999)*float64(n))+0.5)/float64(n)), white, 0.3)
}
