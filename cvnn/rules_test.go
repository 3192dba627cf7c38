package cvnn_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/cmplxs"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/experiment"
	"example.com/cvnnlab/cvnn/newton"
	. "example.com/cvnnlab/internal/testkit"
)

var armijo = cvnn.CustomSteplength("Armijo", func(l cvnn.Line) float64 {
	mu := 1.0
	for l.Value(mu) > l.Value(0)+1e-4*mu*l.Slope() {
		mu /= 2
	}
	return mu
})

func momentum(beta complex128) cvnn.Direction {
	return cvnn.CustomDirection("momentum", cvnn.GradientOnly, func(p cvnn.Point) []complex128 {
		velocity := p.State(0)
		for i, g := range p.Gradient {
			velocity[i] = beta*velocity[i] - g
		}
		return velocity
	})
}

func ExampleCustomSteplength() {
	vertex := cvnn.CustomSteplength("half way to the vertex", func(l cvnn.Line) float64 {
		return -0.5 * l.Slope() / math.Abs(l.Curvature())
	})
	res, err := paperNet(cvnn.Sigmoid(), 1).Train(cvnn.XOR()).Steplength(vertex).Tolerance(1e-3).Run(context.Background())
	fmt.Println(res.Steplength, res.Outcome, err)
	// Output: half way to the vertex converged <nil>
}

func ExampleCustomDirection() {
	pseudoNewton := cvnn.CustomDirection("my pseudo-Newton", cvnn.WithHessians, func(p cvnn.Point) []complex128 {
		cmplxs.Scale(-1, p.Gradient)
		return newton.MinimumNorm.Solve(p.Hww, nil, p.Gradient)
	})
	var weights [][]complex128
	for _, method := range []cvnn.Method{cvnn.LayerSweep(pseudoNewton), cvnn.PseudoNewton()} {
		trainer := paperNet(cvnn.SigmoidTaylor(3), 7).Train(cvnn.XOR()).Tolerance(1e-3)
		res := Must(trainer.Method(method).Steplength(cvnn.OneStepNewton(0.5)).Run(context.Background()))
		weights = append(weights, res.Network.Weights())
	}
	fmt.Println("the same as the paper's:", slices.Equal(weights[0], weights[1]))
	// Output: the same as the paper's: true
}

func TestRulesSeeTheRightNumbers(t *testing.T) {
	for _, wrap := range []func(cvnn.Direction) cvnn.Method{cvnn.WholeNetwork, cvnn.LayerSweep} {
		calls := 0
		direction := cvnn.CustomDirection("d", cvnn.WithHessians, func(p cvnn.Point) []complex128 {
			got, v := slices.Concat(p.GaussNewtonProduct(p.Gradient), p.Product(p.Gradient)), p.Gradient
			for r := range v {
				for c := range v {
					got[r] -= p.Hww.At(r, c) * v[c]
					got[len(v)+r] -= p.Hww.At(r, c)*v[c] + p.Hwbarw.At(r, c)*cmplx.Conj(v[c])
				}
			}
			if calls++; cmplxs.Norm(got, 2) > 1e-12 {
				t.Error("the products are off by", cmplxs.Norm(got, 2))
			}
			cmplxs.Scale(-1, v)
			return v
		})
		steplength := cvnn.CustomSteplength("s", func(l cvnn.Line) float64 {
			const h = 1e-4
			slope, curvature := (l.Value(h)-l.Value(-h))/(2*h), (l.Value(h)-2*l.Value(0)+l.Value(-h))/(h*h)
			if math.Abs(slope-l.Slope())+math.Abs(curvature-l.Curvature()) > 1e-6 {
				t.Error(slope, l.Slope(), curvature, l.Curvature())
			}
			return 0.1
		})
		trainer := small(1).Train(smooth(1, 30, 0)).Method(wrap(direction)).Steplength(steplength).WeightDecay(0.01).MaxIterations(2)
		if wrap(direction) == cvnn.LayerSweep(direction) {
			trainer.RefreshForward()
		}
		if Must(trainer.Run(t.Context())); calls < 2 {
			t.Error(calls, "calls")
		}
	}
}

func TestRulesServeExperimentsAndMinimize(t *testing.T) {
	config := experiment.XORConfig("mine", cvnn.Sigmoid(), cvnn.WholeNetwork(momentum(0.9)))
	if s := Must(experiment.New(config).Trials(10).Cache(t.TempDir()).Run(t.Context())).Series[0].Summary(); s.Successes < 5 {
		t.Errorf("%+v", s)
	}
	split := paperNet(cvnn.SplitTanh(), 1)
	if res := Must(newton.Minimize(t.Context(), Must(split.Objective(cvnn.XOR())), split.Weights(), newton.Settings{})); res.Value > 0.2 || res.Iterations == 0 {
		t.Error(res)
	}
	f := newton.Problem{Func: func(z []complex128) float64 { return real((z[0] - 3i) * cmplx.Conj(z[0]-3i)) }}
	res := Must(newton.Minimize(t.Context(), f, []complex128{1}, newton.Settings{Direction: momentum(0.1), Steplength: armijo}))
	if res.Outcome != newton.Converged || cmplx.Abs(res.Z[0]-3i) > 1e-6 {
		t.Error(res)
	}
}

