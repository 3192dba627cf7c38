package cvnn_test

import (
	"encoding/json"
	"errors"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	. "example.com/cvnnlab/internal/testkit"
)

func cubicPowerAt(z complex128) (g, byZ, byConj complex128) {
	return z - 0.2i*z*z*cmplx.Conj(z), 1 - 0.4i*z*cmplx.Conj(z), -0.2i * z * z
}

func anyActivations() []cvnn.Activation {
	return []cvnn.Activation{
		cvnn.SplitTanh(), cvnn.SplitReLU(), cvnn.AmplitudeTanh(), cvnn.ModReLU(-0.3), cvnn.Cardioid(),
		cvnn.CustomWirtinger("cubic power", cubicPowerAt), cvnn.Sin(),
	}
}

var losses = map[string]cvnn.Loss{"squared": cvnn.Squared(), "real part": cvnn.RealPart(), "Huber": cvnn.Huber(0.8), "cross-entropy": cvnn.CrossEntropy()}

func joined(parts []float64) (z []complex128) {
	for pair := range slices.Chunk(parts, 2) {
		z = append(z, complex(pair[0], pair[1]))
	}
	return z
}

// testdata/gauss_newton.py describes the file.
func TestGaussNewtonMatricesMatchJAX(t *testing.T) {
	var cases []struct {
		Activations                        []string
		Kind                               string
		Loss                               float64
		W, X, D, Weights, Gradient, Matrix []float64
	}
	Check(t, json.Unmarshal(Must(os.ReadFile("testdata/gauss_newton.json")), &cases))
	for _, c := range cases {
		builder, all := cvnn.NewMLP(2), anyActivations()
		for p, name := range c.Activations {
			builder.Dense([]int{2, 2, 3}[p], all[slices.IndexFunc(all, func(g cvnn.Activation) bool { return g.String() == name })])
		}
		net := Must(builder.Build())
		Check(t, errors.Join(net.SetWeights(joined(c.W)), net.SetLoss(losses[c.Kind])))
		data := Must(Must(cvnn.NewDataset(mat.NewCDense(5, 2, joined(c.X)), mat.NewCDense(5, 3, joined(c.D)))).Weighted(c.Weights))
		d := Must(net.Derivatives(data))
		off, matrix, k := math.Abs(d.Loss-c.Loss), Must(d.RealHessian()), 0
		for i, g := range joined(c.Gradient) {
			off = max(off, cmplx.Abs(2*d.Gradient[i]-g))
		}
		for r := range len(c.W) {
			for col := range r + 1 {
				off, k = max(off, math.Abs(matrix.At(r, col)-c.Matrix[k]), math.Abs(matrix.At(col, r)-c.Matrix[k])), k+1
			}
		}
		if !(off < 1e-10) || !d.GaussNewton || slices.Max(c.Matrix) < 1e-3 {
			t.Errorf("%v under %s: off by %.1e in %.1e", c.Activations, c.Kind, off, slices.Max(c.Matrix))
		}
	}
}

// suited returns data with targets that a loss takes.
func suited(loss cvnn.Loss, x, y *mat.CDense) *cvnn.Dataset {
	rows, cols := y.Dims()
	for i := range rows * cols {
		if loss == cvnn.RealPart() {
			values(y)[i] = complex(real(values(y)[i]), 0)
		} else if loss == cvnn.CrossEntropy() {
			values(y)[i] = map[bool]complex128{true: 1}[int(float64(cols)*(real(x.At(i/cols, 0))+0.5)) == i%cols]
		}
	}
	return Must(cvnn.NewDataset(x, y))
}

func randomWeights(rng *rand.Rand, data *cvnn.Dataset) *cvnn.Dataset {
	weights := make([]float64, data.Len())
	for i := range weights {
		weights[i] = 0.1 + rng.Float64()
	}
	return Must(data.Weighted(weights))
}

