package cvnn_test

import (
	"encoding/json"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/newton"
	. "example.com/cvnnlab/internal/testkit"
)

type pairs [][2]float64

func (p pairs) complex() (out []complex128) {
	for _, v := range p {
		out = append(out, complex(v[0], v[1]))
	}
	return out
}

func matrixOf(rows []pairs) *mat.CDense {
	return mat.NewCDense(len(rows), len(rows[0]), slices.Concat(rows...).complex())
}

var activations = map[string]cvnn.Activation{
	"identity": cvnn.Identity(), "sigmoid": cvnn.Sigmoid(), "sigmoid_taylor3": cvnn.SigmoidTaylor(3),
	"tanh": cvnn.Tanh(), "exp": cvnn.Exp(), "sin": cvnn.Sin(), "sinh": cvnn.Sinh(), "sech": cvnn.Sech(),
	"complex_quadratic": cvnn.Polynomial(0.1i, 1-0.5i, 0.2+0.3i),
}

// The reference values come from PyTorch's autograd.
func TestDerivativesMatchAutograd(t *testing.T) {
	var cases []struct {
		Sizes                                 []int
		Activations                           []string
		Bias                                  bool
		Loss                                  float64
		Weights, Gradient                     pairs
		Inputs, Targets, Outputs, Hww, Hwbarw []pairs
	}
	if err := json.Unmarshal(Must(os.ReadFile("testdata/derivatives.json")), &cases); err != nil || len(cases) != 3 {
		t.Fatal(len(cases), err)
	}
	for _, c := range cases {
		b := cvnn.NewMLP(c.Sizes[0])
		for p, name := range c.Activations {
			b.Dense(c.Sizes[p+1], activations[name])
		}
		if !c.Bias {
			b.NoBias()
		}
		net, data := Must(b.Build()), Must(cvnn.NewDataset(matrixOf(c.Inputs), matrixOf(c.Targets)))
		if err := net.SetWeights(c.Weights.complex()); err != nil {
			t.Fatal(err)
		}
		d := Must(net.Derivatives(data))
		for what, off := range map[string]float64{
			"loss":     math.Abs(Must(net.Loss(data)) - c.Loss),
			"outputs":  distance(values(Must(net.Predict(data.Inputs()))), values(matrixOf(c.Outputs))),
			"gradient": distance(d.Gradient, c.Gradient.complex()),
			"Hww":      distance(values(d.Hww), values(matrixOf(c.Hww))),
			"Hwbarw":   distance(values(d.Hwbarw), values(matrixOf(c.Hwbarw))),
		} {
			if !(off <= 1e-10) {
				t.Errorf("%v: %s is off by %g", net, what, off)
			}
		}
	}
}

func randomProblem(seed uint64) (*cvnn.Network, *cvnn.Dataset, *rand.Rand) {
	rng := rand.New(rand.NewPCG(seed, 2))
	names := []string{"identity", "sigmoid", "sigmoid_taylor3", "tanh", "exp", "sin", "sinh", "sech", "complex_quadratic"}
	inputs, outputs := 1+rng.IntN(4), 0
	b := cvnn.NewMLP(inputs).Init(cvnn.Uniform(0.3)).Seed(seed)
	for range 1 + rng.IntN(4) {
		outputs = 1 + rng.IntN(4)
		b.Dense(outputs, activations[names[rng.IntN(len(names))]])
	}
	samples := []int{1, 3, 4, 9, 40, 300, 700}[rng.IntN(7)]
	data := Must(cvnn.NewDataset(randomMatrix(rng, samples, inputs), randomMatrix(rng, samples, outputs)))
	if rng.IntN(2) == 0 {
		b.NoBias()
	}
	if rng.IntN(3) == 0 {
		b.Standardize(data)
	}
	return Must(b.Build()), data, rng
}

func TestRandomNetworksMatchFiniteDifferences(t *testing.T) {
	for seed := range uint64(100) {
		net, data, _ := randomProblem(seed)
		if report := Must(net.CheckDerivatives(data)); !report.OK() {
			t.Errorf("seed %d, %v: %v", seed, net, report)
		}
	}
}

