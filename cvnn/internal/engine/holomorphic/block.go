package holomorphic

import (
	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// state is one layer's quantities, for each sample of a block.
type state struct {
	*engine.Layer
	in  linalg.Rows    // the layer's inputs, then a row of ones if it has biases
	net linalg.Rows    // weighted sums
	g   [3]linalg.Rows // g, g' and g'' at net
	sum linalg.Rows    // Σ_η conj(w_ηj) E_η from the layer above; y - d at the top
	e   linalg.Rows    // E
}

// block is one worker's room for a block of samples.
type block struct {
	*engine.Samples
	layers  []state
	room    int // the highest derivative that has rows
	tangent []tangent
	second  *secondOrder

	seed, jacobian linalg.Rows // made when first needed
}

// NewBlock implements engine.Engine.
func (e Engine) NewBlock(s *engine.Samples) engine.Block {
	b := &block{Samples: s}
	for p := range e.Net.Layers {
		l := &e.Net.Layers[p]
		b.layers = append(b.layers, state{Layer: l, in: s.In[p], net: s.NewRows(l.Units), g: [3]linalg.Rows{s.In[p+1].Slice(0, l.Units)}})
	}
	b.top().sum = s.NewRows(e.Net.Outputs())
	return b
}

// makeRoom adds the rows for derivatives up to order. A prediction needs none of them.
func (b *block) makeRoom(order int) {
	for ; b.room < order; b.room++ {
		for p := range b.layers {
			l := &b.layers[p]
			if l.g[b.room+1] = b.NewRows(l.Units); b.room == 0 {
				if l.e = b.NewRows(l.Units); l != b.top() {
					l.sum = b.NewRows(l.Units)
				}
			}
		}
	}
}

func (b *block) top() *state { return &b.layers[len(b.layers)-1] }

func (b *block) Loaded(*engine.Data) {
	for j, factor := range b.Net.Emphasis {
		engine.Affine{Scale: factor}.Apply([]linalg.Rows{b.Targets}, j)
	}
}

// Forward also computes the residuals.
func (b *block) Forward(w []complex128, order int) {
	b.makeRoom(order)
	for p := range b.layers {
		l := &b.layers[p]
		l.net.Combine(l.Weights(w), l.in)
		l.Apply(l.g[:order+1], l.net)
	}
	top := b.top()
	for j, a := range b.Net.Out {
		if b.Net.Emphasis != nil {
			a.Shift, a.Scale = complex(b.Net.Emphasis[j], 0)*a.Shift, b.Net.Emphasis[j]*a.Scale
		}
		a.Apply(top.g[:order+1], j)
	}
	top.sum.Copy(top.g[0])
	top.sum.AddScaled(-1, b.Targets)
	if b.Weighted { // a weighted residual is that of a scaled output
		roots := b.Roots.Repeat(top.Units)
		top.sum.Mul(top.sum, roots)
		for _, g := range top.g[1 : order+1] {
			g.Mul(g, roots)
		}
	}
	if b.Count < top.sum.Len() { // every derivative has one of these as a factor
		top.sum.Fill(b.Count, 0)
		for _, g := range top.g[1 : order+1] {
			g.Fill(b.Count, 0)
		}
	}
}

func (b *block) Outputs() linalg.Rows { return b.top().g[0] }

// Loss returns Σ |y - d|².
func (b *block) Loss() float64 { return b.top().sum.Dot(b.top().sum) }

func (b *block) AddGradient(acc []float64, w []complex128, layers engine.Span) {
	b.addGradientFrom(b.top().sum, acc, w, layers)
}

// addGradientFrom takes sum in place of y - d.
func (b *block) addGradientFrom(sum linalg.Rows, acc []float64, w []complex128, layers engine.Span) {
	b.backward(sum, w, layers.Low)
	for p := layers.Low; p <= layers.High; p++ {
		l := &b.layers[p]
		l.AddOuter(acc, layers, l.e, l.in)
	}
}

// backward computes E from the top down to layer lowest, by equations 3.4 and 3.5:
//
//	E_j = conj(g'_j) Σ_η conj(w_ηj) E_η
//
// At the top the sum is y - d, or what is given in its place.
func (b *block) backward(sum linalg.Rows, w []complex128, lowest int) {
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
