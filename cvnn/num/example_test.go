package num_test

import (
	"fmt"
	"math"
	"math/cmplx"

	"example.com/cvnnlab/cvnn/num"
)

func Example() {
	frequency := num.Logspace(2, 4, 3)
	lowPass := num.Map(frequency, func(f float64) complex128 { return 1 / complex(1, f/1000) })
	fmt.Printf("%.1f dB, %.1f°\n", num.DB(lowPass), num.Degrees(num.Unwrap(num.Phase(lowPass))))
	// Output: [-0.0 -3.0 -20.0] dB, [-5.7 -45.0 -84.3]°
}

func ExampleSolve() {
	x := num.Linspace(0, 1, 50)
	y := num.Map(x, func(x float64) complex128 { return 1 + 2i + complex(x, 0)*(3-4i) })
	w, err := num.Solve(num.Vander(x, 2), num.Stack(y))
	fmt.Printf("%.3f %v\n", num.Col(w, 0), err)
	// Output: [(1.000+2.000i) (3.000-4.000i)] <nil>
}

func ExampleEigen() {
	values, _, err := num.Eigen(num.Stack([]complex128{2, 1i}, []complex128{-1i, 2}))
	fmt.Printf("%.3f %v\n", num.Real(values), err)
	// Output: [3.000 1.000] <nil>
}

func ExampleSVD() {
	_, s, _, err := num.SVD(num.Stack([]complex128{3i, 0, 4}, []complex128{0, 2, 0}))
	fmt.Printf("%.3f %v\n", s, err)
	// Output: [5.000 2.000] <nil>
}

func ExampleQR() {
	_, r, err := num.QR(num.Stack([]complex128{3i, 4}))
	fmt.Println(cmplx.Abs(r.At(0, 0)), err)
	// Output: 5 <nil>
}

func ExampleFFT() {
	tone := num.Map(num.Linspace(0, 0.75, 4), func(t float64) complex128 { return cmplx.Rect(1, 2*math.Pi*t) })
	fmt.Printf("%.0f at %v Hz\n", num.Abs(num.FFT(tone)), num.FFTFreq(4, 0.25))
	// Output: [0 4 0 0] at [0 1 -2 -1] Hz
}
