package num

import (
	"fmt"
	"math"
	"math/bits"
	"math/cmplx"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/dsp/fourier"
)

// FFT returns the discrete Fourier transform, Σ x[t] exp(-2πi kt/n), with no scaling.
// It takes time in proportion to n log n for any length.
func FFT[T Number](xs []T) []complex128 {
	switch n := len(xs); {
	case n == 0:
		return []complex128{}
	case isSmooth(n):
		return fourier.NewCmplxFFT(n).Coefficients(nil, widen(xs))
	}
	return bluestein(widen(xs))
}

// IFFT is the inverse of FFT: it divides by the length.
func IFFT[T Number](xs []T) []complex128 {
	zs := FFT(xs)
	if len(zs) > 0 {
		slices.Reverse(zs[1:])
		cmplxs.ScaleReal(1/float64(len(zs)), zs)
	}
	return zs
}

// isSmooth reports whether n has only small factors. gonum's time grows with the largest.
func isSmooth(n int) bool {
	for factor := 2; factor < 100; factor++ {
		for n%factor == 0 {
			n /= factor
		}
	}
	return n == 1
}

// bluestein writes the transform as a convolution with a chirp, whose length is a power of two.
func bluestein(zs []complex128) []complex128 {
	n := len(zs)
	size := 1 << bits.Len(uint(2*n-2))
	chirp, a, b := make([]complex128, n), make([]complex128, size), make([]complex128, size)
	for k := range chirp {
		chirp[k] = cmplx.Rect(1, -math.Pi*float64(k*k%(2*n))/float64(n))
		a[k], b[k], b[(size-k)%size] = zs[k]*chirp[k], cmplx.Conj(chirp[k]), cmplx.Conj(chirp[k])
	}
	fft := fourier.NewCmplxFFT(size)
	cmplxs.Mul(fft.Coefficients(a, a), fft.Coefficients(b, b))
	cmplxs.Mul(chirp, fft.Sequence(a, a)[:n])
	cmplxs.ScaleReal(1/float64(size), chirp)
	return chirp
}

// FFTFreq returns the frequency of each of FFT's n values, for samples that are spacing apart.
func FFTFreq(n int, spacing float64) []float64 {
	frequencies := Linspace(0, float64(n-1), n)
	for k := range frequencies {
		if 2*k >= n {
			frequencies[k] -= float64(n)
		}
		frequencies[k] /= float64(n) * spacing
	}
	return frequencies
}

// FFTShift puts FFT's values, or their frequencies, in rising order of frequency.
func FFTShift[T Number](xs []T) []T {
	half := (len(xs) + 1) / 2
	return slices.Concat(xs[half:], xs[:half])
}

// Welch returns the power spectral density of a signal, from Hann windows of the given length that
// overlap by half. It is two-sided and linear: frequencies rise from -rate/2, and the density's
// integral over them is the signal's power.
func Welch[T Number](xs []T, window int, rate float64) (frequency, density []float64) {
	if window < 2 || window > len(xs) || !(rate > 0) {
		panic(fmt.Sprintf("num: Welch needs a window of 2 to %d samples and a positive rate, not %d and %g", len(xs), window, rate))
	}
	zs, fft := widen(xs), fourier.NewCmplxFFT(window)
	hann := Map(Linspace(0, 2*math.Pi, window+1)[:window], func(angle float64) float64 { return 0.5 - 0.5*math.Cos(angle) })
	taper, segment, segments := widen(hann), make([]complex128, window), 0.0
	density = make([]float64, window)
	for first := 0; first+window <= len(zs); first += (window + 1) / 2 {
		cmplxs.MulTo(segment, zs[first:first+window], taper)
		for k, z := range fft.Coefficients(segment, segment) {
			density[k] += real(z)*real(z) + imag(z)*imag(z)
		}
		segments++
	}
	return FFTShift(FFTFreq(window, 1/rate)), FFTShift(Scale(1/(segments*rate*Sum(Mul(hann, hann))), density))
}
