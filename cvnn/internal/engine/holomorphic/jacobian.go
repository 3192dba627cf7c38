package holomorphic

import (
	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// backwardFromOutput leaves in each layer's E the conjugates of the derivatives of output m.
func (b *block) backwardFromOutput(m int, w []complex128) {
	seed := b.spare()
	seed.Fill(0, 0)
	seed.Slice(m, 1).Fill(0, 1)
	b.backward(seed, w, 0)
}

// addGram adds the Hermitian sum over the block's rows of the Jacobian to acc.
func (b *block) addGram(acc []float64, w []complex128) {
	if b.jacobian.Count() == 0 {
		b.jacobian = b.NewRows(len(w))
	}
	for m := 0; m < b.top().Units && !b.Cancelled(); m++ {
		b.backwardFromOutput(m, w)
		for p := range b.layers {
			l := &b.layers[p]
			for j := range l.Units {
				b.jacobian.Slice(l.Offset+j*l.Fan, l.Fan).MulConj(l.e.Every(j, 0, l.Fan), l.in)
			}
		}
		linalg.AddGram(acc, b.jacobian)
	}
}

func (b *block) StoreJacobian(j *linalg.Jacobian, w []complex128) {
	for m := range b.top().Units {
		b.backwardFromOutput(m, w)
		for p, l := range j.Layers {
			b.Place(l.S, b.layers[p].e, m)
			b.Place(l.X, b.layers[p].in, m)
		}
	}
}

func (b *block) Hold() { b.spare().Copy(b.top().sum) }

func (b *block) StoreResiduals(dst linalg.Rows) {
	for m := range b.top().Units {
		b.Place(dst, b.spare().Slice(m, 1), m)
	}
}

func (b *block) AddPull(acc []float64, w []complex128) {
	b.addGradientFrom(b.spare(), acc, w, b.Net.Span(engine.All))
}

// spare returns rows like the outputs'.
func (b *block) spare() linalg.Rows {
	if b.seed.Count() == 0 {
		b.seed = b.NewRows(b.top().Units)
	}
	return b.seed
}
