package num

import (
	"errors"
	"math"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// SVD returns the thin singular value decomposition a = u·diag(s)·vᴴ, with s falling.
// NumPy's returns vᴴ where this returns v.
func SVD(a mat.CMatrix) (u *mat.CDense, s []float64, v *mat.CDense, err error) {
	d := view(a)
	if err := d.check("SVD", "the matrix"); err != nil {
		return nil, nil, nil, err
	}
	scale, wide := linalg.Normaliser(d.data), d.rows < d.cols
	if d = d.scaled(scale); wide {
		d = d.adjoint()
	}
	// gonum decomposes real matrices only, and unitary factors make any matrix real and bidiagonal.
	q, r := thinQR(d)
	left, b, right := bidiagonalise(r)
	var svd mat.SVD
	if !svd.Factorize(b, mat.SVDThin) {
		return nil, nil, nil, errors.New("num: SVD did not converge")
	}
	var bu, bv mat.Dense
	svd.UTo(&bu)
	svd.VTo(&bv)
	if s = Scale(1/scale, svd.Values(nil)); math.IsInf(s[0], 0) {
		return nil, nil, nil, errors.New("num: SVD: the result is beyond floating point")
	}
	if u, v = q.times(left.times(fromReal(&bu))).matrix(), right.times(fromReal(&bv)).matrix(); wide {
		u, v = v, u
	}
	return u, s, v, nil
}

// bidiagonalise returns a = u·b·vᴴ for a square a, which it destroys.
func bidiagonalise(a dense) (u dense, b *mat.Dense, v dense) {
	n := a.rows
	u, b, v = view(Eye(n)), mat.NewDense(n, n, nil), view(Eye(n))
	for k := range n {
		h := reflectorOf(a.col(k)[k:])
		h.fromLeft(a, k)
		h.fromRight(u, 0)
		if b.Set(k, k, real(a.row(k)[k])); k+1 < n {
			h = reflectorOf(Conj(a.row(k)[k+1:]))
			h.fromRight(a, k)
			h.fromRight(v, 0)
			b.Set(k, k+1, real(a.row(k)[k+1]))
		}
	}
	return u, b, v
}
