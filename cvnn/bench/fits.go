package main

import (
	"context"
	"fmt"
	"log"
	"math"
	"path/filepath"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/experiment"
	"example.com/cvnnlab/cvnn/iq"
)

// fit times training until the test NMSE is -38.5 dB, without the time taken to measure that.
func (s *session) fit() {
	const work, goal = "fitting a measured amplifier to −38.5 dB", -38.5
	if *openDPD == "" {
		s.report(work, "not run: needs -opendpd")
		return
	}
	capture, _, held, err := iq.ReadOpenDPD(filepath.Join(*openDPD, "APA_200MHz"))
	check(err)
	f := iq.Features{Taps: 24, Envelopes: 8, Normalize: true, Skip: 64}
	data, test := must(f.Dataset(capture)), must(f.Dataset(held))
	var nets []*cvnn.Network
	var starts []complex128
	for seed := range uint64(5) {
		nets = append(nets, must(amplifierNetwork(cubic).Standardize(data).Seed(seed+1).Build()))
		starts = append(starts, nets[seed].Weights()...)
	}
	ours := func() float64 {
		var seconds []float64
		for _, net := range nets {
			seconds = append(seconds, timeTo(goal, net.Clone(), data, test))
		}
		return median(seconds)
	}
	s.giveProblem(nets[0], data)
	s.give("starts", mat.NewCDense(len(nets), len(starts)/len(nets), starts))
	s.give("x_test", test.Inputs())
	s.give("y_test", test.Targets())
	s.duel(work, 3, ours, s.run(s.openBLAS, "fit.py", fmt.Sprint(goal)))
}

// timeTo returns the seconds that the default method takes to reach a test NMSE, or infinity.
func timeTo(goal float64, net *cvnn.Network, data, test *cvnn.Dataset) float64 {
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	reached := math.Inf(1)
	_, err := net.Train(data).MaxIterations(100).OnIteration(func(r cvnn.Record) {
		if must(net.Evaluate(test)).NMSE <= goal {
			reached = r.Elapsed.Seconds()
			cancel()
		}
	}).Run(ctx)
	if ctx.Err() == nil {
		check(err)
	}
	return reached
}

func (s *session) xor() {
	run := func() *experiment.Results { return must(experiment.PaperXOR().Run(context.Background())) }
	res := run()
	var starts []complex128
	for k := range 100 {
		b := experiment.XORConfig("", cvnn.Sigmoid(), nil).Network
		starts = append(starts, must(b.Seed(experiment.TrialSeed(res.Seed, k)).Build()).Weights()...)
	}
	var successes []int
	for _, series := range res.Series {
		successes = append(successes, series.Summary().Successes)
	}
	log.Printf("  our successes: %v", successes) // chaotic trials keep these from agreeing exactly
	s.give("starts", mat.NewCDense(100, 12, starts))
	var peer []timing
	if !*alone { // it tunes itself in each run
		peer = append(peer, timing{Name: "jitted JAX", again: func() timing { return s.run([]string{"OPENBLAS_NUM_THREADS=1"}, "xor.py", "")[0] }})
	}
	s.duel("the XOR table of 600 trials", 1, func() float64 { return timed(func() { run() }) }, peer)
}
