package newton_test

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"gonum.org/v1/gonum/mat"

	"example.com/cvnnlab/cvnn/newton"
	. "example.com/cvnnlab/internal/testkit"
)

func square(z complex128) float64 { return real(z * cmplx.Conj(z)) }

// valley is a complex Rosenbrock function, lowest at (1, 1).
func valley(z []complex128) float64 { return square(1-z[0]) + 10*square(z[1]-z[0]*z[0]) }

// bowl is |z|² + 0.8 Re z² - 2 Re((1-i) z), a quadratic whose Hwbarw matters.
var bowl = newton.Problem{
	Func:     func(z []complex128) float64 { return square(z[0]) + 0.8*real(z[0]*z[0]) - 2*real((1-1i)*z[0]) },
	Gradient: func(g, z []complex128) { g[0] = z[0] + 0.8*cmplx.Conj(z[0]) - (1 + 1i) },
	Hessians: func(hww, hwbarw *mat.CDense, _ []complex128) { hww.Set(0, 0, 1); hwbarw.Set(0, 0, 0.8) },
}

func TestEveryDirectionFindsTheMinimum(t *testing.T) {
	for _, d := range []newton.Direction{
		newton.Gradient(), newton.Newton(newton.MinimumNorm), newton.PseudoNewton(newton.LU), newton.LevenbergMarquardt(),
		newton.DampedNewton(), newton.NewtonCG(), newton.GaussNewtonCG(), newton.LBFGS(),
	} {
		for _, s := range []newton.Steplength{newton.Safeguarded(1), newton.AdaptiveNewton(), nil} {
			if s == nil && (d == newton.Gradient() || d == newton.Newton(newton.MinimumNorm)) { // theirs may diverge
				continue
			}
			res := Must(newton.Minimize(t.Context(), newton.Problem{Func: valley}, []complex128{0.5i, -0.5},
				newton.Settings{Direction: d, Steplength: s, Tolerance: 1e-6, MaxIterations: 20000}))
			if res.Outcome != newton.Converged || cmplx.Abs(res.Z[0]-1)+cmplx.Abs(res.Z[1]-1) > 1e-4 {
				t.Errorf("%v with %v: %v at %v", d, s, res.Outcome, res.Z)
			}
		}
	}
}

func TestNewtonSolvesAQuadraticInOneStep(t *testing.T) {
	for _, solver := range []newton.Solver{newton.MinimumNorm, newton.LU} {
		res := Must(newton.Minimize(t.Context(), bowl, []complex128{3}, newton.Settings{Direction: newton.Newton(solver), Steplength: newton.OneStepNewton(1)}))
		if res.Iterations != 1 || cmplx.Abs(res.Z[0]-complex(1/1.8, 5)) > 1e-14 || math.Abs(res.Path[1].Steplength-1) > 1e-14 {
			t.Errorf("%+v", res)
		}
	}
}

func TestDifferencesMatchGivenDerivatives(t *testing.T) {
	z, v, numeric := []complex128{0.3 + 2i}, []complex128{1 - 2i}, newton.Problem{Func: bowl.Func}
	var got, want [5]complex128
	for out, p := range map[*[5]complex128]newton.Problem{&got: numeric, &want: bowl} {
		p.Derivatives(z, out[:1], out[1:2], out[2:3])
		p.Product(out[3:4], z, v, false)
		p.Product(out[4:], z, v, true)
	}
	for i := range got {
		if !(cmplx.Abs(got[i]-want[i]) < 1e-6) {
			t.Errorf("got %v, want %v", got, want)
		}
	}
}

// On log cosh a full Newton step from afar overshoots, as the curvature grows toward the minimum.
func TestAdaptiveOmegaTamesAnOvershoot(t *testing.T) {
	f := newton.Problem{Func: func(z []complex128) float64 { return math.Log(math.Cosh(real(z[0]))) + imag(z[0])*imag(z[0]) }}
	run := func(s newton.Steplength) *newton.Result {
		return Must(newton.Minimize(t.Context(), f, []complex128{2}, newton.Settings{Direction: newton.Gradient(), Steplength: s, MaxIterations: 20}))
	}
	if res := run(newton.OneStepNewton(1)); res.Outcome == newton.Converged || res.Z[0] != 2 {
		t.Errorf("the full step gave %v at %v", res.Outcome, res.Z)
	}
	res, gamma := run(newton.AdaptiveNewton()), math.Pow(math.Cosh(2), 2)
	if first, last := res.Path[1].Omega, res.Path[res.Iterations].Omega; res.Outcome != newton.Converged || math.Abs(first*gamma-1) > 0.1 || last < 0.9 {
		t.Errorf("%v with ω from %g to %g; 1/γ is %g at first", res.Outcome, first, last, 1/gamma)
	}
}

func TestAdamFirstMovesByItsRate(t *testing.T) {
	res := Must(newton.Minimize(t.Context(), bowl, []complex128{3}, newton.Settings{Direction: newton.Adam(), MaxIterations: 1}))
	if cmplx.Abs(res.Z[0]-(2.999+0.001i)) > 1e-10 || res.Outcome != newton.IterationLimit {
		t.Errorf("%+v", res)
	}
}

func TestErrors(t *testing.T) {
	minimize := func(f newton.Objective, z ...complex128) error {
		return ErrorOf(newton.Minimize(t.Context(), f, z, newton.Settings{}))
	}
	WantError(t, minimize(newton.Problem{}, 1), "no Func")
	WantError(t, minimize(bowl), "one variable")
	WantError(t, minimize(bowl, cmplx.NaN()), "start[0]")
	WantError(t, minimize(newton.Problem{Func: valley}, 1), "panicked")
	WantError(t, minimize(bowl, make([]complex128, 100000)...), "NewtonCG")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if res, err := newton.Minimize(ctx, bowl, []complex128{3}, newton.Settings{}); !errors.Is(err, context.Canceled) || res.Z[0] != 3 {
		t.Error(res, err)
	}
}

func ExampleMinimize() {
	f := newton.Problem{Func: func(z []complex128) float64 { return square(z[0]*z[0] - 2i) }}
	res, err := newton.Minimize(context.Background(), f, []complex128{2}, newton.Settings{})
	fmt.Printf("%.4f %v %v\n", res.Z[0], res.Outcome, err)
	// Output: (1.0000+1.0000i) converged <nil>
}
