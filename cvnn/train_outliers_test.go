package cvnn_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"example.com/cvnnlab/cvnn"
	. "example.com/cvnnlab/internal/testkit"
)

// withSpike returns 80 samples of exp(z)/(3-z), and of z² if there are two outputs. The first target of row 3 is off by spike.
func withSpike(seed uint64, outputs int, noise float64, spike complex128) *cvnn.Dataset {
	rng := rand.New(rand.NewPCG(seed, 1))
	var x, y [][]complex128
	for range 80 {
		z, e := complex(2*rng.Float64()-1, 2*rng.Float64()-1), complex(noise*rng.NormFloat64(), noise*rng.NormFloat64())
		x, y = append(x, []complex128{z}), append(y, []complex128{cmplx.Exp(z)/(3-z) + e, z*z + e}[:outputs])
	}
	y[3][0] += spike
	return Must(cvnn.FromSlices(x, y))
}

func threeUnits(data *cvnn.Dataset, standardize bool) *cvnn.Network {
	_, outputs := data.Dims()
	b := cvnn.NewMLP(1).Dense(3, cvnn.Tanh()).Dense(outputs, cvnn.Identity())
	if standardize {
		b.Standardize(data)
	}
	return Must(b.Build())
}

func wantCloseFit(t *testing.T, res *cvnn.Result, outputs int) {
	t.Helper()
	if nmse := Must(res.Network.Evaluate(withSpike(9, outputs, 0, 0))).Outputs()[0].NMSE; !(nmse < -32) {
		t.Errorf("%.1f dB: %v", nmse, res)
	}
}

func TestHuberFitsBesideAnOutlierOfAnySizeOrNamesIt(t *testing.T) {
	for outputs := 1; outputs <= 2; outputs++ {
		for _, standardize := range []bool{false, true} {
			for _, spike := range []complex128{100, 1000i, 1e10, 9.9e37} {
				data := withSpike(1, outputs, 0.02, spike)
				net := threeUnits(data, standardize)
				res := Must(net.Train(data).Validate(withSpike(2, outputs, 0.02, 0)).Loss(cvnn.Huber(0.05)).Run(t.Context()))
				if res.Outcome == cvnn.Converged || Must(net.Loss(data)) != res.Loss {
					t.Error(spike, res)
				}
				if spike == 9.9e37 {
					wantAdvice(t, res, "row 3", "weight 0")
					continue
				}
				wantAdvice(t, res)
				wantCloseFit(t, res, outputs)
			}
		}
	}
}

func TestATrainedNetworkKeepsScalesThatOutliersSet(t *testing.T) {
	data := withSpike(1, 1, 0.02, 1000)
	net := threeUnits(data, true)
	Must(net.Train(withSpike(1, 1, 0.02, 0)).MaxIterations(20).Run(t.Context()))
	Check(t, net.SetLoss(cvnn.Huber(0.05)))
	before := Must(net.Loss(data))
	res := Must(net.Train(data).MaxIterations(1).Run(t.Context()))
	if wantAdvice(t, res, "scale of output 0"); res.InitialLoss != before {
		t.Error(before, res.InitialLoss)
	}
}

func TestARescaledRunResumes(t *testing.T) {
	data, path := withSpike(1, 2, 0.02, 1000), t.TempDir()+"/run"
	train := func(net *cvnn.Network, limit int) *cvnn.Trainer {
		return net.Train(data).Loss(cvnn.Huber(0.05)).MaxIterations(limit)
	}
	net := threeUnits(data, true)
	Must(train(net, 2).Checkpoint(path, 0).Run(t.Context()))
	Must(train(net, 4).Checkpoint(path, 0).Run(t.Context()))
	got, want := Must(train(threeUnits(data, true), 6).Checkpoint(path, 0).Run(t.Context())), Must(train(threeUnits(data, true), 6).Run(t.Context()))
	if !slices.Equal(got.Network.Weights(), want.Network.Weights()) {
		t.Error(got, want)
	}
}

