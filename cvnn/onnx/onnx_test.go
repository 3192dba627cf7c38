package onnx

import (
	"flag"
	"fmt"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/dataio"
	"example.com/cvnnlab/cvnn/internal/store"
	"example.com/cvnnlab/cvnn/iq"
	. "example.com/cvnnlab/internal/testkit"
)

var rounds = flag.Int("rounds", 4, "generated networks for each activation")

var (
	saturating = []cvnn.Activation{
		cvnn.Identity(), cvnn.Sigmoid(), cvnn.Tanh(), cvnn.Sech(), cvnn.SplitTanh(), cvnn.SplitReLU(),
		cvnn.AmplitudeTanh(), cvnn.ModReLU(-0.2), cvnn.ModReLU(0), cvnn.ModReLU(0.3), cvnn.Cardioid(),
	}
	growing = []cvnn.Activation{
		cvnn.Exp(), cvnn.Sin(), cvnn.Sinh(), cvnn.Polynomial(2i), cvnn.Polynomial(1, 2i, 0, 0.3),
		cvnn.SigmoidTaylor(0), cvnn.SigmoidTaylor(1), cvnn.SigmoidTaylor(9),
	}
)

type trial struct {
	net *cvnn.Network
	x   *mat.CDense
}

// generated returns a network of random shape, with or without biases and scaling.
func generated(rng *rand.Rand, g cvnn.Activation) trial {
	random := func(cols int, size float64) *mat.CDense {
		values := make([]complex128, 30*cols)
		for i := range values {
			values[i] = complex(size*(1+rng.NormFloat64()), size*rng.NormFloat64())
		}
		return mat.NewCDense(30, cols, values)
	}
	inputs, outputs := 1+rng.IntN(3), 1+rng.IntN(3)
	b := cvnn.NewMLP(inputs).Dense(1+rng.IntN(9), g).Dense(1+rng.IntN(4), saturating[rng.IntN(len(saturating))]).Dense(outputs, cvnn.Identity())
	x := random(inputs, 0.5)
	if rng.IntN(2) == 0 {
		x = random(inputs, 1e3)
		b.Standardize(Must(cvnn.NewDataset(x, random(outputs, 7))))
	}
	if rng.IntN(3) == 0 {
		b.NoBias()
	}
	net := Must(b.Build())
	w := net.Weights()
	for i := range w {
		w[i] = complex(0.4*rng.NormFloat64(), 0.4*rng.NormFloat64())
	}
	return trial{Must(net, net.SetWeights(w)), x}
}

// bare applies g alone, to every combination of the parts.
func bare(g cvnn.Activation, parts ...float64) trial {
	var x []complex128
	for _, re := range parts {
		for _, im := range parts {
			x = append(x, complex(re, im))
		}
	}
	net := Must(cvnn.NewMLP(1).Dense(1, g).NoBias().Build())
	return trial{Must(net, net.SetWeights([]complex128{1})), mat.NewCDense(len(x), 1, x)}
}

func TestONNXRuntimeMatchesPredict(t *testing.T) {
	python, dir, rng := NumPyPython(t), t.TempDir(), rand.New(rand.NewPCG(21, 1))
	var trials []trial
	for _, g := range slices.Concat(saturating, growing) {
		for range *rounds {
			trials = append(trials, generated(rng, g))
		}
		trials = append(trials, bare(g, 0, 1e-200, -1e-9, 0.5, -3, 40, -700, 705))
	}
	for _, g := range saturating {
		trials = append(trials, bare(g, 0, 1, 720, -720, 1e4, -2e4, 1e200, -1e200))
	}
	path := func(i int, extension string) string { return filepath.Join(dir, fmt.Sprint(i, extension)) }
	for i, c := range trials {
		Check(t, Save(path(i, ".onnx"), c.net))
		Check(t, dataio.WriteMatrix(path(i, ".x.npy"), c.x))
	}
	if out, err := exec.Command(python, "testdata/run.py", dir).CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	worst, where := 0.0, ""
	for i, c := range trials {
		got, want := Must(dataio.ReadMatrix(path(i, ".y.npy"), dataio.AllowNaN())).RawCMatrix(), Must(c.net.Predict(c.x)).RawCMatrix()
		for k, z := range want.Data {
			off := cmplx.Abs(got.Data[k]-z) / max(cmplx.Abs(z), 1)
			if off > worst {
				worst, where = off, fmt.Sprint(c.x.At(k/want.Cols, 0), " in ", c.net)
			}
			if !(off <= 1e-10) || got.Cols != want.Cols {
				t.Errorf("%v gives %v at %v, not %v", c.net, got.Data[k], c.x.At(k/want.Cols, 0), z)
				break
			}
		}
	}
	t.Logf("%d models differ by at most %.2g, at %s", len(trials), worst, where)
}

func TestWhatCannotBeExportedIsRefused(t *testing.T) {
	path := filepath.Join(t.TempDir(), "model.onnx")
	square := cvnn.Custom("square", func(z complex128) (g, d1, d2 complex128) { return z * z, 2 * z, 2 })
	WantError(t, Save(path, bare(square, 1).net), "layer 0", `custom activation "square"`)
	WantError(t, ErrorOf(activate((&graph{}).input(), store.Activation{Kind: "new"})), `"new", which cannot be exported`)
	WantError(t, Save(path, nil), "model.onnx")
	net := bare(cvnn.Tanh(), 1).net
	iq.Features{Taps: 1}.Attach(net)
	WantError(t, Save(path, net), "iq.Features", `SetNote("iq.features", "")`)
	if _, err := os.Stat(path); err == nil {
		t.Error("a file was written")
	}
	net.SetNote("iq.features", "")
	Check(t, Save(path, net))
}

func ExampleSave() {
	dir := Must(os.MkdirTemp("", "onnx"))
	defer func() { _ = os.RemoveAll(dir) }()

	net := Must(cvnn.NewMLP(2).Dense(4, cvnn.Tanh()).Dense(1, cvnn.Identity()).Build())
	fmt.Println(Save(filepath.Join(dir, "model.onnx"), net))
	// Output: <nil>
}
