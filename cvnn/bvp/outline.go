package bvp

import (
	"math/cmplx"
)

// outline is a polygon that follows the boundary to within sag, in scaled coordinates. Edge i runs
// from vertex i to the next.
type outline []complex128

const sag = 5e-5

func (o outline) vertex(i int) complex128 { return o[(i+len(o))%len(o)] }

func times(x float64, z complex128) complex128 { return complex(x*real(z), x*imag(z)) }

func dot(a, b complex128) float64   { return real(a)*real(b) + imag(a)*imag(b) }
func cross(a, b complex128) float64 { return real(a)*imag(b) - imag(a)*real(b) }

// foot returns the point between a and b that is nearest to z.
func foot(a, b, z complex128) complex128 {
	return a + complex(min(max(dot(z-a, b-a)/dot(b-a, b-a), 0), 1), 0)*(b-a)
}

func (o outline) encloses(z complex128) (inside bool) {
	a := o[len(o)-1]
	for _, b := range o {
		if (imag(a) > imag(z)) != (imag(b) > imag(z)) && (cross(b-a, z-a) > 0) == (imag(b) > imag(a)) {
			inside = !inside
		}
		a = b
	}
	return inside
}

func (o outline) area() (sum float64) {
	for i, a := range o {
		sum += cross(a, o.vertex(i+1)) / 2
	}
	return sum
}

// crossing returns two edges that cross, touch or double back, and where.
func (o outline) crossing() (i, j int, at complex128, found bool) {
	for i, a := range o {
		b := o.vertex(i + 1)
		for j := i + 1; j < len(o); j++ {
			if at, found := meet(a, b, o[j], o.vertex(j+1), j == i+1, i == 0 && j == len(o)-1); found {
				return i, j, at, true
			}
		}
	}
	return 0, 1, o[0], len(o) < 3
}

// meeting returns an edge of each outline that cross or touch, and where.
func (o outline) meeting(other outline) (i, j int, at complex128, found bool) {
	for i, a := range o {
		for j, c := range other {
			if at, found := meet(a, o.vertex(i+1), c, other.vertex(j+1), false, false); found {
				return i, j, at, true
			}
		}
	}
	return 0, 0, 0, false
}

// meet returns where the edges ab and cd cross or touch, but for an end that they are meant to share.
func meet(a, b, c, d complex128, shareB, shareA bool) (at complex128, found bool) {
	const near = 1e-12
	if apart := a + b - c - d; dot(apart, apart) > 2.1*(dot(b-a, b-a)+dot(d-c, d-c)) {
		return 0, false
	}
	for _, t := range [4][3]complex128{{a, b, c}, {a, b, d}, {c, d, a}, {c, d, b}} {
		if shared := shareB && t[2] == b || shareA && t[2] == a; !shared && cmplx.Abs(t[2]-foot(t[0], t[1], t[2])) < near {
			return t[2], true
		}
	}
	if u, v := cross(b-a, c-a), cross(b-a, d-a); u*v < -near*near && cross(d-c, a-c)*cross(d-c, b-c) < -near*near {
		return c + complex(u/(u-v), 0)*(d-c), true
	}
	return 0, false
}
