package experiment_test

import (
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/experiment"
	. "example.com/cvnnlab/internal/testkit"
)

// samples returns 80 noisy ones of exp(z)/(3-z). The function spoil may change each target and give it a weight.
func samples(seed uint64, spoil func(row int, y *complex128) float64) *cvnn.Dataset {
	rng := rand.New(rand.NewPCG(seed, 1))
	x, y, weights := make([]complex128, 80), make([]complex128, 80), slices.Repeat([]float64{1}, 80)
	for r := range x {
		x[r] = complex(2*rng.Float64()-1, 2*rng.Float64()-1)
		if y[r] = cmplx.Exp(x[r])/(3-x[r]) + 0.02*complex(rng.NormFloat64(), rng.NormFloat64()); spoil != nil {
			weights[r] = spoil(r, &y[r])
		}
	}
	return Must(Must(cvnn.NewDataset(cvnn.Column(x), cvnn.Column(y))).Weighted(weights))
}

// every shifts each nth target and gives it a weight.
func every(n int, shift complex128, weight float64) func(int, *complex128) float64 {
	return func(row int, y *complex128) float64 {
		if row%n != 0 {
			return 1
		}
		*y += shift
		return weight
	}
}

func fit(name string, g cvnn.Activation, loss cvnn.Loss, data, validation *cvnn.Dataset) experiment.Config {
	network := cvnn.NewMLP(1).Dense(3, g).Dense(1, cvnn.Identity()).Standardize(data)
	return experiment.Config{Name: name, Network: network, Train: func(n *cvnn.Network) *cvnn.Trainer {
		t := n.Train(data).Loss(loss).MaxIterations(60)
		if validation != nil {
			t.Validate(validation)
		}
		return t
	}}
}

func TestSuccessUnderOtherLossesAndWeights(t *testing.T) {
	tanh, line, squared, huber := cvnn.Tanh(), cvnn.Identity(), cvnn.Squared(), cvnn.Huber(0.05)
	data, v, dirty, pinned := samples(1, nil), samples(2, nil), samples(1, every(10, 5, 1)), samples(1, every(80, 0, 1e3))
	rng := rand.New(rand.NewPCG(5, 5))
	noise := func(_ int, y *complex128) float64 { *y = complex(rng.NormFloat64(), rng.NormFloat64()); return 1 }
	for name, c := range map[string]struct {
		configs []experiment.Config // those named "bad" must fail, and the others succeed
		mixed   bool
	}{
		"Huber and dropped rows": {[]experiment.Config{fit("a", tanh, huber, dirty, v), fit("b", tanh, squared, samples(1, every(10, 5, 0)), v), fit("bad", line, huber, dirty, v)}, true},
		"a pin":                  {[]experiment.Config{fit("a", tanh, squared, data, v), fit("b", tanh, squared, pinned, v), fit("bad", line, squared, pinned, v)}, false},
		"a pin, not validated":   {[]experiment.Config{fit("a", tanh, squared, data, nil), fit("b", tanh, squared, pinned, nil), fit("bad", line, squared, pinned, nil)}, true},
		"a small delta":          {[]experiment.Config{fit("a", tanh, squared, data, v), fit("b", tanh, cvnn.Huber(1e-3), data, v), fit("bad", line, cvnn.Huber(1e-6), data, v)}, true},
		"a validation outlier":   {[]experiment.Config{fit("a", tanh, huber, data, samples(2, every(80, 100, 1))), fit("bad", line, huber, data, samples(2, every(80, 100, 1)))}, false},
		"a training outlier":     {[]experiment.Config{fit("a", tanh, huber, samples(1, every(80, 1e9, 1)), nil)}, false},
		"an overload":            {[]experiment.Config{fit("bad", tanh, huber, samples(1, every(80, 9.9e37, 1)), v)}, false},
		"noise":                  {[]experiment.Config{fit("bad", tanh, huber, samples(1, noise), samples(2, noise))}, false},
		"noise with a pin":       {[]experiment.Config{fit("bad", tanh, squared, samples(1, func(r int, y *complex128) float64 { return noise(r, y) * every(80, 4, 1e6)(r, y) }), nil)}, false},
		"noise, not validated":   {[]experiment.Config{fit("bad", tanh, huber, samples(1, noise), nil)}, false},
	} {
		e := experiment.New(c.configs...)
		merged := Must(experiment.Merge(Must(e.Range(0, 1).Run(t.Context())), Must(e.Range(1, 3).Run(t.Context()))))
		for _, s := range merged.Series {
			if n := len(s.Successes()); s.Name == "bad" && n != 0 || s.Name != "bad" && n != 3 {
				t.Errorf("%s: %s has %d successes\n%v", name, s.Name, n, merged.Table())
			}
		}
		if table := merged.Table(); strings.Contains(table.Title, "choose by the median error") != c.mixed || slices.Contains(table.Columns, "kind of loss") != c.mixed {
			t.Errorf("%s:\n%v", name, table)
		}
	}
}

func TestACheckpointPastTheLimitStaysOutOfTheCache(t *testing.T) {
	checkpoints, cache := t.TempDir(), t.TempDir()
	limited := func(n int) *experiment.Experiment {
		return experiment.New(noisy("a", cvnn.Sin(), 0.05, func(tr *cvnn.Trainer) { tr.MaxIterations(n) })).Trials(2)
	}
	Must(limited(10).Checkpoint(checkpoints, time.Hour).Run(t.Context()))
	past := Must(limited(2).Checkpoint(checkpoints, time.Hour).Cache(cache).Run(t.Context()))
	if !strings.Contains(past.Table().Title, "advice") || !strings.Contains(past.Trials().String(), "already past") {
		t.Error(past, past.Trials())
	}
	if res := Must(limited(2).Cache(cache).Run(t.Context())); res.Series[0].Trials[0].Iterations != 2 || strings.Contains(res.String(), "advice") {
		t.Error(res)
	}
}

func TestQuartilesHaveOneFormat(t *testing.T) {
	res := experiment.Results{Series: []experiment.Series{{Name: "a", Trials: []experiment.Trial{{Loss: 1.6, ValidationLoss: 6.3e-4}}}}}
	if text := res.Table().String(); !strings.Contains(text, "1.6e0–1.6e0") || !strings.Contains(text, "6.3e-4–6.3e-4") {
		t.Error(text)
	}
}
