package experiment

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/stat"

	"example.com/cvnnlab/cvnn"
)

// Results holds an experiment's trials. It can be stored with encoding/gob and gonb/cache.
type Results struct {
	Seed   uint64
	Series []Series
}

// Series holds the trials of one configuration, in order.
type Series struct {
	Name      string
	Published *Published
	Trials    []Trial
}

// Trial is one run; its fields are those of cvnn.Result.
type Trial struct {
	Index                   int
	Outcome                 cvnn.Outcome
	Iterations, Evaluations int
	Loss, ValidationLoss    float64
	Elapsed                 time.Duration
	// Curve has the start, each of the first 50 iterations, then one every 2 %, and the last.
	Curve []Point
}

// Point is the training loss after an iteration.
type Point struct {
	Iteration int
	Loss      float64
	Elapsed   time.Duration
}

// Summary describes a series. Means and medians are over the trials that converged, and NaN
// if none did.
type Summary struct {
	Trials, Successes int
	// Low and High bound the success rate: Wilson's 95 % interval, from 0 to 1.
	Low, High                        float64
	MeanIterations, MedianIterations float64
	MeanEvaluations                  float64
	MedianSeconds                    float64
	// TotalSeconds is over all trials.
	TotalSeconds float64
	Outcomes     map[cvnn.Outcome]int
}

// Summary summarises the series.
func (s Series) Summary() Summary {
	sum := Summary{Trials: len(s.Trials), Outcomes: map[cvnn.Outcome]int{}}
	var iterations, evaluations, seconds []float64
	for _, t := range s.Trials {
		sum.Outcomes[t.Outcome]++
		sum.TotalSeconds += t.Elapsed.Seconds()
		if t.Outcome == cvnn.Converged {
			iterations = append(iterations, float64(t.Iterations))
			evaluations = append(evaluations, float64(t.Evaluations))
			seconds = append(seconds, t.Elapsed.Seconds())
		}
	}
	sum.Successes = len(iterations)
	sum.Low, sum.High = wilson(float64(sum.Successes), float64(sum.Trials))
	sum.MeanIterations, sum.MedianIterations = stat.Mean(iterations, nil), median(iterations)
	sum.MeanEvaluations, sum.MedianSeconds = stat.Mean(evaluations, nil), median(seconds)
	return sum
}

func wilson(successes, n float64) (low, high float64) {
	const z = 1.959963984540054
	centre, spread := successes+z*z/2, z*math.Sqrt(successes*(n-successes)/n+z*z/4)
	return max(0, (centre-spread)/(n+z*z)), min(1, (centre+spread)/(n+z*z))
}

func median(values []float64) float64 {
	if len(values) == 0 {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(values))
	return (sorted[(len(sorted)-1)/2] + sorted[len(sorted)/2]) / 2
}

// Select returns the results of the series for which keep is true.
func (r *Results) Select(keep func(name string) bool) *Results {
	if r == nil || keep == nil {
		return r
	}
	return &Results{r.Seed, slices.DeleteFunc(slices.Clone(r.Series), func(s Series) bool { return !keep(s.Name) })}
}

// Merge joins results of the same configurations and seed over different ranges of trials.
func Merge(parts ...*Results) (*Results, error) {
	if len(parts) == 0 || slices.Contains(parts, nil) {
		return nil, errors.New("experiment: Merge needs results that are not nil")
	}
	all := &Results{Seed: parts[0].Seed}
	for _, s := range parts[0].Series {
		all.Series = append(all.Series, Series{Name: s.Name, Published: s.Published})
	}
	for p, part := range parts {
		if part.Seed != all.Seed || !slices.EqualFunc(part.Series, all.Series, func(a, b Series) bool { return a.Name == b.Name }) {
			return nil, fmt.Errorf("experiment: part %d differs from part 0 in its seed or configurations", p)
		}
		for i, s := range part.Series {
			all.Series[i].Trials = append(all.Series[i].Trials, s.Trials...)
		}
	}
	all.sort()
	for _, s := range all.Series {
		for i := 1; i < len(s.Trials); i++ {
			if k := s.Trials[i].Index; k == s.Trials[i-1].Index {
				return nil, fmt.Errorf("experiment: trial %d is in more than one part", k)
			}
		}
	}
	return all, nil
}

func (r *Results) sort() {
	for _, s := range r.Series {
		slices.SortFunc(s.Trials, func(a, b Trial) int { return a.Index - b.Index })
	}
}
