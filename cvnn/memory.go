package cvnn

import (
	"fmt"

	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/newton"
)

const (
	// DefaultMemoryLimit bounds the dense matrices of a run, and of Derivatives, to 2 GiB.
	// That allows Levenberg-Marquardt about 4,700 weights, and any number on few samples.
	DefaultMemoryLimit = 2 << 30
	// DenseWeights is the largest system that Levenberg-Marquardt solves by default. It has an
	// equation for each weight or for each target value of the data, whichever are fewer.
	DenseWeights = 2000
)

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

func formatBytes(n float64) string {
	if n < 1<<30 {
		return fmt.Sprintf("%.4g MiB", n/(1<<20))
	}
	return fmt.Sprintf("%.1f GiB", n/(1<<30))
}
