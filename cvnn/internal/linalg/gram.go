package linalg

// A Hermitian sum H[i,j] = Σ_t conj(a[i,t]) a[j,t] takes three real products where zherk
// takes four. With a = R + iI, M = R·Iᵀ and P = (R+I)(R+I)ᵀ, it is (P - M - Mᵀ) + i(M - Mᵀ),
// and only half of P is needed.

// GramSize returns the length of the accumulator for the Hermitian sum of n rows.
func GramSize(n int) int { return 2 * n * n }

// AddGram adds the Hermitian sum of the rows of a to acc. It overwrites a.
func AddGram(acc []float64, a Rows) {
	n := a.count
	re := a.RealParts()
	im := a.imaginaryParts()
	addProducts(acc, n, &re, &im, false)
	one := [1]float64{1}
	axpy(a.n, n, re.Data, a.step, im.Data, a.step, one[:], 0)
	addProducts(acc[n*n:], n, &re, &re, true)
}

// UnpackGram writes scale times the upper triangle of the n×n sum in acc to h, of row stride ldh.
func UnpackGram(h []complex128, ldh int, acc []float64, n int, scale float64) {
	m, p := acc[:n*n], acc[n*n:]
	upperTiles(n, func(i, j0, j1 int) {
		for j := j0; j < j1; j++ {
			ij, ji := m[i*n+j], m[j*n+i]
			h[i*ldh+j] = complex(scale*(p[j*n+i]-ij-ji), scale*(ij-ji))
		}
	})
}

// Mirror fills the lower triangle of the n×n matrix h from the upper, to make it
// Hermitian or else symmetric.
func Mirror(h []complex128, n int, hermitian bool) {
	sign := 1.0
	if hermitian {
		sign = -1
		for i := range n {
			h[i*n+i] = complex(real(h[i*n+i]), 0)
		}
	}
	upperTiles(n, func(i, j0, j1 int) {
		for j := max(j0, i+1); j < j1; j++ {
			h[j*n+i] = complex(real(h[i*n+j]), sign*imag(h[i*n+j]))
		}
	})
}

// MirrorReal fills the lower triangle of a square matrix from the upper.
func MirrorReal(m Matrix) {
	upperTiles(m.Rows, func(i, j0, j1 int) {
		for j := j0; j < j1; j++ {
			m.Data[j*m.Stride+i] = m.Data[i*m.Stride+j]
		}
	})
}

// upperTiles visits the upper triangle in strips narrow enough for their transposes to stay in cache.
func upperTiles(n int, visit func(i, j0, j1 int)) {
	const width = 8
	for j := 0; j < n; j += width {
		end := min(j+width, n)
		for i := range end {
			visit(i, max(i, j), end)
		}
	}
}

// Gram returns the n×n matrix AᴴA for a matrix A of the given number of samples, on all
// cores. It calls fill, from several goroutines, for the row-major samples of A from first
// up to end; fill may return buf, which has that size, or a slice of its own.
func Gram(n, samples int, fill func(buf []complex128, first, end int) []complex128) []complex128 {
	size := BlockSize(samples, 256)
	type scratch struct {
		rows Rows
		buf  []complex128
	}
	var sum Sum
	work := make([]scratch, Workers())
	acc := make([]float64, GramSize(n))
	sum.Run(acc, (samples+size-1)/size, len(work), nil, func(worker, block int, acc []float64) {
		s := &work[worker]
		if s.buf == nil {
			*s = scratch{NewRows(n, size), make([]complex128, n*size)}
		}
		first := block * size
		count := min(size, samples-first)
		s.rows.Load(fill(s.buf[:count*n], first, first+count))
		s.rows.Fill(count, 0)
		AddGram(acc, s.rows)
	})
	h := make([]complex128, n*n)
	UnpackGram(h, n, acc, n, 1)
	Mirror(h, n, true)
	return h
}

// AddRealGram adds the products of the real and imaginary parts of n rows to acc, of length 4n².
func AddRealGram(acc []float64, a Rows) {
	parts := a.Real()
	addProducts(acc, parts.Rows, &parts, &parts, true)
}

// UnpackRealGram sets h to scale·Σ a_i conj(a_j) and hbar to scale·Σ a_i a_j. Either may be nil.
func UnpackRealGram(h, hbar []complex128, acc []float64, n int, scale float64) {
	for i := 0; i < n && (h != nil || hbar != nil); i++ {
		re, im := acc[4*i*n:], acc[(4*i+2)*n:]
		for j := range i + 1 {
			rr, ri, ir, ii := scale*re[2*j], scale*re[2*j+1], scale*im[2*j], scale*im[2*j+1]
			if i == j {
				ri = ir
			}
			if h != nil {
				h[i*n+j], h[j*n+i] = complex(rr+ii, ir-ri), complex(rr+ii, ri-ir)
			}
			if hbar != nil {
				hbar[i*n+j], hbar[j*n+i] = complex(rr-ii, ir+ri), complex(rr-ii, ir+ri)
			}
		}
	}
}
