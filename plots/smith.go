package plots

import (
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/cvnnlab/cvnn/num"
	"example.com/cvnnlab/plots/internal/axis"
)

// Smith draws reflection coefficients on a Smith chart, whose grid is the impedance over the
// reference impedance. A ring marks where each starts. Scatter and Path add to the chart.
// Values that mostly lie far outside it, as impedances do, are an error.
func Smith(reflections ...[]complex128) *Figure {
	const reach = 1.13 // leaves room for the labels
	f := New("", "").Size(4, 4).Equal()
	f.Plot.HideAxes()
	f.bare = true
	f.add([]float64{-reach, reach}, []float64{-reach, reach}, entry{}, paintSmithGrid)
	for k, s := range reflections {
		if size := num.Quantile(slices.DeleteFunc(num.Abs(s), math.IsNaN), 0.5); size > 5 {
			return failed("Smith takes reflection coefficients, (Z − Z₀)/(Z + Z₀), but these have a median magnitude of %.3g; Plane draws any values", size)
		}
		x, y := parts(s)
		if f.Line(numbered(k, len(reflections)), x, y); len(s) > 0 {
			f.points("", x[:1], y[:1], draw.GlyphStyle{Color: f.current.hue, Radius: 3.4, Shape: draw.RingGlyph{}})
		}
	}
	return f
}

func paintSmithGrid(c canvas) {
	reflection := func(z complex128) complex128 { return (z - 1) / (z + 1) }
	// trace draws the image of a line of impedances, which runs from a point to infinity.
	trace := func(style draw.LineStyle, from, direction complex128) {
		x, y := parts(num.Map(num.Linspace(0, math.Pi/2, 91), func(angle float64) complex128 {
			return reflection(from + direction*complex(cmplx.Abs(from+1)*math.Tan(angle), 0))
		}))
		c.stroke(style, x, y)
	}
	label := func(text string, z complex128, offset vg.Point, x draw.XAlignment, y draw.YAlignment) {
		style := lettering(8, x, y)
		if style.Color = rgb(0x555555); c.Contains(c.at(real(z), imag(z))) {
			c.FillText(style, c.at(real(z), imag(z)).Add(offset), text)
		}
	}
	thin, rim := draw.LineStyle{Color: rgb(0xcccccc), Width: 0.6}, draw.LineStyle{Color: rgb(0x555555), Width: 0.9}
	trace(thin, 0, 1)
	for _, v := range []float64{0.2, 0.5, 1, 2, 5} {
		for sign, unit := range []complex128{1i, -1i} {
			trace(thin, complex(v, 0), unit)
			trace(thin, complex(v, 0)*unit, 1)
			edge := reflection(complex(v, 0) * unit)
			outward := vg.Point{X: vg.Length(14 * real(edge)), Y: vg.Length(9 * imag(edge))}
			label([]string{"+", "−"}[sign]+axis.Number(v)+"j", edge, outward, draw.XCenter, draw.YCenter)
		}
	}
	for _, v := range []float64{0, 0.2, 0.5, 1, 2, 5} {
		label(axis.Number(v), reflection(complex(v, 0)), vg.Point{X: 2, Y: 1}, draw.XLeft, draw.YBottom)
	}
	trace(rim, 0, 1i)
	trace(rim, 0, -1i)
}
