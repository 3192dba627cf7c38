package cvnn_test

import (
	"math/cmplx"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	. "example.com/cvnnlab/internal/testkit"
)

func randomMatrix(rng *rand.Rand, rows, cols int) *mat.CDense {
	values := make([]complex128, rows*cols)
	for i := range values {
		values[i] = complex(rng.Float64()-0.5, rng.Float64()-0.5)
	}
	return mat.NewCDense(rows, cols, values)
}

// smooth returns samples of a holomorphic function of two variables, with noise.
func smooth(seed uint64, samples int, noise float64) *cvnn.Dataset {
	rng := rand.New(rand.NewPCG(seed, 1))
	x, y := randomMatrix(rng, samples, 2), randomMatrix(rng, samples, 1)
	for i := range samples {
		y.Set(i, 0, cmplx.Sin(2*x.At(i, 0))*x.At(i, 1)+complex(noise, 0)*y.At(i, 0))
	}
	return Must(cvnn.NewDataset(x, y))
}

func small(seed uint64) *cvnn.Network {
	return Must(cvnn.NewMLP(2).Dense(6, cvnn.Tanh()).Dense(1, cvnn.Identity()).Seed(seed).Build())
}

func paperNet(g cvnn.Activation, seed uint64) *cvnn.Network {
	return Must(cvnn.NewMLP(2).Dense(4, g).Dense(1, g).NoBias().Init(cvnn.Uniform(1)).Seed(seed).Build())
}

func distance(a, b []complex128) (most float64) {
	if len(a) != len(b) {
		panic("lengths differ")
	}
	for i := range a {
		most = max(most, cmplx.Abs(a[i]-b[i]))
	}
	return most
}

func values(m *mat.CDense) []complex128 { return m.RawCMatrix().Data }

func allMethods() []cvnn.Method {
	return []cvnn.Method{
		cvnn.GradientDescent(), cvnn.Newton(), cvnn.PseudoNewton(), cvnn.LevenbergMarquardt(), cvnn.DampedNewton(),
		cvnn.NewtonCG(), cvnn.GaussNewtonCG(), cvnn.LBFGS(), cvnn.Adam(16),
	}
}
