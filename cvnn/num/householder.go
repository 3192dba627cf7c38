package num

import (
	"math"
	"math/cmplx"

	"gonum.org/v1/gonum/cmplxs"
)

// reflector is H = I - τ·v·vᴴ, acting on the last len(v) rows or columns of a matrix.
type reflector struct {
	v   []complex128
	tau complex128
}

// tiny is negligible in a matrix that has been scaled to unit size.
const tiny = 1e-290

// reflectorOf returns the H for which Hᴴ·x is zero but for a real first entry. It overwrites x.
func reflectorOf(x []complex128) reflector {
	norm := cmplxs.Norm(x, 2)
	if norm < tiny {
		return reflector{x, 0}
	}
	alpha, beta := x[0], complex(-math.Copysign(norm, real(x[0])), 0)
	cmplxs.Scale(1/(alpha-beta), x)
	x[0] = 1
	return reflector{x, (beta - alpha) / beta}
}

// fromLeft sets a to Hᴴ·a, in the columns from first on.
func (h reflector) fromLeft(a dense, first int) {
	top, sums := a.rows-len(h.v), make([]complex128, a.cols-first)
	for i, v := range h.v {
		cmplxs.AddScaled(sums, cmplx.Conj(v), a.row(top + i)[first:])
	}
	for i, v := range h.v {
		cmplxs.AddScaled(a.row(top + i)[first:], -cmplx.Conj(h.tau)*v, sums)
	}
}

// fromRight sets a to a·H, in the rows from first on.
func (h reflector) fromRight(a dense, first int) {
	conjugate := Conj(h.v)
	for i := first; i < a.rows; i++ {
		row := a.row(i)[a.cols-len(h.v):]
		cmplxs.AddScaled(row, -h.tau*cmplxs.Dot(conjugate, row), conjugate)
	}
}
