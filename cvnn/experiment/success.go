package experiment

import (
	"cmp"
	"math"
	"slices"

	"example.com/cvnnlab/cvnn"
)

// Criterion tells the good fits of a whole table. Run and Merge set it.
type Criterion struct {
	// Share is the highest loss of a good fit, as a share of the targets' variance.
	Share float64
	// Validation is set if that is the validation loss.
	Validation bool
}

// Successes returns the trials that converged.
//
// Noisy data never meets the default tolerance. So if the configuration sets none, a good fit is a
// success too. That is one that came to an ordinary end with a loss under half the targets' variance,
// and within twice the lowest of all the configurations; by the validation loss, if all have one.
// Where any trial of the table converged, a good fit is one with a loss as low as such a trial's.
func (s Series) Successes() []Trial {
	c := s.GoodFit
	if c.Share == 0 { // stored by an earlier release, or put together by hand
		c = criterionOf([]Series{s})
	}
	return slices.DeleteFunc(slices.Clone(s.Trials), func(t Trial) bool {
		ordinary := t.Outcome == cvnn.LocalMinimum || t.Outcome == cvnn.EarlyStopped || t.Outcome == cvnn.IterationLimit
		good := ordinary && t.Loss < s.Variance/2 && c.loss(t)/s.Variance <= c.Share
		return t.Outcome != cvnn.Converged && !good
	})
}

func (c Criterion) loss(t Trial) float64 {
	if c.Validation {
		return worstIfNaN(t.ValidationLoss)
	}
	return worstIfNaN(t.Loss)
}

func criterionOf(all []Series) Criterion {
	first := slices.IndexFunc(all, func(s Series) bool { return s.Variance > 0 })
	if first < 0 {
		return Criterion{}
	}
	c := Criterion{Share: math.Inf(1), Validation: !slices.ContainsFunc(all, Series.unvalidated)}
	converged := math.Inf(-1)
	for _, s := range all {
		variance := cmp.Or(s.Variance, all[first].Variance) // a series with a Tolerance does not tell its own
		for _, t := range s.Trials {
			if c.Share = min(c.Share, 2*c.loss(t)/variance); t.Outcome == cvnn.Converged {
				converged = max(converged, t.Loss/variance)
			}
		}
	}
	if converged >= 0 {
		c = Criterion{Share: converged}
	}
	c.Share = max(c.Share, math.SmallestNonzeroFloat64) // 0 stands for none
	return c
}

func (s Series) unvalidated() bool {
	return len(s.Trials) > 0 && !slices.ContainsFunc(s.Trials, func(t Trial) bool { return !math.IsNaN(t.ValidationLoss) })
}

// judge gives all the series one criterion.
func judge(all []Series) {
	c := criterionOf(all)
	for i := range all {
		all[i].GoodFit = c
	}
}

// series returns those of r under one criterion: the one that they share, or else a new one.
func (r *Results) series() []Series {
	if r == nil {
		return nil
	}
	all := slices.Clone(r.Series)
	if slices.ContainsFunc(all, func(s Series) bool { return s.GoodFit.Share == 0 || s.GoodFit != all[0].GoodFit }) {
		judge(all)
	}
	return all
}

// byGoodFits tells whether the series' successes are other than its converged trials, or could be.
func (s Series) byGoodFits() bool {
	sum := s.Summary()
	return s.Variance > 0 && (sum.Outcomes[cvnn.Converged] == 0 || sum.Outcomes[cvnn.Converged] < sum.Successes)
}
