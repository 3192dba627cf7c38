package cvnn

import (
	"fmt"
	"math"
	"math/cmplx"

	"example.com/cvnnlab/cvnn/internal/linalg"
)

// The activations here are not holomorphic. With z = x + iy = r·e^(iθ), each gives g, ∂g/∂z and ∂g/∂z̄.

func wirtinger(kind, name string, at func(z complex128) (g, byZ, byConj complex128)) *activation {
	a := function(name, at)
	a.kind, a.Activation.Wirtinger = kind, true
	return a
}

// SplitTanh is tanh x + i tanh y, for z = x + iy.
func SplitTanh() Activation {
	a := wirtinger("split_tanh", "split tanh", linalg.SplitTanh.At)
	a.Function = linalg.SplitTanh
	return a
}

// SplitReLU is max(x, 0) + i max(y, 0).
func SplitReLU() Activation { return wirtinger("split_relu", "split ReLU", splitReLUAt) }

func splitReLUAt(z complex128) (g, byZ, byConj complex128) {
	step := func(x float64) float64 {
		if x > 0 {
			return 1
		}
		return 0
	}
	du, dv := step(real(z)), step(imag(z))
	return complex(max(real(z), 0), max(imag(z), 0)), complex((du+dv)/2, 0), complex((du-dv)/2, 0)
}

// AmplitudeTanh is tanh(r) e^(iθ), for z = r·e^(iθ).
func AmplitudeTanh() Activation {
	return wirtinger("amplitude_tanh", "amplitude tanh", amplitudeTanhAt)
}

func amplitudeTanhAt(z complex128) (g, byZ, byConj complex128) {
	r := cmplx.Abs(z)
	if r == 0 {
		return 0, 1, 0
	}
	f := math.Tanh(r)
	return radial(z, r, f, 1-f*f)
}

// radial is for f(r) e^(iθ), where r > 0.
func radial(z complex128, r, f, slope float64) (g, byZ, byConj complex128) {
	turn := complex(real(z)/r, imag(z)/r)
	return complex(f, 0) * turn, complex((slope+f/r)/2, 0), complex((slope-f/r)/2, 0) * turn * turn
}

// ModReLU is max(r + b, 0) e^(iθ), and 0 at 0. The bias b is fixed, and is usually negative.
func ModReLU(b float64) Activation {
	a := wirtinger(modReLUKind, fmt.Sprintf("modReLU %g", b), modReLU(b).at)
	if a.bias = b; !linalg.Finite(b) {
		a.err = fmt.Errorf("the bias of ModReLU is %g", b)
	}
	return a
}

type modReLU float64

func (b modReLU) at(z complex128) (g, byZ, byConj complex128) {
	switch r := cmplx.Abs(z); {
	case b == 0:
		return z, 1, 0
	case r == 0 || r+float64(b) <= 0:
		return 0, 0, 0
	default:
		return radial(z, r, r+float64(b), 1)
	}
}

// Cardioid is (1 + cos θ) z / 2.
func Cardioid() Activation { return wirtinger("cardioid", "cardioid", cardioidAt) }

func cardioidAt(z complex128) (g, byZ, byConj complex128) {
	r := cmplx.Abs(z)
	if r == 0 {
		return 0, 0.5, 0
	}
	cos, sin := real(z)/r, imag(z)/r
	turn := complex(cos, sin)
	return complex((1+cos)/2, 0) * z, complex((1+cos)/2, sin/4), complex(0, -sin/4) * turn * turn
}
