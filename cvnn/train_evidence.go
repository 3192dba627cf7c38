package cvnn

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/engine/general"
	"example.com/cvnnlab/cvnn/internal/linalg"
	"example.com/cvnnlab/cvnn/internal/posterior"
	"example.com/cvnnlab/cvnn/newton"
)

// Evidence is what [Trainer.BayesianDecay] found, at the weights that the run returned.
type Evidence struct {
	// Log is the logarithm of the probability density of the targets, given the network's shape. It
	// ranks networks on the same data and loss: higher is better, and a lead under 3 means little.
	Log float64
	// Noise holds the RMS noise of each output, in the targets' units. It is nil for CrossEntropy.
	Noise []float64
	// EffectiveWeights is γ, the number of complex weights that the data determines.
	EffectiveWeights float64
	// Alpha is the precision of the prior: it expects each weight's |w|² to be 1/Alpha.
	Alpha float64
	// Decay is the WeightDecay that, on one output, has the same minimum.
	Decay float64
}

func (e *Evidence) String() string {
	text := fmt.Sprintf("log evidence %.1f, %.1f effective weights, weight decay %.3g", e.Log, e.EffectiveWeights, e.Decay)
	if e.Noise != nil {
		text += fmt.Sprintf(", noise %.3g", e.Noise)
	}
	return text
}

const (
	// The first precisions hold for some iterations. Estimated at the start, when the network
	// explains nothing, they would shrink it to a constant.
	firstAlpha, heldIterations = 0.1, 10
	// An estimate costs about two iterations.
	estimateEvery = 4
	// The run ends when an estimate moves the log evidence, and each precision's logarithm, by less than this.
	settledChange = 0.02
	// No output's noise power counts as less than leastNoise of its variance. Nor, as such a share,
	// does it count as less than widestRatio of another's: the damped system could not hold both.
	leastNoise, widestRatio = 1e-14, 1e-10
)

func (t *Trainer) checkBayesian(m method) {
	t.require(t.decay == 0, "BayesianDecay sets the weight decay itself, so leave out WeightDecay")
	t.require(t.data.terms == nil, "BayesianDecay needs samples, and not conditions")
	t.require(t.net.loss.spec.Kind != general.Huber, "BayesianDecay takes the noise to be Gaussian, so it cannot use the Huber loss")
	t.require(!m.sweep && !m.batched, "BayesianDecay needs a method that steps in all the weights on all the data, not %v", m)
	columns := 2 * float64(len(t.net.weights))
	size := min(columns, 2*float64(len(t.data.counted().targets)))
	need := 8 * size * (3*size + 2*columns)
	t.require(need <= t.memoryLimit, "BayesianDecay on %d weights needs about %s for its matrices, over the limit of %s; use WeightDecay with Validate, or raise MemoryLimit",
		len(t.net.weights), formatBytes(need), formatBytes(t.memoryLimit))
}

// emphasised returns an evaluator whose residuals are multiplied by factors, which may be nil.
func (n *Network) emphasised(data engine.Data, factors []float64, done <-chan struct{}) *engine.Evaluator {
	net := n.net
	if factors != nil && n.loss != CrossEntropy() {
		if net.Emphasis = factors; net.Out == nil {
			net.Out = slices.Repeat([]engine.Affine{{Scale: 1}}, len(factors))
		}
	}
	return n.evaluatorOf(&net, data, done)
}

func (n *Network) posterior(data *Dataset, done <-chan struct{}) *posterior.Problem {
	p := &posterior.Problem{Data: data.view(), Weights: n.weights, Inputs: data.in, Outputs: data.out, Parts: 1, Done: done}
	if n.loss == Squared() {
		p.Parts = 2
	}
	p.Evaluator = func(data engine.Data, factors []float64) *engine.Evaluator { return n.emphasised(data, factors, done) }
	return p
}

// tuner holds the precisions of a run with BayesianDecay.
type tuner struct {
	posterior.Precisions
	log     float64 // the evidence at the last estimate
	settled bool

	problem   *posterior.Problem
	classes   bool      // there is then no noise, and each β stays 1
	variances []float64 // of the targets
	scales    []float64 // the squares of the outputs' scales
}

func newTuner(ctx context.Context, t *Trainer) *tuner {
	u := &tuner{problem: t.net.posterior(t.data, ctx.Done()), classes: t.net.loss == CrossEntropy()}
	u.scales = slices.Repeat([]float64{1}, t.data.out)
	for j, a := range t.net.net.Out {
		u.scales[j] = a.Scale * a.Scale
	}
	_, u.variances = t.data.moments(t.data.targets)
	u.Alpha, u.Beta = firstAlpha, u.betas(make([]float64, t.data.out))
	return u
}

