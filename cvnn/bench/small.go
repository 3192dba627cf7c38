package main

import (
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"math/rand/v2"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/experiment"
	"example.com/cvnnlab/cvnn/iq"
)

// easy is one of notebook 10's problems.
type easy struct {
	name                string
	network             *cvnn.Builder
	data                *cvnn.Dataset
	tolerance, adamRate float64
}

func easyProblems() []easy {
	var patterns, parities [][]int
	for k := range 16 {
		patterns = append(patterns, []int{k & 1, k >> 1 & 1, k >> 2 & 1, k >> 3})
		parities = append(parities, []int{bits.OnesCount(uint(k)) % 2})
	}
	rng := rand.New(rand.NewPCG(1, 1))
	draw := func() complex128 { return complex(rng.Float64()-0.5, rng.Float64()-0.5) }
	var inputs, targets [][]complex128
	for range 64 {
		a, b, c := draw(), draw(), draw()
		inputs, targets = append(inputs, []complex128{a, b, c}), append(targets, []complex128{a*b + cmplx.Exp(c)/(2-a)})
	}
	taps := iq.Features{Taps: 4}
	symbols := must(taps.Dataset(must(iq.SimulatedChannel(16, 256+taps.Warmup(), 30, 1))))
	return []easy{
		{"parity", cvnn.NewMLP(4).Dense(6, cvnn.Sigmoid()).Dense(1, cvnn.Sigmoid()).Init(cvnn.Uniform(1)), must(cvnn.FromSlices(patterns, parities)), 1e-3, 0.03},
		{"a function", cvnn.NewMLP(3).Dense(6, cubic).Dense(1, cvnn.Identity()), must(cvnn.FromSlices(inputs, targets)), 1e-4, 0.1},
		{"QAM", cvnn.NewMLP(4).Dense(5, cubic).Dense(1, cvnn.Identity()), symbols, 0.01, 0.1},
	}
}

// small sets the default beside our other methods, which take turns on each of notebook 10's starts.
// A start that a method does not solve counts as endless.
func (s *session) small() {
	methods := []cvnn.Method{cvnn.LevenbergMarquardt(), cvnn.GaussNewtonCG(), cvnn.NewtonCG(), cvnn.DampedNewton(), cvnn.LBFGS(), cvnn.Adam(64)}
	for _, p := range easyProblems() {
		seconds, solved := make([][]float64, len(methods)), 0
		for k := range 300 {
			for i, m := range methods {
				t := must(p.network.Seed(experiment.TrialSeed(1, k%100)).Build()).Train(p.data).Method(m).Tolerance(p.tolerance).MaxIterations(150)
				if i >= 4 {
					t.MaxIterations(1500)
				}
				if i == 5 {
					t.Steplength(cvnn.Constant(p.adamRate))
				}
				res, taken := train(t), math.Inf(1)
				if res.Outcome == cvnn.Converged {
					taken = res.Elapsed.Seconds()
				}
				if seconds[i] = append(seconds[i], taken); i == 0 && k < 100 && res.Outcome == cvnn.Converged {
					solved++
				}
			}
		}
		rival := 1
		for i := 2; i < len(methods); i++ {
			if median(seconds[i]) < median(seconds[rival]) {
				rival = i
			}
		}
		ours, theirs := median(seconds[0]), median(seconds[rival])
		s.compare(fmt.Sprintf("a small fit: %s, %d of 100 starts solved", p.name, solved), ours, "our "+methods[rival].String(), theirs)
	}
}
