package cvnn

import (
	"errors"
	"fmt"
	"math"

	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/newton"
)

// resolved returns a checked copy with every default filled in.
func (t *Trainer) resolved() (*Trainer, error) {
	t = t.Clone()
	if t.chosenLoss != nil && t.net.check() == nil {
		net := *t.net // shares the weights
		t.net, t.errs = &net, append(t.errs, net.SetLoss(*t.chosenLoss))
	}
	if err := errors.Join(append(t.errs, t.net.accepts(t.data))...); err != nil {
		return nil, err
	}
	if t.validation != nil {
		if err := t.net.accepts(t.validation); err != nil {
			return nil, fmt.Errorf("%w (in Validate)", err)
		}
	}
	if t.method == nil {
		t.method = t.defaultMethod()
	}
	m := t.method.spec()
	if m.direction == nil {
		return nil, errors.New("cvnn: WholeNetwork or LayerSweep was given nil")
	}
	t.require(!t.lu || m.lu != nil, "PlainLU is for Newton and PseudoNewton, not %v", m)
	t.require(!t.refresh || m.sweep, "RefreshForward is for the layer sweeps, not %v", m)
	t.require(!m.batched || m.batch > 0, "the batch size of Adam must be at least 1, not %d", m.batch)
	t.require(t.patience <= 0 || t.validation != nil, "Patience needs Validate")
	if t.bayesian {
		t.checkBayesian(m)
	}
	if err := errors.Join(append(t.errs, t.checkMemory(m))...); err != nil {
		return nil, err
	}
	if t.lu {
		m.direction = m.lu
		t.method = m
	}
	if t.steplength == nil {
		t.steplength = m.direction.Steplength()
	}
	if t.maxIterations == 0 {
		t.maxIterations = m.limit
	}
	if t.patience < 0 {
		t.patience = 20
	}
	t.rescale()
	if t.tolerance < 0 {
		t.tolerance = t.defaultTolerance(t.net.loss, nil)
		t.balancedTolerance, t.byDefault = t.tolerance, true
		if emphasis := t.net.emphasis(); emphasis != nil {
			t.balancedTolerance = t.defaultTolerance(t.net.loss, emphasis)
		}
	}
	return t, nil
}

func (t *Trainer) defaultTolerance(loss Loss, emphasis []float64) float64 {
	variance, level := loss.spread(t.data, emphasis)
	return math.Min(1e-10*variance+1e-26*level, math.MaxFloat64) // rounding error, for targets that hardly vary
}

func (t *Trainer) baseline() float64 { return t.net.loss.baseline(t.data) }

// DenseWeights is the largest system that Levenberg-Marquardt solves by default. It has an
// equation for each weight or for each target value of the data, whichever are fewer.
const DenseWeights = 2000

// objective returns the loss on the training data, for asking about its shape.
func (t *Trainer) objective() *objective {
	return newObjective(t.net, t.net.evaluator(t.data, nil), engine.All, 0)
}

func (t *Trainer) defaultMethod() Method {
	if m := LevenbergMarquardt(); min(len(t.net.weights), t.objective().Shape().Equations()) <= DenseWeights && t.checkMemory(m.spec()) == nil {
		return m
	}
	return GaussNewtonCG()
}

// matrixBytes estimates what a method needs for its dense matrices.
func (t *Trainer) matrixBytes(m method) (need float64) {
	if newton.Hessians(m.direction, t.steplength) == 0 {
		return 0
	}
	o := t.objective()
	if m.sweep {
		for p, l := range t.net.layers {
			hessians, _ := newton.Footprint(newObjective(t.net, o.eval, p, 0), l.Size(), m.direction, t.steplength)
			need += t.net.hessianBytes(l.Size(), hessians) + 96*float64(l.Size())*float64(l.Size()) // the minimum-norm solver's
		}
		return need
	}
	hessians, solver := newton.Footprint(o, o.size, m.direction, t.steplength)
	if hessians == 0 {
		return solver + o.eval.JacobianBytes()
	}
	return solver + t.net.hessianBytes(o.size, hessians)
}

func (t *Trainer) checkMemory(m method) error {
	if need := t.matrixBytes(m); need > t.memoryLimit {
		return fmt.Errorf("cvnn: %v on %d weights needs about %s for its matrices, over the limit of %s; use GaussNewtonCG() or NewtonCG(), which need none, or raise MemoryLimit",
			m, len(t.net.weights), formatBytes(need), formatBytes(t.memoryLimit))
	}
	return nil
}
