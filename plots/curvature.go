package plots

import (
	"cmp"
	"image/color"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg/draw"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/newton"
	"example.com/cvnnlab/plots/internal/axis"
	"example.com/cvnnlab/plots/internal/raster"
)

// Profile plots φ(μ) = f(z + μΔ) for μ between from and to, with the parabola that matches it at 0,
// and the point that the one-step Newton steplength reaches with ω = 1.
func Profile(objective newton.Objective, z, delta []complex128, from, to float64) (f *Figure) {
	defer recoverInto(&f)
	if objective == nil || len(z) == 0 || len(z) != len(delta) || !(from < to) {
		return failed("Profile needs an objective, a point and a direction of one length, and from < to")
	}
	value, slope, curvature := objective.Taylor(z, delta)
	if math.IsNaN(value) {
		return failed("Profile: the objective is undefined at this point of %d variables", len(z))
	}
	at := slices.Clone(z)
	phi := func(mu float64) float64 {
		for i := range at {
			at[i] = z[i] + complex(mu, 0)*delta[i]
		}
		return objective.Value(at)
	}
	var x, exact, parabola []float64
	for i := range 301 {
		mu := from + (to-from)*float64(i)/300
		x, exact, parabola = append(x, mu), append(exact, phi(mu)), append(parabola, value+mu*(slope+mu*curvature/2))
	}
	f = New("steplength μ", "loss along the direction").Line("loss", x, exact)
	// Poles and quartic walls are cut off, and so is the parabola where it runs away.
	low := f.y.Low
	high := min(f.y.High, value+2.5*max(value-low, 0.2*math.Abs(value)))
	style := pen(f.next())
	style.Dashes = dashed
	f.line("parabola at μ = 0", x, parabola, style)
	if vertex := -slope / curvature; vertex >= from && vertex <= to {
		f.start(ink)
		f.points("one-step Newton, ω = 1", []float64{vertex}, []float64{phi(vertex)}, dot(ink, 3))
		low = max(min(low, value+vertex*slope/2), low-(high-low)/2)
	}
	return f.XRange(from, to).YRange(low-0.06*(high-low), high+0.06*(high-low))
}

// Heatmap shows the magnitudes of a matrix's entries, such as a Hessian's, with a colour bar.
// If the matrix is over all the weights of net, lines part the layers. The network may be nil.
func Heatmap(m mat.CMatrix, net *cvnn.Network) (f *Figure) {
	if d, dense := m.(*mat.CDense); m == nil || dense && (d == nil || d.IsEmpty()) {
		return failed("Heatmap needs a matrix with entries")
	}
	defer recoverInto(&f)
	rows, cols := m.Dims()
	sizes := make([]float64, rows*cols)
	for i := range sizes {
		sizes[i] = cmplx.Abs(m.At(i/cols, i%cols))
	}
	bar := scaleFor(sizes, 6, "magnitude", sequential.at)
	w := window{-0.5 - 0.5i, complex(float64(cols)-0.5, float64(rows)-0.5)}
	f = rasterFigure(w, raster.Paint(cols*(pixels/cols+1), rows*(pixels/rows+1), func(u, v float64) color.NRGBA {
		return bar.of(sizes[int((1-v)*float64(rows))*cols+int(u*float64(cols))])
	})).Labels("column", "row")
	f.bar, f.Plot.Y.Scale = bar, plot.InvertedScale{Normalizer: plot.LinearScale{}}
	f.Plot.X.Tick.Marker, f.Plot.Y.Tick.Marker = axis.LinearTicks{Whole: true}, axis.LinearTicks{Whole: true}
	for _, l := range net.Layers() {
		if rows == len(net.Weights()) && rows == cols && l.Offset > 0 {
			edge, side := slices.Repeat([]float64{float64(l.Offset) - 0.5}, 2), []float64{-0.5, float64(rows) - 0.5}
			style := draw.LineStyle{Color: white, Width: 1.2}
			f.line("", edge, side, style).line("", side, edge, style)
		}
	}
	return f
}

// Eigenvalues plots the magnitudes of real eigenvalues, largest first, with their signs told
// apart. Those below 1e-13 of the largest are marked as zero.
func Eigenvalues(values []float64) *Figure {
	if len(values) == 0 {
		return failed("Eigenvalues needs values")
	}
	sorted := slices.SortedFunc(slices.Values(values), func(a, b float64) int { return cmp.Compare(math.Abs(b), math.Abs(a)) })
	var x, y [3][]float64
	for i, v := range sorted {
		k := 0
		if math.Abs(v) <= 1e-13*math.Abs(sorted[0]) {
			k = 2
		} else if v < 0 {
			k = 1
		}
		x[k], y[k] = append(x[k], float64(i+1)), append(y[k], max(math.Abs(v), 1e-20*math.Abs(sorted[0])))
	}
	f := New("rank by magnitude", "magnitude of the eigenvalue").LogY()
	f.Plot.X.Tick.Marker = axis.LinearTicks{Whole: true}
	for k, style := range []draw.GlyphStyle{dot(hue(0), 2.6), {Color: hue(1), Radius: 3.4, Shape: draw.PyramidGlyph{}}, {Color: ink, Radius: 2.4, Shape: draw.RingGlyph{}}} {
		if x[k] != nil {
			f.points([]string{"positive", "negative", "zero to rounding"}[k], x[k], y[k], style)
		}
	}
	return f
}
