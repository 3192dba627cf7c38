package bvp

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Piece is a part of the boundary, with its condition. Pieces run with the domain on their left, so
// anticlockwise, or clockwise round a hole, each from where the last one ended. Normals point out.
type Piece struct {
	shape    string
	a, b     complex128 // a segment's ends; an arc's centre and radius
	from, to float64
	curve    func(t float64) complex128
	vertices []complex128 // a polygon's
	name     string       // for errors

	kind        kind
	value, flux float64 // the factors of u and of ∂u/∂n
	scalar      func(z complex128) float64
	vector      func(z complex128) complex128
	twice       bool // it was given two conditions
	replaceable bool // it is a polygon's side, whose condition gives way to the next
}

// kind names a condition.
type kind string

const (
	dirichlet    kind = "Dirichlet"
	neumann      kind = "Neumann"
	robin        kind = "Robin"
	traction     kind = "Traction"
	displacement kind = "Displacement"
	symmetry     kind = "Symmetry"
)

// holds reports whether the condition gives the solution's value, and no derivative.
func (k kind) holds() bool { return k == dirichlet || k == displacement }

// Segment is the straight line from a to b.
func Segment(a, b complex128) Piece { return Piece{shape: "segment", a: a, b: b, to: 1} }

// Arc is part of a circle, between two angles in radians. It runs clockwise if to < from.
func Arc(centre complex128, radius, from, to float64) Piece {
	return Piece{shape: "arc", a: centre, b: complex(radius, 0), from: from, to: to}
}

// Curve is z(t), for t between from and to. It may have a few corners of its own.
func Curve(z func(t float64) complex128, from, to float64) Piece {
	return Piece{shape: "curve", curve: z, from: from, to: to}
}

func (p Piece) with(k kind) Piece {
	if p.replaceable {
		p = Segment(p.a, p.b)
		p.replaceable = true
	}
	p.twice, p.kind = p.kind != "", k
	return p
}

// Dirichlet gives u on the piece. Here and in the other conditions, the data may have a few jumps and kinks.
func (p Piece) Dirichlet(u func(z complex128) float64) Piece {
	return p.Robin(1, 0, u)
}

// Neumann gives ∂u/∂n, the derivative along the outward normal.
func (p Piece) Neumann(flux func(z complex128) float64) Piece {
	return p.Robin(0, 1, flux)
}

// Robin gives a·u + b·∂u/∂n. Cooling by a fluid at the temperature T has a = h, b = k and the data h·T.
func (p Piece) Robin(a, b float64, data func(z complex128) float64) Piece {
	k := robin
	if b == 0 {
		k = dirichlet
	} else if a == 0 {
		k = neumann
	}
	p = p.with(k)
	p.value, p.flux, p.scalar = a, b, data
	return p
}

// Traction gives the force on the piece for each unit of its area, as x + iy.
func (p Piece) Traction(force func(z complex128) complex128) Piece {
	p = p.with(traction)
	p.vector = force
	return p
}

// Pressure gives a traction that pushes against the piece, along its normal. A negative one pulls.
func (p Piece) Pressure(pressure func(z complex128) float64) Piece {
	p = p.with(traction)
	p.scalar = pressure
	return p
}

// Displacement gives how far the piece moves, as x + iy.
func (p Piece) Displacement(move func(z complex128) complex128) Piece {
	p = p.with(displacement)
	p.vector = move
	return p
}

// Symmetry lets an elastic piece slide along itself, and not across. For Laplace, nothing flows through it.
func (p Piece) Symmetry() Piece {
	p = p.with(symmetry)
	p.flux = 1
	return p
}

// Constant returns data that is the same everywhere: Constant(20.0) for Laplace, Constant(0i) for Elasticity.
func Constant[T float64 | complex128](value T) func(z complex128) T {
	// A method value of a generic type would not last from one cell to the next.
	var at any
	switch v := any(value).(type) {
	case float64:
		at = constant(complex(v, 0)).scalar
	case complex128:
		at = constant(v).vector
	}
	return at.(func(complex128) T)
}

