package cvnn

import (
	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// These methods give Levenberg-Marquardt more than a newton.Objective has. Package newton describes them.

func (o *objective) Shape() (s engine.Shape) {
	if o.layer == engine.All {
		s.Rows, s.Real, s.Fixed = o.eval.Samples()*o.eval.Residuals, o.eval.Real, o.eval.Fixed
		s.Samples, s.Ridge = o.thinnable.Len(), o.decay
	}
	return s
}

func (o *objective) Jacobian(z, grad []complex128) (float64, *linalg.Jacobian) {
	loss, j := o.eval.Jacobian(o.whole(z))
	j.Pull(grad, j.Residuals)
	linalg.Move(grad, grad, o.decay, z)
	return loss + o.penalty(z, z), j
}

func (o *objective) Probe(dst linalg.Rows, z, trial []complex128) float64 {
	return o.eval.Probe(dst, z, o.whole(trial)) + o.penalty(trial, trial)
}

func (o *objective) Pull(dst, z, trial []complex128) {
	o.eval.Pull(dst, z, o.whole(trial))
	linalg.Move(dst, dst, o.decay, trial)
}

func (o *objective) Sampled(stride int, z, grad, hww, hwbarw []complex128) float64 {
	o.eval.Thin(stride)
	o.Derivatives(z, grad, hww, hwbarw)
	o.eval.Thin(1)
	return o.Derivatives(z, grad, nil, nil)
}
