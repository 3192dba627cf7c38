package plots

import (
	"fmt"
	"image/color"
	"math"
	"math/cmplx"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"

	"example.com/cvnnlab/cvnn"
)

const badWindow = "%s needs a function, and a lower left corner below and left of the upper right one"

// recoverInto, when deferred, turns a panic in the user's function into a failed figure.
func recoverInto(f **Figure) {
	if cause := recover(); cause != nil {
		*f = failed("the function panicked: %v", cause)
	}
}

// Domain colours the rectangle between two corners by the phase of g. Each shaded ring doubles
// |g|, so rings crowd at zeros and poles; the colours run round the two in opposite senses.
func Domain(g func(complex128) complex128, low, high complex128) (f *Figure) {
	defer recoverInto(&f)
	w := window{low, high}
	if g == nil || !w.valid() {
		return failed(badWindow, "Domain")
	}
	bar := &colourBar{plot.Axis{Min: -math.Pi, Max: math.Pi, Scale: plot.LinearScale{}}, "phase", cyclic.at}
	bar.axis.Tick.Marker = plot.ConstantTicks{{Value: -math.Pi, Label: "−π"}, {Value: 0, Label: "0"}, {Value: math.Pi, Label: "π"}}
	z := w.points()
	f = w.figure(func(i int) color.NRGBA {
		size, phase := cmplx.Polar(g(z[i]))
		if ring := math.Log2(size) + 0.5; finite(ring) {
			return mix(bar.of(phase), ink, 0.28*(math.Ceil(ring)-ring))
		}
		return bar.of(phase)
	})
	f.bar = bar
	return f
}

// Contour fills the levels of a real function over the rectangle between two corners.
// Figure.Path adds iterates.
func Contour(value func(complex128) float64, low, high complex128) (f *Figure) {
	defer recoverInto(&f)
	w := window{low, high}
	if value == nil || !w.valid() {
		return failed(badWindow, "Contour")
	}
	var values []float64
	for _, z := range w.points() {
		values = append(values, value(z))
	}
	bar := scaleFor(values, 4, "value", bands(14).at)
	f = w.figure(func(i int) color.NRGBA { return bar.of(values[i]) })
	f.bar, f.hues = bar, 1 // blue would vanish in the valleys
	return f
}

// Plane scatters points in the complex plane, with equal axes. Each slice is a series; with none,
// it is ready for Scatter and Path.
func Plane(points ...[]complex128) *Figure {
	f := New("real part", "imaginary part").Equal()
	for k, z := range points {
		f.Scatter(numbered(k, len(points)), z)
	}
	return f
}

// numbered names the kth of n series until Name does. One alone needs no name.
func numbered(k, n int) string {
	if n == 1 {
		return ""
	}
	return fmt.Sprint("series ", k+1)
}

// Constellation scatters symbols in the plane, with a cross on each class's point. The classes may be nil.
func Constellation(symbols []complex128, classes *cvnn.Classes) *Figure {
	if len(symbols) == 0 {
		return failed("Constellation needs symbols")
	}
	x, y := parts(symbols)
	f := New("in-phase", "quadrature").Size(4, 4)
	if classes == nil {
		f.Points("", x, y)
	} else {
		f.Points("symbols", x, y)
		x, y = parts(classes.Points)
		f.start(ink)
		f.points("ideal points", x, y, draw.GlyphStyle{Color: ink, Radius: 4, Shape: draw.PlusGlyph{}})
	}
	reach := 1.05 * max(-f.x.Low, f.x.High, -f.y.Low, f.y.High)
	f.equal = true
	return f.XRange(-reach, reach).YRange(-reach, reach)
}
