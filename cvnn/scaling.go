package cvnn

import (
	"math"
	"math/cmplx"

	"example.com/cvnnlab/cvnn/internal/backprop"
)

// moments returns the mean of each column of a row-major matrix, and its mean square about that mean.
func moments(values []complex128, cols int) (mean []complex128, variance []float64) {
	mean, variance = make([]complex128, cols), make([]float64, cols)
	for first, count := 0, 1.0; first < len(values); first, count = first+cols, count+1 {
		for c, v := range values[first:][:cols] { // Welford's update: exact for a constant column
			d := v - mean[c]
			mean[c] += complex(real(d)/count, imag(d)/count)
			variance[c] += (power(d)*(1-1/count) - variance[c]) / count
		}
	}
	return mean, variance
}

// standardize returns, for each column, the map from a standard value to the column's.
// A column that varies by rounding noise alone is only shifted.
func standardize(values []complex128, cols int) []backprop.Affine {
	mean, variance := moments(values, cols)
	maps := make([]backprop.Affine, cols)
	for c := range maps {
		maps[c] = backprop.Affine{Shift: mean[c], Scale: math.Sqrt(variance[c])}
		if size := cmplx.Abs(mean[c]); maps[c].Scale <= 1e-14*size {
			maps[c].Scale = max(size, 1)
		}
	}
	return maps
}

func power(z complex128) float64 { return real(z)*real(z) + imag(z)*imag(z) }
