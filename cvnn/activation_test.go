package cvnn_test

import (
	"math"
	"math/cmplx"
	"testing"

	"example.com/cvnnlab/cvnn"
	. "example.com/cvnnlab/internal/testkit"
)

func sigmoid(z complex128) complex128 { return 1 / (1 + cmplx.Exp(-z)) }

func TestActivationsMatchTheirDefinitions(t *testing.T) {
	for g, want := range map[cvnn.Activation]func(complex128) complex128{
		cvnn.Sigmoid(): sigmoid, cvnn.SigmoidTaylor(301): sigmoid, cvnn.Tanh(): cmplx.Tanh, cvnn.Sinh(): cmplx.Sinh,
		cvnn.Sin(): cmplx.Sin, cvnn.Exp(): cmplx.Exp,
		cvnn.Reciprocal():     func(z complex128) complex128 { return 1 / z },
		cvnn.Sech():           func(z complex128) complex128 { return 1 / cmplx.Cosh(z) },
		cvnn.SigmoidTaylor(4): func(z complex128) complex128 { return 0.5 + z/4 - z*z*z/48 },
	} {
		for _, z := range []complex128{1e-9 + 1e-9i, 0.3 - 1.2i, -2 + 0.5i, 1.5i} {
			if got, _, _ := g.At(z); !(cmplx.Abs(got-want(z)) <= 1e-13*cmplx.Abs(want(z))) {
				t.Errorf("%v at %v is %v, want %v", g, z, got, want(z))
			}
		}
		if _, err := cvnn.NewMLP(1).Dense(1, cvnn.Custom("copy", g.At)).Build(); err != nil {
			t.Errorf("%v: %v", g, err)
		}
	}
}

func TestLargeArgumentsStayFinite(t *testing.T) {
	for g, limits := range map[cvnn.Activation][2]complex128{cvnn.Sigmoid(): {0, 1}, cvnn.Tanh(): {-1, 1}, cvnn.Sech(): {0, 0}} {
		for side, x := range []float64{-800, 800, -1e300, math.MaxFloat64} {
			if v, d1, d2 := g.At(complex(x, 1e5)); v != limits[side%2] || d1 != 0 || d2 != 0 {
				t.Errorf("%v at %g gives %v, %v, %v", g, x, v, d1, d2)
			}
		}
	}
}

func TestWrongCustomActivationsAreRefused(t *testing.T) {
	for want, at := range map[string]func(complex128) (g, d1, d2 complex128){
		"not holomorphic":         func(z complex128) (g, d1, d2 complex128) { return z + 0.001*cmplx.Conj(z), 1, 0 },
		"wrong first derivative":  func(z complex128) (g, d1, d2 complex128) { return z * z, z, 1 },
		"wrong second derivative": func(z complex128) (g, d1, d2 complex128) { return z * z, 2 * z, 1 },
		"NaN or infinite":         func(complex128) (g, d1, d2 complex128) { return cmplx.NaN(), 0, 0 },
		"panicked: no":            func(complex128) (g, d1, d2 complex128) { panic("no") },
		"needs a name and a":      nil,
	} {
		WantError(t, ErrorOf(cvnn.NewMLP(1).Dense(1, cvnn.Custom("mine", at)).Build()), "layer 0", want)
	}
}
