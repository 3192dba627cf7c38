package cvnn_test

import (
	"context"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	. "example.com/cvnnlab/internal/testkit"
)

func ExampleTrainer_BayesianDecay() {
	data := smooth(1, 200, 0.1) // the noise has an RMS of 0.04
	net, _ := cvnn.NewMLP(2).Dense(8, cvnn.Sin()).Dense(1, cvnn.Identity()).Standardize(data).Build()
	res, _ := net.Train(data).BayesianDecay().MaxIterations(100).Run(context.Background())
	fmt.Printf("noise %.2f\n", res.Evidence.Noise[0])
	// Output: noise 0.04
}

// byDifferences returns the log evidence and γ at the precisions of e, from the network's predictions
// alone. Each of the parts of an output is a real measurement, and each part of a weight a real parameter.
func byDifferences(net *cvnn.Network, data *cvnn.Dataset, e *cvnn.Evidence, parts int) (log, gamma float64) {
	_, outputs := data.Dims()
	weights, total := data.Weights(), 0.0
	if weights == nil {
		weights = slices.Repeat([]float64{1}, data.Len())
	}
	for _, w := range weights {
		total += w
	}
	sigma := func(i int) float64 { return e.Noise[i%outputs] / math.Sqrt(float64(parts)) }
	residuals := func(w []complex128) (r []float64) {
		moved, targets := net.Clone(), values(data.Targets())
		Must(0, moved.SetWeights(w))
		for i, y := range values(Must(moved.Predict(data.Inputs()))) {
			scale := math.Sqrt(weights[i/outputs]/total*float64(data.Len())) / sigma(i)
			r = append(r, []float64{scale * real(y-targets[i]), scale * imag(y-targets[i])}[:parts]...)
		}
		return r
	}
	w := net.Weights()
	r := residuals(w)
	j := mat.NewDense(len(r), 2*len(w), nil)
	for c := range 2 * len(w) {
		up, down, h := slices.Clone(w), slices.Clone(w), []complex128{1e-6, 1e-6i}[c%2]
		up[c/2], down[c/2] = w[c/2]+h, w[c/2]-h
		above, below := residuals(up), residuals(down)
		for i := range r {
			j.Set(i, c, (above[i]-below[i])/2e-6)
		}
	}
	var svd mat.SVD
	svd.Factorize(j, mat.SVDNone)
	for _, s := range svd.Values(nil) {
		ratio := s * s / (2 * e.Alpha)
		log, gamma = log-math.Log1p(ratio)/2, gamma+ratio/(1+ratio)/2
	}
	for i, x := range r {
		log -= x*x/2 + math.Log(sigma(i/parts)*math.Sqrt(2*math.Pi))
	}
	for _, z := range w {
		log -= e.Alpha * real(z*cmplx.Conj(z))
	}
	return log, gamma
}

func TestTheEvidenceAgreesWithDifferences(t *testing.T) {
	for seed := range uint64(48) {
		rng := rand.New(rand.NewPCG(seed, 20))
		samples, outputs, parts := []int{9, 60}[seed%2], 1+rng.IntN(3), 2-int(seed/2%2)
		x, y := randomMatrix(rng, samples, 2), randomMatrix(rng, samples, outputs)
		for i, z := range values(y) {
			z = complex(math.Pow10(i%outputs), 0) * (0.2*z + cmplx.Exp(x.At(i/outputs, i%2)))
			values(y)[i] = complex(real(z), float64(parts-1)*imag(z))
		}
		data := Must(cvnn.NewDataset(x, y))
		if rng.IntN(2) == 0 {
			weights := make([]float64, samples)
			for i := range weights {
				weights[i] = 1 + 5*rng.Float64()
			}
			data = Must(data.Weighted(weights))
		}
		b := cvnn.NewMLP(2).Dense(6, []cvnn.Activation{cvnn.Sin(), cvnn.SplitTanh()}[seed/4%2]).Dense(outputs, cvnn.Identity()).Seed(seed)
		if rng.IntN(3) > 0 {
			b.Standardize(data)
		}
		res := Must(Must(b.Build()).Train(data).Loss([]cvnn.Loss{cvnn.RealPart(), cvnn.Squared()}[parts-1]).BayesianDecay().MaxIterations(15).Run(t.Context()))
		log, gamma := byDifferences(res.Network, data, res.Evidence, parts)
		if !(math.Abs(log-res.Evidence.Log) < 1e-3 && math.Abs(gamma-res.Evidence.EffectiveWeights) < 1e-3) {
			t.Errorf("seed %d: got %v, want %g and %g", seed, res, log, gamma)
		}
	}
}

