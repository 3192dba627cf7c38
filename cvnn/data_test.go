package cvnn_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn"
	. "example.com/cvnnlab/internal/testkit"
)

func TestSplits(t *testing.T) {
	count := cvnn.Complex(mat.NewVecDense(10, []float64{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}))
	data := Must(cvnn.NewDataset(count, count))
	train, validation, test, err := data.Split(0.6, 0.2)
	if err != nil || train.Len() != 6 || !slices.Equal(values(validation.Inputs()), []complex128{6, 7}) || test.Targets().At(1, 0) != 9 {
		t.Error("the split is not in order", err)
	}
	a, b := data.Shuffle(1), data.Shuffle(2)
	if !mat.CEqual(a.Inputs(), a.Targets()) || !mat.CEqual(a.Inputs(), data.Shuffle(1).Inputs()) || mat.CEqual(a.Inputs(), b.Inputs()) {
		t.Error("a shuffle must keep rows together, and depend on its seed alone")
	}
	if _, _, test, err = data.Split(0.7, 0.3); err != nil || test != nil {
		t.Error(test, err)
	}
	_, _, _, err = data.Split(0.6, 0.01)
	WantError(t, err, "validation part empty")
}

func TestStandardizeMakesUnitsIrrelevant(t *testing.T) {
	fit := func(scale, shift complex128) float64 {
		x, y := smooth(1, 200, 0.1).Inputs(), smooth(1, 200, 0.1).Targets()
		for _, v := range [][]complex128{values(x), values(y)} {
			for i := range v {
				v[i] = scale * (v[i] + shift)
			}
		}
		data := Must(cvnn.NewDataset(x, y))
		net := Must(cvnn.NewMLP(2).Dense(4, cvnn.Sin()).Dense(1, cvnn.Identity()).Standardize(data).Build())
		return Must(net.Train(data).MaxIterations(8).Run(t.Context())).Loss / real(scale*scale)
	}
	if plain, tiny, large := fit(1, 0), fit(1e-9, 5i), fit(1e7, 100); math.Abs(tiny/plain-1)+math.Abs(large/plain-1) > 1e-6 {
		t.Error(plain, tiny, large)
	}
}

func TestScores(t *testing.T) {
	classes := cvnn.NewClasses("b", "a", "b")
	targets := Must(classes.Targets([]string{"a", "a", "b", "b"}))
	s := Must(cvnn.Compare(cvnn.Column([]float64{1, -1, -1, -1}), targets, classes))
	if math.Abs(s.MSE-1)+math.Abs(s.NMSE)+math.Abs(s.EVM-100) > 1e-12 || s.Accuracy != 0.75 {
		t.Error(s)
	}
	s = Must(cvnn.Compare(cvnn.Column([]float64{2.2}), cvnn.Column([]float64{2}), nil))
	if math.Abs(s.NMSE+20)+math.Abs(s.EVM-10) > 1e-12 || !math.IsNaN(s.Accuracy) {
		t.Error(s)
	}
	WantError(t, ErrorOf(classes.Targets([]string{"c"})), `"c"`)
}
