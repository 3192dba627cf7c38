// Package general evaluates any network under any loss, on blocks of samples. It needs only first
// derivatives, ∂g/∂z and ∂g/∂z̄, and so gives the Gauss-Newton matrix in place of the Hessians.
// That is a real 2n×2n matrix, which has an Hwbarw as well as an Hww.
package general

import (
	"math"

	"example.com/cvnnlab/cvnn/internal/engine/holomorphic"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Evaluator has the methods of holomorphic.Evaluator, and likewise uses all cores, in memory that
// does not grow with the samples.
type Evaluator struct {
	net  *holomorphic.Net
	loss Loss
	data holomorphic.Data

	*holomorphic.Pass
	blocks   []*block // one for each worker
	jacobian *linalg.Jacobian
}

// New returns an evaluator for at least one sample.
func New(net *holomorphic.Net, loss Loss, data holomorphic.Data, done <-chan struct{}) *Evaluator {
	rows := net.Inputs + (8+min(loss.residuals(net.Outputs()), 256))*net.Units()
	return &Evaluator{net: net, loss: loss, data: data, Pass: holomorphic.NewPass(data.Len(net), rows, done), blocks: make([]*block, linalg.Workers())}
}

// SetData replaces the data.
func (e *Evaluator) SetData(data holomorphic.Data) { e.data = data }

// span is a run of layers, and of their weights.
type span struct{ low, high, offset, size int }

func (e *Evaluator) spanOf(layer int) span {
	if layer == holomorphic.All {
		return span{0, len(e.net.Layers) - 1, 0, e.net.Size()}
	}
	return span{layer, layer, e.net.Layers[layer].Offset, e.net.Layers[layer].Size()}
}

// run returns the size sums that add makes after each block's forward pass, and 1/N or else NaN.
func (e *Evaluator) run(w []complex128, derivatives bool, size int, add func(b *block, first int, acc []float64)) ([]float64, float64) {
	return e.Run(e.data.Len(e.net), size, func(worker, first int, acc []float64) {
		if e.blocks[worker] == nil {
			e.blocks[worker] = newBlock(e.net, e.Size)
		}
		e.blocks[worker].forward(&e.data, first, w, derivatives)
		add(e.blocks[worker], first, acc)
	})
}

// Loss returns the mean loss at w.
func (e *Evaluator) Loss(w []complex128) float64 {
	acc, mean := e.run(w, false, 1, func(b *block, _ int, acc []float64) { acc[0] += b.measure(e.loss, b.weights) })
	return mean * acc[0]
}

// Predict writes the row-major outputs at w to dst.
func (e *Evaluator) Predict(dst, w []complex128) {
	e.run(w, false, 1, func(b *block, first int, _ []float64) {
		b.top().out.Store(dst[first*e.net.Outputs():][:len(b.weights)*e.net.Outputs()])
	})
}

func (e *Evaluator) unpackGradient(dst []complex128, layers span, acc []float64, scale float64) {
	for p := layers.low; p <= layers.high; p++ {
		l := &e.net.Layers[p]
		linalg.UnpackOuter(dst[l.Offset-layers.offset:][:l.Size()], l.Fan, acc[4*(l.Offset-layers.offset):], scale)
	}
}

// Derivatives sets grad, and those parts of the Gauss-Newton matrix that are not nil, for one
// layer or all, and returns the loss. The forward pass uses w and the backward ones use back.
func (e *Evaluator) Derivatives(layer int, w, back, grad, hww, hwbarw []complex128) float64 {
	layers := e.spanOf(layer)
	size := 1 + 4*layers.size
	var pairings []pairing
	if hww != nil || hwbarw != nil {
		pairings, size = pairingsOf(e.net, layers, size)
	}
	acc, mean := e.run(w, true, size, func(b *block, _ int, acc []float64) {
		acc[0] += b.measure(e.loss, b.weights)
		if b.addGradient(acc[1:], back, layers); pairings != nil {
			b.addGram(acc, e.loss, back, layers, pairings)
		}
	})
	if math.IsNaN(mean) {
		return mean
	}
	e.unpackGradient(grad, layers, acc[1:], mean)
	for _, g := range pairings {
		if hww != nil {
			g.unpack(hww, layers, acc[g.offset:], true, mean/2)
		}
		if hwbarw != nil {
			g.unpack(hwbarw, layers, acc[g.offset+g.size():], false, mean/2)
		}
	}
	return mean * acc[0]
}

// Taylor returns the loss, its slope along v, and the Gauss-Newton part of its curvature.
func (e *Evaluator) Taylor(w, v []complex128) (value, slope, curvature float64) {
	acc, mean := e.run(w, true, 3, func(b *block, _ int, acc []float64) {
		top := b.top()
		acc[0] += b.measure(e.loss, b.weights)
		b.push(w, v)
		acc[1] += 2 * top.back.Dot(top.change)
		b.curve(top.back, e.loss, top.change)
		acc[2] += 2 * top.back.Dot(top.change)
	})
	return mean * acc[0], mean * acc[1], mean * acc[2]
}

// Product sets dst to Hww·v + Hwbarw·conj(v) for the Gauss-Newton matrix, exact or not.
func (e *Evaluator) Product(dst, w, v []complex128, _ bool) {
	layers := e.spanOf(holomorphic.All)
	acc, mean := e.run(w, true, 4*len(w), func(b *block, _ int, acc []float64) {
		b.measure(e.loss, b.weights)
		b.push(w, v)
		b.curve(b.top().back, e.loss, b.top().change)
		b.addGradient(acc, w, layers)
	})
	e.unpackGradient(dst, layers, acc, mean)
}
