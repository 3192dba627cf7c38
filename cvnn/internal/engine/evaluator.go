package engine

import (
	"math"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Evaluator computes the mean loss of one architecture on one set of data, and its derivatives, on
// all cores. Its memory does not grow with the samples, and after the first call of each kind it
// allocates nothing for data that fits one block.
//
// Once done is closed its methods return promptly, with NaN for the loss.
type Evaluator struct {
	Traits
	driver
	layouts  map[request]Hessians
	jacobian *linalg.Jacobian
}

// request says which Hessians a pass computes.
type request struct {
	layer       int
	hww, hwbarw bool
}

// New returns an evaluator for at least one sample.
func New(net *Net, engine Engine, data Data, done <-chan struct{}) *Evaluator {
	e := &Evaluator{Traits: engine.Traits(), layouts: map[request]Hessians{}}
	e.start(net, engine, data, done)
	return e
}

// Loss returns the loss at w.
func (e *Evaluator) Loss(w []complex128) float64 {
	loss, _, _ := e.run(job{w: w}, 0)
	return loss
}

// Predict writes the row-major outputs at w to dst.
func (e *Evaluator) Predict(dst, w []complex128) {
	e.run(job{w: w, v: dst, unscored: true, pass: func(b *slot, j *job, _ []float64) {
		y := b.Outputs()
		y.Store(j.v[b.First*y.Count():][:b.Count*y.Count()])
	}}, 0)
}

// Derivatives sets grad, and those of the row-major Hessians that are not nil, for one layer
// or All, and returns the loss. The forward pass uses w and the backward ones use back; they
// differ only in the paper's layer sweep.
func (e *Evaluator) Derivatives(layer int, w, back, grad, hww, hwbarw []complex128) float64 {
	j := job{w: w, v: back, order: 1, layers: e.net.Span(layer), pass: func(b *slot, j *job, acc []float64) {
		if b.AddGradient(acc, j.v, j.layers); j.hessians != nil {
			j.hessians.Add(acc[j.layers.sums():], b.Block, j.v)
		}
	}}
	size := j.layers.sums()
	if r := (request{layer, hww != nil, hwbarw != nil}); r.hww || r.hwbarw {
		if e.layouts[r] == nil {
			e.layouts[r] = e.engine.Hessians(j.layers, r.hww, r.hwbarw)
		}
		j.hessians = e.layouts[r]
		size += j.hessians.Size()
	}
	if hwbarw != nil {
		j.order = 2
	}
	if e.acc = linalg.Reserve(e.acc, 1+size, e.done); e.acc == nil {
		return math.NaN()
	}
	loss, acc, mean := e.run(j, size)
	if math.IsNaN(mean) {
		return mean
	}
	if e.net.unpackGradient(grad, j.layers, acc, mean); j.hessians != nil {
		j.hessians.Unpack(hww, hwbarw, acc[j.layers.sums():], mean)
	}
	return loss
}

// Taylor returns φ(0), φ'(0) and the second derivative for φ(μ) = E(w + μv), with no Hessian.
func (e *Evaluator) Taylor(w, v []complex128) (value, slope, curvature float64) {
	loss, acc, mean := e.run(job{w: w, v: v, order: 2, pass: func(b *slot, j *job, acc []float64) {
		slope, curvature := b.Taylor(j.w, j.v)
		acc[0], acc[1] = acc[0]+slope, acc[1]+curvature
	}}, 2)
	return loss, mean * acc[0], mean * acc[1]
}

// Product sets dst to Hww·v + Hwbarw·conj(v), with no Hessian. Unless exact is set, it is the
// product with the Gauss-Newton matrix.
func (e *Evaluator) Product(dst, w, v []complex128, exact bool) {
	j := job{w: w, v: v, order: 1, pass: func(b *slot, j *job, acc []float64) { b.AddProduct(acc, j.w, j.v, j.order == 2) }}
	if exact {
		j.order = 2
	}
	e.gradient(dst, j)
}

// gradient sets dst to the mean of what a pass gathers for all the weights.
func (e *Evaluator) gradient(dst []complex128, j job) {
	all := e.net.Span(All)
	_, acc, mean := e.run(j, all.sums())
	e.net.unpackGradient(dst, all, acc, mean)
}

// Samples returns their number.
func (e *Evaluator) Samples() int { return e.data.Len(e.net) }

// JacobianBytes estimates the memory for the Jacobian's factors, with room to work on them.
func (e *Evaluator) JacobianBytes() float64 {
	rows := e.net.Size()
	if !e.Dense {
		rows = e.net.Units()
		for p := range e.net.Layers {
			rows += e.net.Layers[p].Fan
		}
	}
	return 32 * float64(rows) * float64(e.Samples()*e.Residuals)
}

// Jacobian returns the loss and the Jacobian at w, which the next call overwrites.
func (e *Evaluator) Jacobian(w []complex128) (float64, *linalg.Jacobian) {
	if e.jacobian == nil {
		e.jacobian = e.net.newJacobian(e.Samples()*e.Residuals, e.Traits)
	}
	loss, _, mean := e.run(job{w: w, order: 1, jacobian: e.jacobian, pass: func(b *slot, j *job, _ []float64) {
		b.Hold()
		b.StoreResiduals(j.jacobian.Residuals)
		b.StoreJacobian(j.jacobian, j.w)
	}}, 0)
	e.jacobian.Scale = mean
	return loss, e.jacobian
}

// Probe returns the loss at trial, and sets the row dst to its residuals in the Gauss-Newton model at w.
func (e *Evaluator) Probe(dst linalg.Rows, w, trial []complex128) float64 {
	j := job{w: trial, v: w, row: dst, pass: func(b *slot, j *job, _ []float64) {
		if b.Hold(); j.v != nil {
			b.forward(j.v, 0)
			b.Loss()
		}
		b.StoreResiduals(j.row)
	}}
	if e.Fixed {
		j.v = nil
	}
	loss, _, _ := e.run(j, 0)
	return loss
}

// Pull sets dst to Jᴴr/N, for the Jacobian at w and the residuals that Probe gives.
func (e *Evaluator) Pull(dst, w, trial []complex128) {
	e.gradient(dst, job{w: trial, v: w, pass: func(b *slot, j *job, acc []float64) {
		b.Hold()
		b.forward(j.v, 1)
		b.Loss()
		b.AddPull(acc, j.v)
	}})
}
