package cvnn_test

import (
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"testing"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/newton"
	. "example.com/cvnnlab/internal/testkit"
)

// repeated returns the same problem with each sample so many times.
func repeated(x, y [][]complex128, weights []float64, times int) *cvnn.Dataset {
	data := Must(cvnn.FromSlices(slices.Repeat(x, times), slices.Repeat(y, times)))
	return Must(data.Weighted(slices.Repeat(weights, times)))
}

// Repeating the samples changes no step, but moves the system from the samples to the weights.
func TestBothSystemsGiveTheSameSteps(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	var x, y, oneHot [][]complex128
	var weights []float64
	for i := range 9 {
		x, y = append(x, values(randomMatrix(rng, 1, 2))), append(y, []complex128{complex(rng.Float64(), 0), complex(30*rng.Float64(), 0)})
		oneHot, weights = append(oneHot, [][]complex128{{1, 0}, {0, 1}}[i%2]), append(weights, float64(i))
	}
	for _, g := range []cvnn.Activation{cvnn.Sin(), cvnn.SplitTanh()} {
		for loss, targets := range map[cvnn.Loss][][]complex128{cvnn.Squared(): y, cvnn.RealPart(): y, cvnn.Huber(3): y, cvnn.CrossEntropy(): oneHot} {
			for _, decay := range []float64{0, 1e-3} {
				few := repeated(x, targets, weights, 1)
				train := func(data *cvnn.Dataset) *cvnn.Result {
					net := Must(cvnn.NewMLP(2).Dense(5, g).Dense(4, g).Dense(2, cvnn.Identity()).Standardize(few).Build())
					return Must(net.Train(data).Loss(loss).WeightDecay(decay).MaxIterations(8).Run(t.Context()))
				}
				a, b := train(few), train(repeated(x, targets, weights, 7))
				if off := distance(a.Network.Weights(), b.Network.Weights()); !(off < 1e-6) || a.Loss > a.InitialLoss/2 {
					t.Errorf("%v, %v, decay %g: the weights differ by %g; %v; %v", g, loss, decay, off, a, b)
				}
			}
		}
	}
}

func TestHwwAloneIsTheSame(t *testing.T) {
	for seed := range uint64(100) {
		net, data, _ := randomProblem(seed)
		d, w := Must(net.Derivatives(data)), net.Weights()
		hww := make([]complex128, len(w)*len(w))
		Must(net.Objective(data)).Derivatives(w, make([]complex128, len(w)), hww, nil)
		if off, size := distance(hww, values(d.Hww)), distance(hww, make([]complex128, len(hww))); !(off <= 1e-12*size) {
			t.Errorf("%v: off by %g in %g", net, off, size)
		}
	}
}

func TestAcceleratedStepsFitTighter(t *testing.T) {
	data := smooth(1, 150, 0)
	for _, units := range []int{12, 60} { // fewer weights than samples, and more
		net := Must(cvnn.NewMLP(2).Dense(units, cvnn.Sin()).Dense(1, cvnn.Identity()).Build())
		straight := Must(newton.Minimize(t.Context(), Must(net.Objective(data)), net.Weights(), newton.Settings{Direction: newton.LevenbergMarquardt(), MaxIterations: 30}))
		if bent := Must(net.Train(data).Tolerance(0).MaxIterations(30).Run(t.Context())); !(bent.Loss < straight.Value/10) {
			t.Errorf("%v; straight steps reach %g", bent, straight.Value)
		}
	}
}

// An input that is not zero in only a few samples is missing from the first matrices.
func TestAShareOfTheSamplesEndsAtTheSameMinimum(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	x, y := randomMatrix(rng, 40000, 3), randomMatrix(rng, 40000, 1)
	for i := range 40000 {
		if i%9000 != 5 {
			x.Set(i, 2, 0)
		}
		y.Set(i, 0, 0.01*y.At(i, 0)+x.At(i, 0)-2i*x.At(i, 1)+5*x.At(i, 2))
	}
	data := Must(cvnn.NewDataset(x, y))
	train := func(m cvnn.Method) *cvnn.Result {
		return Must(Must(cvnn.NewMLP(3).Dense(1, cvnn.Identity()).Build()).Train(data).Method(m).Run(t.Context()))
	}
	got, want := train(cvnn.LevenbergMarquardt()), train(cvnn.DampedNewton())
	if off := distance(got.Network.Weights(), want.Network.Weights()); !(off < 1e-6) || got.Iterations > 40 {
		t.Errorf("off by %g: %v; want %v", off, got, want)
	}
}

// A share of the samples would miss the pinned ones, and end some 40 dB short.
func TestPinnedSamplesAreNeverLeftOutOfTheMatrix(t *testing.T) {
	data, weights := smooth(1, 8000, 0), slices.Repeat([]float64{1}, 8000)
	weights[5], weights[777] = 1e10, 1e10
	net := Must(cvnn.NewMLP(2).Dense(8, cvnn.Sin()).Dense(1, cvnn.Identity()).Build())
	Must(net.Train(Must(data.Weighted(weights))).Tolerance(0).MaxIterations(30).Run(t.Context()))
	if score := Must(net.Evaluate(data)); !(score.NMSE < -40) {
		t.Error(score)
	}
}

func TestEachSystemResumesAndIsTheSameOnAnyCores(t *testing.T) {
	for units, data := range map[int]*cvnn.Dataset{6: smooth(1, 9000, 0.01), 100: smooth(1, 300, 0)} {
		train := func(cores, limit int, path string) []complex128 {
			defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
			net := Must(cvnn.NewMLP(2).Dense(units, cvnn.Tanh()).Dense(1, cvnn.Identity()).Build())
			return Must(net.Train(data).MaxIterations(limit).Checkpoint(path, math.MaxInt64).Run(t.Context())).Network.Weights()
		}
		path := filepath.Join(t.TempDir(), "run.json")
		train(2, 5, path)
		if !slices.Equal(train(5, 12, path), train(1, 12, path+"2")) {
			t.Errorf("%d units: the runs differ", units)
		}
	}
}

// Release c27ba9e wrote these after two iterations of its default.
func TestReleasedCheckpointsOfTheDefaultResume(t *testing.T) {
	for _, c := range []struct {
		file, method   string
		units, samples int
	}{{"run-v1-wide.json", "Gauss-Newton-CG", 501, 8}, {"run-v1-few.json", "Levenberg-Marquardt", 6, 8}, {"run-v1-many.json", "Levenberg-Marquardt", 6, 5000}} {
		var x, y [][]complex128
		for i := range c.samples {
			x, y = append(x, []complex128{complex(float64(i%7)/8, 0), complex(0, float64(i%5)/8)}), append(y, []complex128{complex(float64(i%7*(i%5))/16, 0)})
		}
		net := Must(cvnn.NewMLP(2).Dense(c.units, cvnn.Sin()).Dense(1, cvnn.Identity()).Init(cvnn.Uniform(0.125)).Build())
		path, calls := File(t, c.file, string(Must(os.ReadFile("testdata/"+c.file)))), 0
		res := Must(net.Train(Must(cvnn.FromSlices(x, y))).MaxIterations(4).Checkpoint(path, 0).OnIteration(func(cvnn.Record) { calls++ }).Run(t.Context()))
		if calls != 2 || res.Method != c.method || !(res.Loss < res.History[1].Loss) {
			t.Errorf("%s: %d new iterations; %v", c.file, calls, res)
		}
	}
}
