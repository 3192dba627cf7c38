package bvp

import (
	"math"
	"math/cmplx"
	"slices"

	"example.com/cvnnlab/cvnn"
)

// input is a function that is holomorphic within the domain: a power of z - at, or of (z - at)/(z - anchor).
// The latter has its cut between those points, so it can lie within a hole, and it is bounded far away.
type input struct {
	at, exponent complex128 // 0 gives the logarithm
	size         float64    // about its largest on the boundary, which it is divided by
	anchored     bool
	anchor       complex128
	branch       *branch // for a power with no anchor, unless it is 1, -1 or the logarithm about a hole
	chained      bool    // it is multiplied by the input before it
}

// circles reports whether the input is the logarithm about a hole, which gains 2πi on a circuit.
func (in *input) circles() bool { return in.exponent == 0 && !in.anchored && in.branch == nil }

// branch is the logarithm of (z - at)/inward, continued through the domain. Its cut then lies outside,
// however a domain without holes winds. The point is a vertex of the outline, or lies outside it.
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

func inverse(z complex128) complex128 { return times(1/dot(z, z), cmplx.Conj(z)) }

// logarithm returns that of the input's base.
func (in *input) logarithm(o outline, p place) (log cvnn.Jet, atTip bool) {
	w := p.z - in.at
	if atTip = dot(w, w) < tip*tip; in.anchored {
		if atTip {
			w = cmplx.Rect(tip, cmplx.Phase(in.at-in.anchor))
		}
		near, far := inverse(w), inverse(p.z-in.anchor)
		slope := (in.at - in.anchor) * near * far
		return cvnn.Jet{Value: cmplx.Log(w * far), First: slope, Second: -slope * (near + far)}, atTip
	}
	switch {
	case in.branch == nil:
		log.Value = cmplx.Log(w)
	case atTip:
		log.Value, w = complex(math.Log(tip), 0), tip*in.branch.inward
	default:
		log.Value = in.branch.log(o, p)
	}
	log.First = inverse(w)
	log.Second = -log.First * log.First
	return log, atTip
}

// power returns exp(e·log). Near a whole exponent k that is smooth, so it returns what is singular:
// (wᵉ - wᵏ)/(e - k), or wᵏ log w.
func power(log cvnn.Jet, e complex128) cvnn.Jet {
	p := cmplx.Exp(e * log.Value)
	value, slope, curvature := p, e*p, e*e*p
	if k := complex(math.Round(real(e)), 0); dot(e-k, e-k) < 0.15*0.15 && (k != 0 || e == 0) {
		if value = p * log.Value; e != k {
			value = cmplx.Exp((e+k)/2*log.Value) * 2 * cmplx.Sinh((e-k)/2*log.Value) / (e - k)
		}
		slope = k*value + p
		curvature = k*slope + e*p
	}
	return cvnn.Jet{Value: value, First: slope * log.First, Second: curvature*log.First*log.First + slope*log.Second}
}

func scaled(x float64, j cvnn.Jet) cvnn.Jet {
	return cvnn.Jet{Value: times(x, j.Value), First: times(x, j.First), Second: times(x, j.Second)}
}

// appendJets appends the inputs' values and derivatives at a place.
func (d domain) appendJets(all []cvnn.Jet, inputs []input, p place) []cvnn.Jet {
	var j, log cvnn.Jet
	var atTip bool
	var logged *input // whose logarithm that is
	for i := range inputs {
		in, last := &inputs[i], j
		switch plain := !in.anchored && in.branch == nil; {
		case plain && in.exponent == 1:
			j = cvnn.Jet{Value: p.z - in.at, First: 1}
		case plain && in.exponent == -1:
			r := inverse(p.z - in.at)
			j = cvnn.Jet{Value: r, First: -r * r, Second: 2 * r * r * r}
		default:
			if logged == nil || logged.at != in.at || logged.anchored != in.anchored || logged.anchor != in.anchor || logged.branch != in.branch {
				log, atTip = in.logarithm(d[0], p)
				logged = in
			}
			if j = power(log, in.exponent); atTip && in.exponent != 0 {
				j.Value = 0
			}
		}
		if j = scaled(1/in.size, j); in.chained {
			j = cvnn.Jet{Value: j.Value * last.Value, First: j.First*last.Value + j.Value*last.First, Second: j.Second*last.Value + 2*j.First*last.First + j.Value*last.Second}
		}
		all = append(all, j)
	}
	return all
}

// sized returns the input with its size measured.
func (d domain) sized(in input) input {
	in.size = 1
	largest := 0.0
	for loop, o := range d {
		for edge, a := range o {
			b := o.vertex(edge + 1)
			for _, z := range [3]complex128{a, (a + b) / 2, foot(a, b, in.at)} {
				largest = max(largest, cmplx.Abs(d.appendJets(nil, []input{in}, place{z, z, loop, edge})[0].Value))
			}
		}
	}
	in.size = largest
	return in
}
