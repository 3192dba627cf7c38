package bvp

import (
	"fmt"
	"math"
	"math/cmplx"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Elasticity describes a body in plane strain, of Lamé constants lambda and mu, within pieces that have
// Traction, Displacement or Symmetry conditions. For a thin plate, in plane stress, give
// 2·lambda·mu/(lambda + 2·mu) as lambda. Any rigid motion that the conditions allow is taken out.
func Elasticity(lambda, mu float64, pieces ...Piece) *Problem[Deformation] {
	p := newProblem(pieces, Deformation{lambda: lambda, mu: mu}, traction, displacement, symmetry)
	return p.require(mu > 0 && lambda+mu > 0 && linalg.Finite(lambda+mu), "the Lamé constants must be finite, with mu > 0 and lambda + mu > 0, not %g and %g", lambda, mu)
}

// Deformation is a solution of plane elasticity. Outside the domain its values are NaN.
//
// It rests on the potentials φ and ψ of Kolosov and Muskhelishvili. At a singular corner c, ψ has a
// term -conj(c)·φ' that is more singular than φ. So the network's outputs are φ and χ = ψ + P·φ', for
// a polynomial P that is conj(c) at each corner.
type Deformation struct {
	field
	lambda, mu  float64
	interpolant []complex128 // P's coefficients
	rigid       motion       // is added to the displacement
	free        []motion
}

func (d *Deformation) kappa() float64 { return (d.lambda + 3*d.mu) / (d.lambda + d.mu) }

// Stress returns σxx, σyy and σxy. At a corner where they are infinite it gives large values that mean nothing.
func (d *Deformation) Stress(z complex128) (xx, yy, xy float64) {
	if d != nil {
		if at, y := d.evaluate(z); y != nil {
			part := func(normal, along complex128) float64 { return d.unit * apply(d.traction(at.z, normal, along), y) }
			return part(1, 1), part(1i, 1i), part(1, 1i)
		}
	}
	return math.NaN(), math.NaN(), math.NaN()
}

// Displacement returns how far a point moves, as x + iy.
func (d *Deformation) Displacement(z complex128) complex128 {
	if d != nil {
		if at, y := d.evaluate(z); y != nil {
			return times(d.reach(), d.moved(at.z, y)+d.rigid.at(at.z))
		}
	}
	return cmplx.NaN()
}

// reach returns the unit of displacement.
func (d *Deformation) reach() float64 { return d.unit * d.size / (2 * d.mu) }

func (d *Deformation) moved(z complex128, y []cvnn.Jet) complex128 {
	return complex(apply(d.displacement(z, 1), y), apply(d.displacement(z, 1i), y))
}

// lever returns conj(z) - P, and P'.
func (d *Deformation) lever(z complex128) (lever, slope complex128) {
	return cmplx.Conj(z) - linalg.Horner(d.interpolant, z), linalg.Horner(linalg.Derivative(d.interpolant), z)
}

// displacement returns the factors for a component of κφ - conj((conj(z) - P)·φ' + χ).
func (d *Deformation) displacement(z, along complex128) []cvnn.Jet {
	lever, _ := d.lever(z)
	return []cvnn.Jet{{Value: times(d.kappa(), cmplx.Conj(along)), First: -along * lever}, {Value: -along}}
}

// tilt returns those for the change of its normal component along a straight side.
func (d *Deformation) tilt(z, normal complex128) []cvnn.Jet {
	lever, slope := d.lever(z)
	turn := 1i * normal * normal
	return []cvnn.Jet{{First: complex(0, d.kappa()+1) + turn*slope, Second: -turn * lever}, {First: -turn}}
}

// traction returns those for a component of 2n·Re φ' - conj(n·((conj(z) - P)·φ″ - P'·φ' + χ')).
func (d *Deformation) traction(z, normal, along complex128) []cvnn.Jet {
	lever, slope := d.lever(z)
	turn := along * normal
	return []cvnn.Jet{{First: complex(2*dot(along, normal), 0) + turn*slope, Second: -turn * lever}, {First: -turn}}
}

func (*Deformation) outputs() int { return 2 }

func (d *Deformation) rows(s site) (rows []row) {
	for i, along := range [2]complex128{s.normal, 1i * s.normal} {
		if s.side.kind == displacement || s.side.kind == symmetry && i == 0 {
			rows = append(rows, row{d.displacement(s.z, along), dot(along, s.data) / d.reach(), false})
		} else {
			rows = append(rows, row{d.traction(s.z, s.normal, along), dot(along, s.data) / d.unit, true})
		}
	}
	// A small displacement can hide a large strain, just where a cut meets a hole and the stress peaks.
	if s.side.kind == symmetry && s.side.shape == "segment" {
		rows = append(rows, row{d.tilt(s.z, s.normal), 0, true})
	}
	return rows
}

func (d *Deformation) prepare(b *boundary, corners []corner) error {
	nodes := b.nodes(gaussOrder)
	d.free = freeMotions(nodes)
	for _, m := range d.free {
		work := func(m motion) float64 {
			return b.imbalance(func(s site) (float64, float64) { return dot(m.at(s.z), s.data), cmplx.Abs(s.data) })
		}
		if work(m) != 0 {
			force := complex(work(motion{shift: 1}), work(motion{shift: 1i}))
			return fmt.Errorf("bvp: the loads do not balance, and nothing holds the body against them: they add up to the force %.6g and the moment %.6g about %.6g",
				times(b.size, force), b.size*b.size*work(motion{turn: 1}), b.centre)
		}
	}
	for _, n := range nodes {
		if n.side.kind == displacement {
			n.data = times(2*d.mu/b.size, n.data)
		}
		d.unit = max(d.unit, cmplx.Abs(n.data))
	}
	if d.unit == 0 {
		d.unit = 1
	}
	var points []complex128
	for i := range corners {
		if c := &corners[i]; c.angle > 1e-3 {
			c.exponents, points = roots(d.wedge(c.angle, c.before.kind, c.after.kind)), append(points, c.at)
		}
	}
	d.interpolant = conjugating(points)
	return nil
}

// wedge returns the function whose zeros are the exponents at a corner (Williams, 1952). Symmetry
// mirrors the wedge.
func (d *Deformation) wedge(angle float64, one, other kind) func(complex128) complex128 {
	alpha, kappa := complex(angle, 0), complex(d.kappa(), 0)
	count := map[kind]int{one: 1}
	count[other]++
	mirrors, held := count[symmetry], count[displacement]
	return func(e complex128) complex128 {
		sin, edge := cmplx.Sin(e*alpha), e*cmplx.Sin(alpha)
		switch {
		case mirrors == 2:
			return cmplx.Sin((e+1)*alpha) * cmplx.Sin((e-1)*alpha)
		case mirrors == 1 && held == 1:
			return kappa*cmplx.Sin(2*e*alpha) - e*cmplx.Sin(2*alpha)
		case mirrors == 1:
			return cmplx.Sin(2*e*alpha) + e*cmplx.Sin(2*alpha)
		case held == 2:
			return kappa*kappa*sin*sin - edge*edge
		case held == 1:
			return kappa*sin*sin + edge*edge - (kappa+1)*(kappa+1)/4
		}
		return sin*sin - edge*edge
	}
}

// conjugating returns the coefficients of the polynomial that is conj(z) at the points, by Newton's form.
func conjugating(points []complex128) (p []complex128) {
	product := []complex128{1}
	for _, z := range points {
		factor := (cmplx.Conj(z) - linalg.Horner(p, z)) / linalg.Horner(product, z)
		next := append([]complex128{0}, product...)
		p = append(p, 0)
		for k, c := range product {
			p[k], next[k] = p[k]+factor*c, next[k]-z*c
		}
		product = next
	}
	return p
}

func (d *Deformation) finish(b *boundary) {
	for _, n := range b.nodes(gaussOrder) {
		for _, m := range d.free {
			d.rigid = d.rigid.plus(-n.length*dot(m.at(n.z), d.moved(n.z, d.outputsAt(n.place))), m)
		}
	}
}
