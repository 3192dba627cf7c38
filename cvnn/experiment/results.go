package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"time"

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
	// Digest stands for the network, data and settings, for Merge. It is empty if they are not known.
	Digest string
	// Variance is the training baseline, which under Squared is the targets' variance. It is 0 if the configuration sets a Tolerance.
	Variance float64
	// Training and Validation describe the two losses. They are zero if there is none, or it is not known.
	Training, Validation Measure
	// GoodFit is the same for all the series of an experiment. See [Series.Successes].
	GoodFit Criterion
}

// Trial is one run; its fields are those of cvnn.Result.
type Trial struct {
	Index                   int
	Outcome                 cvnn.Outcome
	Iterations, Evaluations int
	Loss, ValidationLoss    float64
	Elapsed                 time.Duration
	// Curve has the start, each of the first 50 iterations, then one every 2 %, and the last.
	// A trainer that calls DiscardHistory leaves only the start and the best in its cache or checkpoint.
	Curve []Point
	// MedianError is [cvnn.Network.MedianError], on the validation data if all configurations have some.
	// It is 0 unless the table is judged by it; see [Series.Successes].
	MedianError float64
	Advice      string
}

// Point is the training loss after an iteration.
type Point struct {
	Iteration int
	Loss      float64
	Elapsed   time.Duration
}

// Select returns the results of the series for which keep is true. Their successes stay
// those of the whole.
func (r *Results) Select(keep func(name string) bool) *Results {
	if r == nil || keep == nil {
		return r
	}
	return &Results{r.Seed, slices.DeleteFunc(r.series(), func(s Series) bool { return !keep(s.Name) })}
}

// Merge joins results of the same configurations and seed over different ranges of trials. It refuses
// parts whose networks, data or settings differ, as far as their Digest tells.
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
			joined := &all.Series[i]
			if s.Digest != "" && joined.Digest != "" && s.Digest != joined.Digest {
				return nil, fmt.Errorf("experiment: %q in part %d has another network, other data or other settings than in the parts before it", s.Name, p)
			}
			joined.Digest, joined.Variance = cmp.Or(joined.Digest, s.Digest), cmp.Or(joined.Variance, s.Variance)
			joined.Training, joined.Validation = cmp.Or(joined.Training, s.Training), cmp.Or(joined.Validation, s.Validation)
			joined.Trials = append(joined.Trials, s.Trials...)
		}
	}
	all.finish()
	for _, s := range all.Series {
		for i := 1; i < len(s.Trials); i++ {
			if k := s.Trials[i].Index; k == s.Trials[i-1].Index {
				return nil, fmt.Errorf("experiment: trial %d is in more than one part", k)
			}
		}
	}
	return all, nil
}

// finish puts the trials in order, and judges them.
func (r *Results) finish() {
	judge(r.Series)
	for _, s := range r.Series {
		slices.SortFunc(s.Trials, func(a, b Trial) int { return a.Index - b.Index })
	}
}
