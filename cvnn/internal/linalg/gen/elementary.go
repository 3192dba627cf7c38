package main

import "math"

// These are the formulas of linalg's elementary.go, on vectors.

// number is a complex value.
type number struct{ re, im *value }

func (a number) times(b number) number {
	return number{fnma(a.im, b.im, mul(a.re, b.re)), fma(a.im, b.re, mul(a.re, b.im))}
}
func (a number) scaled(k *value) number { return number{mul(a.re, k), mul(a.im, k)} }
func (a number) negated() number        { return number{neg(a.re), neg(a.im)} }

// formula collects the checks that an argument is within the range of a reduction.
type formula struct{ flags []*value }

var elementary = []struct {
	name string
	at   func(f *formula, x, y *value) [3]number
}{
	{"exp", (*formula).exp}, {"sin", (*formula).sin}, {"sinh", (*formula).sinh}, {"tanh", (*formula).tanh},
	{"sech", (*formula).sech}, {"sigmoid", (*formula).sigmoid}, {"splitTanh", (*formula).splitTanh},
}

const (
	elementarySignature = "vectors, im, rows, step, order int, z, g0, g1, g2 *float64"
	elementaryDoc       = "sets g0 to g<order>, and returns other than 0 if an argument was beyond its reach."
)

// stages returns, for each of a function's three results, the stores that it takes.
func stages(at func(f *formula, x, y *value) [3]number) (all [][]*value) {
	var f formula
	for k, g := range at(&f, apply(loadOp, 0), apply(loadOp, 1)) {
		all = append(all, []*value{apply(storeOp, uint64(2*k), g.re), apply(storeOp, uint64(2*k+1), g.im)})
	}
	all[0] = append(all[0], f.flags...)
	return all
}

// reduce returns a - k·unit for the nearest whole k, which it leaves in the low bits of whole.
// The unit is given as a sum of terms. It flags an a that is NaN or beyond ±limit.
func (f *formula) reduce(a *value, limit float64, unit ...float64) (rest, whole *value) {
	f.flags = append(f.flags, apply(flagOp, 0, apply(subBitsOp, 0, constant(limit), abs(a))))
	const rounder = 0x1.8p52
	whole = fma(a, constant(1/unit[0]), constant(rounder))
	k := sub(whole, constant(rounder))
	for _, term := range unit {
		a = fnma(k, constant(term), a)
	}
	return a, whole
}

// series returns Σ (sign·square)ⁱ / (first+2i)! over so many terms.
func series(square *value, sign float64, first, terms int) *value {
	c := func(i int) *value { return constant(math.Pow(sign, float64(i)) / math.Gamma(float64(first+2*i+1))) }
	sum := c(terms - 1)
	for i := terms - 2; i >= 0; i-- {
		sum = fma(sum, square, c(i))
	}
	return sum
}

// exponential returns eᵃ and eᵃ - 1.
func (f *formula) exponential(a *value) (e, m *value) {
	const high = 0x1.62e42fefa39efp-1
	r, whole := f.reduce(a, expReach, high, math.Ln2-high)
	square, power := mul(r, r), apply(addBitsOp, 0, shift(whole, 52), constant(1))
	p := fma(fma(series(square, 1, 3, 6), r, series(square, 1, 2, 6)), square, r)
	return fma(power, p, power), fma(power, p, sub(power, constant(1)))
}

func (f *formula) sincos(a *value) (sin, cos *value) {
	const high, middle = 0x1.921fb54442d18p0, 0x1.1a62633145c07p-54
	r, whole := f.reduce(a, angleReach, high, middle, math.Pi/2-high-middle)
	square := mul(r, r)
	s, c := fnma(mul(r, square), series(square, -1, 3, 8), r), fnma(square, series(square, -1, 2, 8), constant(1))
	odd, second := shift(whole, 63), shift(whole, 62)
	return flip(pick(odd, c, s), second), flip(pick(odd, s, c), apply(xorOp, 0, odd, second))
}

