package bvp_test

import (
	"context"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"strings"
	"testing"

	"example.com/cvnnlab/cvnn/bvp"
	"example.com/cvnnlab/internal/testkit"
)

// The oracle's solutions are smooth at the corners. A clamp's is not, and a force can leak away there.
func TestNoOptionHidesTheErrorOfAClampedBeam(t *testing.T) {
	d := dice{rand.New(rand.NewPCG(*seed, 0))}
	for _, beam := range []struct {
		length float64
		both   bool // both ends are clamped, so statics cannot tell the reactions
	}{{100, false}, {300, true}} {
		pose := func() *bvp.Problem[bvp.Deformation] {
			sides := rectangle(beam.length, 10).Traction(bvp.Constant(0i)).Sides()
			sides[3], sides[1] = sides[3].Displacement(bvp.Constant(0i)), sides[1].Traction(bvp.Constant(-1i))
			if beam.both {
				sides[1], sides[2] = sides[1].Displacement(bvp.Constant(0i)), sides[2].Pressure(bvp.Constant(1.0))
			}
			return bvp.PlaneStress(210e3, 0.3, sides...)
		}
		exact, at := testkit.Must(pose().Tolerance(1e-4).Solve(t.Context())), complex(beam.length, 5)
		if beam.both {
			at = complex(beam.length/2, 5)
		}
		for _, option := range append([]string{"none"}, options...) {
			s := testkit.Must(choose(pose(), option, d, 0, beam.length).Tolerance(0.1).Solve(t.Context()))
			if off := cmplx.Abs(s.Displacement(at)/exact.Displacement(at) - 1); !(off <= s.RelativeError) && (s.Reached || s.RelativeError < 1) {
				t.Errorf("%+v with %s is off by %.2g: %v", beam, option, off, s)
			}
		}
	}
}

func stripline(thickness float64) (*bvp.Problem[bvp.Potential], bvp.Piece) {
	h := complex(0, thickness/2)
	strip := bvp.Polygon(-1-h, -1+h, 1+h, 1-h).Dirichlet(bvp.Constant(1.0))
	return bvp.Laplace(bvp.Polygon(-6-1i, 6-1i, 6+1i, -6+1i).Dirichlet(bvp.Constant(0.0))).Hole(strip).Tolerance(1e-3), strip
}

// The value is Cohn's.
func TestAThinHole(t *testing.T) {
	p, strip := stripline(0.02)
	u := testkit.Must(p.Solve(t.Context()))
	if near(t, "the capacitance", u.Flux(strip), 5.886, 1e-3); !u.Reached {
		t.Error(u)
	}
}

func TestAFailedDirichletProblemStillHasABound(t *testing.T) {
	p, _ := stripline(0.02)
	u, worst := testkit.Must(p.Poles().MaxIterations(2).Solve(t.Context())), 0.0
	for x := -1.0; x < 1; x += 1e-3 {
		worst = max(worst, math.Abs(u.Value(complex(x, 0.01))-1))
	}
	if worst < 0.1 || u.RelativeError < 0.99*worst || math.Abs(u.RelativeError-u.BoundaryError) > 1e-12 {
		t.Errorf("off by %g: %v", worst, u)
	}
	var loaded bvp.Potential
	testkit.Check(t, loaded.UnmarshalBinary(testkit.Must(u.MarshalBinary())))
	for _, phrase := range []string{"not reached", "because it came to MaxIterations", "Hole 0 (counting from 0) is thin"} {
		if !strings.Contains(loaded.String(), phrase) || u.Warning() == "" {
			t.Errorf("%q is missing from %v", phrase, &loaded)
		}
	}
}

func TestValuesAreNaNBesideAFilmAndInANotch(t *testing.T) {
	sides := rectangle(0.1, 1e-6).Symmetry().Sides()
	sides[0], sides[2] = sides[0].Dirichlet(bvp.Constant(0.0)), sides[2].Dirichlet(bvp.Constant(5.0))
	film := testkit.Must(bvp.Laplace(sides...).Tolerance(1e-3).Solve(t.Context()))
	near(t, "u on the film", film.Value(0.05+1e-6i), 5, 5e-3)
	if u, flux := film.Value(0.05+1.1e-6i), film.Flux(bvp.Segment(0.1+3e-6i, 3e-6i)); !math.IsNaN(u) || !math.IsNaN(flux) {
		t.Errorf("outside, u is %g and the flux %g", u, flux)
	}
	notched := bvp.Polygon(0, 100, 100+10i, 50.01+10i, 50.01+8i, 50+8i, 50+10i, 10i).Dirichlet(xSquared)
	bar := testkit.Must(bvp.Laplace(notched).MaxIterations(1).Solve(t.Context()))
	if bar.Contains(50.002+9i) || bar.Contains(50.005+8.002i) || !bar.Contains(50+9i) || !bar.Contains(20+10.001i) {
		t.Error("the notch is not empty, or the boundary is left out")
	}
	shell := testkit.Must(bvp.Laplace(bvp.Arc(0, 1, 0, 2*math.Pi).Dirichlet(xSquared)).Hole(circleHole(0, 0.999).Dirichlet(xSquared)).MaxIterations(1).Solve(t.Context()))
	for angle := 0.0; angle < 7; angle += 0.01 {
		if !shell.Contains(cmplx.Rect(1, angle)) || !shell.Contains(cmplx.Rect(0.999, angle)) {
			t.Fatalf("the faces of a thin shell are left out at the angle %g", angle)
		}
	}
}

func TestASideTakesOneConditionAfterAnother(t *testing.T) {
	sides := rectangle(1, 1).Symmetry().Sides()
	sides[3], sides[1] = sides[3].Dirichlet(bvp.Constant(0.0)), sides[1].Dirichlet(bvp.Constant(7.0))
	sides[1] = sides[1].Neumann(bvp.Constant(2.0))
	u := testkit.Must(bvp.Laplace(sides...).Solve(t.Context()))
	if near(t, "u", u.Value(1+0.5i), 2, 1e-7); !strings.Contains(u.String(), "1e-07 was reached") || u.Warning() != "" {
		t.Error(u)
	}
}

// ending is a context that ends after it has been asked so many times.
type ending struct {
	context.Context
	left *int
}

func (e ending) Err() error {
	if *e.left--; *e.left < 0 {
		return context.DeadlineExceeded
	}
	return nil
}

func TestADeadlineIsNoErrorOnceTheToleranceIsReached(t *testing.T) {
	late := false
	for calls := range 12 {
		u, err := bvp.Laplace(given(xSquared, shapeL...)...).Tolerance(1e-2).Solve(ending{t.Context(), &calls})
		if u.Reached != (err == nil) {
			t.Errorf("%v: %v", err, u)
		}
		late = late || u.Reached && calls < 0
	}
	if !late {
		t.Error("no deadline came after the tolerance")
	}
}
