package bvp

import (
	"math/cmplx"

	"example.com/cvnnlab/cvnn"
)

// series is a constant and a weighted sum of inputs: a network with no hidden layer.
type series struct {
	inputs  []input
	weights []weights // of each input, and then the constant
}

// appendTerms appends the jets of the inputs and of the constant.
func (s *series) appendTerms(all []cvnn.Jet, d domain, p place) []cvnn.Jet {
	return append(d.appendJets(all, s.inputs, p), cvnn.Jet{Value: 1})
}

// lever returns that of term i, for state.plus.
func (s *series) lever(i int, z complex128) complex128 {
	if i < len(s.inputs) {
		z -= s.inputs[i].at
	}
	return cmplx.Conj(z)
}

func (s *series) at(d domain, p place) (y state) {
	if s.weights == nil {
		return y
	}
	var room [512]cvnn.Jet
	for i, f := range s.appendTerms(room[:0], d, p) {
		y = y.plus(s.weights[i], f, s.lever(i, p.z))
	}
	return y
}

// network returns the series as one linear layer.
func (s *series) network(outputs int) *cvnn.Network {
	net, err := cvnn.NewMLP(len(s.inputs)).Dense(outputs, cvnn.Identity()).Build()
	if err != nil {
		return nil
	}
	var all []complex128
	for k := range outputs {
		for _, w := range s.weights {
			all = append(all, w[k])
		}
	}
	if net.SetWeights(all) != nil {
		return nil
	}
	return net
}