// twoPorts returns a response, and beside it an isolated port.
func twoPorts(seed uint64) *cvnn.Dataset {
	rng := rand.New(rand.NewPCG(seed, 2))
	x, y := mat.NewCDense(200, 1, nil), randomMatrix(rng, 200, 2)
	for i := range 200 {
		f := 0.5 + 1.5*rng.Float64()
		x.Set(i, 0, complex(f, 0))
		y.Set(i, 0, 1/complex(1, 8*(f/0.9-0.9/f))+0.001*y.At(i, 0))
		y.Set(i, 1, 0.0001*y.At(i, 1))
	}
	return Must(cvnn.NewDataset(x, y))
}

func tanhFor(data *cvnn.Dataset) *cvnn.Network {
	in, out := data.Dims()
	return Must(cvnn.NewMLP(in).Dense(8, cvnn.Tanh()).Dense(out, cvnn.Identity()).Standardize(data).Build())
}

func TestBayesianDecayFindsEachOutputsNoise(t *testing.T) {
	data := twoPorts(1)
	res := Must(tanhFor(data).Train(data).BayesianDecay().MaxIterations(200).Run(t.Context()))
	for j, size := range []float64{0.001, 0.0001} {
		if ratio := res.Evidence.Noise[j] / (size / math.Sqrt(6)); math.Abs(ratio-1) > 0.1 || res.Advice != "" {
			t.Errorf("output %d has %g times its noise: %v", j, ratio, res)
		}
	}
}

func TestTheDecayOfTheEvidenceHasTheSameMinimum(t *testing.T) {
	data := smooth(1, 40, 0.2)
	net := Must(cvnn.NewMLP(2).Dense(3, cvnn.Sin()).Dense(1, cvnn.Identity()).Standardize(data).Build())
	res := Must(net.Train(data).BayesianDecay().Run(t.Context()))
	again := Must(net.Train(data).WeightDecay(res.Evidence.Decay).Run(t.Context()))
	if res.Outcome != cvnn.LocalMinimum || math.Abs(again.Loss/res.Loss-1) > 0.01 {
		t.Error(res, again)
	}
}

func TestBayesianDecayResumesAndIsCached(t *testing.T) {
	data, dir := twoPorts(1), t.TempDir()
	limited := func(n int) *cvnn.Trainer { return tanhFor(data).Train(data).BayesianDecay().MaxIterations(n) }
	want := Must(limited(30).Cache(dir).Run(t.Context()))
	Must(limited(16).Checkpoint(dir+"/run", 0).Run(t.Context()))
	cached := Must(limited(30).Cache(dir).Run(t.Context()))
	for _, got := range []*cvnn.Result{Must(limited(30).Checkpoint(dir+"/run", 0).Run(t.Context())), cached} {
		if !cached.Cached || !slices.Equal(got.Network.Weights(), want.Network.Weights()) || got.Evidence.Log != want.Evidence.Log {
			t.Errorf("got %v, want %v", got, want)
		}
	}
	if Must(tanhFor(data).Train(data).MaxIterations(30).Cache(dir).Run(t.Context())).Cached {
		t.Error("a plain run took the Bayesian one's result")
	}
}

func TestBayesianDecayOnClasses(t *testing.T) {
	data, classes := blobs(1, 120)
	net := Must(cvnn.NewMLP(30).Dense(6, cvnn.Identity()).Classes(classes).Standardize(data).Build())
	res := Must(net.Train(data).BayesianDecay().MaxIterations(30).Run(t.Context()))
	if fresh, _ := blobs(2, 600); res.Evidence.Noise != nil || !(res.Evidence.Log < 0) || Must(net.Evaluate(fresh)).Accuracy < 0.85 {
		t.Error(res, Must(net.Evaluate(fresh)))
	}
}

func TestBayesianDecayRefusesWhatItCannotDo(t *testing.T) {
	trainer := func() *cvnn.Trainer { return small(1).Train(smooth(1, 50, 0.5)).BayesianDecay() }
	for phrase, wrong := range map[string]*cvnn.Trainer{
		"leave out WeightDecay": trainer().WeightDecay(1), "Huber": trainer().Loss(cvnn.Huber(1)),
		"not Adam": trainer().Method(cvnn.Adam(8)), "MemoryLimit": trainer().Method(cvnn.LBFGS()).MemoryLimit(1000),
	} {
		WantError(t, ErrorOf(wrong.Run(t.Context())), phrase)
	}
}
