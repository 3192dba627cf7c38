package holomorphic

import (
	"math"
	"slices"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// state is one layer's quantities, for each sample of a block.
type state struct {
	*Layer
	in  linalg.Rows    // the layer's inputs, then a row of ones if it has biases
	net linalg.Rows    // weighted sums
	g   [3]linalg.Rows // g, g' and g'' at net
	sum linalg.Rows    // Σ_η conj(w_ηj) E_η from the layer above; y - d at the top
	e   linalg.Rows    // E
}

// block is one worker's room for a block of samples.
type block struct {
	net     *Net
	layers  []state
	targets linalg.Rows
	roots   linalg.Rows // of the samples' weights
	samples int         // those that count; the rest of each row is padding

	first   int          // the first sample loaded, or -1
	at      []complex128 // the weights of the forward pass held, if the block is the whole data
	room    int          // the highest derivative asked for so far, which that pass has
	tangent []tangent
	second  *secondOrder

	seed, jacobian linalg.Rows // made when first needed
}

func newBlock(net *Net, size int) *block {
	b := &block{net: net, first: -1, targets: linalg.NewRows(net.Outputs(), size)}
	in := net.NewInputs(size)
	for p := range net.Layers {
		l := &net.Layers[p]
		b.layers = append(b.layers, state{Layer: l, in: in[p], net: linalg.NewRows(l.Units, size), g: [3]linalg.Rows{in[p+1].Slice(0, l.Units)}})
	}
	b.top().sum = linalg.NewRows(net.Outputs(), size)
	return b
}

// makeRoom adds the rows for derivatives up to order. A prediction needs none of them.
func (b *block) makeRoom(order int) {
	for ; b.room < order; b.room++ {
		for p := range b.layers {
			l := &b.layers[p]
			rows := func() linalg.Rows { return linalg.NewRows(l.Units, b.targets.Len()) }
			if l.g[b.room+1] = rows(); b.room == 0 {
				if l.e = rows(); l != b.top() {
					l.sum = rows()
				}
			}
		}
	}
}

func (b *block) top() *state { return &b.layers[len(b.layers)-1] }

func (b *block) load(data *Data, first int) {
	b.first, b.samples = first, b.net.Load(b.layers[0].in, b.targets, data, first)
	for j, factor := range b.net.Emphasis {
		Affine{Scale: factor}.Apply([]linalg.Rows{b.targets}, j)
	}
	if data.Weights != nil {
		if b.roots.Count() == 0 {
			b.roots = linalg.NewRows(1, b.targets.Len())
		}
		roots, _ := b.roots.Parts(0)
		for t := range b.samples {
			roots[t] = math.Sqrt(data.Weight(first + t))
		}
	}
}

// forward computes the outputs, the residuals, and the activations' derivatives up to order.
// Data that fits one block is not computed again for the same weights.
func (b *block) forward(data *Data, first int, w []complex128, order int) {
	if b.first != first {
		b.load(data, first)
	}
	if b.samples == data.Len(b.net) {
		if order <= b.room && slices.Equal(b.at, w) {
			return
		}
		b.at, order = append(b.at[:0], w...), max(order, b.room)
	}
	b.makeRoom(order)
	for p := range b.layers {
		l := &b.layers[p]
		l.net.Combine(l.Weights(w), l.in)
		l.Apply(l.g[:order+1], l.net)
	}
	top := b.top()
	for j, a := range b.net.Out {
		if b.net.Emphasis != nil {
			a.Shift, a.Scale = complex(b.net.Emphasis[j], 0)*a.Shift, b.net.Emphasis[j]*a.Scale
		}
		a.Apply(top.g[:order+1], j)
	}
	top.sum.Copy(top.g[0])
	top.sum.AddScaled(-1, b.targets)
	if data.Weights != nil { // a weighted residual is that of a scaled output
		roots := b.roots.Repeat(top.Units)
		top.sum.Mul(top.sum, roots)
		for _, g := range top.g[1 : order+1] {
			g.Mul(g, roots)
		}
	}
	if b.samples < top.sum.Len() { // every derivative has one of these as a factor
		top.sum.Fill(b.samples, 0)
		for _, g := range top.g[1 : order+1] {
			g.Fill(b.samples, 0)
		}
	}
}

// squaredError returns Σ |y - d|².
func (b *block) squaredError() float64 { return b.top().sum.Dot(b.top().sum) }

// backward computes E from the top down to layer lowest, by equations 3.4 and 3.5:
//
//	E_j = conj(g'_j) Σ_η conj(w_ηj) E_η
func (b *block) backward(w []complex128, lowest int) { b.backwardFrom(b.top().sum, w, lowest) }

// backwardFrom takes sum in place of y - d.
func (b *block) backwardFrom(sum linalg.Rows, w []complex128, lowest int) {
	for p := len(b.layers) - 1; p >= lowest; p-- {
		l := &b.layers[p]
		if p+1 < len(b.layers) {
			above := &b.layers[p+1]
			sum = l.sum
			sum.Combine(above.Weights(w).H(), above.e)
		}
		l.e.MulConj(l.g[1], sum)
	}
}
