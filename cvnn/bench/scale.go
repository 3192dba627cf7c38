package main

import (
	"context"
	"fmt"
	"log"
	"runtime"
	"slices"
	"time"

	"example.com/cvnnlab/cvnn"
)

// allocated returns the megabytes that work allocates in all, which bounds its working memory.
func allocated(work func()) float64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	work()
	runtime.ReadMemStats(&after)
	return float64(after.TotalAlloc-before.TotalAlloc) / 1e6
}

func (s *session) scaling() {
	type measure struct {
		seconds   []float64
		megabytes float64
		weights   []complex128
	}
	cores := runtime.GOMAXPROCS(0)
	run := func(m *measure, data *cvnn.Dataset, cores int) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		net := must(amplifierNetwork(cubic).Build())
		m.megabytes = allocated(func() { m.seconds = append(m.seconds, iterationTime(train(net.Train(data).MaxIterations(4)))) })
		m.weights = net.Weights()
	}
	var small, large, one, two measure
	few, many := teacherData(amplifierNetwork(cubic), 100_000), teacherData(amplifierNetwork(cubic), 1_000_000)
	for range 5 {
		run(&small, few, cores)
		run(&large, many, cores)
		run(&one, few, 1)
		run(&two, few, 2)
	}
	if !slices.Equal(one.weights, two.weights) {
		log.Fatal("one core and two give different weights")
	}
	s.report("an early iteration of 32-8-1 on 100,000 samples", fmt.Sprintf("%s, %.1f MB", duration(median(small.seconds)), small.megabytes))
	s.report("the same on 1,000,000 samples", fmt.Sprintf("%s, %.1f MB", duration(median(large.seconds)), large.megabytes))
	s.compare("the same on 100,000 samples and two cores", median(two.seconds), "cvnnlab on one core", median(one.seconds))

	b := cvnn.NewMLP(100).Dense(270, cubic).Dense(270, cubic).Dense(2, cvnn.Identity())
	data := teacherData(b, 1000)
	for _, m := range []cvnn.Method{cvnn.NewtonCG(), cvnn.GaussNewtonCG()} {
		net := must(b.Build())
		var res *cvnn.Result
		megabytes := allocated(func() { res = train(net.Train(data).Method(m).MaxIterations(15)) })
		s.report(fmt.Sprintf("15 iterations of %v: %d weights, 1,000 samples", m, len(net.Weights())),
			fmt.Sprintf("%s, %.0f MB, loss %.2g to %.2g", duration(res.Elapsed.Seconds()), megabytes, res.InitialLoss, res.Loss))
	}
}

// cancelling gives the longest wait over dense methods, engines and moments of cancelling.
func (s *session) cancelling() {
	b := cvnn.NewMLP(48).Dense(60, cubic).Dense(1, cvnn.Identity())
	few, many := teacherData(b, 2000), teacherData(b, 4000)
	var longest time.Duration
	for _, c := range []struct {
		method cvnn.Method
		loss   cvnn.Loss
		data   *cvnn.Dataset
	}{
		{cvnn.LevenbergMarquardt(), cvnn.Squared(), few}, {cvnn.LevenbergMarquardt(), cvnn.Squared(), many},
		{cvnn.LevenbergMarquardt(), cvnn.Huber(1), few}, {cvnn.LevenbergMarquardt(), cvnn.Huber(1), many},
		{cvnn.DampedNewton(), cvnn.Squared(), few}, {cvnn.Newton(), cvnn.Squared(), few},
	} {
		for after := 100 * time.Millisecond; after < 5*time.Second && (!*quick || after < 2*time.Second); after = after * 5 / 2 {
			ctx, cancel := context.WithTimeout(context.Background(), after)
			began := time.Now()
			if _, err := must(b.Build()).Train(c.data).Method(c.method).Loss(c.loss).Run(ctx); ctx.Err() == nil {
				check(err)
			}
			longest = max(longest, time.Since(began)-after)
			cancel()
		}
	}
	s.report("the longest wait for a cancelled run of 3,000 weights", duration(longest.Seconds()))
}
