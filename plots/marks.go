package plots

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/cvnnlab/cvnn/num"
)

// gonum's plotters refuse NaN and Inf, which are ordinary in a failed run. These skip them.

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// canvas is the data area of a plot.
type canvas struct {
	draw.Canvas
	plot     *plot.Plot
	series   *series // nil for what belongs to none
	overlaid bool    // the figure has both points and lines
	floor    float64 // as of its y axis's Extent
}

// painter is a method value, never a closure, so that a figure lasts between cells.
type painter func(c canvas)

// layer is a painter in its figure.
type layer struct {
	paint  painter // nil once it has moved to a later layer
	series *series
	figure *Figure
	x, y   []float64 // what it covers; y may hold several runs over x
}

func (l *layer) Plot(c draw.Canvas, p *plot.Plot) {
	if l.paint != nil {
		l.paint(canvas{c, p, l.series, l.figure.dotted && l.figure.lines != nil, l.figure.y.Floor})
	}
}

// at returns where a point is drawn.
func (c canvas) at(x, y float64) vg.Point {
	return vg.Point{X: c.X(along(&c.plot.X, x)), Y: c.Y(along(&c.plot.Y, y))}
}

// along returns how far along an axis a value lies, from 0 to 1. One that is off its scale lies far
// below. None lies so far that the rounding errors of clipping would show.
func along(a *plot.Axis, v float64) float64 {
	const far = 1e11
	if offScale(a, v) {
		return -far
	}
	return min(max(a.Norm(v), -far), far)
}

func (c canvas) box(fill color.Color, x0, x1, y0, y1 float64) {
	c.rectangle(fill, c.at(x0, y0), c.at(x1, y1))
}

// rectangle fills what lies between two corners and within the axes.
func (c canvas) rectangle(fill color.Color, p, q vg.Point) {
	left, right := max(min(p.X, q.X), c.Min.X), min(max(p.X, q.X), c.Max.X)
	bottom, top := max(min(p.Y, q.Y), c.Min.Y), min(max(p.Y, q.Y), c.Max.Y)
	if left < right && bottom < top {
		c.FillPolygon(c.series.tint(fill), []vg.Point{{X: left, Y: bottom}, {X: right, Y: bottom}, {X: right, Y: top}, {X: left, Y: top}})
	}
}

// add adds a painter that covers the given values.
func (f *Figure) add(x, y []float64, key entry, paint painter) *Figure {
	f.x.Add(x...)
	f.y.Add(y...)
	f.x.Fit(&f.Plot.X)
	f.y.Fit(&f.Plot.Y)
	f.layers = append(f.layers, &layer{paint, f.current, f, x, y})
	f.Plot.Add(f.last())
	f.enter(key)
	return f
}

func (f *Figure) last() *layer { return f.layers[len(f.layers)-1] }

// pair returns copies of equal length.
func (f *Figure) pair(name string, x, y []float64) ([]float64, []float64) {
	if x == nil {
		x = num.Linspace(0, float64(len(y)-1), len(y))
	}
	if len(x) != len(y) {
		f.fail("series %q has %d values of x and %d of y", name, len(x), len(y))
		return nil, nil
	}
	return slices.Clone(x), slices.Clone(y)
}

func (f *Figure) line(name string, x, y []float64, style draw.LineStyle) *Figure {
	x, y = f.pair(name, x, y)
	return f.add(x, y, entry{name: name, line: style}, curve{x, y, style}.paint)
}

type curve struct {
	x, y  []float64
	style draw.LineStyle
}

func (m curve) paint(c canvas) {
	c.stroke(m.style, m.x, m.y)
	c.arrowheads(m.style.Color, m.x, m.y)
}

func (f *Figure) points(name string, x, y []float64, style draw.GlyphStyle) {
	x, y = f.pair(name, x, y)
	f.add(x, y, entry{name: name, glyph: style}, scatter{x, y, style}.paint)
}

type scatter struct {
	x, y  []float64
	style draw.GlyphStyle
}

func (m scatter) paint(c canvas) { c.glyphs(m.style, m.x, m.y) }

// level draws across the whole x axis.
func (f *Figure) level(name string, y float64, style draw.LineStyle) *Figure {
	return f.add(nil, []float64{y}, entry{name: name, line: style}, curve{nil, []float64{y, y}, style}.paintAcross)
}

func (f *Figure) zero() *Figure { return f.level("", 0, draw.LineStyle{Color: ink, Width: 0.5}) }

func (m curve) paintAcross(c canvas) { c.stroke(m.style, []float64{c.plot.X.Min, c.plot.X.Max}, m.y) }

// bar is a horizontal one, with its text inside if there is room.
type bar struct {
	from, to, row, halfHeight float64
	fill                      color.Color
	text                      string
	label                     draw.TextStyle
}

func (m bar) paint(c canvas) {
	c.box(m.fill, m.from, m.to, m.row-m.halfHeight, m.row+m.halfHeight)
	from, to := c.at(m.from, m.row), c.at(m.to, m.row)
	from.X, to.X = max(from.X, c.Min.X), min(to.X, c.Max.X)
	if m.text != "" && c.ContainsY(from.Y) && to.X-from.X > m.label.Width(m.text)+1 {
		c.FillText(m.label, from.Add(to).Scale(0.5), m.text)
	}
}

type gridLines struct{ figure *Figure }

func (g gridLines) Plot(area draw.Canvas, p *plot.Plot) {
	if g.figure.bare {
		return
	}
	c, style := canvas{Canvas: area, plot: p}, draw.LineStyle{Color: faint, Width: 0.6}
	for _, t := range p.X.Tick.Marker.Ticks(p.X.Min, p.X.Max) {
		if !t.IsMinor() {
			c.stroke(style, []float64{t.Value, t.Value}, []float64{p.Y.Min, p.Y.Max})
		}
	}
	for _, t := range p.Y.Tick.Marker.Ticks(p.Y.Min, p.Y.Max) {
		if !t.IsMinor() {
			c.stroke(style, []float64{p.X.Min, p.X.Max}, []float64{t.Value, t.Value})
		}
	}
}
