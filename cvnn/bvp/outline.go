package bvp

import (
	"math"
	"math/cmplx"
)

// outline is a polygon that follows the boundary to within sag, in scaled coordinates. Edge i runs
// from vertex i to the next.
type outline []complex128

const sag = 5e-5

func (o outline) vertex(i int) complex128 { return o[(i+len(o))%len(o)] }

func dot(a, b complex128) float64   { return real(a)*real(b) + imag(a)*imag(b) }
func cross(a, b complex128) float64 { return real(a)*imag(b) - imag(a)*real(b) }

// foot returns the point between a and b that is nearest to z.
func foot(a, b, z complex128) complex128 {
	return a + complex(min(max(dot(z-a, b-a)/dot(b-a, b-a), 0), 1), 0)*(b-a)
}

// place is a point, and the nearest one on an outline.
type place struct {
	z, foot complex128
	edge    int
}

func (p place) distance() float64 { return cmplx.Abs(p.z - p.foot) }

func (o outline) locate(z complex128) (p place, inside bool) {
	least := math.Inf(1)
	for i, a := range o {
		b := o.vertex(i + 1)
		if f := foot(a, b, z); dot(z-f, z-f) < least {
			least, p = dot(z-f, z-f), place{z, f, i}
		}
		if (imag(a) > imag(z)) != (imag(b) > imag(z)) && (cross(b-a, z-a) > 0) == (imag(b) > imag(a)) {
			inside = !inside
		}
	}
	return p, inside
}

func (o outline) area() (sum float64) {
	for i, a := range o {
		sum += cross(a, o.vertex(i+1)) / 2
	}
	return sum
}

// crossing returns two edges that cross, touch or double back, and where.
func (o outline) crossing() (i, j int, at complex128, found bool) {
	const near = 1e-12
	for i, a := range o {
		b := o.vertex(i + 1)
		for j := i + 1; j < len(o); j++ {
			c, d := o[j], o.vertex(j+1)
			if apart := a + b - c - d; dot(apart, apart) > 2.1*(dot(b-a, b-a)+dot(d-c, d-c)) {
				continue
			}
			for _, t := range [4][3]complex128{{a, b, c}, {a, b, d}, {c, d, a}, {c, d, b}} {
				shared := j == i+1 && t[2] == b || i == 0 && j == len(o)-1 && t[2] == a
				if !shared && cmplx.Abs(t[2]-foot(t[0], t[1], t[2])) < near {
					return i, j, t[2], true
				}
			}
			if u, v := cross(b-a, c-a), cross(b-a, d-a); u*v < -near*near && cross(d-c, a-c)*cross(d-c, b-c) < -near*near {
				return i, j, c + complex(u/(u-v), 0)*(d-c), true
			}
		}
	}
	return 0, 1, o[0], len(o) < 3
}
