package general

import (
	"math"

	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

func (b *block) StoreJacobian(j *linalg.Jacobian, w []complex128) {
	for m := range b.loss.residuals(b.Net.Outputs()) {
		b.covector(b.top().back, m)
		b.backward(w, 0)
		for p, l := range j.Layers {
			b.Place(l.S, b.layers[p].e, m)
			b.Place(l.X, b.layers[p].in, m)
		}
	}
}

func (b *block) Hold() { b.held.Copy(b.top().out) }

// shift moves the gradient that Loss left from the outputs y to the held ones, within the model:
// each residual changes by Re(cᴴ(held - y)). So the model's own weights stay as they are at y.
func (b *block) shift() {
	top := b.top()
	top.change.Copy(b.held)
	top.change.AddScaled(-1, top.out)
	b.curve(top.work, top.change)
	top.back.AddScaled(1, top.work)
}

func (b *block) StoreResiduals(dst linalg.Rows) {
	b.shift()
	residuals, _ := dst.Parts(0)
	for m := range b.loss.residuals(b.Net.Outputs()) {
		b.residual(residuals[m*b.Total+b.First:][:b.Count], m)
	}
}

func (b *block) AddPull(acc []float64, w []complex128) {
	b.shift()
	b.AddGradient(acc, w, b.Net.Span(engine.All))
}

// residual sets dst to residual m of each sample: those that make Jᴴr the top layer's back.
func (b *block) residual(dst []float64, m int) {
	outputs := b.Net.Outputs()
	h, p := b.model.Parts(m % outputs)
	gradient, imaginary := b.top().back.Parts(m % outputs)
	if m >= outputs {
		gradient = imaginary
	}
	for t := range dst {
		weight := h[t]
		if b.loss.Kind == CrossEntropy {
			weight *= p[t] / 2
		}
		if dst[t] = 0; weight > 0 {
			dst[t] = gradient[t] / math.Sqrt(weight)
		}
	}
}
