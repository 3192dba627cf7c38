package plots

import (
	"errors"
	"fmt"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"

	"example.com/cvnnlab/plots/internal/axis"
)

// Figure is a plot, or a grid of them. Each method changes the figure and returns it.
// The legend stands below the axes, clear of the data.
type Figure struct {
	// Plot may be changed at will. Of a grid only the title is used.
	Plot *plot.Plot

	width, height vg.Length
	x, y          axis.Extent
	legend        []entry
	series        []*series
	current       *series // the one that new marks join
	hues, banded  int     // the hues dealt so far, and those that a band has taken
	layers        []*layer
	lines         []*layer  // of Line and Path
	dotted        bool      // it has Points
	below         []*Figure // axes under its own, which share its x axis
	bar           *colourBar
	heat          *heat
	field         *fieldPicture
	equal         bool // both axes have one scale
	bare          bool // no grid lines
	panels        []*Figure
	columns       int
	err           error
}

const usualWidth, usualHeight = 6.4 * vg.Inch, 3.4 * vg.Inch

// New returns an empty figure with labelled axes, for Line and Points.
func New(xLabel, yLabel string) *Figure {
	f := &Figure{Plot: styled(), width: usualWidth, height: usualHeight, x: axis.NewExtent(), y: axis.NewExtent()}
	f.Plot.Add(gridLines{f})
	return f.Labels(xLabel, yLabel)
}

func failed(format string, args ...any) *Figure { return New("", "").fail(format, args...) }

func (f *Figure) fail(format string, args ...any) *Figure {
	f.err = errors.Join(f.err, fmt.Errorf("plots: "+format, args...))
	return f
}

// problem returns the errors of the figure and of those within it.
func (f *Figure) problem() error {
	err := f.err
	if f.equal && (axis.IsLog(&f.Plot.X) || axis.IsLog(&f.Plot.Y)) {
		err = errors.Join(err, errors.New("plots: equal axes cannot be logarithmic"))
	}
	if f.x.Named && axis.IsLog(&f.Plot.X) || f.y.Named && axis.IsLog(&f.Plot.Y) {
		err = errors.Join(err, errors.New("plots: an axis of names cannot be logarithmic"))
	}
	if f.panels != nil && f.layers != nil {
		err = errors.Join(err, errors.New("plots: a grid has no axes for a series; add it to one of the grid's figures"))
	}
	for _, p := range slices.Concat(f.panels, f.below) {
		err = errors.Join(err, p.problem())
	}
	return err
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
		f.height = max(f.height, p.height)
	}
	if !slices.ContainsFunc(figures, func(p *Figure) bool { return p.below != nil }) && figures[0].equal {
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

// LogX makes the x axis logarithmic. Zero and less have no place on it: a line has a gap there, and a
// hollow arrowhead at the axis's lower end marks each. On a grid it changes each figure whose axes are not equal.
func (f *Figure) LogX() *Figure {
	for _, p := range f.panels {
		if !p.equal && !p.x.Named {
			p.LogX()
		}
	}
	return f.log(&f.Plot.X, &f.x)
}

// LogY does so for the y axis.
func (f *Figure) LogY() *Figure {
	for _, p := range f.panels {
		if !p.equal && !p.y.Named {
			p.LogY()
		}
	}
	return f.log(&f.Plot.Y, &f.y)
}

func (f *Figure) log(a *plot.Axis, e *axis.Extent) *Figure {
	a.Scale, a.Tick.Marker = axis.LogScale{}, axis.LogTicks{}
	e.Fit(a)
	return f
}

// XRange fixes the range of the x axis. The stacked axes of Bode, Compare and Fit then fit what lies
// within it. On a grid it changes each figure, as does YRange.
func (f *Figure) XRange(low, high float64) *Figure {
	for _, p := range f.panels {
		p.XRange(low, high)
	}
	f.Plot.X.Min, f.Plot.X.Max, f.x.Fixed = low, high, true
	return f
}

// YRange fixes the range of the y axis.
func (f *Figure) YRange(low, high float64) *Figure {
	for _, p := range f.panels {
		p.YRange(low, high)
	}
	f.Plot.Y.Min, f.Plot.Y.Max, f.y.Fixed = low, high, true
	return f
}

// XUnit names the unit of the x values, and writes it on the ticks. An SI unit gets the prefix that
// suits: 2.4e9 in "Hz" and 2400 in "MHz" both read "2.4 GHz". A label that ends in "(Hz)" has this
// effect by itself. On a grid it changes each figure.
func (f *Figure) XUnit(unit string) *Figure {
	for _, p := range f.panels {
		p.XUnit(unit)
	}
	if f.x.Unit = unit; unit == "Hz" && f.Plot.X.Label.Text == "x" {
		f.Plot.X.Label.Text = "frequency"
	}
	return f
}

// Equal gives both axes one scale, so that a circle is round.
func (f *Figure) Equal() *Figure {
	for _, p := range f.panels {
		p.Equal()
	}
	switch {
	case f.below != nil:
		return f.fail("axes that stand above others cannot be equal")
	case f.width == usualWidth && f.height == usualHeight:
		f.Size(4.4, 4)
	}
	f.equal = true
	return f
}

func parts(z []complex128) (x, y []float64) {
	x, y = make([]float64, len(z)), make([]float64, len(z))
	for i, v := range z {
		x[i], y[i] = real(v), imag(v)
	}
	return x, y
}
