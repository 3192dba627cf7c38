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

// A fit that leaves more than this share of the variance is hardly better than a constant.
const mostUnexplained = 0.5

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
		held, bars.law, bars.meanWeight = cmp.Or(held, left), s.law, s.meanWeight
		m.Expected, unexplained = s.estimate(held, net)
		if s.law != nil && unexplained > mostUnexplained { // the law needs a level that can be predicted
			bars.dropLaw(left)
			s.law = nil
		}
		bars.calibrate(held)
		bars.widenTo(held, left)
		m.setBars(bars)
	}
	if s.all.unevenlyWeighted() {
		m.Expected.Method += ", as a weighted mean"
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
	holomorphic, onlyLinear := math.Inf(-1), len(s.tried) == 1
	for _, c := range s.tried {
		if c.Holomorphic {
			holomorphic = max(holomorphic, c.Score)
		}
	}
	say(s.guessed, "The targets are one-hot, so this is a classifier whose labels are the columns' numbers. Classes names them.")
	say(s.merged, "Identical rows count once, since a copy is no new measurement: %s left out.", counted(s.copies, "row"))
	say(s.copies > 0 && !s.merged, "Identical rows, which may agree by chance, were kept: %s in all. If they are copies, remove them, since they make the expected error and the radius too small.", counted(s.copies, "repeat"))
	say(s.classes == nil && s.all.unevenlyWeighted(),
		"The noise and Radius are those of a sample of the mean weight, %.3g. Lighter samples have larger errors, which WeightedRadius gives.", s.meanWeight)
	say(!cutShort && !isReal(s.all.x) && s.best.Score > holomorphic+clearLead,
		"The data asks for an activation that is not holomorphic: %s leads the best holomorphic network by %.0f.", s.best.Kind, s.best.Score-holomorphic)
	say(s.law != nil, "The noise grows in proportion to the response, and the fit and its error bars allow for that.")
	say(held.wild() > 0, "%d held-out values are missed by over six times their expected error. They are outliers, which can spoil the fit, or detail that the samples are too sparse for.", held.wild())
	say(s.classes == nil && !cutShort && !onlyLinear && s.seemsCorrelated(final),
		"The noise seems correlated from sample to sample, as by smoothing or drift, unless that is detail which the model cannot follow well. "+
			"Such noise is fitted as detail, and the expected error and the radius are then far too small: turn smoothing off, or check against a second measurement.")
	say(final.negativeDelay(), "The phase rises with the input, which over frequency is a negative delay. It may be the alias of a delay that turns by over half a turn between samples, "+
		"and the model is then wrong between them: measure with a finer step.")
	say(cutShort, "The search was cut short, and this is the best model so far.")
	say(final.on.len() < s.all.len(), "It is fitted to %d of the %d samples.", final.on.len(), s.all.len())
	say(!cutShort && s.best.bounded, "The network was still gaining when it reached the bound on weights or work, so a larger one may fit better.")
	say(!cutShort && onlyLinear, "The bound on weights or work left room for the linear model alone; see MaxWeights.")
	say(!cutShort && !onlyLinear && unexplained > mostUnexplained, "No candidate predicts much better than a constant. The data may be mostly noise, lack an input, or have too few samples for its detail.")
	return strings.Join(advice, "\n")
}
