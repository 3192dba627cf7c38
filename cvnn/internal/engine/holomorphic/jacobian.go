package holomorphic

import "example.com/cvnnlab/cvnn/internal/linalg"

// NewJacobian returns room for the Jacobian of so many residuals.
func (n *Net) NewJacobian(residuals int, real bool) *linalg.Jacobian {
	j := linalg.NewJacobian(residuals, real)
	for p := range n.Layers {
		j.AddLayer(n.Layers[p].Units, n.Layers[p].Fan)
	}
	return j
}

// Rows returns the number of residuals, which are complex: each output's, for all samples in turn.
func (e *Evaluator) Rows() (count int, real bool) { return e.samples() * e.net.Outputs(), false }

// Jacobian returns E and the Jacobian at w, which the next call overwrites.
func (e *Evaluator) Jacobian(w []complex128) (float64, *linalg.Jacobian) {
	if e.jacobian == nil {
		e.jacobian = e.net.NewJacobian(e.Rows())
	}
	acc, mean := e.run(job{task: jacobianTask, pool: e.narrow, order: 1, w: w, residuals: e.jacobian.Residuals}, 1)
	e.jacobian.Scale = mean
	return mean * acc[0], e.jacobian
}

// Residuals sets the row dst to the residuals at w, and returns E.
func (e *Evaluator) Residuals(dst linalg.Rows, w []complex128) float64 {
	acc, mean := e.run(job{task: residualsTask, pool: e.narrow, w: w, residuals: dst}, 1)
	return mean * acc[0]
}

// Pull sets dst to Jᴴr/N, for the Jacobian at w and the residuals at trial.
func (e *Evaluator) Pull(dst, w, trial []complex128) {
	acc, mean := e.run(job{task: pullTask, pool: e.narrow, w: trial, v: w}, 4*len(w))
	e.net.UnpackGradient(dst, acc, mean)
}

// storeResiduals copies the block's residuals to their places among those of all the samples.
func (b *block) storeResiduals(dst linalg.Rows, samples int) {
	for m := range b.top().Units {
		dst.Place(m*samples+b.first, b.top().sum.Slice(m, 1), b.samples)
	}
}

// backwardFromOutput leaves in each layer's E the conjugates of the derivatives of output m.
func (b *block) backwardFromOutput(m int, w []complex128) {
	seed := b.spare()
	seed.Fill(0, 0)
	seed.Slice(m, 1).Fill(0, 1)
	b.backwardFrom(seed, w, 0)
}

// addGram adds the Hermitian sum over the block's rows of the Jacobian to acc.
func (b *block) addGram(acc []float64, w []complex128) {
	if b.jacobian.Count() == 0 {
		b.jacobian = linalg.NewRows(len(w), b.targets.Len())
	}
	for m := range b.top().Units {
		b.backwardFromOutput(m, w)
		for p := range b.layers {
			l := &b.layers[p]
			for j := range l.Units {
				b.jacobian.Slice(l.Offset+j*l.Fan, l.Fan).MulConj(l.e.Every(j, 0, l.Fan), l.in)
			}
		}
		linalg.AddGram(acc, b.jacobian)
	}
}

// storeJacobian copies the block's part of the Jacobian to its places among all the samples.
func (b *block) storeJacobian(j *linalg.Jacobian, w []complex128, samples int) {
	for m := range b.top().Units {
		b.backwardFromOutput(m, w)
		for p, l := range j.Layers {
			l.S.Place(m*samples+b.first, b.layers[p].e, b.samples)
			l.X.Place(m*samples+b.first, b.layers[p].in, b.samples)
		}
	}
}

// addPull takes the residuals of the forward pass held back through the network at w.
func (b *block) addPull(acc []float64, data *Data, w []complex128) {
	residuals := b.spare()
	residuals.Copy(b.top().sum)
	b.forward(data, b.first, w, 1)
	b.backwardFrom(residuals, w, 0)
	for p := range b.layers {
		l := &b.layers[p]
		linalg.AddOuter(acc[4*l.Offset:], l.Fan, l.e, l.in)
	}
}

// spare returns rows like the outputs'.
func (b *block) spare() linalg.Rows {
	if b.seed.Count() == 0 {
		b.seed = linalg.NewRows(b.targets.Count(), b.targets.Len())
	}
	return b.seed
}
