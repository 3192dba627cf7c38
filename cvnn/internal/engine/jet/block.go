package jet

import (
	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// layer holds, for each sample of a block, quantities and their derivatives by the variable.
type layer struct {
	*engine.Layer
	in, net, out [3]linalg.Rows // out is part of the next layer's in
	g            [4]linalg.Rows // g and its derivatives at net[0]
	slope        [3]linalg.Rows // g' and its derivatives by the variable
	sum, e       [3]linalg.Rows // conjugate derivatives of the residual by out and by net
	work         linalg.Rows
}

// block is one worker's room for a block of conditions.
type block struct {
	*engine.Samples
	orders int // 1, 2 or 3: how many of each [3] are in use
	layers []layer

	terms                   linalg.Rows
	factors                 [3]linalg.Rows // conjugated
	values, residuals, held linalg.Rows
	seed, jacobian          linalg.Rows // the Jacobian is conjugated, with a row for each weight
}

// NewBlock implements engine.Engine.
func (e Engine) NewBlock(s *engine.Samples) engine.Block {
	net := e.Net
	b := &block{Samples: s, orders: e.Order + 1, values: s.NewRows(1), residuals: s.NewRows(1), held: s.NewRows(1), seed: s.NewRows(1)}
	b.terms = s.NewRows(Terms(net.Inputs, net.Outputs()))
	b.layers = make([]layer, len(net.Layers))
	for k := range b.orders {
		b.factors[k] = b.terms.Slice(2*net.Inputs+k*net.Outputs(), net.Outputs())
		in := s.In
		if k > 0 {
			in = net.NewInputs(s.Targets.Len())
		}
		for p := range b.layers {
			l, rows := &b.layers[p], func() linalg.Rows { return s.NewRows(net.Layers[p].Units) }
			l.Layer = &net.Layers[p]
			l.in[k], l.out[k] = in[p], in[p+1].Slice(0, l.Units)
			l.net[k], l.g[k+1], l.sum[k], l.e[k] = rows(), rows(), rows(), rows()
			if k == 0 {
				l.g[0], l.slope[0], l.work = l.out[0], l.g[1], rows()
			} else {
				l.in[k].Fill(0, 0) // a bias has no derivative
				l.slope[k] = rows()
			}
		}
	}
	return b
}

func (b *block) Loaded(data *engine.Data) {
	bottom, inputs := &b.layers[0], b.Net.Inputs
	b.Gather(b.terms, data, data.Terms)
	for k := range b.orders {
		if b.factors[k].Conj(); k > 0 {
			bottom.in[k].Slice(0, inputs).Copy(b.terms.Slice((k-1)*inputs, inputs))
			for i, a := range b.Net.In {
				engine.Affine{Scale: 1 / a.Scale}.Apply(bottom.in[k:k+1], i)
			}
		}
	}
}

// Forward computes the left-hand sides and the weighted residuals, with every derivative.
func (b *block) Forward(w []complex128, _ int) {
	for p := range b.layers {
		l := &b.layers[p]
		for k := range b.orders {
			l.net[k].Combine(l.Weights(w), l.in[k])
		}
		if l.Apply(l.g[:min(b.orders+1, 3)], l.net[0]); b.orders == 3 {
			third(&l.Activation, l.g, l.net[0])
		}
		if p == len(b.layers)-1 {
			for j, a := range b.Net.Out {
				a.Apply(l.g[:b.orders+1], j)
			}
		}
		l.chain(l.out[:b.orders], l.g[1:])
	}
	top := &b.layers[len(b.layers)-1]
	b.values.Fill(0, 0)
	for k := range b.orders {
		b.values.Repeat(top.Units).AddMulConj(b.factors[k], top.out[k])
	}
	dropImaginary(b.values)
	b.residuals.Copy(b.values)
	b.residuals.AddScaled(-1, b.Targets)
	b.residuals.Mul(b.residuals, b.Roots)
}

func (b *block) Outputs() linalg.Rows { return b.values }
func (b *block) Loss() float64        { return b.residuals.Dot(b.residuals) }

func dropImaginary(row linalg.Rows) {
	_, im := row.Parts(0)
	clear(im)
}

// chain sets dst[1:] to the derivatives by the variable of a function of net, whose own derivatives are d.
func (l *layer) chain(dst, d []linalg.Rows) {
	if len(dst) > 1 {
		dst[1].Mul(d[0], l.net[1])
	}
	if len(dst) > 2 {
		l.work.Mul(d[1], l.net[1])
		dst[2].Mul(l.work, l.net[1])
		dst[2].AddMul(d[0], l.net[2])
	}
}

// backward sets each layer's e to seed times the conjugate derivatives of the left-hand side.
func (b *block) backward(w []complex128, seed linalg.Rows) {
	for p := len(b.layers) - 1; p >= 0; p-- {
		l := &b.layers[p]
		l.chain(l.slope[:b.orders], l.g[2:])
		for k := range b.orders {
			if p == len(b.layers)-1 {
				l.sum[k].Mul(b.factors[k], seed.Repeat(l.Units))
			} else {
				l.sum[k].Combine(b.layers[p+1].Weights(w).H(), b.layers[p+1].e[k])
			}
			l.e[k].MulConj(l.slope[0], l.sum[k])
		}
		for k := 1; k < b.orders; k++ {
			l.e[0].AddMulConj(l.slope[k], l.sum[k])
		}
		if b.orders == 3 {
			l.work.MulConj(l.slope[1], l.sum[2])
			l.e[1].AddScaled(2, l.work)
		}
	}
}
