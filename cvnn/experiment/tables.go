package experiment

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/table"
)

func (r *Results) published() bool {
	return slices.ContainsFunc(r.series(), func(s Series) bool { return s.Published != nil })
}

func (r *Results) anyTrial(is func(Trial) bool) bool {
	return slices.ContainsFunc(r.series(), func(s Series) bool { return slices.ContainsFunc(s.Trials, is) })
}

func (t Trial) advised() bool { return t.Advice != "" }

// String names the loss, and the weights by the start of their digest.
func (m Measure) String() string {
	if m.Weights == "" {
		return m.Loss
	}
	return fmt.Sprintf("%s, weights %.4s", m.Loss, m.Weights)
}

// Table returns the successes, iterations and time of each configuration. Unless it stands beside
// published figures, it also has the median and quartiles of the losses.
func (r *Results) Table() *table.Table {
	t := table.New("Successes; iterations, evaluations and ms are of the trials that converged",
		"configuration", "trials", "converged", "95 % interval", "mean iter.", "median iter.", "mean eval.", "median ms")
	if r.published() {
		t.Columns = append(t.Columns, "paper: of 100", "paper: mean iter.")
	} else {
		t.Columns = append(t.Columns, "median loss", "loss quartiles")
	}
	validation := slices.ContainsFunc(r.series(), func(s Series) bool { return !math.IsNaN(s.Summary().ValidationLoss.Median) })
	if validation {
		t.Columns = append(t.Columns, "median validation", "validation quartiles")
	}
	if slices.ContainsFunc(r.series(), Series.byGoodFits) {
		t.Title = "With no Tolerance, a success is a fit close to the table's best. Iterations, evaluations and ms are of the successes"
		t.Columns[2] = "succeeded"
	}
	medians, mixed := r.anyTrial(func(t Trial) bool { return t.MedianError > 0 }), !alike(r.series(), validated(r.series()))
	if medians {
		t.Columns = append(t.Columns, "median error")
	}
	if mixed {
		t.Columns = append(t.Columns, "kind of loss")
		if t.Title += ". Losses of different kinds cannot be compared"; medians {
			t.Title += ", so choose by the median error"
		} else if math.IsInf(r.series()[0].GoodFit.Share, 1) {
			t.Title += ", so any fit under half a constant's loss is close"
		}
	}
	if r.anyTrial(Trial.advised) {
		t.Title += ". Some trials have advice, which Trials shows"
	}
	for _, s := range r.series() {
		m := s.Summary()
		row := []any{
			s.Name, m.Trials, m.Successes, fmt.Sprintf("%.1f–%.1f %%", 100*m.Low, 100*m.High),
			m.MeanIterations, m.MedianIterations, m.MeanEvaluations, 1000 * m.MedianSeconds,
		}
		if p := s.Published; p != nil {
			row = append(row, p.Successes, p.MeanIterations)
		} else if r.published() {
			row = append(row, "", "")
		} else {
			row = append(row, m.Loss.cells()...)
		}
		if validation {
			row = append(row, m.ValidationLoss.cells()...)
		}
		if medians {
			row = append(row, m.MedianError.Median)
		}
		if mixed {
			row = append(row, s.measure(validated(r.Series)).String())
		}
		t.Add(row...)
	}
	return t.Format("%.1f", "mean iter.", "median iter.", "mean eval.", "paper: mean iter.").Format("%.2f", "median ms").Format("%.2e", "median loss", "median validation", "median error")
}

func (q Quartiles) cells() []any {
	if math.IsNaN(q.Median) {
		return []any{"", ""}
	}
	return []any{q.Median, strings.NewReplacer("e-0", "e-", "e+0", "e", "e+", "e").Replace(fmt.Sprintf("%.1e–%.1e", q.Lower, q.Upper))}
}

// failures counts by outcome the trials that are not successes.
func (s Series) failures() map[cvnn.Outcome]int {
	counts := s.Summary().Outcomes
	for _, t := range s.Successes() {
		counts[t.Outcome]--
	}
	return counts
}

// Failures returns how many trials of each configuration failed in each way.
func (r *Results) Failures() *table.Table {
	kinds := []cvnn.Outcome{cvnn.LocalMinimum, cvnn.BlowUp, cvnn.Undefined, cvnn.Singular, cvnn.IterationLimit}
	if slices.ContainsFunc(r.series(), func(s Series) bool { return s.Summary().Outcomes[cvnn.EarlyStopped] > 0 }) {
		kinds = append(kinds, cvnn.EarlyStopped)
	}
	t := table.New("Failures by kind", "configuration")
	if r.published() {
		t.Columns = append(t.Columns, "source")
	}
	for _, kind := range kinds {
		t.Columns = append(t.Columns, kind.String())
	}
	add := func(name, source string, counts map[cvnn.Outcome]int, absent any) {
		row := []any{name}
		if r.published() {
			row = append(row, source)
		}
		for _, kind := range kinds {
			if n, ok := counts[kind]; ok {
				row = append(row, n)
			} else {
				row = append(row, absent)
			}
		}
		t.Add(row...)
	}
	for _, s := range r.series() {
		add(s.Name, fmt.Sprintf("ours, of %d", len(s.Trials)), s.failures(), 0)
		if s.Published != nil {
			add(s.Name, "paper, of 100", s.Published.Failures, "")
		}
	}
	return t
}

// Trials returns a row for every trial, with a column of advice if any has some.
func (r *Results) Trials() *table.Table {
	t := table.New("Trials", "configuration", "trial", "outcome", "iterations", "evaluations", "loss", "validation loss", "seconds", "advice")
	if !r.anyTrial(Trial.advised) {
		t.Columns = t.Columns[:len(t.Columns)-1]
	}
	for _, s := range r.series() {
		for _, k := range s.Trials {
			row := []any{s.Name, k.Index, k.Outcome, k.Iterations, k.Evaluations, k.Loss, k.ValidationLoss, k.Elapsed.Seconds(), strings.ReplaceAll(k.Advice, "\n", " ")}
			t.Add(row[:len(t.Columns)]...)
		}
	}
	return t
}

// String returns Table and Failures as text.
func (r *Results) String() string { return r.Table().String() + "\n" + r.Failures().String() }
