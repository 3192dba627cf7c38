package dataio

import (
	"math"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/table"
	. "example.com/cvnnlab/internal/testkit"
)

var awkward = []complex128{complex(math.Pi, -5e-324), complex(1.0/3, math.MaxFloat64), 0, -1e21 + 1e-7i}

func TestWritingRoundTrips(t *testing.T) {
	for _, name := range []string{"m.csv", "m.npy"} {
		path, m := filepath.Join(t.TempDir(), name), mat.NewCDense(2, 2, awkward)
		Check(t, WriteMatrix(path, m))
		if got := Must(ReadMatrix(path)); !mat.CEqual(got, m) {
			t.Errorf("%s: %v", name, got)
		}
		Check(t, WriteSignal(path, awkward))
		if got := Must(ReadSignal(path)); !slices.Equal(got, awkward) {
			t.Errorf("%s: %v", name, got)
		}
	}
	WantError(t, WriteSignal("x.xlsx", awkward), ".csv or .npy")
	WantError(t, WriteMatrix("x.csv", nil), "no values")
}

func TestNumPyAndPandasReadWhatWeWrite(t *testing.T) {
	python := NumPyPython(t)
	dir := t.TempDir()
	results := table.New("", "name", "n", "μ", "z").Add("é, \"x\"", 1, 0.1, awkward[0]).Add("b", 2, math.NaN(), awkward[1])
	for _, extension := range []string{".csv", ".npy"} {
		Check(t, WriteMatrix(filepath.Join(dir, "m"+extension), mat.NewCDense(2, 2, awkward)))
		Check(t, WriteTable(filepath.Join(dir, "t"+extension), results))
	}
	cmd := exec.Command(python, "-c", `
import sys, numpy as np, pandas as pd
want = np.array([[complex(np.pi, -5e-324), complex(1/3, sys.float_info.max)], [0, -1e21+1e-7j]])
assert (np.load("m.npy") == want).all()
assert (np.loadtxt("m.csv", delimiter=",", skiprows=1).view(complex) == want).all()
a, b = pd.DataFrame(np.load("t.npy")), pd.read_csv("t.csv", float_precision="round_trip")
for t in a, b:
    assert list(t["name"]) == ['\xe9, "x"', "b"] and list(t.n) == [1, 2] and t.n.dtype == "int64"
    assert t["\u03bc"][0] == 0.1 and np.isnan(t["\u03bc"][1])
assert (a.z == want[0]).all() and (b.z_re == want[0].real).all() and (b.z_im == want[0].imag).all()
`)
	cmd.Dir = dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}
