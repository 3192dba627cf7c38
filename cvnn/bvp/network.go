package bvp

import (
	"math"
	"math/cmplx"

	"example.com/cvnnlab/cvnn"
)

// firstWidth is that of the hidden layer in the first round.
const firstWidth = 10

// build returns a network that computes what the old one does, if there is one: further inputs and
// units reach the outputs through weights of 0. Its exponentials have no poles, which the bound on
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
	w, from, kept := net.Weights(), old.Weights(), 0
	for p, was := range old.Layers() {
		l := net.Layers()[p]
		for j := range was.Units {
			unit, source := w[l.Offset+j*(l.Inputs+1):][:l.Inputs+1], from[was.Offset+j*(was.Inputs+1):]
			clear(unit)
			copy(unit, source[:was.Inputs])
			unit[l.Inputs] = source[was.Inputs]
		}
		if p == 0 {
			kept = was.Units
		}
	}
	// A new unit starts as exp(a·z - |a|), which peaks at 1 on the unit circle. The peaks lie evenly
	// round it, and are sharper in a wider layer.
	for j := kept; j < hidden[0]; j++ {
		rate, first := 0.3*float64(min(hidden[0], 60)), w[kept*(inputs+1)]
		if j < firstWidth {
			rate /= 1.5
		}
		unit := w[j*(inputs+1):]
		unit[0], unit[inputs] = cmplx.Rect(rate, cmplx.Phase(first)+2*math.Pi*float64(j-kept)/float64(hidden[0]-kept)), complex(-rate, 0)
	}
	return net, net.SetWeights(w)
}
