package num

import (
	"math"
	"math/cmplx"
)

// schur overwrites a square matrix of about unit size with the upper triangular t of a = z·t·zᴴ.
// It reduces a to Hessenberg form and runs the shifted QR iteration, and reports whether that converged.
func schur(a dense) (z dense, ok bool) {
	n := a.rows
	zh := view(Eye(n)) // rotating rows is faster than rotating columns
	for k := 0; k < n-2; k++ {
		h := reflectorOf(a.col(k)[k+1:])
		h.fromLeft(a, k)
		h.fromRight(a, 0)
		h.fromLeft(zh, 0)
		for i := k + 2; i < n; i++ {
			a.row(i)[k] = 0
		}
	}
	for last, sweeps := n-1, 0; last > 0; {
		first := last
		for first > 0 && !deflate(a, first, sweeps) {
			first--
		}
		if first == last {
			last, sweeps = last-1, 0
			continue
		}
		if sweeps++; sweeps > 30*max(n, 10) {
			return dense{}, false
		}
		shift := wilkinson(a, last)
		if sweeps%10 == 0 { // a cycle, as in a permutation, is broken by an odd shift
			shift = a.row(last)[last] + cmplx.Rect(0.75*size(a.row(last)[last-1]), float64(sweeps))
		}
		sweep(a, zh, first, last, shift)
	}
	return zh.adjoint(), true
}

// size is a magnitude that is cheap to take.
func size(z complex128) float64 { return math.Abs(real(z)) + math.Abs(imag(z)) }

// deflate clears the entry left of diagonal k if it is negligible: beside its neighbours, or, once
// many sweeps have not made it so, beside the whole matrix.
func deflate(a dense, k, sweeps int) bool {
	beside := size(a.row(k)[k]) + size(a.row(k - 1)[k-1])
	if sweeps > 40 {
		beside = max(beside, 1)
	}
	if size(a.row(k)[k-1]) > max(epsilon*beside, tiny) {
		return false
	}
	a.row(k)[k-1] = 0
	return true
}

// wilkinson returns the eigenvalue of the 2 × 2 block ending at k that is nearer its last entry.
func wilkinson(a dense, k int) complex128 {
	last, half := a.row(k)[k], (a.row(k - 1)[k-1]-a.row(k)[k])/2
	mean := cmplx.Sqrt(a.row(k - 1)[k]) * cmplx.Sqrt(a.row(k)[k-1])
	unit := complex(max(size(half), size(mean)), 0)
	if size(mean) < tiny {
		return last
	}
	root := unit * cmplx.Sqrt((half/unit)*(half/unit)+(mean/unit)*(mean/unit))
	if size(half+root) < size(half-root) {
		root = -root
	}
	return last - mean*(mean/(half+root))
}

// sweep is one implicit QR step on the rows from first to last: it chases a bulge down the diagonal.
func sweep(a, zh dense, first, last int, shift complex128) {
	x, y := a.row(first)[first]-shift, a.row(first + 1)[first]
	for k := first; k < last; k++ {
		if k > first {
			x, y = a.row(k)[k-1], a.row(k + 1)[k-1]
		}
		g, from := rotationOf(x, y), max(k-1, first)
		g.apply(a.row(k)[from:], a.row(k + 1)[from:])
		g.apply(zh.row(k), zh.row(k+1))
		if k > first {
			a.row(k + 1)[k-1] = 0
		}
		back := rotation{g.cos, cmplx.Conj(g.sin)}
		for at := k; at < (min(k+2, last)+1)*a.cols; at += a.cols {
			a.data[at], a.data[at+1] = back.of(a.data[at], a.data[at+1])
		}
	}
}

// rotation is Givens's.
type rotation struct {
	cos float64
	sin complex128
}

// rotationOf returns the one that clears y.
func rotationOf(x, y complex128) rotation {
	top := cmplx.Abs(x)
	norm := math.Hypot(top, cmplx.Abs(y))
	if norm < tiny {
		return rotation{1, 0}
	}
	return rotation{top / norm, cmplx.Rect(1, cmplx.Phase(x)) * complex(real(y)/norm, -imag(y)/norm)}
}

func (g rotation) of(x, y complex128) (complex128, complex128) {
	return complex(g.cos*real(x), g.cos*imag(x)) + g.sin*y, complex(g.cos*real(y), g.cos*imag(y)) - complex(real(g.sin), -imag(g.sin))*x
}

func (g rotation) apply(xs, ys []complex128) {
	ys = ys[:len(xs)]
	for i, x := range xs {
		xs[i], ys[i] = g.of(x, ys[i])
	}
}
