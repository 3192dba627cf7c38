// Package auto chooses and fits a network with no settings, and gives it error bars.
//
// [Fit] looks at the data, tries the kinds of network that suit it, and widens each while that pays.
// A response of one real variable also gets sums of poles and of delays, placed from the data.
// Regressions are ranked by their evidence; classes and time series by held-out error. The best
// candidate is then fitted to all the samples. docs/auto.md has the methods and their limits.
package auto

// A map of the files:
//
//	auto.go       the settings, and Run
//	samples.go    the data in standard units, and its shares and folds
//	repeats.go    identical rows
//	families.go   the kinds of network that suit the data
//	search.go     the rounds in which they compete
//	layers.go     networks of ordinary units, grown under BayesianDecay
//	classes.go    classifiers, compared on held-out samples
//	basis.go      poles and delays as functions of one parameter, and where to try new ones
//	varpro.go     their least-squares fit, by variable projection
//	greedy.go     adding a unit to their sum, dropping one, and scoring it
//	growth.go     how far the sums grow
//	noise.go      noise that grows with the response
//	heldout.go    the errors of samples that a fit did not see
//	neighbours.go correlated residuals, and delays of the wrong sign
//	finish.go     the last fit, its estimated error and the advice
//	model.go, radius.go, save.go

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/guard"
)

// Fitter describes a search. Each method changes the fitter and returns it, and every mistake
// surfaces in Run.
type Fitter struct {
	data       *cvnn.Dataset
	classes    *cvnn.Classes
	series     bool
	seed       uint64
	maxWeights int
	limit      time.Duration
	callbacks  []func(Progress)
	errs       []error
}

// Progress tells of a search under way.
type Progress struct {
	// Candidates holds those tried so far, in order, and Best is the index of the best.
	Candidates []Candidate
	Best       int
	// Share is that of the search's allowance of work which is spent. Most searches need little of it.
	Share float64
}

// Fit starts to describe a search for the best model of data. Give it all the samples, in any units.
// Their weights, if any, count as the inverses of their noise powers. Identical rows count once.
func Fit(data *cvnn.Dataset) *Fitter { return &Fitter{data: data, maxWeights: 5000} }

func (f *Fitter) require(ok bool, format string, args ...any) *Fitter {
	if !ok {
		f.errs = append(f.errs, fmt.Errorf("auto: "+format, args...))
	}
	return f
}

// Classes makes the model a classifier, with an output for each class. The targets come from
// c.OneHot or c.Targets.
func (f *Fitter) Classes(c *cvnn.Classes) *Fitter {
	f.classes = c
	return f.require(c != nil, "Classes was given nil")
}

// TimeSeries says that the samples are in order of time. Candidates are then compared, and the error
// estimated, only on samples that are later than all those they were fitted to.
func (f *Fitter) TimeSeries() *Fitter {
	f.series = true
	return f
}

// Seed fixes the starting weights and the folds. The default is 0. A seed gives the same model on
// any number of cores, unless TimeLimit cuts the search short.
func (f *Fitter) Seed(seed uint64) *Fitter {
	f.seed = seed
	return f
}

// MaxWeights bounds the network's complex weights, biases included. The default is 5,000, and a
// regression never has over 2,000, since its error bars take memory as their square.
func (f *Fitter) MaxWeights(n int) *Fitter {
	f.maxWeights = n
	return f.require(n > 0, "MaxWeights must be at least 1, not %d", n)
}

// TimeLimit ends the search early enough for Run to return in about that time, with the best model
// so far and no error. The first candidate is always completed, and there are always error bars,
// though they may then come from the leverages and not from cross-validation.
func (f *Fitter) TimeLimit(d time.Duration) *Fitter {
	f.limit = d
	return f.require(d > 0, "TimeLimit must be positive, not %v", d)
}

// OnCandidate adds a function to call after each candidate. To stop the search, cancel the context.
func (f *Fitter) OnCandidate(callback func(Progress)) *Fitter {
	f.callbacks = append(f.callbacks, callback)
	return f.require(callback != nil, "OnCandidate was given nil")
}

// Clone returns a fitter that can be changed without changing f.
func (f *Fitter) Clone() *Fitter {
	if f == nil {
		return Fit(nil)
	}
	c := *f
	c.callbacks, c.errs = slices.Clone(f.callbacks), slices.Clone(f.errs)
	return &c
}

// Run searches, and returns the best model. If ctx ends first, it returns the best so far, with its
// error bars, and the context's error.
func (f *Fitter) Run(ctx context.Context) (_ *Model, err error) {
	defer guard.Recover(&err, "auto: the search or a callback")
	if ctx == nil {
		return nil, errors.New("auto: Run was given a nil context; use context.Background()")
	}
	searching, finishing := ctx, ctx
	if f = f.Clone(); f.limit > 0 {
		var stopSearch, stopFinish context.CancelFunc
		searching, stopSearch = context.WithTimeout(ctx, f.limit/10*6)
		defer stopSearch()
		finishing, stopFinish = context.WithTimeout(ctx, f.limit/10*9)
		defer stopFinish()
	}
	s, err := newSearch(f)
	if err != nil {
		return nil, err
	}
	if err := s.run(searching); err != nil {
		return nil, err
	}
	model, err := s.orRelative(searching).finish(finishing, searching.Err() != nil)
	if err != nil {
		return nil, err
	}
	return model, ctx.Err()
}
