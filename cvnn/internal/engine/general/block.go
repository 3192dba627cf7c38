package general

import (
	"example.com/cvnnlab/cvnn/internal/engine/holomorphic"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// state is one layer's quantities, for each sample of a block.
type state struct {
	*holomorphic.Layer
	in, net, out linalg.Rows
	byZ, byConj  linalg.Rows // ∂g/∂z and, unless g is holomorphic, ∂g/∂z̄
	back, e      linalg.Rows // something's derivatives by the conjugates of out and of net
	change, work linalg.Rows // of out along a direction, and of net
}

// block is one worker's room for a block of samples.
type block struct {
	net            *holomorphic.Net
	layers         []state
	targets, model linalg.Rows
	weights        []float64 // of the samples that count; the rest of each row is padding
	scratch        []float64
	gram           *gram
}

func newBlock(net *holomorphic.Net, size int) *block {
	b := &block{net: net, targets: linalg.NewRows(net.Outputs(), size), model: linalg.NewRows(net.Outputs(), size), weights: make([]float64, size), scratch: make([]float64, size)}
	for p, in := range net.NewInputs(size) {
		if p > 0 {
			b.layers[p-1].out = in.Slice(0, net.Layers[p-1].Units)
		}
		if p < len(net.Layers) {
			rows := func() linalg.Rows { return linalg.NewRows(net.Layers[p].Units, size) }
			b.layers = append(b.layers, state{Layer: &net.Layers[p], in: in, net: rows(), byZ: rows(), byConj: rows(), back: rows(), e: rows(), change: rows(), work: rows()})
		}
	}
	return b
}

func (b *block) top() *state { return &b.layers[len(b.layers)-1] }

// forward computes the outputs and, if asked, the activations' derivatives.
func (b *block) forward(data *holomorphic.Data, first int, w []complex128, derivatives bool) {
	samples := b.net.Load(b.layers[0].in, b.targets, data, first)
	b.weights = b.weights[:samples]
	for t := range b.weights {
		b.weights[t] = data.Weight(first + t)
	}
	for p := range b.layers {
		l := &b.layers[p]
		l.net.Combine(l.Weights(w), l.in)
		rows := []linalg.Rows{l.out, l.byZ, l.byConj}
		if !derivatives {
			rows = rows[:1]
		} else if l.Holomorphic() {
			rows = rows[:2]
		}
		l.Apply(rows, l.net)
		for j := 0; j < len(b.net.Out) && l == b.top(); j++ {
			b.net.Out[j].Apply(rows, j)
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

// addGradient takes the top layer's back to the weights of some layers, and adds that to acc.
func (b *block) addGradient(acc []float64, w []complex128, layers span) {
	b.backward(w, layers.low)
	for p := layers.low; p <= layers.high; p++ {
		l := &b.layers[p]
		linalg.AddOuter(acc[4*(l.Offset-layers.offset):], l.Fan, l.e, l.in)
	}
}
