package cvnn

import (
	"fmt"
	"math"
	"time"

	"example.com/cvnnlab/cvnn/newton"
	"example.com/cvnnlab/cvnn/table"
)

// Outcome says how a run ended.
type Outcome = newton.Outcome

// The outcomes. LocalMinimum, BlowUp, Undefined and Singular are the failures of the paper's Table 3.
const (
	Converged      = newton.Converged      // the loss met the tolerance
	IterationLimit = newton.IterationLimit // still moving at the last iteration allowed
	LocalMinimum   = newton.LocalMinimum   // no longer moving; the usual end of a fit to noisy data
	BlowUp         = newton.BlowUp         // a loss above 1e10 at the last iteration allowed
	Undefined      = newton.Undefined      // a NaN or an infinity arose
	Singular       = newton.Singular       // a layer's matrix gave no direction
	EarlyStopped   = newton.EarlyStopped   // the validation loss stopped improving
	Cancelled      = newton.Cancelled      // the context ended
	Aborted        = newton.Aborted        // the checkpoint could not be written; Run returns the error
)

// Record describes one iteration.
type Record struct {
	// Iteration counts from 1, up to at most MaxIterations.
	Iteration, MaxIterations int
	// The losses after the iteration. ValidationLoss is NaN without Validate.
	Loss, ValidationLoss float64
	// GradientNorm is that of the gradient that the iteration used; for Adam, the RMS over its batches.
	GradientNorm float64
	// Steplengths holds each layer's μ. A whole-network method has the same for all.
	Steplengths []float64
	// Evaluations and Elapsed are totals so far.
	Evaluations int
	Elapsed     time.Duration
}

// Result describes a run.
type Result struct {
	// Network is a copy of the network as the run left it, at the weights of BestIteration.
	Network            *Network
	Method, Steplength string
	Outcome            Outcome
	Iterations         int
	// BestIteration had the lowest validation loss, or without Validate the lowest training
	// loss, counting any weight decay; with several standardised outputs, the balanced one.
	// It is 0 for the starting weights.
	BestIteration int
	// Loss and ValidationLoss are those of BestIteration.
	Loss, ValidationLoss float64
	InitialLoss          float64
	// Evaluations counts passes over the training data, whether for a loss, derivatives,
	// a curvature or a Hessian-vector product. An epoch of Adam is one pass.
	Evaluations int
	Elapsed     time.Duration
	// History has a record for each iteration.
	History []Record
	// Cached is set if the result came from Trainer.Cache.
	Cached bool
	// Evidence is nil without [Trainer.BayesianDecay], and if the run was cancelled or is not finite.
	Evidence *Evidence
	// Advice names the cause of a bad or surprising end and its cure, where those can be told.
	Advice string
}

func (r *Result) String() string {
	text := fmt.Sprintf("%s: %v after %d iterations, loss %.4g", r.Method, r.Outcome, r.Iterations, r.Loss)
	if !math.IsNaN(r.ValidationLoss) {
		text += fmt.Sprintf(", validation loss %.4g at iteration %d", r.ValidationLoss, r.BestIteration)
	} else if r.Outcome == Undefined || r.Outcome == BlowUp || r.Outcome == Singular {
		text += fmt.Sprintf(" at its best, iteration %d", r.BestIteration)
	}
	if r.Cached {
		text += " (cached)"
	}
	if r.Evidence != nil {
		text += "\n" + r.Evidence.String()
	}
	if r.Advice != "" {
		text += "\n" + r.Advice
	}
	return text
}

// Table returns the history, a row for each iteration.
func (r *Result) Table() *table.Table {
	t := table.New("", "iteration", "loss", "validation loss", "gradient norm", "evaluations", "seconds")
	if r == nil {
		return t
	}
	t.Title = r.Method + ", " + r.Steplength
	for p := range r.Network.Layers() {
		t.Columns = append(t.Columns, fmt.Sprintf("steplength %d", p))
	}
	for _, h := range r.History {
		row := []any{h.Iteration, h.Loss, h.ValidationLoss, h.GradientNorm, h.Evaluations, h.Elapsed.Seconds()}
		for _, mu := range h.Steplengths {
			row = append(row, mu)
		}
		t.Add(row...)
	}
	return t
}
