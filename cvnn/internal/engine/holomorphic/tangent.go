package holomorphic

import (
	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// tangent holds a layer's derivatives in μ along the line w + μv. A prime is d/dμ.
type tangent struct {
	net    linalg.Rows // net'
	out    linalg.Rows // x'
	second linalg.Rows // half of x'' in a Taylor pass, E' in a product
	work   linalg.Rows
}

// forwardTangent pushes v through a finished forward pass.
func (b *block) forwardTangent(w, v []complex128) {
	for p := len(b.tangent); p < len(b.layers); p++ {
		rows := func() linalg.Rows { return b.NewRows(b.layers[p].Units) }
		b.tangent = append(b.tangent, tangent{rows(), rows(), rows(), rows()})
	}
	for p := range b.layers {
		l, t := &b.layers[p], &b.tangent[p]
		t.net.Combine(l.Weights(v), l.in)
		if p > 0 {
			t.net.AddCombine(l.Weights(w), b.tangent[p-1].out)
		}
		t.out.Mul(l.g[1], t.net)
	}
}

func (b *block) Taylor(w, v []complex128) (slope, curvature float64) {
	b.forwardTangent(w, v)
	half := [2]complex128{0, 0.5}
	for p := range b.layers {
		// x''/2 = g'' net'²/2 + g' (V x' + W x''/2), with x the layer's inputs on the right.
		l, t := &b.layers[p], &b.tangent[p]
		t.work.Mul(t.net, t.net)
		t.work.Polynomial(half[:], t.work)
		t.second.Mul(l.g[2], t.work)
		if p > 0 {
			t.work.Combine(l.Weights(v), b.tangent[p-1].out)
			t.work.AddCombine(l.Weights(w), b.tangent[p-1].second)
			t.second.AddMul(l.g[1], t.work)
		}
	}
	residual, y := b.top().sum, &b.tangent[len(b.layers)-1]
	return 2 * residual.Dot(y.out), 2*y.out.Dot(y.out) + 4*residual.Dot(y.second)
}

// AddProduct adds the gradient's derivative along v, Hww·v + Hwbarw·conj(v), to acc.
// Unless exact is set it leaves out Hwbarw, which is every term with a residual in it.
func (b *block) AddProduct(acc []float64, w, v []complex128, exact bool) {
	b.forwardTangent(w, v)
	all := b.Net.Span(engine.All)
	if exact {
		b.backward(b.top().sum, w, 0)
	}
	for p := len(b.layers) - 1; p >= 0; p-- {
		l, t := &b.layers[p], &b.tangent[p]
		sum := t.out
		if p+1 < len(b.layers) {
			above := &b.layers[p+1]
			sum = t.work
			sum.Combine(above.Weights(w).H(), b.tangent[p+1].second)
			if exact {
				sum.AddCombine(above.Weights(v).H(), above.e)
			}
		}
		t.second.MulConj(l.g[1], sum)
		if exact {
			t.work.Mul(l.g[2], t.net)
			t.second.AddMulConj(t.work, l.sum)
			if p > 0 {
				l.AddOuter(acc, all, l.e, b.tangent[p-1].out)
			}
		}
		l.AddOuter(acc, all, t.second, l.in)
	}
}
