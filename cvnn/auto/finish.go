package auto

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/linalg"
	"example.com/cvnnlab/cvnn/internal/posterior"
	"example.com/cvnnlab/cvnn/num"
)

// heldOut gathers the errors of samples that a fit did not see, row by row and in standard units.
type heldOut struct {
	method            string
	errors, variances []float64 // weighted squares, and what the error bars expected of them
	right, count      float64   // of a classifier
}

// finish fits the best candidate to all the samples, and makes it a model.
func (s *search) finish(ctx context.Context, cutShort bool) (*Model, error) {
	held, final := s.holdOut(ctx), s.best
	if polished := final.family.polish(ctx, s, final, s.all); polished != nil {
		final = polished
	}
	b := s.builder.Clone()
	for _, l := range final.net.Layers() {
		b.Dense(l.Units, l.Activation)
	}
	net := must(b.Build())
	m := &Model{Network: must(net, net.SetWeights(final.net.Weights())), Chosen: s.best.Candidate, Candidates: s.tried, Criterion: "log evidence"}
	if s.folds != nil {
		m.Criterion = "held-out log likelihood"
	}
	unexplained := 0.0
	if s.classes != nil {
		if held == nil {
			held = &heldOut{method: "the folds that chose it", right: s.best.accuracy, count: 1}
		}
		m.Expected = Estimate{MSE: math.NaN(), NMSE: math.NaN(), Accuracy: held.right / held.count, Method: held.method}
		unexplained = (1 - m.Expected.Accuracy) / (1 - s.commonestClass())
	} else {
		bars, left, ok := barsOf(final)
		if !ok {
			return nil, errors.New("auto: the best network has no finite error bars")
		}
		if held == nil {
			held = left
		}
		bars.calibrate(held)
		m.setBars(bars)
		m.Expected, unexplained = s.estimate(held, net)
	}
	m.Advice = s.advise(final, unexplained, cutShort || ctx.Err() != nil)
	return m, nil
}

// holdOut repeats the chosen fit from nothing without some samples, and tests it on them. It
// returns nil where leverages serve as well, which is on many samples, or if ctx ends.
func (s *search) holdOut(ctx context.Context) *heldOut {
	const fewSamples, mostWork = 100, allowance / 3
	held, rng := &heldOut{method: "cross-validation"}, s.random(2)
	var folds []fold
	switch {
	case s.series:
		folds, held.method = []fold{s.future(testStart, 1)}, "the end of the series"
	case s.classes != nil:
		folds = s.all.share(0, s.all.len(), 2*mostSamples, rng).folds(5, enoughHeld, rng)
	case s.all.len() <= fewSamples:
		folds = s.all.folds(max(10, 800/s.all.len()), fewSamples, rng) // the fewer they are, the more each is missed
	default:
		return nil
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
	return linalg.FirstNonFinite(y) < 0
}

func posteriorOf(net *cvnn.Network, on *samples) *posterior.Problem {
	return must(net.Objective(on.dataset())).(posterior.Source).Posterior(nil)
}

// estimate returns the held-out error in the units of net, and the share of the variance that it
// leaves in the output that fits best.
func (s *search) estimate(held *heldOut, net *cvnn.Network) (e Estimate, unexplained float64) {
	_, scales := net.Scales()
	means, varies := make([]float64, s.all.out), make([]bool, s.all.out)
	for i, square := range held.errors {
		means[i%len(means)] += square / float64(len(held.errors)/len(means))
	}
	var level float64
	for i, y := range s.all.y {
		a := scales[i%len(scales)]
		level += s.all.weight(i/len(scales)) * power(a.Shift+complex(a.Factor, 0)*y) / float64(s.all.len())
		varies[i%len(scales)] = varies[i%len(scales)] || power(y) > leastNoise
	}
	unexplained = math.Inf(1)
	for j, mean := range means {
		if e.MSE += mean * scales[j].Factor * scales[j].Factor; varies[j] {
			unexplained = min(unexplained, mean)
		}
	}
	if !slices.Contains(varies, true) {
		unexplained = 0
	}
	e.NMSE, e.Accuracy, e.Method = 10*math.Log10(e.MSE/level), math.NaN(), held.method
	return e, unexplained
}

// commonestClass returns its share of the samples.
func (s *search) commonestClass() (share float64) {
	for j := range s.all.out {
		share = max(share, real(num.Mean(num.Col(s.all.targets(), j))))
	}
	return share
}

func (s *search) advise(final *fit, unexplained float64, cutShort bool) string {
	const clearLead = 5
	var advice []string
	say := func(applies bool, format string, args ...any) {
		if applies {
			advice = append(advice, fmt.Sprintf(format, args...))
		}
	}
	holomorphic := math.Inf(-1)
	for _, c := range s.tried {
		if c.Holomorphic {
			holomorphic = max(holomorphic, c.Score)
		}
	}
	say(s.guessed, "The targets are one-hot, so this is a classifier whose labels are the columns' numbers. Classes names them.")
	say(!cutShort && !isReal(s.all.x) && s.best.Score > holomorphic+clearLead,
		"The data asks for an activation that is not holomorphic: %s leads the best holomorphic network by %.0f.", s.best.Kind, s.best.Score-holomorphic)
	say(cutShort, "The search was cut short, and this is the best model so far.")
	say(final.on.len() < s.all.len(), "It is fitted to %d of the %d samples.", final.on.len(), s.all.len())
	say(!cutShort && s.best.bounded, "The network was still gaining when it reached the bound on weights or work, so a larger one may fit better.")
	say(!cutShort && unexplained > 0.5, "No candidate predicts much better than a constant. The data may be mostly noise, lack an input, or have too few samples for its detail.")
	return strings.Join(advice, "\n")
}
