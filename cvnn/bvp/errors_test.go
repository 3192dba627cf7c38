package bvp_test

import (
	"math"
	"math/cmplx"
	"testing"

	"example.com/cvnnlab/cvnn"
	"example.com/cvnnlab/cvnn/bvp"
	"example.com/cvnnlab/internal/testkit"
)

func TestBadBoundaries(t *testing.T) {
	one, circle, unit := bvp.Constant(1.0), bvp.Arc(0, 1, 0, 2*math.Pi), given(xSquared, 0, 1, 1+1i, 1i)
	curve := func(z func(float64) complex128) []bvp.Piece {
		return []bvp.Piece{bvp.Curve(z, 0, 2*math.Pi).Dirichlet(one)}
	}
	for _, c := range []struct {
		phrase string
		pieces []bvp.Piece
	}{
		{"no pieces", nil},
		{"is empty", []bvp.Piece{{}}},
		{"open: piece 2 (counting from 0) ends at (0+1i)", unit[:3]},
		{"in order", []bvp.Piece{unit[0], unit[2], unit[1], unit[3]}},
		{"piece 1 runs the wrong way", []bvp.Piece{unit[0], bvp.Segment(1+1i, 1).Dirichlet(one), unit[2], unit[3]}},
		{"clockwise", given(one, 0, 1i, 1+1i, 1)},
		{"clockwise", []bvp.Piece{bvp.Arc(0, 1, 2*math.Pi, 0).Dirichlet(one)}},
		{"crosses or touches itself at (0.5+0.5i)", given(one, 0, 1, 1i, 1+1i)},
		{"crosses or touches", given(one, 0, 1)},
		{"crosses or touches", given(one, 0, 2, 2+1i, 1+1i, 2+1i, 2+2i, 2i)},
		{"crosses or touches", curve(func(t float64) complex128 { return cmplx.Rect(0.5+math.Cos(t), t) })},
		{"crosses or touches", curve(func(t float64) complex128 { return cmplx.Rect(1, 2*t) })},
		{"is open", curve(func(t float64) complex128 { return cmplx.Rect(1+math.Floor(math.Sin(t/2)+0.5), t) })},
		{"has the point", curve(func(t float64) complex128 { return complex(math.Sqrt(1-t), 0) })},
		{"holes", []bvp.Piece{circle.Dirichlet(one), bvp.Arc(0, 0.5, 2*math.Pi, 0).Dirichlet(one)}},
		{"holes", append(given(one, 0.2+0.2i, 0.2+0.4i, 0.4+0.2i), unit...)},
		{"radians", []bvp.Piece{bvp.Arc(0, 1, 0, 360).Dirichlet(one)}},
		{"radius", []bvp.Piece{bvp.Arc(0, -1, 0, 1).Dirichlet(one)}},
		{"no length", given(one, 0, 1, 1, 1i)},
		{"rounding", given(one, 1e15, 1e15+1, 1e15+1i)},
		{"no condition", []bvp.Piece{circle}},
		{"two conditions", []bvp.Piece{circle.Dirichlet(one).Neumann(one)}},
		{"nil function", []bvp.Piece{circle.Neumann(nil)}},
		{"Traction condition", []bvp.Piece{circle.Traction(bvp.Constant(0i))}},
		{"differ in sign", []bvp.Piece{circle.Robin(1, -1, one)}},
		{"not finite", given(func(z complex128) float64 { return math.Log(real(z) - 0.5) }, 0, 1, 1i)},
		{"panicked", given(func(complex128) float64 { panic("no data") }, 0, 1, 1i)},
		{"adds up to 12.566", []bvp.Piece{bvp.Arc(5, 2, 0, 2*math.Pi).Neumann(one)}},
	} {
		testkit.WantError(t, testkit.ErrorOf(bvp.Laplace(c.pieces...).Solve(t.Context())), c.phrase)
	}
}

func TestBadSettings(t *testing.T) {
	for phrase, p := range map[string]*bvp.Problem[bvp.Potential]{
		"Tolerance": square().Tolerance(0), "MaxIterations": square().MaxIterations(0), "Hidden": square().Hidden(), "Points": square().Points(-1),
		"no two pieces meet": square().Corners(0.1), "outside": square().Poles(0.1), "Scale": square().Scale(0, 0), "Method": square().Method(nil),
		"exact Hessian": square().Method(cvnn.Newton()), "from Laplace": {},
	} {
		testkit.WantError(t, testkit.ErrorOf(p.Solve(t.Context())), phrase)
	}
}

func TestLoadsMustBalanceUnlessHeld(t *testing.T) {
	solve := func(mu float64, sliding int, forces ...complex128) error {
		return testkit.ErrorOf(bvp.Elasticity(1, mu, polygon(func(i int, side bvp.Piece) bvp.Piece {
			if i == sliding {
				return side.Symmetry()
			}
			return side.Traction(bvp.Constant(forces[i]))
		}, 0, 2, 2+2i, 2i)...).MaxIterations(1).Solve(t.Context()))
	}
	testkit.WantError(t, solve(1, -1, 0, 1, 0, 0), "do not balance", "force (2+0i)")
	testkit.WantError(t, solve(1, -1, 0, 1i, 0, -1i), "force (0+0i) and the moment 4")
	testkit.WantError(t, solve(1, 0, 0, 1, 0, 0), "do not balance")
	testkit.Check(t, solve(1, 3, 0, 1, 0, 0))
	testkit.WantError(t, solve(0, 3, 0, 1, 0, 0), "Lamé")
}
