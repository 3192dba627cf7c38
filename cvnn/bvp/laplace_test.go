package bvp_test

import (
	"context"
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/bvp"
	"example.com/cvnnlab/internal/testkit"
)

// polygon joins the vertices, with a condition for each side.
func polygon(condition func(i int, side bvp.Piece) bvp.Piece, vertices ...complex128) (pieces []bvp.Piece) {
	for i, z := range vertices {
		pieces = append(pieces, condition(i, bvp.Segment(z, vertices[(i+1)%len(vertices)])))
	}
	return pieces
}

func given(u func(complex128) float64, vertices ...complex128) []bvp.Piece {
	return polygon(func(_ int, side bvp.Piece) bvp.Piece { return side.Dirichlet(u) }, vertices...)
}

func xSquared(z complex128) float64 { return real(z) * real(z) }

func near(t *testing.T, what string, got, want, within float64) {
	t.Helper()
	if !(math.Abs(got-want) <= within) {
		t.Errorf("%s is %.12g, not %.12g to within %g", what, got, want, within)
	}
}

func holomorphic(z complex128) complex128 { return z*z + cmplx.Exp(z) }
func harmonic(z complex128) float64       { return real(holomorphic(z)) }
func flux(normal complex128) func(complex128) float64 {
	return func(z complex128) float64 { return real(normal * (2*z + cmplx.Exp(z))) }
}

func square() *bvp.Problem[bvp.Potential] {
	return bvp.Laplace(polygon(func(i int, side bvp.Piece) bvp.Piece {
		if i == 2 {
			return side.Dirichlet(harmonic)
		}
		return side.Neumann(flux([]complex128{-1i, 1, 1i, -1}[i]))
	}, -0.5-0.5i, 0.5-0.5i, 0.5+0.5i, -0.5+0.5i)...)
}

func TestSquare(t *testing.T) {
	s, worst := testkit.Must(square().Solve(t.Context())), 0.0
	for i := range 41 * 41 {
		z := complex(float64(i%41)/40-0.5, float64(i/41)/40-0.5)
		worst = max(worst, math.Abs(s.Value(z)-harmonic(z)))
	}
	near(t, "the largest error", worst, 0, 1.5e-12)
	const z = 0.2 + 0.1i
	near(t, "the gradient's error", cmplx.Abs(s.Gradient(z)-cmplx.Conj(2*z+cmplx.Exp(z))), 0, 1e-12)
	near(t, "the conjugate", s.Conjugate(z), imag(holomorphic(z)), 1e-12) // whose mean is 0 by symmetry
	if !s.Reached || s.Contains(0.6) || !math.IsNaN(s.Value(0.6)) || !math.IsNaN(s.Value(cmplx.NaN())) {
		t.Errorf("%v, and %g outside", s, s.Value(0.6))
	}
}

var shapeL = []complex128{0, 2, 2 + 1i, 1 + 1i, 1 + 2i, 2i}

const valueInL = 1.0267919261073 // at 0.99 + 0.99i (Gopal and Trefethen)

func TestLShape(t *testing.T) {
	s := testkit.Must(bvp.Laplace(given(xSquared, shapeL...)...).Solve(t.Context()))
	near(t, "u beside the corner", s.Value(0.99+0.99i)-valueInL, 0, 1e-9)
}

func TestTheBoundaryErrorBoundsThatOfAPoorSolution(t *testing.T) {
	s := testkit.Must(bvp.Laplace(given(xSquared, shapeL...)...).Corners().Poles().Hidden(6, 6).Points(90).Solve(t.Context()))
	off, worst := math.Abs(s.Value(0.99+0.99i)-valueInL), 0.0
	for i := range 6000 {
		a, b := shapeL[i/1000], shapeL[(i/1000+1)%6]
		z := a + complex(float64(i%1000)/1000, 0)*(b-a)
		worst = max(worst, math.Abs(s.Value(z)-xSquared(z)))
	}
	near(t, "the largest error on the boundary", worst, s.BoundaryError, 0.02*s.BoundaryError)
	if text := s.String(); s.Reached || off < 1e-4 || off > s.BoundaryError || !strings.Contains(text, "not reached") || !strings.Contains(text, "1-6-6-1") || s.Points > 110 {
		t.Errorf("off by %g: %v", off, s)
	}
}

func TestAnyUnitsAndPosition(t *testing.T) {
	for _, c := range []struct {
		origin, side complex128
		cold, step   float64
	}{{0, 1, 0, 100}, {1e6 + 2e6i, 1 + 1i, 293, 1e-2}, {0, 1e-9i, -1e12, 3e12}} {
		vertices := []complex128{c.origin, c.origin + c.side, c.origin + (1+1i)*c.side, c.origin + 1i*c.side}
		s := testkit.Must(bvp.Laplace(polygon(func(i int, side bvp.Piece) bvp.Piece {
			return side.Dirichlet(bvp.Constant(c.cold + c.step*float64(i/3)))
		}, vertices...)...).Tolerance(1e-6).Solve(t.Context()))
		near(t, "the centre's share of the step", (s.Value(c.origin+(0.5+0.5i)*c.side)-c.cold)/c.step, 0.25, 1e-6)
	}
}