func TestRandomMixedNetworksMatchDifferences(t *testing.T) {
	for seed := range uint64(60) {
		rng, all := rand.New(rand.NewPCG(seed, 5)), append(anyActivations(), cvnn.Identity(), cvnn.Tanh())
		loss := []cvnn.Loss{cvnn.Squared(), cvnn.RealPart(), cvnn.Huber(0.3), cvnn.CrossEntropy()}[seed%4]
		inputs, outputs, samples := 1+rng.IntN(9), 2+rng.IntN(2), []int{3, 30, 300}[rng.IntN(3)]
		data := randomWeights(rng, suited(loss, randomMatrix(rng, samples, inputs), randomMatrix(rng, samples, outputs)))
		builder := cvnn.NewMLP(inputs).Seed(seed).Init(cvnn.Uniform(0.3)).Standardize(data)
		for depth := rng.IntN(3); depth > 0; depth-- {
			builder.Dense([]int{1, 3, 18 / depth / depth}[rng.IntN(3)], all[rng.IntN(len(all))])
		}
		net := Must(builder.Dense(outputs, all[rng.IntN(len(all))]).Build())
		Check(t, net.SetLoss(loss))
		d := Must(net.Derivatives(data))
		if report := Must(net.Verify(data, d, 1e-7)); report.Gradient > 1e-5 {
			t.Errorf("seed %d, %v under %v: %v", seed, net, loss, report)
		}
		n := len(d.Gradient)
		f, v, product := Must(net.Objective(data)), values(randomMatrix(rng, n, 1)), make([]complex128, n)
		f.Product(product, net.Weights(), v, true)
		_, slope, curvature := f.Taylor(net.Weights(), v)
		for r := range n { // the three ways to the matrix must agree
			slope, curvature = slope-2*real(cmplx.Conj(v[r])*d.Gradient[r]), curvature-2*real(cmplx.Conj(v[r])*product[r])
			for c := range n {
				product[r] -= d.Hww.At(r, c)*v[c] + d.Hwbarw.At(r, c)*cmplx.Conj(v[c])
			}
		}
		top := Must(net.LayerDerivatives(data, len(net.Layers())-1))
		block := mat.CEqualApprox(top.Hwbarw, d.Hwbarw.Slice(top.Offset, n, top.Offset, n), 1e-12)
		if off := max(math.Abs(slope), math.Abs(curvature), distance(product, make([]complex128, n))); !(off < 1e-9) || !block {
			t.Errorf("seed %d, %v under %v: off by %.1e", seed, net, loss, off)
		}
	}
}

func TestTheGaussNewtonMatrixIsTheHessianAtAnExactFit(t *testing.T) {
	net := Must(cvnn.NewMLP(2).Dense(3, cvnn.SplitTanh()).Dense(2, cvnn.Sin()).Dense(2, cvnn.AmplitudeTanh()).Init(cvnn.Uniform(0.5)).Build())
	x := smooth(1, 20, 0).Inputs()
	data := Must(cvnn.NewDataset(x, Must(net.Predict(x))))
	d := Must(net.Derivatives(data))
	if d.GaussNewton = false; !Must(net.Verify(data, d, 1e-6)).OK() {
		t.Error(Must(net.Verify(data, d, 1e-6)))
	}
}

func TestAWeightCountsAsRepeatedSamples(t *testing.T) {
	x, y := [][]complex128{{0.1, 1i}, {0.5, -0.3}, {0.2i, 1}, {9, 9}}, [][]complex128{{1}, {2i}, {-1}, {1e9}}
	weighted := Must(Must(cvnn.FromSlices(x, y)).Weighted([]float64{2, 6, 2, 0})).Shuffle(1)
	repeated := Must(cvnn.FromSlices(append(x[:3:3], x[1], x[1]), append(y[:3:3], y[1], y[1])))
	var all [2][]complex128
	for i, data := range []*cvnn.Dataset{weighted, repeated} {
		net := Must(cvnn.NewMLP(2).Dense(3, cvnn.Tanh()).Dense(1, cvnn.Identity()).Standardize(data).Build())
		d := Must(net.Derivatives(data))
		all[i] = slices.Concat(d.Gradient, values(d.Hww), values(d.Hwbarw), []complex128{complex(d.Loss, Must(net.Evaluate(data)).NMSE)})
	}
	if off := distance(all[0], all[1]); !(off < 1e-12) {
		t.Error(off)
	}
	WantError(t, ErrorOf(repeated.Weighted([]float64{1})), "1 weights for 5")
	WantError(t, ErrorOf(repeated.Weighted([]float64{1, -1, 1, 1, 1})), "row 1")
	WantError(t, ErrorOf(repeated.Weighted(make([]float64, 5))), "weight 0")
}

