// Package experiment trains several configurations from the same random starts, on all cores,
// and tabulates what happened. [PaperXOR] is the comparison of La Corte and Zou.
//
// Trial k depends on the seed and k alone. Results therefore do not vary with the number of
// cores, and a Range of trials can run as a job of its own, to be joined by [Merge].
package experiment

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/internal/guard"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Config is one row of a comparison.
type Config struct {
	Name string
	// Network is built anew for each trial, with that trial's seed. Networks of one shape and
	// initializer start from the same weights.
	Network *cvnn.Builder
	// Train describes the run. It is called from several goroutines.
	Train func(*cvnn.Network) *cvnn.Trainer
	// Published, if set, is printed beside the results.
	Published *Published
}

// Experiment describes paired trials. Each method changes it and returns it, and every
// mistake surfaces in Run.
type Experiment struct {
	configs     []Config
	first, end  int
	seed        uint64
	cache       string
	checkpoints string
	interval    time.Duration
	callbacks   []func(Progress)
}

// Progress reports a finished trial.
type Progress struct {
	Done, Total int
	Name        string
	Trial       Trial
}

// New returns an experiment of 100 trials with seed 1.
func New(configs ...Config) *Experiment {
	return &Experiment{configs: slices.Clone(configs), end: 100, seed: 1}
}

// Trials runs trials 0 to n-1.
func (e *Experiment) Trials(n int) *Experiment { return e.Range(0, n) }

// Range runs trials first to end-1.
func (e *Experiment) Range(first, end int) *Experiment {
	e.first, e.end = first, end
	return e
}

// Seed chooses the series of starts.
func (e *Experiment) Seed(seed uint64) *Experiment {
	e.seed = seed
	return e
}

// Cache keeps finished experiments in the folder dir. Repeating one reads it back, and any
// change to its networks, data or settings runs it anew. So does a rule of your own, always.
// An experiment in which a trial came from a checkpoint is not kept.
func (e *Experiment) Cache(dir string) *Experiment {
	e.cache = dir
	return e
}

// Checkpoint gives each trial a checkpoint in the folder dir, as cvnn.Trainer.Checkpoint does.
// Running the experiment again reads the trials that finished and resumes the others. Jobs of
// different ranges can share the folder.
func (e *Experiment) Checkpoint(dir string, interval time.Duration) *Experiment {
	e.checkpoints, e.interval = cmp.Or(dir, "."), interval
	return e
}

// OnTrial adds a function to call after each trial, one call at a time.
func (e *Experiment) OnTrial(f func(Progress)) *Experiment {
	e.callbacks = append(e.callbacks, f)
	return e
}

// Clone returns an experiment that can be changed without changing e.
func (e *Experiment) Clone() *Experiment {
	if e == nil {
		return New()
	}
	c := *e
	c.callbacks = slices.Clone(e.callbacks)
	return &c
}

// TrialSeed returns the seed that trial k gives its networks, for looking into one trial.
func TrialSeed(seed uint64, k int) uint64 {
	var key [32]byte
	for i := range 8 {
		key[i], key[8+i] = byte(seed>>(8*i)), byte(uint64(k)>>(8*i))
	}
	return rand.NewChaCha8(key).Uint64()
}

// Run runs the trials. If ctx ends first, it returns those that finished with the context's error.
func (e *Experiment) Run(ctx context.Context) (*Results, error) {
	if err := e.check(ctx); err != nil {
		return nil, err
	}
	if e.cache != "" {
		return e.runCached(ctx)
	}
	return e.run(ctx, new(plan))
}

func (e *Experiment) check(ctx context.Context) error {
	switch {
	case ctx == nil:
		return errors.New("experiment: Run was given a nil context; use context.Background()")
	case e == nil || len(e.configs) == 0:
		return errors.New("experiment: there are no configurations")
	case e.first < 0 || e.end <= e.first:
		return fmt.Errorf("experiment: there are no trials from %d up to %d; trials count from 0", e.first, e.end)
	case slices.ContainsFunc(e.callbacks, func(f func(Progress)) bool { return f == nil }):
		return errors.New("experiment: OnTrial was given nil")
	}
	for i, c := range e.configs {
		if c.Name == "" || c.Network == nil || c.Train == nil {
			return fmt.Errorf("experiment: configuration %d needs a Name, a Network and a Train function", i)
		}
		if slices.IndexFunc(e.configs, func(d Config) bool { return d.Name == c.Name }) != i {
			return fmt.Errorf("experiment: two configurations are named %q", c.Name)
		}
	}
	return nil
}

func (e *Experiment) run(ctx context.Context, p *plan) (*Results, error) {
	res := &Results{Seed: e.seed}
	for _, c := range e.configs {
		res.Series = append(res.Series, Series{Name: c.Name, Published: c.Published})
	}
	err := e.prepare(p, res.Series)
	if err != nil {
		return nil, err
	}
	var lock sync.Mutex
	done, total := 0, len(e.configs)*(e.end-e.first)
	finish := func(s *Series, trial Trial) (err error) {
		defer guard.Recover(&err, "experiment: a callback")
		lock.Lock()
		defer lock.Unlock()
		s.Trials, done = append(s.Trials, trial), done+1
		for _, f := range e.callbacks {
			f(Progress{done, total, s.Name, trial})
		}
		return nil
	}
	group, inner := errgroup.WithContext(ctx)
	group.SetLimit(linalg.Workers())
	for k := e.first; k < e.end && inner.Err() == nil; k++ {
		for i := range e.configs {
			group.Go(func() error {
				trial, err := e.trial(inner, p, i, k)
				if err != nil {
					return err
				}
				return finish(&res.Series[i], trial)
			})
		}
	}
	err = group.Wait()
	if done < total && ctx.Err() != nil {
		err = ctx.Err()
	}
	if err != nil && done == 0 && ctx.Err() == nil {
		return nil, err
	}
	res.finish()
	return res, err
}
