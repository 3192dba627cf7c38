package plots

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"example.com/cvnnlab/cvnn/auto"
)

// Auto runs a search with a progress bar and a figure of the candidates that update in place.
//
// Interrupting the kernel, or Ctrl-C, is not an error here: it returns the best model so far, whose
// Advice says so, and the cell goes on.
func Auto(f *auto.Fitter) (*auto.Model, error) {
	live := startLive()
	model, err := f.Clone().OnCandidate(func(p auto.Progress) {
		live.set(func() status { return searchStatus(p.Share, p.Candidates, p.Candidates[p.Best]) })
	}).Run(live.ctx)
	if model == nil {
		live.finish(nil)
		return nil, err
	}
	last := searchStatus(1, model.Candidates, model.Chosen)
	if errors.Is(err, context.Canceled) {
		err, last.text = nil, "interrupted after "+last.text
	}
	live.finish(&last)
	return model, err
}

// searchStatus plots how far each candidate's score lies below the best, with a line for each kind.
func searchStatus(share float64, candidates []auto.Candidate, best auto.Candidate) status {
	f := New("weights", "1 + shortfall from the best score").LogX().LogY().Size(6.4, 4)
	var kinds []string
	for _, c := range candidates {
		if !slices.Contains(kinds, c.Kind) {
			kinds = append(kinds, c.Kind)
		}
	}
	for _, kind := range kinds {
		var weights, gaps []float64
		for _, c := range candidates {
			if c.Kind == kind {
				weights, gaps = append(weights, float64(c.Weights)), append(gaps, 1+best.Score-c.Score)
			}
		}
		if order := rising(weights); len(order) == 1 {
			f.Points(kind, weights, gaps)
		} else {
			f.Line(kind, inOrder(weights, order), inOrder(gaps, order))
		}
	}
	return status{share, fmt.Sprintf("%d candidates; the best is %v", len(candidates), best), f}
}
