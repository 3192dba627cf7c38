package plots

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"

	"example.com/cvnnlab/cvnn/num"
	"example.com/cvnnlab/internal/display"
	"example.com/cvnnlab/plots/internal/axis"
	"example.com/cvnnlab/plots/internal/raster"
)

// Heat draws a real matrix as a heat map, with a labelled colour bar. The columns lie at x and the
// rows at y, from the bottom up; a nil one stands for their numbers, with row 0 at the top. Values
// of both signs are blue and red about a white zero, and NaN is grey.
func Heat(label string, x, y []float64, m mat.Matrix) (f *Figure) {
	if d, dense := m.(*mat.Dense); m == nil || dense && (d == nil || d.IsEmpty()) {
		return failed("Heat needs a matrix with entries")
	}
	defer recoverInto(&f)
	rows, cols := m.Dims()
	if x != nil && len(x) != cols || y != nil && len(y) != rows {
		return failed("Heat got %d values of x and %d of y for %d columns and %d rows", len(x), len(y), cols, rows)
	}
	values := mat.DenseCopyOf(m)
	bar, across, down := signedScale(values.RawMatrix().Data, label), cellsAt(x, cols), cellsAt(y, rows)
	f = rasterFigure(window{complex(across.low, down.low), complex(across.high, down.high)},
		raster.Paint(cols*(pixels/cols+1), rows*(pixels/rows+1), func(u, v float64) color.NRGBA {
			if y == nil {
				v = 1 - v
			}
			return bar.of(values.At(down.index(v), across.index(u)))
		}))
	f.bar, f.equal = bar, x == nil && y == nil && rows == cols
	f.Plot.X.Tick.Marker, f.Plot.Y.Tick.Marker = across.ticks, down.ticks
	if f.Labels("x", "y"); x == nil {
		f.Plot.X.Label.Text = "column"
	}
	if y == nil {
		f.Plot.Y.Label.Text, f.Plot.Y.Scale = "row", plot.InvertedScale{Normalizer: plot.LinearScale{}}
	}
	return f
}

// signedScale is symmetric about zero for values of both signs, and logarithmic for positive ones
// that span more than three decades.
func signedScale(values []float64, label string) *colourBar {
	e, scale, colours := axis.NewExtent(), plot.Axis{Scale: plot.LinearScale{}}, sequential
	e.Add(values...)
	scale.Min, scale.Max, scale.Tick.Marker = e.Low, e.High, axis.LinearTicks{}
	switch reach := max(-e.Low, e.High); {
	case e.Low > 0 && e.High > 1000*e.Low:
		return scaleFor(values, 16, label, sequential.at)
	case e.Low < -0.02*reach && e.High > 0.02*reach:
		scale.Min, scale.Max, colours = -reach, reach, diverging
	}
	e.Repair(&scale)
	return &colourBar{scale, label, colours.at}
}

// cells is a heat map's axis, with n cells of equal size.
type cells struct {
	n         int
	low, high float64
	falling   bool
	ticks     plot.Ticker
}

// cellsAt centres the cells on their places if those are evenly spaced. Otherwise it numbers them,
// and labels them with their places.
func cellsAt(places []float64, n int) cells {
	const mostLabels = 10
	c := cells{n: n, low: -0.5, high: float64(n) - 0.5, ticks: axis.LinearTicks{Whole: true}}
	if places == nil {
		return c
	}
	first, last := places[0], places[n-1]
	step := math.Abs(last-first) / float64(n-1)
	even := step > 1e-11*math.Abs(last)+1/axis.Huge && step < axis.Huge && slices.Max(num.Abs(num.Sub(places, num.Linspace(first, last, n)))) < 0.01*step
	if even {
		if c = (cells{n, min(first, last) - step/2, max(first, last) + step/2, last < first, axis.LinearTicks{}}); n > mostLabels {
			return c
		}
	}
	var ticks plot.ConstantTicks
	labels := display.Numbers(num.Complex(places, nil), 3)
	for i := 0; i < n; i += (n + mostLabels - 1) / mostLabels {
		tick := plot.Tick{Value: float64(i), Label: axis.Typeset(labels[i])}
		if even {
			tick.Value = places[i]
		}
		ticks = append(ticks, tick)
	}
	c.ticks = ticks
	return c
}

// index returns the cell at a share of the way along the axis.
func (c cells) index(share float64) int {
	if c.falling {
		share = 1 - share
	}
	return int(share * float64(c.n))
}
