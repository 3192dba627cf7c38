package num

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/cmplxs"
	"gonum.org/v1/gonum/floats"
)

// Add returns a + b, value by value.
func Add[T Number](a, b []T) []T { return combine("Add", a, b, floats.AddTo, cmplxs.AddTo) }

// Sub returns a - b, value by value.
func Sub[T Number](a, b []T) []T { return combine("Sub", a, b, floats.SubTo, cmplxs.SubTo) }

// Mul returns a · b, value by value.
func Mul[T Number](a, b []T) []T { return combine("Mul", a, b, floats.MulTo, cmplxs.MulTo) }

// Div returns a / b, value by value.
func Div[T Number](a, b []T) []T { return combine("Div", a, b, floats.DivTo, cmplxs.DivTo) }

func combine[T Number](function string, a, b []T, reals func(dst, a, b []float64) []float64, complexes func(dst, a, b []complex128) []complex128) []T {
	match(function, len(a), len(b))
	operation, ok := any(reals).(func(dst, a, b []T) []T)
	if !ok {
		operation = any(complexes).(func(dst, a, b []T) []T)
	}
	return operation(make([]T, len(a)), a, b)
}

// Scale returns c times each value. A complex c needs complex values: Scale(2i, Complex(x, nil)).
func Scale[T Number](c T, xs []T) []T { return Map(xs, func(x T) T { return c * x }) }

// Shift returns c plus each value.
func Shift[T Number](c T, xs []T) []T { return Map(xs, func(x T) T { return c + x }) }

// Sum adds the values in pairs, so that its rounding error hardly grows with their number.
func Sum[T Number](xs []T) (sum T) {
	if half := len(xs) / 2; half > 32 {
		return Sum(xs[:half]) + Sum(xs[half:])
	}
	for _, x := range xs {
		sum += x
	}
	return sum
}

// Mean returns the average, which is NaN of no values.
func Mean[T Number](xs []T) T {
	sum, n := Sum(xs), float64(len(xs))
	if z, ok := any(sum).(complex128); ok {
		return any(complex(real(z)/n, imag(z)/n)).(T)
	}
	return sum / any(n).(T)
}

// RMS returns the root of the mean squared magnitude.
func RMS[T Number](xs []T) float64 { return floats.Norm(Abs(xs), 2) / math.Sqrt(float64(len(xs))) }

// Std returns the standard deviation. Like NumPy's, it divides by the number of values, where
// gonum's stat.StdDev divides by one fewer.
func Std[T Number](xs []T) float64 { return RMS(Shift(-Mean(xs), xs)) }

// Quantile returns the value below which the share q of xs lies, interpolating as NumPy does by
// default. They need not be sorted. It is NaN if one of them is, or if there are none.
func Quantile(xs []float64, q float64) float64 {
	if !(q >= 0 && q <= 1) {
		panic(fmt.Sprintf("num: a quantile is from 0 to 1, not %g", q))
	}
	if len(xs) == 0 || floats.HasNaN(xs) {
		return math.NaN()
	}
	sorted := slices.Sorted(slices.Values(xs))
	whole, part := math.Modf(q * float64(len(xs)-1))
	below := sorted[int(whole)]
	if part == 0 || below == sorted[int(whole)+1] {
		return below
	}
	return (1-part)*below + part*sorted[int(whole)+1]
}