func TestEveryLossAndActivationTrainsByEveryMethodThatSuitsIt(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for name, loss := range losses {
		x := randomMatrix(rng, 60, 2)
		y := mat.NewCDense(60, 2, slices.Clone(values(x)))
		data := randomWeights(rng, suited(loss, x, y))
		for _, g := range anyActivations() {
			for _, method := range []cvnn.Method{cvnn.LevenbergMarquardt(), cvnn.GaussNewtonCG(), cvnn.LBFGS(), cvnn.Adam(16), cvnn.GradientDescent()} {
				net := Must(cvnn.NewMLP(2).Dense(4, g).Dense(2, cvnn.Identity()).Standardize(data).Build())
				trainer := net.Train(data).Loss(loss).Validate(data).WeightDecay(1e-6).Method(method).MaxIterations(30)
				if method.String() == "Adam" {
					trainer.Steplength(cvnn.Constant(0.02))
				}
				res := Must(trainer.Run(t.Context()))
				if !(res.Loss < 0.7*res.InitialLoss) || math.Abs(res.ValidationLoss/Must(net.Loss(data))-1) > 1e-9 {
					t.Errorf("%s, %v: %v from %.3g", name, g, res, res.InitialLoss)
				}
				if score := Must(net.Evaluate(data)); loss == cvnn.CrossEntropy() && !(score.Accuracy > 0.7) {
					t.Errorf("%v by %v: %v", g, method, score)
				}
			}
		}
	}
}

func TestWhatNeedsAnExactHessianIsRefused(t *testing.T) {
	run := func(trainer *cvnn.Trainer) error { return ErrorOf(trainer.Run(t.Context())) }
	split := paperNet(cvnn.SplitTanh(), 1)
	for _, method := range []cvnn.Method{cvnn.Newton(), cvnn.PseudoNewton(), cvnn.DampedNewton(), cvnn.NewtonCG()} {
		WantError(t, run(split.Train(cvnn.XOR()).Method(method)), "exact Hessian", "LevenbergMarquardt")
		WantError(t, run(small(1).Train(cvnn.XOR()).Loss(cvnn.Huber(1)).Method(method)), "exact Hessian")
	}
	WantError(t, run(split.Train(cvnn.XOR()).Steplength(cvnn.OneStepNewton(0.5))), "exact Hessian", "Safeguarded")
	WantError(t, run(small(1).Train(smooth(1, 5, 0)).Loss(cvnn.RealPart())), "cannot take the target")
	WantError(t, run(small(1).Train(cvnn.XOR()).Loss(cvnn.CrossEntropy())), "an output for each class")
	WantError(t, run(small(1).Train(cvnn.XOR()).Loss(cvnn.Huber(0))), "delta")
}

func TestActivationsThatAreNotHolomorphicAreChecked(t *testing.T) {
	build := func(g cvnn.Activation) error { return ErrorOf(cvnn.NewMLP(1).Dense(1, g).Build()) }
	for _, g := range append(anyActivations(), cvnn.ModReLU(0), cvnn.ModReLU(0.5)) {
		Check(t, build(cvnn.CustomWirtinger("copy", g.Wirtinger)))
	}
	WantError(t, build(cvnn.Custom("mine", cubicPowerAt)), "not holomorphic", "CustomWirtinger")
	WantError(t, build(cvnn.CustomWirtinger("mine", cvnn.Sin().At)), "wrong ∂g/∂z̄")
	WantError(t, build(cvnn.CustomWirtinger("mine", func(z complex128) (g, a, b complex128) { return z / complex(cmplx.Abs(z), 0), 0, 0 })), "at 0")
}

func TestASplitNetworkFitsWhatNoHolomorphicOneCan(t *testing.T) {
	x := randomMatrix(rand.New(rand.NewPCG(1, 2)), 600, 1)
	y := mat.NewCDense(600, 1, nil)
	for i, z := range values(x) {
		values(x)[i] = 2 * z
		values(y)[i], _, _ = cubicPowerAt(2 * z)
	}
	train, _, test, err := Must(cvnn.NewDataset(x, y)).Split(0.5, 0)
	Check(t, err)
	nmse := func(g cvnn.Activation) float64 {
		net := Must(cvnn.NewMLP(1).Dense(8, g).Dense(1, cvnn.Identity()).Build())
		return Must(Must(net.Train(train).MaxIterations(200).Run(t.Context())).Network.Evaluate(test)).NMSE
	}
	split, holomorphic := nmse(cvnn.SplitTanh()), nmse(cvnn.Sin())
	if t.Log(split, holomorphic); split > -40 || holomorphic < -30 {
		t.Fail()
	}
}

