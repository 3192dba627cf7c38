package general

import (
	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// A residual's row of the Jacobian has the entry s_j conj(x_i) for the weight from input i to unit j,
// where s is its covector taken back to the units. So between the weights (j, i) and (b, k),
//
//	Hww    = ½ Σ_t (Σ_m s_j conj(s_b)) · conj(x_i) x_k
//	Hwbarw = ½ Σ_t (Σ_m s_j s_b) · conj(x_i x_k)
//
// The residuals m are summed first, so the work does not grow with their number. Within a layer
// only b ≤ j and k ≤ i are needed: the four real products of two rows give the other orders too.

// pairing is the part of the sums between a layer and one that is not above it.
type pairing struct {
	upper, lower *engine.Layer
	p, q         int
	offset       int // in the accumulator: Hww's sums, then Hwbarw's
}

// width is the number of partners of index i, among n.
func (g pairing) width(i, n int) int {
	if g.p == g.q {
		return i + 1
	}
	return n
}

// before is the number of pairs whose first index is below i.
func (g pairing) before(i, n int) int {
	if g.p == g.q {
		return i * (i + 1) / 2
	}
	return i * n
}

func (g pairing) unitPairs() int  { return g.before(g.upper.Units, g.lower.Units) }
func (g pairing) inputPairs() int { return g.before(g.upper.Fan, g.lower.Fan) }
func (g pairing) size() int       { return 4 * g.unitPairs() * g.inputPairs() }

// plan lays out the sums of the pairings of some layers.
type plan struct {
	layers   engine.Span
	pairings []pairing
	size     int
}

// Hessians implements engine.Engine. It always sums both parts.
func (e Engine) Hessians(layers engine.Span, _, _ bool) engine.Hessians {
	pl := &plan{layers: layers}
	for p := layers.Low; p <= layers.High; p++ {
		for q := layers.Low; q <= p; q++ {
			g := pairing{&e.Net.Layers[p], &e.Net.Layers[q], p, q, pl.size}
			pl.pairings, pl.size = append(pl.pairings, g), pl.size+2*g.size()
		}
	}
	return pl
}

func (pl *plan) Size() int { return pl.size }

func (pl *plan) Unpack(hww, hwbarw []complex128, acc []float64, scale float64) {
	for _, g := range pl.pairings {
		if hww != nil {
			g.unpack(hww, pl.layers, acc[g.offset:], true, scale/2)
		}
		if hwbarw != nil {
			g.unpack(hwbarw, pl.layers, acc[g.offset+g.size():], false, scale/2)
		}
	}
}

// strip is about the most pairs of units that are held at once.
const strip = 128

// gram is a block's room for the sums.
type gram struct {
	s             [][]linalg.Rows // by residual and layer
	units, inputs linalg.Rows     // products of pairs
}

func (b *block) newGram(residuals int) *gram {
	g, size, units, fan := &gram{s: make([][]linalg.Rows, residuals)}, b.Targets.Len(), 0, 0
	for _, l := range b.layers {
		units, fan = max(units, l.Units), max(fan, l.Fan)
		for m := range g.s {
			g.s[m] = append(g.s[m], linalg.NewRows(l.Units, size))
		}
	}
	g.units, g.inputs = linalg.NewRows(min(strip, units*units)+units, size), linalg.NewRows(strip/4+fan, size)
	return g
}

func (pl *plan) Add(acc []float64, of engine.Block, w []complex128) {
	b, layers := of.(*block), pl.layers
	if b.gram == nil {
		b.gram = b.newGram(b.loss.residuals(b.Net.Outputs()))
	}
	for m, s := range b.gram.s {
		b.covector(b.top().back, m)
		b.backward(w, layers.Low)
		for p := layers.Low; p <= layers.High; p++ {
			s[p].Copy(b.layers[p].e)
		}
	}
	for _, g := range pl.pairings {
		b.addPairing(acc[g.offset:], g, true)
		b.addPairing(acc[g.offset+g.size():], g, false)
	}
}

// multiply sets dst to a·b or conj(a)·b, or adds that to it. Either of a and b may be one row.
func multiply(dst, a, b linalg.Rows, conjugate, add bool) {
	a, b = a.Repeat(dst.Count()), b.Repeat(dst.Count())
	switch {
	case conjugate && add:
		dst.AddMulConj(a, b)
	case conjugate:
		dst.MulConj(a, b)
	case add:
		dst.AddMul(a, b)
	default:
		dst.Mul(a, b)
	}
}

func (b *block) addPairing(acc []float64, g pairing, hermitian bool) {
	x, z, stride := b.layers[g.p].in, b.layers[g.q].in, 2*g.inputPairs()
	for j := 0; j < g.upper.Units && !b.Cancelled(); {
		first, held := g.before(j, g.lower.Units), 0
		for ; j < g.upper.Units && held < strip; j++ {
			n := g.width(j, g.lower.Units)
			for m, s := range b.gram.s {
				multiply(b.gram.units.Slice(held, n), s[g.q].Slice(0, n), s[g.p].Slice(j, 1), hermitian, m > 0)
			}
			held += n
		}
		for i := 0; i < g.upper.Fan && !b.Cancelled(); {
			column, count := g.before(i, g.lower.Fan), 0
			for ; i < g.upper.Fan && count < strip/4; i++ {
				n := g.width(i, g.lower.Fan)
				multiply(b.gram.inputs.Slice(count, n), x.Slice(i, 1), z.Slice(0, n), hermitian, false)
				count += n
			}
			linalg.AddProducts(acc[2*first*stride+2*column:], stride, b.gram.units.Slice(0, held).Real(), b.gram.inputs.Slice(0, count).Real())
		}
	}
}

// unpack writes scale times a pairing's sums to both triangles of h, which is over some layers.
func (g pairing) unpack(h []complex128, layers engine.Span, acc []float64, hermitian bool, scale float64) {
	stride, n := 2*g.inputPairs(), layers.Size
	set := func(j, i, b, k int, re, im float64) {
		r, c := g.upper.Offset-layers.Offset+j*g.upper.Fan+i, g.lower.Offset-layers.Offset+b*g.lower.Fan+k
		if h[r*n+c], h[c*n+r] = complex(scale*re, scale*im), complex(scale*re, scale*im); hermitian {
			h[c*n+r] = complex(scale*re, -scale*im)
		}
		if hermitian && r == c {
			h[r*n+c] = complex(scale*re, 0)
		}
	}
	for j := range g.upper.Units {
		for b := range g.width(j, g.lower.Units) {
			sums := acc[2*stride*(g.before(j, g.lower.Units)+b):]
			for i := range g.upper.Fan {
				for k := range g.width(i, g.lower.Fan) {
					at := 2 * (g.before(i, g.lower.Fan) + k)
					rr, ri, ir, ii := sums[at], sums[at+1], sums[stride+at], sums[stride+at+1]
					if hermitian {
						set(j, i, b, k, rr-ii, ir+ri)
					} else {
						set(j, i, b, k, rr+ii, ir-ri)
					}
					if g.p == g.q {
						set(j, k, b, i, rr+ii, ir-ri)
					}
				}
			}
		}
	}
}
