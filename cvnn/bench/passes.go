package main

import "example.com/cvnnlab/cvnn"

// passes times what goes through the data once, where the activation is much of the work.
func (s *session) passes() {
	build := func(g cvnn.Activation) *cvnn.Builder {
		return cvnn.NewMLP(2).Dense(16, g).Dense(16, g).Dense(1, cvnn.Identity())
	}
	data := teacherData(build(cvnn.Sin()), 20000)
	x, net := data.Inputs(), must(build(cvnn.Sin()).Build())
	s.giveProblem(net, data) // the weights are the same for any activation
	for _, name := range []string{"sin", "tanh", "sigmoid"} {
		other := must(build(peerNames[name]).Build())
		ours := func() float64 { return timed(func() { must(other.Predict(x)) }) }
		timings := s.agree(s.run(s.with(name), "passes.py", "jax predict"), must(other.Predict(x)).RawCMatrix().Data)
		s.duel("Predict: 2-16-16-1, 20,000 samples, "+name, 5, ours, timings)
	}
	s.duel("an epoch of Adam on those samples, sin, batches of 250", 5, func() float64 {
		return iterationTime(train(net.Clone().Train(data).Method(cvnn.Adam(250)).MaxIterations(60)))
	}, s.run(nil, "passes.py", libraries("jax adam", "torch adam")...))

	loss, w := must(net.Objective(data)), net.Weights()
	product := make([]complex128, len(w))
	multiply := func() { loss.Product(product, w, w, false) }
	multiply()
	timings := s.agree(s.run(nil, "passes.py", libraries("jax product", "torch product")...), product)
	s.duel("a Gauss-Newton product on those samples, sin", 5, func() float64 { return timed(multiply) }, timings)
}
