package plots

import (
	"iter"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/cvnnlab/plots/internal/raster"
)

// Beyond this many points, dots are finer and a path has none.
const few = 100

// Line adds a line, with a gap wherever a value is not finite. A nil x stands for 0, 1, 2, ….
// An empty name leaves it out of the legend.
func (f *Figure) Line(name string, x, y []float64) *Figure {
	x, y = f.pair(name, x, y)
	style := pen(f.next())
	f.add(x, y, entry{name: name, line: style}, curve{x, y, style}.paintOverPoints)
	f.lines = append(f.lines, f.last())
	return f
}

// paintOverPoints draws a line that is thinner than any points under it.
func (m curve) paintOverPoints(c canvas) {
	if c.overlaid {
		m.style.Width = 1.2
	}
	m.paint(c)
}

// Points adds a scatter of dots, as Line adds a line. The more there are, the finer, and a crowd of
// them lies under the figure's lines.
func (f *Figure) Points(name string, x, y []float64) *Figure {
	x, y = f.pair(name, x, y)
	c := hue(f.next())
	style := dot(c, 2.5)
	if len(y) > 10*few {
		style = dot(faded(c, 0.45), 0.9)
	} else if len(y) > few {
		style = dot(faded(c, 0.7), 1.5)
	}
	f.dotted = true
	f.add(x, y, entry{name: name, glyph: style}, scatter{x, y, style}.paintUnderLines)
	for i := 0; i < len(f.lines) && len(y) > few; i++ {
		raised := *f.lines[i]
		f.lines[i].paint, f.lines[i] = nil, &raised
		f.Plot.Add(&raised)
	}
	return f
}

// paintUnderLines draws dots that are wider, and paler, than any line over them.
func (m scatter) paintUnderLines(c canvas) {
	if c.overlaid && len(m.y) > few {
		m.style.Radius += 0.7
		m.style.Color = faded(mix(c.series.colour, white, 0.45), 0.7)
	}
	m.paint(c)
}

// Scatter is Points in the complex plane.
func (f *Figure) Scatter(name string, z []complex128) *Figure {
	x, y := parts(z)
	return f.Points(name, x, y)
}

// Path is Line in the complex plane. Over a field of colours it has a dot at each point. Elsewhere a
// short one does, unless the figure has Points, which those would hide.
func (f *Figure) Path(name string, z []complex128) *Figure {
	x, y := parts(z)
	if f.bar != nil { // a halo sets it off from the colours below
		f.line("", x, y, draw.LineStyle{Color: white, Width: 3}).points("", x, y, dot(white, 3.2))
	}
	f.Line(name, x, y)
	if dots := (scatter{x, y, dot(f.current.hue, 2.3)}); f.bar != nil {
		f.add(nil, nil, entry{}, dots.paint)
	} else if len(z) <= few {
		f.add(nil, nil, entry{}, dots.paintUnlessOverlaid)
	}
	return f
}

func (m scatter) paintUnlessOverlaid(c canvas) {
	if !c.overlaid {
		m.paint(c)
	}
}

// Level adds a dashed horizontal line at y.
func (f *Figure) Level(name string, y float64) *Figure {
	f.start(ink)
	return f.level(name, y, draw.LineStyle{Color: ink, Width: 0.8, Dashes: dashed})
}

// stroke draws a line, with a gap wherever a value is not finite or is off the scale.
func (c canvas) stroke(style draw.LineStyle, x, y []float64) {
	style = c.series.pen(style)
	var pieces [][]vg.Point
	var lone []vg.Point
	x, y = onScale(&c.plot.X, x), onScale(&c.plot.Y, y)
	for first, end := range finiteRuns(x, y) {
		points := make([]vg.Point, end-first)
		for i := range points {
			points[i] = c.at(x[first+i], y[first+i])
		}
		if run := raster.Thinned(points); len(run) == 1 {
			lone = append(lone, run[0])
		} else {
			pieces = append(pieces, c.ClipLinesXY(run)...)
		}
	}
	raster.Lines(c.Canvas, style, pieces)
	raster.Glyphs(c.Canvas, dot(style.Color, style.Width), lone)
}

// glyphs draws a glyph at each point that is finite.
func (c canvas) glyphs(style draw.GlyphStyle, x, y []float64) {
	points := make([]vg.Point, 0, len(y))
	for i := range y {
		if finite(x[i]) && finite(y[i]) {
			points = append(points, c.at(x[i], y[i]))
		}
	}
	c.arrowheads(style.Color, x, y)
	style.Color = c.series.tint(style.Color)
	raster.Glyphs(c.Canvas, style, points)
}

// finiteRuns yields the start and end of each stretch in which all the slices are finite.
func finiteRuns(values ...[]float64) iter.Seq2[int, int] {
	return func(yield func(first, end int) bool) {
		for first, i, n := 0, 0, len(values[0]); i <= n; i++ {
			whole := i < n
			for _, v := range values {
				whole = whole && finite(v[i])
			}
			if whole {
				continue
			}
			if i > first && !yield(first, i) {
				return
			}
			first = i + 1
		}
	}
}
