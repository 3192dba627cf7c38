package cvnn

import (
	"context"
	"errors"
	"math"
	"time"

	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
	"example.com/cvnnlab/cvnn/newton"
)

// run is the one training loop.
type run struct {
	*Trainer
	stepper *stepper
	progress
	eval, validator meter
	arena           []float64 // room for the steplengths of coming records
	observers       []observer
	tuner           *tuner // nil without BayesianDecay
}

// progress is all that a run needs in order to go on from the end of an iteration.
type progress struct {
	res           Result
	current, best []complex128
	memory        []float64 // the tuner's, if any, and then the direction's
	loss, change  float64   // the current balanced loss with any weight decay, and its last change
	dataLoss      float64   // the current plain loss
	bestScore     float64
	resumed       bool // from a stored run
}

// observer hears of a run's progress. The checkpoint and the cache are observers.
type observer interface {
	// begin may replace the progress with a stored one.
	begin(*progress) error
	// observe is called once the start is measured, and after each iteration. An error ends the run.
	observe(*progress) error
}

func newRun(ctx context.Context, t *Trainer, observers []observer) (r *run, err error) {
	r = &run{Trainer: t, observers: observers}
	r.progress = progress{current: t.net.Weights(), best: t.net.Weights(), bestScore: math.Inf(1)}
	r.res = Result{Method: t.method.String(), Steplength: t.steplength.String(), InitialLoss: math.NaN(), Loss: math.NaN(), ValidationLoss: math.NaN()}
	for _, o := range observers {
		if err := o.begin(&r.progress); err != nil {
			return nil, err
		} else if r.res.Cached {
			r.observers = nil
			break
		}
	}
	if t.bayesian {
		r.tuner = newTuner(ctx, t)
		r.memory = r.tuner.restore(r.memory)
	}
	if r.res.Cached {
		return r, nil
	}
	r.eval, r.validator = newMeter(ctx, t.net, t.data), newMeter(ctx, t.net, t.validation)
	if t.bayesian {
		err = r.retune(ctx)
	} else {
		r.stepper, err = newStepper(ctx, t, r.eval.balanced)
	}
	if err != nil {
		return nil, err
	}
	if r.resumed {
		copy(t.net.weights, r.current)
		if r.stepper.restore(r.memory); r.eval.plain != nil && !t.bayesian {
			r.rebalance()
		}
	}
	return r, nil
}

// rebalance reopens a checkpoint from a release that went by the plain loss.
func (r *run) rebalance() {
	objective := func(w []complex128) float64 { return r.eval.balanced.Loss(w) + r.penalty(w) }
	loss := objective(r.current)
	if !(math.Abs(loss-r.loss) > 1e-6*loss) {
		return
	}
	r.loss, r.change, r.res.Outcome = loss, math.Inf(1), newton.Running
	if r.bestScore = objective(r.best); r.validation != nil {
		r.bestScore = r.validator.balanced.Loss(r.best)
	}
}

func (r *run) train(ctx context.Context) (*Result, error) {
	final := r.best
	defer func() { copy(r.net.weights, final) }() // also if a callback panics
	err := r.loop(ctx)
	if r.res.Outcome == Cancelled {
		err = errors.Join(ctx.Err(), err)
	}
	if r.res.Outcome == newton.Running {
		r.res.Outcome = Aborted
	}
	res := r.conclude()
	final = res.Network.weights
	return res, err
}

// loop iterates until there is an outcome. Its only errors are its observers'.
func (r *run) loop(ctx context.Context) error {
	if r.res.Evaluations == 0 {
		r.advance(ctx, Record{Loss: math.NaN()})
	} else if r.res.Outcome == newton.Running {
		r.res.Outcome = r.judge()
	}
	for {
		for i := 0; i < len(r.observers) && r.res.Evaluations > 0; i++ {
			if err := r.observers[i].observe(&r.progress); err != nil {
				return err
			}
		}
		if r.res.Outcome != newton.Running {
			return nil
		}
		r.advance(ctx, Record{
			Iteration: r.res.Iterations + 1, MaxIterations: r.maxIterations,
			Steplengths: r.steplengths(), Evaluations: r.res.Evaluations,
		})
	}
}

