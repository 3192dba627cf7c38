package engine

import (
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Layer is the shape of a dense layer.
type Layer struct {
	Units  int
	Fan    int // weights of a unit, its bias included
	Offset int // index of the layer's first weight
	Activation
}

// Size returns the number of the layer's weights.
func (l *Layer) Size() int { return l.Units * l.Fan }

// Weights returns the layer's part of w.
func (l *Layer) Weights(w []complex128) linalg.Weights {
	return linalg.NewWeights(w[l.Offset:], l.Fan)
}

// Affine is the map z ↦ Shift + Scale·z.
type Affine struct {
	Shift complex128
	Scale float64
}

// Apply maps row j of a function's values, and of its derivatives after them.
func (a Affine) Apply(rows []linalg.Rows, j int) {
	c := [2]complex128{a.Shift, complex(a.Scale, 0)}
	for _, g := range rows {
		g.Slice(j, 1).Polynomial(c[:], g.Slice(j, 1))
		c[0] = 0
	}
}

// Net is a network's architecture.
type Net struct {
	Inputs int
	Layers []Layer
	// In is undone on each input and Out applied to each output. Either may be nil.
	In, Out []Affine
	// Emphasis, if not nil, multiplies each output and its target. It needs Out.
	Emphasis []float64
}

// Size returns the number of weights.
func (n *Net) Size() int {
	top := n.Top()
	return top.Offset + top.Size()
}

// Outputs returns the number of outputs.
func (n *Net) Outputs() int { return n.Top().Units }

// Top returns the output layer.
func (n *Net) Top() *Layer { return &n.Layers[len(n.Layers)-1] }

// NewInputs returns rows for each layer's inputs, with ones for its biases, and last for the outputs.
func (n *Net) NewInputs(size int) (all []linalg.Rows) {
	for p := range n.Layers {
		all = append(all, linalg.NewRows(n.Layers[p].Fan, size))
		all[p].Fill(0, 1)
	}
	return append(all, linalg.NewRows(n.Outputs(), size))
}

// Units returns the number of units in all layers.
func (n *Net) Units() (sum int) {
	for i := range n.Layers {
		sum += n.Layers[i].Units
	}
	return sum
}

// All stands for the whole network where a layer is asked for.
const All = -1

// Span is a run of layers from Low to High, and of their Size weights from Offset on.
type Span struct{ Low, High, Offset, Size int }

// Span returns that of one layer, or of All.
func (n *Net) Span(layer int) Span {
	if layer == All {
		return Span{0, len(n.Layers) - 1, 0, n.Size()}
	}
	return Span{layer, layer, n.Layers[layer].Offset, n.Layers[layer].Size()}
}

// sums returns the length of the accumulator of the span's gradient.
func (s Span) sums() int { return 4 * s.Size }

// AddOuter adds Σ_t e_j conj(x_i) to the layer's part of the accumulator of a span's gradient.
func (l *Layer) AddOuter(acc []float64, within Span, e, x linalg.Rows) {
	linalg.AddOuter(acc[4*(l.Offset-within.Offset):], l.Fan, e, x)
}

// unpackGradient sets dst to scale times what AddOuter gathered.
func (n *Net) unpackGradient(dst []complex128, s Span, acc []float64, scale float64) {
	for p := s.Low; p <= s.High; p++ {
		l := &n.Layers[p]
		linalg.UnpackOuter(dst[l.Offset-s.Offset:][:l.Size()], l.Fan, acc[4*(l.Offset-s.Offset):], scale)
	}
}

// newJacobian returns room for the Jacobian of so many residuals. A dense one is held as a single
// layer, with a unit for each weight and the one input 1.
func (n *Net) newJacobian(residuals int, t Traits) *linalg.Jacobian {
	j := linalg.NewJacobian(residuals, t.Real)
	if t.Dense {
		j.AddLayer(n.Size(), 1)
		j.Layers[0].X.Fill(0, 1)
		return j
	}
	for p := range n.Layers {
		j.AddLayer(n.Layers[p].Units, n.Layers[p].Fan)
	}
	return j
}