func TestOtherNetworksResumeAndAreTheSameOnAnyCores(t *testing.T) {
	data := randomWeights(rand.New(rand.NewPCG(1, 2)), smooth(1, 3000, 0.1))
	train := func(cores, limit int, path string) []complex128 {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		net := Must(cvnn.NewMLP(2).Dense(4, cvnn.Cardioid()).Dense(1, cvnn.Identity()).Build())
		Must(net.Train(data).Loss(cvnn.Huber(0.05)).MaxIterations(limit).Checkpoint(path, 0).Run(t.Context()))
		return net.Weights()
	}
	dir := t.TempDir()
	train(1, 3, dir+"/parts")
	if !slices.Equal(train(1, 6, dir+"/parts"), train(5, 6, dir+"/whole")) {
		t.Error("they differ")
	}
	WantError(t, ErrorOf(small(1).Train(data).Checkpoint(dir+"/whole", 0).Run(t.Context())), "another network")
}

func TestTheCacheTellsLossesAndWeightsApart(t *testing.T) {
	data, keys := cvnn.XOR(), map[string]bool{}
	for _, trainer := range []*cvnn.Trainer{
		small(1).Train(data), small(1).Train(data).Loss(cvnn.RealPart()), small(1).Train(data).Loss(cvnn.Huber(1)), small(1).Train(data).Loss(cvnn.Huber(2)),
		small(1).Train(Must(data.Weighted([]float64{1, 1, 2, 2}))), paperNet(cvnn.ModReLU(-1), 1).Train(data), paperNet(cvnn.ModReLU(-2), 1).Train(data),
	} {
		keys[Must(trainer.Fingerprint())] = true
	}
	if len(keys) != 7 {
		t.Error(len(keys), "of 7 differ")
	}
}

// secondVersion has all that format version 2 adds.
func secondVersion() *cvnn.Network {
	builder := cvnn.NewMLP(1).Init(cvnn.Uniform(1)).Classes(cvnn.NewClasses("a", "b"))
	for _, g := range anyActivations() {
		builder.Dense(2, g)
	}
	return Must(builder.Build())
}

func TestGoldenNetworksOfVersion2(t *testing.T) {
	x, custom := cvnn.Column([]complex128{0, 0.3 - 1i}), cvnn.CustomWirtinger("cubic power", cubicPowerAt)
	net := Must(cvnn.LoadWith("testdata/network-v2.json", custom))
	if got := Must(net.Probabilities(x)); !mat.EqualApprox(got, Must(secondVersion().Probabilities(x)), 1e-12) || net.String() != secondVersion().String() {
		t.Error(net, got)
	}
	WantError(t, ErrorOf(cvnn.Load("testdata/network-v2.json")), "CustomWirtinger")
	robust := small(1)
	Check(t, robust.SetLoss(cvnn.Huber(0.25)))
	if got, want := Must(Must(cvnn.Load("testdata/network-v2-huber.json")).Loss(cvnn.XOR())), Must(robust.Loss(cvnn.XOR())); math.Abs(got-want) > 1e-12 {
		t.Error(got, want)
	}
}

func TestOtherNetworksTrainInMemoryThatDoesNotGrowWithTheSamples(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // each worker takes its room only if it gets work
	allocated := func(samples int) uint64 {
		data, net := smooth(1, samples, 0.1), paperNet(cvnn.SplitTanh(), 1)
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		Must(net.Train(data).Loss(cvnn.Huber(0.1)).MaxIterations(1).Run(t.Context()))
		runtime.ReadMemStats(&after)
		return after.TotalAlloc - before.TotalAlloc
	}
	const samples = 200000
	if few, many := allocated(samples/4), allocated(samples); many > few+4*samples {
		t.Errorf("%d bytes, and %d for four times the samples", few, many)
	}
}