// advance takes an iteration, or for iteration 0 only measures the start.
func (r *run) advance(ctx context.Context, rec Record) {
	began, outcome := time.Now(), newton.Running
	var balanced, validation float64
	if rec.Iteration > 0 {
		if outcome = r.stepper.iterate(&rec); r.bayesian {
			outcome = r.reestimate(ctx, &rec, outcome)
		}
	}
	if outcome == newton.Running {
		var passes int
		balanced, rec.Loss, passes = r.eval.losses(r.net.weights, rec.Loss)
		validation, rec.ValidationLoss, _ = r.validator.losses(r.net.weights, math.NaN())
		rec.Evaluations += passes
	}
	if linalg.Closed(ctx.Done()) {
		outcome = Cancelled
	}
	r.res.Elapsed += time.Since(began)
	r.res.Evaluations = rec.Evaluations
	if r.res.Outcome = outcome; outcome != newton.Running {
		if rec.Iteration == 0 {
			r.res.Evaluations = 0 // the start is still to be measured
		}
		return
	}
	rec.Elapsed = r.res.Elapsed
	r.record(rec, balanced, validation)
	r.res.Outcome = r.judge()
	if rec.Iteration > 0 {
		for _, f := range r.callbacks {
			f(rec)
		}
	}
}

func (r *run) record(rec Record, balanced, validation float64) {
	w := r.net.weights
	copy(r.current, w)
	r.memory = r.stepper.remember(r.tuner.remember(r.memory[:0]))
	r.res.Iterations, r.dataLoss = rec.Iteration, rec.Loss
	loss := balanced + r.penalty(w)
	r.loss, r.change = loss, math.Abs(loss-r.loss)
	score := loss
	if r.validation != nil {
		score = validation
	}
	if rec.Iteration == 0 {
		r.res.InitialLoss, r.res.Loss, r.res.ValidationLoss = rec.Loss, rec.Loss, rec.ValidationLoss
	} else if !r.noHistory {
		r.res.History = append(r.res.History, rec)
	}
	if score < r.bestScore && linalg.Finite(loss) {
		copy(r.best, w)
		r.bestScore, r.res.BestIteration, r.res.Loss, r.res.ValidationLoss = score, rec.Iteration, rec.Loss, rec.ValidationLoss
	}
}

// judge returns the outcome after an iteration. The paper's methods are never cut short:
// as in the paper, they are called stalled or blown up only at the limit.
func (r *run) judge() Outcome {
	sweep, n := r.method.spec().sweep, r.res.Iterations
	unit := r.loss
	if sweep {
		unit = min(1, r.res.InitialLoss*10) // the paper's 1e-10 is absolute, for losses like XOR's
	}
	switch {
	case !linalg.Finite(r.loss):
		return Undefined
	case r.dataLoss <= r.tolerance && (!r.byDefault || r.eval.plain == nil || r.loss-r.penalty(r.current) <= r.balancedTolerance):
		return Converged
	case r.validation != nil && r.patience > 0 && n-r.res.BestIteration >= r.patience:
		return EarlyStopped
	case r.bayesian && r.tuner.settled, !r.bayesian && !sweep && n > 0 && r.change <= 1e-14*unit:
		return LocalMinimum
	case n < r.maxIterations:
		return newton.Running
	case r.dataLoss > max(1e10*r.net.unit(), r.res.InitialLoss):
		return BlowUp
	case r.change < 1e-10*unit:
		return LocalMinimum
	}
	return IterationLimit
}

func (r *run) steplengths() []float64 {
	layers := len(r.net.layers)
	if len(r.arena) < layers {
		r.arena = make([]float64, layers*min(16+r.res.Iterations, 4096))
	}
	s := r.arena[:layers:layers]
	r.arena = r.arena[layers:]
	return s
}

func (r *run) penalty(w []complex128) float64 { return r.stepper.stages[0].penalty(w, w) }

// meter measures the balanced loss, which training goes by, and the plain one, which it reports.
type meter struct{ balanced, plain *engine.Evaluator } // plain is nil if they are the same

func newMeter(ctx context.Context, n *Network, data *Dataset) (m meter) {
	if data != nil {
		if m.balanced = n.balanced(data, ctx.Done()); n.emphasis() != nil {
			m.plain = n.evaluator(data, ctx.Done())
		}
	}
	return m
}

// losses returns NaN if there is no data. It takes the balanced loss as known unless that is NaN.
func (m meter) losses(w []complex128, known float64) (balanced, plain float64, passes int) {
	if balanced = known; math.IsNaN(known) && m.balanced != nil {
		balanced, passes = m.balanced.Loss(w), 1
	}
	if m.plain == nil {
		return balanced, balanced, passes
	}
	return balanced, m.plain.Loss(w), passes + 1
}
