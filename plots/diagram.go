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
// weight. A large layer shows its first ten units, and biases are named but not drawn.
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
	f := New("", "").XRange(-0.45, float64(len(layers))+0.55).YRange(bottom-1.1, -bottom)
	f.Size(min(2*float64(len(counts)), 40), 0.8+0.42*float64(tallest)).Plot.HideAxes()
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
	label := lettering(9, draw.XCenter, draw.YCenter)
	for column, count := range counts {
		for unit := range min(count, shownUnits) {
			name, fill := "g", hue(5)
			if column == 0 {
				name, fill = fmt.Sprint("x", unit), hue(3)
			}
			c.DrawGlyph(dot(ink, 11), node(column, unit))
			c.DrawGlyph(dot(mix(fill, white, 0.5), 10.2), node(column, unit))
			c.FillText(label, node(column, unit), name)
		}
		c.FillText(lettering(9, draw.XCenter, draw.YTop), c.at(float64(column), bottom-0.15), d.captions[column])
	}
}
