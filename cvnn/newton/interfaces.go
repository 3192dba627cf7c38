// Package newton minimises real-valued functions of several complex variables.
//
// A step is a [Direction] Δ paired with a [Steplength] μ, and moves z to z + μΔ.
// [Minimize] repeats steps until the gradient vanishes; a [Search] takes them one at a time.
//
// The gradient of f is ∂f/∂z̄. Hww[r,c] is ∂/∂z_c of gradient entry r and is Hermitian;
// Hwbarw[r,c] is ∂/∂z̄_c of it and is symmetric. Along a line, φ(μ) = f(z + μΔ) has
//
//	slope      2 Re(gᴴΔ)
//	curvature  2 Re(Δᴴ Hww Δ + Δᴴ Hwbarw conj(Δ))
//
// Theorems are those of La Corte and Zou, arXiv:1406.5254.
package newton

import "fmt"

// Objective is a real function on Cᵏ with its derivatives. [Problem] makes one from less.
type Objective interface {
	// Value returns f(z).
	Value(z []complex128) float64
	// Derivatives sets grad, and the row-major Hessians that are not nil, and returns f(z).
	Derivatives(z, grad, hww, hwbarw []complex128) float64
	// Taylor returns the value, slope and curvature of f(z + μv) at μ = 0.
	Taylor(z, v []complex128) (value, slope, curvature float64)
	// Product sets dst to Hww·v, plus Hwbarw·conj(v) if exact is set.
	Product(dst, z, v []complex128, exact bool)
}

// measured is an objective, such as a network's, whose variables are all of about unit size.
type measured interface {
	// Unit returns the typical size of its values and gradients.
	Unit() float64
}

// approximate tells whether f has a Gauss-Newton matrix in place of its Hessians. That matrix has
// both an Hww and an Hwbarw, and every product is with both.
func approximate(f Objective) bool {
	g, tells := f.(interface{ GaussNewton() bool })
	return tells && g.GaussNewton()
}

func inexact(who any, cure string) error {
	return fmt.Errorf("newton: %v needs the exact Hessian, which only a holomorphic network under the squared loss on plain samples has; use %s", who, cure)
}

// adapt returns the form of a direction that suits f, or says why f cannot serve it or s.
func adapt(f Objective, d Direction, s Steplength) (Direction, error) {
	if !approximate(f) {
		return d, nil
	}
	if d == LevenbergMarquardt() {
		d = damped{both: true}
	} else if d.hessians() > 0 || d == NewtonCG() {
		return nil, inexact(d, "LevenbergMarquardt, GaussNewtonCG or a first-order method")
	}
	switch s.(type) {
	case oneStep, adaptive:
		return nil, inexact(fmt.Sprintf("the steplength %q", s), "Safeguarded")
	}
	return d, nil
}