func TestARulesStateLastsInACheckpointAndItsCodeIsNeverConfused(t *testing.T) {
	dir := t.TempDir()
	trainer := func(beta complex128, limit int) *cvnn.Trainer {
		return small(1).Train(smooth(1, 30, 0)).Method(cvnn.LayerSweep(momentum(beta))).Steplength(cvnn.Constant(0.1)).MaxIterations(limit)
	}
	weights := func(trainer *cvnn.Trainer) []complex128 { return Must(trainer.Run(t.Context())).Network.Weights() }
	weights(trainer(0.9, 4).Checkpoint(dir+"/run", 0))
	want := weights(trainer(0.9, 9).Cache(dir))
	if !slices.Equal(weights(trainer(0.9, 9).Checkpoint(dir+"/run", 0)), want) || slices.Equal(weights(trainer(0.5, 9).Cache(dir)), want) {
		t.Error("the resumed run differs, or the cache gave another rule's result")
	}
	WantError(t, ErrorOf(trainer(0.5, 9).Checkpoint(dir+"/run", 0).Run(t.Context())), "rule")
	WantError(t, ErrorOf(trainer(0.5, 9).Fingerprint()), "no fingerprint")
}

func TestAFaultyRuleIsAnErrorOrAnOutcome(t *testing.T) {
	direction := func(rule func(cvnn.Point) []complex128) *cvnn.Trainer {
		return paperNet(cvnn.SplitTanh(), 1).Train(cvnn.XOR()).Method(cvnn.WholeNetwork(cvnn.CustomDirection("mine", cvnn.GradientOnly, rule)))
	}
	steplength := func(rule func(cvnn.Line) float64) *cvnn.Trainer {
		return small(1).Train(cvnn.XOR()).Steplength(cvnn.CustomSteplength("mine", rule))
	}
	for want, trainer := range map[string]*cvnn.Trainer{
		`steplength "mine": oops`: steplength(func(cvnn.Line) float64 { panic("oops") }),
		"1 values for 12":         direction(func(p cvnn.Point) []complex128 { return p.Z[:1] }),
		"use GaussNewtonProduct":  direction(func(p cvnn.Point) []complex128 { return p.Product(p.Z) }),
		"direction needs a name":  direction(nil),
		"steplength needs a name": steplength(nil),
		"was given nil":           small(1).Train(cvnn.XOR()).Method(cvnn.LayerSweep(nil)),
	} {
		WantError(t, ErrorOf(trainer.Run(t.Context())), want)
	}
	for want, trainer := range map[cvnn.Outcome]*cvnn.Trainer{
		cvnn.Undefined:    steplength(func(cvnn.Line) float64 { return math.NaN() }),
		cvnn.LocalMinimum: steplength(func(cvnn.Line) float64 { return 0 }),
		cvnn.Singular:     direction(func(cvnn.Point) []complex128 { return nil }),
	} {
		if res := Must(trainer.Run(t.Context())); res.Outcome != want || strings.Contains(res.Advice, "your own rule") != (want == cvnn.Undefined) {
			t.Error(res)
		}
	}
	ctx, cancel := context.WithCancel(t.Context())
	res, err := steplength(func(l cvnn.Line) float64 {
		for cancel(); ; {
			l.Value(1)
		}
	}).Run(ctx)
	if !errors.Is(err, context.Canceled) || res.Outcome != cvnn.Cancelled {
		t.Error(res, err)
	}
}

func TestThePapersSteplengthByHandAgreesUnderRefreshForward(t *testing.T) {
	byHand := cvnn.CustomSteplength("by hand", func(l cvnn.Line) float64 { return -0.5 * l.Slope() / l.Curvature() })
	lossAfter := func(s cvnn.Steplength) float64 {
		trainer := small(1).Train(cvnn.XOR()).Method(cvnn.PseudoNewton()).Steplength(s).RefreshForward()
		return Must(trainer.MaxIterations(2).Run(t.Context())).History[1].Loss
	}
	if got, want := lossAfter(byHand), lossAfter(cvnn.OneStepNewton(0.5)); !(math.Abs(got/want-1) < 1e-9) {
		t.Errorf("the loss is %v, want %v", got, want)
	}
}
