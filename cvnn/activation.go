package cvnn

import (
	"errors"
	"fmt"
	"math/cmplx"
	"slices"

	"example.com/cvnnlab/cvnn/internal/engine"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Activation is the function of a layer's units. [Custom] and [CustomWirtinger] make your own.
type Activation interface {
	// At returns g(z) and its first two derivatives. If g is not holomorphic it has none, and they are NaN.
	At(z complex128) (g, d1, d2 complex128)
	// Wirtinger returns g(z), ∂g/∂z and ∂g/∂z̄. The last is 0 if g is holomorphic.
	Wirtinger(z complex128) (g, byZ, byConj complex128)
	fmt.Stringer
	spec() *activation
}

type activation struct {
	engine.Activation
	kind   string // as in saved files
	name   string
	degree int
	bias   float64
	err    error // shown by Build
}

const (
	customKind          = "custom"
	customWirtingerKind = "custom_wirtinger"
	modReLUKind         = "mod_relu"
	polynomialKind      = "polynomial"
	taylorKind          = "sigmoid_taylor"
)

func (a *activation) At(z complex128) (g, d1, d2 complex128) {
	if g, d1, d2 = a.Activation.At(z); !a.Holomorphic() {
		return g, cmplx.NaN(), cmplx.NaN()
	}
	return g, d1, d2
}

func (a *activation) Wirtinger(z complex128) (g, byZ, byConj complex128) {
	if g, byZ, byConj = a.Activation.At(z); a.Holomorphic() {
		return g, byZ, 0
	}
	return g, byZ, byConj
}

func (a *activation) custom() bool      { return a.kind == customKind || a.kind == customWirtingerKind }
func (a *activation) String() string    { return a.name }
func (a *activation) spec() *activation { return a }

// function takes a declared function or a method value: a closure would not last between cells.
func function(name string, at func(z complex128) (g, d1, d2 complex128)) *activation {
	return &activation{Activation: engine.Activation{At: at}, kind: name, name: name}
}

// Identity is g(z) = z, the usual output of a regression.
func Identity() Activation { return polynomial("identity", "identity", []complex128{0, 1}) }

func elementary(name string, f linalg.Function) *activation {
	a := function(name, f.At)
	a.Function = f
	return a
}

// Exp is g(z) = eᶻ.
func Exp() Activation { return elementary("exp", linalg.Exp) }

// Sin is g(z) = sin z.
func Sin() Activation { return elementary("sin", linalg.Sin) }

// Sinh is g(z) = sinh z.
func Sinh() Activation { return elementary("sinh", linalg.Sinh) }

// Tanh is g(z) = tanh z. It has poles at the odd multiples of πi/2.
func Tanh() Activation { return elementary("tanh", linalg.Tanh) }

// Sech is g(z) = 1/cosh z. It has the poles of Tanh.
func Sech() Activation { return elementary("sech", linalg.Sech) }

// Reciprocal is g(z) = 1/z. A layer of them on one input is a sum of poles, the model of vector
// fitting. The default start puts every pole at the inputs' mean, so give it Init(Uniform(1)), or
// let package auto place the poles.
func Reciprocal() Activation { return function("reciprocal", reciprocalAt) }

func reciprocalAt(z complex128) (g, d1, d2 complex128) {
	g = 1 / z
	return g, -g * g, 2 * g * g * g
}

// Polynomial is g(z) = c[0] + c[1] z + c[2] z² + ….
func Polynomial(c ...complex128) Activation {
	a := polynomial(polynomialKind, fmt.Sprintf("polynomial of degree %d", len(c)-1), c)
	if i := linalg.FirstNonFinite(c); i >= 0 {
		a.err = fmt.Errorf("coefficient %d of the polynomial is %v", i, c[i])
	} else if len(c) == 0 {
		a.err = errors.New("a polynomial needs at least one coefficient")
	}
	return a
}

func polynomial(kind, name string, c []complex128) *activation {
	slope := linalg.Derivative(c)
	p := [][]complex128{slices.Clone(c), slope, linalg.Derivative(slope)}
	a := function(name, coefficients(p).at)
	a.kind, a.Coefficients = kind, p
	return a
}

// coefficients are a polynomial's, and those of its first two derivatives.
type coefficients [][]complex128

func (p coefficients) at(z complex128) (g, d1, d2 complex128) {
	return linalg.Horner(p[0], z), linalg.Horner(p[1], z), linalg.Horner(p[2], z)
}

// Sigmoid is g(z) = 1/(1 + e⁻ᶻ). It has poles at the odd multiples of πi.
func Sigmoid() Activation { return elementary("sigmoid", linalg.Sigmoid) }

// SigmoidTaylor is the sigmoid's Taylor polynomial about 0. It has no poles, and follows the
// sigmoid only within |z| < π. The paper's is of degree 3: 1/2 + z/4 - z³/48.
func SigmoidTaylor(degree int) Activation {
	const underflow = 700 // later coefficients are zero in floating point
	// u = g - 1/2 solves u' = 1/4 - u².
	u := make([]complex128, min(max(degree, 1), underflow)+1)
	u[1] = 0.25
	for k := 2; k+1 < len(u); k += 2 {
		var square float64
		for i := 1; i < k; i++ {
			square += real(u[i]) * real(u[k-i])
		}
		u[k+1] = complex(-square/float64(k+1), 0)
	}
	u[0] = 0.5
	a := polynomial(taylorKind, fmt.Sprintf("sigmoid Taylor %d", degree), u[:min(max(degree, 0), underflow)+1])
	if a.degree = degree; degree < 0 {
		a.err = fmt.Errorf("a Taylor polynomial cannot have degree %d", degree)
	}
	return a
}
