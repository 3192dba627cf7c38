package bvp

import (
	"math"
	"math/cmplx"
	"slices"

	"example.com/cvnnlab/cvnn"
)

// input is one of a network's beside z: a power of z - at, holomorphic within the domain.
type input struct {
	at, exponent complex128 // -1 gives a pole, and 0 the logarithm
	size         float64    // its largest on the boundary, which it is divided by
	branch       *branch    // nil for a pole
}

// branch is the logarithm of (z - at)/inward, continued through the domain. Its cut then lies outside,
// however the domain winds. The point is a vertex of the outline, or lies outside it.
type branch struct {
	at, inward complex128
	angles     []float64 // of the outline's vertices
}

func (o outline) branch(at, inward complex128) *branch {
	b, first := &branch{at, inward, make([]float64, len(o))}, slices.Index(o, at)+1
	angle := cmplx.Phase((o.vertex(first) - at) / inward)
	if angle > math.Pi/2 { // the side that leaves a corner lies clockwise of inward
		angle -= 2 * math.Pi
	}
	for v := first; v < first+len(o) && o.vertex(v) != at; v++ {
		b.angles[v%len(o)] = angle
		angle += cmplx.Phase((o.vertex(v+1) - at) / (o.vertex(v) - at))
	}
	return b
}

func (b *branch) log(o outline, p place) complex128 {
	near := 0.0
	if start := o[p.edge]; start != b.at && o.vertex(p.edge+1) != b.at {
		near = b.angles[p.edge] + cmplx.Phase((p.foot-b.at)/(start-b.at))
	}
	log := cmplx.Log((p.z - b.at) * cmplx.Conj(b.inward))
	return complex(real(log), near+math.Remainder(imag(log)-near, 2*math.Pi))
}

// tip is the distance from a corner within which derivatives are those at that distance.
const tip = 1e-10

func (in *input) jet(o outline, p place) cvnn.Jet {
	w, scale := p.z-in.at, complex(1/in.size, 0)
	if in.branch == nil {
		return cvnn.Jet{Value: scale / w, First: -scale / (w * w), Second: 2 * scale / (w * w * w)}
	}
	log, e := in.branch.log(o, p), in.exponent
	atTip := !(real(log) > math.Log(tip))
	if atTip {
		w, log = tip*in.branch.inward, complex(math.Log(tip), 0)
	}
	power := scale * cmplx.Exp(e*log)
	j := cvnn.Jet{Value: power, First: e * power, Second: e * (e - 1) * power}
	// Near a whole exponent k the power is smooth, and what is singular is (wᵉ - wᵏ)/(e - k), or wᵏ log w.
	if k := complex(math.Round(real(e)), 0); cmplx.Abs(e-k) < 0.15 && (k != 0 || e == 0) {
		if j.Value = power * log; e != k {
			j.Value = scale * cmplx.Exp((e+k)/2*log) * 2 * cmplx.Sinh((e-k)/2*log) / (e - k)
		}
		j.First, j.Second = k*j.Value+power, k*(k-1)*j.Value+(k+e-1)*power
	}
	if j.First, j.Second = j.First/w, j.Second/(w*w); atTip {
		j.Value = 0
	}
	return j
}

// chart holds a domain and the inputs that a network has on it.
type chart struct {
	frame
	outline outline
	inputs  []input
}

func (c *chart) add(in input) {
	in.size = 1
	largest := 0.0
	for edge, a := range c.outline {
		b := c.outline.vertex(edge + 1)
		for _, z := range [3]complex128{a, (a + b) / 2, foot(a, b, in.at)} {
			largest = max(largest, cmplx.Abs(in.jet(c.outline, place{z, z, edge}).Value))
		}
	}
	in.size = largest
	c.inputs = append(c.inputs, in)
}

// addPole adds a pole and a logarithm at a point outside.
func (c *chart) addPole(at complex128) {
	c.add(input{at: at, exponent: -1})
	c.add(input{at: at, branch: c.outline.branch(at, 1)})
}

func (c *chart) jets(p place) []cvnn.Jet {
	all := append(make([]cvnn.Jet, 0, 1+len(c.inputs)), cvnn.Jet{Value: p.z, First: 1})
	for i := range c.inputs {
		all = append(all, c.inputs[i].jet(c.outline, p))
	}
	return all
}
