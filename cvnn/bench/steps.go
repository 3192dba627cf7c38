package main

import (
	"context"
	"log"
	"slices"
	"time"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/newton"
)

// iterationTime returns the median seconds of an iteration after the first.
func iterationTime(res *cvnn.Result) float64 {
	var seconds []float64
	for i, h := range res.History[1:] {
		seconds = append(seconds, (h.Elapsed - res.History[i].Elapsed).Seconds())
	}
	return median(seconds)
}

// stepTime is iterationTime for Levenberg-Marquardt with a matrix from all the samples, as in the
// later iterations of a run.
func stepTime(net *cvnn.Network, data *cvnn.Dataset) float64 {
	w := net.Weights()
	search := must(newton.NewSearch(context.Background(), must(net.Objective(data)), len(w), newton.LevenbergMarquardt(), nil))
	var seconds []float64
	for range 12 {
		began := time.Now()
		if step := search.Step(w); step.Outcome != newton.Running {
			log.Fatalf("a timed step ended as %v", step.Outcome)
		}
		seconds = append(seconds, time.Since(began).Seconds())
	}
	return median(seconds[1:])
}

// step times real iterations of ours, with their search over dampings. The peers try one damping.
func (s *session) step() {
	for _, name := range []string{"cubic", "sin"} {
		builder := amplifierNetwork(peerNames[name])
		net, data := must(builder.Build()), teacherData(builder, 59000)
		d := must(net.Derivatives(data))
		s.giveProblem(net, data)
		timings := s.agree(s.run(s.with(name), "step.py", libraries("numpy", "jax")...), slices.Concat(d.Hww.RawCMatrix().Data, d.Gradient))
		s.duel("a Levenberg-Marquardt iteration: 32-8-1, 59,000 samples, "+name, 15, func() float64 { return stepTime(net, data) }, timings)
	}
}

// splitStep is step for a network that is not holomorphic, whose Gauss-Newton matrix has both parts.
func (s *session) splitStep() {
	builder := amplifierNetwork(cvnn.SplitTanh())
	net, data := must(builder.Build()), teacherData(builder, 59000)
	s.giveProblem(net, data)
	matrix := cvnn.Complex(must(must(net.Derivatives(data)).RealHessian())).RawCMatrix().Data
	timings := s.agree(s.run(s.openBLAS, "split.py", libraries("numpy", "jax")...), matrix)
	s.duel("a Levenberg-Marquardt iteration: 32-8-1, 59,000 samples, split tanh", 9, func() float64 { return stepTime(net, data) }, timings)
}

// fewStep is step with fewer samples than weights.
func (s *session) fewStep() {
	builder := cvnn.NewMLP(1).Dense(30, cvnn.Sin()).Dense(30, cvnn.Sin()).Dense(1, cvnn.Identity())
	net, data := must(builder.Build()), teacherData(builder, 200)
	s.giveProblem(net, data)
	// The peers' step must be the one that the system over the weights gives.
	d := must(net.Derivatives(data))
	for i := range d.Gradient {
		d.Hww.Set(i, i, d.Hww.At(i, i)+1e-3)
	}
	timings := s.agree(s.run(s.openBLAS, "few.py", libraries("numpy", "jax")...), must(d.Direction(newton.PseudoNewton(newton.LU))))
	s.duel("a Levenberg-Marquardt iteration: 1-30-30-1, 200 samples, sin", 15, func() float64 {
		var seconds []float64
		for range 15 {
			seconds = append(seconds, iterationTime(train(net.Clone().Train(data).Tolerance(0).MaxIterations(20))))
		}
		return median(seconds)
	}, timings)
}

func (s *session) hessians() {
	net := must(cvnn.NewMLP(8).Dense(16, cvnn.Tanh()).Dense(16, cvnn.Tanh()).Dense(2, cvnn.Identity()).Build())
	data := must(cvnn.NewDataset(random(2000, 8), random(2000, 2)))
	d := must(net.Derivatives(data))
	ours := func() float64 { return timed(func() { must(net.Derivatives(data)) }) }
	s.giveProblem(net, data)
	timings := s.run(s.openBLAS, "hessians.py", libraries("jax", "torch")...)
	s.duel("both Hessians: 8-16-16-2, 2,000 samples, tanh", 3, ours, s.agree(timings, slices.Concat(d.Hww.RawCMatrix().Data, d.Hwbarw.RawCMatrix().Data)))
}
