package auto

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/linalg"
	"example.com/cvnnlab/cvnn/internal/posterior"
	"example.com/cvnnlab/cvnn/num"
)

const (
	// The search looks at no more than mostSamples samples.
	mostSamples = 4000
	// The error bars of mostRegressionWeights weights take 128 MB.
	mostRegressionWeights = 2000
	// allowance is the search's work, in estimated operations. Counting those, and not seconds,
	// makes the result the same on any number of cores.
	allowance = 3e11
	// A time series is fitted to its start, compared from validationStart on, and tested from testStart on.
	validationStart, testStart = 0.7, 0.85
)

// family is a kind of network.
type family interface {
	// repeat goes from nothing to a fit like f on other samples. It returns nil if ctx ends.
	repeat(ctx context.Context, s *search, f *fit, on *samples) *fit
	// polish carries f further, on the same or more samples. It returns nil if ctx ends.
	polish(ctx context.Context, s *search, f *fit, on *samples) *fit
}

// fit is a network in standard units.
type fit struct {
	Candidate
	family     family
	on         *samples
	net        *cvnn.Network
	precisions posterior.Precisions
	parameters []complex128 // of poles or delays
	accuracy   float64      // of a classifier, on held-out samples
	bounded    bool         // MaxWeights or the allowance kept it from growing
}

// origin is what the samples no longer show of the user's data.
type origin struct {
	copies     int     // the rows that repeat an earlier one
	merged     bool    // those were dropped
	meanWeight float64 // in the user's units, or 0 if there are no weights
}

// search is the state of one Run.
type search struct {
	*Fitter
	origin
	all     *samples
	share   *samples      // what candidates are fitted to
	folds   []fold        // what they are compared on, or nil to go by the evidence
	builder *cvnn.Builder // in the user's units
	law     *noiseLaw     // nil if the noise has one size
	guessed bool          // the classes come from the targets' form

	tried []Candidate
	best  *fit
	index int // of the best
	spent float64

	ifCorrelated []Candidate // those of a response, scored for correlated noise
}

func newSearch(f *Fitter) (*search, error) {
	least := 4
	if f.series {
		least = 10
	}
	if f.data.Len() == 0 {
		f.require(false, "the dataset is nil or empty; check the error from where it was made")
	}
	if err := errors.Join(f.errs...); err != nil {
		return nil, err
	}
	in, out := f.data.Dims()
	if _, err := cvnn.NewMLP(in).Standardize(f.data).Dense(out, cvnn.Identity()).Build(); err != nil {
		return nil, fmt.Errorf("auto: the data cannot be standardised: %w", err)
	}
	s, given := &search{Fitter: f}, samplesOf(f.data)
	s.all, s.copies = given.withoutCopies(least)
	n := s.all.len()
	s.merged = n < given.len()
	if n < least {
		return nil, fmt.Errorf("auto: %d samples are too few to tell a model from noise; it takes at least %d", n, least)
	}
	if s.all.weights != nil {
		s.meanWeight = s.all.meanWeight()
		s.all.weights = num.Scale(1/s.meanWeight, s.all.weights)
	}
	if s.classes == nil {
		s.classes = s.all.oneHotClasses()
		s.guessed = s.classes != nil
	}
	if s.classes == nil {
		s.maxWeights = min(s.maxWeights, mostRegressionWeights)
	} else if err := s.all.encode(s.classes); err != nil {
		return nil, err
	}
	if need := (s.all.in + 1) * s.all.out; need > s.maxWeights {
		return nil, fmt.Errorf("auto: even a linear model of %s and %s has %d weights, over the limit of %d; see MaxWeights, or fit fewer columns at a time",
			counted(s.all.in, "input"), counted(s.all.out, "output"), need, s.maxWeights)
	}
	s.builder = s.all.standardize(s.classes)
	rng := s.random(0)
	if s.series {
		s.folds = []fold{s.future(validationStart, testStart)}
		s.share = s.folds[0].train
	} else if s.share = s.all.share(0, n, mostSamples, rng); s.classes != nil {
		s.folds = s.share.folds(5, enoughHeld, rng)
	}
	return s, nil
}

// future returns the samples before a share of the series, and those from there up to another.
func (s *search) future(from, to float64) fold {
	n, rng := float64(s.all.len()), s.random(1)
	return fold{s.all.share(0, int(from*n), mostSamples, rng), s.all.share(int(from*n), int(to*n), 4*mostSamples, rng)}
}

