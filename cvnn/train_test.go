package cvnn_test

import (
	"context"
	"errors"
	"math"
	"math/cmplx"
	"slices"
	"testing"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/newton"
	. "example.com/cvnnlab/internal/testkit"
)

func TestEveryMethodLearns(t *testing.T) {
	data := smooth(1, 100, 0)
	for _, m := range allMethods() {
		net := small(1)
		trainer := net.Train(data).Method(m).MaxIterations(300)
		if m.String() == "Newton" {
			trainer.Steplength(cvnn.Safeguarded(1))
		} else if m.String() == "gradient descent" {
			trainer.Steplength(cvnn.OneStepNewton(0.5))
		}
		res := Must(trainer.Run(t.Context()))
		if res.Loss > 0.8*res.InitialLoss || math.Abs(Must(net.Loss(data))-res.Loss) > 1e-15 || len(res.History) != res.Iterations {
			t.Errorf("%v from %g", res, res.InitialLoss)
		}
	}
}

func TestSafeguardedStepsNeverRaiseTheLoss(t *testing.T) {
	for _, step := range []cvnn.Steplength{cvnn.Safeguarded(1), cvnn.Safeguarded(1.9), cvnn.AdaptiveNewton()} {
		for _, m := range allMethods() {
			for seed := range uint64(20) {
				res := Must(paperNet(cvnn.Sigmoid(), seed).Train(cvnn.XOR()).Method(m).Steplength(step).MaxIterations(30).Run(t.Context()))
				last := res.InitialLoss
				for _, h := range res.History {
					if !(h.Loss <= last) {
						t.Fatalf("%v with %v, seed %d: from %g to %g", m, step, seed, last, h.Loss)
					}
					last = h.Loss
				}
			}
		}
	}
}

// One iteration by hand: the hidden layer sees the old forward pass and the new output weights.
func TestSweepUsesTheUpdatedWeightsAbove(t *testing.T) {
	g, data := cvnn.Sigmoid(), cvnn.XOR()
	net := paperNet(g, 3)
	w, want := net.Weights(), net.Weights()
	for j, d := range Must(net.LayerDerivatives(data, 1)).Gradient {
		want[8+j] -= d
	}
	for j, d := range Must(net.LayerDerivatives(data, 0)).Gradient {
		want[j] -= d * cmplx.Conj(want[8+j/2]/w[8+j/2])
	}
	after := func(trainer func(*cvnn.Trainer) *cvnn.Trainer) (got []complex128) {
		net := paperNet(g, 3)
		Must(trainer(net.Train(data)).Method(cvnn.GradientDescent()).MaxIterations(1).OnIteration(func(cvnn.Record) { got = net.Weights() }).Run(t.Context()))
		return got
	}
	if off := distance(after((*cvnn.Trainer).Clone), want); off > 1e-14 {
		t.Errorf("the sweep is off by %g", off)
	}
	copy(want, w[:8])
	Check(t, net.SetWeights(want))
	for j, d := range Must(net.LayerDerivatives(data, 0)).Gradient {
		want[j] -= d
	}
	if off := distance(after((*cvnn.Trainer).RefreshForward), want); off > 1e-14 {
		t.Errorf("the refreshed sweep is off by %g", off)
	}
}

func TestOutcomes(t *testing.T) {
	line := func(x, y float64) (*cvnn.Network, *cvnn.Dataset) {
		return Must(cvnn.NewMLP(1).Dense(1, cvnn.Identity()).NoBias().Build()), Must(cvnn.FromSlices([][]float64{{x}, {x}}, [][]float64{{1}, {y}}))
	}
	for _, c := range []struct {
		want   cvnn.Outcome
		x, y   float64
		method cvnn.Method
		mu     float64
		limit  int
	}{
		{cvnn.Converged, 1, 1, cvnn.GradientDescent(), 1, 9},
		{cvnn.IterationLimit, 1, 1, cvnn.GradientDescent(), 0.01, 9},
		{cvnn.LocalMinimum, 1, 2, cvnn.GradientDescent(), 0.5, 30},
		{cvnn.LocalMinimum, 1, 2, cvnn.LevenbergMarquardt(), 1, 1000},
		{cvnn.BlowUp, 1, 1, cvnn.GradientDescent(), 100, 9},
		{cvnn.Undefined, 1, 1, cvnn.GradientDescent(), 100, 900},
		{cvnn.Singular, 0, 1, cvnn.PseudoNewton(), 1, 9},
	} {
		net, data := line(c.x, c.y)
		res := Must(net.Train(data).Method(c.method).Steplength(cvnn.Constant(c.mu)).MaxIterations(c.limit).Run(t.Context()))
		if res.Outcome != c.want || !(res.Loss <= res.InitialLoss) || res.Loss != Must(net.Loss(data)) {
			t.Errorf("want %v at the best weights, got %v", c.want, res)
		}
	}
}

