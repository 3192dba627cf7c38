package engine

import "example.com/cvnnlab/cvnn/internal/linalg"

// Activation is a function with its derivatives.
type Activation struct {
	// At returns g, g' and g''; or, if Wirtinger is set, g, ∂g/∂z and ∂g/∂z̄. Those need package general.
	At        func(z complex128) (g, d1, d2 complex128)
	Wirtinger bool
	// Coefficients holds the polynomials g, g' and g'', if g is one.
	Coefficients [][]complex128
	// Function is g, if it is one that has vector kernels.
	Function linalg.Function
}

// Holomorphic tells whether ∂g/∂z̄ is zero.
func (a *Activation) Holomorphic() bool { return !a.Wirtinger }

// Apply sets out[k] to result k of At.
func (a *Activation) Apply(out []linalg.Rows, z linalg.Rows) {
	switch {
	case a.Coefficients != nil:
		for k := range out {
			out[k].Polynomial(a.Coefficients[k], z)
		}
	case a.Function != 0:
		a.Function.Apply(out, z)
	default:
		linalg.Map(out, z, a.At)
	}
}

// Affine reports whether the second derivative is zero everywhere.
func (a *Activation) Affine() bool { return a.Coefficients != nil && len(a.Coefficients[2]) == 0 }
