package num

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Eigen returns a square matrix's eigenvalues, largest in magnitude first, and its eigenvectors as
// columns of unit length, whose largest entry is real and positive.
//
// A Hermitian matrix has real values and orthonormal vectors. A defective one has too few
// eigenvectors, so some of the columns are all but parallel.
func Eigen(a mat.CMatrix) (values []complex128, vectors *mat.CDense, err error) {
	d := view(a)
	if d.rows != d.cols {
		panic(fmt.Sprintf("num: Eigen needs a square matrix, not %d × %d", d.rows, d.cols))
	}
	if err := d.check("Eigen", "the matrix"); err != nil {
		return nil, nil, err
	}
	scale := linalg.Normaliser(d.data)
	d = d.scaled(scale)
	// Balancing finds the small eigenvalues of a badly scaled matrix, but now and then spoils a vector.
	methods := []func(dense) eigensystem{balancedEigen, schurEigen}
	if isHermitian(d) {
		methods = []func(dense) eigensystem{hermitianEigen}
	}
	for _, method := range methods {
		if e := method(d).tidied(); e.fits(d) {
			if cmplxs.ScaleReal(1/scale, e.values); linalg.FirstNonFinite(e.values) >= 0 {
				return nil, nil, errors.New("num: Eigen: the result is beyond floating point")
			}
			return e.values, e.vectors.matrix(), nil
		}
	}
	return nil, nil, errors.New("num: Eigen did not converge")
}

// eigensystem is empty if its method failed.
type eigensystem struct {
	values  []complex128
	vectors dense
}

// tidied sorts and normalises.
func (e eigensystem) tidied() eigensystem {
	order := make([]int, len(e.values))
	for j := range order {
		order[j] = j
	}
	slices.SortStableFunc(order, func(i, j int) int {
		x, y := e.values[j], e.values[i]
		return cmp.Or(cmp.Compare(cmplx.Abs(x), cmplx.Abs(y)), cmp.Compare(real(x), real(y)), cmp.Compare(imag(x), imag(y)))
	})
	columns := Map(order, func(j int) []complex128 {
		v := e.vectors.col(j)
		sizes := Abs(v)
		largest := max(slices.Index(sizes, slices.Max(sizes)), 0)
		cmplxs.Scale(1/v[largest], v)
		v[largest] = 1
		cmplxs.ScaleReal(1/cmplxs.Norm(v, 2), v)
		return v
	})
	return eigensystem{Map(order, func(j int) complex128 { return e.values[j] }), view(Stack(columns...))}
}

// fits reports whether a·v = λ·v holds to rounding.
func (e eigensystem) fits(a dense) bool {
	if len(e.values) == 0 {
		return false
	}
	bound := 40 * epsilon * math.Sqrt(float64(a.rows)) * cmplxs.Norm(a.data, 2)
	for i, z := range a.times(e.vectors).data {
		if !(cmplx.Abs(z-e.values[i%a.cols]*e.vectors.data[i]) <= bound) {
			return false
		}
	}
	return true
}

// isHermitian allows for the rounding of a product such as aᴴ·a.
func isHermitian(a dense) bool {
	for i := range a.rows {
		for j, z := range a.row(i)[:i+1] {
			beside := max(size(z), math.Sqrt(size(a.row(i)[i]))*math.Sqrt(size(a.row(j)[j])))
			if size(z-cmplx.Conj(a.row(j)[i])) > 8*epsilon*beside {
				return false
			}
		}
	}
	return true
}

// hermitianEigen makes the matrix real and tridiagonal by unitary factors, which gonum can then take.
func hermitianEigen(a dense) eigensystem {
	n := a.rows
	a, z, t := a.scaled(1), view(Eye(n)), mat.NewSymDense(n, nil)
	for k := range n {
		if t.SetSym(k, k, real(a.row(k)[k])); k+1 < n {
			h := reflectorOf(a.col(k)[k+1:])
			h.fromLeft(a, k)
			h.fromRight(a, k+1)
			h.fromRight(z, 0)
			t.SetSym(k, k+1, real(a.row(k + 1)[k]))
		}
	}
	var e mat.EigenSym
	if !e.Factorize(t, true) {
		return eigensystem{}
	}
	var vectors mat.Dense
	e.VectorsTo(&vectors)
	return eigensystem{widen(e.Values(nil)), z.times(fromReal(&vectors))}
}

// balancedEigen leaves a real matrix to gonum, which balances it too, and keeps conjugate pairs exact.
func balancedEigen(a dense) eigensystem {
	if m := a.real(); m != nil {
		var e mat.Eigen
		if !e.Factorize(m, mat.EigenRight) {
			return eigensystem{}
		}
		var vectors mat.CDense
		e.VectorsTo(&vectors)
		return eigensystem{e.Values(nil), view(&vectors)}
	}
	a = a.scaled(1)
	scales := balance(a)
	e := schurEigen(a)
	if e.values != nil {
		e.vectors = scaleRows(scales, e.vectors)
	}
	return e
}

// balance overwrites a with D⁻¹·a·D, whose rows are about as long as its columns, and returns D.
func balance(a dense) []float64 {
	scales := Linspace(1, 1, a.rows)
	for changed := true; changed; {
		changed = false
		for i := range scales {
			column, row := cmplxs.Norm(a.col(i), 2), cmplxs.Norm(a.row(i), 2)
			f := math.Exp2(math.Round((math.Log2(row) - math.Log2(column)) / 2))
			if !(column*f+row/f < 0.95*(column+row)) || math.Abs(math.Log2(scales[i]*f)) > 900 {
				continue
			}
			changed, scales[i] = true, scales[i]*f
			for j := range scales {
				if j != i {
					a.row(i)[j] *= complex(1/f, 0)
					a.row(j)[i] *= complex(f, 0)
				}
			}
		}
	}
	return scales
}

// schurEigen finds the eigenvectors of the Schur form by back substitution.
func schurEigen(a dense) eigensystem {
	n, scale := a.rows, linalg.Normaliser(a.data)
	t := a.scaled(scale)
	z, ok := schur(t)
	if !ok {
		return eigensystem{}
	}
	values, conjugates := make([]complex128, n), zeros(n, n) // a row for each vector
	for k := range values {
		lambda, x := t.row(k)[k], conjugates.row(k)[:k+1]
		values[k], x[k] = lambda*complex(1/scale, 0), 1
		least := max(epsilon*size(lambda), 1e-150)
		for i := k - 1; i >= 0; i-- {
			gap := lambda - t.row(i)[i]
			if size(gap) < least { // a repeated eigenvalue
				gap = complex(least, 0)
			}
			if x[i] = cmplx.Conj(cmplxs.Dot(x[i+1:], t.row(i)[i+1:k+1]) / gap); size(x[i]) > 1e100 {
				cmplxs.ScaleReal(1/size(x[i]), x)
			}
		}
	}
	return eigensystem{values, z.times(conjugates.adjoint())}
}
