package linalg

import "math"

// SolveLU overwrites b with the solution of the row-major system a·x = b by LU with partial
// pivoting, and destroys a. Like LAPACK it calls a singular only on a pivot that is exactly zero.
// It returns false then, or once done is closed.
//
// How often a singular matrix gives such a pivot depends on the order of the arithmetic. This is
// the left-looking order, as in OpenBLAS and so in NumPy.
func SolveLU(a, b []complex128, done <-chan struct{}) bool {
	n := len(b)
	for k := range n {
		pivot, size := k, 0.0
		for i := range n {
			var sum complex128
			for j, l := range a[i*n:][:min(i, k)] {
				sum += l * a[j*n+k]
			}
			a[i*n+k] -= sum
			if s := math.Abs(real(a[i*n+k])) + math.Abs(imag(a[i*n+k])); i >= k && s > size {
				pivot, size = i, s
			}
		}
		if size == 0 || Closed(done) {
			return false
		}
		top, other := a[k*n:][:n], a[pivot*n:][:n]
		for j := range top {
			top[j], other[j] = other[j], top[j]
		}
		b[k], b[pivot] = b[pivot], b[k]
		for i := k + 1; i < n; i++ {
			a[i*n+k] /= top[k]
			b[i] -= a[i*n+k] * b[k]
		}
	}
	for k := n - 1; k >= 0; k-- {
		for j := k + 1; j < n; j++ {
			b[k] -= a[k*n+j] * b[j]
		}
		b[k] /= a[k*n+k]
	}
	return true
}
