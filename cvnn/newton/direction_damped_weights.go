package newton

import (
	"math"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// weightSystem has an equation for each variable: complex ones if there is no Hwbarw, and otherwise
// twice as many real ones.
type weightSystem struct {
	matrix    linalg.Rows
	hermitian *linalg.Hermitian
	real      realSystem
	cholesky  *linalg.Cholesky
}

func newWeightSystem(n int, both bool) *weightSystem {
	if both {
		return &weightSystem{real: newRealSystem(n, true), cholesky: linalg.NewCholesky(2 * n)}
	}
	return &weightSystem{matrix: linalg.NewSquareRows(n), hermitian: linalg.NewHermitian(n)}
}

func (*weightSystem) derive(l *line, stride int) {
	if stride > 1 {
		l.value = l.f.(leastSquares).Sampled(stride, l.z, l.grad, l.hww, l.hwbarw)
	} else {
		l.value = l.f.Derivatives(l.z, l.grad, l.hww, l.hwbarw)
	}
}

func (s *weightSystem) load(l *line) (size float64) {
	if s.hermitian == nil {
		s.real.load(l)
		for i := range s.real.matrix.Rows {
			size = max(size, math.Abs(s.real.matrix.Row(i)[i]))
		}
		return size
	}
	s.matrix.Load(l.hww) // which transposes it
	s.matrix.Conj()
	for i := range l.grad {
		size = max(size, math.Abs(real(s.matrix.At(i, i))))
	}
	return size
}

func (s *weightSystem) solve(l *line, lambda float64) bool {
	if s.hermitian != nil && !s.hermitian.Factorize(s.matrix, lambda, l.done) || s.hermitian == nil && !s.cholesky.Factorize(s.real.matrix, lambda, l.done) {
		return false
	}
	s.descend(l.delta, l.grad)
	return true
}

// descend sets dst to the step for a gradient.
func (s *weightSystem) descend(dst, grad []complex128) {
	if s.hermitian != nil {
		linalg.Scale(dst, -1, grad)
		s.hermitian.Solve(dst)
		return
	}
	linalg.Split(s.real.x, -1, grad)
	s.cholesky.Solve(s.real.x)
	linalg.Join(dst, s.real.x)
}

func (s *weightSystem) probe(l *line) float64 {
	return l.f.Value(l.point(1))
}

func (s *weightSystem) correct(l *line, dst []complex128, lambda float64) {
	l.f.(leastSquares).Pull(dst, l.z, l.point(1))
	linalg.Move(dst, dst, lambda, l.delta)
	s.descend(dst, dst)
}