func TestLayerDerivativesAreDiagonalBlocks(t *testing.T) {
	for seed := range uint64(50) {
		net, data, _ := randomProblem(seed)
		whole := Must(net.Derivatives(data))
		for p, l := range net.Layers() {
			d, from, to := Must(net.LayerDerivatives(data, p)), l.Offset, l.Offset+l.Size()
			if distance(d.Gradient, whole.Gradient[from:to]) > 1e-12 ||
				!mat.CEqualApprox(d.Hww, whole.Hww.Slice(from, to, from, to), 1e-12) ||
				!mat.CEqualApprox(d.Hwbarw, whole.Hwbarw.Slice(from, to, from, to), 1e-12) {
				t.Errorf("seed %d, %v: layer %d differs from its block", seed, net, p)
			}
		}
	}
}

func TestMatrixFreePassesMatchTheHessians(t *testing.T) {
	for seed := range uint64(50) {
		net, data, rng := randomProblem(seed)
		d, f, w := Must(net.Derivatives(data)), Must(net.Objective(data)), net.Weights()
		v := values(randomMatrix(rng, 1, len(w)))
		gaussNewton, exact, got := make([]complex128, len(w)), make([]complex128, len(w)), make([]complex128, len(w))
		var slope, curvature float64
		for r := range w {
			for c := range w {
				gaussNewton[r] += d.Hww.At(r, c) * v[c]
				exact[r] += d.Hww.At(r, c)*v[c] + d.Hwbarw.At(r, c)*cmplx.Conj(v[c])
			}
			slope += 2 * real(cmplx.Conj(d.Gradient[r])*v[r])
			curvature += 2 * real(cmplx.Conj(v[r])*exact[r])
		}
		if f.Product(got, w, v, false); !(distance(got, gaussNewton) < 1e-10) {
			t.Errorf("seed %d: Hww·v is off by %g", seed, distance(got, gaussNewton))
		}
		if f.Product(got, w, v, true); !(distance(got, exact) < 1e-10) {
			t.Errorf("seed %d: the exact product is off by %g", seed, distance(got, exact))
		}
		if e, s, c := f.Taylor(w, v); !(math.Abs(e-d.Loss)+math.Abs(s-slope)+math.Abs(c-curvature) < 1e-10) {
			t.Errorf("seed %d: Taylor gives %g, %g, %g; want %g, %g, %g", seed, e, s, c, d.Loss, slope, curvature)
		}
	}
}

func TestVerifyCatchesWrongDerivatives(t *testing.T) {
	net, data := small(1), smooth(1, 20, 1)
	for name, spoil := range map[string]func(*cvnn.Derivatives){
		"gradient": func(d *cvnn.Derivatives) { d.Gradient[1] += 1e-4 },
		"Hww":      func(d *cvnn.Derivatives) { d.Hww.Conj(d.Hww) },
		"Hwbarw":   func(d *cvnn.Derivatives) { d.Hwbarw.Set(0, 1, cmplx.NaN()) },
	} {
		d := Must(net.LayerDerivatives(data, 0))
		if spoil(d); Must(net.Verify(data, d, 1e-6)).OK() {
			t.Errorf("a wrong %s passed", name)
		}
	}
}

func TestHiddenLayerIsSingularOnXOR(t *testing.T) {
	d := Must(paperNet(cvnn.Sigmoid(), 1).LayerDerivatives(cvnn.XOR(), 0))
	eigen, _, err := d.Eigenvalues()
	if err != nil || len(eigen) != 8 || math.Abs(eigen[4]) > 1e-14*eigen[7] || eigen[5] < 1e-8*eigen[7] {
		t.Errorf("want rank 3, got eigenvalues %v, %v", eigen, err)
	}
	delta := Must(d.Direction(newton.PseudoNewton(newton.MinimumNorm)))
	for r, residual := range d.Gradient {
		for c := range delta {
			residual += d.Hww.At(r, c) * delta[c]
		}
		if !(cmplx.Abs(residual) < 1e-12) {
			t.Errorf("equation %d is off by %v", r, residual)
		}
	}
}

func TestResultsDoNotDependOnCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	data := smooth(1, 5000, 0.1)
	for _, m := range []cvnn.Method{cvnn.DampedNewton(), cvnn.NewtonCG(), cvnn.PseudoNewton()} {
		var first []complex128
		for _, cores := range []int{1, 2, 5} {
			runtime.GOMAXPROCS(cores)
			net := Must(cvnn.NewMLP(2).Dense(10, cvnn.Sin()).Dense(10, cvnn.Sin()).Dense(1, cvnn.Identity()).Build())
			Must(net.Train(data).Method(m).MaxIterations(2).Run(t.Context()))
			if first == nil {
				first = net.Weights()
			} else if !slices.Equal(first, net.Weights()) {
				t.Errorf("%v gives other weights on %d cores", m, cores)
			}
		}
	}
}
