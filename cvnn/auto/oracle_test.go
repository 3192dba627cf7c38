package auto_test

import (
	"flag"
	"math"
	"math/cmplx"
	"os"
	"testing"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/auto"
	"example.com/cvnnlab/cvnn/num"
	. "example.com/cvnnlab/internal/testkit"
)

var rounds = flag.Int("rounds", 0, "how many problems of each kind to generate; the default is 3 small ones, and for a release 8, and 1 large one")

func forRelease() bool { return os.Getenv("CVNNLAB_RELEASE") != "" }

// coverage returns the share of the samples that lie within their radius.
func coverage(m *auto.Model, data *cvnn.Dataset, probability float64) (share float64) {
	radii := Must(m.Radius(data.Inputs(), probability)).RawMatrix().Data
	for i, miss := range num.Sub(num.Flatten(Must(m.Network.Predict(data.Inputs()))), num.Flatten(data.Targets())) {
		if cmplx.Abs(miss) <= radii[i] {
			share += 1 / float64(len(radii))
		}
	}
	return share
}

// The seeds start at 1,000, since the methods were developed on the lower ones.
func TestErrorBarsAndEstimatesHoldOnGeneratedProblems(t *testing.T) {
	if testing.Short() {
		t.Skip("takes minutes under the race detector")
	}
	for _, p := range problems {
		count, small := *rounds, p.samples <= 50
		switch {
		case count > 0:
		case small && forRelease(), p.samples < 20: // three such problems vary too much for a mean
			count = 8
		case small:
			count = 3
		case forRelease():
			count = 1
		default:
			continue
		}
		t.Run(p.name, func(t *testing.T) {
			var wide, narrow, optimism, excess []float64
			for seed := range uint64(count) {
				train, measured, truth := p.generate(1000 + seed)
				m := Must(auto.Fit(train).Run(t.Context()))
				wide, narrow = append(wide, coverage(m, measured, 0.95)), append(narrow, coverage(m, measured, 0.5))
				optimism = append(optimism, 10*math.Log10(Must(m.Network.Evaluate(measured)).MSE/m.Expected.MSE))
				excess = append(excess, 10*math.Log10(Must(m.Network.Evaluate(truth)).MSE/(p.noise*p.noise*float64(len(m.Noise)))))
			}
			median := func(values []float64) float64 { return num.Quantile(values, 0.5) }
			t.Logf("%s: the 95 %% radius holds %.1f %% (at least %.1f), the 50 %% one %.1f; the error is %+.1f dB from its estimate, and the model's own %+.1f dB from the noise",
				p.name, 100*num.Mean(wide), 100*num.Quantile(wide, 0), 100*num.Mean(narrow), median(optimism), median(excess))
			low, high, off := 0.92, 0.98, 1.0
			if small {
				low, high, off = 0.88, 0.995, 4
			}
			if share := num.Mean(wide); share < low || share > high || math.Abs(num.Mean(narrow)-0.55) > 0.2 || math.Abs(median(optimism)) > off || median(excess) > p.excess {
				t.Fail()
			}
		})
	}
}
