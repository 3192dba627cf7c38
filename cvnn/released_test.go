package cvnn_test

import (
	"os"
	"slices"
	"testing"

	"example.com/cvnnlab/cvnn"
	. "example.com/cvnnlab/internal/testkit"
)

// releasedRuns are those whose checkpoints release 52f1ba1 wrote, after two iterations. Their data
// is exact in binary, and so the same on any processor.
func releasedRuns() map[string]*cvnn.Trainer {
	grid := func(samples int) *cvnn.Dataset {
		var x, y [][]complex128
		for i := range samples {
			x, y = append(x, []complex128{complex(float64(i%7)/8, 0), complex(0, float64(i%5)/8)}), append(y, []complex128{complex(float64(i%7*(i%5))/16, 0)})
		}
		return Must(cvnn.FromSlices(x, y))
	}
	var conditions []cvnn.Condition
	for i := range 40 {
		z := cvnn.Jet{Value: complex(float64(i)/32, 0), First: 1}
		conditions = append(conditions, cvnn.Condition{Inputs: []cvnn.Jet{z, {Value: 1}}, Factors: []cvnn.Jet{{Value: 1, First: 1}}, Target: float64(i*i) / 1024})
	}
	weights := slices.Repeat([]float64{1, 2, 0, 1}, 8)
	weights[8] = 4096
	pinned := Must(grid(32).Weighted(weights))
	builder := func(g cvnn.Activation) *cvnn.Builder {
		return cvnn.NewMLP(2).Dense(3, g).Dense(1, cvnn.Identity()).Init(cvnn.Uniform(0.125))
	}
	return map[string]*cvnn.Trainer{
		"run-v1-huber.json":      Must(builder(cvnn.Sin()).Build()).Train(grid(5000)).Loss(cvnn.Huber(0.25)),
		"run-v1-split.json":      Must(builder(cvnn.SplitTanh()).Build()).Train(grid(8)),
		"run-v1-conditions.json": Must(builder(cvnn.Sin()).Build()).Train(Must(cvnn.NewConditions(conditions...))),
		"run-v1-pinned.json":     Must(builder(cvnn.Sin()).Standardize(pinned).Build()).Train(pinned),
	}
}

func TestCheckpointsOfTheSecondReleaseResume(t *testing.T) {
	for file, trainer := range releasedRuns() {
		path, calls := File(t, file, string(Must(os.ReadFile("testdata/"+file)))), 0
		res := Must(trainer.MaxIterations(4).Checkpoint(path, 0).OnIteration(func(cvnn.Record) { calls++ }).Run(t.Context()))
		if calls != 2 || !(res.Loss < res.History[1].Loss) {
			t.Errorf("%s: %d new iterations; %v", file, calls, res)
		}
		if again := Must(trainer.Run(t.Context())); calls != 2 || again.Loss != res.Loss {
			t.Errorf("%s, once more: %v; want %v", file, again, res)
		}
	}
}