// Release 52f1ba1 called this run converged at its start, with scales that the outlier set.
func TestAReleasedCheckpointWithAnOutlierGoesOn(t *testing.T) {
	data := Must(cvnn.NewDataset(cvnn.Column([]int{0, 1, 2, 3, 4, 5, 6, 7}), cvnn.Column([]float64{0, 1, 4, 1 << 40, 16, 25, 36, 49})))
	net := Must(cvnn.NewMLP(1).Dense(1, cvnn.Identity()).Init(cvnn.Uniform(0.125)).Standardize(data).Build())
	path := File(t, "run.json", string(Must(os.ReadFile("testdata/run-v1-outlier.json"))))
	res := Must(net.Train(data).Loss(cvnn.Huber(0.25)).MaxIterations(4).Checkpoint(path, 0).Run(t.Context()))
	if wantAdvice(t, res, "scale of output 0"); res.Iterations != 4 || !(res.Loss < res.InitialLoss) {
		t.Error(res)
	}
}

func TestTheBaselineIsTheLossOfTheBestConstant(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	for seed := range uint64(12) {
		data, weights := withSpike(seed, 1, 0.1, complex(math.Pow(3, float64(seed)), 0)), make([]float64, 80)
		for r := range weights {
			weights[r] = float64(rng.IntN(4))
		}
		data = Must(Must(cvnn.NewDataset(cvnn.Column(make([]int, 80)), data.Targets())).Weighted(weights))
		constant := Must(cvnn.NewMLP(1).Dense(1, cvnn.Identity()).Build()).Train(data).Loss(cvnn.Huber(math.Pow(10, float64(seed%6)-3)))
		if got, want := Must(constant.Describe()).Baseline, Must(constant.Run(t.Context())).Loss; !(math.Abs(got/want-1) < 1e-3) {
			t.Errorf("seed %d: got %g, want %g", seed, got, want)
		}
	}
}

func TestAValidationOutlierUnderHuberIsNoOverflow(t *testing.T) {
	data := withSpike(1, 1, 0.02, 0)
	for _, spike := range []complex128{1e4, 1e6, 1e9} {
		res := Must(threeUnits(data, true).Train(data).Validate(withSpike(2, 1, 0.02, spike)).Loss(cvnn.Huber(0.05)).Run(t.Context()))
		if wantAdvice(t, res, "nearly all from row 3", "its target 0"); res.Outcome != cvnn.EarlyStopped {
			t.Error(res)
		}
		wantCloseFit(t, res, 1)
	}
}

func TestAPinThatSpoilsAFitIsNamed(t *testing.T) {
	pinned := func(pin float64) *cvnn.Trainer {
		data := Must(withSpike(1, 1, 0.02, 0).Weighted(append([]float64{pin}, slices.Repeat([]float64{1}, 79)...)))
		return threeUnits(data, true).Train(data).MaxIterations(100)
	}
	run := func(tr *cvnn.Trainer) *cvnn.Result { return Must(tr.Run(t.Context())) }
	wantAdvice(t, run(pinned(1e3).WeightDecay(1e-5)), "12 times less", "WeightDecay")
	wantAdvice(t, run(pinned(1e6).WeightDecay(1e-5)), "1.1e+04 times less", "WeightDecay")
	wantAdvice(t, run(pinned(1e12).Method(cvnn.LBFGS())), "Use LevenbergMarquardt")
	wantAdvice(t, run(pinned(1e6).WeightDecay(1e-5/1.1e4)))
	wantAdvice(t, run(pinned(1e6)))
	wantAdvice(t, run(pinned(20).WeightDecay(1e-5)))
}

func ExampleNetwork_MedianError() {
	data := Must(cvnn.NewDataset(cvnn.Column([]int{1, 2, 3, 4, 5}), cvnn.Column([]float64{1.1, 2.1, 3.1, 4.1, 999})))
	net := Must(cvnn.NewMLP(1).Dense(1, cvnn.Identity()).Build())
	_ = net.SetWeights([]complex128{1, 0})
	fmt.Printf("%.2f\n", Must(net.MedianError(data)))
	// Output: 0.01
}
