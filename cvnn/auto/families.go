package auto

import "example.com/cvnnlab/cvnn"

// families returns the kinds of ordinary network that suit the samples.
func families(s *samples, classes bool) []*layers {
	one := func(g cvnn.Activation, gain float64) *layers { return &layers{activation: g, depth: 1, gain: gain} }
	two := func(g cvnn.Activation, gain float64) *layers { return &layers{activation: g, depth: 2, gain: gain} }
	switch realInputs := isReal(s.x); {
	case classes && realInputs: // a split unit is then two real ones
		return []*layers{one(cvnn.SplitReLU(), 1), one(cvnn.SplitTanh(), 1)}
	case classes:
		return []*layers{one(cvnn.Sin(), 0.5), one(cvnn.SplitReLU(), 1), one(cvnn.SplitTanh(), 1), one(cvnn.Cardioid(), 1)}
	case realInputs && isReal(s.y):
		all := []*layers{one(cvnn.Tanh(), 1), one(cvnn.Sin(), 1), one(cvnn.Sech(), 1), two(cvnn.Tanh(), 1)}
		for _, l := range all {
			l.real = true
		}
		return all
	case realInputs:
		return []*layers{one(cvnn.Tanh(), 0.7), one(cvnn.Sin(), 1), one(cvnn.Sech(), 0.7), one(cvnn.SplitTanh(), 1), two(cvnn.Tanh(), 0.7)}
	}
	return []*layers{
		one(cvnn.Sin(), 0.5), one(cvnn.Exp(), 0.5), one(cvnn.Sech(), 0.3),
		one(cvnn.SplitTanh(), 1), one(cvnn.AmplitudeTanh(), 1), one(cvnn.Cardioid(), 1), two(cvnn.SplitTanh(), 1),
	}
}

// widths are those of successive rounds.
var widths = []int{1, 2, 4, 6, 9, 13, 19, 28, 42, 64}

// classWidths are likewise for classifiers, whose held-out loss is too noisy to tell small steps apart.
var classWidths = []int{4, 16, 64}
