package newton

import (
	"math"

	"example.com/cvnnlab/cvnn/internal/facts"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// leastSquares is what the objective of a whole network offers the damped directions.
type leastSquares interface {
	Shape() facts.Shape
	// Jacobian is Derivatives with the Jacobian in place of the Hessians.
	Jacobian(z, grad []complex128) (float64, *linalg.Jacobian)
	// Probe is Value at trial. It also sets the row dst to the residuals there, in the model at z.
	Probe(dst linalg.Rows, z, trial []complex128) float64
	// Pull sets dst to what the gradient at trial would be with the Jacobian of z.
	Pull(dst, z, trial []complex128)
	// Thinned is Derivatives with Hessians from one sample in so many.
	Thinned(every int, z, grad, hww, hwbarw []complex128) float64
}

// shapeOf returns the zero Shape for an objective that is not least squares.
func shapeOf(f Objective) facts.Shape {
	if s, is := f.(leastSquares); is {
		return s.Shape()
	}
	return facts.Shape{}
}

// system is the damped linear system of a step.
type system interface {
	// derive sets the value and the gradient in l, and whatever the system is made from.
	derive(l *line, every int)
	// load returns the size of the matrix over the variables: its largest diagonal entry.
	load(l *line) float64
	// solve sets l.delta for a damping, unless that leaves the matrix indefinite.
	solve(l *line, lambda float64) bool
	// probe returns f(z + l.delta), and keeps what correct needs.
	probe(l *line) float64
	// correct sets dst to what l.delta lacks, since the residuals are not linear along it.
	correct(l *line, dst []complex128, lambda float64)
}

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

func (*weightSystem) derive(l *line, every int) {
	if every > 1 {
		l.value = l.f.(leastSquares).Thinned(every, l.z, l.grad, l.hww, l.hwbarw)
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
