package experiment_test

import (
	"bytes"
	"context"
	"encoding/gob"
	"errors"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/experiment"
	. "example.com/cvnnlab/internal/testkit"
)

// The rates are from an independent NumPy implementation, of 1,000 trials (400 for Newton).
// The limit of 3.2 standard errors lets the six together fail by chance less than once in 100.
func TestSuccessRatesMatchAnIndependentImplementation(t *testing.T) {
	trials := 1000
	if os.Getenv("CVNNLAB_RELEASE") == "" || testing.Short() {
		trials = 100
	}
	res := Must(experiment.PaperXOR().Trials(trials).Run(t.Context()))
	for i, other := range []struct{ rate, trials float64 }{{0.968, 1000}, {0.125, 400}, {0.764, 1000}, {0.935, 1000}, {0.58, 400}, {0.993, 1000}} {
		n, wins := float64(trials), float64(res.Series[i].Summary().Successes)
		pooled := (wins + other.rate*other.trials) / (n + other.trials)
		z := (wins/n - other.rate) / math.Sqrt(pooled*(1-pooled)*(1/n+1/other.trials))
		if t.Logf("%s: %g of %g, z = %.2f", res.Series[i].Name, wins, n, z); math.Abs(z) > 3.2 {
			t.Fail()
		}
	}
	if text := res.String(); !strings.Contains(text, "1258.9") || !strings.Contains(text, "paper, of 100") {
		t.Errorf("the paper's figures are missing:\n%s", text)
	}
}

func defaults() *experiment.Experiment {
	return experiment.New(experiment.XORConfig("sigmoid", cvnn.Sigmoid(), nil), experiment.XORConfig("cubic", cvnn.SigmoidTaylor(3), nil))
}

func TestTheDefaultSolvesEveryXORStart(t *testing.T) {
	for i, s := range Must(defaults().Trials(1000).Run(t.Context())).Series {
		if m := s.Summary(); m.Successes != 1000 || m.MeanIterations > []float64{7, 10}[i] {
			t.Errorf("%s: %+v", s.Name, m)
		}
	}
}

func sameTrials(a, b *experiment.Results) bool {
	return slices.EqualFunc(a.Series, b.Series, func(a, b experiment.Series) bool {
		return slices.EqualFunc(a.Trials, b.Trials, func(a, b experiment.Trial) bool { return a.Index == b.Index && a.Loss == b.Loss })
	})
}

func TestATrialDependsOnSeedAndIndexAlone(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	whole := Must(defaults().Trials(30).Run(t.Context()))
	runtime.GOMAXPROCS(1)
	late, early := Must(defaults().Range(11, 30).Run(t.Context())), Must(defaults().Trials(11).Run(t.Context()))
	if !sameTrials(whole, Must(experiment.Merge(late, early))) || sameTrials(whole, Must(defaults().Trials(30).Seed(2).Run(t.Context()))) {
		t.Error("trials differ with the cores or the range, or not with the seed")
	}
	WantError(t, ErrorOf(experiment.Merge(whole, late)), "trial 11")
}

func TestSummary(t *testing.T) {
	s := experiment.Series{Trials: make([]experiment.Trial, 10)}
	for i, n := range []int{1, 2, 3, 4, 5, 6, 7, 52} {
		s.Trials[i] = experiment.Trial{Outcome: cvnn.Converged, Iterations: n}
	}
	// The interval is scipy.stats.binomtest(8, 10).proportion_ci(method="wilson").
	if m := s.Summary(); m.MeanIterations != 10 || m.MedianIterations != 4.5 || math.Abs(m.Low-0.49016)+math.Abs(m.High-0.94332) > 1e-5 {
		t.Errorf("%+v", m)
	}
}

func TestCacheAndGob(t *testing.T) {
	dir, calls := t.TempDir(), 0
	run := func(e *experiment.Experiment) *experiment.Results {
		return Must(e.Trials(3).Cache(dir).OnTrial(func(experiment.Progress) { calls++ }).Run(t.Context()))
	}
	first := run(defaults())
	if again := run(defaults()); calls != 6 || again.String() != first.String() {
		t.Errorf("%d trials ran", calls)
	}
	if run(experiment.New(experiment.XORConfig("sigmoid", cvnn.Tanh(), nil), experiment.XORConfig("cubic", cvnn.Tanh(), nil))); calls != 12 {
		t.Error("other networks came from the cache")
	}
	var buf bytes.Buffer
	table, text := first.Table(), first.Table().CSV()
	Check(t, gob.NewEncoder(&buf).Encode(table))
	table = nil
	if Check(t, gob.NewDecoder(&buf).Decode(&table)); table.CSV() != text {
		t.Error(table)
	}
}

func TestCancellingKeepsFinishedTrials(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	res, err := defaults().Trials(100000).OnTrial(func(experiment.Progress) { cancel() }).Run(ctx)
	if n := len(res.Trials().Rows); !errors.Is(err, context.Canceled) || n < 1 || n > 1000 {
		t.Error(n, err)
	}
}

func TestErrors(t *testing.T) {
	broken := experiment.XORConfig("broken", nil, nil)
	for want, e := range map[string]*experiment.Experiment{
		"no configurations": experiment.New(), "no trials": defaults().Trials(0), "needs a Name": experiment.New(experiment.Config{}),
		"broken, trial": experiment.New(broken), "two configurations": experiment.New(broken, broken),
	} {
		WantError(t, ErrorOf(e.Run(t.Context())), want)
	}
}
