package main

import (
	"fmt"

	"example.com/cvnnlab/cvnn"
)

// passes times what goes through the data once, where the activation is much of the work.
func (s *session) passes() {
	build := func(g cvnn.Activation) *cvnn.Builder {
		return cvnn.NewMLP(2).Dense(16, g).Dense(16, g).Dense(1, cvnn.Identity())
	}
	data := teacherData(build(cvnn.Sin()), 20000)
	x, net, plain := data.Inputs(), must(build(cvnn.Sin()).Build()), must(build(cubic).Build())
	s.giveProblem(net, data) // the weights are the same for any activation
	for _, name := range []string{"sin", "tanh", "sigmoid"} {
		other := must(build(peerNames[name]).Build())
		var ratios []float64
		ours := func() float64 {
			seconds := timed(func() { must(other.Predict(x)) })
			ratios = append(ratios, seconds/timed(func() { must(plain.Predict(x)) }))
			return seconds
		}
		timings := s.agree(s.run(s.with(name), "passes.py", "jax predict"), must(other.Predict(x)).RawCMatrix().Data)
		s.duel("Predict, "+name, "3", 5, ours, timings)
		s.scale.Add("Predict, "+name+" over the cubic", fmt.Sprintf("%.1f×", median(ratios)), "at most 3×")
	}
	s.duel("an epoch of Adam, sin", "3", 5, func() float64 {
		return iterationTime(train(net.Clone().Train(data).Method(cvnn.Adam(250)).MaxIterations(60)))
	}, s.run(nil, "passes.py", libraries("jax adam", "torch adam")...))

	loss, w := must(net.Objective(data)), net.Weights()
	product := make([]complex128, len(w))
	multiply := func() { loss.Product(product, w, w, false) }
	multiply()
	timings := s.agree(s.run(nil, "passes.py", libraries("jax product", "torch product")...), product)
	s.duel("a Gauss-Newton product, sin", "3", 5, func() float64 { return timed(multiply) }, timings)
}
