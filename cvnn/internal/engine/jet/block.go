package jet

import (
	"math"
	"slices"

	"example.com/cvnnlab/cvnn/internal/engine/holomorphic"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// layer holds, for each sample of a block, quantities and their derivatives by the variable.
type layer struct {
	*holomorphic.Layer
	in, net, out [3]linalg.Rows // out is part of the next layer's in
	g            [4]linalg.Rows // g and its derivatives at net[0]
	slope        [3]linalg.Rows // g' and its derivatives by the variable
	sum, e       [3]linalg.Rows // conjugate derivatives of the residual by out and by net
	work         linalg.Rows
}

// block is one worker's room for a block of conditions.
type block struct {
	net    *holomorphic.Net
	orders int // 1, 2 or 3: how many of each [3] are in use
	layers []layer

	terms, targets, roots linalg.Rows
	factors               [3]linalg.Rows // conjugated
	values, residuals     linalg.Rows
	seed, jacobian        linalg.Rows // the Jacobian is conjugated, with a row for each weight

	first, samples int          // first is -1 if nothing is loaded
	at             []complex128 // the weights of the forward pass held
}

func newBlock(net *holomorphic.Net, orders, size int) *block {
	row := func() linalg.Rows { return linalg.NewRows(1, size) }
	b := &block{net: net, orders: orders, first: -1, targets: row(), roots: row(), values: row(), residuals: row(), seed: row()}
	b.terms = linalg.NewRows(Terms(net.Inputs, net.Outputs()), size)
	b.layers = make([]layer, len(net.Layers))
	for k := range orders {
		b.factors[k] = b.terms.Slice(2*net.Inputs+k*net.Outputs(), net.Outputs())
		in := net.NewInputs(size)
		for p := range b.layers {
			l, rows := &b.layers[p], func() linalg.Rows { return linalg.NewRows(net.Layers[p].Units, size) }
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

func (b *block) load(data *holomorphic.Data, first int) {
	bottom, inputs := &b.layers[0], b.net.Inputs
	b.first, b.samples, b.at = first, b.net.Load(bottom.in[0], b.targets, data, first), b.at[:0]
	data.LoadTerms(b.terms, first, b.samples)
	for k := range b.orders {
		if b.factors[k].Conj(); k > 0 {
			bottom.in[k].Slice(0, inputs).Copy(b.terms.Slice((k-1)*inputs, inputs))
			for i, a := range b.net.In {
				holomorphic.Affine{Scale: 1 / a.Scale}.Apply(bottom.in[k:k+1], i)
			}
		}
	}
	roots, _ := b.roots.Parts(0)
	clear(roots)
	for t := range b.samples {
		roots[t] = math.Sqrt(data.Weight(first + t))
	}
}

// forward computes the left-hand sides and the weighted residuals, unless it holds them.
func (b *block) forward(data *holomorphic.Data, first int, w []complex128) {
	if b.first != first {
		b.load(data, first)
	}
	if slices.Equal(b.at, w) {
		return
	}
	b.at = append(b.at[:0], w...)
	for p := range b.layers {
		l := &b.layers[p]
		for k := range b.orders {
			l.net[k].Combine(l.Weights(w), l.in[k])
		}
		if l.Apply(l.g[:min(b.orders+1, 3)], l.net[0]); b.orders == 3 {
			l.ApplyThird(l.g, l.net[0])
		}
		if p == len(b.layers)-1 {
			for j, a := range b.net.Out {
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
	b.residuals.AddScaled(-1, b.targets)
	b.residuals.Mul(b.residuals, b.roots)
}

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

// addPull adds Jᴴu to acc, as linalg.AddOuter does.
func (b *block) addPull(acc []float64, w []complex128, u linalg.Rows) {
	b.seed.Mul(u, b.roots)
	b.backward(w, b.seed)
	for p := range b.layers {
		l := &b.layers[p]
		for k := range b.orders {
			linalg.AddOuter(acc[4*l.Offset:], l.Fan, l.e[k], l.in[k])
		}
	}
}

// differentiate fills in the Jacobian. With derivatives in it, it is no Kronecker product.
func (b *block) differentiate(w []complex128) {
	if b.jacobian.Count() == 0 {
		b.jacobian = linalg.NewRows(len(w), b.seed.Len())
	}
	b.backward(w, b.roots)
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
