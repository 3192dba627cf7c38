package experiment_test

import (
	"context"
	"encoding/gob"
	"fmt"
	"math/cmplx"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/experiment"
	. "example.com/cvnnlab/internal/testkit"
)

// noisy fits z² under noise of the given size, and lets adjust change each trainer.
func noisy(name string, g cvnn.Activation, noise float64, adjust func(*cvnn.Trainer)) experiment.Config {
	rng := rand.New(rand.NewPCG(1, 2))
	var x, y []complex128
	for range 100 {
		z := complex(2*rng.Float64()-1, 2*rng.Float64()-1)
		x, y = append(x, z), append(y, z*z+complex(noise*rng.NormFloat64(), 0))
	}
	train, validation, _, _ := Must(cvnn.NewDataset(cvnn.Column(x), cvnn.Column(y))).Split(0.7, 0.3)
	network := cvnn.NewMLP(1).Dense(3, g).Dense(1, cvnn.Identity()).Standardize(train)
	return experiment.Config{Name: name, Network: network, Train: func(n *cvnn.Network) *cvnn.Trainer {
		t := n.Train(train).Validate(validation)
		if adjust != nil {
			adjust(t)
		}
		return t
	}}
}

func TestGoodFitsToNoisyDataAreSuccesses(t *testing.T) {
	strict := func(t *cvnn.Trainer) { t.Tolerance(1e-6) }
	res := Must(experiment.New(noisy("sin", cvnn.Sin(), 0.05, nil), noisy("affine", cvnn.Identity(), 0.05, nil), noisy("strict", cvnn.Sin(), 0.05, strict)).Trials(5).Run(t.Context()))
	good, affine := res.Series[0].Summary(), res.Series[1].Summary()
	if good.Successes != 5 || affine.Successes != 0 || res.Series[2].Summary().Successes != 0 || !strings.Contains(res.String(), "validation quartiles") {
		t.Error(res)
	}
	if v := good.ValidationLoss; !(0.001 < v.Lower && v.Lower <= v.Median && v.Median <= v.Upper && v.Upper < 0.005) || affine.Loss.Median < 0.1 {
		t.Error(good, affine)
	}
}

func TestOneCriterionHoldsForAWholeTable(t *testing.T) {
	var x, y []complex128
	for k := range 60 {
		z := cmplx.Rect(float64(k)/50, float64(k))
		x, y = append(x, z), append(y, cmplx.Exp(z)/(3-z))
	}
	data := Must(cvnn.NewDataset(cvnn.Column(x), cvnn.Column(y)))
	for _, limit := range []int{6, 300} { // too few iterations for any trial to converge, and enough
		train := func(n *cvnn.Network) *cvnn.Trainer { return n.Train(data).MaxIterations(limit) }
		e := experiment.New(
			experiment.Config{Name: "line", Network: cvnn.NewMLP(1).Dense(1, cvnn.Identity()), Train: train},
			experiment.Config{Name: "sin", Network: cvnn.NewMLP(1).Dense(8, cvnn.Sin()).Dense(1, cvnn.Identity()), Train: train},
		)
		whole := Must(e.Trials(6).Run(t.Context()))
		merged := Must(experiment.Merge(Must(e.Range(0, 1).Run(t.Context())), Must(e.Range(1, 6).Run(t.Context()))))
		released := &experiment.Results{Series: slices.Clone(whole.Series)}
		released.Series[0].GoodFit, released.Series[1].GoodFit = experiment.Criterion{}, experiment.Criterion{}
		want := len(whole.Series[1].Successes())
		if want == 0 || len(whole.Series[0].Successes()) != 0 {
			t.Error(whole)
		}
		for _, res := range []*experiment.Results{whole, merged, released} {
			alone := res.Select(func(name string) bool { return name == "line" })
			if rows := res.Table().Rows; rows[0][2] != 0 || rows[1][2] != want || alone.Table().Rows[0][2] != 0 {
				t.Errorf("want 0 and %d successes:\n%v", want, res)
			}
		}
	}
}

func TestMergeRefusesOtherWork(t *testing.T) {
	job := func(c experiment.Config, first int) *experiment.Results {
		return Must(experiment.New(c).Range(first, first+2).Run(t.Context()))
	}
	same := noisy("a", cvnn.Sin(), 0.05, nil)
	var released experiment.Results
	Check(t, gob.NewDecoder(strings.NewReader(string(Must(os.ReadFile("testdata/job-c27ba9e.gob"))))).Decode(&released))
	joined := Must(experiment.Merge(&released, job(same, 2), job(same, 4)))
	if s := joined.Series[0].Summary(); s.Trials != 6 || s.Successes != 6 {
		t.Error(joined)
	}
	otherStart := noisy("a", cvnn.Sin(), 0.05, nil)
	otherStart.Network.Init(cvnn.Uniform(1))
	for _, other := range []experiment.Config{
		noisy("a", cvnn.Tanh(), 0.05, nil), noisy("a", cvnn.Sin(), 0.06, nil), otherStart,
		noisy("a", cvnn.Sin(), 0.05, func(t *cvnn.Trainer) { t.MaxIterations(3) }),
	} {
		WantError(t, ErrorOf(experiment.Merge(joined, job(other, 6))), `"a" in part 1`, "other data")
	}
}

