package iq

import (
	"encoding/json"

	"example.com/cvnnlab/cvnn"
)

func layers(inputs, units int) *cvnn.Builder {
	return cvnn.NewMLP(inputs).Dense(units, cvnn.Sin()).Dense(1, cvnn.Identity())
}

// folded returns the model's network with its scaling taken into the weights, so that a transmitter
// needs no other numbers, and no operations for it.
func (m model) folded() (*cvnn.Network, error) {
	type scaling struct {
		Shift [2]float64
		Scale float64
	}
	var saved struct {
		Content struct {
			In  []scaling `json:"input_scaling"`
			Out []scaling `json:"output_scaling"`
		}
	}
	text, err := m.net.MarshalBinary()
	if err == nil {
		err = json.Unmarshal(text, &saved)
	}
	if err != nil {
		return nil, err
	}
	in, out, w := saved.Content.In, saved.Content.Out[0], m.net.Weights()
	fan := len(in) + 1
	for j := range m.units {
		unit := w[j*fan:][:fan]
		for i, s := range in {
			unit[i] /= complex(s.Scale, 0)
			unit[len(in)] -= unit[i] * complex(s.Shift[0], s.Shift[1])
		}
	}
	for i := m.units * fan; i < len(w); i++ {
		w[i] *= complex(out.Scale, 0)
	}
	w[len(w)-1] += complex(out.Shift[0], out.Shift[1])
	net, err := layers(len(in), m.units).Build()
	if err != nil {
		return nil, err
	}
	m.features.Attach(net)
	return net, net.SetWeights(w)
}
