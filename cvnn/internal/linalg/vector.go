package linalg

import "math"

// Dot returns Re(aᴴb), the inner product of a and b as real vectors.
func Dot(a, b []complex128) float64 {
	sum := 0.0
	for i, x := range a {
		sum += real(x)*real(b[i]) + imag(x)*imag(b[i])
	}
	return sum
}

// Norm returns the Euclidean norm of a.
func Norm(a []complex128) float64 { return math.Sqrt(Dot(a, a)) }

// Move sets dst to z + mu·d; dst may be z or d.
func Move(dst, z []complex128, mu float64, d []complex128) {
	for i, v := range d {
		dst[i] = z[i] + complex(mu*real(v), mu*imag(v))
	}
}

// Scale sets dst to mu·d; dst may be d.
func Scale(dst []complex128, mu float64, d []complex128) {
	for i, v := range d {
		dst[i] = complex(mu*real(v), mu*imag(v))
	}
}

// Finite reports whether x is neither NaN nor infinite.
func Finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// FirstNonFinite returns the index of the first value with a NaN or infinite part, or -1.
func FirstNonFinite(v []complex128) int {
	var re, im float64 // sums with no branch in their loop, which are finite in the usual case
	for _, z := range v {
		re, im = re+real(z), im+imag(z)
	}
	if Finite(re + im) {
		return -1
	}
	for i, z := range v {
		if !Finite(real(z)) || !Finite(imag(z)) {
			return i
		}
	}
	return -1
}

// Quadratic sets dst to hww·v + hwbarw·conj(v). A nil hwbarw is zero.
func Quadratic(dst, hww, hwbarw, v []complex128) {
	n := len(v)
	for r := range dst {
		var sum complex128
		for c, h := range hww[r*n:][:n] {
			sum += h * v[c]
		}
		if hwbarw != nil {
			for c, h := range hwbarw[r*n:][:n] {
				sum += h * complex(real(v[c]), -imag(v[c]))
			}
		}
		dst[r] = sum
	}
}
