package bvp

import (
	"fmt"
	"math"
	"math/cmplx"

	"example.com/cvnnlab/cvnn"
)

// Laplace describes the problem ∇²u = 0 within the pieces, which have Dirichlet, Neumann, Robin or
// Symmetry conditions. If they give only fluxes, u has the mean 0 along the boundary.
func Laplace(pieces ...Piece) *Problem[Potential] {
	return newProblem(pieces, Potential{field: field{width: 1}}, dirichlet, neumann, robin, symmetry)
}

// Potential is a solution of Laplace's equation. Outside the domain its values are NaN.
type Potential struct {
	field
	offset complex128 // u + iv = offset + unit·φ
	held   bool       // some condition involves u itself
}

// Value returns u.
func (p *Potential) Value(z complex128) float64 { return real(p.potential(z).Value) }

// Conjugate returns the v that makes u + iv holomorphic, with the mean 0 along the boundary. Its
// contours are the lines of flow, and its change between two points is the flux that passes between them.
// If a net flux passes through a hole, v steps by as much across a line from the hole towards -x.
func (p *Potential) Conjugate(z complex128) float64 { return imag(p.potential(z).Value) }

// Gradient returns ∂u/∂x + i·∂u/∂y.
func (p *Potential) Gradient(z complex128) complex128 { return cmplx.Conj(p.potential(z).First) }

// Flux returns the integral of ∂u/∂n along the pieces, whose normals point to their right: out of the
// domain, for those of the boundary. They need no conditions, and may cross the domain. It is NaN if
// they leave it, and infinite if they end where u jumps.
func (p *Potential) Flux(pieces ...Piece) float64 {
	if p == nil {
		return math.NaN()
	}
	change := p.change(pieces)
	return p.unit * imag(change[0])
}

// potential returns u + iv and its derivative.
func (p *Potential) potential(z complex128) cvnn.Jet {
	if p != nil {
		if at, inside := p.find(z); inside {
			y := p.stateAt(at)
			return cvnn.Jet{Value: p.offset + times(p.unit, y[0]), First: times(p.unit/p.size, y[1])}
		}
	}
	return cvnn.Jet{Value: cmplx.NaN(), First: cmplx.NaN()}
}

// scaled returns a site's condition as a·u + b·∂u/∂n = g, by the scaled normal and with a + b = 1.
func (p *Potential) scaled(s site) (a, b, g float64) {
	a, b = s.side.value, s.side.flux/p.size
	return a / (a + b), b / (a + b), real(s.data) / (a + b)
}

// rows counts an error in the flux by the error in u that it would cause, if it held as far as the
// nearest corner and had to flow through the domain's thickness.
func (p *Potential) rows(s spot, of sizes) []row {
	a, b, g := p.scaled(s.site)
	weight := 1 / of.value
	if b > 0 {
		weight /= a + b/(s.distance*(1+s.slenderness()))
	}
	return []row{{state{complex(a, 0), times(b, s.normal)}, (g - a*real(p.offset)) / p.unit, weight}}
}

func (*Potential) directions(in *input) []weights {
	switch {
	case in.circles(): // u has one value
		return []weights{{1}}
	case in.exponent == 0 && in.anchored: // u is bounded
		return []weights{{1i}}
	}
	return []weights{{1}, {1i}}
}

func (p *Potential) read(_ spot, y state) reading {
	return reading{value: complex(real(p.offset)/p.unit+real(y[0]), 0)}
}

func (*Potential) sizes(found sizes) sizes { return sizes{value: found.value} }

func (p *Potential) prepare(b *boundary, corners []corner) error {
	nodes, sum, held := b.nodes(gaussOrder), 0.0, 0.0
	for _, n := range nodes { // the constant whose fluxes balance; Dirichlet data outweighs the rest
		a, b, g := p.scaled(n.site)
		sum, held = sum+n.length*g/(b+1e-9), held+n.length*a/(b+1e-9)
	}
	if held > 0 {
		p.offset, p.held = complex(sum/held, 0), true
	} else if net := b.imbalance(func(s site) (float64, float64) { _, _, g := p.scaled(s); return g, math.Abs(g) }); net != 0 {
		return fmt.Errorf("bvp: the fluxes do not balance: ∂u/∂n adds up to %.6g along the boundary, not 0; normals point out", net)
	}
	for _, n := range nodes {
		a, _, g := p.scaled(n.site)
		p.unit = max(p.unit, math.Abs(g-a*real(p.offset)))
	}
	if p.unit = max(p.unit, 1e-7*math.Abs(real(p.offset))); p.unit == 0 { // less would be rounding
		p.unit = 1
	}
	for i := range corners {
		c := &corners[i]
		c.singular = !c.seamless
		first := 1.0
		if c.before.kind.holds() != c.after.kind.holds() {
			first = 0.5
		}
		for n := first; c.angle > 0 && n*math.Pi/c.angle < highestExponent; n++ {
			c.exponents = append(c.exponents, complex(n*math.Pi/c.angle, 0))
		}
		if c.before.kind.holds() && c.after.kind.holds() && c.angle > 1e-3 {
			_, _, before := p.scaled(b.site(c.before, 1))
			_, _, after := p.scaled(b.site(c.after, 0))
			c.jumps = math.Abs(before-after)/p.unit > 1e-8+1e3*b.rounding()
		}
	}
	return nil
}

func (p *Potential) finish(nodes []node) {
	var sum complex128
	length := 0.0
	for _, n := range nodes {
		sum, length = sum+times(n.length, p.stateAt(n.place)[0]), length+n.length
	}
	mean := times(p.unit/length, sum)
	if p.held {
		mean = complex(-real(p.offset), imag(mean))
	}
	p.offset = -mean
}

func (p *Potential) clone() equation { return new(*p) }

func (p *Potential) assign(from equation) { *p = *from.(*Potential) }