func TestPlainLUMeetsZeroPivotsOnXOR(t *testing.T) {
	singular := map[bool]int{}
	for seed := range uint64(50) {
		for _, lu := range []bool{false, true} {
			trainer := paperNet(cvnn.SigmoidTaylor(3), seed).Train(cvnn.XOR()).Method(cvnn.PseudoNewton()).Tolerance(1e-3).MaxIterations(200)
			if lu {
				trainer.PlainLU()
			}
			if Must(trainer.Run(t.Context())).Outcome == cvnn.Singular {
				singular[lu]++
			}
		}
	}
	if singular[false] != 0 || singular[true] == 0 {
		t.Errorf("singular runs with and without LU: %v", singular)
	}
}

func TestValidationKeepsTheBestAndStops(t *testing.T) {
	net, validation := small(1), smooth(2, 200, 0.5)
	res := Must(net.Train(smooth(1, 30, 0.5)).Validate(validation).Patience(5).Run(t.Context()))
	best := slices.MinFunc(res.History, func(a, b cvnn.Record) int { return int(math.Copysign(1, a.ValidationLoss-b.ValidationLoss)) })
	if res.Outcome != cvnn.EarlyStopped || res.Iterations != best.Iteration+5 || Must(net.Loss(validation)) != best.ValidationLoss {
		t.Errorf("%v; the best was %+v", res, best)
	}
}

func TestWeightDecayIsRidgeRegression(t *testing.T) {
	data := Must(cvnn.FromSlices([][]complex128{{2}}, [][]complex128{{3i}}))
	for _, m := range allMethods()[1:8] {
		net := Must(cvnn.NewMLP(1).Dense(1, cvnn.Identity()).NoBias().Build())
		if res := Must(net.Train(data).Method(m).WeightDecay(2).Run(t.Context())); distance(net.Weights(), []complex128{1i}) > 1e-6 || math.Abs(res.Loss-1) > 1e-5 {
			t.Errorf("%v at %v; want the weight 6i/(4+2)", res, net.Weights())
		}
	}
}

func TestCancellingKeepsTheBestWeights(t *testing.T) {
	data := smooth(1, 600, 0.1)
	for _, m := range allMethods() {
		ctx, cancel := context.WithCancel(t.Context())
		net := small(1)
		res, err := net.Train(data).Method(m).OnIteration(func(r cvnn.Record) {
			if r.Iteration == 3 {
				cancel()
			}
		}).Run(ctx)
		if cancel(); !errors.Is(err, context.Canceled) || res.Outcome != cvnn.Cancelled || res.Iterations != 3 || math.Abs(Must(net.Loss(data))-res.Loss) > 1e-15 {
			t.Errorf("%v, %v", res, err)
		}
	}
}

func TestCancellingBeforeLargeMatricesHaveTheirMemory(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	net := Must(cvnn.NewMLP(2).Dense(500, cvnn.Sin()).Dense(1, cvnn.Identity()).Build())
	start := net.Weights()
	res, err := net.Train(smooth(1, 10, 0)).Method(cvnn.DampedNewton()).Run(ctx)
	if !errors.Is(err, context.Canceled) || res.Outcome != cvnn.Cancelled || distance(net.Weights(), start) != 0 {
		t.Errorf("%v, %v", res, err)
	}
	search := Must(newton.NewSearch(ctx, Must(net.Objective(smooth(1, 10, 0))), len(start), newton.DampedNewton(), nil))
	if step := search.Step(start); step.Outcome != newton.Cancelled {
		t.Errorf("a step is %+v", step)
	}
	lowest, err := newton.Minimize(ctx, Must(net.Objective(smooth(1, 10, 0))), start, newton.Settings{Direction: newton.DampedNewton()})
	if !errors.Is(err, context.Canceled) || lowest.Outcome != newton.Cancelled {
		t.Errorf("%v, %v", lowest, err)
	}
}

func TestTheDefaultGoesBySize(t *testing.T) {
	for _, c := range []struct {
		units, samples int
		want           string
	}{{4, 2001, "Levenberg-Marquardt"}, {600, 2001, "Gauss-Newton-CG"}, {30000, 40, "Levenberg-Marquardt"}} {
		net := Must(cvnn.NewMLP(2).Dense(c.units, cvnn.Sin()).Dense(1, cvnn.Identity()).Build())
		if res := Must(net.Train(smooth(1, c.samples, 0)).Tolerance(1e-2).Run(t.Context())); res.Method != c.want || res.Outcome != cvnn.Converged {
			t.Error(res)
		}
	}
}

func TestSmallIterationsDoNotAllocate(t *testing.T) {
	data := smooth(1, 64, 0.3)
	for _, m := range allMethods() {
		allocations := func(limit int) float64 {
			return testing.AllocsPerRun(3, func() {
				res := Must(small(1).Train(data).Method(m).Steplength(cvnn.Safeguarded(0.1)).MaxIterations(limit).DiscardHistory().Run(t.Context()))
				if res.Iterations != limit {
					t.Fatal(res)
				}
			})
		}
		if few, many := allocations(17), allocations(47); many > few+2 {
			t.Errorf("%v: 30 more iterations allocate %g times", m, many-few)
		}
	}
}
