package linalg

// RealForm sets the 2n×2n matrix dst to the map v ↦ h·v + hbar·conj(v) on vectors laid out
// as Re v₀, Im v₀, Re v₁, …. It is symmetric for Hermitian h and symmetric hbar, both n×n
// and row-major. A nil hbar is zero.
func RealForm(dst Matrix, h, hbar []complex128) {
	n := dst.Rows / 2
	for i := range n {
		top, bottom := dst.Row(2*i), dst.Row(2*i+1)
		for j, a := range h[i*n:][:n] {
			var b complex128
			if hbar != nil {
				b = hbar[i*n+j]
			}
			top[2*j], top[2*j+1] = real(a)+real(b), imag(b)-imag(a)
			bottom[2*j], bottom[2*j+1] = imag(a)+imag(b), real(a)-real(b)
		}
	}
}

// Split sets dst to scale times v, laid out as for RealForm.
func Split(dst []float64, scale float64, v []complex128) {
	for i, z := range v {
		dst[2*i], dst[2*i+1] = scale*real(z), scale*imag(z)
	}
}

// Join is the inverse of Split with a scale of 1.
func Join(dst []complex128, v []float64) {
	for i := range dst {
		dst[i] = complex(v[2*i], v[2*i+1])
	}
}
