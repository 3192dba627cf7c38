package holomorphic

import "example.com/cvnnlab/cvnn/internal/engine"

// Every block of a Hessian is a sum over samples of Kronecker products: a field that couples
// units, times products of the inputs of two layers. A term gathers one such sum as a single
// real matrix product. Within a layer both factors are Hermitian or symmetric, so a quarter
// of the products suffice.
type term struct {
	kind         kind
	p, q         int // the layers of the field
	left         []factor
	right        []pair
	height       int  // real rows of the left factor
	within       bool // only the upper triangles of both factors are listed
	offset, size int  // the term's part of the accumulator
}

// factor is an entry of a field, and the row and column of the Hessian it leads.
type factor struct {
	index, row, col int
	real            bool
}

// pair is a product of two rows, and what it adds to the Hessian's row and column.
type pair struct{ i, a, col int }

// pairsAtOnce is how many products are formed at a time; they stay in the level 1 cache.
const pairsAtOnce = 6

// newTerm lists the entries of the block of kind k between layers p ≤ q, in a Hessian whose
// first row is weight number base.
//
// The block of reach is what the theorem has no need of: E at layer p depends on the weights
// of a higher layer q+1 through the backward pass too, which adds to Hwbarw
//
//	reach_ja conj(x_i) E_b   at row (p, j, i) and column (q+1, b, a).
func newTerm(net *engine.Net, k kind, p, q, base int) term {
	t := term{kind: k, p: p, q: q, within: p == q && k != reach}
	lower, upper := &net.Layers[p], &net.Layers[q]
	colBase, unitStep, others, otherStep := upper.Offset, upper.Fan, upper.Fan, 1
	if k == reach {
		next := &net.Layers[q+1]
		colBase, unitStep, others, otherStep = next.Offset, 1, next.Units, next.Fan
	}
	diagonal := p == q && (k == reach || upper == net.Top())
	shape := field{rows: lower.Units}
	for b := range upper.Units {
		for j := range lower.Units {
			if diagonal && j != b || t.within && j > b {
				continue
			}
			f := factor{shape.index(j, b), lower.Offset + j*lower.Fan - base, colBase + b*unitStep - base, t.within && k == gamma && j == b}
			t.left = append(t.left, f)
			t.height += f.parts()
		}
	}
	for i := range lower.Fan {
		for a := range others {
			if !t.within || i <= a {
				t.right = append(t.right, pair{i, a, a * otherStep})
			}
		}
	}
	t.size = t.height * 2 * len(t.right)
	return t
}

func (f *factor) parts() int {
	if f.real {
		return 1
	}
	return 2
}

// add adds the block's samples to the term.
func (t *term) add(acc []float64, b *block) {
	src := b.field(t.kind, t.p, t.q).all
	left := b.second.left.Real()
	left.Rows = 0
	for _, f := range t.left {
		re, im := src.Parts(f.index)
		copy(left.Row(left.Rows), re)
		if !f.real {
			copy(left.Row(left.Rows+1), im)
		}
		left.Rows += f.parts()
	}
	b.second.packed.Set(left)
	x, y := b.layers[t.p].in, b.layers[t.q].in
	if t.kind == reach {
		y = b.layers[t.q+1].e
	}
	for first := 0; first < len(t.right) && !b.Cancelled(); first += pairsAtOnce {
		pairs := t.right[first:min(first+pairsAtOnce, len(t.right))]
		for k := 0; k < len(pairs); {
			run := 1
			for k+run < len(pairs) && pairs[k+run].i == pairs[k].i {
				run++
			}
			dst, xi, ya := b.second.scratch.Slice(k, run), x.Every(pairs[k].i, 0, run), y.Slice(pairs[k].a, run)
			if t.kind == psiTheta {
				dst.Mul(xi, ya) // unpack conjugates it
			} else {
				dst.MulConj(xi, ya)
			}
			k += run
		}
		b.second.packed.AddProducts(acc[t.offset+2*first*t.height:], t.height, b.second.scratch.Slice(0, len(pairs)).Real())
	}
}

// unpack adds scale times the term to the upper triangle of the n×n matrix h.
func (t *term) unpack(h []complex128, n int, acc []float64, scale float64) {
	sign := scale
	if t.kind == psiTheta {
		sign = -scale
	}
	acc = acc[t.offset:]
	for _, v := range t.right {
		byRe, byIm := acc[:t.height], acc[t.height:] // the sums with the product's real and imaginary parts
		acc = acc[2*t.height:]
		for _, f := range t.left {
			rr, ri, ir, ii := scale*byRe[0], sign*byIm[0], 0.0, 0.0
			if !f.real {
				ir, ii = scale*byRe[1], sign*byIm[1]
			}
			byRe, byIm = byRe[f.parts():], byIm[f.parts():]
			h[(f.row+v.i)*n+f.col+v.col] += complex(rr-ii, ir+ri)
			if t.within && v.i != v.a && f.row != f.col {
				if t.kind == gamma {
					ri, ii = -ri, -ii
				}
				h[(f.row+v.a)*n+f.col+v.i] += complex(rr-ii, ir+ri)
			}
		}
	}
}
