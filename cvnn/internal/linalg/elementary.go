package linalg

import (
	"math"
	"math/cmplx"
)

// Function is an elementary function that has vector kernels. The zero value is none.
type Function int

// The functions. Those with poles take the exponential of -|Re z|, so they stay finite for large
// arguments, and subtract no near equals at a pole. gen/elementary.go has the same formulas.
const (
	Exp Function = iota + 1
	Sin
	Sinh
	Tanh
	Sech
	Sigmoid
	SplitTanh
)

// At returns g(z), g'(z) and the second derivative; for SplitTanh, g, ∂g/∂z and ∂g/∂z̄.
func (f Function) At(z complex128) (g, d1, d2 complex128) {
	switch f {
	case Exp:
		g = cmplx.Exp(z)
		return g, g, g
	case Sin:
		g, d1 = sinCos(z)
		return g, d1, -g
	case Sinh:
		sin, cos := sinCos(complex(-imag(z), real(z)))
		g = complex(imag(sin), -real(sin))
		return g, cos, g
	case Tanh:
		g, _ = tanhSech(z)
		d1 = 1 - g*g
		return g, d1, -2 * g * d1
	case Sech:
		t, g := tanhSech(z)
		return g, -g * t, g * (2*t*t - 1)
	case Sigmoid:
		g, rest := sigmoid(z)
		d1 = g * rest
		return g, d1, d1 * (rest - g)
	}
	u, v := math.Tanh(real(z)), math.Tanh(imag(z))
	return complex(u, v), complex(1-(u*u+v*v)/2, 0), complex((v*v-u*u)/2, 0)
}

// sinCos shares the work that cmplx.Sin and cmplx.Cos would each do.
func sinCos(z complex128) (sin, cos complex128) {
	s, c := math.Sincos(real(z))
	m := math.Expm1(math.Abs(imag(z)))
	inverse := 1 / (1 + m)
	sinh, cosh := math.Copysign(m*(1+inverse)/2, imag(z)), (1+m+inverse)/2
	return complex(s*cosh, c*sinh), complex(c*cosh, -s*sinh)
}

// decay returns exp(-|x|), and that less 1.
func decay(x float64) (e, m float64) {
	if x = -math.Abs(x); x > -0.7 {
		m = math.Expm1(x)
		return 1 + m, m
	}
	e = math.Exp(x)
	return e, e - 1
}

func tanhSech(z complex128) (tanh, sech complex128) {
	e, m := decay(real(z))
	sin, cos := math.Sincos(imag(z))
	m *= 2 + m
	ec := 4 * e * e * cos
	scale := 1 / (m*m + ec*cos)
	signed := math.Copysign(m, real(z)) * scale
	return complex(signed*(2+m), ec*sin*scale), complex(2*e*scale*(2+m)*cos, -2*e*signed*sin)
}

// sigmoid returns g and 1 - g.
func sigmoid(z complex128) (g, rest complex128) {
	e, m := decay(real(z))
	sin, cos := math.Sincos(imag(z) / 2)
	near, far, im := 2*e*cos*cos-m, e*(2*cos*cos+m), 2*e*cos*sin
	scale := 1 / (near*near + im*im)
	if real(z) < 0 {
		near, far = far, near
	}
	return complex(near*scale, im*scale), complex(far*scale, -im*scale)
}

// The largest arguments that the kernels take, of an exponential and of a sine.
const (
	expReach   = 700
	angleReach = 1 << 28
)

// reach returns the largest real and imaginary parts that the kernels of f take.
func (f Function) reach() (re, im float64) {
	switch f {
	case Sin:
		return angleReach, expReach
	case Tanh:
		return expReach / 2, angleReach
	case SplitTanh:
		return expReach / 2, expReach / 2
	case Sigmoid:
		return expReach, 2 * angleReach
	}
	return expReach, angleReach
}

// Apply sets out[k] to result k of At, for up to three results that lie like z and apart from it.
// Arguments beyond the kernels' reach, NaN among them, go through At one by one.
func (f Function) Apply(out []Rows, z Rows) {
	for k := range out {
		if z.match(&out[k]); out[k].step != z.step {
			panic("linalg: rows differ in their spacing")
		}
	}
	if active == portable {
		Map(out, z, f.At)
	} else if !elementary(f, out, &z) {
		re, im := f.reach()
		mapBeyond(out, z, f.At, re, im)
	}
}

// Map sets out[k] to result k of at.
func Map(out []Rows, z Rows, at func(z complex128) (g, d1, d2 complex128)) {
	mapBeyond(out, z, at, -1, -1)
}

// mapBeyond leaves out the arguments whose parts are both within the given sizes.
func mapBeyond(out []Rows, z Rows, at func(z complex128) (g, d1, d2 complex128), reReach, imReach float64) {
	for j := range z.count {
		zr, zi := z.Parts(j)
		for t, x := range zr {
			if math.Abs(x) <= reReach && math.Abs(zi[t]) <= imReach {
				continue
			}
			var v [3]complex128
			v[0], v[1], v[2] = at(complex(x, zi[t]))
			for k := range out {
				out[k].Set(j, t, v[k])
			}
		}
	}
}
