package experiment

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"example.com/cvnnlab/cvnn"
)

// Criterion tells the good fits of a whole table. Run and Merge set it.
type Criterion struct {
	// Share is the highest loss of a good fit, as a share of the best constant's on the same data.
	// It is infinite if the configurations' losses cannot be compared.
	Share float64
	// Validation is set if that is the validation loss.
	Validation bool
	// MedianError is the highest that a good fit has, or 0 if there is no such limit.
	MedianError float64
}

// Measure says how a loss was taken.
type Measure struct {
	// Loss names it, and Weights is a digest of the samples' weights, if they have any.
	Loss, Weights string
	// Baseline is the loss of the best constant prediction.
	Baseline float64
}

// Successes returns the trials that converged.
//
// Noisy data never meets the default tolerance. So if the configuration sets none, a good fit is a
// success too. That is one that came to an ordinary end with a loss under half the best constant's,
// and within twice the lowest of all the configurations; by the validation loss, if all have one.
// Where any trial of the table converged, a good fit is one with a loss as low as such a trial's.
//
// Under Huber, [Trial.MedianError] must be within twice the lowest too, and may stand in for the loss in
// being under a half. With uneven training weights it must be under a half. Where the configurations'
// losses or weights differ, it alone is compared.
func (s Series) Successes() []Trial {
	c := s.GoodFit
	if c.Share == 0 { // stored by an earlier release, or put together by hand
		c = criterionOf([]Series{s})
	}
	return slices.DeleteFunc(slices.Clone(s.Trials), func(t Trial) bool {
		ordinary := t.Outcome == cvnn.LocalMinimum || t.Outcome == cvnn.EarlyStopped || t.Outcome == cvnn.IterationLimit
		near := c.share(s, t, s.Variance) <= c.Share && (c.MedianError == 0 || t.MedianError <= c.MedianError)
		return t.Outcome != cvnn.Converged && (!ordinary || !s.learnt(t) || !near)
	})
}

// learnt tells whether a trial halved the error of a constant. Outliers keep a good fit's loss from
// showing that, and a pinned sample lets a bad fit's show it.
func (s Series) learnt(t Trial) bool {
	if s.Variance == 0 || s.Training.Weights != "" && t.MedianError >= 0.5 {
		return false
	}
	return t.Loss < s.Variance/2 || s.Training.robust() && 0 < t.MedianError && t.MedianError < 0.5
}

// share returns a trial's loss over its baseline. Earlier releases stored none, but for a variance.
func (c Criterion) share(s Series, t Trial, variance float64) float64 {
	loss := t.Loss
	if c.Validation {
		loss = t.ValidationLoss
	}
	return worstIfNaN(loss) / cmp.Or(s.measure(c.Validation).Baseline, s.Variance, variance)
}

func criterionOf(all []Series) Criterion {
	first := slices.IndexFunc(all, func(s Series) bool { return s.Variance > 0 })
	if first < 0 {
		return Criterion{}
	}
	c := Criterion{Share: math.Inf(1), Validation: validated(all)}
	converged, mixed := math.Inf(-1), !alike(all, c.Validation)
	for _, s := range all {
		for _, t := range s.Trials {
			if c.Share = min(c.Share, 2*c.share(s, t, all[first].Variance)); t.Outcome == cvnn.Converged {
				converged = max(converged, Criterion{}.share(s, t, all[first].Variance))
			}
			if t.MedianError > 0 && (mixed || s.Training.robust()) {
				c.MedianError = min(cmp.Or(c.MedianError, math.Inf(1)), 2*t.MedianError)
			}
		}
	}
	if converged >= 0 {
		c = Criterion{Share: converged}
	} else if mixed {
		c.Share = math.Inf(1)
	}
	c.Share = max(c.Share, math.SmallestNonzeroFloat64) // 0 stands for none
	return c
}

// validated tells whether every series that has trials has validation losses.
func validated(all []Series) bool {
	return !slices.ContainsFunc(all, func(s Series) bool {
		return len(s.Trials) > 0 && !slices.ContainsFunc(s.Trials, func(t Trial) bool { return !math.IsNaN(t.ValidationLoss) })
	})
}

func (s Series) measure(validation bool) Measure {
	if validation {
		return s.Validation
	}
	return s.Training
}

func (m Measure) robust() bool { return strings.HasPrefix(m.Loss, "Huber") }

// alike tells whether the series have one loss and one set of weights, as far as those are known.
func alike(all []Series, validation bool) bool {
	kinds := map[[2]string]bool{}
	for _, s := range all {
		if m := s.measure(validation); m.Loss != "" {
			kinds[[2]string{m.Loss, m.Weights}] = true
		}
	}
	return len(kinds) <= 1
}

// byMedians tells whether the trials need a MedianError. That of probabilities would say little.
func byMedians(all []Series, validation bool) bool {
	classes := slices.ContainsFunc(all, func(s Series) bool { return s.Training.Loss == cvnn.CrossEntropy().String() })
	uneven := slices.ContainsFunc(all, func(s Series) bool { return s.Training.robust() || s.Training.Weights != "" })
	return !classes && (uneven || !alike(all, validation))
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
