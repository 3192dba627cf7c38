package plots

import (
	"fmt"
	"math/cmplx"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"example.com/cvnnlab/cvnn"
)

// shownUnits is the most units of a layer that a diagram draws.
const shownUnits = 10

// Network draws the layers from left to right. A connection's width follows the magnitude of its
// weight. The symbols are those of the paper, and s stands for a unit's weighted sum. A large layer
// shows its first ten units, and biases are named but not drawn.
func Network(net *cvnn.Network) *Figure {
	layers, w := net.Layers(), net.Weights()
	if len(layers) == 0 {
		return failed("Network needs a network; check the error from Build")
	}
	counts, captions := []int{layers[0].Inputs}, []string{fmt.Sprintf("inputs: %d", layers[0].Inputs)}
	tallest, largest := min(counts[0], shownUnits), 1e-300
	for p, l := range layers {
		caption := fmt.Sprintf("layer %d: %d × %v", p, l.Units, l.Activation)
		if l.Bias {
			caption += "\nwith biases"
		}
		counts, captions, tallest = append(counts, l.Units), append(captions, caption), max(tallest, min(l.Units, shownUnits))
	}
	for _, v := range w {
		largest = max(largest, cmplx.Abs(v))
	}
	bottom := -float64(tallest) / 2
	f := New("", "").XRange(-0.45, float64(len(layers))+0.55).YRange(bottom-0.9, 0.8-bottom)
	f.Size(min(2*float64(len(counts)), 40), 1.2+0.55*float64(tallest)).Plot.HideAxes()
	f.x.Named, f.y.Named = true, true // its places are layers and neurons, which no scale may move
	f.bare = true
	return f.add(nil, nil, entry{}, diagram{layers, counts, captions, w, largest, bottom}.paint)
}

type diagram struct {
	layers          []cvnn.Layer
	counts          []int // of the units in each column
	captions        []string
	weights         []complex128
	largest, bottom float64
}

func (d diagram) paint(c canvas) {
	layers, counts, w, largest, bottom := d.layers, d.counts, d.weights, d.largest, d.bottom
	node := func(column, unit int) vg.Point {
		return c.at(float64(column), float64(min(counts[column], shownUnits)-1)/2-float64(unit))
	}
	for p, l := range layers {
		for j := range min(l.Units, shownUnits) {
			for i := range min(l.Inputs, shownUnits) {
				size := cmplx.Abs(w[l.Offset+j*l.Size()/l.Units+i]) / largest
				c.StrokeLines(draw.LineStyle{Color: faded(ink, 0.55), Width: vg.Length(0.2 + 1.8*size)}, []vg.Point{node(p, i), node(p+1, j)})
			}
		}
	}
	for column, count := range counts {
		fill := hue(5)
		if column == 0 {
			fill = hue(3)
		}
		for unit := range min(count, shownUnits) {
			c.DrawGlyph(dot(ink, 14), node(column, unit))
			c.DrawGlyph(dot(mix(fill, white, 0.5), 13.2), node(column, unit))
			typeset(c, node(column, unit), d.output(column, fmt.Sprint(unit)))
		}
		c.FillText(lettering(9, draw.XCenter, draw.YTop), c.at(float64(column), bottom-0.15), d.captions[column])
		d.paintHeading(c, column)
	}
}

// paintHeading writes a column's formula above it, and the name of the weights that lead to it.
func (d diagram) paintHeading(c canvas, column int) {
	index := func(column int) string {
		if column == len(d.layers) {
			return "l"
		}
		return string("ijk"[column%3])
	}
	formula, top := []symbol{d.output(column, index(column))}, 0.35-d.bottom
	if column > 0 {
		formula = append(formula, symbol{" = g(s", fmt.Sprintf("(%d)", column), index(column)}, symbol{base: ")"})
		typeset(c, c.at(float64(column)-0.5, top-0.35), symbol{"w", fmt.Sprintf("(%d)", column-1), index(column) + index(column-1)})
	}
	typeset(c, c.at(float64(column), top), formula...)
}

// output is the symbol for what a unit passes on.
func (d diagram) output(column int, unit string) symbol {
	if column == len(d.layers) {
		return symbol{base: "y", sub: unit}
	}
	return symbol{"x", fmt.Sprintf("(%d)", column), unit}
}

// symbol is text with a superscript above a subscript.
type symbol struct{ base, super, sub string }

// typeset writes symbols in a row, centred on a point.
func typeset(c canvas, at vg.Point, row ...symbol) {
	large, small := lettering(12, draw.XLeft, draw.YCenter), lettering(8, draw.XLeft, draw.YCenter)
	scripts := func(s symbol) vg.Length { return 1 + max(small.Width(s.super), small.Width(s.sub)) }
	for _, s := range row {
		at.X -= (large.Width(s.base) + scripts(s)) / 2
	}
	for _, s := range row {
		c.FillText(large, at.Add(vg.Point{Y: 2}), s.base)
		at.X += large.Width(s.base)
		c.FillText(small, at.Add(vg.Point{X: 0.5, Y: 5.5}), s.super)
		c.FillText(small, at.Add(vg.Point{X: 0.5, Y: -3.5}), s.sub)
		at.X += scripts(s)
	}
}
