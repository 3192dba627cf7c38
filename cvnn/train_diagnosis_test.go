package cvnn_test

import (
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/num"
	. "example.com/cvnnlab/internal/testkit"
)

// blobs returns six classes of 30 real features, some of which are mostly blank.
func blobs(seed uint64, samples int) (*cvnn.Dataset, *cvnn.Classes) {
	classes, rng := cvnn.NewClasses("a", "b", "c", "d", "e", "f"), rand.New(rand.NewPCG(seed, 3))
	centres := randomMatrix(rand.New(rand.NewPCG(0, 3)), 6, 30)
	x, labels := mat.NewCDense(samples, 30, nil), make([]string, samples)
	for i := range samples {
		labels[i] = classes.Labels[i%6]
		for j := range 30 {
			if j < 24 || rng.Float64() < 0.02 {
				x.Set(i, j, complex(2.5*real(centres.At(i%6, j))+rng.NormFloat64(), 0))
			}
		}
	}
	return Must(cvnn.NewDataset(x, Must(classes.OneHot(labels)))), classes
}

func TestInterpolatedNoiseIsNamed(t *testing.T) {
	data := smooth(1, 20, 0.1)
	wantAdvice(t, Must(standardisedSin(data).Train(data).Run(t.Context())), "pass through", "BayesianDecay")
	wantAdvice(t, Must(standardisedSin(data).Train(data).BayesianDecay().MaxIterations(60).Run(t.Context())))
	wantAdvice(t, Must(small(1).Train(cvnn.XOR()).Run(t.Context())))
}

func TestBayesianDecayNamesItsOwnInterpolation(t *testing.T) {
	data := smooth(1, 10, 0)
	res := Must(standardisedSin(data).Train(data).BayesianDecay().Run(t.Context()))
	wantAdvice(t, res, "effective weights pass through")
}

func standardisedSin(data *cvnn.Dataset) *cvnn.Network {
	return Must(cvnn.NewMLP(2).Dense(12, cvnn.Sin()).Dense(1, cvnn.Identity()).Standardize(data).Build())
}

func TestLearningLittleIsNamed(t *testing.T) {
	f := num.Linspace(0, 250, 500)
	data := Must(cvnn.NewDataset(num.Stack(f), num.Stack(num.Map(f, func(f float64) complex128 { return cmplx.Rect(1, -f) }))))
	train, validation, _, _ := data.Shuffle(0).Split(0.7, 0.3)
	wantAdvice(t, Must(tanhFor(train).Train(train).Validate(validation).Run(t.Context())), "learnt little", "auto.Fit")
}

func TestAnOutputOfNoiseIsNamed(t *testing.T) {
	data := twoPorts(1)
	wantAdvice(t, Must(tanhFor(data).Train(data).Validate(twoPorts(2)).Run(t.Context())), "Output 1", "only noise")
	wantAdvice(t, Must(tanhFor(data).Train(data).MaxIterations(100).Run(t.Context())), "Output 1", "only noise")
}

func TestPolesAmongRealFeaturesAreNamed(t *testing.T) {
	data, classes := blobs(1, 300)
	validation, _ := blobs(2, 150)
	run := func(g cvnn.Activation) *cvnn.Result {
		net := Must(cvnn.NewMLP(30).Dense(4, g).Dense(6, cvnn.Identity()).Classes(classes).Standardize(data).Build())
		return Must(net.Train(data).Validate(validation).MaxIterations(30).Run(t.Context()))
	}
	wantAdvice(t, run(cvnn.Tanh()), "poles of tanh", "SplitTanh")
	wantAdvice(t, run(cvnn.SplitTanh()))
}