func (s *search) random(stream uint64) *rand.Rand { return rand.New(rand.NewPCG(s.seed, stream)) }

// run tries the candidates. The linear one is not cancelled, so that there is always a model.
func (s *search) run(ctx context.Context) error {
	if s.offer(s.widen(context.WithoutCancel(ctx), &layers{}, nil, 0)); s.best == nil {
		return errors.New("auto: not even a linear model could be fitted")
	}
	if s.classes == nil && s.all.axis() != 0 {
		s.growSums(ctx)
	}
	s.compete(ctx, families(s.share, s.classes != nil))
	return nil
}

// offer adds a candidate, unless it is nil.
func (s *search) offer(f *fit) {
	if f == nil {
		return
	}
	f.Weights = len(f.net.Weights())
	if s.series && s.classes == nil {
		f.Score = heldLikelihood(f.net, s.folds[0].held)
	}
	if !linalg.Finite(f.Score) {
		f.Score = math.Inf(-1)
	}
	if c := f.Candidate; s.folds == nil && s.all.axis() != 0 {
		c.Score += f.correlationGain()
		s.ifCorrelated = append(s.ifCorrelated, c)
	}
	k := slices.IndexFunc(s.tried, func(c Candidate) bool { return c.Kind == f.Kind && c.Units == f.Units })
	if k < 0 {
		k, s.tried = len(s.tried), append(s.tried, f.Candidate)
	} else if f.Score >= s.tried[k].Score { // a sum that has been refined
		s.tried[k] = f.Candidate
	}
	if s.best == nil || f.Score > s.best.Score {
		s.best, s.index = f, k
	}
	s.report()
}

func (s *search) report() {
	for _, callback := range s.callbacks {
		callback(Progress{slices.Clone(s.tried), s.index, min(s.spent/allowance, 1)})
	}
}

// heldLikelihood returns the log likelihood of samples, for noise of the size of their errors.
func heldLikelihood(net *cvnn.Network, held *samples) (sum float64) {
	for _, output := range must(net.Evaluate(held.dataset())).Outputs() {
		sum -= float64(held.len()) * math.Log(math.Pi*math.E*max(output.MSE, leastNoise))
	}
	return sum
}

// contender is a family's part in the rounds.
type contender struct {
	*layers
	last       *fit
	best, gain float64 // its highest score, and what the last round added to that
	failures   int     // rounds in a row that added too little
}

// compete widens the families in rounds, the most promising first. A family drops out when two
// rounds have not paid, or when at its present pace it would not catch up with the best.
func (s *search) compete(ctx context.Context, all []*layers) {
	const worthwhile, pace = 1, 3
	rounds, freeRounds := widths, 4
	if s.classes != nil {
		rounds, freeRounds = classWidths, 2
	}
	var field []*contender
	for _, l := range all {
		field = append(field, &contender{layers: l, best: math.Inf(-1)})
	}
	for round, width := range rounds {
		slices.SortStableFunc(field, func(a, b *contender) int { return cmp.Compare(b.best, a.best) })
		var survivors []*contender
		for _, c := range field {
			if ctx.Err() != nil || round >= freeRounds && (c.failures >= 2 || c.best+pace*c.gain < s.best.Score) {
				continue
			}
			if c.size(s.share, width) > s.maxWeights || s.spent+s.forecast(c.layers, width) > allowance {
				if c.last != nil {
					c.last.bounded = true
				}
				continue
			}
			survivors = append(survivors, c)
			f := s.widen(ctx, c.layers, c.last, width)
			if s.offer(f); f == nil {
				c.last, c.gain, c.failures = nil, 0, c.failures+1
				continue
			}
			if c.failures++; f.Score > c.best+worthwhile {
				c.failures = 0
			}
			c.last, c.gain, c.best = f, max(f.Score-c.best, 0), max(c.best, f.Score)
		}
		field = survivors
	}
}

// widen fits a family at a width. It returns nil if ctx ends, or if the fit is not finite.
func (s *search) widen(ctx context.Context, l *layers, last *fit, width int) *fit {
	if s.classes != nil {
		return classifier{l}.tune(ctx, s, last, width)
	}
	return l.widen(ctx, s, last, width, s.share)
}

// forecast returns about the work that widen takes.
func (s *search) forecast(l *layers, width int) float64 {
	if s.classes != nil {
		return float64(2*len(s.folds)*classIterations) * passWork(s.share, l.size(s.share, width))
	}
	return searchIterations * l.iterationWork(s.share, l.size(s.share, width))
}
