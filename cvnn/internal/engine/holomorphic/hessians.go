package holomorphic

import (
	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// plan lays out the sums of the Hessians: the Hermitian sums of the output units, and the terms.
type plan struct {
	engine.Span
	net         *engine.Net
	hww, hwbarw bool
	grams       bool // the output units' sums are wanted
	plain       bool // Hww is instead one Hermitian sum over the rows of the Jacobian
	terms       []term
	size        int
	left        int // complex rows that hold any term's left factor
}

// Hessians implements engine.Engine.
func (e Engine) Hessians(layers engine.Span, hww, hwbarw bool) engine.Hessians {
	net, top := e.Net, len(e.Net.Layers)-1
	pl := &plan{Span: layers, net: net, hww: hww, hwbarw: hwbarw, grams: hww && layers.High == top}
	if pl.grams {
		pl.size = net.Outputs() * linalg.GramSize(net.Top().Fan)
	}
	add := func(k kind, p, q int) {
		t := newTerm(net, k, p, q, pl.Offset)
		t.offset = pl.size
		pl.size += t.size
		pl.left = max(pl.left, len(t.left))
		pl.terms = append(pl.terms, t)
	}
	for q := pl.Low; q <= pl.High; q++ {
		for p := pl.Low; p <= q; p++ {
			if hww && p < top {
				add(gamma, p, q)
			}
			if hwbarw && (q < top || !net.Top().Affine()) {
				add(psiTheta, p, q)
			}
			if hwbarw && q < pl.High {
				add(reach, p, q)
			}
		}
	}
	if layers == net.Span(engine.All) && hww && !hwbarw && pl.plainIsCheaper(net) {
		pl.plain, pl.terms, pl.size = true, nil, linalg.GramSize(net.Size())
	}
	return pl
}

// plainIsCheaper compares the multiply-adds for a sample. The Kronecker sums have fewer in their
// matrix products, but on small or deep networks their other work outweighs that.
func (pl *plan) plainIsCheaper(net *engine.Net) bool {
	const elementwise = 16 // what a product of two rows costs, with its loads and stores
	kronecker := net.Outputs() * 3 * net.Top().Fan * net.Top().Fan / 2
	for _, t := range pl.terms {
		lower, upper := net.Layers[t.p].Units, net.Layers[t.q].Units
		kronecker += t.size + elementwise*(len(t.left)+len(t.right)) + lower*upper*(4*net.Layers[t.p+1].Units+elementwise)
	}
	return net.Outputs()*net.Size()*(3*net.Size()/2+elementwise) < kronecker
}

func (pl *plan) Size() int { return pl.size }

func (pl *plan) Add(acc []float64, of engine.Block, w []complex128) {
	b := of.(*block)
	if pl.plain {
		b.addGram(acc, w)
		return
	}
	pl.recurse(b, w)
	if top := b.top(); pl.grams {
		// The output layer's γ is diagonal, so each unit's block is a plain Hermitian sum.
		jacobian := b.second.scratch.Slice(0, top.Fan)
		for j := 0; j < top.Units && !b.Cancelled(); j++ {
			jacobian.Mul(top.g[1].Every(j, 0, top.Fan), top.in)
			linalg.AddGram(acc[j*linalg.GramSize(top.Fan):], jacobian)
		}
	}
	for i := range pl.terms {
		pl.terms[i].add(acc, b)
	}
}

// recurse computes the fields that the terms draw on.
func (pl *plan) recurse(b *block, w []complex128) {
	if b.second == nil {
		b.second = &secondOrder{scratch: b.NewRows(max(pairsAtOnce, b.top().Fan))}
	}
	if b.second.left.Count() < pl.left {
		b.second.left = b.NewRows(pl.left)
	}
	across := pl.Low < pl.High
	if pl.hww {
		b.recurseGamma(w, pl.Low)
		if across {
			b.recurseAcross(gamma, w)
		}
	}
	if pl.hwbarw {
		b.recursePsiTheta(w, pl.Low)
		if across {
			b.recurseAcross(psiTheta, w)
			b.recurseReach(w)
		}
	}
}

func (pl *plan) Unpack(hww, hwbarw []complex128, acc []float64, scale float64) {
	n := pl.Span.Size
	clear(hww)
	clear(hwbarw)
	if top := pl.net.Top(); pl.plain {
		linalg.UnpackGram(hww, n, acc, n, scale)
	} else if pl.grams {
		for j := range top.Units {
			corner := (top.Offset - pl.Offset + j*top.Fan) * (n + 1)
			linalg.UnpackGram(hww[corner:], n, acc[j*linalg.GramSize(top.Fan):], top.Fan, scale)
		}
	}
	for i := range pl.terms {
		if t := &pl.terms[i]; t.kind == gamma {
			t.unpack(hww, n, acc, scale)
		} else {
			t.unpack(hwbarw, n, acc, scale)
		}
	}
	if pl.hww {
		linalg.Mirror(hww, n, true)
	}
	if pl.hwbarw {
		linalg.Mirror(hwbarw, n, false)
	}
}
