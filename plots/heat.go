package plots

import (
	"errors"
	"image"
	"math"
	"strings"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/plot"

	"example.com/cvnnlab/plots/internal/axis"
	"example.com/cvnnlab/plots/internal/raster"
)

// Heat draws a real matrix as a heat map, with a labelled colour bar. The columns lie at x and the
// rows at y, in any order and at any spacing, and each cell reaches halfway to the next. An axis is
// logarithmic if its values are spaced so. A nil x or y stands for the numbers of the columns or rows,
// with row 0 at the top. Where several cells share a pixel, it shows their peak.
//
// Values that reach well to both sides of zero are blue and red about white, unless the label has
// "dB" in it. NaN is grey.
func Heat(label string, x, y []float64, m mat.Matrix) (f *Figure) {
	if d, dense := m.(*mat.Dense); m == nil || dense && (d == nil || d.IsEmpty()) {
		return failed("Heat needs a matrix with entries")
	}
	defer recoverInto(&f)
	rows, cols := m.Dims()
	if x != nil && len(x) != cols || y != nil && len(y) != rows {
		return failed("Heat got %d values of x and %d of y for %d columns and %d rows", len(x), len(y), cols, rows)
	}
	across, badX := cellsAt("x", x, cols)
	up, badY := cellsAt("y", y, rows)
	if err := errors.Join(badX, badY); err != nil {
		return failed("Heat needs a place of its own for each column and row, but %w", err)
	}
	f = New("x", "y").Size(4.9, 4)
	f.heat = &heat{values: mat.DenseCopyOf(m), across: across, up: up, bar: &colourBar{label: label}}
	f.bar, f.bare, f.equal = f.heat.bar, true, x == nil && y == nil && rows == cols
	f.heat.chooseColours()
	across.cover(&f.Plot.X, &f.x)
	up.cover(&f.Plot.Y, &f.y)
	if x == nil {
		f.Plot.X.Label.Text, f.Plot.X.Tick.Marker = "column", axis.LinearTicks{Whole: true}
	}
	if y == nil {
		f.Plot.Y.Label.Text, f.Plot.Y.Tick.Marker = "row", axis.LinearTicks{Whole: true}
		f.Plot.Y.Scale = plot.InvertedScale{Normalizer: plot.LinearScale{}}
	}
	return f.add(nil, nil, entry{}, f.heat.paint)
}

// ColorRange fixes the ends of Heat's colour bar; values beyond them take their colours. A range
// from -a to a is blue and red about a white zero. On a grid it changes each heat map.
func (f *Figure) ColorRange(low, high float64) *Figure {
	heats := f.heats()
	if len(heats) == 0 {
		return f.fail("ColorRange is for a figure from Heat")
	} else if !(low < high && finite(high-low)) {
		return f.fail("ColorRange needs finite ends with low < high, not %g and %g", low, high)
	}
	for _, h := range heats {
		h.setColours(low, high, low > 0 && high > 100*low && axis.IsLog(&h.bar.axis), low == -high)
	}
	return f
}

func (f *Figure) heats() (all []*heat) {
	if f.heat != nil {
		all = append(all, f.heat)
	}
	for _, p := range f.panels {
		all = append(all, p.heats()...)
	}
	return all
}

// heat is painted when its axes are known, so that it follows their ranges and scales.
type heat struct {
	values     *mat.Dense
	across, up cells
	bar        *colourBar
	signed     bool // its colours diverge from zero
}

// chooseColours is logarithmic for positive values that span more than three decades.
func (h *heat) chooseColours() {
	e := axis.NewExtent()
	e.Add(h.values.RawMatrix().Data...)
	switch reach := max(-e.Low, e.High); {
	case strings.Contains(h.bar.label, "dB"): // whose zero is arbitrary
		h.setColours(e.Low, e.High, false, false)
	case e.Low > 0 && e.High > 1000*e.Low:
		h.setColours(max(e.LowestPositive, 1e-16*e.High), e.High, true, false)
	case min(-e.Low, e.High) > reach/4:
		h.setColours(-reach, reach, false, true)
	default:
		h.setColours(e.Low, e.High, false, false)
	}
}

func (h *heat) setColours(low, high float64, log, signed bool) {
	scale, e := plot.Axis{Min: low, Max: high, Scale: plot.LinearScale{}}, axis.NewExtent()
	if scale.Tick.Marker = (axis.LinearTicks{}); log {
		scale.Scale, scale.Tick.Marker = axis.LogScale{}, axis.LogTicks{}
	}
	e.Repair(&scale)
	if h.bar.axis, h.bar.colour, h.signed = scale, sequential.at, signed; signed {
		h.bar.colour = diverging.at
	}
}

func (h *heat) paint(c canvas) {
	size, scale := c.Size(), raster.Resolution(c.Canvas)/72
	if size.X <= 0 || size.Y <= 0 {
		return
	}
	columns := h.across.byPixel(&c.plot.X, int(math.Ceil(scale*float64(size.X))))
	rows := h.up.byPixel(&c.plot.Y, int(math.Ceil(scale*float64(size.Y))))
	img := image.NewNRGBA(image.Rect(0, 0, len(columns), len(rows)))
	for j, row := range rows {
		colour := white
		for i, column := range columns {
			switch {
			case row.empty() || column.empty():
				colour = white
			case i == 0 || column != columns[i-1]:
				colour = h.bar.of(h.peak(row, column))
			}
			img.SetNRGBA(i, len(rows)-1-j, colour)
		}
	}
	c.DrawImage(c.Rectangle, img)
}

// peak returns the greatest value in a block of cells or, if the colours diverge, the farthest from zero.
func (h *heat) peak(rows, columns run) float64 {
	peak := math.NaN()
	for _, r := range h.up.index[rows.first:rows.end] {
		for _, c := range h.across.index[columns.first:columns.end] {
			if v := h.values.At(r, c); math.IsNaN(peak) || !h.signed && v > peak || h.signed && math.Abs(v) > math.Abs(peak) {
				peak = v
			}
		}
	}
	return peak
}
