package num

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Linspace returns n evenly spaced values, with both ends among them.
func Linspace(from, to float64, n int) []float64 {
	switch {
	case n < 0:
		panic(fmt.Sprintf("num: cannot make %d values", n))
	case n < 2:
		return []float64{from}[:n]
	}
	xs := floats.Span(make([]float64, n), from, to)
	xs[n-1] = to
	return xs
}

// Logspace returns n values from 10^from to 10^to, evenly spaced on a log scale. As in NumPy its
// arguments are exponents: Logspace(3, 9, n) runs from 1 kHz to 1 GHz.
func Logspace(from, to float64, n int) []float64 {
	if max(from, to) > math.Log10(math.MaxFloat64) {
		panic(fmt.Sprintf("num: Logspace takes exponents, and 10^%g is beyond floating point; pass math.Log10 of each end", max(from, to)))
	}
	return Map(Linspace(from, to, n), func(x float64) float64 { return math.Pow(10, x) })
}

// Map returns f of each value.
func Map[X, Y any](xs []X, f func(X) Y) []Y {
	ys := make([]Y, len(xs))
	for i, x := range xs {
		ys[i] = f(x)
	}
	return ys
}

// Complex joins real and imaginary parts. A nil im stands for zeros.
func Complex(re, im []float64) []complex128 {
	if im == nil {
		return widen(re)
	}
	match("Complex", len(re), len(im))
	zs := make([]complex128, len(re))
	for i := range zs {
		zs[i] = complex(re[i], im[i])
	}
	return zs
}

// widen returns the values as complex ones, which may be xs itself.
func widen[T Number](xs []T) []complex128 {
	if zs, ok := any(xs).([]complex128); ok {
		return zs
	}
	return Map(any(xs).([]float64), func(x float64) complex128 { return complex(x, 0) })
}

func match(function string, a, b int) {
	if a != b {
		panic(fmt.Sprintf("num: %s needs slices of one length, not %d and %d", function, a, b))
	}
}
