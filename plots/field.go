package plots

import (
	"image"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"

	"example.com/cvnnlab/plots/internal/axis"
	"example.com/cvnnlab/plots/internal/raster"
)

// Region is a part of the plane with a polygon round it, such as the solution of a boundary-value problem.
// If it also has the method Holes() [][]complex128, those polygons are left out of it. If it has
// Warning() string, and that is not empty, it is outlined in red, with those words in the legend.
type Region interface{ Outline() []complex128 }

// A region is drawn to scale if it is up to so many times as wide as it is tall, or as tall as it is wide.
const widest, tallest = 4.0, 3.0

// Field fills a region with the levels of a real function, between contours at round values. The label
// is the colour bar's. The bar reaches the values on the boundary. Singular corners and other spikes are left
// off it, and it says so. A slender region is stretched across its thickness. After XRange or YRange, the
// part that shows is sampled afresh and has a scale of its own.
func Field(region Region, label string, value func(complex128) float64) (f *Figure) {
	defer recoverInto(&f)
	if region == nil || value == nil || len(region.Outline()) < 3 {
		return failed("Field needs a function, and a region with an outline")
	}
	loops := [][]complex128{region.Outline()}
	if pierced, ok := region.(interface{ Holes() [][]complex128 }); ok {
		loops = append(loops, slices.DeleteFunc(slices.Clone(pierced.Holes()), func(hole []complex128) bool { return len(hole) < 3 })...)
	}
	x, y := parts(loops[0])
	w := window{complex(slices.Min(x), slices.Min(y)), complex(slices.Max(x), slices.Max(y))}
	if !w.valid() {
		return failed("Field needs a region with an area")
	}
	span, drawn := w.high-w.low, w.drawnAspect()
	aspect := real(span) / imag(span)
	m := &fieldPicture{loops: loops, value: value, label: label, whole: w}
	if !m.show(w) {
		return failed("Field was given a function that is nowhere finite in the region")
	}
	f = New("x", "y").Size(4.9, 4)
	f.field, f.bare = m, true
	f.add(nil, nil, entry{}, m.paint)
	if drawn > 1.5 {
		f.Size(6.4, max(1+4.4/drawn, 2.2))
	} else if drawn != aspect {
		f.Size(2.8, 4)
	}
	padX, padY := 0.02*real(span)*max(1, 1/drawn), 0.02*imag(span)*max(1, drawn)
	f.bar, f.equal = &m.bar, drawn == aspect
	f.XRange(real(w.low)-padX, real(w.high)+padX).YRange(imag(w.low)-padY, imag(w.high)+padY)
	name, edge := "", draw.LineStyle{Color: ink, Width: 1.2}
	if solution, ok := region.(interface{ Warning() string }); ok && solution.Warning() != "" {
		name, edge = solution.Warning(), draw.LineStyle{Color: color.NRGBA{R: 210, G: 30, B: 30, A: 255}, Width: 2}
	}
	for _, loop := range loops {
		x, y := parts(append(slices.Clip(loop), loop[0]))
		f.line(name, x, y, edge)
		name = ""
	}
	return f
}

func (w window) drawnAspect() float64 {
	return min(max(real(w.high-w.low)/imag(w.high-w.low), 1/tallest), widest)
}

// fieldPicture is the part of a field that its axes show, with the colour bar of that part.
type fieldPicture struct {
	loops        [][]complex128
	value        func(complex128) float64
	label        string
	whole, shown window
	img          *image.NRGBA
	bar          colourBar
}

// show samples a window, and reports whether it has any values. If not, the picture stays as it was.
func (m *fieldPicture) show(w window) bool {
	g := sample(w, w.drawnAspect(), m.loops, m.value)
	low, high, cut := g.scale(m.loops, m.value)
	if low > high {
		return false
	}
	label := m.label
	if cut {
		label += ", spikes cut off"
	}
	bar, levels := steppedScale(low, high, label)
	i := -1
	m.shown, m.bar = w, *bar
	m.img = raster.Paint(g.width, g.height, func(_, _ float64) color.NRGBA { i++; return g.colour(i, bar, levels) })
	return true
}

// follow samples afresh if the axes' ranges have changed what is seen.
func (m *fieldPicture) follow(p *plot.Plot) {
	seen := window{
		complex(max(p.X.Min, real(m.whole.low)), max(p.Y.Min, imag(m.whole.low))),
		complex(min(p.X.Max, real(m.whole.high)), min(p.Y.Max, imag(m.whole.high))),
	}
	if seen != m.shown && seen.valid() {
		m.show(seen)
	}
}

func (m *fieldPicture) paint(c canvas) { picture{m.shown, m.img}.paint(c) }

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
