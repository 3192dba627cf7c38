// Package jet evaluates linear conditions on a holomorphic network's outputs and on their first two
// derivatives by a variable, which it pushes forward beside the values. A condition is one real
// residual, so the package gives the Gauss-Newton matrix, with both of its parts.
package jet

import (
	"math"

	"example.com/cvnnlab/cvnn/internal/engine/holomorphic"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Terms returns the length of a row of Data.Terms. It holds the inputs' first derivatives, their second
// ones, and the factors of the outputs, of their first derivatives and of their second ones.
func Terms(inputs, outputs int) int { return 2*inputs + 3*outputs }

// Evaluator has the methods of holomorphic.Evaluator.
type Evaluator struct {
	*holomorphic.Pass
	net      *holomorphic.Net
	data     holomorphic.Data
	blocks   []*block // one for each worker
	jacobian *linalg.Jacobian
}

// New returns an evaluator for at least one condition.
func New(net *holomorphic.Net, data holomorphic.Data, done <-chan struct{}) *Evaluator {
	pass := holomorphic.NewPass(data.Len(net), net.Size()+24*net.Units(), done)
	return &Evaluator{Pass: pass, net: net, data: data, blocks: make([]*block, linalg.Workers())}
}

// SetData replaces the data.
func (e *Evaluator) SetData(data holomorphic.Data) {
	e.data = data
	for _, b := range e.blocks {
		if b != nil {
			b.first = -1
		}
	}
}

// run returns the size sums that add makes after each block's forward pass, the loss and 1/N. Those
// two are NaN once done is closed.
func (e *Evaluator) run(w []complex128, size int, add func(b *block, acc []float64)) (sums []float64, loss, mean float64) {
	acc, mean := e.Run(e.data.Len(e.net), 1+size, func(worker, first int, acc []float64) {
		if e.blocks[worker] == nil {
			e.blocks[worker] = newBlock(e.net, e.data.Order+1, e.Size)
		}
		b := e.blocks[worker]
		b.forward(&e.data, first, w)
		acc[0] += b.residuals.Dot(b.residuals)
		add(b, acc[1:])
	})
	return acc[1:], mean * acc[0], mean
}

// Loss returns the mean squared residual at w.
func (e *Evaluator) Loss(w []complex128) float64 {
	_, loss, _ := e.run(w, 0, func(*block, []float64) {})
	return loss
}

// Predict writes the left-hand side of each condition to dst.
func (e *Evaluator) Predict(dst, w []complex128) {
	e.run(w, 0, func(b *block, _ []float64) { b.values.Store(dst[b.first:][:b.samples]) })
}

// Derivatives sets grad, and those parts of the Gauss-Newton matrix that are not nil, for one
// layer or all, and returns the loss. The forward pass uses w and the backward ones use back.
func (e *Evaluator) Derivatives(layer int, w, back, grad, hww, hwbarw []complex128) float64 {
	offset, n, size := 0, len(grad), 4*len(w)
	if layer != holomorphic.All {
		offset = e.net.Layers[layer].Offset
	}
	if hww != nil || hwbarw != nil {
		size += 4 * n * n
	}
	acc, loss, mean := e.run(w, size, func(b *block, acc []float64) {
		if b.addPull(acc, back, b.residuals); size > 4*len(w) {
			b.differentiate(back)
			linalg.AddRealGram(acc[4*len(w):], b.jacobian.Slice(offset, n))
		}
	})
	if !math.IsNaN(mean) {
		all := make([]complex128, len(w))
		e.net.UnpackGradient(all, acc, mean)
		copy(grad, all[offset:])
		linalg.UnpackRealGram(hww, hwbarw, acc[4*len(w):], n, mean/2)
	}
	return loss
}

// Taylor returns the loss, its slope along v, and the Gauss-Newton part of its curvature.
func (e *Evaluator) Taylor(w, v []complex128) (value, slope, curvature float64) {
	acc, loss, mean := e.run(w, 2, func(b *block, acc []float64) {
		change := b.push(w, v)
		acc[0] += 2 * change.Dot(b.residuals)
		acc[1] += 2 * change.Dot(change)
	})
	return loss, mean * acc[0], mean * acc[1]
}

// Product sets dst to Hww·v + Hwbarw·conj(v) for the Gauss-Newton matrix, exact or not.
func (e *Evaluator) Product(dst, w, v []complex128, _ bool) {
	acc, _, mean := e.run(w, 4*len(w), func(b *block, acc []float64) { b.addPull(acc, w, b.push(w, v)) })
	e.net.UnpackGradient(dst, acc, mean)
}

// Rows returns the number of residuals, which are real.
func (e *Evaluator) Rows() (count int, real bool) { return e.data.Len(e.net), true }

// Jacobian returns the loss and the Jacobian at w, which the next call overwrites.
func (e *Evaluator) Jacobian(w []complex128) (float64, *linalg.Jacobian) {
	if e.jacobian == nil {
		e.jacobian = linalg.NewJacobian(e.Rows())
		e.jacobian.AddLayer(len(w), 1)
	}
	j := e.jacobian
	j.Layers[0].X.Fill(0, 1)
	_, loss, mean := e.run(w, 0, func(b *block, _ []float64) {
		b.differentiate(w)
		j.Layers[0].S.Place(b.first, b.jacobian, b.samples)
		j.Residuals.Place(b.first, b.residuals, b.samples)
	})
	j.Scale = mean
	return loss, j
}

// Residuals sets the row dst to the residuals at w, and returns the loss.
func (e *Evaluator) Residuals(dst linalg.Rows, w []complex128) float64 {
	_, loss, _ := e.run(w, 0, func(b *block, _ []float64) { dst.Place(b.first, b.residuals, b.samples) })
	return loss
}

// Pull sets dst to Jᴴr/N, for the Jacobian at w and the residuals at trial.
func (e *Evaluator) Pull(dst, w, trial []complex128) {
	acc, _, mean := e.run(trial, 4*len(w), func(b *block, acc []float64) {
		b.seed.Copy(b.residuals)
		b.forward(&e.data, b.first, w)
		b.addPull(acc, w, b.seed)
	})
	e.net.UnpackGradient(dst, acc, mean)
}
