package general

import (
	"math"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Rows returns the number of residuals, which are real: each one of a sample's, for all samples in turn.
func (e *Evaluator) Rows() (count int, real bool) {
	return e.data.Len(e.net) * e.loss.residuals(e.net.Outputs()), true
}

// Jacobian returns the loss and the Jacobian at w, which the next call overwrites. Its residuals are
// those that make Jᴴr/N the gradient.
func (e *Evaluator) Jacobian(w []complex128) (float64, *linalg.Jacobian) {
	if e.jacobian == nil {
		e.jacobian = e.net.NewJacobian(e.Rows())
	}
	residuals, _ := e.jacobian.Residuals.Parts(0)
	acc, mean := e.run(w, true, 1, func(b *block, first int, acc []float64) {
		acc[0] += b.measure(e.loss, b.weights)
		count, samples := e.loss.residuals(e.net.Outputs()), e.data.Len(e.net)
		for m := range count {
			b.residual(residuals[m*samples+first:][:len(b.weights)], e.loss, m)
		}
		for m := range count {
			b.covector(b.top().back, e.loss, m)
			b.backward(w, 0)
			for p, l := range e.jacobian.Layers {
				l.S.Place(m*samples+first, b.layers[p].e, len(b.weights))
				l.X.Place(m*samples+first, b.layers[p].in, len(b.weights))
			}
		}
	})
	e.jacobian.Scale = mean
	return mean * acc[0], e.jacobian
}

// residual sets dst to residual m of each sample, from the gradient that measure left.
func (b *block) residual(dst []float64, l Loss, m int) {
	outputs := b.net.Outputs()
	h, p := b.model.Parts(m % outputs)
	gradient, imaginary := b.top().back.Parts(m % outputs)
	if m >= outputs {
		gradient = imaginary
	}
	for t := range dst {
		weight := h[t]
		if l.Kind == CrossEntropy {
			weight *= p[t] / 2
		}
		if dst[t] = 0; weight > 0 {
			dst[t] = gradient[t] / math.Sqrt(weight)
		}
	}
}
