package holomorphic

import "example.com/cvnnlab/cvnn/internal/linalg"

// All stands for the whole network where a layer is asked for.
const All = -1

// request says which derivatives a pass computes.
type request struct {
	layer       int
	hww, hwbarw bool
}

// plan lays out the accumulator of a pass: the squared error, the gradient, the Hermitian
// sums of the output units, and the terms.
type plan struct {
	request
	first, last int  // the layers wanted
	base, n     int  // their first weight, and how many
	grams       int  // where the output units' sums start, or 0 if they are not wanted
	plain       bool // Hww is one Hermitian sum over the rows of the Jacobian, which starts at grams
	terms       []term
	size        int
	left        int // complex rows that hold any term's left factor
}

func newPlan(net *Net, r request) *plan {
	top := len(net.Layers) - 1
	pl := &plan{request: r, first: r.layer, last: r.layer}
	if r.layer == All {
		pl.first, pl.last = 0, top
	}
	pl.base = net.Layers[pl.first].Offset
	pl.n = net.Layers[pl.last].Offset + net.Layers[pl.last].Size() - pl.base
	pl.size = 1 + 4*pl.n
	if r.hww && pl.last == top {
		pl.grams = pl.size
		pl.size += net.Outputs() * linalg.GramSize(net.top().Fan)
	}
	add := func(k kind, p, q int) {
		t := newTerm(net, k, p, q, pl.base)
		t.offset = pl.size
		pl.size += t.size
		pl.left = max(pl.left, len(t.left))
		pl.terms = append(pl.terms, t)
	}
	for q := pl.first; q <= pl.last; q++ {
		for p := pl.first; p <= q; p++ {
			if r.hww && p < top {
				add(gamma, p, q)
			}
			if r.hwbarw && (q < top || !net.top().affine()) {
				add(psiTheta, p, q)
			}
			if r.hwbarw && q < pl.last {
				add(reach, p, q)
			}
		}
	}
	if r.layer == All && r.hww && !r.hwbarw && pl.plainIsCheaper(net) {
		pl.plain, pl.terms, pl.size = true, nil, pl.grams+linalg.GramSize(pl.n)
	}
	return pl
}

// plainIsCheaper compares the multiply-adds for a sample. The Kronecker sums have fewer in their
// matrix products, but on small or deep networks their other work outweighs that.
func (pl *plan) plainIsCheaper(net *Net) bool {
	const elementwise = 16 // what a product of two rows costs, with its loads and stores
	kronecker := net.Outputs() * 3 * net.top().Fan * net.top().Fan / 2
	for _, t := range pl.terms {
		lower, upper := net.Layers[t.p].Units, net.Layers[t.q].Units
		kronecker += t.size + elementwise*(len(t.left)+len(t.right)) + lower*upper*(4*net.Layers[t.p+1].Units+elementwise)
	}
	return net.Outputs()*pl.n*(3*pl.n/2+elementwise) < kronecker
}

// gradient returns the part of acc that gathers the gradient of l.
func (pl *plan) gradient(acc []float64, l *Layer) []float64 { return acc[1+4*(l.Offset-pl.base):] }

// add adds the derivatives for a block whose forward pass is done, going back through the weights w.
func (pl *plan) add(acc []float64, b *block, w []complex128) {
	acc[0] += b.squaredError()
	b.backward(w, pl.first)
	for p := pl.first; p <= pl.last; p++ {
		l := &b.layers[p]
		linalg.AddOuter(pl.gradient(acc, l.Layer), l.Fan, l.e, l.in)
	}
	if !pl.hww && !pl.hwbarw {
		return
	}
	if pl.plain {
		b.addGram(acc[pl.grams:], w)
		return
	}
	pl.recurse(b, w)
	if top := b.top(); pl.grams > 0 {
		// The output layer's γ is diagonal, so each unit's block is a plain Hermitian sum.
		jacobian := b.second.scratch.Slice(0, top.Fan)
		for j := range top.Units {
			jacobian.Mul(top.g[1].Every(j, 0, top.Fan), top.in)
			linalg.AddGram(acc[pl.grams+j*linalg.GramSize(top.Fan):], jacobian)
		}
	}
	for i := range pl.terms {
		pl.terms[i].add(acc, b)
	}
}

// recurse computes the fields that the terms draw on.
func (pl *plan) recurse(b *block, w []complex128) {
	size := b.targets.Len()
	if b.second == nil {
		b.second = &secondOrder{scratch: linalg.NewRows(max(pairsAtOnce, b.top().Fan), size)}
	}
	if b.second.left.Count() < pl.left {
		b.second.left = linalg.NewRows(pl.left, size)
	}
	across := pl.first < pl.last
	if pl.hww {
		b.recurseGamma(w, pl.first)
		if across {
			b.recurseAcross(gamma, w)
		}
	}
	if pl.hwbarw {
		b.recursePsiTheta(w, pl.first)
		if across {
			b.recurseAcross(psiTheta, w)
			b.recurseReach(w)
		}
	}
}

// unpack writes scale times the sums in acc to the derivatives that were requested.
func (pl *plan) unpack(net *Net, acc []float64, scale float64, grad, hww, hwbarw []complex128) {
	for p := pl.first; p <= pl.last; p++ {
		l := &net.Layers[p]
		linalg.UnpackOuter(grad[l.Offset-pl.base:][:l.Size()], l.Fan, pl.gradient(acc, l), scale)
	}
	clear(hww)
	clear(hwbarw)
	if top := net.top(); pl.plain {
		linalg.UnpackGram(hww, pl.n, acc[pl.grams:], pl.n, scale)
	} else if pl.grams > 0 {
		for j := range top.Units {
			corner := (top.Offset - pl.base + j*top.Fan) * (pl.n + 1)
			linalg.UnpackGram(hww[corner:], pl.n, acc[pl.grams+j*linalg.GramSize(top.Fan):], top.Fan, scale)
		}
	}
	for i := range pl.terms {
		if t := &pl.terms[i]; t.kind == gamma {
			t.unpack(hww, pl.n, acc, scale)
		} else {
			t.unpack(hwbarw, pl.n, acc, scale)
		}
	}
	if pl.hww {
		linalg.Mirror(hww, pl.n, true)
	}
	if pl.hwbarw {
		linalg.Mirror(hwbarw, pl.n, false)
	}
}
