package num

import (
	"math"
	"math/cmplx"
	"slices"
)

// Real returns the real parts.
func Real[T Number](xs []T) []float64 {
	return Map(widen(xs), func(z complex128) float64 { return real(z) })
}

// Imag returns the imaginary parts.
func Imag[T Number](xs []T) []float64 {
	return Map(widen(xs), func(z complex128) float64 { return imag(z) })
}

// Conj returns the complex conjugates.
func Conj[T Number](xs []T) []T {
	if zs, ok := any(xs).([]complex128); ok {
		return any(Map(zs, cmplx.Conj)).([]T)
	}
	return slices.Clone(xs)
}

// Abs returns the magnitudes.
func Abs[T Number](xs []T) []float64 { return Map(widen(xs), cmplx.Abs) }

// Phase returns the angles in radians, from -π to π.
func Phase[T Number](xs []T) []float64 { return Map(widen(xs), cmplx.Phase) }

// DB returns 20 log₁₀ of the magnitudes. For powers, halve it.
func DB[T Number](xs []T) []float64 {
	return Map(widen(xs), func(z complex128) float64 { return 20 * math.Log10(cmplx.Abs(z)) })
}

// Degrees converts radians.
func Degrees(radians []float64) []float64 { return Scale(180/math.Pi, radians) }

// Unwrap adds multiples of 2π to angles in radians, so that no step exceeds π. A value that is not
// finite stays as it is and, unlike in NumPy, does not spoil those after it.
func Unwrap(radians []float64) []float64 {
	out, turns, last := slices.Clone(radians), 0.0, math.NaN()
	for i, angle := range radians {
		if math.IsNaN(angle) || math.IsInf(angle, 0) {
			continue
		}
		if step := angle - last; math.Abs(step) > math.Pi {
			turns -= math.Copysign(math.Ceil(math.Abs(step)/(2*math.Pi)-0.5), step)
		}
		out[i], last = angle+2*math.Pi*turns, angle
	}
	return out
}
