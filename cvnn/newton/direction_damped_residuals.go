package newton

import (
	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// residualSystem has an equation for each residual, and gives the same step as weightSystem. With the
// residuals r, a ridge d and μ = λ + d, that is
//
//	Δ = Jᴴu/N - (d/μ)·z,   where   (JJᴴ/N + μI)·u = (d/μ)·Jz - r
type residualSystem struct {
	ridge    float64
	jacobian *linalg.Jacobian
	kernel   linalg.Rows

	hermitian *linalg.Hermitian // for complex residuals
	cholesky  *linalg.Cholesky  // for real ones
	vector    []complex128

	u, pushed, probed linalg.Rows // pushed is Jz
}

func newResidualSystem(shape engine.Shape) *residualSystem {
	row := func() linalg.Rows { return linalg.NewRows(1, linalg.RowLength(shape.Rows)) }
	s := &residualSystem{ridge: shape.Ridge, kernel: linalg.NewSquareRows(shape.Rows), u: row(), pushed: row(), probed: row()}
	if shape.Real {
		s.cholesky = linalg.NewCholesky(shape.Rows)
	} else {
		s.hermitian, s.vector = linalg.NewHermitian(shape.Rows), make([]complex128, shape.Rows)
	}
	return s
}

func (s *residualSystem) derive(l *line, _ int) {
	l.value, s.jacobian = l.f.(leastSquares).Jacobian(l.z, l.grad)
}

func (s *residualSystem) load(l *line) float64 {
	s.jacobian.Kernel(s.kernel, l.done)
	if s.ridge > 0 {
		s.jacobian.Push(s.pushed, l.z)
	}
	if s.cholesky != nil {
		linalg.MirrorReal(s.kernel.RealParts())
	}
	return s.jacobian.LargestColumn() + s.ridge
}

func (s *residualSystem) solve(l *line, lambda float64) bool {
	mu := lambda + s.ridge
	if s.hermitian != nil && !s.hermitian.Factorize(s.kernel, mu, l.done) || s.hermitian == nil && !s.cholesky.Factorize(s.kernel.RealParts(), mu, l.done) {
		return false
	}
	s.u.Copy(s.jacobian.Residuals)
	s.u.AddScaled(-s.ridge/mu, s.pushed)
	s.descend(l.delta, s.u)
	linalg.Move(l.delta, l.delta, -s.ridge/mu, l.z)
	return true
}

// descend turns a row of residuals into their u, and sets dst to its step.
func (s *residualSystem) descend(dst []complex128, row linalg.Rows) {
	re, im := row.Parts(0)
	if re = re[:s.jacobian.Count]; s.hermitian == nil {
		for t := range re {
			re[t] = -re[t]
		}
		s.cholesky.Solve(re)
	} else {
		for t := range re {
			s.vector[t] = complex(-re[t], -im[t])
		}
		s.hermitian.Solve(s.vector)
		for t, z := range s.vector {
			re[t], im[t] = real(z), imag(z)
		}
	}
	s.jacobian.Pull(dst, row)
}

func (s *residualSystem) probe(l *line) float64 {
	return l.f.(leastSquares).Probe(s.probed, l.z, l.point(1))
}

func (s *residualSystem) correct(_ *line, dst []complex128, lambda float64) {
	s.probed.AddScaled(lambda+s.ridge, s.u)
	s.descend(dst, s.probed)
	s.u.AddScaled(1, s.probed)
}