// betas returns (N - γ)/‖r‖² for each output, within bounds. A constant one counts as the most exact of the others.
func (u *tuner) betas(gamma []float64) []float64 {
	betas := slices.Repeat([]float64{1}, len(gamma))
	if u.classes {
		return betas
	}
	count := float64(u.problem.Samples()*u.problem.Parts) / 2
	shares, lowest, highest := u.problem.SquaredErrors(), 1.0, 0.0
	for j, variance := range u.variances {
		if variance > 0 {
			shares[j] = max(shares[j]/max(count-gamma[j], 0.5)/variance, leastNoise)
			lowest, highest = min(lowest, shares[j]), max(highest, shares[j])
		}
	}
	if highest == 0 {
		lowest = leastNoise
	}
	for j, variance := range u.variances {
		if variance == 0 {
			variance, shares[j] = u.scales[j], lowest
		}
		betas[j] = 1 / (variance * max(shares[j], widestRatio*highest))
	}
	return betas
}

// estimate returns the evidence at some precisions, and the next ones of MacKay's iteration.
func (u *tuner) estimate(h posterior.Precisions) (e *Evidence, next posterior.Precisions) {
	p := u.problem
	occam, ok := p.Occam(h)
	if !ok {
		return nil, h
	}
	e = &Evidence{Log: occam.LogFactor, EffectiveWeights: floats.Sum(occam.Gamma), Alpha: h.Alpha}
	if e.Decay, _ = u.objective(h); u.classes {
		e.Log -= float64(p.Samples()) * p.Evaluator(p.Data, nil).Loss(p.Weights)
	} else {
		e.Log += p.LogLikelihood(h, p.SquaredErrors())
		for _, beta := range h.Beta {
			e.Noise = append(e.Noise, math.Sqrt(float64(p.Parts)/2/beta))
		}
	}
	if !linalg.Finite(e.Log) {
		return nil, h
	}
	alpha := max(e.EffectiveWeights, 1e-6) / linalg.Dot(p.Weights, p.Weights)
	return e, posterior.Precisions{Alpha: min(alpha, 1e8), Beta: u.betas(occam.Gamma)}
}

// objective returns the decay and the outputs' factors that make the loss, in about its usual
// units, proportional to minus the log posterior.
func (u *tuner) objective(h posterior.Precisions) (decay float64, factors []float64) {
	mean := floats.Dot(h.Beta, u.scales) / floats.Sum(u.scales)
	for j := 0; j < len(h.Beta) && len(h.Beta) > 1; j++ {
		factors = append(factors, math.Sqrt(h.Beta[j]/mean))
	}
	return h.Alpha / mean / float64(u.problem.Samples()), factors
}

// evidence brings the precisions up to date with the weights w, and returns the evidence there.
func (u *tuner) evidence(w []complex128) *Evidence {
	u.problem.Weights = w
	_, next := u.estimate(u.Precisions)
	e, _ := u.estimate(next)
	return e
}

// remember appends what a checkpoint must hold. A nil tuner has nothing.
func (u *tuner) remember(memory []float64) []float64 {
	if u == nil {
		return memory
	}
	return append(append(memory, u.log, u.Alpha), u.Beta...)
}

// restore is the inverse of remember, and returns the rest of the memory.
func (u *tuner) restore(memory []float64) []float64 {
	if len(memory) < 2+len(u.Beta) {
		return nil
	}
	u.log, u.Alpha = memory[0], memory[1]
	return memory[2+copy(u.Beta, memory[2:]):]
}

// retune gives the run the objective of the tuner's precisions.
func (r *run) retune(ctx context.Context) (err error) {
	t := *r.Trainer
	decay, factors := r.tuner.objective(r.tuner.Precisions)
	t.decay, r.eval.balanced = decay, r.net.emphasised(r.data.view(), factors, ctx.Done())
	if factors != nil && r.eval.plain == nil {
		r.eval.plain = r.net.evaluator(r.data, ctx.Done())
	}
	r.stepper, err = newStepper(ctx, &t, r.eval.balanced)
	return err
}

// reestimate follows each step. Where it is due, or the step was stuck, it renews the precisions.
func (r *run) reestimate(ctx context.Context, rec *Record, outcome Outcome) Outcome {
	due := rec.Iteration >= heldIterations && (rec.Iteration-heldIterations)%estimateEvery == 0
	if outcome != LocalMinimum && (outcome != newton.Running || !due) {
		return outcome
	}
	u := r.tuner
	e, next := u.estimate(u.Precisions)
	if e == nil {
		return Undefined
	}
	change := max(math.Abs(e.Log-u.log), math.Abs(math.Log(next.Alpha/u.Alpha)))
	for j, beta := range next.Beta {
		change = max(change, math.Abs(math.Log(beta/u.Beta[j])))
	}
	u.Precisions, u.log, u.settled = next, e.Log, change < settledChange
	memory := r.stepper.remember(nil)
	if r.retune(ctx) != nil {
		return Undefined
	}
	if outcome == newton.Running { // a stuck search has no damping worth keeping
		r.stepper.restore(memory)
	}
	if rec.Loss = math.NaN(); r.validation == nil {
		r.bestScore = math.Inf(1) // the earlier scores were of another objective
	}
	return newton.Running
}
