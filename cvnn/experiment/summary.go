package experiment

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"example.com/cvnnlab/cvnn"
)

// Summary describes a series. The means and medians of iterations, evaluations and time are over
// its [Series.Successes], and NaN if there are none.
type Summary struct {
	Trials, Successes int
	// Low and High bound the success rate: Wilson's 95 % interval, from 0 to 1.
	Low, High                        float64
	MeanIterations, MedianIterations float64
	MeanEvaluations                  float64
	MedianSeconds                    float64
	// The rest is over all trials. ValidationLoss is NaN without Validate.
	Loss, ValidationLoss, MedianError Quartiles
	TotalSeconds                      float64
	Outcomes                          map[cvnn.Outcome]int
}

// Summary summarises the series.
func (s Series) Summary() Summary {
	sum := Summary{Trials: len(s.Trials), Outcomes: map[cvnn.Outcome]int{}}
	var iterations, evaluations, seconds, losses, validation, medians []float64
	for _, t := range s.Trials {
		sum.Outcomes[t.Outcome]++
		sum.TotalSeconds += t.Elapsed.Seconds()
		losses, validation, medians = append(losses, t.Loss), append(validation, t.ValidationLoss), append(medians, t.MedianError)
	}
	for _, t := range s.Successes() {
		iterations = append(iterations, float64(t.Iterations))
		evaluations = append(evaluations, float64(t.Evaluations))
		seconds = append(seconds, t.Elapsed.Seconds())
	}
	sum.Loss, sum.ValidationLoss, sum.MedianError = quartilesOf(losses), quartilesOf(validation), quartilesOf(medians)
	sum.Successes = len(iterations)
	sum.Low, sum.High = wilson(float64(sum.Successes), float64(sum.Trials))
	sum.MeanIterations, sum.MedianIterations = stat.Mean(iterations, nil), quartilesOf(iterations).Median
	sum.MeanEvaluations, sum.MedianSeconds = stat.Mean(evaluations, nil), quartilesOf(seconds).Median
	return sum
}

func wilson(successes, n float64) (low, high float64) {
	const z = 1.959963984540054
	centre, spread := successes+z*z/2, z*math.Sqrt(successes*(n-successes)/n+z*z/4)
	return max(0, (centre-spread)/(n+z*z)), min(1, (centre+spread)/(n+z*z))
}

func worstIfNaN(loss float64) float64 {
	if math.IsNaN(loss) {
		return math.Inf(1)
	}
	return loss
}

// Quartiles divide some values into four equal parts.
type Quartiles struct{ Lower, Median, Upper float64 }

// quartilesOf interpolates between values, and ranks NaN highest unless all are.
func quartilesOf(values []float64) Quartiles {
	if !slices.ContainsFunc(values, func(v float64) bool { return !math.IsNaN(v) }) {
		return Quartiles{math.NaN(), math.NaN(), math.NaN()}
	}
	sorted := make([]float64, len(values))
	for i, v := range values {
		sorted[i] = worstIfNaN(v)
	}
	slices.Sort(sorted)
	at := func(share float64) float64 {
		whole, part := math.Modf(share * float64(len(sorted)-1))
		if part == 0 {
			return sorted[int(whole)]
		}
		return (1-part)*sorted[int(whole)] + part*sorted[int(whole)+1]
	}
	return Quartiles{at(0.25), at(0.5), at(0.75)}
}
