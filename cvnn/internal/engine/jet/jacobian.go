package jet

import (
	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

func (b *block) AddGradient(acc []float64, w []complex128, layers engine.Span) {
	b.addPull(acc, w, b.residuals, layers)
}

// Taylor gives the Gauss-Newton part of the curvature.
func (b *block) Taylor(w, v []complex128) (slope, curvature float64) {
	change := b.push(w, v)
	return 2 * change.Dot(b.residuals), 2 * change.Dot(change)
}

func (b *block) AddProduct(acc []float64, w, v []complex128, _ bool) {
	b.addPull(acc, w, b.push(w, v), b.Net.Span(engine.All))
}

func (b *block) StoreJacobian(j *linalg.Jacobian, w []complex128) {
	b.differentiate(w)
	b.Place(j.Layers[0].S, b.jacobian, 0)
}

func (b *block) Hold()                          { b.held.Copy(b.residuals) }
func (b *block) StoreResiduals(dst linalg.Rows) { b.Place(dst, b.held, 0) }

func (b *block) AddPull(acc []float64, w []complex128) {
	b.addPull(acc, w, b.held, b.Net.Span(engine.All))
}

// addPull adds Jᴴu to acc, for some layers.
func (b *block) addPull(acc []float64, w []complex128, u linalg.Rows, layers engine.Span) {
	b.seed.Mul(u, b.Roots)
	b.backward(w, b.seed)
	for p := layers.Low; p <= layers.High; p++ {
		l := &b.layers[p]
		for k := range b.orders {
			l.AddOuter(acc, layers, l.e[k], l.in[k])
		}
	}
}

// differentiate fills in the Jacobian. With derivatives in it, it is no Kronecker product.
func (b *block) differentiate(w []complex128) {
	if b.jacobian.Count() == 0 {
		b.jacobian = b.NewRows(len(w))
	}
	b.backward(w, b.Roots)
	for p := range b.layers {
		l := &b.layers[p]
		for j := range l.Units {
			rows := b.jacobian.Slice(l.Offset+j*l.Fan, l.Fan)
			rows.MulConj(l.in[0], l.e[0].Every(j, 0, l.Fan))
			for k := 1; k < b.orders; k++ {
				rows.AddMulConj(l.in[k], l.e[k].Every(j, 0, l.Fan))
			}
		}
	}
}

// push returns the change of the residuals along v.
func (b *block) push(w, v []complex128) linalg.Rows {
	b.differentiate(w)
	b.seed.Combine(linalg.NewWeights(v, 1).H(), b.jacobian)
	dropImaginary(b.seed)
	return b.seed
}
