package num

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/gonum"
	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

const epsilon = 0x1p-52

// QR returns the thin factorisation a = q·r, where q has orthonormal columns and r is upper
// triangular, with a real diagonal. It takes any shape and rank, and runs on all cores.
func QR(a mat.CMatrix) (q, r *mat.CDense, err error) {
	d := view(a)
	if err := d.check("QR", "the matrix"); err != nil {
		return nil, nil, err
	}
	left, right := thinQR(d)
	if linalg.FirstNonFinite(right.data) >= 0 {
		return nil, nil, errors.New("num: QR: the result is beyond floating point")
	}
	return left.matrix(), right.matrix(), nil
}

func thinQR(a dense) (q, r dense) {
	f, k := linalg.NewQR(a.data, a.rows, a.cols), min(a.rows, a.cols)
	q, r = zeros(a.rows, k), dense{f.R, k, a.cols}
	for i := range k {
		q.row(i)[i] = 1
		for j, z := range r.row(i) {
			r.row(i)[j] = complex(real(z)/f.Scale[j], imag(z)/f.Scale[j])
		}
	}
	q.data = f.Apply(q.data, false)
	return q, r
}

// Solve returns the x for which a·x = b: exactly if a is square, by least squares if it is tall,
// and of least norm if it is wide. It uses Householder QR, and never the normal equations.
//
// It is an error if the rank of a is short, to rounding. That verdict does not depend on the units
// of a tall matrix's columns, of a wide one's rows, or of either in a square one.
func Solve(a, b mat.CMatrix) (*mat.CDense, error) {
	left, right := view(a), view(b)
	if left.rows != right.rows && left.rows > 0 && right.rows > 0 {
		panic(fmt.Sprintf("num: Solve needs as many rows in b as in a, but a is %d × %d and b is %d × %d", left.rows, left.cols, right.rows, right.cols))
	}
	if err := errors.Join(left.check("Solve", "a"), right.check("Solve", "b")); err != nil {
		return nil, err
	}
	wide, shape := left.rows < left.cols, fmt.Sprintf("%d × %d", left.rows, left.cols)
	if wide {
		left = left.adjoint()
	} else if left.rows == left.cols {
		scales := make([]float64, left.rows)
		for i := range scales {
			scales[i] = linalg.Normaliser(left.row(i))
		}
		left, right = scaleRows(scales, left), scaleRows(scales, right)
	}
	f, n := linalg.NewQR(left.data, left.rows, left.cols), left.cols
	r := dense{f.R, n, n}
	if c := condition(r); !(c*8*epsilon*math.Sqrt(float64(left.rows)) < 1) {
		return nil, fmt.Errorf("num: Solve: the %s matrix has rank below %d, to rounding (its condition number is about %.0e); SVD shows which combinations vanish", shape, n, c)
	}
	x := dense{nil, n, right.cols}
	if wide { // a = rᴴ·qᴴ
		x = scaleRows(f.Scale, right)
		substitute(r, blas.ConjTrans, x)
		x = dense{f.Apply(append(x.data, make([]complex128, (left.rows-n)*x.cols)...), false), left.rows, x.cols}
	} else {
		x.data = f.Apply(right.data, true)[:n*x.cols]
		substitute(r, blas.NoTrans, x)
		x = scaleRows(f.Scale, x)
	}
	if linalg.FirstNonFinite(x.data) >= 0 {
		return nil, errors.New("num: Solve: the solution is beyond floating point")
	}
	return x.matrix(), nil
}

func scaleRows(scales []float64, d dense) dense {
	s := zeros(d.rows, d.cols)
	for i, scale := range scales {
		linalg.Scale(s.row(i), scale, d.row(i))
	}
	return s
}

// substitute overwrites x with r⁻¹·x, or r⁻ᴴ·x, for an upper triangular r.
func substitute(r dense, form blas.Transpose, x dense) {
	if x.cols == 1 {
		gonum.Implementation{}.Ztrsv(blas.Upper, form, blas.NonUnit, r.rows, r.data, r.cols, x.data, 1)
		return
	}
	gonum.Implementation{}.Ztrsm(blas.Left, blas.Upper, form, blas.NonUnit, x.rows, x.cols, 1, r.data, r.cols, x.data, x.cols)
}

// condition estimates an upper triangular matrix's condition number from below, by its longest
// column and by inverse iteration.
func condition(r dense) float64 {
	x, squares := zeros(r.rows, 1), make([]float64, r.cols)
	for i := range x.data {
		x.data[i] = cmplx.Rect(1, float64(i*i)) // no pattern that a matrix is likely to share
		for j, z := range r.row(i) {
			squares[j] += real(z)*real(z) + imag(z)*imag(z)
		}
	}
	growth := cmplxs.Norm(x.data, 2)
	for _, form := range []blas.Transpose{blas.ConjTrans, blas.NoTrans, blas.ConjTrans, blas.NoTrans} {
		cmplxs.ScaleReal(1/growth, x.data)
		if substitute(r, form, x); linalg.FirstNonFinite(x.data) >= 0 {
			return math.Inf(1)
		}
		growth = cmplxs.Norm(x.data, 2)
	}
	return growth * math.Sqrt(slices.Max(squares))
}
