package bvp

import (
	"cmp"
	"math/cmplx"
	"slices"
)

// basis gathers the inputs of a round.
type basis struct {
	domain
	inputs  []input
	sources []source
}

// source says where inputs vary, and so where they need points: along the boundary within about
// its width of it, as many as for count poles.
type source struct {
	at           complex128
	width, count float64
}

func (b *basis) add(in input, s source) {
	b.inputs, b.sources = append(b.inputs, in), append(b.sources, s)
}

// addPole adds the powers of 1/(z - at) up to an order, if the point lies outside.
func (b *basis) addPole(at complex128, order int) {
	if clearance := b.clearance(at); clearance > 0 {
		for k := range order {
			b.inputs = append(b.inputs, input{at: at, exponent: -1, size: 1 / clearance, chained: k > 0})
		}
		b.sources = append(b.sources, source{at, clearance, float64(order)})
	}
}

// addPolynomials adds Newton's, on Leja points among the candidates. Unlike the powers of z, they
// stay far from dependent on a domain of any shape.
func (b *basis) addPolynomials(candidates []node, degree int) {
	products, roots := slices.Repeat([]float64{1}, len(candidates)), make([]complex128, degree)
	next := 0
	for k := range roots {
		roots[k] = candidates[next].z
		for i := range products {
			products[i] *= cmplx.Abs(candidates[i].z - roots[k])
		}
		size := slices.Max(products)
		for i := range products {
			if products[i] /= size; products[i] == 1 {
				next = i
			}
		}
		b.inputs = append(b.inputs, input{at: roots[k], exponent: 1, size: size, chained: k > 0})
	}
	for k, root := range roots {
		spacing := 1.0
		for j, other := range roots {
			if j != k {
				spacing = min(spacing, cmplx.Abs(other-root))
			}
		}
		b.sources = append(b.sources, source{root, 2 * spacing, 0.8})
	}
}

// multipole is a pole whose order grows: that of a hole or a hollow, or one that the user named.
type multipole struct {
	at    complex128
	order int
}

// hollows returns points outside the domain where the outer boundary curves round them. A solution that is
// continued across an arc is singular at its centre.
func (b *boundary) hollows() (centres []complex128) {
	var all []source
	o := b.domain[0]
	for _, s := range b.sides {
		for v := s.vertex + 1; s.loop == 0 && v < s.vertex+len(s.shares)-1; v++ {
			p, q := o[v-1]-o[v], o.vertex(v+1)-o[v]
			reach := (times(dot(p, p), q) - times(dot(q, q), p)) / complex(0, 2*cross(p, q)) // to their circle's centre
			if cross(p, q) > 0 && cmplx.Abs(reach) < 2 {
				if centre, found := b.clear(o[v], reach); found {
					all = append(all, source{at: centre, width: cmplx.Abs(reach)})
				}
			}
		}
	}
	slices.SortStableFunc(all, func(a, b source) int { return cmp.Compare(a.width, b.width) })
	for _, h := range all {
		if len(centres) < 12 && !slices.ContainsFunc(centres, func(p complex128) bool { return cmplx.Abs(p-h.at) < 0.9*h.width }) {
			centres = append(centres, h.at)
		}
	}
	return centres
}

// patch is a span of a side, which may have a row of poles outside it.
type patch struct {
	span
	filled bool
}

// polesBeside returns a row of them, about as far out as the span is long, where there is room.
func (b *boundary) polesBeside(s *side, part span) (poles []complex128) {
	const count = 5
	for k := 0.5; k < count; k++ {
		at := b.site(s, part.at(k/count))
		if pole, found := b.clear(at.z, times(min(0.6*at.speed*part.width(), 1), at.normal)); found {
			poles = append(poles, pole)
		}
	}
	return poles
}
