package bvp_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"example.com/cvnnlab/cvnn/bvp"
	"example.com/cvnnlab/internal/testkit"
)

func rectangle(width, height float64) bvp.Piece {
	return bvp.Polygon(0, complex(width, 0), complex(width, height), complex(0, height))
}

func circleHole(centre complex128, radius float64) bvp.Piece {
	return bvp.Arc(centre, radius, 2*math.Pi, 0)
}

// The manual promises to find features down to 1/4000 of a piece. At the centre of a disc, u is the data's mean.
func TestNarrowFeaturesAreFound(t *testing.T) {
	const width = 2 * math.Pi / 4000
	for name, c := range map[string]struct {
		profile func(x float64) float64
		area    float64
	}{
		"step": {func(x float64) float64 { return patch(complex(x, 0), 0, 1) }, 1},
		"tent": {func(x float64) float64 { return max(1-2*math.Abs(x), 0) }, 0.5},
		"bell": {func(x float64) float64 { return math.Exp(-4 * x * x) }, math.Sqrt(math.Pi) / 2},
	} {
		for _, centre := range []float64{-2.9, 0.7123, 1.9} {
			data := func(z complex128) float64 { return c.profile((cmplx.Phase(z) - centre) / width) }
			u := testkit.Must(bvp.Laplace(bvp.Arc(0, 1, 0, 2*math.Pi).Dirichlet(data)).Tolerance(1e-5).Solve(t.Context()))
			if near(t, name, u.Value(0), c.area/4000, 1e-5); !u.Reached {
				t.Errorf("%s at %g: %v", name, centre, u)
			}
		}
	}
}

func TestANarrowHeaterAndANarrowLoadReachTheFarSide(t *testing.T) {
	narrow := func(z complex128) float64 { return 1000 * patch(z, 0.37, 0.001) }
	sides := rectangle(1, 1).Symmetry().Sides()
	sides[0], sides[2] = sides[0].Dirichlet(bvp.Constant(0.0)), sides[2].Neumann(narrow)
	heat := testkit.Must(bvp.Laplace(sides...).Solve(t.Context()))
	near(t, "the heat that leaves", heat.Flux(sides[0]), -1, 1e-6)

	sides = rectangle(1, 1).Traction(bvp.Constant(0i)).Sides()
	sides[0], sides[2] = sides[0].Displacement(bvp.Constant(0i)), sides[2].Pressure(narrow)
	block := testkit.Must(bvp.PlaneStrain(1, 0.3, sides...).Tolerance(1e-4).Solve(t.Context()))
	if near(t, "the reaction's error", cmplx.Abs(block.Force(sides[0])-1i), 0, 1e-4); !heat.Reached || !block.Reached {
		t.Error(heat, block)
	}
}

// With ν = 0 a clamp does not disturb a tie bar.
func TestATieBarAtLooseTolerances(t *testing.T) {
	sides := rectangle(1000, 1).Traction(bvp.Constant(0i)).Sides()
	sides[1], sides[3] = sides[1].Pressure(bvp.Constant(-1.0)), sides[3].Displacement(bvp.Constant(0i))
	for _, poisson := range []float64{0, 0.3} {
		for _, tolerance := range []float64{1e-2, 1e-5} {
			bar := testkit.Must(bvp.PlaneStress(1000, poisson, sides...).Tolerance(tolerance).Solve(t.Context()))
			if near(t, "the tip's error", cmplx.Abs(bar.Displacement(1000+0.5i)-1), 0, tolerance+1e-4*poisson); !bar.Reached {
				t.Error(bar)
			}
		}
	}
}

func TestEccentricCoaxialCable(t *testing.T) {
	const radius, offset = 0.3, 0.5
	core, shield := circleHole(offset, radius).Dirichlet(bvp.Constant(1.0)), bvp.Arc(0, 1, 0, 2*math.Pi).Dirichlet(bvp.Constant(0.0))
	u := testkit.Must(bvp.Laplace(shield).Hole(core).Solve(t.Context()))
	capacitance := 2 * math.Pi / math.Acosh((1+radius*radius-offset*offset)/(2*radius))
	near(t, "the core's flux", u.Flux(core), capacitance, 1e-7)
	near(t, "the shield's flux", u.Flux(shield), -capacitance, 1e-7)
	near(t, "the flux through a square round the core", u.Flux(bvp.Polygon(-0.4i, 0.85-0.4i, 0.85+0.4i, 0.4i)), -capacitance, 1e-7)
	if len(u.Holes()) != 1 || u.Contains(offset) || !math.IsNaN(u.Value(offset)) || !math.IsNaN(u.Flux(bvp.Segment(0, 0.9))) {
		t.Error("the hole is not empty")
	}
}

