package cvnn

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"example.com/cvnnlab/cvnn/internal/guard"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Trainer describes a training run. Each method changes the trainer and returns it, and every
// mistake surfaces in Run.
type Trainer struct {
	net              *Network
	data, validation *Dataset
	method           Method
	steplength       Steplength
	chosenLoss       *Loss   // nil for the network's
	tolerance        float64 // negative for the default
	maxIterations    int     // 0 for the default
	patience         int     // negative for the default
	decay            float64
	bayesian         bool
	lu, refresh      bool
	noHistory        bool
	memoryLimit      float64
	callbacks        []func(Record)
	cache            string
	checkpoint       string
	interval         time.Duration
	errs             []error

	// If the tolerance is by default, the balanced loss must meet its own too.
	byDefault         bool
	balancedTolerance float64
	// keepScales leaves outliers in the scales under Huber, as release 52f1ba1 did.
	keepScales bool
}

// Train starts to describe a run on data, from the weights the network has when Run is called.
func (n *Network) Train(data *Dataset) *Trainer {
	return &Trainer{net: n, data: data, tolerance: -1, patience: -1, memoryLimit: DefaultMemoryLimit}
}

func (t *Trainer) require(ok bool, format string, args ...any) *Trainer {
	if !ok {
		t.errs = append(t.errs, fmt.Errorf("cvnn: "+format, args...))
	}
	return t
}

// Method sets the method. The default is LevenbergMarquardt for up to DenseWeights weights or
// target values, and GaussNewtonCG for more of both or where the memory limit would be passed.
func (t *Trainer) Method(m Method) *Trainer {
	t.method = m
	return t.require(m != nil, "Method was given nil")
}

// Steplength replaces the method's own steplength.
func (t *Trainer) Steplength(s Steplength) *Trainer {
	t.steplength = s
	return t.require(s != nil, "Steplength was given nil")
}

// Loss sets the loss for training and validation. The run leaves it with the network, as
// [Network.SetLoss] does. Losses other than Squared have no exact Hessian, so they are for
// LevenbergMarquardt, GaussNewtonCG and the first-order methods.
func (t *Trainer) Loss(l Loss) *Trainer {
	t.chosenLoss = &l
	return t
}

// Tolerance sets the training loss at which the run has Converged. The default is 1e-10 of the
// targets' variance, or under Huber of the best constant's loss. Noisy data never reaches that: such
// a fit ends as LocalMinimum or EarlyStopped.
func (t *Trainer) Tolerance(loss float64) *Trainer {
	t.tolerance = loss
	return t.require(loss >= 0 && linalg.Finite(loss), "Tolerance must be finite and 0 or more, not %g", loss)
}

// MaxIterations sets the iteration limit. The default is 1,000, or the paper's for its methods.
func (t *Trainer) MaxIterations(n int) *Trainer {
	t.maxIterations = n
	return t.require(n > 0, "MaxIterations must be at least 1, not %d", n)
}

// Validate keeps the weights that do best on data, and stops early as Patience says.
func (t *Trainer) Validate(data *Dataset) *Trainer {
	t.validation = data
	return t.require(data.check() == nil, "Validate was given a nil or empty dataset")
}

// Patience sets how many iterations may pass with no better validation loss before the run is
// EarlyStopped. The default is 20; 0 never stops early.
func (t *Trainer) Patience(iterations int) *Trainer {
	t.patience = iterations
	return t.require(iterations >= 0, "Patience must be 0 or more, not %d", iterations)
}

// WeightDecay minimises E + lambda·Σ|w|², biases included, so lambda is in the units of the loss.
// Losses are reported without the penalty. With several standardised outputs, E is the balanced
// loss that [Builder.Standardize] describes.
func (t *Trainer) WeightDecay(lambda float64) *Trainer {
	t.decay = lambda
	return t.require(lambda >= 0 && linalg.Finite(lambda), "WeightDecay must be finite and 0 or more, not %g", lambda)
}

// BayesianDecay sets the weight decay, and the noise of each output, to those of highest evidence
// (MacKay's framework; the complex form of MATLAB's trainbr). It needs no validation data. Outputs
// then count by their noise, and not by their size. [Result.Evidence] has what it found.
//
// Build the network with Standardize, since all weights share one prior.
func (t *Trainer) BayesianDecay() *Trainer {
	t.bayesian = true
	return t
}

// PlainLU makes Newton and PseudoNewton solve by LU in place of taking the minimum-norm solution.
func (t *Trainer) PlainLU() *Trainer {
	t.lu = true
	return t
}

// RefreshForward makes a layer sweep repeat the forward pass after each layer.
func (t *Trainer) RefreshForward() *Trainer {
	t.refresh = true
	return t
}

// MemoryLimit sets the most bytes that a method's dense matrices may take. See DefaultMemoryLimit.
func (t *Trainer) MemoryLimit(bytes int64) *Trainer {
	t.memoryLimit = float64(bytes)
	return t.require(bytes > 0, "MemoryLimit must be positive, not %d", bytes)
}

// OnIteration adds a function to call after each iteration, while the network holds that
// iteration's weights. Its time is not counted. To stop the run, cancel the context.
func (t *Trainer) OnIteration(f func(Record)) *Trainer {
	t.callbacks = append(t.callbacks, f)
	return t.require(f != nil, "OnIteration was given nil")
}

// DiscardHistory leaves Result.History empty, for very long runs.
func (t *Trainer) DiscardHistory() *Trainer {
	t.noHistory = true
	return t
}

// Cache keeps finished runs in the folder dir, each under its Fingerprint. Repeating one then
// restores its weights and result without training, and any change to the network, its starting
// weights, the data or the settings trains anew. A run with a rule of your own always trains.
func (t *Trainer) Cache(dir string) *Trainer {
	t.cache = dir
	return t.require(dir != "", "Cache needs a folder")
}

// Checkpoint saves the run to path at the given interval, when it is cancelled and when it ends.
// If the file exists the run resumes from it, and a higher MaxIterations carries it further.
// One that is already past MaxIterations is returned as it is, with Advice that says so. A file
// from any other run is an error, and is left alone.
func (t *Trainer) Checkpoint(path string, interval time.Duration) *Trainer {
	t.checkpoint, t.interval = path, interval
	return t.require(path != "" && interval >= 0, "Checkpoint needs a path and an interval of 0 or more")
}

// Clone returns a trainer for the same network that can be changed without changing t.
func (t *Trainer) Clone() *Trainer {
	if t == nil {
		return &Trainer{}
	}
	c := *t
	c.callbacks, c.errs = slices.Clone(t.callbacks), slices.Clone(t.errs)
	return &c
}

// Run trains the network and leaves it at its best finite weights. If ctx ends first, it returns
// within a second with the result so far and the context's error.
func (t *Trainer) Run(ctx context.Context) (_ *Result, err error) {
	defer guard.Recover(&err, userCode)
	if ctx == nil {
		return nil, errors.New("cvnn: Run was given a nil context; use context.Background()")
	}
	given := t
	if t, err = t.resolved(); err != nil {
		return nil, err
	}
	if t.checkpoint != "" {
		t = given.orAsCheckpointed(t)
	}
	var observers []observer
	if t.cache != "" && !t.custom() {
		observers = append(observers, &cache{Trainer: t})
	}
	if t.checkpoint != "" {
		observers = append(observers, &checkpointer{Trainer: t})
	}
	r, err := newRun(ctx, t, observers)
	if err != nil {
		return nil, err
	}
	given.net.loss, given.net.net = t.net.loss, t.net.net
	return r.train(ctx)
}
