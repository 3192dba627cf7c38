package cvnn_test

import (
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	. "example.com/cvnnlab/internal/testkit"
)

func TestBuildReportsEveryMistake(t *testing.T) {
	_, err := cvnn.NewMLP(0).Dense(-1, nil).Dense(1, cvnn.SigmoidTaylor(-2)).Dense(1, cvnn.Polynomial()).Init(cvnn.Uniform(0)).Build()
	WantError(t, err, "1 input", "layer 0 needs", "layer 0 has a nil", "degree -2", "one coefficient", "Uniform")
	WantError(t, ErrorOf(cvnn.NewMLP(1).Build()), "one Dense layer")
	WantError(t, ErrorOf(cvnn.NewMLP(math.MaxInt).Dense(math.MaxInt, cvnn.Exp()).Build()), "limit")
	WantError(t, ErrorOf(cvnn.NewMLP(1).Dense(1, cvnn.Exp()).Standardize(cvnn.XOR()).Build()), "scaling is for 2 inputs")
}

func TestBadDataSaysWhere(t *testing.T) {
	var none *mat.CDense
	column := cvnn.Column([]float64{1, 2})
	WantError(t, ErrorOf(cvnn.NewDataset(none, &mat.CDense{})), "inputs are nil or empty", "targets are nil or empty")
	WantError(t, ErrorOf(cvnn.NewDataset(column, cvnn.Column([]float64{1, math.Inf(1)}))), "targets", "row 1, column 0")
	WantError(t, ErrorOf(cvnn.NewDataset(column, cvnn.Column([]int{1}))), "2 rows and the targets 1")
	WantError(t, ErrorOf(cvnn.FromSlices([][]float64{{1, 2}, {3}}, [][]complex128{{1}, {2}})), "row 1 of the inputs")
	net := small(1)
	WantError(t, ErrorOf(net.Predict(column)), "1 columns", "2 inputs")
	WantError(t, ErrorOf(net.Loss(nil)), "nil or empty")
	WantError(t, ErrorOf(net.LayerDerivatives(cvnn.XOR(), 2)), "no layer 2")
	WantError(t, net.SetWeights([]complex128{1}), "got 1 weights")
	WantError(t, net.SetWeights(append(net.Weights()[1:], cmplx.NaN())), "weight 24")
	WantError(t, ErrorOf((*cvnn.Network)(nil).Train(cvnn.XOR()).Run(t.Context())), "no network")
}

func TestSenselessSettings(t *testing.T) {
	train := func() *cvnn.Trainer { return small(1).Train(cvnn.XOR()) }
	for want, trainer := range map[string]*cvnn.Trainer{
		"Tolerance": train().Tolerance(math.NaN()), "MaxIterations": train().MaxIterations(0), "WeightDecay": train().WeightDecay(-1),
		"between 0 and 2": train().Steplength(cvnn.OneStepNewton(2)), "constant steplength": train().Steplength(cvnn.Constant(0)),
		"PlainLU is for": train().PlainLU(), "RefreshForward is for": train().RefreshForward(), "batch size": train().Method(cvnn.Adam(0)),
		"needs Validate": train().Patience(3), "Method was given nil": train().Method(nil),
		"in Validate":       train().Validate(Must(cvnn.FromMatrix(cvnn.XOR().Inputs(), 1))),
		"panicked: no":      train().OnIteration(func(cvnn.Record) { panic("no") }),
		"use GaussNewtonCG": Must(cvnn.NewMLP(2).Dense(5000, cvnn.Sin()).Dense(1, cvnn.Sin()).Build()).Train(smooth(1, 20000, 0)).Method(cvnn.LevenbergMarquardt()),
	} {
		WantError(t, ErrorOf(trainer.Run(t.Context())), want)
	}
}

func TestAPanicOnAWorkerBecomesAnError(t *testing.T) {
	g := cvnn.Custom("touchy", func(z complex128) (g, d1, d2 complex128) {
		if cmplx.Abs(z) > 4 {
			panic("too large")
		}
		return z, 1, 0
	})
	net := Must(cvnn.NewMLP(2).Dense(1, g).Init(cvnn.Uniform(100)).Build())
	WantError(t, ErrorOf(net.Loss(smooth(1, 3000, 0))), "too large")
}
