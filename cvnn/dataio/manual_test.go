package dataio

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	. "example.com/cvnnlab/internal/testkit"
)

func TestTheManualsNumPyFunctionMatchesPredict(t *testing.T) {
	python, dir := NumPyPython(t), t.TempDir()
	function := regexp.MustCompile("(?s)```python\n(import json.*?)```").FindSubmatch(Must(os.ReadFile("../../docs/saved-files.md")))[1]
	x := mat.NewCDense(3, 2, []complex128{0.1, 0.5i, -0.3 + 0.2i, 0.8, 0.2i, -1 - 0.4i})
	data := Must(cvnn.NewDataset(x, mat.NewCDense(3, 2, []complex128{5, 1i, 7i, 2, 1, -3})))
	Check(t, WriteMatrix(filepath.Join(dir, "x.npy"), x))
	var nets []*cvnn.Network
	for _, g := range []cvnn.Activation{
		cvnn.Sigmoid(), cvnn.Tanh(), cvnn.Sech(), cvnn.Exp(), cvnn.Sin(), cvnn.Sinh(), cvnn.Reciprocal(), cvnn.Polynomial(1, 2i, 3),
		cvnn.SigmoidTaylor(0), cvnn.SigmoidTaylor(1), cvnn.SigmoidTaylor(8),
		cvnn.SplitTanh(), cvnn.SplitReLU(), cvnn.AmplitudeTanh(), cvnn.ModReLU(-0.2), cvnn.Cardioid(),
	} {
		builder := cvnn.NewMLP(2).Dense(3, g).Dense(2, cvnn.Identity()).Init(cvnn.Uniform(0.5))
		nets = append(nets, Must(builder.Build()), Must(builder.Standardize(data).NoBias().Build()))
	}
	script := string(function)
	for i, net := range nets {
		Check(t, net.Save(filepath.Join(dir, fmt.Sprint(i, ".json"))))
		script += fmt.Sprintf("np.save('%d.npy', predict('%[1]d.json', np.load('x.npy')))\n", i)
	}
	cmd := exec.Command(python, "-c", script)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	for i, net := range nets {
		if !mat.CEqualApprox(Must(ReadMatrix(filepath.Join(dir, fmt.Sprint(i, ".npy")))), Must(net.Predict(x)), 1e-12) {
			t.Error("they differ on the", net)
		}
	}
}