func TestShapesAndDataThatBreakWithinAPiece(t *testing.T) {
	circle := bvp.Arc(0, 1, 0, 2*math.Pi)
	diamond := bvp.Curve(func(t float64) complex128 { return cmplx.Rect(1/(math.Abs(math.Cos(t))+math.Abs(math.Sin(t))), t) }, 0, 2*math.Pi)
	ellipse := bvp.Curve(func(t float64) complex128 { return complex(2*math.Cos(t), math.Sin(t)) }, 0, 2*math.Pi)
	const gap = 0.3
	for name, c := range map[string]struct {
		pieces []bvp.Piece
		at     complex128
		want   float64
	}{
		"a step":  {[]bvp.Piece{circle.Dirichlet(func(z complex128) float64 { return math.Floor(real(z)/2 + 0.75) })}, 0, 1.0 / 3},
		"a kink":  {[]bvp.Piece{circle.Dirichlet(func(z complex128) float64 { return math.Abs(real(z)) })}, 0, 2 / math.Pi},
		"waves":   {[]bvp.Piece{circle.Dirichlet(func(z complex128) float64 { return math.Cos(12 * cmplx.Phase(z)) })}, 0.9, math.Pow(0.9, 12)},
		"a peak":  {[]bvp.Piece{circle.Dirichlet(func(z complex128) float64 { return math.Log(cmplx.Abs(z - 1.1i)) })}, 0.9i, math.Log(0.2)},
		"fluxes":  {[]bvp.Piece{circle.Neumann(func(z complex128) float64 { return real(z) })}, 0.5, 0.5},
		"cooling": {[]bvp.Piece{bvp.Arc(0, 2, 0, 2*math.Pi).Robin(3, 4, func(z complex128) float64 { return 30 + 5*real(z) })}, 1, 11},
		"corners": {[]bvp.Piece{diamond.Dirichlet(harmonic)}, 0.9i, harmonic(0.9i)},
		"a curve": {[]bvp.Piece{ellipse.Neumann(func(z complex128) float64 { return math.Sin(math.Atan2(imag(z), real(z)/4)) })}, 0.5i, 0.5},
		"a bend round a gap": {[]bvp.Piece{
			bvp.Arc(0, 2, gap, 2*math.Pi-gap).Symmetry(), bvp.Segment(cmplx.Rect(2, -gap), cmplx.Rect(1, -gap)).Dirichlet(bvp.Constant(2*math.Pi - gap)),
			bvp.Arc(0, 1, 2*math.Pi-gap, gap).Symmetry(), bvp.Segment(cmplx.Rect(1, gap), cmplx.Rect(2, gap)).Dirichlet(bvp.Constant(gap)),
		}, -1.5i, 1.5 * math.Pi},
		"a mixed corner": {[]bvp.Piece{
			bvp.Segment(-1, 0).Dirichlet(bvp.Constant(0.0)), bvp.Segment(0, 1).Symmetry(),
			bvp.Arc(0, 1, 0, math.Pi).Dirichlet(func(z complex128) float64 { return real(cmplx.Sqrt(z)) }),
		}, 1e-4, 0.01},
	} {
		s := testkit.Must(bvp.Laplace(c.pieces...).Tolerance(1e-6).Solve(t.Context()))
		if near(t, name, s.Value(c.at), c.want, 3e-6); !s.Reached {
			t.Errorf("%s: %v", name, s)
		}
	}
}

// No ray from the inner corners of a spiral stays outside it.
func TestCornerInputsHaveNoCutInAWindingDomain(t *testing.T) {
	spiral := []complex128{0, 5, 5 + 5i, 5i, 2i, 3 + 2i, 3 + 3i, 1 + 3i, 1 + 4i, 4 + 4i, 4 + 1i, 1i}
	s := testkit.Must(bvp.Laplace(given(xSquared, spiral...)...).MaxIterations(8).Solve(t.Context()))
	for i := range 100 * 100 {
		if z := complex(float64(i%100)+0.25, float64(i/100)+0.25) / 20; s.Contains(z) && s.Contains(z+0.05+0.05i) && s.Contains(z+0.025+0.025i) {
			slopes := s.Gradient(z) + 4*s.Gradient(z+0.025+0.025i) + s.Gradient(z+0.05+0.05i)
			if off := s.Value(z+0.05+0.05i) - s.Value(z) - 0.05*(real(slopes)+imag(slopes))/6; !(math.Abs(off) < 0.03) {
				t.Fatalf("u jumps by %g near %g", off, z)
			}
		}
	}
}

func TestMethodAndCancellation(t *testing.T) {
	adam := testkit.Must(square().Method(cvnn.Adam(1000)).Steplength(cvnn.Constant(0.03)).MaxIterations(300).Scale(0, 1).Solve(t.Context()))
	if adam.Iterations != 300 || len(adam.History) != 300 || adam.RelativeError > 0.2 || adam.RelativeError < 1e-6 {
		t.Error(adam)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	s, err := square().Solve(ctx)
	if testkit.WantError(t, err, "canceled"); s.Reached || s.Iterations != 0 {
		t.Error(s)
	}
}
