package cvnn

import (
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"sync"

	"example.com/cvnnlab/cvnn/internal/guard"
	"example.com/cvnnlab/cvnn/internal/linalg"
)

// Custom is an activation of your own; at returns g and its first two derivatives, and must
// be safe to call from several goroutines. It is checked numerically, at 24 points within
// |z| < 3, for being holomorphic and for matching its derivatives. Build reports a failure.
//
// A saved network holds the name and some values, not the function: see [LoadWith].
func Custom(name string, at func(z complex128) (g, d1, d2 complex128)) Activation {
	a := function(name, at)
	a.kind = customKind
	if name == "" || at == nil {
		a.err = errors.New("a custom activation needs a name and a function")
	} else if err := probe(at, checkHolomorphic); err != nil {
		a.err = fmt.Errorf("activation %q %w", name, err)
	}
	return a
}

// probes spiral outward, avoiding the axes, where poles and branch cuts tend to lie.
var probes = func() (points []complex128) {
	for k := range 24 {
		points = append(points, cmplx.Rect(0.05+0.125*float64(k), 0.4+2.39996*float64(k)))
	}
	return points
}()

// evaluation gives an activation's value and two of its derivatives.
type evaluation = func(z complex128) (g, d1, d2 complex128)

// probe has check vouch for a function at each of the probes, with a step h.
func probe(at evaluation, check func(at evaluation, z, h complex128) error) (err error) {
	defer guard.Recover(&err, "was probed and")
	checked := 0
	for _, z := range probes {
		g, d1, d2 := at(z)
		if linalg.FirstNonFinite([]complex128{g, d1, d2}) >= 0 {
			continue
		}
		checked++
		// No one step suits both steep and flat functions, so any of three may vouch for a point.
		for _, h := range []float64{1e-7, 1e-3, 1e-5} {
			if err = check(at, z, complex(h, 0)); err == nil {
				break
			}
		}
		if err != nil {
			return err
		}
	}
	if checked < len(probes)/2 {
		return fmt.Errorf("is NaN or infinite at %d of %d points", len(probes)-checked, len(probes))
	}
	return nil
}

// slopes returns the central differences of the first two results.
func slopes(at evaluation, z, h complex128) (ofG, ofD1 complex128) {
	g1, s1, _ := at(z + h)
	g0, s0, _ := at(z - h)
	return (g1 - g0) / (2 * h), (s1 - s0) / (2 * h)
}

func checkHolomorphic(at evaluation, z, h complex128) error {
	g, d1, d2 := at(z)
	differ := func(a, b, of complex128) bool {
		noise := 1e-15 * cmplx.Abs(of) / real(h)
		return !(cmplx.Abs(a-b) <= 1e-5*math.Max(cmplx.Abs(a), cmplx.Abs(b))+noise)
	}
	alongX, second := slopes(at, z, h)
	alongY, _ := slopes(at, z, 1i*h)
	switch {
	case differ(alongX, alongY, g):
		return fmt.Errorf("is not holomorphic: at %.3g its slope is %.4g along the real axis and %.4g along the imaginary axis; CustomWirtinger takes such a function", z, alongX, alongY)
	case differ(alongX, d1, g):
		return fmt.Errorf("has a wrong first derivative: at %.3g it gives %.6g, and differences give %.6g", z, d1, alongX)
	case differ(second, d2, complex(cmplx.Abs(g)+cmplx.Abs(d1), 0)):
		return fmt.Errorf("has a wrong second derivative: at %.3g it gives %.6g, and differences give %.6g", z, d2, second)
	}
	return nil
}

var registered sync.Map // name → Activation

// Register supplies a custom activation to every later [Load] and gob decoding in this
// process, as gonb/cache needs. It returns its argument.
func Register(a Activation) Activation {
	if a != nil {
		registered.Store(a.String(), a)
	}
	return a
}

// CustomWirtinger is [Custom] for a function that need not be holomorphic; at returns g, ∂g/∂z and
// ∂g/∂z̄, which must be finite at 0. They are checked numerically in the same way.
func CustomWirtinger(name string, at func(z complex128) (g, byZ, byConj complex128)) Activation {
	a := wirtinger(customWirtingerKind, name, at)
	if name == "" || at == nil {
		a.err = errors.New("a custom activation needs a name and a function")
	} else if err := checkWirtinger(at); err != nil {
		a.err = fmt.Errorf("activation %q %w", name, err)
	}
	return a
}

func checkWirtinger(at evaluation) (err error) {
	defer guard.Recover(&err, "was probed and")
	if g, byZ, byConj := at(0); linalg.FirstNonFinite([]complex128{g, byZ, byConj}) >= 0 {
		return fmt.Errorf("gives %v, %v and %v at 0, where inputs and biases often lie; return finite values there", g, byZ, byConj)
	}
	return probe(at, func(at evaluation, z, h complex128) error {
		if checkPartials(at, z*(1.013+0.007i), h) == nil { // z itself may lie on a kink
			return nil
		}
		return checkPartials(at, z, h)
	})
}

func checkPartials(at evaluation, z, h complex128) error {
	g, byZ, byConj := at(z)
	alongX, _ := slopes(at, z, h)
	alongY, _ := slopes(at, z, 1i*h)
	limit := 1e-5*(cmplx.Abs(alongX)+cmplx.Abs(alongY)) + 1e-15*cmplx.Abs(g)/real(h)
	if want := (alongX + alongY) / 2; !(cmplx.Abs(byZ-want) <= limit) {
		return fmt.Errorf("has a wrong ∂g/∂z: at %.3g it gives %.6g, and differences give %.6g", z, byZ, want)
	}
	if want := (alongX - alongY) / 2; !(cmplx.Abs(byConj-want) <= limit) {
		return fmt.Errorf("has a wrong ∂g/∂z̄: at %.3g it gives %.6g, and differences give %.6g", z, byConj, want)
	}
	return nil
}