// A square coaxial line of ratio 2 has the capacitance 10.2340925694, by conformal mapping.
func TestSquareCoaxialLine(t *testing.T) {
	core := bvp.Polygon(1+1i, 1+3i, 3+3i, 3+1i).Dirichlet(bvp.Constant(1.0))
	u := testkit.Must(bvp.Laplace(rectangle(4, 4).Dirichlet(bvp.Constant(0.0))).Hole(core).Solve(t.Context()))
	near(t, "the flux", u.Flux(core), 10.2340925694, 1e-6)
}

func TestFluxIsInfiniteAtAJump(t *testing.T) {
	sides := rectangle(1, 1).Dirichlet(bvp.Constant(0.0)).Sides()
	sides[0] = sides[0].Dirichlet(bvp.Constant(1.0))
	u := testkit.Must(bvp.Laplace(sides...).Solve(t.Context()))
	if !math.IsInf(u.Flux(sides[0]), 1) || !math.IsInf(u.Flux(sides[1]), -1) {
		t.Errorf("%g enters and %g leaves", u.Flux(sides[0]), u.Flux(sides[1]))
	}
	near(t, "the flux of all sides", u.Flux(sides...), 0, 1e-9)
}

func TestAPipeUnderPressure(t *testing.T) {
	const young, poisson, radial, hoop = 200.0, 0.3, -3.0, 5.0
	wall, bore := bvp.Arc(0, 2, 0, 2*math.Pi).Pressure(bvp.Constant(0.0)), circleHole(0, 1).Pressure(bvp.Constant(3.0))
	for axial, p := range map[float64]*bvp.Problem[bvp.Deformation]{0: bvp.PlaneStress(young, poisson, wall), poisson * (radial + hoop): bvp.PlaneStrain(young, poisson, wall)} {
		pipe := testkit.Must(p.Hole(bore).Solve(t.Context()))
		near(t, "the bore's growth", real(pipe.Displacement(1)), (hoop-poisson*(radial+axial))/young, 1e-12)
		near(t, "von Mises", pipe.VonMises(cmplx.Rect(1, 1)), math.Sqrt(radial*radial+hoop*hoop+axial*axial-radial*hoop-axial*(radial+hoop)), 1e-10)
		near(t, "the wall's force", imag(pipe.Force(bvp.Segment(2, 1))), 3, 1e-10)
	}
}

func lug() (*bvp.Problem[bvp.Deformation], bvp.Piece) {
	sides, pin := rectangle(4, 2).Traction(bvp.Constant(0i)).Sides(), circleHole(1+1i, 0.4).Displacement(bvp.Constant(0i))
	sides[1] = sides[1].Traction(bvp.Constant(1 + 0.5i))
	return bvp.PlaneStress(100, 0.3, sides...).Hole(pin).Tolerance(1e-5), pin
}

func TestAPinBearsTheLoad(t *testing.T) {
	p, pin := lug()
	s := testkit.Must(p.Solve(t.Context()))
	near(t, "the reaction's error", cmplx.Abs(s.Force(pin)+2+1i), 0, 1e-5)
	near(t, "the step across the logarithm's cut", cmplx.Abs(s.Displacement(0.3+1.000000001i)-s.Displacement(0.3+0.999999999i)), 0, 1e-8)
}

func TestTrainedNetworksReportTheirErrorInside(t *testing.T) {
	p, _ := lug()
	exact := testkit.Must(p.Solve(t.Context()))
	trained := testkit.Must(p.Hidden(6).Tolerance(1e-3).MaxIterations(40).Solve(t.Context()))
	off := cmplx.Abs(trained.Displacement(4+1i)/exact.Displacement(4+1i) - 1)
	if !(off < trained.RelativeError) || len(trained.Network().Layers()) != 2 || len(exact.Network().Layers()) != 1 {
		t.Errorf("off by %g: %v", off, trained)
	}
	if quarter := testkit.Must(ring(1, 1, 1, 1).Hidden(8).Tolerance(1e-4).Solve(t.Context())); !quarter.Reached {
		t.Error(quarter)
	}
	cable := bvp.Laplace(bvp.Arc(0, 1, 0, 2*math.Pi).Dirichlet(bvp.Constant(0.0))).Hole(circleHole(0.2, 0.3).Dirichlet(bvp.Constant(1.0)))
	for name, p := range map[string]*bvp.Problem[bvp.Potential]{"square": square(), "stepped L": steppedL(), "cable": cable} {
		u := testkit.Must(p.Hidden(10).Tolerance(1e-5).Solve(t.Context()))
		if !u.Reached {
			t.Errorf("%s: %v", name, u)
		}
	}
}

