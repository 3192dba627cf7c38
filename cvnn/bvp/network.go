package bvp

import (
	"math"
	"math/cmplx"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// trained is a network with hidden layers. At a singular corner c, ψ has a term -conj(c)·φ' that is more
// singular than φ. So for elasticity the outputs are φ and χ = ψ + P·φ', for a polynomial P that is conj(c) at each corner.
type trained struct {
	net         *cvnn.Network
	inputs      []input      // those after z
	interpolant []complex128 // P's coefficients
}

func (t *trained) jets(d domain, p place) []cvnn.Jet {
	return d.appendJets(append(make([]cvnn.Jet, 0, 1+len(t.inputs)), cvnn.Jet{Value: p.z, First: 1}), t.inputs, p)
}

// lever returns conj(z) - P, and P'.
func (t *trained) lever(z complex128) (lever, slope complex128) {
	return cmplx.Conj(z) - linalg.Horner(t.interpolant, z), linalg.Horner(linalg.Derivative(t.interpolant), z)
}

func (t *trained) at(d domain, p place) state {
	y, err := t.net.Differentiate(t.jets(d, p)...)
	if err != nil {
		return state{cmplx.NaN(), cmplx.NaN(), cmplx.NaN(), cmplx.NaN()}
	} else if len(y) == 1 {
		return state{y[0].Value, y[0].First}
	}
	lever, slope := t.lever(p.z)
	return state{y[0].Value, y[0].First, lever*y[0].First + y[1].Value, lever*y[0].Second - slope*y[0].First + y[1].First}
}

// factors returns a row's, weighted, for the network's outputs.
func (t *trained) factors(r row, z complex128) []cvnn.Jet {
	lever, slope := t.lever(z)
	f := r.factors
	return []cvnn.Jet{
		scaled(r.weight, cvnn.Jet{Value: f[0], First: f[1] + f[2]*lever - f[3]*slope, Second: f[3] * lever}),
		scaled(r.weight, cvnn.Jet{Value: f[2], First: f[3]}),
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

// firstWidth is that of the hidden layer, unless the user gives one.
const firstWidth = 10

// build returns a network that computes what the old one does, if there is one: further inputs
// reach the units through weights of 0. Its exponentials have no poles, which the bound on
// the error inside relies on.
func build(old *cvnn.Network, inputs int, hidden []int, outputs int, seed uint64) (*cvnn.Network, error) {
	b := cvnn.NewMLP(inputs).Seed(seed)
	for _, width := range hidden {
		b.Dense(width, cvnn.Exp())
	}
	net, err := b.Dense(outputs, cvnn.Identity()).Build()
	if err != nil {
		return nil, err
	}
	w, from := net.Weights(), old.Weights()
	for p, was := range old.Layers() {
		l := net.Layers()[p]
		for j := range was.Units {
			unit, source := w[l.Offset+j*(l.Inputs+1):][:l.Inputs+1], from[was.Offset+j*(was.Inputs+1):]
			clear(unit)
			copy(unit, source[:was.Inputs])
			unit[l.Inputs] = source[was.Inputs]
		}
	}
	// A new unit starts as exp(a·z - |a|), which peaks at 1 on the unit circle. The peaks lie evenly
	// round it, and are sharper in a wider layer.
	rate, first := 0.2*float64(min(hidden[0], 60)), cmplx.Phase(w[0])
	for j := 0; old == nil && j < hidden[0]; j++ {
		unit := w[j*(inputs+1):]
		unit[0], unit[inputs] = cmplx.Rect(rate, first+2*math.Pi*float64(j)/float64(hidden[0])), complex(-rate, 0)
	}
	return net, net.SetWeights(w)
}
