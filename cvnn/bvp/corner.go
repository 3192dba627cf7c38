package bvp

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"
)

// corner is where two sides meet. Near it a solution is a sum of powers (z - c)^λ.
type corner struct {
	at            complex128
	angle         float64    // inside the domain
	inward        complex128 // halves that angle
	before, after *side
	exponents     []complex128 // the lowest λ, by their real parts
	given         int          // how many of them the network has inputs for
	jumps         bool         // Dirichlet data differs on its two sides
}

// highestExponent is the real part past which a power is as good as smooth.
const highestExponent = 4.5

func (b *boundary) corners() (all []corner) {
	for i := range b.sides {
		c := corner{before: &b.sides[(i+len(b.sides)-1)%len(b.sides)], after: &b.sides[i]}
		v, leaving := c.after.vertex, c.after.velocity(0)
		c.at = b.outline[v]
		// The outline settles whether a cusp points in or out, and serves where a curve stands still.
		forward := b.outline.vertex(v+1) - c.at
		c.angle = math.Pi - cmplx.Phase(forward/(c.at-b.outline.vertex(v-1)))
		if change := math.Remainder(math.Pi-cmplx.Phase(leaving/c.before.velocity(1))-c.angle, 2*math.Pi); math.Abs(change) < 0.2 && dot(leaving, forward) > 0 {
			c.angle, forward = c.angle+change, leaving
		}
		c.inward = cmplx.Rect(1, cmplx.Phase(forward)+c.angle/2)
		all = append(all, c)
	}
	return all
}

// strength returns the lowest exponent's real part, or 1 if that is more: derivatives grow as
// the distance to the power of strength - 1.
func (c *corner) strength() float64 {
	if c.given == 0 {
		return 1
	}
	return min(real(c.exponents[0]), 1)
}

// roots returns the zeros of f with real parts from 0 to highestExponent, by Newton's method from a grid.
func roots(f func(complex128) complex128) (found []complex128) {
	for re := 0.15; re < highestExponent; re += 0.1 {
		for _, im := range [3]float64{0.02, 0.4, 1.2} {
			z, step := complex(re, im), complex128(1)
			for i := 0; i < 60 && cmplx.Abs(step) > 1e-11 && cmplx.Abs(z) < 20; i++ {
				step = f(z) * 2e-5 / (f(z+1e-5) - f(z-1e-5))
				z -= step
			}
			if z = complex(real(z), math.Abs(imag(z))); imag(z) < 1e-6 {
				z = complex(real(z), 0)
			}
			known := func(y complex128) bool { return cmplx.Abs(y-z) < 1e-3 }
			if cmplx.Abs(step) < 1e-6 && real(z) > 0.05 && real(z) < highestExponent && !slices.ContainsFunc(found, known) {
				if found = append(found, z); imag(z) > 0 {
					found = append(found, cmplx.Conj(z))
				}
			}
		}
	}
	slices.SortStableFunc(found, func(a, b complex128) int { return cmp.Compare(real(a), real(b)) })
	return found
}

// poles returns points outside the domain where the boundary curves round them. A solution that is
// continued across an arc is singular at its centre.
func (b *boundary) poles() (poles []complex128) {
	type hollow struct {
		centre complex128
		radius float64
	}
	var hollows []hollow
	for _, s := range b.sides {
		for v := s.vertex + 1; v < s.vertex+len(s.shares)-1; v++ {
			z := b.outline[v]
			p, q := b.outline[v-1]-z, b.outline.vertex(v+1)-z
			reach := (complex(dot(p, p), 0)*q - complex(dot(q, q), 0)*p) / complex(0, 2*cross(p, q)) // to their circle's centre
			if cross(p, q) > 0 && cmplx.Abs(reach) < 2 {
				hollows = append(hollows, hollow{b.clear(z, reach), cmplx.Abs(reach)})
			}
		}
	}
	slices.SortStableFunc(hollows, func(a, b hollow) int { return cmp.Compare(a.radius, b.radius) })
	for _, h := range hollows {
		if len(poles) < 12 && !slices.ContainsFunc(poles, func(p complex128) bool { return cmplx.Abs(p-h.centre) < 1.5*h.radius }) {
			poles = append(poles, h.centre)
		}
	}
	return poles
}

// clear returns z + reach for a z on the boundary, with the reach cut until no other part is much nearer.
func (b *boundary) clear(z, reach complex128) complex128 {
	for range 40 {
		if p, inside := b.outline.locate(z + reach); !inside && p.distance() > 0.7*cmplx.Abs(reach) {
			break
		}
		reach *= 0.7
	}
	return z + reach
}
