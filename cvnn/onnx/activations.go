package onnx

import (
	"fmt"
	"slices"

	"example.com/cvnnlab/cvnn/internal/store"
)

// activate applies an activation, by its kind in saved networks. A new one needs a case here, and a
// place in the test's list.
func activate(z pair, a store.Activation) (pair, error) {
	x, y, g := z.re, z.im, z.re.graph
	switch a.Kind {
	case "identity":
		return z, nil
	case "polynomial":
		return polynomial(z, store.Pairs[complex128](a.Coefficients)), nil
	case "sigmoid_taylor":
		return polynomial(z, sigmoidSeries(a.Degree)), nil
	case "reciprocal":
		return z.reciprocal(), nil
	case "exp":
		return pair{y.cos(), y.sin()}.scale(x.exp()), nil
	case "sinh":
		return sinh(z), nil
	case "sin": // sin z = −i sinh iz
		w := sinh(pair{y.neg(), x})
		return pair{w.im, w.re.neg()}, nil
	case "tanh": // sinh z / cosh z, with both divided by cosh x so that neither overflows
		return pair{x.tanh().mul(y.cos()), y.sin()}.mul(scaledCosh(z).reciprocal()), nil
	case "sech":
		return scaledCosh(z).reciprocal().scale(x.sech()), nil
	case "sigmoid": // a / (a + b exp(−iy)), where b/a = exp(−x) and neither exceeds 1
		a, b := x.neg().relu().neg().exp(), x.relu().neg().exp()
		return pair{a.add(b.mul(y.cos())), b.mul(y.sin()).neg()}.reciprocal().scale(a), nil
	case "split_tanh":
		return pair{x.tanh(), y.tanh()}, nil
	case "split_relu":
		return pair{x.relu(), y.relu()}, nil
	case "amplitude_tanh":
		r, turn := z.polar()
		return turn.scale(r.tanh()), nil
	case "mod_relu":
		r, turn := z.polar()
		return turn.scale(r.add(g.number(a.Bias)).relu()), nil
	case "cardioid":
		_, turn := z.polar()
		return z.scale(turn.re.add(g.number(1)).mul(g.number(0.5))), nil
	case "custom", "custom_wirtinger":
		return z, fmt.Errorf("has the custom activation %q, which is Go code and cannot be written in ONNX; use a built-in one, such as a Polynomial", a.Name)
	}
	return z, fmt.Errorf("has the activation %q, which cannot be exported", a.Kind)
}

func sinh(z pair) pair {
	return pair{z.re.tanh().mul(z.im.cos()), z.im.sin()}.scale(z.re.cosh())
}

// scaledCosh is cosh z / cosh x.
func scaledCosh(z pair) pair { return pair{z.im.cos(), z.re.tanh().mul(z.im.sin())} }

// polynomial is Horner's rule, on coefficients from the constant up.
func polynomial(z pair, coefficients []complex128) pair {
	g := z.re.graph
	zero := z.re.sub(z.re) // of the right shape
	sum := pair{zero, zero}
	for _, c := range slices.Backward(coefficients) {
		sum = sum.mul(z).add(pair{g.number(real(c)), g.number(imag(c))})
	}
	return sum
}

// sigmoidSeries returns the Taylor coefficients of the sigmoid, which solves g′ = g − g².
func sigmoidSeries(degree int) []complex128 {
	const underflow = 700 // later coefficients are zero in floating point
	c := []complex128{0.5, 0.25}
	for k := 1; k < min(degree, underflow); k++ {
		var square complex128 // the terms with the constant cancel g
		for i := 1; i < k; i++ {
			square += c[i] * c[k-i]
		}
		c = append(c, -square/complex(float64(k+1), 0))
	}
	return c[:min(degree, underflow)+1]
}
