package general

import (
	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// state is one layer's quantities, for each sample of a block.
type state struct {
	*engine.Layer
	in, net, out linalg.Rows
	byZ, byConj  linalg.Rows // ∂g/∂z and, unless g is holomorphic, ∂g/∂z̄
	back, e      linalg.Rows // something's derivatives by the conjugates of out and of net
	change, work linalg.Rows // of out along a direction, and of net
}

// block is one worker's room for a block of samples.
type block struct {
	*engine.Samples
	loss        Loss
	layers      []state
	model, held linalg.Rows // see Loss and Hold
	scratch     []float64
	gram        *gram
}

// NewBlock implements engine.Engine.
func (e Engine) NewBlock(s *engine.Samples) engine.Block {
	outputs := e.Net.Outputs()
	b := &block{Samples: s, loss: e.Loss, model: s.NewRows(outputs), held: s.NewRows(outputs), scratch: make([]float64, s.Targets.Len())}
	for p := range e.Net.Layers {
		l := &e.Net.Layers[p]
		rows := func() linalg.Rows { return s.NewRows(l.Units) }
		b.layers = append(b.layers, state{
			Layer: l, in: s.In[p], out: s.In[p+1].Slice(0, l.Units),
			net: rows(), byZ: rows(), byConj: rows(), back: rows(), e: rows(), change: rows(), work: rows(),
		})
	}
	return b
}

func (b *block) top() *state { return &b.layers[len(b.layers)-1] }

func (b *block) Loaded(*engine.Data)  {}
func (b *block) Outputs() linalg.Rows { return b.top().out }

func (b *block) Forward(w []complex128, order int) {
	for p := range b.layers {
		l := &b.layers[p]
		l.net.Combine(l.Weights(w), l.in)
		rows := []linalg.Rows{l.out, l.byZ, l.byConj}
		if order == 0 {
			rows = rows[:1]
		} else if l.Holomorphic() {
			rows = rows[:2]
		}
		l.Apply(rows, l.net)
		for j := 0; j < len(b.Net.Out) && l == b.top(); j++ {
			b.Net.Out[j].Apply(rows, j)
		}
	}
}

// backward takes the top layer's back down to layer lowest. Through an activation,
//
//	e = conj(∂g/∂z)·back + ∂g/∂z̄·conj(back)
func (b *block) backward(w []complex128, lowest int) {
	for p := len(b.layers) - 1; p >= lowest; p-- {
		l := &b.layers[p]
		if p+1 < len(b.layers) {
			above := &b.layers[p+1]
			l.back.Combine(above.Weights(w).H(), above.e)
		}
		if l.e.MulConj(l.byZ, l.back); !l.Holomorphic() {
			l.e.AddMulConj(l.back, l.byConj)
		}
	}
}

// push sets each layer's change along the direction v.
func (b *block) push(w, v []complex128) {
	for p := range b.layers {
		l := &b.layers[p]
		if l.work.Combine(l.Weights(v), l.in); p > 0 {
			l.work.AddCombine(l.Weights(w), b.layers[p-1].change)
		}
		if l.change.Mul(l.byZ, l.work); !l.Holomorphic() {
			l.change.AddMulConj(l.work, l.byConj)
		}
	}
}

// AddGradient takes the top layer's back to the weights.
func (b *block) AddGradient(acc []float64, w []complex128, layers engine.Span) {
	b.backward(w, layers.Low)
	for p := layers.Low; p <= layers.High; p++ {
		l := &b.layers[p]
		l.AddOuter(acc, layers, l.e, l.in)
	}
}

// Taylor gives the Gauss-Newton part of the curvature.
func (b *block) Taylor(w, v []complex128) (slope, curvature float64) {
	top := b.top()
	b.push(w, v)
	b.curve(top.work, top.change)
	return 2 * top.back.Dot(top.change), 2 * top.work.Dot(top.change)
}

func (b *block) AddProduct(acc []float64, w, v []complex128, _ bool) {
	b.push(w, v)
	b.curve(b.top().back, b.top().change)
	b.AddGradient(acc, w, b.Net.Span(engine.All))
}
