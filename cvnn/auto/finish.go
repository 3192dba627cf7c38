package auto

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/num"
)

// finish fits the best candidate to all the samples, and makes it a model.
func (s *search) finish(ctx context.Context, cutShort bool) (*Model, error) {
	final := s.best
	if polished := final.family.polish(ctx, s, final, s.all); polished != nil {
		final = polished
	}
	net := s.inUnits(final.net)
	m := &Model{Network: net, Chosen: s.best.Candidate, Candidates: s.tried, Criterion: "log evidence"}
	if s.folds != nil {
		m.Criterion = "held-out log likelihood"
	}
	var held *heldOut
	var unexplained float64
	if s.classes != nil {
		if held = s.holdOut(ctx); held == nil {
			held = &heldOut{method: "the folds that chose it", right: s.best.accuracy, count: 1}
		}
		m.Expected = Estimate{MSE: math.NaN(), NMSE: math.NaN(), Accuracy: held.right / held.count, Method: held.method}
		unexplained = (1 - m.Expected.Accuracy) / (1 - s.commonestClass())
	} else {
		bars, left, ok := barsOf(final)
		if !ok {
			return nil, errors.New("auto: the best network has no finite error bars")
		}
		if s.series || s.all.len() <= fewSamples || left.pinned {
			held = s.holdOut(ctx)
		}
		held, bars.law = cmp.Or(held, left), s.law
		bars.calibrate(held)
		m.setBars(bars)
		m.Expected, unexplained = s.estimate(held, net)
	}
	m.Advice = s.advise(final, held, unexplained, cutShort || ctx.Err() != nil)
	return m, nil
}

// inUnits returns a network in the user's units.
func (s *search) inUnits(standard *cvnn.Network) *cvnn.Network {
	b := s.builder.Clone()
	for _, l := range standard.Layers() {
		b.Dense(l.Units, l.Activation)
	}
	net := must(b.Build())
	return must(net, net.SetWeights(standard.Weights()))
}

// estimate returns the held-out error in the units of net, and the share of the variance that it
// leaves in the output that fits best.
func (s *search) estimate(held *heldOut, net *cvnn.Network) (e Estimate, unexplained float64) {
	_, scales := net.Scales()
	means, varies := make([]float64, s.all.out), make([]bool, s.all.out)
	for i, square := range held.errors {
		means[i%len(means)] += square * held.shares[i/len(means)] / float64(len(held.errors)/len(means))
	}
	var level float64
	for i, y := range s.all.y {
		a := scales[i%len(scales)]
		level += s.all.importance(i/len(scales)) * power(a.Shift+complex(a.Factor, 0)*y) / float64(s.all.len())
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

func (s *search) advise(final *fit, held *heldOut, unexplained float64, cutShort bool) string {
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
	say(s.law != nil, "The noise grows in proportion to the response, and the fit and its error bars allow for that.")
	say(held.wild() > 0, "%d held-out values are missed by over six times their expected error. They are outliers, which can spoil the fit, or detail that the samples are too sparse for.", held.wild())
	say(cutShort, "The search was cut short, and this is the best model so far.")
	say(final.on.len() < s.all.len(), "It is fitted to %d of the %d samples.", final.on.len(), s.all.len())
	say(!cutShort && s.best.bounded, "The network was still gaining when it reached the bound on weights or work, so a larger one may fit better.")
	say(!cutShort && unexplained > 0.5, "No candidate predicts much better than a constant. The data may be mostly noise, lack an input, or have too few samples for its detail.")
	return strings.Join(advice, "\n")
}
