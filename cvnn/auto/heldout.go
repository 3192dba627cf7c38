package auto

import (
	"context"
	"slices"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/linalg"
	"example.com/cvnnlab/cvnn/internal/posterior"
)

// Up to fewSamples, leverages flatter a fit, and refits are cheap.
const fewSamples = 100

// heldOut gathers the errors of samples that a fit did not see, row by row and in standard units.
type heldOut struct {
	method            string
	errors, variances []float64 // weighted squares, and what the error bars expected of them
	shares            []float64 // for each row, what turns its weight into the user's
	pinned            bool      // some sample decides its own prediction, so leverages cannot tell its error
	right, count      float64   // of a classifier
}

// holdOut repeats the chosen fit from nothing without some samples, and tests it on them. It
// returns nil if ctx ends.
func (s *search) holdOut(ctx context.Context) *heldOut {
	const mostWork = allowance / 3
	held, rng := &heldOut{method: "cross-validation"}, s.random(2)
	var folds []fold
	switch {
	case s.series:
		folds, held.method = []fold{s.future(testStart, 1)}, "the end of the series"
	case s.classes == nil && s.all.len() <= fewSamples:
		folds = s.all.folds(max(10, 800/s.all.len()), fewSamples, rng) // the fewer they are, the more each is missed
	default:
		folds = s.all.share(0, s.all.len(), mostSamples*5/4, rng).folds(5, enoughHeld, rng)
	}
	for limit := s.spent + mostWork; len(folds) > 0 && s.spent < limit; folds = folds[1:] {
		again := s.best.family.repeat
		if s.series { // the search has not seen this part either
			again = s.best.family.polish
		}
		if f := again(ctx, s, s.best, folds[0].train); f == nil || ctx.Err() != nil || !held.add(f, folds[0].held) {
			return nil
		}
	}
	return held
}

func (h *heldOut) add(f *fit, held *samples) bool {
	if f.net.Classes() != nil {
		n := float64(held.len()) * held.meanWeight()
		h.right, h.count = h.right+n*must(f.net.Evaluate(held.dataset())).Accuracy, h.count+n
		return true
	}
	root, _, ok := posteriorOf(f.net, f.on).Root(f.precisions)
	if !ok {
		return false
	}
	y := must(f.net.Predict(held.inputs())).RawCMatrix().Data
	for i, variance := range variances(f.net, held.inputs(), root) {
		weight := held.weight(i / held.out)
		h.errors = append(h.errors, weight*power(y[i]-held.y[i]))
		h.variances = append(h.variances, weight*variance+f.on.meanWeight()/f.precisions.Beta[i%held.out])
	}
	for t := range held.len() {
		h.shares = append(h.shares, held.importance(t)/held.weight(t))
	}
	return linalg.FirstNonFinite(y) < 0
}

// leftOut returns the leave-one-out errors of a fit to some samples.
func leftOut(left posterior.LeftOut, on *samples) *heldOut {
	const pinning = 0.98
	h, ends := &heldOut{method: "leave-one-out", errors: left.Errors, variances: left.Variances}, on.ends()
	for k, t := range left.Samples {
		h.shares = append(h.shares, on.importance(t)/on.weight(t))
		h.pinned = h.pinned || left.Leverages[k] > pinning && !slices.Contains(ends, t)
	}
	return h
}

// wild counts the errors that Gaussian noise would never give.
func (h *heldOut) wild() (count int) {
	for i, square := range h.errors {
		if square > 36*h.variances[i] {
			count++
		}
	}
	return count
}

func posteriorOf(net *cvnn.Network, on *samples) *posterior.Problem {
	return must(net.Objective(on.dataset())).(posterior.Source).Posterior(nil)
}
