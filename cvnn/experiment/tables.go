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
	validated := slices.ContainsFunc(r.series(), func(s Series) bool { return !math.IsNaN(s.Summary().ValidationLoss.Median) })
	if validated {
		t.Columns = append(t.Columns, "median validation", "validation quartiles")
	}
	if slices.ContainsFunc(r.series(), Series.byGoodFits) {
		t.Title = "Successes, or with no Tolerance the fits close to the table's best; iterations, evaluations and ms are of those"
		t.Columns[2] = "succeeded"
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
		if validated {
			row = append(row, m.ValidationLoss.cells()...)
		}
		t.Add(row...)
	}
	return t.Format("%.1f", "mean iter.", "median iter.", "mean eval.", "paper: mean iter.").Format("%.2f", "median ms").Format("%.2e", "median loss", "median validation")
}

func (q Quartiles) cells() []any {
	if math.IsNaN(q.Median) {
		return []any{"", ""}
	}
	return []any{q.Median, strings.ReplaceAll(fmt.Sprintf("%.1e–%.1e", q.Lower, q.Upper), "e-0", "e-")}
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

// Trials returns a row for every trial.
func (r *Results) Trials() *table.Table {
	t := table.New("Trials", "configuration", "trial", "outcome", "iterations", "evaluations", "loss", "validation loss", "seconds")
	for _, s := range r.series() {
		for _, k := range s.Trials {
			t.Add(s.Name, k.Index, k.Outcome, k.Iterations, k.Evaluations, k.Loss, k.ValidationLoss, k.Elapsed.Seconds())
		}
	}
	return t
}

// String returns Table and Failures as text.
func (r *Results) String() string { return r.Table().String() + "\n" + r.Failures().String() }
