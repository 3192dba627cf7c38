package bvp

import (
	"math"
	"math/cmplx"
)

// domain holds the outer outline, and then those of the holes.
type domain []outline

// place is a point, and the nearest one on an outline.
type place struct {
	z, foot    complex128
	loop, edge int
}

func (p place) distance() float64 { return cmplx.Abs(p.z - p.foot) }

func (d domain) locate(z complex128) (p place, inside bool) {
	least := math.Inf(1)
	for loop, o := range d {
		a, edge := o[len(o)-1], len(o)-1
		for i, b := range o {
			if f := foot(a, b, z); dot(z-f, z-f) < least {
				least, p = dot(z-f, z-f), place{z, f, loop, edge}
			}
			a, edge = b, i
		}
		inside = inside != o.encloses(z)
	}
	return p, inside
}

// margin returns how far outside an edge a point still counts as on the boundary: a small share of what
// lies on either side of it, or as far as a curve may bulge, to judge by the turns at its ends.
func (d domain) margin(loop, edge int) float64 {
	o := d[loop]
	a, b := o[edge], o.vertex(edge+1)
	chord, normal := cmplx.Abs(b-a), cmplx.Rect(1, cmplx.Phase(b-a)-math.Pi/2)
	margin := min(chord, d.ray((a+b)/2, normal), d.ray((a+b)/2, -normal)) / 100
	for _, next := range [2]complex128{a - o.vertex(edge-1), o.vertex(edge+2) - b} {
		if turn := math.Abs(cmplx.Phase(next / (b - a))); turn < 0.5 {
			margin = max(margin, 2*turn*min(chord, cmplx.Abs(next)))
		}
	}
	return min(margin, chord/10)
}

// clearance returns how far outside the domain z lies, which is 0 within it.
func (d domain) clearance(z complex128) float64 {
	if p, inside := d.locate(z); !inside {
		return p.distance()
	}
	return 0
}

// ray returns how far a point of an outline can go in a direction before it meets one again, or +Inf.
func (d domain) ray(from, direction complex128) float64 {
	least := math.Inf(1)
	for _, o := range d {
		a := o[len(o)-1]
		for _, b := range o {
			if u, v := cross(direction, a-from), cross(direction, b-from); u*v <= 0 && u != v {
				if t := dot(direction, a-from+times(u/(u-v), b-a)); t > 1e-11 {
					least = min(least, t)
				}
			}
			a = b
		}
	}
	return least
}

// clear returns z + reach for a z on the boundary, with the reach cut until no other part is much nearer.
func (d domain) clear(z, reach complex128) (_ complex128, found bool) {
	for range 40 {
		if d.clearance(z+reach) > 0.7*cmplx.Abs(reach) {
			return z + reach, true
		}
		reach *= 0.7
	}
	return z, false
}

// heart returns a point of a hole that is nearly as far from its edge as any.
func (d domain) heart(loop int) (best complex128) {
	o, hole, most := d[loop], d[loop:loop+1], 0.0
	try := func(z complex128, favour float64) {
		if p, within := hole.locate(z); within && favour*p.distance() > most {
			best, most = z, favour*p.distance()
		}
	}
	var centroid complex128
	for i := range o {
		a, b := o[i]-o[0], o.vertex(i+1)-o[0]
		centroid += times(cross(a, b)/6, a+b)
	}
	try(o[0]+times(1/o.area(), centroid), 1.2)
	for i := 0; i < len(o); i += 1 + len(o)/32 {
		middle, normal := (o[i]+o.vertex(i+1))/2, cmplx.Rect(1, cmplx.Phase(o.vertex(i+1)-o[i])-math.Pi/2)
		try(middle+times(hole.ray(middle, normal)/2, normal), 1)
	}
	return best
}
