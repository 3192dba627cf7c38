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
	// scale is the distance to the nearest corner or side that is not its own.
	scale     float64
	exponents []complex128 // the lowest λ, by their real parts
	jumps     bool         // the value or the displacement differs on its two sides
	singular  bool         // derivatives may be infinite there, or have no limit
	seamless  bool         // it is only where a closed, smooth side meets itself
}

// highestExponent is the real part past which a power is as good as smooth.
const highestExponent = 4.5

func (b *boundary) corners() (all []corner) {
	for i := range b.sides {
		c := corner{before: &b.sides[b.sides[i].before], after: &b.sides[i]}
		o, v, leaving := b.domain[c.after.loop], c.after.vertex, c.after.velocity(0)
		c.at = o[v]
		// The outline settles whether a cusp points in or out, and serves where a curve stands still.
		forward := o.vertex(v+1) - c.at
		c.angle = math.Pi - cmplx.Phase(forward/(c.at-o.vertex(v-1)))
		if change := math.Remainder(math.Pi-cmplx.Phase(leaving/c.before.velocity(1))-c.angle, 2*math.Pi); math.Abs(change) < 0.2 && dot(leaving, forward) > 0 {
			c.angle, forward = c.angle+change, leaving
		}
		c.inward, c.scale = cmplx.Rect(1, cmplx.Phase(forward)+c.angle/2), min(c.before.length, c.after.length, 1)
		for k := range b.sides {
			if s := &b.sides[k]; s != c.before && s != c.after {
				for o, v := b.domain[s.loop], s.vertex; v < s.vertex+len(s.shares)-1; v++ {
					c.scale = min(c.scale, cmplx.Abs(c.at-foot(o[v], o.vertex(v+1), c.at)))
				}
			}
		}
		c.seamless = c.before == c.after && math.Abs(c.angle-math.Pi) < 1e-6 && c.after.periodic()
		all = append(all, c)
	}
	return all
}

// periodic reports whether a closed side's data are as smooth across its ends as beside them.
func (s *side) periodic() bool {
	across := func(x float64) complex128 { return s.data(s.span.at(x - math.Floor(x))) }
	return roughness(across, span{-1e-3, 1e-3}) <= 1e-9*cmplx.Abs(across(1e-3))+10*roughness(across, span{1e-6, 2e-3})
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
			if whole := complex(math.Round(real(z)), 0); cmplx.Abs(z-whole) < 1e-6 {
				z = whole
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