// The largest arguments that the reductions take. Package linalg has them too.
const (
	expReach   = 700
	angleReach = 1 << 28
)

func (f *formula) hyperbolic(a *value) (sinh, cosh *value) {
	e, m := f.exponential(abs(a))
	half := apply(divOp, 0, constant(0.5), e)
	return flip(mul(m, add(half, constant(0.5))), a), fma(e, constant(0.5), half)
}

func (f *formula) exp(x, y *value) [3]number {
	e, _ := f.exponential(x)
	sin, cos := f.sincos(y)
	g := number{cos, sin}.scaled(e)
	return [3]number{g, g, g}
}

func (f *formula) sin(x, y *value) [3]number {
	sin, cos := f.sincos(x)
	sinh, cosh := f.hyperbolic(y)
	g := number{mul(sin, cosh), mul(cos, sinh)}
	return [3]number{g, {mul(cos, cosh), neg(mul(sin, sinh))}, g.negated()}
}

func (f *formula) sinh(x, y *value) [3]number {
	sinh, cosh := f.hyperbolic(x)
	sin, cos := f.sincos(y)
	g := number{mul(sinh, cos), mul(cosh, sin)}
	return [3]number{g, {mul(cosh, cos), mul(sinh, sin)}, g}
}

// tangent returns tanh z and 1/(4e·|cosh z|²), from e = exp(-2|x|) and m = e - 1.
func tangent(x, e, m, sin, cos *value) (tanh number, scale *value) {
	ec := mul(times(4, e), cos)
	scale = inverse(fma(ec, cos, mul(m, m)))
	return number{flip(mul(m, sub(constant(-2), m)), x), mul(ec, sin)}.scaled(scale), scale
}

func (f *formula) tanh(x, y *value) [3]number {
	e, m := f.exponential(times(-2, abs(x)))
	sin, cos := f.sincos(y)
	g, _ := tangent(x, e, m, sin, cos)
	d1 := number{fma(g.im, g.im, fnma(g.re, g.re, constant(1))), mul(times(-2, g.re), g.im)}
	return [3]number{g, d1, g.times(d1).scaled(constant(-2))}
}

func (f *formula) sech(x, y *value) [3]number {
	root, less := f.exponential(neg(abs(x)))
	sin, cos := f.sincos(y)
	m := mul(less, add(less, constant(2)))
	t, scale := tangent(x, mul(root, root), m, sin, cos)
	g := number{mul(add(m, constant(2)), cos), flip(mul(m, sin), x)}.scaled(mul(add(root, root), scale))
	square := t.times(t)
	return [3]number{g, g.times(t).negated(), g.times(number{fma(square.re, constant(2), constant(-1)), add(square.im, square.im)})}
}

func (f *formula) sigmoid(x, y *value) [3]number {
	e, m := f.exponential(neg(abs(x)))
	sin, cos := f.sincos(times(0.5, y))
	twice := add(cos, cos)
	ec := mul(e, twice)
	near, far, im := fma(ec, cos, neg(m)), mul(e, fma(twice, cos, m)), mul(ec, sin)
	scale := inverse(fma(near, near, mul(im, im)))
	g := number{pick(x, far, near), im}.scaled(scale)
	rest := number{mul(pick(x, near, far), scale), neg(g.im)}
	d1 := g.times(rest)
	return [3]number{g, d1, d1.times(number{sub(rest.re, g.re), add(rest.im, rest.im)})}
}

func (f *formula) splitTanh(x, y *value) [3]number {
	tanh := func(a *value) (t, halfSlope *value) {
		_, m := f.exponential(times(-2, abs(a)))
		t = flip(apply(divOp, 0, m, sub(constant(-2), m)), a)
		return t, fnma(times(0.5, t), t, constant(0.5))
	}
	u, du := tanh(x)
	v, dv := tanh(y)
	return [3]number{{u, v}, {add(du, dv), constant(0)}, {sub(du, dv), constant(0)}}
}