func TestTrialsResumeFromTheirCheckpoints(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var iterations atomic.Int64
	e := experiment.New(noisy("a", cvnn.Sin(), 0.05, func(t *cvnn.Trainer) {
		t.OnIteration(func(cvnn.Record) {
			if iterations.Add(1) == 60 {
				cancel()
			}
		})
	})).Trials(5)
	saved := e.Clone().Checkpoint(filepath.Join(t.TempDir(), "new"), time.Hour)
	WantError(t, ErrorOf(saved.Run(ctx)), "canceled")
	got, spent := Must(saved.Run(t.Context())), iterations.Load()
	want := Must(e.Run(t.Context()))
	for _, trial := range [][]experiment.Trial{got.Series[0].Trials, want.Series[0].Trials} {
		for k := range trial {
			trial[k].Elapsed, trial[k].Evaluations = 0, 0 // a step that was cut short is taken again
			for i := range trial[k].Curve {
				trial[k].Curve[i].Elapsed = 0
			}
		}
	}
	if !reflect.DeepEqual(got, want) || iterations.Load() != 2*spent {
		t.Errorf("after %d of %d iterations:\n%v\nwant\n%v", spent, iterations.Load(), got, want)
	}
	shared := noisy("a", cvnn.Sin(), 0.05, func(tr *cvnn.Trainer) { tr.Checkpoint("run.json", 0) })
	WantError(t, ErrorOf(experiment.New(shared).Run(t.Context())), "would share", "Checkpoint")
}

func TestATrialThatIsReadBackKeepsItsCurve(t *testing.T) {
	dir := t.TempDir()
	for name, store := range map[string]func(*cvnn.Trainer){
		"cache":      func(tr *cvnn.Trainer) { tr.Cache(dir) },
		"checkpoint": func(tr *cvnn.Trainer) { tr.Checkpoint(filepath.Join(dir, Must(tr.Fingerprint())+".run"), time.Hour) },
	} {
		var iterations atomic.Int64
		e := experiment.New(noisy("a", cvnn.Sin(), 0.05, func(tr *cvnn.Trainer) {
			store(tr.OnIteration(func(cvnn.Record) { iterations.Add(1) }))
		})).Trials(3)
		first, spent := Must(e.Run(t.Context())), iterations.Load()
		if second := Must(e.Run(t.Context())); !reflect.DeepEqual(first, second) || iterations.Load() != spent || len(first.Series[0].Trials[0].Curve) < 10 {
			t.Errorf("%s: %v, and then %v", name, first.Series[0].Trials[0], second.Series[0].Trials[0])
		}
	}
}

// Earlier releases discarded the history of a trial that had a checkpoint of its own.
func TestATrialResumesACheckpointWithNoHistory(t *testing.T) {
	path := filepath.Join(t.TempDir(), "run.json")
	run := func(adjust func(*cvnn.Trainer)) experiment.Trial {
		return Must(experiment.New(noisy("a", cvnn.Sin(), 0.05, adjust)).Trials(1).Run(t.Context())).Series[0].Trials[0]
	}
	want := run(func(tr *cvnn.Trainer) { tr.Checkpoint(path, 0).DiscardHistory() })
	if got := run(func(tr *cvnn.Trainer) { tr.Checkpoint(path, 0) }); got.Elapsed != want.Elapsed || len(got.Curve) != 2 || got.Curve[1].Loss != want.Loss {
		t.Errorf("got %v, want %v", got, want)
	}
}

func ExampleExperiment_Checkpoint() {
	dir := Must(os.MkdirTemp("", "trials"))
	defer func() { _ = os.RemoveAll(dir) }()
	e := experiment.New(noisy("sin", cvnn.Sin(), 0.05, nil)).Trials(5).Checkpoint(dir, time.Minute)
	series := Must(e.Run(context.Background())).Series[0]
	fmt.Printf("%d good fits, median validation loss %.3f\n", len(series.Successes()), series.Summary().ValidationLoss.Median)
	// Output: 5 good fits, median validation loss 0.002
}
