package iq

import (
	"example.com/cvnnlab/cvnn"
)

func layers(inputs, units int) *cvnn.Builder {
	return cvnn.NewMLP(inputs).Dense(units, cvnn.Sin()).Dense(1, cvnn.Identity())
}

// folded returns the model's network with its scaling taken into the weights, so that a transmitter
// needs no other numbers, and no operations for it.
func (m model) folded() (*cvnn.Network, error) {
	in, outputs := m.net.Scales()
	out, w := outputs[0], m.net.Weights()
	fan := len(in) + 1
	for j := range m.units {
		unit := w[j*fan:][:fan]
		for i, s := range in {
			unit[i] /= complex(s.Factor, 0)
			unit[len(in)] -= unit[i] * s.Shift
		}
	}
	for i := m.units * fan; i < len(w); i++ {
		w[i] *= complex(out.Factor, 0)
	}
	w[len(w)-1] += out.Shift
	net, err := layers(len(in), m.units).Build()
	if err != nil {
		return nil, err
	}
	m.features.Attach(net)
	return net, net.SetWeights(w)
}
