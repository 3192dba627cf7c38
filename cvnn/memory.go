package cvnn

import (
	"fmt"

	"example.com/cvnnlab/cvnn/internal/facts"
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

// residuals returns the shape of the loss on the training data.
func (t *Trainer) residuals() (s facts.Shape) {
	e := t.net.evaluator(t.data, nil)
	s.Rows, s.Real = e.Samples()*e.Residuals, e.Real
	return s
}

func (t *Trainer) defaultMethod() Method {
	if m := LevenbergMarquardt(); min(len(t.net.weights), t.residuals().Equations()) <= DenseWeights && t.checkMemory(m.spec()) == nil {
		return m
	}
	return GaussNewtonCG()
}

// matrixBytes estimates what a method needs for its dense matrices.
func (t *Trainer) matrixBytes(m method) (need float64) {
	count, n := newton.Hessians(m.direction, t.steplength), float64(len(t.net.weights))
	if count == 0 {
		return 0
	}
	if !t.net.exactOn(t.data) {
		count = 2 // a Gauss-Newton matrix has both parts
	}
	// A solver works on real forms of 32n² bytes each: three for minimum-norm solves, two for Cholesky.
	// Its complex forms take half of that.
	solver := 64.0
	switch shape, damped := t.residuals(), m.direction == newton.LevenbergMarquardt(); {
	case m.sweep:
		for _, l := range t.net.layers {
			need += t.net.hessianBytes(l.Size(), count) + 96*float64(l.Size())*float64(l.Size())
		}
		return need
	case damped && shape.FewerThan(len(t.net.weights)):
		rows := float64(shape.Rows)
		for _, l := range t.net.layers {
			need += 32 * rows * float64(l.Units+l.fan()) // the factors of the Jacobian, and room to work on them
		}
		if t.data.terms != nil { // their Jacobian has no such factors
			need = 32 * rows * n
		}
		return need + 32*rows*rows
	case damped && t.net.exactOn(t.data):
		solver = 32
	}
	return t.net.hessianBytes(len(t.net.weights), count) + solver*n*n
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