type constant complex128

func (c constant) scalar(complex128) float64    { return real(c) }
func (c constant) vector(complex128) complex128 { return complex128(c) }

func (p *Piece) checkShape() error {
	switch {
	case p.shape == "":
		return errors.New("is empty; make it with Segment, Arc, Curve or Polygon")
	case p.shape == "polygon":
		return fmt.Errorf("is a polygon of %d vertices, and needs 3 or more", len(p.vertices))
	case p.shape == "curve" && p.curve == nil:
		return errors.New("is a curve with a nil function")
	case linalg.FirstNonFinite([]complex128{p.a, p.b, complex(p.from, p.to), complex(p.value, p.flux)}) >= 0:
		return errors.New("holds a NaN or an infinity")
	case p.shape == "arc" && real(p.b) <= 0:
		return fmt.Errorf("has the radius %g, which must be positive", real(p.b))
	case p.shape == "arc" && math.Abs(p.to-p.from) > 2*math.Pi*(1+1e-9):
		return fmt.Errorf("runs from %g to %g, more than once round; angles are in radians", p.from, p.to)
	case p.from == p.to || p.shape == "segment" && p.a == p.b:
		return errors.New("has no length")
	}
	return nil
}

func (p *Piece) check() error {
	switch err := p.checkShape(); {
	case err != nil:
		return err
	case p.kind == "":
		return errors.New("has no condition")
	case p.twice:
		return errors.New("has two conditions, and can take only one; make the piece afresh to give it another")
	case p.kind != symmetry && p.scalar == nil && p.vector == nil:
		return fmt.Errorf("has a nil function for %s; Constant makes one", p.kind)
	case p.kind == dirichlet && p.value == 0 && p.flux == 0:
		return errors.New("has a Robin condition whose factors are both 0")
	case p.value < 0 && p.flux > 0 || p.value > 0 && p.flux < 0:
		return errors.New("has a Robin condition whose factors differ in sign, so the solution may not be unique; normals point out")
	}
	return nil
}

// at returns the point that lies the share s of the way along.
func (p *Piece) at(s float64) complex128 {
	t := p.from + s*(p.to-p.from)
	if s == 1 {
		t = p.to
	}
	switch p.shape {
	case "segment":
		return p.a + complex(t, 0)*(p.b-p.a)
	case "arc":
		return p.a + cmplx.Rect(real(p.b), t)
	}
	return p.curve(t)
}

// velocity returns the derivative of at. For a curve it looks only between low and high, where that is smooth.
func (p *Piece) velocity(s, low, high float64) complex128 {
	switch p.shape {
	case "segment":
		return p.b - p.a
	case "arc":
		return 1i * cmplx.Rect(real(p.b)*(p.to-p.from), p.from+s*(p.to-p.from))
	}
	// Stirling's formula on five points. They close up towards an end, where a curve may be singular.
	h := min(2e-4*(high-low), max(min(s-low, high-s)/50, 1e-6*(high-low)))
	middle := min(max(s, low+2*h), high-2*h)
	var f [5]complex128
	for i := range f {
		f[i] = p.at(min(max(middle+float64(i-2)*h, low), high)) - p.at(middle)
	}
	x := complex((s-middle)/h, 0)
	third, fourth := (f[4]-f[0])/2-(f[3]-f[1]), f[4]+f[0]-4*(f[3]+f[1])
	return ((f[3]-f[1])/2 + x*(f[3]+f[1]) + (3*x*x-1)/6*third + (2*x*x*x-x)/12*fourth) / complex(h, 0)
}

// data returns what the condition gives at the share s of the way along. A pressure is a real number here.
func (p *Piece) data(s float64) complex128 {
	switch {
	case p.scalar != nil:
		return complex(p.scalar(p.at(s)), 0)
	case p.vector != nil:
		return p.vector(p.at(s))
	}
	return 0
}