func TestBadHoles(t *testing.T) {
	one := bvp.Constant(1.0)
	hole := func(centre complex128, radius float64) bvp.Piece { return circleHole(centre, radius).Dirichlet(one) }
	for phrase, holes := range map[string][]bvp.Piece{
		"hole 0 (counting from 0) runs anticlockwise": {bvp.Arc(1+1i, 0.5, 0, 2*math.Pi).Dirichlet(one)},
		"lies outside":                         {hole(9, 1)},
		"crosses or touches side 3 of piece 0": {hole(2i, 1)},
		"of hole 1 (counting from 0) crosses or touches piece 0 of hole": {hole(2+2i, 1), hole(3+2i, 0.5)},
		"within the other": {hole(2+2i, 0.5), hole(2+2i, 1)},
		"piece 0 of hole 0 (counting from 0) has no condition": {circleHole(2+2i, 1)},
		"polygon of 2 vertices":                                {bvp.Polygon(1, 2).Dirichlet(one)},
		"Traction condition":                                   {circleHole(2+2i, 1).Pressure(one)},
	} {
		p := bvp.Laplace(rectangle(4, 4).Dirichlet(one))
		for _, h := range holes {
			p.Hole(h)
		}
		testkit.WantError(t, testkit.ErrorOf(p.Solve(t.Context())), phrase)
	}
	held := rectangle(1, 1).Displacement(bvp.Constant(0i))
	testkit.WantError(t, testkit.ErrorOf(bvp.PlaneStrain(1, 0.5, held).Solve(t.Context())), "below 0.5")
	testkit.WantError(t, testkit.ErrorOf(bvp.PlaneStress(0.3, 200e3, held).Solve(t.Context())), "Poisson's ratio")
}

func TestDataThatMakeNothingHappen(t *testing.T) {
	for _, value := range []float64{0, 293} {
		sides := rectangle(2, 1).Symmetry().Sides()
		sides[0] = sides[0].Dirichlet(bvp.Constant(value))
		u := testkit.Must(bvp.Laplace(sides...).Solve(t.Context()))
		sides = rectangle(2, 1).Traction(bvp.Constant(0i)).Sides()
		sides[0] = sides[0].Displacement(bvp.Constant(complex(value, 0)))
		body := testkit.Must(bvp.PlaneStress(1, 0.3, sides...).Solve(t.Context()))
		near(t, fmt.Sprint("u at ", value), u.Value(1+1i), value, 1e-10)
		if near(t, "the displacement", real(body.Displacement(1+1i)), value, 1e-10); !u.Reached || !body.Reached {
			t.Error(u, body)
		}
	}
}

// Inglis's factor for an ellipse is 1 + 2a/b. The plate's finite size adds about 1e-5 of that.
func TestAnEllipticalHole(t *testing.T) {
	sides := rectangle(2000, 2000).Traction(bvp.Constant(0i)).Sides()
	sides[0], sides[2] = sides[0].Pressure(bvp.Constant(-1.0)), sides[2].Pressure(bvp.Constant(-1.0))
	ellipse := bvp.Curve(func(t float64) complex128 { return complex(1000+2*math.Cos(t), 1000-0.5*math.Sin(t)) }, 0, 2*math.Pi)
	plate := testkit.Must(bvp.PlaneStress(1, 0.3, sides...).Hole(ellipse.Traction(bvp.Constant(0i))).Tolerance(1e-3).Solve(t.Context()))
	if near(t, "the peak", plate.VonMises(998+1000i), 9, 9e-3); !plate.Reached {
		t.Error(plate)
	}
}

// With all four sides of the hole at 1, u would be 1 everywhere.
func TestDataMayJumpOnAHole(t *testing.T) {
	core := bvp.Polygon(1+1i, 1+3i, 3+3i, 3+1i).Dirichlet(bvp.Constant(0.0)).Sides()
	core[0] = core[0].Dirichlet(bvp.Constant(1.0))
	u := testkit.Must(bvp.Laplace(rectangle(4, 4).Symmetry()).Hole(core...).Tolerance(1e-5).Solve(t.Context()))
	if near(t, "the sum at four points", u.Value(0.5+2i)+u.Value(2+0.5i)+u.Value(3.5+2i)+u.Value(2+3.5i), 1, 1e-5); !u.Reached {
		t.Error(u)
	}
}

func TestADisplacementMayJump(t *testing.T) {
	sides := rectangle(1, 1).Displacement(bvp.Constant(0i)).Sides()
	sides[2] = sides[2].Displacement(bvp.Constant(1 + 0i))
	s := testkit.Must(bvp.PlaneStrain(1, 0.25, sides...).Tolerance(1e-5).Solve(t.Context()))
	if near(t, "the error beside the jump", cmplx.Abs(s.Displacement(1e-4+1i)-1), 0, 1e-5); !s.Reached || !cmplx.IsNaN(s.Force(sides[2])) {
		t.Error(s, s.Force(sides[2]))
	}
}

func TestPointsBoundsTheWork(t *testing.T) {
	u := testkit.Must(bvp.Laplace(given(xSquared, shapeL...)...).Points(200).Solve(t.Context()))
	if u.Points < 170 || u.Points > 230 || !(math.Abs(u.Value(0.99+0.99i)-valueInL) < u.BoundaryError) || u.RelativeError > 1e-3 {
		t.Error(u)
	}
}
