// Package holomorphic evaluates a holomorphic MLP and its derivatives on blocks of samples.
//
// Layers count from 0, so layer p here is the paper's layer p+1, with weights w^(p).
// Where the paper writes g'(conj z) we use conj(g'(z)), which lifts its condition on g.
package holomorphic

import (
	"math/bits"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Activation is a function with its derivatives.
type Activation struct {
	// At returns g, g' and g''; or, if Wirtinger is set, g, ∂g/∂z and ∂g/∂z̄. Those need package general.
	At        func(z complex128) (g, d1, d2 complex128)
	Wirtinger bool
	// Coefficients holds the polynomials g, g' and g'', if g is one.
	Coefficients [][]complex128
	// Function is g, if it is one that has vector kernels.
	Function linalg.Function
}

// Holomorphic tells whether ∂g/∂z̄ is zero.
func (a *Activation) Holomorphic() bool { return !a.Wirtinger }

// Apply sets out[k] to result k of At.
func (a *Activation) Apply(out []linalg.Rows, z linalg.Rows) {
	switch {
	case a.Coefficients != nil:
		for k := range out {
			out[k].Polynomial(a.Coefficients[k], z)
		}
	case a.Function != 0:
		a.Function.Apply(out, z)
	default:
		linalg.Map(out, z, a.At)
	}
}

// affine reports whether the second derivative is zero everywhere.
func (a *Activation) affine() bool { return a.Coefficients != nil && len(a.Coefficients[2]) == 0 }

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
	top := n.top()
	return top.Offset + top.Size()
}

// Outputs returns the number of outputs.
func (n *Net) Outputs() int { return n.top().Units }

func (n *Net) top() *Layer { return &n.Layers[len(n.Layers)-1] }

// Data holds row-major samples. Targets may be nil for prediction.
type Data struct {
	Inputs, Targets []complex128
	// Weights, if not nil, holds each sample's. They count as multiples of MeanWeight.
	Weights    []float64
	MeanWeight float64
	// Every, if above 1, thins the samples out to one from each run of so many.
	Every int
	// Terms, if not nil, makes each sample a condition on derivatives up to Order. See package jet.
	Terms []complex128
	Order int
}

// Len returns the number of samples for a network.
func (d *Data) Len(n *Net) int {
	if d.Every > 1 {
		return len(d.Inputs) / n.Inputs / d.Every
	}
	return len(d.Inputs) / n.Inputs
}

// row returns where sample t lies. Its place in its run is scattered, since data is often periodic.
func (d *Data) row(t int) int {
	if d.Every <= 1 {
		return t
	}
	x := uint64(t+1) * 0x9e3779b97f4a7c15
	place, _ := bits.Mul64((x^x>>32)*0x9e3779b97f4a7c15, uint64(d.Every))
	return t*d.Every + int(place)
}

// load fills rows with some samples of the inputs or the targets.
func (d *Data) load(rows linalg.Rows, values []complex128, first, samples int) {
	width := rows.Count()
	if d.Every <= 1 {
		rows.Load(values[first*width:][:samples*width])
		return
	}
	for t := range rows.Len() {
		for i, v := range values[d.row(first+min(t, samples-1))*width:][:width] {
			rows.Set(i, t, v)
		}
	}
}

// LoadTerms fills rows with the terms of some samples.
func (d *Data) LoadTerms(rows linalg.Rows, first, samples int) { d.load(rows, d.Terms, first, samples) }

// Weight returns the weight of sample t.
func (d *Data) Weight(t int) float64 {
	if d.Weights == nil {
		return 1
	}
	return d.Weights[d.row(t)] / d.MeanWeight
}

// NewInputs returns rows for each layer's inputs, with ones for its biases, and last for the outputs.
func (n *Net) NewInputs(size int) (all []linalg.Rows) {
	for p := range n.Layers {
		all = append(all, linalg.NewRows(n.Layers[p].Fan, size))
		all[p].Fill(0, 1)
	}
	return append(all, linalg.NewRows(n.Outputs(), size))
}

// Load fills the first layer's inputs and the targets from sample first on, and returns how many
// samples that took.
func (n *Net) Load(in, targets linalg.Rows, data *Data, first int) (samples int) {
	samples = min(in.Len(), data.Len(n)-first)
	data.load(in.Slice(0, n.Inputs), data.Inputs, first, samples)
	for i, a := range n.In {
		row, c := in.Slice(i, 1), [2]complex128{-a.Shift / complex(a.Scale, 0), complex(1/a.Scale, 0)}
		row.Polynomial(c[:], row)
	}
	if data.Targets != nil {
		data.load(targets, data.Targets, first, samples)
	}
	return samples
}
