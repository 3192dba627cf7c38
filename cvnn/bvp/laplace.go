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
	return newProblem(pieces, Potential{}, dirichlet, neumann, robin, symmetry)
}

// Potential is a solution of Laplace's equation. Outside the domain its values are NaN.
type Potential struct {
	field
	offset complex128 // u + iv = offset + unit·(the network + the jumps)
	jumps  []jump
}

// jump is the term -i·slope·log(z - c), whose real part steps at a corner as Dirichlet data does.
type jump struct {
	*branch
	slope float64
}

// Value returns u.
func (p *Potential) Value(z complex128) float64 { return real(p.potential(z).Value) }

// Conjugate returns the v that makes u + iv holomorphic, with the mean 0 along the boundary. Its
// contours are the lines of flow, and its change between two points is the flux that passes between them.
func (p *Potential) Conjugate(z complex128) float64 { return imag(p.potential(z).Value) }

// Gradient returns ∂u/∂x + i·∂u/∂y.
func (p *Potential) Gradient(z complex128) complex128 { return cmplx.Conj(p.potential(z).First) }

// potential returns u + iv and its derivative.
func (p *Potential) potential(z complex128) cvnn.Jet {
	if p != nil {
		if at, y := p.evaluate(z); y != nil {
			known, unit := p.known(at), complex(p.unit, 0)
			return cvnn.Jet{Value: p.offset + times(p.unit, y[0].Value+known.Value), First: unit * (y[0].First + known.First) / complex(p.size, 0)}
		}
	}
	return cvnn.Jet{Value: cmplx.NaN(), First: cmplx.NaN()}
}

func times(x float64, z complex128) complex128 { return complex(x*real(z), x*imag(z)) }

// known returns the sum of the jumps.
func (p *Potential) known(at place) (sum cvnn.Jet) {
	for _, j := range p.jumps {
		log, w := j.log(p.outline, at), at.z-j.at
		if cmplx.Abs(w) < tip {
			log, w = complex(math.Log(tip), 0), tip*j.inward
		}
		sum.Value, sum.First = sum.Value+complex(0, -j.slope)*log, sum.First+complex(0, -j.slope)/w
	}
	return sum
}

func (*Potential) outputs() int { return 1 }

// scaled returns a site's condition as a·u + b·∂u/∂n = g, by the scaled normal and with a + b = 1.
func (p *Potential) scaled(s site) (a, b, g float64) {
	a, b = s.side.value, s.side.flux/p.size
	return a / (a + b), b / (a + b), real(s.data) / (a + b)
}

func (p *Potential) rows(s site) []row {
	a, b, g := p.scaled(s)
	r := row{[]cvnn.Jet{{Value: complex(a, 0), First: times(b, s.normal)}}, (g - a*real(p.offset)) / p.unit, b > 0}
	r.target -= apply(r.factors, []cvnn.Jet{p.known(s.place)})
	return []row{r}
}

func (p *Potential) prepare(b *boundary, corners []corner) error {
	nodes, sum, held := b.nodes(gaussOrder), 0.0, 0.0
	for _, n := range nodes { // the constant whose fluxes balance; Dirichlet data outweighs the rest
		a, b, g := p.scaled(n.site)
		sum, held = sum+n.length*g/(b+1e-9), held+n.length*a/(b+1e-9)
	}
	if held > 0 {
		p.offset = complex(sum/held, 0)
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
			if step := (before - after) / p.unit; math.Abs(step) > 1e-8+1e3*b.rounding() {
				c.jumps, p.jumps = true, append(p.jumps, jump{b.outline.branch(c.at, c.inward), step / c.angle})
			}
		}
	}
	return nil
}

func (p *Potential) finish(b *boundary) {
	var sum complex128
	length, held := 0.0, false
	for _, n := range b.nodes(gaussOrder) {
		sum += times(n.length, p.outputsAt(n.place)[0].Value+p.known(n.place).Value)
		length, held = length+n.length, held || n.side.value != 0
	}
	if held {
		sum = complex(0, imag(sum))
	}
	p.offset -= times(p.unit/length, sum)
}
