package plots

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Figure is a plot, or a grid of them. Each method changes the figure and returns it.
// The legend stands below the axes, clear of the data.
type Figure struct {
	// Plot may be changed at will. Of a grid only the title is used.
	Plot *plot.Plot

	width, height vg.Length
	x, y          extent
	legend        []entry
	series        int
	bar           *colourBar
	equal         bool // both axes have one scale
	bare          bool // no grid lines
	panels        []*Figure
	columns       int
	err           error
}

// New returns an empty figure with labelled axes, for Line and Points.
func New(xLabel, yLabel string) *Figure {
	f := &Figure{Plot: styled(), width: 6.4 * vg.Inch, height: 3.4 * vg.Inch, x: newExtent(), y: newExtent()}
	f.Plot.Add(gridLines{f})
	return f.Labels(xLabel, yLabel)
}

func failed(format string, args ...any) *Figure { return New("", "").fail(format, args...) }

func (f *Figure) fail(format string, args ...any) *Figure {
	f.err = errors.Join(f.err, fmt.Errorf("plots: "+format, args...))
	return f
}

// Row sets figures side by side.
func Row(figures ...*Figure) *Figure { return Grid(len(figures), figures...) }

// Grid sets figures in rows of the given length.
func Grid(columns int, figures ...*Figure) *Figure {
	if columns < 1 || len(figures) == 0 || slices.Contains(figures, nil) {
		return failed("a grid needs a column and figures that are not nil")
	}
	f := New("", "")
	f.panels, f.columns, f.height = figures, min(columns, len(figures)), 0
	f.width = min(4.6*vg.Inch*vg.Length(f.columns), 9.2*vg.Inch)
	for _, p := range figures {
		f.err, f.height = errors.Join(f.err, p.err), max(f.height, p.height)
	}
	if figures[0].equal {
		f.height = min(f.height, 0.88*f.width/vg.Length(f.columns))
	}
	f.height *= vg.Length(f.rows())
	return f
}

func (f *Figure) rows() int { return (len(f.panels) + f.columns - 1) / f.columns }

// Title sets the title.
func (f *Figure) Title(title string) *Figure {
	f.Plot.Title.Text = title
	return f
}

// Labels sets the labels of the axes.
func (f *Figure) Labels(x, y string) *Figure {
	f.Plot.X.Label.Text, f.Plot.Y.Label.Text = x, y
	return f
}

// Size sets the size in inches. The legend adds to the height.
func (f *Figure) Size(width, height float64) *Figure {
	if !(min(width, height) >= 1 && max(width, height) <= 40) {
		return f.fail("a figure's sides must be from 1 to 40 inches, not %g and %g", width, height)
	}
	f.width, f.height = vg.Length(width)*vg.Inch, vg.Length(height)*vg.Inch
	return f
}

// LogX makes the x axis logarithmic. Zero and less are drawn at its lower end.
func (f *Figure) LogX() *Figure { return f.log(&f.Plot.X, &f.x) }

// LogY does so for the y axis.
func (f *Figure) LogY() *Figure { return f.log(&f.Plot.Y, &f.y) }

func (f *Figure) log(a *plot.Axis, e *extent) *Figure {
	a.Scale, a.Tick.Marker = logScale{}, logTicks{}
	e.fit(a)
	return f
}

// XRange fixes the range of the x axis.
func (f *Figure) XRange(low, high float64) *Figure {
	f.Plot.X.Min, f.Plot.X.Max, f.x.fixed = low, high, true
	return f
}

// YRange fixes the range of the y axis.
func (f *Figure) YRange(low, high float64) *Figure {
	f.Plot.Y.Min, f.Plot.Y.Max, f.y.fixed = low, high, true
	return f
}

// Line adds a line, with a gap wherever a value is not finite. A nil x stands for 0, 1, 2, ….
// An empty name leaves it out of the legend.
func (f *Figure) Line(name string, x, y []float64) *Figure { return f.line(name, x, y, pen(f.next())) }

// Points adds a scatter of dots, as Line adds a line. The more there are, the finer.
func (f *Figure) Points(name string, x, y []float64) *Figure {
	c := hue(f.next())
	switch {
	case len(y) > 1000:
		return f.points(name, x, y, dot(faded(c, 0.45), 0.9))
	case len(y) > 100:
		return f.points(name, x, y, dot(faded(c, 0.7), 1.5))
	}
	return f.points(name, x, y, dot(c, 2.5))
}

// Path adds a line with a dot at each point, in the complex plane.
func (f *Figure) Path(name string, z []complex128) *Figure {
	x, y := parts(z)
	style := pen(f.next())
	halo := draw.LineStyle{Color: white, Width: 3}
	return f.line("", x, y, halo).points("", x, y, dot(white, 3.2)).line(name, x, y, style).points("", x, y, dot(style.Color, 2.3))
}

// Level adds a dashed horizontal line at y.
func (f *Figure) Level(name string, y float64) *Figure {
	return f.level(name, y, draw.LineStyle{Color: ink, Width: 0.8, Dashes: dashed})
}

func (f *Figure) next() int {
	f.series++
	return f.series - 1
}

func parts(z []complex128) (x, y []float64) {
	x, y = make([]float64, len(z)), make([]float64, len(z))
	for i, v := range z {
		x[i], y[i] = real(v), imag(v)
	}
	return x, y
}
