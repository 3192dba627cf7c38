package bvp_test

import (
	"math"
	"math/cmplx"
	"testing"

	"example.com/cvnnlab/cvnn/bvp"
	"example.com/cvnnlab/internal/testkit"
)

// ring is a quarter of one, of radii size/2 and 2·size, under an outer tension.
func ring(lambda, mu, size, tension float64) *bvp.Problem[bvp.Deformation] {
	s := complex(size, 0)
	return bvp.Elasticity(lambda, mu,
		bvp.Segment(s/2, 2*s).Symmetry(),
		bvp.Arc(0, 2*size, 0, math.Pi/2).Traction(func(z complex128) complex128 { return cmplx.Rect(tension, cmplx.Phase(z)) }),
		bvp.Segment(2i*s, 0.5i*s).Symmetry(),
		bvp.Arc(0, size/2, math.Pi/2, 0).Traction(bvp.Constant(0i)))
}

// Lamé's solution has σrr = A - B/r² and σθθ = A + B/r².
const lameA, lameB = 16.0 / 15, 4.0 / 15

func TestRing(t *testing.T) {
	s := testkit.Must(ring(1, 1, 1, 1).Solve(t.Context()))
	var off, size float64
	for i := range 30 * 30 {
		r, angle := 0.5+1.5*float64(i%30)/29, math.Pi/2*float64(i/30)/29
		xx, _, _ := s.Stress(cmplx.Rect(r, angle))
		want := lameA - lameB/(r*r)*math.Cos(2*angle)
		off, size = math.Hypot(off, xx-want), math.Hypot(size, want)
	}
	near(t, "the error of σxx", off/size, 0, 3e-15)
}

func TestRingOfSteelInMetres(t *testing.T) {
	const lambda, mu, size, tension = 115e9, 77e9, 0.02, 5e7
	s := testkit.Must(ring(lambda, mu, size, tension).Solve(t.Context()))
	z := cmplx.Rect(size, 0.4)
	_, yy, xy := s.Stress(z)
	near(t, "σyy", yy/tension, lameA+lameB*math.Cos(0.8), 1e-6)
	near(t, "σxy", xy/tension, -lameB*math.Sin(0.8), 1e-6)
	want := z * tension * (lameA/(2*(lambda+mu)) + lameB/(2*mu))
	near(t, "the displacement's error", cmplx.Abs(s.Displacement(z)/want-1), 0, 1e-6)
}

func TestStressPeaksAtThreeTimesTheTensionOnASmallHole(t *testing.T) {
	free := bvp.Constant(0i)
	s := testkit.Must(bvp.Elasticity(1, 1,
		bvp.Segment(1, 100).Symmetry(), bvp.Segment(100, 100+100i).Traction(bvp.Constant(1+0i)), bvp.Segment(100+100i, 100i).Traction(free),
		bvp.Segment(100i, 1i).Symmetry(), bvp.Arc(0, 1, math.Pi/2, 0).Traction(free)).Tolerance(1e-5).Solve(t.Context()))
	xx, _, _ := s.Stress(1i)
	near(t, "Kirsch's factor", xx, 3, 2e-3) // the plate's finite size adds about 1e-3
}

func TestPureBendingHasNoRigidMotion(t *testing.T) {
	s := testkit.Must(bvp.Elasticity(0, 0.5, polygon(func(i int, side bvp.Piece) bvp.Piece {
		return side.Traction(func(z complex128) complex128 { return complex([]float64{0, 1, 0, -1}[i]*imag(z), 0) })
	}, -1-1i, 1-1i, 1+1i, -1+1i)...).Solve(t.Context()))
	// With E = 1 and ν = 0, u = xy and v = -x²/2, whose mean along the boundary is -1/3.
	near(t, "the displacement's error", cmplx.Abs(s.Displacement(0.5+0.4i)-complex(0.2, 1.0/3-0.125)), 0, 1e-6)
}

// The work of a load on one face, through the displacement by another, is the same both ways (Betti).
func TestAClampedBlockIsReciprocal(t *testing.T) {
	loaded := func(face int, force complex128) *bvp.Deformation {
		s := testkit.Must(bvp.Elasticity(1, 1, polygon(func(i int, side bvp.Piece) bvp.Piece {
			switch i {
			case 0:
				return side.Displacement(bvp.Constant(0i))
			case face:
				return side.Traction(bvp.Constant(force))
			}
			return side.Traction(bvp.Constant(0i))
		}, 0, 1, 1+1i, 1i)...).Tolerance(1e-3).Solve(t.Context()))
		if !s.Reached {
			t.Error(s)
		}
		return s
	}
	pulled, pushed := loaded(2, 1i), loaded(3, 1)
	var one, other float64
	for i := range 200 {
		along := complex((float64(i)+0.5)/200, 0)
		one, other = one+real(pulled.Displacement(1i*along))/200, other+imag(pushed.Displacement(1i+along))/200
	}
	if near(t, "the work", one, other, 3e-4); one < 0.01 {
		t.Errorf("the work is only %g", one)
	}
}
