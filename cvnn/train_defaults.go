package cvnn

import (
	"errors"
	"fmt"
	"math"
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
	if t.tolerance < 0 {
		t.tolerance = t.defaultTolerance(nil)
		t.balancedTolerance, t.byDefault = t.tolerance, true
		if emphasis := t.net.emphasis(); emphasis != nil {
			t.balancedTolerance = t.defaultTolerance(emphasis)
		}
	}
	return t, nil
}

func (t *Trainer) defaultTolerance(emphasis []float64) float64 {
	variance, level := t.data.varianceTimes(emphasis)
	return math.Min(1e-10*variance+1e-26*level, math.MaxFloat64) // rounding error, for targets that hardly vary
}
