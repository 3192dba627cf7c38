package newton

import (
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/diff/fd"
	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Problem is a real function on Cᵏ. Derivatives that are nil come from central differences,
// which suit variables of about unit size.
type Problem struct {
	// Func returns f(z).
	Func func(z []complex128) float64
	// Gradient sets grad to ∂f/∂z̄.
	Gradient func(grad, z []complex128)
	// Hessians sets both k×k Hessians, which it receives as zeros.
	Hessians func(hww, hwbarw *mat.CDense, z []complex128)
	// Step is the step of the differences. The default is 1e-5, or 1e-4 where they are nested.
	Step float64
}

var _ Objective = Problem{}

// Value returns f(z).
func (p Problem) Value(z []complex128) float64 { return p.Func(z) }

// Derivatives sets grad, and the row-major Hessians that are not nil, and returns f(z).
func (p Problem) Derivatives(z, grad, hww, hwbarw []complex128) float64 {
	p.gradient(grad, z, p.step(false))
	if hww != nil || hwbarw != nil {
		a, b := p.hessians(z)
		copy(hww, a)
		copy(hwbarw, b)
	}
	return p.Func(z)
}

// Taylor returns the value, slope and curvature of f(z + μv) at μ = 0.
func (p Problem) Taylor(z, v []complex128) (value, slope, curvature float64) {
	work := make([]complex128, len(z))
	value = p.Derivatives(z, work, nil, nil)
	slope = 2 * linalg.Dot(work, v)
	p.Product(work, z, v, true)
	return value, slope, 2 * linalg.Dot(work, v)
}

// Product sets dst to Hww·v, plus Hwbarw·conj(v) if exact is set.
func (p Problem) Product(dst, z, v []complex128, exact bool) {
	if p.Hessians != nil {
		hww, hwbarw := p.hessians(z)
		if !exact {
			hwbarw = nil
		}
		linalg.Quadratic(dst, hww, hwbarw, v)
		return
	}
	p.along(dst, z, v, 1)
	if !exact { // along i·v the two terms have opposite signs
		turned := make([]complex128, len(z))
		p.along(turned, z, v, 1i)
		for i := range dst {
			dst[i] = (dst[i] - 1i*turned[i]) / 2
		}
	}
}

func (p Problem) step(nested bool) float64 {
	switch {
	case p.Step > 0:
		return p.Step
	case nested:
		return 1e-4
	}
	return 1e-5
}

func (p Problem) gradient(grad, z []complex128, step float64) {
	if p.Gradient != nil {
		p.Gradient(grad, z)
		return
	}
	x, at := make([]float64, 2*len(z)), make([]complex128, len(z))
	linalg.Split(x, 1, z)
	linalg.Join(grad, fd.Gradient(nil, func(x []float64) float64 {
		linalg.Join(at, x)
		return p.Func(at) / 2
	}, x, &fd.Settings{Formula: fd.Central, Step: step}))
}

// along sets dst to the derivative of the gradient along turn·v.
func (p Problem) along(dst, z, v []complex128, turn complex128) {
	size, step := linalg.Norm(v), p.step(p.Gradient == nil)
	if clear(dst); size == 0 {
		return
	}
	at, grad := slices.Clone(z), make([]complex128, len(z))
	for _, h := range [2]float64{step / size, -step / size} {
		for i := range at {
			at[i] = z[i] + complex(h, 0)*turn*v[i]
		}
		p.gradient(grad, at, step)
		linalg.Move(dst, dst, 0.5/h, grad)
	}
}

func (p Problem) hessians(z []complex128) (hww, hwbarw []complex128) {
	n := len(z)
	hww, hwbarw = make([]complex128, n*n), make([]complex128, n*n)
	if p.Hessians != nil {
		p.Hessians(mat.NewCDense(n, n, hww), mat.NewCDense(n, n, hwbarw), z)
		return hww, hwbarw
	}
	unit, dx, dy := make([]complex128, n), make([]complex128, n), make([]complex128, n)
	for c := range n {
		unit[c] = 1
		p.along(dx, z, unit, 1)
		p.along(dy, z, unit, 1i)
		unit[c] = 0
		for r := range n { // each entry is the mean of its two estimates
			a, b := (dx[r]-1i*dy[r])/4, (dx[r]+1i*dy[r])/4
			hww[r*n+c] += a
			hww[c*n+r] += cmplx.Conj(a)
			hwbarw[r*n+c] += b
			hwbarw[c*n+r] += b
		}
	}
	return hww, hwbarw
}
