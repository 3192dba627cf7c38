package cvnn

import (
	"example.com/cvnnlab/cvnn/internal/engine/holomorphic"
	"example.com/cvnnlab/cvnn/internal/facts"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// These methods give Levenberg-Marquardt more than a newton.Objective has. Package newton describes them.

// fixedResiduals is an engine whose loss is a plain sum of squares.
type fixedResiduals interface {
	Residuals(dst linalg.Rows, w []complex128) float64
	Pull(dst, w, trial []complex128)
}

func (o *objective) Shape() (s facts.Shape) {
	if o.layer == holomorphic.All {
		s.Rows, s.Real = o.eval.Rows()
		_, s.Fixed = o.eval.(fixedResiduals)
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

func (o *objective) Residuals(dst linalg.Rows, z []complex128) float64 {
	return o.eval.(fixedResiduals).Residuals(dst, o.whole(z)) + o.penalty(z, z)
}

func (o *objective) Pull(dst, z, trial []complex128) {
	o.eval.(fixedResiduals).Pull(dst, z, o.whole(trial))
	linalg.Move(dst, dst, o.decay, trial)
}

func (o *objective) Thinned(every int, z, grad, hww, hwbarw []complex128) float64 {
	share := o.thinnable.view()
	share.Every = every
	o.eval.SetData(share)
	o.Derivatives(z, grad, hww, hwbarw)
	o.eval.SetData(o.thinnable.view())
	return o.Derivatives(z, grad, nil, nil)
}
